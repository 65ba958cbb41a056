# The methods of predict() that were released with arguments in another order.

#' Forecast quantiles of the composite model
#'
#' One step ahead the quantiles are exact. Later ones are those of each single
#' period, over simulated paths: use [set.seed()] to repeat them, and
#' [risk_forecast()] for the risk of the return cumulated over several periods.
#'
#' @param object A fit from [cqdar()].
#' @param newdata A series to forecast from, in place of the fit's own; the
#'   coefficients stay. Give its whole history, as the means reach far back.
#' @param range,market With `newdata`, those that go with it, if the fit has
#'   them.
#' @param tau Any quantile levels, or `NULL` for those of the fit.
#' @param n.ahead A whole number: the longest horizon.
#' @param nsim A whole number of at least 100: the paths beyond one step.
#' @inheritParams log_returns
#' @param ... Must be empty.
#' @return A data frame of class `qdar_forecast`, as from [predict.qdar()]. It
#'   has no standard errors.
#' @examples
#' fit <- cqdar(sp500_daily)
#' predict(fit)
#' predict(fit, tau = c(0.001, 0.999))
#' @export
predict.cqdar <- function(object, n.ahead = 1, newdata = NULL, tau = NULL,
                          range = NULL, market = NULL, nsim = 10000,
                          na.rm = FALSE, ...) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm, range = range, market = market)
  predict_history(object, history, n.ahead, tau, nsim)
}

#' Forecast quantiles from a DAR, QAR or TQAR
#'
#' Forecasts quantiles of the next observations. Minus a lower quantile is the
#' Value-at-Risk. Steps after the first are simulated, as [risk_forecast()]
#' describes.
#'
#' A DAR's quantile is its conditional mean, plus its conditional standard
#' deviation times a quantile of the errors; it comes without an interval. The
#' interval of a QAR or a TQAR shows how well the *quantile* is known; it is not
#' a range for the next observation.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @param object A fit from [dar()], [qar()] or [tqar()].
#' @param ... For a QAR or a TQAR, further arguments of [predict.qdar()].
#'   Otherwise it must be empty.
#' @param tau A vector of quantile levels, strictly between 0 and 1.
#' @param innovations Where a DAR's quantiles of the errors come from:
#'   `"empirical"` takes those of its standardised residuals, and `"normal"`
#'   those of the standard normal distribution.
#' @inheritParams predict.qdar
#' @return A data frame as from [predict.qdar()].
#' @examples
#' predict(dar(sp500_weekly, p = 3), tau = c(0.01, 0.05))
#' predict(qar(sp500_weekly, p = 3, tau = 0.05), newdata = c(-3, -5, -8))
#' @export
predict.qdar_dar <- function(object, n.ahead = 1, newdata = NULL, tau = 0.05,
                             innovations = "empirical", na.rm = FALSE, ...,
                             nsim = 50000) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm, innovations = innovations)
  predict_history(object, history, n.ahead, check_tau(tau), nsim)
}

#' @rdname predict.qdar_dar
#' @export
predict.qdar_linear <- function(object, n.ahead = 1, newdata = NULL,
                                level = 0.95, rearrange = TRUE, na.rm = FALSE,
                                ...) {
  predict.qdar(object, n.ahead, newdata, level, rearrange, na.rm = na.rm, ...)
}
