# Estimates the composite model, and says how sure that estimate is.

#' @param setup List from `new_setup()`.
#' @param tau Double vector of levels.
#' @return The elements of a `cqdar`.
#' @noRd
estimate_composite <- function(setup, tau) {
  spec <- setup$spec
  sample <- check_composite_sample(setup$series, spec, series_arg(setup$series))
  fit <- c(cpp_composite_fit(composite_input(sample), spec), sample, list(
    tau = tau, first = kept_rows(sample)[spec$first],
    format_version = format_version
  ))
  c(fit, list(coefficients = composite_theta(fit)))
}

#' Shrinkage serves forecasts, and would bias intervals and tests.
#' @param fit A `cqdar`.
#' @return `fit`, with the estimates that its sample gives without it.
#' @noRd
unshrunk_fit <- function(fit) {
  if (fit$spec$shrink) {
    fit$spec$shrink <- FALSE
    found <- cpp_composite_fit(composite_input(fit), fit$spec)
    fit[names(found)] <- found
    fit$coefficients <- composite_theta(fit)
  }
  fit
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
  report <- progress_reporter(interactive(), count, label = "Bootstrapping")
  draws <- cpp_composite_bootstrap(
    composite_input(fit), replace(fit$spec, "shrink", shrink), around_shrunk,
    count, default_threads(), report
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
bootstrap_refits <- function(fit, count = composite_draws) {
  squares <- fit
  squares$spec$terms$power[in_scale(fit$spec$terms)] <- 2L
  half <- (count + 1L) %/% 2L
  refits <- c(
    composite_refits(fit, FALSE, half),
    composite_refits(squares, FALSE, half, around_shrunk = FALSE)
  )
  scores <- stats::qnorm(stats::ppoints(half))
  Map(replace, refits, "factor_score", c(scores, scores))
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
