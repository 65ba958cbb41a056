# Intervals from the profile of the loss; ?confint.qdar states the method.

# How many times further than a Wald interval's end the search goes. At the
# median the standard errors of b and beta can be that much too small.
profile_reach <- 1e8

#' @inheritParams level_intervals
#' @return As `level_intervals()`.
#' @noRd
profile_ends <- function(fit, critical, rows, at, progress) {
  refuse_shrunk(fit)
  refuse_regimes(fit, "profile intervals")
  problem <- model_problem(fit)
  neighbours <- fit_neighbours(fit, problem)
  sides <- profile_sides(fit, problem, neighbours, critical, rows, at)
  known <- !is.na(sides$rise)
  report <- progress_reporter(progress, sum(known), label = "Profiling")
  control <- fit_control(fit)
  found <- rbind(sides$direction * Inf, sides$loss)
  found[, known] <- if (is.null(problem$decays)) {
    cpp_profile(
      problem, fit$tau, fit$coefficients, neighbours, sides[known, ], control,
      report
    )
  } else {
    profile_with_decays(fit, problem, sides[known, ], control, report)
  }
  is_bounded <- sides$term %in% problem$decays
  found[1L, is_bounded] <- pmin(pmax(found[1L, is_bounded], 0), 1)
  warn_about_profile(fit, sides, found[1L, ], found[2L, ])
  lapply(c(lower = -1, upper = 1), function(direction) {
    own <- sides$direction == direction
    cells <- cbind(sides$term, sides$level)[own, , drop = FALSE]
    replace(fit$coefficients * NA, cells, found[1L, own])
  })
}

#' Lay out the ends to be found.
#' @inheritParams profile_ends
#' @inheritParams sandwich_covariance
#' @return Data frame with a row for each end: its `direction`, `term` and
#'   `level`, and the fields of `ProfileSide` in the core. Those that need a
#'   density are `NA` without one.
#' @noRd
profile_sides <- function(fit, problem, neighbours, critical, rows, at) {
  scales <- cpp_profile_scales(
    problem, fit$tau, linear_coefficients(problem, fit$coefficients),
    neighbours, central_spreads(fit, problem), cpp_robust_scale(problem$y)
  )
  inflation <- overlap_inflation(fit, problem, neighbours)
  sides <- expand.grid(direction = c(-1, 1), term = rows, level = at)
  cells <- cbind(sides$term, sides$level)
  sides$estimate <- fit$coefficients[cells]
  sides$loss <- fit$loss[sides$level]
  sides$rise <- critical^2 * (inflation * scales$ratio)[cells] / 2
  sides$step <- sides$direction * critical *
    (sqrt(inflation) * scales$error)[cells]
  bound <- range(decay_grid)[1L + (sides$direction > 0)]
  sides$reach <- ifelse(sides$term %in% problem$decays,
    abs(bound - sides$estimate), profile_reach * abs(sides$step)
  )
  sides
}

#' By how much overlap raises the variance of each estimate.
#' @inheritParams profile_sides
#' @return 1 without overlap; else a double matrix of terms by levels.
#' @noRd
overlap_inflation <- function(fit, problem, neighbours) {
  if (is.null(problem$overlap)) {
    return(1)
  }
  variances <- function(overlap) {
    problem$overlap <- overlap
    apply(sandwich_covariance(
      problem, fit$tau, fit$coefficients, neighbours, fit_control(fit)
    ), 3L, function(level) diag(as.matrix(level)))
  }
  variances(lasting_overlap(problem)) / variances(NULL)
}

#' The `central_spread()` of a fit.
#' @inheritParams profile_sides
#' @return Double matrix: a row for each observation, and one column, or one for
#'   each level if their designs or weights differ.
#' @noRd
central_spreads <- function(fit, problem) {
  shared <- is.null(problem$designs) && !is.matrix(problem$w)
  vapply(if (shared) 1L else seq_along(fit$tau), function(k) {
    central_spread(one_level(problem, k), fit_control(fit))
  }, problem$y)
}

#' The ends for a model whose design moves with its estimated decays.
#' @inheritParams profile_sides
#' @param sides Data frame from `profile_sides()`.
#' @param report `NULL`, or a function from `progress_reporter()`.
#' @return As `cpp_profile()`.
#' @noRd
profile_with_decays <- function(fit, problem, sides, control, report) {
  terms <- fit_terms(fit)
  vapply(seq_len(nrow(sides)), function(i) {
    side <- sides[i, ]
    own <- problem_levels(problem, side$level)
    cpp_profile_end(side, function(value) {
      if (!is.null(report)) report(i - 1L)
      fixed <- replace(rep(NA_real_, nrow(terms)), side$term, value)
      search_decays(own, fit$tau[side$level], terms, control, fixed)$loss
    })
  }, numeric(2L))
}

#' Say why ends are infinite, and whether the fit's loss was beaten.
#' @inheritParams profile_with_decays
#' @param ends,lowest Double vectors with a value for each of `sides`.
#' @return `NULL`.
#' @noRd
warn_about_profile <- function(fit, sides, ends, lowest) {
  tau <- fit$tau[sides$level]
  unknown <- is.na(sides$rise)
  if (any(unknown)) {
    warn_no_density(unique(tau[unknown]), "finite profile intervals")
  }
  open <- is.infinite(ends) & !unknown
  if (any(open)) {
    qdar_warn(c(
      "At {.arg tau} = {format_levels(unique(tau[open]))}, the interval of
       {.field {unique(rownames(fit$coefficients)[sides$term[open]])}} has an
       infinite end.",
      i = "The loss stays below the cut-off as far as the search can go, so the
           data do not bound the coefficient on that side."
    ), "qdar_warning_profile")
  }
  gain <- 1 - lowest / sides$loss
  beaten <- which(gain > 1e-6)
  if (length(beaten) > 0L) {
    qdar_warn(c(
      "The profile found a lower loss than the fit's at {.arg tau} =
       {format_levels(unique(tau[beaten]))}, by a share of up to
       {signif(max(gain[beaten]), 2)}.",
      i = "The intervals are measured from the fit's loss, and so are a little
           long. A higher {.arg effort} in {.fn qdar_control} may find the lower
           minimum."
    ), c("qdar_warning_lower_loss", "qdar_warning_profile"))
  }
}
