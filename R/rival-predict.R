#' Forecast quantiles from a DAR, QAR or TQAR
#'
#' Forecasts quantiles of the next observation. Minus a lower quantile is the
#' Value-at-Risk.
#'
#' A DAR's quantile is its conditional mean, plus its conditional standard
#' deviation times a quantile of the errors; it comes without an interval. The
#' interval of a QAR or a TQAR shows how well the *quantile* is known; it is not
#' a range for the next observation.
#'
#' @param object A fit from [dar()], [qar()] or [tqar()].
#' @param n.ahead Must be 1. Only a [qdar()] fit forecasts further.
#' @param tau A vector of quantile levels, strictly between 0 and 1.
#' @param innovations Where a DAR's quantiles of the errors come from:
#'   `"empirical"` takes those of its standardised residuals, and `"normal"`
#'   those of the standard normal distribution.
#' @inheritParams predict.qdar
#' @return A data frame as from [predict.qdar()], with a row for each level.
#' @examples
#' predict(dar(sp500_weekly, p = 3), tau = c(0.01, 0.05))
#' predict(qar(sp500_weekly, p = 3, tau = 0.05), newdata = c(-3, -5, -8))
#' @export
predict.qdar_dar <- function(object, n.ahead = 1, newdata = NULL, tau = 0.05,
                             innovations = "empirical", na.rm = FALSE, ...) {
  check_dots(...)
  tau <- check_tau(tau)
  values <- rival_history(object, n.ahead, newdata, na.rm)
  quantile <- dar_quantiles(
    object, values, object$p, length(values) + 1L, tau,
    check_innovations(innovations)
  )
  rival_forecast(object, values, tau, quantile, NA, 0.95, FALSE)
}

#' @rdname predict.qdar_dar
#' @export
predict.qdar_linear <- function(object, n.ahead = 1, newdata = NULL,
                                level = 0.95, rearrange = TRUE, na.rm = FALSE,
                                ...) {
  check_dots(...)
  values <- rival_history(object, n.ahead, newdata, na.rm)
  lags <- lag_design(values, object$p, length(values) + 1L)
  variance <- vapply(seq_along(object$tau), function(k) {
    row <- regime_design(object, lags, k)
    sum(row %*% level_covariance(object, k) * row)
  }, 0)
  rival_forecast(
    object, values, object$tau, linear_quantiles(object, lags),
    sqrt(pmax(variance, 0)), level, rearrange
  )
}

#' @param fit A `qdar_rival`.
#' @param steps,newdata,na.rm As the user gave them to `predict()`.
#' @return Double vector: the centred history to forecast from.
#' @noRd
rival_history <- function(fit, steps, newdata, na.rm) {
  if (check_count(steps, "n.ahead") > 1L) {
    qdar_abort(c(
      "{.arg n.ahead} must be 1 for a fit from {.fn {fit$model}}.",
      i = "A fit from {.fn qdar} forecasts several steps."
    ))
  }
  model_data(fit, newdata, na.rm = na.rm)
}

#' @param fit A `qdar_rival`.
#' @param values Double vector from `rival_history()`.
#' @param tau,quantile Double vectors; the quantiles are those of `values`.
#' @param ... The rest of the arguments of `new_forecast()`.
#' @return A `qdar_forecast`.
#' @noRd
rival_forecast <- function(fit, values, tau, quantile, ...) {
  if (!all(is.finite(quantile))) {
    qdar_abort("{.arg newdata} ends in values too large to compute with.")
  }
  forecast <- new_forecast(1L, tau, quantile + fit$center, ...)
  attr(forecast, "history") <- utils::tail(values, 50L) + fit$center
  forecast
}
