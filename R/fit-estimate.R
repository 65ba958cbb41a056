#' A model with its data, not yet estimated.
#' @param call The user's call.
#' @param series A `qdar_series` with one column.
#' @param model List from `specify_model()`.
#' @param settings List from `check_settings()`.
#' @param weights,weight_scale As the user gave them to [qdar()].
#' @param order_arg String: the argument that set the order.
#' @return A list with the elements of a `qdar` that do not depend on the level.
#'   `modelled` counts the leading data columns that the weights look at.
#' @noRd
new_model <- function(call, series, model, settings, weights, weight_scale,
                      order_arg = "p") {
  values <- .subset2(series, "values")
  check_sample_size(length(values), model$terms, "y", order_arg)
  settings$weighting <- check_weights(
    weights, weight_scale, series, model$first
  )
  c(model, list(
    format_version = format_version, call = call, series = series,
    center = if (settings$center) mean.default(values) else 0,
    modelled = 1L, settings = settings
  ))
}

#' The data from which the terms of a model are built.
#' @param fit A `qdar`, or a list from `new_model()`.
#' @param newdata,xreg,scale_xreg,na.rm As for [predict.qdar()].
#' @return The centred series: a double vector, or the first column of a matrix
#'   if there are regressors.
#' @noRd
model_data <- function(fit, newdata = NULL, xreg = NULL, scale_xreg = NULL,
                       na.rm = FALSE) {
  if (!is.null(newdata) || !is.null(xreg) || !is.null(scale_xreg)) {
    fit <- replace_history(fit, newdata, xreg, scale_xreg, na.rm)
  }
  values <- .subset2(fit$series, "values")
  if (fit$center != 0) {
    values <- values - fit$center
  }
  if (is.null(fit$regressors)) values else cbind(y = values, fit$regressors)
}

#' The arrays that the solver works on. A fit does not keep them: they are
#' several times its size, and take one pass to build.
#' @inheritParams model_data
#' @return List of the response `y`, the designs `x` and `z`, and the weights
#'   `w`: the fit's own if it has them. The flag `steady` asks for the sandwich
#'   that [mqdar()] describes.
#' @noRd
model_problem <- function(fit) {
  data <- model_data(fit)
  first <- fit$first
  n <- NROW(data)
  problem <- cpp_design(data, fit$terms, first, n)
  problem$y <- data[first:n]
  weights <- fit[["weights"]]
  problem$w <- if (is.null(weights)) {
    self_weights(fit$settings$weighting, data, fit$terms, first, fit$modelled)
  } else {
    weights
  }
  problem$steady <- fit$modelled > 1L
  problem
}

#' Minimise the loss at each level.
#' @param problem List from `model_problem()`.
#' @param tau Double vector of levels.
#' @param terms Integer matrix from `model_terms()`.
#' @param control A `qdar_control` whose threads are settled.
#' @return The list of `cpp_solve()`.
#' @noRd
solve_problem <- function(problem, tau, terms, control) {
  solution <- cpp_solve(
    problem$y, problem$x, problem$z, problem$w, tau, control, NULL
  )
  if (!solution$full_rank) {
    refuse_rank(problem, terms, problem$w)
  }
  solution
}

#' Estimate a model, with the standard errors that its settings ask for.
#' @param fit List from `new_model()`.
#' @param tau Double vector of levels.
#' @return A `qdar`. No warning is raised here.
#' @noRd
estimate <- function(fit, tau) {
  control <- check_control(fit$settings$control)
  problem <- model_problem(fit)
  solution <- solve_problem(problem, tau, fit$terms, control)
  if (fit$settings$weighting$kind == "efficient") {
    gamma <- solution$coefficients[in_scale(fit$terms), , drop = FALSE]
    problem$w <- efficient_weights(problem$z, gamma)
    solution <- solve_problem(problem, tau, fit$terms, control)
  }
  coefficients <- solution$coefficients
  dimnames(coefficients) <- list(dimnames(fit$terms)[[1L]], level_labels(tau))
  fit <- c(
    list(coefficients = coefficients, tau = tau, weights = problem$w),
    solution[c("residuals", "loss", "converged", "iterations", "starts")],
    fit,
    if (fit$settings$se != "none") {
      estimate_covariance(problem, tau, coefficients, fit$settings, control)
    }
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
  by_level <- c(
    "coefficients", "tau", "weights", "residuals", "loss", "converged",
    "iterations", "starts", "covariance", "neighbours", "draws"
  )
  model <- unclass(fit)[setdiff(names(fit), by_level)]
  model$settings$se <- "none"
  estimate(model, tau)
}

#' Raise each warning that a fit calls for, once.
#' @param fits List of `qdar`: one fit, or the equations of a system.
#' @param suspect Flag: has `check_returns()` warned? Poor weights then follow.
#' @return `NULL`.
#' @noRd
warn_about_fits <- function(fits, suspect) {
  # Without its class, `$` does not look for a method.
  lead <- unclass(fits[[1L]])
  tau <- lead$tau
  if (!isTRUE(suspect)) {
    warn_few_effective(
      level_weights(lead$weights, 1L), lead$settings$weighting$kind
    )
  }
  warn_extreme_levels(tau, length(.subset2(lead$series, "values")))
  stalled <- unknown <- FALSE
  for (fit in fits) {
    stalled <- stalled | !.subset2(fit, "converged")
    if (lead$settings$se != "none") {
      unknown <- unknown | is.na(fit$covariance[1L, 1L, ])
    }
  }
  if (any(stalled)) {
    warn_not_converged(tau[stalled])
  }
  if (any(unknown)) {
    warn_no_density(tau[unknown], "standard errors")
  }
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
