# The covariance of the estimates: by the sandwich or by the bootstrap.

#' As `estimate()`, with the standard errors that the settings ask for.
#' @inheritParams estimate
#' @return A `qdar`, with the elements of `estimate_covariance()`.
#' @noRd
estimate_with_errors <- function(fit, tau) {
  problem <- model_problem(fit)
  fit <- estimate(fit, tau, problem)
  if (fit$settings$se == "none") {
    return(fit)
  }
  problem$w <- fit$weights
  problem <- linearise(problem, fit$spec$terms, fit$coefficients, tau)
  errors_at <- function(at, problem) {
    estimate_covariance(
      problem, tau[at], fit$coefficients[, at, drop = FALSE], fit$settings,
      fit_control(fit)
    )
  }
  errors <- if (fit$spec$regimes) {
    blocks <- lapply(seq_along(tau), function(k) {
      errors_at(k, level_problem(fit, k, problem))$covariance
    })
    list(covariance = covariance_array(unlist(blocks), fit$coefficients))
  } else {
    errors_at(seq_along(tau), problem)
  }
  replace(fit, names(errors), errors)
}

#' The covariance of the estimates, by the method in the settings.
#' @param problem List of `y`, `x`, `z` and `w`, as from `model_problem()`.
#' @param tau Double vector of levels.
#' @param coefficients Double matrix: terms by levels, with names.
#' @param settings List with the strings `se` and `bandwidth`.
#' @param control A `qdar_control` whose threads are settled.
#' @return List of `covariance` (terms by terms by levels) and what it came
#'   from: the `neighbours`, or the bootstrap's `draws`.
#' @noRd
estimate_covariance <- function(problem, tau, coefficients, settings, control) {
  if (settings$se == "bootstrap") {
    refuse_horizon(problem$overlap, "The bootstrap", "independent")
    return(bootstrap_covariance(problem, tau, coefficients, control))
  }
  neighbours <- neighbour_fits(
    problem, tau, coefficients, settings$bandwidth, control
  )
  list(
    covariance = sandwich_covariance(
      problem, tau, coefficients, neighbours, control
    ),
    neighbours = neighbours
  )
}

#' The fits at tau - h and tau + h, whose distance gives the density.
#' @inheritParams estimate_covariance
#' @param bandwidth String: one of `bandwidth_rules`.
#' @return List of `bandwidth` (h for each level), and the matrices of
#'   coefficients `lower` and `upper`.
#' @noRd
neighbour_fits <- function(problem, tau, coefficients, bandwidth, control) {
  width <- cpp_bandwidth(tau, length(problem$y), bandwidth)
  upper <- pmin.int(tau + width, 1 - .Machine$double.neg.eps)
  start <- linear_coefficients(problem, coefficients)
  both <- unname(cbind(start, start))
  for (at in design_groups(problem, tau)) {
    own <- problem_levels(problem, c(at, at))
    report <- progress_reporter(interactive(), 2L * length(at),
      label = "Standard errors"
    )
    found <- cpp_solve(
      own$y, own$x, own$z, own$w, c((tau - width)[at], upper[at]), control,
      both[, c(at, at), drop = FALSE],
      progress = report
    )
    # Otherwise the two coincide, and there is no density.
    if (found$full_rank) both[, c(at, at + length(tau))] <- found$coefficients
  }
  list(
    bandwidth = width, lower = both[, seq_along(tau), drop = FALSE],
    upper = both[, -seq_along(tau), drop = FALSE]
  )
}

#' The neighbouring fits of a `qdar`, made now if its `se` needed none.
#' @param fit A `qdar`.
#' @param problem List from `model_problem()`.
#' @return As `neighbour_fits()`.
#' @noRd
fit_neighbours <- function(fit, problem) {
  fit$neighbours %||% neighbour_fits(
    problem, fit$tau, fit$coefficients, fit$settings$bandwidth,
    fit_control(fit)
  )
}

#' @inheritParams estimate_covariance
#' @param neighbours List from `neighbour_fits()`.
#' @return Double array, terms by terms by levels; `NA` for a level at which
#'   there is no density.
#' @noRd
sandwich_covariance <- function(problem, tau, coefficients, neighbours,
                                control) {
  if (!is.null(problem$overlap)) {
    errors <- overlap_errors(problem, tau, coefficients, neighbours)
    return(covariance_array(unlist(lapply(errors, stats::cov)), coefficients))
  }
  covariance_array(cpp_sandwich(
    problem, tau, linear_coefficients(problem, coefficients), neighbours,
    cpp_robust_scale(problem$y), isTRUE(problem$steady), control$threads
  ), coefficients)
}

