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
#' @inheritSection predict.qdar Flipped forecasts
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
  check_method_dots("predict", ...)
  tau <- check_tau(tau)
  innovations <- check_innovations(innovations)
  history <- rival_history(object, n.ahead, newdata, na.rm)
  outlook <- dar_outlook(
    object, model_data(object), model_data(history), tau, innovations
  )
  rival_forecast(object, history, outlook, tau)
}

#' @rdname predict.qdar_dar
#' @export
predict.qdar_linear <- function(object, n.ahead = 1, newdata = NULL,
                                level = 0.95, rearrange = TRUE, na.rm = FALSE,
                                ...) {
  check_method_dots("predict", ...)
  history <- rival_history(object, n.ahead, newdata, na.rm)
  values <- model_data(history)
  lags <- lag_design(values, object$p, length(values) + 1L)
  variance <- vapply(seq_along(object$tau), function(k) {
    row <- regime_design(object, lags, k)
    sum(row %*% level_covariance(object, k) * row)
  }, 0)
  rival_forecast(
    object, history, linear_outlook(object, model_data(object), values, FALSE),
    object$tau,
    rearrange = rearrange, level = level, std_error = sqrt(pmax(variance, 0))
  )
}

#' @param fit A `qdar_rival`.
#' @param steps,newdata,na.rm As the user gave them to `predict()`.
#' @return `fit` with the history to forecast from, as from `replace_history()`.
#' @noRd
rival_history <- function(fit, steps, newdata, na.rm) {
  if (check_count(steps, "n.ahead") > 1L) {
    qdar_abort(c(
      "{.arg n.ahead} must be 1 for a fit from {.fn {fit$model}}.",
      i = "A fit from {.fn qdar} forecasts several steps."
    ))
  }
  replace_history(fit, newdata, NULL, NULL, na.rm)
}

#' @param fit,history A `qdar_rival`, and the same from `rival_history()`.
#' @param outlook The outlook of the next observation.
#' @param tau Double vector: its levels.
#' @param ... Named arguments of `forecast_quantiles()`.
#' @return A `qdar_forecast`.
#' @noRd
rival_forecast <- function(fit, history, outlook, tau, ...) {
  distribution <- new_predictive(
    history$series, model_label(fit$model, fit$p), stats::nobs(fit),
    step = function(tau, es) outlook, paths = NULL
  )
  forecast_quantiles(distribution, tau, ...)
}

#' What a DAR says of the times from `first` to the one after a history
#' @param fit A `qdar_dar`, or a list from `dar_fit()` with `p` and `center`.
#' @param sample,history Double vectors, centred: what was fitted, and what is
#'   forecast from.
#' @param tau Double vector of levels.
#' @param innovations String: `"empirical"` or `"normal"`.
#' @param first Integer.
#' @return An outlook.
#' @noRd
dar_outlook <- function(fit, sample, history, tau, innovations,
                        first = length(history) + 1L) {
  errors <- c(fit$residuals) / fit$sigma
  if (innovations == "normal") {
    edge <- stats::qnorm(tau)
    excess <- normal_excess(tau)
  } else {
    edge <- stats::quantile(errors, tau, names = FALSE, type = 8L)
    excess <- c(fitted_outlook(
      tau, TRUE, errors, list(quantile = outer(0 * errors, edge, "+")),
      list(quantile = t(edge))
    )$excess)
  }
  design <- cpp_design(history, dar_terms(fit$p), first, length(history) + 1L)
  ahead <- dar_moments(fit$coefficients, design$x, design$z)
  sigma <- sqrt(ahead$variance)
  y <- fit$center + utils::tail(sample, length(errors))
  new_outlook(
    fit$center + ahead$mean + outer(sigma, edge), outer(sigma, excess),
    mean_side(y, y - c(fit$residuals) + outer(fit$sigma, edge))
  )
}

#' The same for a QAR or a TQAR, at its own levels
#' @param fit A `qdar_linear`, or a list from `tqar_fit()` with `p`, `tau` and
#'   `center`.
#' @param es Flag: is the excess wanted?
#' @inheritParams dar_outlook
#' @return An outlook.
#' @noRd
linear_outlook <- function(fit, sample, history, es,
                           first = length(history) + 1L) {
  y <- fit$center + utils::tail(sample, nrow(fit$residuals))
  ahead <- linear_quantiles(fit, lag_design(history, fit$p, first))
  fitted_outlook(
    fit$tau, es, y, list(quantile = y - fit$residuals),
    list(quantile = fit$center + ahead)
  )
}
