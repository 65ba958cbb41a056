#' Forecast quantiles
#'
#' Forecasts the fit's quantiles of the next observation, or of the next few.
#' Minus a lower quantile is the Value-at-Risk.
#'
#' The one-step interval is Corollary 2 of Zhu and Li (2022). It shows how well
#' the *quantile* is known; it is not a range for the next observation. It is
#' `NA` after `se = "none"`, and beyond one step.
#'
#' Quantiles fitted level by level may cross. `rearrange` sorts them, and each
#' takes its standard error along.
#'
#' @section Flipped forecasts:
#' Recent values unlike those that were fitted can turn a forecast round. From
#' the quartiles outwards, a forecast is *flipped* if it lies on the other side
#' of 0 from its usual side, which is one that holds at least nine in ten of the
#' fitted quantiles. Beyond the quartiles, it is also flipped if its scale has
#' the opposite of its usual sign. Such a forecast is not changed, but there is
#' a warning of class `qdar_warning_sign`.
#'
#' For returns, the *scale* is \eqn{S_Q(h_t)}{S(h[t])} plus any
#' [`intercept()`][qdar_terms]. But a regressor in `xreg` can stand in for it,
#' as the VIX does, and so can the lags of a series that is unlike returns. The
#' scale is then the distance of the quantile from the conditional mean, which
#' is fitted by least squares to a constant and the terms of the location.
#'
#' A series is *unlike returns* if its mean and its last value explain over a
#' quarter of its mean square (more in a short series), as with growth rates
#' and inflation. Its quantiles may well cross 0, so that counts as a flip only
#' if its mean is over six standard deviations from 0.
#'
#' @inheritSection risk_forecast The fitted quantile process
#' @param object A fit from [qdar()].
#' @param tau Other levels to forecast, or `NULL` for the fit's. The model is
#'   fitted at those that it lacks, which get no interval.
#' @param n.ahead A whole number: the steps ahead. Steps after the first are
#'   simulated, and obey [set.seed()].
#' @param newdata Another history to forecast from, with the same coefficients
#'   and the same mean subtracted: a series at least as long as the model's
#'   lags. `NULL` takes the series that was fitted.
#' @param level A number between 0 and 1: the confidence level.
#' @param rearrange A flag: sort crossing quantiles?
#' @param xreg,scale_xreg If the fit has regressors, those that go with
#'   `newdata`: a row for each of its observations, unlagged, as in [qdar()].
#' @param nsim A whole number: the paths simulated if `n.ahead` is above 1.
#' @param future_xreg If the fit has regressors and `n.ahead` is above 1, their
#'   values in the periods ahead. See [risk_forecast()].
#' @inheritParams log_returns
#' @param x A forecast.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_forecast`, with a row for each step and
#'   level, and the columns `horizon`, `tau`, `quantile`, `std.error`, `lower`
#'   and `upper`. Its attribute `origin` holds the `time` of the last
#'   observation, which the print shows. `plot()` draws it as a fan chart.
#' @seealso [risk_forecast()] for Expected Shortfall and cumulated returns, and
#'   [roll_forecast()] for forecasts through a sample.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = c(0.05, 0.95), center = TRUE)
#' predict(fit)
#'
#' # After three bad weeks
#' predict(fit, newdata = c(-3, -5, -8))
#' @export
predict.qdar <- function(object, n.ahead = 1, newdata = NULL, level = 0.95,
                         rearrange = TRUE, xreg = NULL, scale_xreg = NULL,
                         nsim = 50000, future_xreg = NULL, na.rm = FALSE, ...,
                         tau = NULL) {
  check_method_dots("predict", ...)
  history <- fit_history(object, newdata, na.rm,
    xreg = xreg, scale_xreg = scale_xreg, future_xreg = future_xreg
  )
  predict_history(object, history, n.ahead, tau, nsim, rearrange, level)
}
