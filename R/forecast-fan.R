# Forecasts beyond one step, and their fan chart.

# The edges of the fan's bands, which hold 98, 90, 80 and 50%, and its median.
fan_levels <- c(0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)

#' Extend a one-step forecast by simulation.
#' @param fit A `qdar` fit.
#' @param one_step A `qdar_forecast` of horizon 1.
#' @param data Double vector or matrix from `model_data()`.
#' @param steps Integer: the horizon, 2 or more.
#' @param nsim,future_xreg As the user gave them.
#' @return A `qdar_forecast` with the attribute `fan`: a list of `tau` and of
#'   `quantiles`, steps by levels.
#' @noRd
forecast_steps <- function(fit, one_step, data, steps, nsim,
                           future_xreg = NULL) {
  nsim <- check_paths(nsim, steps)
  paths <- forecast_paths(fit, data, steps, nsim, future_xreg)
  tau <- one_step$tau
  levels <- c(tau, fan_levels)
  quantiles <- fit$center + vapply(seq_len(steps), function(step) {
    stats::quantile(paths[step, ], levels, names = FALSE)
  }, levels)
  own <- seq_along(tau)
  columns <- lapply(one_step, `[`, seq_len(length(tau) * steps))
  columns$horizon <- rep(seq_len(steps), each = length(tau))
  columns$tau <- rep(tau, steps)
  columns$quantile[-own] <- quantiles[own, -1L]
  kept <- attributes(one_step)
  kept$row.names <- .set_row_names(length(tau) * steps)
  kept$fan <- list(tau = fan_levels, quantiles = t(quantiles[-own, ]))
  attributes(columns) <- kept
  columns
}
