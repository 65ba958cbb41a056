# Estimates a specification at given levels.

#' A model with its data, not yet estimated.
#' @param call The user's call.
#' @param series A `qdar_series` with one column.
#' @param spec List from `new_spec()`. Its `choice`, if any, holds fields of the
#'   fit that say how its order was chosen.
#' @param settings List from `check_settings()`.
#' @return A list with the elements of a `qdar` that do not depend on the level.
#' @noRd
new_setup <- function(call, series, spec, settings) {
  setup <- with_spec(list(
    call = call, series = series,
    center = if (spec$center) mean(series$values) else 0, settings = settings
  ), spec[names(spec) != "choice"])
  setup$xreg_center <- regressor_means(spec, settings$center)
  c(setup, spec[["choice"]])
}

#' Minimise the loss at each level.
#' @param problem List from `model_problem()`.
#' @param tau Double vector of levels.
#' @param terms Data frame from `new_terms()`.
#' @param control A `qdar_control` whose threads are settled.
#' @return The list of `cpp_solve()`.
#' @noRd
solve_problem <- function(problem, tau, terms, control) {
  if (any(is_decay(terms))) {
    return(solve_decays(problem, tau, terms, control))
  }
  report <- progress_reporter(interactive(), length(tau), label = "Fitting")
  solution <- cpp_solve(
    problem$y, problem$x, problem$z, problem$w, tau, control,
    progress = report
  )
  if (!solution$full_rank) {
    refuse_rank(problem, terms, problem$w)
  }
  solution
}

#' Estimate a model at each level by itself.
#' @param fit List from `new_setup()`.
#' @param tau Double vector of levels.
#' @param problem List from `model_problem()`.
#' @return A `qdar` without standard errors. No warning is raised here.
#' @noRd
estimate <- function(fit, tau, problem = model_problem(fit)) {
  control <- fit_control(fit)
  terms <- fit$spec$terms
  solution <- if (fit$spec$regimes) {
    solve_regimes(problem, tau, terms, control, fit$settings$delay)
  } else {
    solve_problem(problem, tau, terms, control)
  }
  if (fit$spec$weighting$kind == "efficient") {
    problem$w <- efficient_weights(problem, terms, solution$coefficients, tau)
    solution <- solve_problem(problem, tau, terms, control)
  }
  coefficients <- solution$coefficients
  dimnames(coefficients) <- list(attr(terms, "row.names"), level_labels(tau))
  fit <- c(
    list(coefficients = coefficients, tau = tau, weights = problem$w),
    solution[names(solution) %in% c(solution_fields, "delay", "threshold")], fit
  )
  class(fit) <- "qdar"
  fit
}

#' The same model and data at other levels, quietly, without standard errors.
#' @param fit A `qdar`.
#' @param tau Double vector of levels.
#' @return A `qdar`.
#' @noRd
refit_levels <- function(fit, tau) {
  refuse_shrunk_levels(fit)
  by_level <- c(
    "coefficients", "tau", "weights", solution_fields, "delay", "threshold",
    "covariance", "neighbours", "draws"
  )
  setup <- unclass(fit)[setdiff(names(fit), by_level)]
  setup <- with_spec(setup, fit_spec(fit))
  setup$settings$se <- "none"
  estimate(setup, tau)
}

#' Raise each warning that a fit calls for, once.
#' @param fits List of `qdar`: one fit, or the equations of a system.
#' @param warned Flag: has `check_returns()` warned? Poor weights then follow.
#' @return `NULL`.
#' @noRd
warn_about_fits <- function(fits, warned) {
  # Without their class, `$` need not look for a method.
  fits <- lapply(fits, unclass)
  lead <- fits[[1L]]
  tau <- lead$tau
  warn_far_regressors(lead)
  if (!isTRUE(warned)) {
    warn_about_weights(fits, tau, level_weights(lead$weights, 1L))
  }
  warn_extreme_levels(tau, length(lead$series$values), lead$series$time)
  stalled <- unknown <- FALSE
  for (fit in fits) {
    stalled <- stalled | !fit$converged
    unknown <- unknown | is.na(fit[["covariance"]][1L, 1L, ])
  }
  if (any(stalled)) warn_not_converged(tau[stalled])
  if (any(unknown)) warn_no_density(tau[unknown], "standard errors")
}

#' @param tau Double vector: the levels at which a search was cut short.
#' @return `NULL`.
#' @noRd
warn_not_converged <- function(tau) {
  qdar_warn(c(
    "The search did not converge at {.arg tau} = {format_levels(tau)}, so the
     estimates may not minimise the loss.",
    i = "Raise {.arg max_iterations} in {.fn qdar_control}."
  ), "qdar_warning_convergence")
}

#' @param tau Double vector: the levels at which there is no density.
#' @param lost String: what cannot be computed without it.
#' @return `NULL`.
#' @noRd
warn_no_density <- function(tau, lost) {
  qdar_warn(c(
    "There are no {lost} at {.arg tau} = {format_levels(tau)}: the density of
     {.arg y} cannot be estimated there.",
    i = "The fits just above and below that level coincide, as they do when many
         values are tied or few lie beyond it; or the terms are nearly
         collinear."
  ), "qdar_warning_density")
}

#' @param levels List of results of `solve_problem()`, each at one level.
#' @return One such result.
#' @noRd
join_solutions <- function(levels) {
  matrices <- join_fields(levels, cbind, c("coefficients", "residuals"))
  c(matrices, join_fields(levels, c, setdiff(solution_fields, "residuals")))
}

solution_fields <- c("residuals", "loss", "converged", "iterations", "starts")
