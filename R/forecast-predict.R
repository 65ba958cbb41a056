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
#' A recent value far outside the sample can turn a forecast round. From the
#' quartiles outwards, there is a warning if the forecast has the opposite of
#' its usual sign while some term lies outside the range that was fitted. Beyond
#' the quartiles, there is one whenever the scale part has.
#'
#' @inheritSection risk_forecast The fitted quantile process
#' @param object A fit from [qdar()].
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
#'   and `upper`. `plot()` draws it as a fan chart.
#' @seealso [risk_forecast()] for Expected Shortfall and cumulated returns, and
#'   [roll_forecast()] for forecasts through a sample.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = c(0.05, 0.95), center = TRUE)
#' predict(fit)
#'
#' # After three bad weeks
#' predict(fit, newdata = c(-3, -5, -8))
#' @importFrom stats predict
#' @export
predict.qdar <- function(object, n.ahead = 1, newdata = NULL, level = 0.95,
                         rearrange = TRUE, xreg = NULL, scale_xreg = NULL,
                         nsim = 50000, future_xreg = NULL, na.rm = FALSE, ...) {
  check_dots(...)
  steps <- check_count(n.ahead, "n.ahead", max = limits$horizon)
  data <- model_data(object, newdata, xreg, scale_xreg, na.rm)
  one_step <- forecast_one_step(object, data, level, rearrange)
  if (steps == 1L) {
    return(one_step)
  }
  forecast_steps(object, one_step, data, steps, nsim, future_xreg)
}

#' @param fit A `qdar`.
#' @param data The history, from `model_data()`.
#' @inheritParams predict.qdar
#' @return A `qdar_forecast` of horizon 1.
#' @noRd
forecast_one_step <- function(fit, data, level, rearrange) {
  n <- NROW(data)
  quantile <- drop(model_quantiles(fit, data)) + fit$center
  if (!all(is.finite(quantile))) {
    qdar_abort(
      "The last values of {.arg newdata} are too large to compute with."
    )
  }
  gradients <- quantile_gradients(fit, data)
  variance <- vapply(seq_along(fit$tau), function(k) {
    sum(gradients[, k] * level_covariance(fit, k) %*% gradients[, k])
  }, 0)
  # S_Q has no derivative at 0.
  variance[!is.finite(variance)] <- NA
  forecast <- new_forecast(
    1L, fit$tau, quantile, sqrt(pmax(variance, 0)), level, rearrange
  )
  parts <- scale_parts(fit)
  warn_flipped_forecast(fit, data, parts)
  attr(forecast, "history") <- data[max(1L, n - 49L):n] + fit$center
  attr(forecast, "unreliable") <- fit$tau[!is.na(level_doubts(fit, parts))]
  forecast
}

#' Lay out the forecasts of one horizon.
#' @param horizon Integer.
#' @param tau,quantile,std_error Double vectors, with a value for each level.
#' @param level,rearrange As the user gave them to [predict.qdar()].
#' @return A data frame of class `qdar_forecast`.
#' @noRd
new_forecast <- function(horizon, tau, quantile, std_error, level, rearrange) {
  quantile <- as.double(quantile)
  std_error <- rep_len(as.double(std_error), length(tau))
  if (check_flag(rearrange, "rearrange")) {
    sorted <- order(quantile)[rank(tau)]
    quantile <- quantile[sorted]
    std_error <- std_error[sorted]
  }
  margin <- critical_value(level) * std_error
  forecast <- new_table(list(
    horizon = rep_len(horizon, length(tau)), tau = tau, quantile = quantile,
    std.error = std_error, lower = quantile - margin, upper = quantile + margin
  ), "qdar_forecast")
  attr(forecast, "level") <- level
  forecast
}

#' @rdname predict.qdar
#' @export
print.qdar_forecast <- function(x, digits = 4, ...) {
  check_print_dots(...)
  print.data.frame(x, digits = check_digits(digits), row.names = FALSE)
  level <- attr(x, "level")
  if (!is.null(level) && !all(is.na(x[["lower"]]))) {
    cat_wrapped(sprintf(
      "lower, upper: %g%% confidence interval for the quantile.", 100 * level
    ))
    doubted <- intersect(attr(x, "unreliable"), x[["tau"]])
    if (length(doubted) > 0L) {
      cat_wrapped(paste0(
        "! It cannot be trusted at tau = ", format_levels(doubted),
        "; summary() of the fit says why."
      ), exdent = 2L)
    }
  }
  invisible(x)
}