#' Draws of the estimates' errors, to first order, where the responses overlap.
#' @inheritParams sandwich_covariance
#' @return List: for each level, a matrix of draws by terms; `NA` without a
#'   density.
#' @noRd
overlap_errors <- function(problem, tau, coefficients, neighbours) {
  influence <- cpp_influence(
    problem, tau, linear_coefficients(problem, coefficients), neighbours,
    cpp_robust_scale(problem$y)
  )
  Map(function(level, tau) {
    if (is.null(level)) {
      return(matrix(NA_real_, overlap_draws, nrow(coefficients)))
    }
    t(cpp_score_draws(list(level), tau, problem$overlap, overlap_draws))
  }, influence, tau)
}

# They leave a standard error with a simulation error of about 2%.
overlap_draws <- 2000L

#' @inheritParams estimate_covariance
#' @return List of `covariance`, and `draws`: a row for each replication, with
#'   the terms of one level after another.
#' @noRd
bootstrap_covariance <- function(problem, tau, coefficients, control) {
  if (as.double(control$draws) * length(coefficients) > limits$length) {
    qdar_abort(c(
      "{format_count(control$draws)} bootstrap draws of {length(coefficients)}
       coefficients are more than the limit of {format_count(limits$length)}
       numbers.",
      i = "Use fewer levels, or fewer {.arg draws} in {.fn qdar_control}."
    ))
  }
  seed <- draw_seed()
  start <- linear_coefficients(problem, coefficients)
  report <- progress_reporter(
    interactive(), control$draws * length(tau),
    label = "Bootstrapping"
  )
  draws <- do.call(cbind, lapply(design_groups(problem, tau), function(at) {
    own <- problem_levels(problem, at)
    before <- control$draws * (at[1L] - 1L)
    cpp_bootstrap(
      own$y, own$x, own$z, own$w, tau[at], start[, at, drop = FALSE], seed,
      control, if (!is.null(report)) function(done) report(before + done)
    )
  }))
  # The draws of a decay are steps from its estimate.
  draws <- sweep(draws, 2L, c(coefficients - start), "+")
  blocks <- lapply(seq_along(tau), function(k) {
    stats::cov(draws[, col(coefficients) == k, drop = FALSE])
  })
  list(
    covariance = covariance_array(unlist(blocks), coefficients), draws = draws
  )
}

#' @param values Double: the covariance matrices of the levels, end to end.
#' @param coefficients Double matrix: terms by levels.
#' @return Double array, named as `coefficients` is.
#' @noRd
covariance_array <- function(values, coefficients) {
  sides <- c(1L, 1L, 2L)
  array(values, dim(coefficients)[sides], dimnames(coefficients)[sides])
}

#' The covariance of the estimates of several levels together. A fit without
#' standard errors gets the sandwich.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @return Double matrix, with the terms of one level after another.
#' @noRd
joint_covariance <- function(fit, at) {
  refuse_regimes(fit, "covariance between levels")
  if (is.null(fit$draws)) {
    return(joint_sandwich(fit, at))
  }
  columns <- matrix(seq_along(fit$coefficients), nrow(fit$coefficients))
  stats::cov(fit$draws[, columns[, at], drop = FALSE])
}

#' @inheritParams joint_covariance
#' @return Double matrix.
#' @noRd
joint_sandwich <- function(fit, at) {
  problem <- model_problem(fit)
  neighbours <- fit_neighbours(fit, problem)
  if (!is.null(problem$overlap)) {
    errors <- overlap_errors(problem, fit$tau, fit$coefficients, neighbours)
    return(stats::cov(do.call(cbind, errors[at])))
  }
  problem <- problem_levels(problem, at)
  covariance <- cpp_joint_sandwich(
    problem, fit$tau[at],
    linear_coefficients(problem, fit$coefficients[, at, drop = FALSE]),
    list(
      bandwidth = neighbours$bandwidth[at],
      lower = neighbours$lower[, at, drop = FALSE],
      upper = neighbours$upper[, at, drop = FALSE]
    ),
    cpp_robust_scale(problem$y), problem$steady
  )
  if (length(covariance) == 0L) {
    qdar_abort(c(
      "There is no joint covariance: at one of the levels the density of
       {.arg y} cannot be estimated.",
      i = "Leave out with {.arg tau} the levels that have no standard errors."
    ))
  }
  covariance
}

#' @param fit A list with `coefficients` and `covariance`, such as a `qdar`.
#' @param k Integer: the position of a level.
#' @return Double matrix with names; all `NA` after `se = "none"`.
#' @noRd
level_covariance <- function(fit, k) {
  labels <- rownames(fit$coefficients)
  values <- if (is.null(fit$covariance)) NA_real_ else fit$covariance[, , k]
  matrix(values, length(labels), length(labels),
    dimnames = list(labels, labels)
  )
}

#' @inheritParams level_covariance
#' @return Double matrix of standard errors, laid out as the coefficients.
#' @noRd
standard_errors <- function(fit) {
  errors <- fit$coefficients
  for (k in seq_len(ncol(errors))) {
    errors[, k] <- sqrt(diag(level_covariance(fit, k)))
  }
  errors
}
