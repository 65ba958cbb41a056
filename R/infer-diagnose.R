#' Check a fit for dependence left in its residuals
#'
#' If the fitted quantile is right, whether the series falls below it cannot be
#' foreseen from past residuals. Three portmanteau tests check that, as in
#' Section 4 of Zhu and Li (2022).
#'
#' The *quantile autocorrelation* (QACF) at lag \eqn{k} is the weighted
#' correlation between falling below the quantile now and the residual \eqn{k}
#' steps ago (`rho`), or its absolute value (`r`).
#'
#' * `Q1` sums the squares of `rho`. A small p-value points to the **location**
#'   part.
#' * `Q2` sums the squares of `r`. A small p-value points to the **scale** part.
#' * `Q` is their sum. Read it first, and the other two for the cause. In the
#'   tails most residuals have one sign, so `Q1` and `Q2` tend to agree.
#'
#' A residual of exactly 0 is a breach in neither tail, so the tests of `-y` at
#' `1 - tau` are those of `y` at `tau`.
#'
#' As in the paper, each statistic is multiplied by the length of the series.
#' The statistics are not chi-squared. Their null distributions allow for the
#' weights and for the estimation, and are simulated, so the p-values obey
#' [set.seed()] and are at least `1 / (nsim + 1)`. The theory needs a finite
#' variance, and fails at the levels that [summary.qdar()] marks. See
#' [qdar_accuracy] for the simulated size of the tests.
#'
#' @param fit A fit from [qdar()] or [mqdar()], with any `se`.
#' @param lags Whole numbers: how many lags each set of tests sums over. At most
#'   half the number of residuals.
#' @param nsim A whole number: the draws from each null distribution.
#' @param x A result of `diagnose()`.
#' @param tau The levels to plot; `NULL` for all.
#' @param level A number between 0 and 1: the confidence level of the bands.
#' @param ... For `plot()`, titles and axis settings such as `main` and `ylim`.
#'   Otherwise it must be empty.
#' @return A list of class `qdar_diagnosis` with three data frames:
#' * `tests`: `tau`, `lags`, `test`, `statistic` and `p.value`.
#' * `qacf`: `tau`, `lag`, `type` (`"rho"` or `"r"`), `estimate` and
#'   `std.error`, up to the largest of `lags`.
#' * `levels`: `tau` and `reason`, why its tests cannot be trusted, or `NA`.
#'
#' For [mqdar()], each starts with a column `series`. `print()` and `plot()`
#' return `x` invisibly.
#' @inherit qdar references
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
#' check <- diagnose(fit, lags = c(10, 20, 30))
#' check
#' plot(check)
#'
#' # One lag is too few for daily returns
#' diagnose(qdar(sp500_daily, p = 1, tau = 0.05))
#' @export
diagnose <- function(fit, lags = 10, nsim = 10000, ...) {
  UseMethod("diagnose")
}

#' @export
diagnose.default <- function(fit, lags = 10, nsim = 10000, ...) {
  qdar_abort(
    "{.arg fit} must be a fit from {.fn qdar} or {.fn mqdar}, not
     {describe(fit)}."
  )
}

#' @export
diagnose.qdar <- function(fit, lags = 10, nsim = 10000, ...) {
  check_dots(...)
  warn_untested(diagnose_equation(fit, lags, nsim))
}

#' @inheritParams diagnose
#' @return A `qdar_diagnosis`. No warning is raised here.
#' @noRd
diagnose_equation <- function(fit, lags, nsim) {
  if (is_shrunk(fit)) {
    return(diagnose_shrunk(fit, lags, nsim))
  }
  problem <- model_problem(fit)
  diagnose_problem(
    problem, fit$tau, fit$coefficients, fit$residuals,
    fit_neighbours(fit, problem), lags, nsim,
    fit_control(fit), describe_model(fit),
    n = length(fit$series$values),
    reason = level_doubts(fit)
  )
}

#' Diagnose any model that is fitted by check loss.
#' @inheritParams sandwich_covariance
#' @param residuals Double matrix: times by levels.
#' @param lags,nsim As the user gave them to [diagnose()].
#' @param title String: the model, for the print.
#' @param n Integer: the length of the series, the factor of the statistics.
#' @param reason Character vector from `level_doubts()`.
#' @return A `qdar_diagnosis`. Pass it through `warn_untested()`.
#' @noRd
diagnose_problem <- function(problem, tau, coefficients, residuals, neighbours,
                             lags, nsim, control, title, n = nrow(residuals),
                             reason = rep(NA_character_, length(tau))) {
  lags <- check_lags(lags, nrow(residuals))
  nsim <- check_count(nsim, "nsim", max = limits$draws)
  found <- cpp_diagnose(
    problem, tau, linear_coefficients(problem, coefficients), residuals,
    neighbours, cpp_robust_scale(problem$y), lags, n, nsim, draw_seed(),
    control$threads
  )
  reason[is.na(found$p_value[1L, ])] <- "no density"
  longest <- max(lags)
  structure(list(
    format_version = format_version, title = title, nsim = nsim,
    tests = new_table(list(
      tau = rep(tau, each = 3L * length(lags)),
      lags = rep.int(rep(lags, each = 3L), length(tau)),
      test = rep_len(c("Q1", "Q2", "Q"), length(found$statistic)),
      statistic = c(found$statistic), p.value = c(found$p_value)
    )),
    qacf = new_table(list(
      tau = rep(tau, each = 2L * longest),
      lag = rep_len(seq_len(longest), length(found$qacf)),
      type = rep.int(rep(c("rho", "r"), each = longest), length(tau)),
      estimate = c(found$qacf), std.error = sqrt(c(found$variance) / n)
    )),
    levels = new_table(list(tau = tau, reason = reason))
  ), class = "qdar_diagnosis")
}

#' @param lags Any object.
#' @param rows Integer: the number of residuals.
#' @return Integer vector without repeats.
#' @noRd
check_lags <- function(lags, rows) {
  lags <- unique(check_count(lags, "lags", max = limits$lags, several = TRUE))
  if (max(lags) > rows %/% 2L) {
    qdar_abort(c(
      "{.arg lags} = {max(lags)} is too many lags for {rows} residuals.",
      i = "Use at most {rows %/% 2L}, half their number."
    ))
  }
  lags
}

#' Warn of levels that have no p-values.
#' @param diagnosis A `qdar_diagnosis`.
#' @return `diagnosis`.
#' @noRd
warn_untested <- function(diagnosis) {
  untested <- is.na(diagnosis$tests$p.value)
  if (any(untested)) {
    warn_no_density(unique(diagnosis$tests$tau[untested]), "tests")
  }
  diagnosis
}
