# From a specification and its data to designs, and to what a fit makes of them.

#' S_Q.
#' @param x Double vector or matrix.
#' @return The same shape.
#' @noRd
signed_sqrt <- function(x) {
  sign(x) * sqrt(abs(x))
}

#' The data from which the terms of a model are built.
#' @param fit A `qdar`, or a list from `new_setup()`.
#' @return The centred series: a double vector, or the first column of a matrix
#'   if there are regressors.
#' @noRd
model_data <- function(fit) {
  values <- fit$series$values
  if (fit$center != 0) {
    values <- values - fit$center
  }
  regressors <- centre_regressors(
    fit_spec(fit)$regressors, fit[["xreg_center"]]
  )
  if (is.null(regressors)) values else cbind(y = values, regressors)
}

#' The arrays that the solver and the inference see. A fit does not keep them:
#' they are many times the size of its series, and take one pass to build.
#' @inheritParams model_data
#' @return List of the response `y`, the designs `x` and `z`, the weights `w`
#'   (the fit's own if it has them), and the `data` and `first` time behind
#'   them. The flag `steady` asks for the sandwich that [mqdar()] describes.
#'   If `y` holds sums, `overlap` has their `horizon`, and the `shocks`: the
#'   residuals of single steps. With estimated decays, see also `linearise()`.
#' @noRd
model_problem <- function(fit) {
  spec <- fit_spec(fit)
  data <- model_data(fit)
  horizon <- spec_horizon(spec)
  last <- NROW(data) - horizon + 1L
  values <- data[spec$first:NROW(data)]
  weights <- fit[["weights"]] %||% self_weights(spec, data)
  problem <- c(cpp_design(data, spec$terms, spec$first, last), list(
    y = period_sums(values, horizon), data = data, first = spec$first,
    w = weights, steady = spec$modelled > 1L
  ))
  if (horizon > 1L) {
    problem$w <- utils::head(weights, length(problem$y))
    problem$overlap <- list(horizon = horizon, shocks = qr.resid(
      qr(cbind(1, problem$x)), values[seq_along(problem$y)]
    ))
  }
  linearise(problem, spec$terms, fit[["coefficients"]], fit[["tau"]])
}

#' @param problem List from `model_problem()`.
#' @return Integer: the time of its last row.
#' @noRd
last_time <- function(problem) {
  problem$first + length(problem$y) - 1L
}

#' @inheritParams linearise
#' @return List of `x` and `z`: the columns of `terms` in the rows of `problem`.
#' @noRd
term_design <- function(problem, terms) {
  cpp_design(problem$data, terms, problem$first, last_time(problem))
}

#' Give each level of a fit with estimated decays its own design.
#' @param problem List from `model_problem()`.
#' @param terms Data frame from `new_terms()`.
#' @param coefficients Double matrix, terms by levels; `NULL` before the fit.
#' @param tau Double vector: those levels.
#' @return `problem`. With decays it gains `designs`, a `linearised_design()`
#'   for each level, and `decays`, the rows of the coefficients that count as 0.
#' @noRd
linearise <- function(problem, terms, coefficients, tau) {
  if (!is.null(coefficients) && any(is_decay(terms))) {
    problem$decays <- which(is_decay(terms))
    problem$designs <- lapply(seq_along(tau), function(k) {
      linearised_design(
        terms, coefficients[, k], tau[k], problem$data, problem$first,
        last_time(problem)
      )
    })
  }
  problem
}

#' @inheritParams linearise
#' @return The coefficients that go with the designs of `problem`.
#' @noRd
linear_coefficients <- function(problem, coefficients) {
  coefficients[problem$decays, ] <- 0
  coefficients
}

#' @inheritParams linearise
#' @return List of integer vectors: the levels that share a design.
#' @noRd
design_groups <- function(problem, tau) {
  if (is.null(problem$designs)) list(seq_along(tau)) else seq_along(tau)
}

