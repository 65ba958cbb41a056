# The table of forecast quantiles, for any model.

# The edges of the fan's bands, which hold 98, 90, 80 and 50%, and its median.
fan_levels <- c(0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)

#' Forecast the quantiles of the next observations.
#' @param distribution List from `predictive()`.
#' @param tau Double vector of levels.
#' @param n.ahead,nsim,rearrange,confidence As given to `predict()`.
#' @param std_error Double: the standard error of each one-step quantile.
#' @inheritParams draw_ahead
#' @return A `qdar_forecast`. Beyond one step it has the attribute `fan`: a list
#'   of `tau` and of `quantiles`, steps by levels.
#' @noRd
forecast_quantiles <- function(distribution, tau, n.ahead = 1L, nsim = NULL,
                               rearrange = TRUE, confidence = 0.95,
                               std_error = NA_real_,
                               sampling = new_sampling()) {
  steps <- check_steps(n.ahead)
  steps <- direct_steps(distribution$horizon, steps)
  series <- distribution$series
  rearrange <- check_flag(rearrange, "rearrange")
  reported <- next_figures(distribution, tau, rearrange, FALSE)
  quantile <- c(reported$quantile)
  std_error <- rep_len(std_error, length(tau))[reported$from]
  if (steps == 1L) {
    horizon <- distribution$horizon
    table <- new_forecast(series, horizon, tau, quantile, std_error, confidence)
    return(structure(table, note = sum_note(horizon)))
  }
  nsim <- check_paths(nsim, steps)
  paths <- draw_ahead(distribution, tau, reported, steps, nsim, sampling)
  # A sample quantile's error is that of a proportion, read off the paths.
  slack <- sqrt(tau * (1 - tau) / nsim)
  levels <- c(tau, fan_levels, pmax(tau - slack, 0), pmin(tau + slack, 1))
  simulated <- vapply(seq_len(steps), function(step) {
    stats::quantile(paths[step, ], levels, names = FALSE)
  }, levels)
  own <- seq_along(tau)
  length(std_error) <- steps * length(tau)
  forecast <- new_forecast(
    series, seq_len(steps), tau, c(quantile, simulated[own, -1L]), std_error,
    confidence
  )
  fan <- length(tau) + seq_along(fan_levels)
  attr(forecast, "fan") <- list(
    tau = fan_levels, quantiles = t(simulated[fan, ])
  )
  ends <- simulated[-c(own, fan), ]
  attr(forecast, "simulation_error") <- new_table(c(forecast[1:2], list(
    quantile = c(ends[-own, ] - ends[own, ]) / 2 * (forecast$horizon > 1L)
  )))
  attr(forecast, "note") <- distribution$note()
  forecast
}

#' Lay out forecasts.
#' @param series The `qdar_series` of the history.
#' @param horizon Integer vector.
#' @param tau Double vector of levels.
#' @param quantile,std_error Double vectors: level by level for each horizon.
#' @param confidence As the user gave it to [predict.qdar()].
#' @return A data frame of class `qdar_forecast`.
#' @noRd
new_forecast <- function(series, horizon, tau, quantile, std_error = NA_real_,
                         confidence = 0.95) {
  std_error <- rep_len(std_error, length(quantile))
  ends <- wald_ends(quantile, std_error, critical_value(confidence))
  forecast <- new_table(list(
    horizon = rep(horizon, each = length(tau)),
    tau = rep(tau, length(horizon)), quantile = quantile,
    std.error = std_error, lower = ends$lower, upper = ends$upper
  ), "qdar_forecast")
  attr(forecast, "level") <- confidence
  attr(forecast, "history") <- utils::tail(series$values, 50L)
  attr(forecast, "origin") <- forecast_origin(series)
  forecast
}

#' @param steps Integer: how many observations a forecast sums.
#' @return A sentence that says so, or `NULL` for one.
#' @noRd
sum_note <- function(steps) {
  if (steps > 1L) {
    paste("The forecast is for the sum of the next", steps, "observations.")
  }
}
