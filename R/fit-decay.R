# Estimates the decays of ewma() terms. Given its decays the model is an
# ordinary one, so each level's loss is profiled over them.

# The decays tried first, evenly spread in the log of their memory.
# The first and the last bound the estimate.
decay_grid <- 1 - exp(seq(log(0.95), log(0.002), length.out = 12L))

#' The terms with their estimated decays held at given values.
#' @param terms Data frame from `new_terms()`.
#' @param decays Double vector: a value for each estimated decay.
#' @return As `new_terms()`, without the rows of the decays.
#' @noRd
hold_decays <- function(terms, decays) {
  own <- decay_of(terms)
  terms$parameter[!is.na(own)] <- decays[own[!is.na(own)]]
  terms[!is_decay(terms), ]
}

#' The recursion VaR = a + d VaR[-1] + c x, unrolled, is (a + c ewma(x)) /
#' (1 - d). So its columns are those of its terms, times this factor.
#' @inheritParams hold_decays
#' @param tau Double: one level.
#' @return A number; 1 unless the model is such a recursion.
#' @noRd
recursion_factor <- function(terms, decays, tau) {
  if ("recursion" %in% terms$kind) -tail_sign(tau) / (1 - decays) else 1
}

#' The design, with a column for each decay: the derivative by it of the scale
#' part, or without one of the quantile.
#'
#' With coefficients of 0 for those columns, the model and its gradient are
#' those of the fit, so the usual inference allows for the estimated decays.
#' @inheritParams recursion_factor
#' @param theta Double vector: the coefficients of one level.
#' @param data,first,last As for `cpp_design()`.
#' @return List of the double matrices `x` and `z`.
#' @noRd
linearised_design <- function(terms, theta, tau, data, first, last) {
  free <- is_decay(terms)
  at <- function(decays) {
    design <- cpp_design(data, hold_decays(terms, decays), first, last)
    lapply(design, `*`, recursion_factor(terms, decays, tau))
  }
  part <- if (any(in_scale(terms))) c(z = "scale") else c(x = "location")
  own <- terms$part == part
  part <- names(part)
  slopes <- lapply(split_columns(diag(1e-6, sum(free))), function(step) {
    change <- at(theta[free] + step)[[part]] - at(theta[free] - step)[[part]]
    change %*% theta[own] / 2e-6
  })
  design <- at(theta[free])
  columns <- do.call(cbind, c(design[part], slopes))
  design[[part]] <- columns[, order(c(which(own), which(free))), drop = FALSE]
  design
}

#' Minimise the loss over the decays too.
#' @inheritParams solve_problem
#' @return As `solve_problem()`.
#' @noRd
solve_decays <- function(problem, tau, terms, control) {
  report <- progress_reporter(interactive(), length(tau), label = "Fitting")
  free <- is_decay(terms)
  levels <- lapply(seq_along(tau), function(k) {
    if (!is.null(report)) report(k - 1L)
    own <- problem_levels(problem, k)
    decays <- search_decays(own, tau[k], terms, control)$decays
    held <- hold_decays(terms, decays)
    own[c("x", "z")] <- term_design(own, held)
    solution <- solve_problem(own, tau[k], held, control)
    theta <- solution$coefficients / recursion_factor(terms, decays, tau[k])
    solution$coefficients <- c(theta, decays)[order(order(free))]
    solution
  })
  join_solutions(levels)
}

#' The decays with the lowest loss, searched one at a time.
#' @inheritParams solve_problem
#' @param tau Double: one level.
#' @param fixed Double vector: the value at which each coefficient is held, or
#'   `NA` if it is free.
#' @return List of the `decays` and the `loss`.
#' @noRd
search_decays <- function(problem, tau, terms, control,
                          fixed = rep(NA_real_, nrow(terms))) {
  others <- fixed[!is_decay(terms)]
  own <- decay_of(terms)
  moved <- which(!is.na(own))
  # As a list, the terms take a new decay far faster than by hold_decays().
  listed <- unclass(terms)
  start <- NULL
  # A linear model has no other minimum.
  search <- if (any(in_scale(terms))) "light" else "local"
  loss <- function(decays) {
    trial <- listed
    trial$parameter[moved] <- decays[own[moved]]
    design <- term_design(problem, trial)
    restrictions <- if (!all(is.na(others))) {
      list(fixed = others * recursion_factor(trial, decays, tau))
    }
    found <- cpp_solve(
      problem$y, design$x, design$z, problem$w, tau, control, start,
      restrictions, search
    )
    if (!found$full_rank) {
      return(.Machine$double.xmax)
    }
    start <<- found$coefficients
    found$loss
  }
  decays <- fixed[is_decay(terms)]
  free <- which(is.na(decays))
  decays[free] <- pilot_decay
  for (round in seq_len(if (length(free) > 1L) 8L else 1L)) {
    before <- decays
    for (j in free) {
      decays[j] <- lowest_decay(function(d) loss(replace(decays, j, d)))
    }
    if (max(abs(decays - before)) < 1e-3) break
  }
  list(decays = decays, loss = loss(decays))
}

#' @param loss Function of one decay.
#' @return Double: the best of `decay_grid`, refined between its neighbours.
#' @noRd
lowest_decay <- function(loss) {
  losses <- vapply(decay_grid, loss, 0)
  best <- which.min(losses)
  ends <- decay_grid[pmin(pmax(best + c(-1L, 1L), 1L), length(decay_grid))]
  refined <- stats::optimize(
    function(x) loss(1 - exp(x)), log(1 - ends),
    tol = 1e-3
  )
  if (refined$objective < losses[best]) {
    return(1 - exp(refined$minimum))
  }
  decay_grid[best]
}

#' @param fit A `qdar`.
#' @return Logical vector: has a decay of the level ended on a bound?
#' @noRd
decay_at_bound <- function(fit) {
  decays <- fit$coefficients[is_decay(fit_terms(fit)), , drop = FALSE]
  memory <- function(decay) -log1p(-decay)
  bounds <- memory(range(decay_grid)) + c(0.01, -0.01)
  unname(colSums(memory(decays) < bounds[1L] | memory(decays) > bounds[2L]) > 0)
}

#' Fix a model's decays at its first level's, so that all share one design.
#' @param fit A `qdar`.
#' @return `fit` with that specification, good for `refit_levels()` and for
#'   building designs. A fit without estimated decays comes back as it is.
#' @noRd
with_held_decays <- function(fit) {
  spec <- fit_spec(fit)
  free <- is_decay(spec$terms)
  if (!any(free)) {
    return(fit)
  }
  spec$terms <- hold_decays(spec$terms, fit$coefficients[free, 1L])
  with_spec(fit, spec)
}
