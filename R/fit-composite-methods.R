#' Methods for the composite model
#'
#' The usual ways to read a fit from [cqdar()]. See also [summary.cqdar()],
#' [predict.cqdar()], [plot.cqdar()], [risk_forecast()] and [roll_forecast()].
#'
#' **Standard errors** come from 200 refits, to returns that are rebuilt from
#' the shrunk estimate and standardised residuals drawn with replacement. They
#' are computed when asked for, from a fixed seed of their own, so they are the
#' same each time and leave R's random numbers alone. With `shrink = TRUE` they
#' show how much the estimate varies, but not its pull towards the typical
#' values: use `shrink = FALSE` for intervals and tests. The shares sum to 1, so
#' their covariance is singular. No theorem supports the intervals;
#' `vignette("daily")` has their simulated coverage.
#'
#' **`diagnose()`** applies the tests of [diagnose()] to the standardised
#' residuals. It allows for the estimation of \eqn{c(\tau)} alone, which makes
#' it somewhat slow to reject.
#'
#' **`simulate()`** goes on from the end of the series, and drops the first
#' `burn_in` steps. It simulates a range and a market too, but returns only `y`.
#'
#' @param object,fit A fit from [cqdar()].
#' @param tau Any quantile levels, or `NULL` for those of the fit.
#' @param type `"quantile"` for the distance from each quantile, or
#'   `"standardised"` for the estimated innovations.
#' @param parm Names or positions of coefficients, or `NULL` for all.
#' @param level A number between 0 and 1: the confidence level.
#' @param lags As for [diagnose()].
#' @param nsim A whole number: the series to simulate, or for `diagnose()` the
#'   draws from each null distribution.
#' @param seed `NULL`, or a seed for this call alone.
#' @param n A whole number: the length of each series; `NULL` for that of `y`.
#' @param burn_in A whole number of steps.
#' @param evaluate A flag: refit, or only return the call?
#' @param ... For `update()`, the arguments of [cqdar()] to change. Otherwise it
#'   must be empty.
#' @return
#' * `coef()`: `phi1`, the share of each term, and \eqn{c(\tau)} at each level
#'   of the fit, named like `c0.01`. `vcov()` and `confint()` follow that order.
#' * `fitted()` and `residuals()`: a column for each level, with the dates of
#'   the series.
#' * `nobs()`: the days that were fitted. `deviance()`: the penalised loss.
#' * `simulate()`: a data frame with a column for each series.
#' @examples
#' fit <- cqdar(tail(sp500_daily, 1000), shrink = FALSE)
#' confint(fit)
#' tail(fitted(fit))
#' diagnose(update(fit, tau = 0.05))
#' head(simulate(fit, nsim = 2, seed = 1))
#' @name cqdar-methods
NULL

composite_draws <- 200L

#' @rdname cqdar-methods
#' @export
coef.cqdar <- function(object, ...) {
  check_method_dots("coef", ...)
  object$coefficients
}

#' @rdname cqdar-methods
#' @export
vcov.cqdar <- function(object, ...) {
  check_method_dots("vcov", ...)
  draws <- cpp_composite_bootstrap(
    composite_raw(object), object$spec, object$tau, composite_draws,
    default_threads(),
    progress_reporter(interactive(), composite_draws, environment(),
      label = "Standard errors"
    )
  )
  rownames(draws) <- names(object$coefficients)
  stats::cov(t(draws))
}

#' @rdname cqdar-methods
#' @export
confint.cqdar <- function(object, parm = NULL, level = 0.95, ...) {
  check_method_dots("confint", ...)
  critical_value(level)
  at <- match_terms(parm, names(object$coefficients))
  composite_intervals(summary(object), level)[at, , drop = FALSE]
}

#' Normal intervals, with those of the shares cut off at 0 and 1.
#' @param summary A `summary.cqdar`.
#' @param level Double: the confidence level.
#' @return As `normal_intervals()`.
#' @noRd
composite_intervals <- function(summary, level) {
  table <- summary$coefficients
  bounds <- normal_intervals(table[, 1L], table[, 2L], NULL, level)
  shares <- summary$parts == "scale"
  bounds[shares, ] <- pmin(pmax(bounds[shares, ], 0), 1)
  bounds
}

#' @rdname cqdar-methods
#' @export
fitted.cqdar <- function(object, tau = NULL, ...) {
  check_method_dots("fitted", ...)
  if (!is.null(tau)) object$tau <- check_tau(tau)
  track <- composite_track(object)
  along_sample(object, composite_outlook(object, track, object$tau)$quantile)
}

#' @rdname cqdar-methods
#' @export
residuals.cqdar <- function(object, type = "quantile", ...) {
  check_dots(...)
  check_choice(type, "type", c("quantile", "standardised"))
  track <- composite_track(object)
  along_sample(object, if (type == "quantile") {
    track$y - composite_outlook(object, track, object$tau)$quantile
  } else {
    standardised_residuals(track)
  })
}

#' @param track List from `composite_track()`.
#' @return Double vector.
#' @noRd
standardised_residuals <- function(track) {
  (track$y - track$location) / track$scale
}

#' @rdname cqdar-methods
#' @export
nobs.cqdar <- function(object, ...) {
  check_method_dots("nobs", ...)
  length(object$series$values) - object$first + 1L
}

#' @rdname cqdar-methods
#' @export
deviance.cqdar <- function(object, ...) {
  check_dots(...)
  object$loss
}

#' @rdname cqdar-methods
#' @export
update.cqdar <- function(object, ..., evaluate = TRUE) {
  refit(
    "cqdar", object$call, cqdar_arguments(object),
    match.call(expand.dots = FALSE)$..., evaluate, parent.frame(), list(...)
  )
}

#' @rdname cqdar-methods
#' @export
diagnose.cqdar <- function(fit, lags = 10, nsim = 10000, ...) {
  check_dots(...)
  track <- composite_track(fit)
  errors <- standardised_residuals(track)[track$kept]
  n <- length(errors)
  tau <- fit$tau
  # The innovations follow a model with a constant quantile, and nothing else.
  problem <- list(
    y = errors, x = matrix(1, n), z = matrix(0, n, 0L), w = rep(1, n)
  )
  quantiles <- function(levels) {
    t(cpp_innovation_tails(fit$innovations, levels)$quantile)
  }
  width <- cpp_bandwidth(tau, n, "hall-sheather")
  neighbours <- list(
    bandwidth = width, lower = quantiles(tau - width),
    upper = quantiles(tau + width)
  )
  warn_untested(diagnose_problem(
    problem, tau, quantiles(tau), outer(errors, c(quantiles(tau)), "-"),
    neighbours, lags, nsim, check_control(qdar_control()),
    composite_title(fit)
  ))
}
