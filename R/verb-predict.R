#' Forecast quantiles
#'
#' Forecasts the quantiles of the next observation, or of each of the next few.
#' The 5% quantile is the value that the observation will fall below with
#' probability 5%, so minus that quantile is the 5% Value-at-Risk. For the risk
#' of a return summed over several periods, and for Expected Shortfall, use
#' [risk_forecast()].
#'
#' The forecast of the next observation comes with a confidence interval
#' (Corollary 2 of Zhu and Li, 2022). It shows how precisely the *quantile* has
#' been estimated, and is not a range for the observation itself. There is no
#' interval for later steps, or if the fit was made with `se = "none"`. With a
#' `horizon` it is wider than the standard error alone gives, since that error
#' is itself uncertain where few of the sums are separate.
#'
#' Steps after the first are computed from simulated paths, as
#' [qdar_forecasting] describes. Call [set.seed()] first to make them
#' repeatable.
#'
#' Each level is fitted separately, so forecasts can *cross*: the 5% quantile
#' may come out above the 10% quantile. By default they are sorted into the
#' right order, and each keeps its standard error.
#'
#' @section Flipped forecasts:
#' If the latest values are unlike any in the sample, a tail forecast can land
#' on the wrong side: a 5% quantile that is nearly always negative turns
#' positive, say. Such a forecast is called *flipped*. It is returned unchanged,
#' with a warning of class `qdar_warning_sign`, and you should not rely on it.
#' [qdar_forecasting] gives the exact rule.
#'
#' @param object A fit from [qdar()] or [sqdar()].
#' @param tau The quantile levels to forecast, or `NULL` for those of the fit. A
#'   [qdar()] model is fitted anew at any level that it lacks, and such a
#'   forecast has no interval.
#' @param n.ahead A whole number: how many steps ahead to forecast.
#' @param newdata Another series to forecast from, or `NULL` for the one that
#'   was fitted. It must be at least as long as the model's lags. The model is
#'   not refitted: the coefficients, and any mean that was subtracted, stay the
#'   same.
#' @param level The confidence level of the interval, between 0 and 1.
#' @param rearrange `TRUE` sorts quantiles that cross.
#' @param xreg,scale_xreg If the fit has regressors, their values for `newdata`.
#'   Give a row for each of its observations, unlagged, as in [qdar()].
#' @param nsim A whole number: how many paths to simulate if `n.ahead` is
#'   above 1.
#' @param future_xreg If the fit has regressors and `n.ahead` is above 1, their
#'   values in the periods ahead. See [risk_forecast()].
#' @param type `"quantile"`; or `"density"` or `"probability"` for the whole
#'   distribution, as [qdar_density] describes.
#' @param at For those two types, the values at which to give it. `NULL` takes
#'   201 values between the 0.1% and the 99.9% quantile.
#' @inheritParams log_returns
#' @param x A forecast.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_forecast`, with a row for each step and
#'   level. Its columns are `horizon` (the step), `tau`, the forecast
#'   `quantile`, its `std.error`, and the ends `lower` and `upper` of its
#'   confidence interval. The attribute `origin` holds the `time` of the last
#'   observation, which the print shows. `plot()` draws a fan chart.
#' @seealso [roll_forecast()] to make such a forecast for every date in a
#'   sample.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = c(0.05, 0.95), center = TRUE)
#' predict(fit)
#'
#' # After three bad weeks
#' predict(fit, newdata = c(-3, -5, -8))
#' @order 1
#' @export
predict.qdar <- function(object, n.ahead = 1, newdata = NULL, level = 0.95,
                         rearrange = TRUE, xreg = NULL, scale_xreg = NULL,
                         nsim = 50000, future_xreg = NULL, na.rm = FALSE, ...,
                         tau = NULL, type = "quantile", at = NULL) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm,
    xreg = xreg, scale_xreg = scale_xreg, future_xreg = future_xreg
  )
  predict_density(object, history, n.ahead, tau, nsim, type, at) %||%
    predict_history(object, history, n.ahead, tau, nsim, rearrange, level)
}
