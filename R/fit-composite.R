# Estimates the composite model, and says how sure that estimate is.

#' @param sample List from `composite_sample()` that is long enough.
#' @param tau Double vector of levels.
#' @return A `cqdar`, without its call.
#' @noRd
estimate_composite <- function(sample, tau) {
  spec <- sample$spec
  fit <- c(cpp_composite_fit(composite_raw(sample), spec), sample, list(
    tau = tau, first = kept_rows(sample)[spec$first],
    format_version = format_version
  ))
  structure(c(fit, list(coefficients = composite_theta(fit))), class = "cqdar")
}

#' Name the day that would have decided a tail of the fit.
#' @param fit A `cqdar`.
#' @return `NULL`.
#' @noRd
warn_bounded <- function(fit) {
  if (any(fit$bounded > 0L)) {
    track <- composite_days(fit)
    errors <- standardised_residuals(track)
    day <- which.max(abs(errors) * (fit$bounded[1L + (errors > 0)] > 0L))
    others <- sum(fit$bounded) - 1L
    qdar_warn(c(
      sprintf(
        "One observation of {.arg {series_arg(fit$series)}} would decide the %s
         tail: %.3g at %s, which is %.0f times the usual size then.",
        if (errors[day] < 0) "lower" else "upper", track$y[day],
        locate(fit$series, track$times[day]), abs(errors[day])
      ),
      x = if (others > 0L) "There {?is/are} {others} more like it.",
      i = "Its influence was limited. Check that it is no error in the data; if
           such a move can recur, the far tail is worse than the model says."
    ), "qdar_warning_jump")
  }
}

composite_draws <- 200L

#' @param fit A `cqdar`.
#' @param shrink Flag: are the refits shrunk?
#' @param count Integer: how many.
#' @param around_shrunk Flag: are the returns rebuilt from a shrunk fit?
#' @return List of `cqdar`, refitted to resampled returns; good for forecasts.
#' @noRd
composite_refits <- function(fit, shrink, count = composite_draws,
                             around_shrunk = TRUE) {
  draws <- cpp_composite_bootstrap(
    composite_raw(fit), replace(fit$spec, "shrink", shrink), around_shrunk,
    count, default_threads(),
    progress_reporter(interactive(), count, environment(),
      label = "Bootstrapping"
    )
  )
  lapply(draws, function(draw) replace(fit, names(draw), draw))
}

#' Fits that the data cannot tell from this one.
#'
#' In a long series, the form of the scale and the shrinkage cause more error
#' than estimation does. So half the refits take means of squares, as GARCH
#' does, and owe nothing to the typical series.
#' @inherit composite_refits
#' @noRd
composite_rivals <- function(fit) {
  squares <- fit
  squares$spec$terms$power[in_scale(fit$spec$terms)] <- 2L
  half <- composite_draws %/% 2L
  c(
    composite_refits(fit, FALSE, half),
    composite_refits(squares, FALSE, half, around_shrunk = FALSE)
  )
}

#' @inheritParams composite_refits
#' @return Double matrix: the covariance of its coefficients.
#' @noRd
composite_covariance <- function(fit) {
  draws <- lapply(composite_refits(fit, fit$spec$shrink), composite_theta)
  stats::cov(do.call(rbind, draws))
}

#' @inheritParams composite_refits
#' @return Named double vector: its coefficients.
#' @noRd
composite_theta <- function(fit) {
  quantiles <- cpp_innovation_tails(fit$innovations, fit$tau)$quantile
  stats::setNames(
    c(fit$phi, fit$gamma, quantiles),
    c(rownames(fit$spec$terms), sprintf("c%.12g", fit$tau))
  )
}