#' @inheritParams linearise
#' @param at Integer: the positions of levels.
#' @return The problem of those levels. Its design is that of the first.
#' @noRd
problem_levels <- function(problem, at) {
  if (is.matrix(problem$w)) {
    problem$w <- problem$w[, at, drop = FALSE]
  }
  if (!is.null(problem$designs)) {
    problem$designs <- problem$designs[at]
    problem[c("x", "z")] <- problem$designs[[1L]]
  }
  problem
}

#' The regression behind one level of a fit.
#' @param fit A `qdar`.
#' @param k Integer: the position of the level.
#' @param problem List from `model_problem()`.
#' @return `problem` at that level, with the coefficients `theta` that fit it.
#' @noRd
level_problem <- function(fit, k, problem = model_problem(fit)) {
  problem <- problem_levels(problem, k)
  spec <- fit_spec(fit)
  if (spec$regimes) problem$x <- in_regimes(problem$x, fit, k)
  if (spec$penalised) {
    return(condense_spillovers(problem, spec$terms, fit$coefficients[, k]))
  }
  c(problem, list(theta = fit$coefficients[, k, drop = FALSE]))
}

#' The designs that a fit gives a history.
#' @param fit A `qdar`.
#' @param data The history, from `model_data()`.
#' @param first,last Integers: the times, up to one past the history.
#' @return List, for each group of levels that share one, of `x` and `z`
#'   (linearised in any decays) and of their coefficients `theta`.
#' @noRd
level_designs <- function(fit, data, first, last) {
  terms <- fit_terms(fit)
  free <- is_decay(terms)
  design <- if (!any(free)) cpp_design(data, terms, first, last)
  regimes <- fit_spec(fit)$regimes
  if (!any(free) && !regimes) {
    return(list(c(design, list(theta = fit$coefficients))))
  }
  lapply(seq_len(ncol(fit$coefficients)), function(k) {
    theta <- fit$coefficients[, k, drop = FALSE]
    if (regimes) design$x <- in_regimes(design$x, fit, k)
    if (any(free)) {
      design <- linearised_design(terms, theta, fit$tau[k], data, first, last)
    }
    c(design, list(theta = replace(theta, free, 0)))
  })
}

#' Evaluate a fit on a history.
#' @inheritParams level_designs
#' @param evaluate Function of one of those designs and of its coefficients. It
#'   gives a column for each level.
#' @return Double matrix with a column for each level.
#' @noRd
over_levels <- function(fit, data, first, last, evaluate) {
  designs <- level_designs(fit, data, first, last)
  do.call(cbind, lapply(designs, \(design) evaluate(design, design$theta)))
}

#' The argument of S_Q at the times that were fitted.
#' @inheritParams over_levels
#' @return Double matrix of h_t: times by levels.
#' @noRd
scale_parts <- function(fit) {
  times <- range(fitted_times(fit))
  over_levels(fit, model_data(fit), times[1L], times[2L], scale_part)
}

#' @param design List of `x` and `z`.
#' @param theta Double matrix: coefficients by levels.
#' @return Double matrix of h_t: rows by levels.
#' @noRd
scale_part <- function(design, theta) {
  design$z %*% theta[ncol(design$x) + seq_len(ncol(design$z)), , drop = FALSE]
}

#' The gradient of the next quantile in the coefficients.
#' @inheritParams over_levels
#' @return Double matrix, terms by levels; not finite where h is 0.
#' @noRd
quantile_gradients <- function(fit, data) {
  time <- NROW(data) + 1L
  over_levels(fit, data, time, time, function(design, theta) {
    slope <- 0.5 / sqrt(abs(scale_part(design, theta)))
    rbind(matrix(design$x, ncol(design$x), ncol(theta)), t(design$z) %*% slope)
  })
}

#' @param fit A `qdar`.
#' @param k Integer: the position of a level.
#' @return Named double vector, even for a single term.
#' @noRd
level_coefficients <- function(fit, k) {
  stats::setNames(fit$coefficients[, k], rownames(fit$coefficients))
}
