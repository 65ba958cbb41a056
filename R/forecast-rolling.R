# The rolling runs that C++ makes whole, one step ahead. Each gives what
# `roll_blocks()` would, or `NULL` for a run that it cannot make.

#' Roll a model that is fitted by check loss, one step ahead, in C++
#' @param plan List from `plan_run()`.
#' @param spec List from `new_spec()`.
#' @return As `roll_blocks()`.
#' @noRd
roll_compiled <- function(plan, spec) {
  if (plan$steps > 1L || any(is_decay(spec$terms)) || spec$regimes) {
    return(NULL)
  }
  weighting <- spec$weighting
  plan$centred_regressors <- length(centred_labels(spec, plan$centring))
  cpp_roll(
    cbind(plan$values, spec$regressors), spec$terms, plan, weighting$kind,
    weighting$scale, as.double(weighting$given), plan$progress
  )
}

#' Roll the composite model one step ahead, in C++.
#' @param plan List from `plan_run()`.
#' @param spec List from `composite_spec()`.
#' @return As `roll_blocks()`.
#' @noRd
roll_composite <- function(plan, spec) {
  if (plan$steps > 1L) {
    return(NULL)
  }
  run <- cpp_composite_roll(
    cbind(plan$values, spec$regressors), spec, rolling_days(plan, spec),
    plan$tau, plan$start, plan$window, plan$refit_every, composite_needed(spec),
    plan$control$threads, plan$progress
  )
  shape <- dim(run$quantile)
  shared <- seq_len(nrow(spec$terms))
  coefficients <- array(NA_real_, c(length(shared) + 1L, shape))
  coefficients[shared, , ] <- t(run$coefficients[, shared])
  coefficients[-shared, , ] <- run$coefficients[, -shared]
  c(raw_forecasts(run$quantile, run$excess), list(
    loss = array(run$loss, shape), status = array(1L - run$converged, shape),
    coefficients = coefficients, center = numeric(shape[1L])
  ))
}
