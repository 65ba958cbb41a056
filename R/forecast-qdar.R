# What a model that is fitted level by level says of a history.

#' @param fit A `qdar`.
#' @param tau Double vector of levels.
#' @return `fit`, with coefficients at these levels beside its own. It is good
#'   for forecasting only.
#' @noRd
add_levels <- function(fit, tau) {
  lacking <- tau[is.na(find_levels(tau, fit$tau))]
  if (length(lacking) > 0L) {
    more <- fit_grid(fit, lacking)
    fit$coefficients <- cbind(fit$coefficients, more$coefficients)
    for (field in c("tau", "delay", "threshold")) {
      fit[[field]] <- c(fit[[field]], more[[field]])
    }
  }
  fit
}

#' @inheritParams add_levels
#' @return `fit` at these of its levels, good for forecasting only.
#' @noRd
keep_levels <- function(fit, tau) {
  at <- find_levels(tau, fit$tau)
  fit$coefficients <- fit$coefficients[, at, drop = FALSE]
  for (field in c("tau", "delay", "threshold")) fit[[field]] <- fit[[field]][at]
  fit
}

#' What a fit says at some levels, which are fitted now if it lacks them.
#' @inheritParams add_levels
#' @param history The fit, or the same from `replace_history()`.
#' @param es Flag: is the excess wanted?
#' @param first Integer: the first time to forecast. The last follows `history`.
#' @return Raw forecasts.
#' @noRd
qdar_one_step <- function(fit, history, tau, es, first) {
  stalled <- fit$tau[which(!fit$converged)]
  stalled <- stalled[!is.na(find_levels(stalled, tau))]
  if (es && length(stalled) > 0L) warn_not_converged(stalled)
  fit <- keep_levels(add_levels(fit, tau), tau)
  data <- model_data(history)
  spec <- fit_spec(fit)
  center <- fit$center * spec_horizon(spec)
  rows <- fitted_times(fit)
  y <- fit_response(fit)
  weights <- spec$weighting$given[rows]
  if (is.null(weights)) weights <- rep(1, length(y))
  location <- which(spec$terms$part == "location")
  evaluate <- function(fitted, ahead) {
    theta <- fitted$theta
    both <- list(x = rbind(fitted$x, ahead$x), z = rbind(fitted$z, ahead$z))
    list(
      quantile = cpp_quantiles(both$x, both$z, theta) + center,
      h = cpp_scale_parts(
        spec$terms, spec$modelled, both$x[, location, drop = FALSE], y, center,
        weights, theta[location, , drop = FALSE], scale_part(both, theta)
      )
    )
  }
  both <- join_fields(join = cbind, Map(
    evaluate, level_designs(fit, model_data(fit), spec$first, max(rows)),
    level_designs(fit, data, first, NROW(data) + 1L)
  ))
  part <- function(rows) lapply(both, function(x) x[rows, , drop = FALSE])
  own <- seq_along(y)
  regression_forecasts(fit$tau, es, y, part(own), part(-own), weights)
}

#' @inheritParams qdar_one_step
#' @return Character: the terms whose next value lies outside the fitted range.
#' @noRd
terms_outside <- function(fit, history) {
  data <- model_data(history)
  spec <- fit_spec(with_held_decays(fit))
  columns <- function(...) do.call(cbind, cpp_design(terms = spec$terms, ...))
  fitted <- columns(model_data(fit), spec$first, length(fit$series$values))
  ahead <- columns(data, NROW(data) + 1L, NROW(data) + 1L)
  ranges <- apply(fitted, 2L, range)
  # The slack keeps a return of 0, whose square is a new minimum, inside.
  reach <- 0.501 * (ranges[2L, ] - ranges[1L, ])
  rownames(spec$terms)[abs(c(ahead) - colMeans(ranges)) > reach]
}

#' The standard errors of the next quantiles, by Corollary 2 of the paper.
#' @inheritParams qdar_one_step
#' @return Double vector with a value for each of the fit's levels.
#' @noRd
quantile_errors <- function(fit, history) {
  gradients <- quantile_gradients(fit, model_data(history))
  variance <- vapply(seq_along(fit$tau), function(k) {
    sum(gradients[, k] * level_covariance(fit, k) %*% gradients[, k])
  }, 0)
  # S_Q has no derivative at 0.
  sqrt(pmax(replace(variance, !is.finite(variance), NA), 0))
}
