# The composite model's entry in roll_models().

composite_label <- "composite QDAR"

cqdar_model <- list(
  label = function(p) composite_label,
  arguments = list(
    range = NULL, market = NULL, terms = NULL, shrink = TRUE,
    asymmetry = "falls"
  ),
  sums = TRUE,
  from_fit = function(fit) cqdar_arguments(fit),
  prepare = function(series, plan, args) {
    spec <- composite_spec(series, args)
    check_returns(series, TRUE)
    needed <- composite_needed(spec)
    if (plan$size >= needed) warn_short_composite(plan$size, spec$shrink)
    warn_asymmetry(composite_sample(series, spec))
    list(
      needed = needed, terms = c(rownames(spec$terms), "c"),
      smooth_tails = TRUE,
      settings = list(
        terms = spec$formula, shrink = spec$shrink,
        regressors = colnames(spec$regressors), asymmetry = args$asymmetry
      ),
      run = function() roll_composite(plan, spec),
      block = function(known, times) {
        composite_sums(series, spec, plan, known, times)
      }
    )
  }
)

#' Roll the composite model one step ahead, in C++.
#' @param plan List from `plan_run()`.
#' @param spec List from `composite_spec()`.
#' @return As `roll_blocks()`.
#' @noRd
roll_composite <- function(plan, spec) {
  run <- cpp_composite_roll(
    cbind(plan$values, spec$regressors), spec, plan$tau, plan$start,
    plan$window, plan$refit_every, composite_needed(spec), plan$control$threads,
    plan$progress
  )
  shape <- dim(run$quantile)
  shared <- seq_len(nrow(spec$terms))
  coefficients <- array(NA_real_, c(length(shared) + 1L, shape))
  coefficients[shared, , ] <- t(run$coefficients[, shared])
  coefficients[-shared, , ] <- run$coefficients[, -shared]
  c(new_outlook(run$quantile, run$excess), list(
    loss = array(run$loss, shape), status = array(1L - run$converged, shape),
    coefficients = coefficients, center = numeric(shape[1L])
  ))
}

#' One block of a run that forecasts sums.
#' @inheritParams roll_composite
#' @param series A `qdar_series`.
#' @param known,times As for the block function of `roll_blocks()`.
#' @return As that function.
#' @noRd
composite_sums <- function(series, spec, plan, known, times) {
  before <- function(time) {
    rows <- known[1L]:(time - 1L)
    composite_sample(subset_series(series, rows), spec_rows(spec, rows))
  }
  window <- before(max(known) + 1L)
  if (length(kept_rows(window)) < composite_needed(spec)) {
    return(NULL)
  }
  fit <- estimate_composite(window, plan$tau)
  shared <- seq_len(nrow(spec$terms))
  outlook <- roll_sums(plan, times, function(time) {
    composite_predictive(fit, before(time), plan$control$threads)
  })
  c(outlook, fit[c("loss", "converged")], list(coefficients = rbind(
    matrix(fit$coefficients[shared], length(shared), length(plan$tau)),
    fit$coefficients[-shared]
  )))
}
