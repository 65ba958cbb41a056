# What a double autoregression says of a history.

#' @param history The fit, or the same with another history.
#' @return String: where the distribution of its errors comes from.
#' @noRd
dar_innovations <- function(history) {
  chosen <- history$settings[["innovations"]] %||% "empirical"
  check_choice(chosen, "innovations", c("empirical", "normal"))
}

#' The distribution of the errors.
#' @inheritParams dar_one_step
#' @return List of the `quantile` at each level and, with `es`, the `excess`.
#' @noRd
dar_tails <- function(fit, history, tau, es) {
  if (dar_innovations(history) == "normal") {
    return(list(quantile = stats::qnorm(tau), excess = normal_excess(tau)))
  }
  errors <- c(fit$residuals) / fit$sigma
  edge <- stats::quantile(errors, tau, names = FALSE, type = 8L)
  list(quantile = edge, excess = if (es) {
    vapply(seq_along(tau), function(k) {
      cpp_mean_excess(errors - edge[k], 0 * errors, 1 + 0 * errors, tau[k], 0)
    }, 0)
  })
}

#' @param fit A `qdar_dar`.
#' @inheritParams qdar_one_step
#' @return Raw forecasts, with its `location` and `scale`.
#' @noRd
dar_one_step <- function(fit, history, tau, es, first) {
  tails <- dar_tails(fit, history, tau, es)
  data <- model_data(history)
  design <- cpp_design(data, fit_terms(fit), first, length(data) + 1L)
  ahead <- dar_moments(fit$coefficients, design$x, design$z)
  ahead <- list(
    location = fit$center + ahead$mean, scale = sqrt(ahead$variance)
  )
  y <- fit$series$values[fitted_times(fit)]
  fitted <- y - c(fit$residuals) + outer(fit$sigma, tails$quantile)
  scaled_forecasts(ahead, tails, usual_sign = mean_sign(y, fitted))
}

#' Draw paths. At the level of an error e, a DAR is the paper's model with b and
#' each beta multiplied by e |e|.
#' @inheritParams dar_one_step
#' @param ... The other arguments of `draw_paths()`.
#' @return As `draw_paths()`.
#' @noRd
dar_paths <- function(fit, history, ...) {
  normal <- dar_innovations(history) == "normal"
  fit$tau <- grid_levels(if (normal) Inf else nrow(fit$residuals))
  errors <- dar_tails(fit, history, fit$tau, FALSE)$quantile
  factors <- t(outer(errors * abs(errors), in_scale(fit_terms(fit)), "^"))
  fit$coefficients <- fit$coefficients * factors
  draw_paths(fit, history, ...)
}
