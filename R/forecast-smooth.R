# What smooth coefficient functions say at any level, and of any history.

# The levels between which the distribution is interpolated.
smooth_grid <- local({
  far <- c(1, 2.5, 5) %o% 10^(-6:-3)
  lower <- sort(c(far, 0.0075, 0.01, 0.015, 0.025, 0.035, 0.075, 1:10 / 20))
  c(lower, 1 - rev(lower)[-1L])
})

#' @param fit An `sqdar`.
#' @param tau Double vector of levels.
#' @return `fit`, with these levels and their coefficients.
#' @noRd
with_smooth_coefficients <- function(fit, tau) {
  fit$tau <- tau
  fit$coefficients <- cpp_smooth_coefficients(fit$curves, tau)
  rownames(fit$coefficients) <- rownames(fit$spec$terms)
  colnames(fit$coefficients) <- level_labels(tau)
  fit
}

#' @inheritParams with_smooth_coefficients
#' @return `fit`, with all that a `qdar` holds for each of these levels.
#' @noRd
smooth_levels <- function(fit, tau) {
  fit <- with_smooth_coefficients(fit, tau)
  y <- fit_response(fit)
  grid <- smooth_quantiles(fit, fit, fit$first, max(fitted_times(fit)))
  fit$curves$sides <- mean_sign(y, grid)
  fit$residuals <- y -
    cpp_grid_tails(grid, level_grid(smooth_grid), tau, FALSE)$quantile
  fit$loss <- drop(fit$weights %*% check_loss(fit$residuals, tau))
  fit$converged <- rep(fit$curves$converged, length(tau))
  if (!is.null(fit$curves$covariance)) {
    blocks <- lapply(tau, smooth_covariance, curves = fit$curves)
    fit$covariance <- covariance_array(unlist(blocks), fit$coefficients)
  }
  fit
}

#' @param fit An `sqdar`.
#' @param history List from `fit_history()`.
#' @param first,last Integers: the times, up to one past the history.
#' @return Double matrix: those times by `smooth_grid`, not yet sorted.
#' @noRd
smooth_quantiles <- function(fit, history, first, last) {
  design <- cpp_design(model_data(history), fit$spec$terms, first, last)
  check_smooth_scale(design$z)
  theta <- cpp_smooth_coefficients(fit$curves, smooth_grid)
  fit$center * spec_horizon(fit$spec) + cpp_quantiles(design$x, design$z, theta)
}

#' @inherit qdar_one_step
#' @noRd
smooth_one_step <- function(fit, history, tau, es, first) {
  last <- length(history$series$rows) + 1L
  grid <- smooth_quantiles(fit, history, first, last)
  tails <- cpp_grid_tails(grid, level_grid(smooth_grid), tau, es)
  usual <- stats::approx(smooth_grid, fit$curves$sides, tau, rule = 2L)$y
  raw_forecasts(tails$quantile, if (es) tails$excess, usual)
}

#' @param fit An `sqdar`.
#' @return That fit on `smooth_grid`, for paths. Like `fit_process()`, and for
#'   its reason, it trades cubic weights for efficient ones.
#' @noRd
smooth_process <- function(fit) {
  fit$note <- describe_process(fit)
  if (fit$spec$weighting$kind == "cubic") fit <- efficient_smooth_fit(fit)
  with_smooth_coefficients(fit, smooth_grid)
}
