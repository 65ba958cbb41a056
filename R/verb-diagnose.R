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
#' For [dar()] and [cqdar()], the tests look at the standardised residuals, and
#' for [sqdar()] at the normal scores of `residuals(fit, "pit")`. They allow for
#' the estimation of their quantile alone, which makes them somewhat slow to
#' reject. These models have a whole distribution, which is tested too:
#'
#' * `uniformity` is Pearson's test that a tenth of the observations fall in
#'   each tenth of their forecast distribution: in the calmest third of the
#'   times, in the middle third and in the wildest alike.
#' * `form`, for [sqdar()], is a score test against polynomials three degrees
#'   higher, and against a `beta` whose sign is not that of `b`.
#'
#' Both take the distribution to be continuous, so many tied values make them
#' reject. An [sqdar()] is first fitted again with `"efficient"` weights, since
#' the noise that other weights leave in an estimate would count as a fault of
#' the model.
#'
#' @param fit Any fitted model, with any `se`.
#' @param lags Whole numbers: how many lags each set of tests sums over. At most
#'   half the number of residuals.
#' @param nsim A whole number: the draws from each null distribution.
#' @param x A result of `diagnose()`.
#' @param tau The levels to plot; `NULL` for all. For `diagnose()` of a model
#'   with a whole distribution, any levels to test.
#' @param level A number between 0 and 1: the confidence level of the bands.
#' @param ... For `plot()`, titles and axis settings such as `main` and `ylim`.
#'   Otherwise it must be empty.
#' @return A list of class `qdar_diagnosis` with these data frames:
#' * `tests`: `tau`, `lags`, `test`, `statistic` and `p.value`.
#' * `qacf`: `tau`, `lag`, `type` (`"rho"` or `"r"`), `estimate` and
#'   `std.error`, up to the largest of `lags`.
#' * `levels`: `tau` and `reason`, why its tests cannot be trusted, or `NA`.
#' * `distribution`, if the model has one: `test`, `statistic`, `df`, `p.value`.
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

#' @rdname diagnose
#' @rawNamespace S3method(diagnose, default, diagnose.qdar)
#' @export
diagnose.qdar <- function(fit, lags = 10, nsim = 10000, ..., tau = NULL) {
  check_dots(...)
  model <- model_for(fit, "diagnose")
  diagnosis <- if (!model$by_level) {
    (model$diagnose %||% diagnose_track)(fit, lags, nsim, fit_levels(fit, tau))
  } else if (is.null(tau)) {
    model$diagnose(fit, lags, nsim)
  } else {
    qdar_abort("This fit is tested at its own levels; {.fn update} sets them.")
  }
  diagnosis$title <- model$heading(fit)[1L]
  warn_untested(diagnosis)
}

#' Diagnose a model with a whole distribution.
#' @inherit diagnose_innovations
#' @noRd
diagnose_track <- function(fit, lags, nsim, tau) {
  weights <- fit[["weights"]]
  fit <- model_of(fit)$tested(fit)
  track <- fitted_track(fit, c(0.1, 0.9))
  kept <- track$kept %||% if (is.null(weights)) TRUE else weights > 0
  levels <- fallen_levels(fit)[kept]
  diagnosis <- if (is.null(track[["scale"]])) {
    # Without one scale, the normal scores of the levels are the innovations.
    scores <- stats::qnorm(pmin(pmax(levels, 1e-6), 1 - 1e-6))
    diagnose_innovations(scores, stats::qnorm, tau, lags, nsim)
  } else {
    errors <- standardised_residuals(track)[kept]
    quantiles <- function(levels) innovation_quantiles(fit, levels)
    diagnose_innovations(errors, quantiles, tau, lags, nsim)
  }
  form <- model_of(fit)$form
  spread <- (track$quantile[, 2L] - track$quantile[, 1L])[kept]
  diagnosis$distribution <- rbind(
    data.frame(test = "uniformity", uniformity_test(levels, spread)),
    if (!is.null(form)) data.frame(test = "form", form(fit))
  )
  if (!identical(weights, fit[["weights"]])) {
    diagnosis$note <- "All tests are of the same model with efficient weights."
  }
  diagnosis
}
