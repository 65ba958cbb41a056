#' Check a fit for dependence left in its residuals
#'
#' If a fitted quantile is right, past residuals do not help to predict whether
#' the next observation falls below it. `diagnose()` checks this with three
#' *portmanteau* tests, which, like the Ljung-Box test, sum squared
#' autocorrelations over several lags. They are those of Section 4 of Zhu and Li
#' (2022). A small p-value says that the model has missed something.
#'
#' The tests use the *quantile autocorrelation function* (QACF). At lag \eqn{k},
#' `rho` is the weighted correlation between falling below the quantile now and
#' the residual \eqn{k} steps ago. `r` is the same with the absolute value of
#' that residual.
#'
#' * `Q1` sums the squares of `rho`. A small p-value points to a fault in the
#'   **location** part.
#' * `Q2` sums the squares of `r`. A small p-value points to a fault in the
#'   **scale** part.
#' * `Q` is their sum. Read it first, and then the other two to find the cause.
#'   In the tails most residuals have the same sign, so `Q1` and `Q2` tend to
#'   agree.
#'
#' As in the paper, each sum is multiplied by the length of the series. The
#' statistics are not chi-squared. Their null distributions, which allow for the
#' weights and for the estimation, are simulated. So the p-values obey
#' [set.seed()], and are never below `1 / (nsim + 1)`. An observation that lies
#' exactly on its quantile counts in neither tail, so that `-y` at the level
#' `1 - tau` gives the same tests as `y` at `tau`.
#'
#' The theory needs a series with finite variance, and fails at the levels that
#' [summary.qdar()] marks with `!`. [qdar_accuracy] shows how often the tests
#' reject a correct model in simulations.
#'
#' @section Models with a whole distribution:
#' For [dar()] and [cqdar()], the portmanteau tests use the standardised
#' residuals. For [sqdar()] they use `qnorm(residuals(fit, "pit"))`. They allow
#' only for the estimation of the quantile of those residuals. A fit from
#' [cqdar()] is first refitted with `shrink = FALSE`, because the pull towards
#' typical values would count as a fault of the model.
#'
#' These models forecast a whole distribution, which is tested too:
#'
#' * `uniformity` is Pearson's chi-squared test that each tenth of the forecast
#'   distribution receives a tenth of the observations. This must hold
#'   separately in the calmest, the middle and the most volatile third of the
#'   sample. For [dar()] it tests the same model as fitted by [sqdar()], whose
#'   estimates are less noisy if the errors are far from normal.
#' * `form`, for [sqdar()] only, is a score test that its polynomials are
#'   flexible enough. The alternative has polynomials three degrees higher, and
#'   lets a `beta` differ in sign from `b`.
#'
#' Both tests assume a continuous distribution, so many tied values make them
#' reject, and so does a density with a sharp edge. A fit from [sqdar()] is
#' first refitted with `"efficient"` weights, because the extra noise that other
#' weights leave in the estimates would count as a fault of the model.
#'
#' @param fit Any fitted model. It need not have standard errors. For a
#'   rolling run, see [residuals.qdar_roll()].
#' @param lags Whole numbers: how many lags each set of tests sums over. Each
#'   may be at most half the number of residuals.
#' @param nsim A whole number: how many draws to take from each null
#'   distribution.
#' @param x A result of `diagnose()`.
#' @param tau For `plot()`, the levels to draw, or `NULL` for all. For
#'   `diagnose()` of a model with a whole distribution, any levels to test.
#' @param level The confidence level of the bands, between 0 and 1.
#' @param ... For `plot()`, titles and axis settings such as `main` and `ylim`.
#'   Otherwise it must be empty.
#' @return A list of class `qdar_diagnosis` with these data frames:
#' * `tests` has the columns `tau`, `lags`, `test`, `statistic` and `p.value`.
#' * `qacf` has `tau`, `lag`, `type` (`"rho"` or `"r"`), `estimate` and
#'   `std.error`, up to the largest of `lags`.
#' * `levels` has `tau` and `reason`, which says why the tests at that level
#'   cannot be trusted, or is `NA`.
#' * `distribution`, if the model has a whole one, has `test`, `statistic`, `df`
#'   and `p.value`.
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
#' @order 1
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
  if (model$by_level && !is.null(tau)) {
    qdar_abort("This fit is tested at its own levels; {.fn update} sets them.")
  }
  diagnosis <- model$diagnose(fit, lags, nsim, fit_levels(fit, tau))
  diagnosis$title <- model$heading(fit)[1L]
  diagnosis$has_order <- "p" %in% names(formals(model$name))
  warn_untested(diagnosis)
}
