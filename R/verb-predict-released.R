# The methods of predict() that were released with arguments in another order.

#' Forecast quantiles of the composite model
#'
#' Forecasts the quantiles of the next return, or of each of the next few. Minus
#' a lower quantile is the Value-at-Risk. The next step is computed exactly.
#' Later steps come from simulated paths, so call [set.seed()] first to make
#' them repeatable. Each row is for the return of a single period; for the risk
#' of the return summed over several periods, use [risk_forecast()].
#'
#' @param object A fit from [cqdar()].
#' @param newdata Another series to forecast from, with the same coefficients.
#'   Give its whole history, because the model's moving averages reach far back.
#' @param range,market If the fit has a range or a market, their values for
#'   `newdata`.
#' @param events If the fit has events, later dates for them: see [qdar_events].
#' @param tau Any quantile levels, or `NULL` for those of the fit.
#' @param n.ahead A whole number: how many steps ahead to forecast.
#' @param nsim A whole number of at least 100: how many paths to simulate if
#'   `n.ahead` is above 1.
#' @inheritParams predict.qdar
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
                          na.rm = FALSE, ..., events = NULL,
                          type = "quantile", at = NULL) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm,
    range = range, market = market, events = events
  )
  predict_density(object, history, n.ahead, tau, nsim, type, at) %||%
    predict_history(object, history, n.ahead, tau, nsim)
}

#' Forecast quantiles from a DAR, QAR, TQAR or CAViaR
#'
#' Forecasts the quantiles of the next observations from a double autoregression
#' ([dar()]), a quantile autoregression ([qar()]), a threshold quantile
#' autoregression ([tqar()]) or [caviar()]. Minus a lower quantile is the
#' Value-at-Risk. Steps after the first are simulated, as [qdar_forecasting]
#' describes.
#'
#' The forecast of a DAR is its conditional mean, plus its conditional standard
#' deviation times a quantile of the errors. It has no confidence interval. The
#' interval of the others shows how precisely the *quantile* has been
#' estimated, and is not a range for the observation itself.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @param object A fit from [dar()], [qar()], [tqar()] or [caviar()].
#' @param ... Further arguments of [predict.qdar()]. For a DAR it must be empty.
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
                             nsim = 50000, type = "quantile", at = NULL) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm, innovations = innovations)
  predict_density(object, history, n.ahead, tau, nsim, type, at) %||%
    predict_history(object, history, n.ahead, check_tau(tau), nsim)
}

#' @rdname predict.qdar_dar
#' @export
predict.qdar_linear <- function(object, n.ahead = 1, newdata = NULL,
                                level = 0.95, rearrange = TRUE, na.rm = FALSE,
                                ...) {
  predict.qdar(object, n.ahead, newdata, level, rearrange, na.rm = na.rm, ...)
}
