# Smooth coefficient functions: their estimate.
# src/core/smooth/curves.h describes the `curves` that a fit holds.

# The highest degree that is chosen from the data.
highest_chosen_degree <- 4L

#' @param spec List from `specify_smooth()`.
#' @return Integer: the shortest series, with two rows for each coefficient.
#' @noRd
smooth_needed <- function(spec) {
  degree <- if (spec$degree == "auto") highest_chosen_degree else spec$degree
  spec$first - 1L + 2L * (19L + (nrow(spec$terms) - 1L) * (degree + 1L))
}

#' @param z Double matrix: a scale design.
#' @return `NULL`, if it has a square root at every level.
#' @noRd
check_smooth_scale <- function(z) {
  if (any(z < 0)) {
    qdar_abort(c(
      "{.arg scale_xreg} must not be negative in {.fn sqdar}.",
      i = "Give a variance or a square, or use {.fn qdar}."
    ))
  }
}

#' @param fit An `sqdar`, or a list from `new_setup()`.
#' @return List of `y`, `x`, `z`, `w` and `overlap`, for rows with a weight.
#' @noRd
smooth_problem <- function(fit) {
  all <- model_problem(fit)
  check_smooth_scale(all$z)
  used <- all$w > 0
  list(
    y = all$y[used], x = all$x[used, , drop = FALSE],
    z = all$z[used, , drop = FALSE], w = all$w[used], overlap = all$overlap
  )
}

#' @param setup List from `new_setup()`.
#' @return `setup` with its `weights`, `curves` and `degree`.
#' @noRd
estimate_smooth <- function(setup) {
  spec <- setup$spec
  setup$weights <- model_problem(setup)$w
  problem <- smooth_problem(setup)
  usable <- length(setup$series$values) - sum(setup$weights == 0)
  needed <- smooth_needed(spec) + overlap_needed(spec)
  check_enough(usable, needed, "for this model", c(
    i = "Use a longer series, or a smaller {.arg p} or {.arg degree}."
  ))
  if (qr(problem$x)$rank + qr(problem$z)$rank < nrow(spec$terms)) {
    refuse_rank(problem, spec$terms)
  }
  if (spec$weighting$kind == "efficient") {
    setup$weights <- efficient_smooth_weights(setup)
    problem <- smooth_problem(setup)
  }
  curves <- fit_curves(problem, spec$degree)
  if (setup$settings$se != "none") {
    curves$covariance <- cpp_smooth_covariance(problem, curves)
    curves$typical <- drop(problem$w %*% problem$z) / sum(problem$w)
    curves$widening <- overlap_widening(problem)
  }
  c(setup, list(curves = curves, degree = curves$form[[3L]]))
}

#' @inheritParams smooth_problem
#' @return Double vector: 1 over the scale that its own weights give degree 0.
#' @noRd
efficient_smooth_weights <- function(fit) {
  flat <- cpp_smooth_fit(smooth_problem(fit), 0L)
  gamma <- rowSums(abs(cpp_smooth_coefficients(flat, c(0.1, 0.9))))
  cpp_efficient_weights(model_problem(fit)$z, gamma[in_scale(fit$spec$terms)])
}

#' @param fit An `sqdar`.
#' @return `fit`, with the curves that efficient weights give on the same rows.
#' @noRd
efficient_smooth_fit <- function(fit) {
  if (fit$spec$weighting$kind != "efficient") {
    fit$weights <- efficient_smooth_weights(fit) * (fit$weights > 0)
    fit$curves$theta <- cpp_smooth_fit(smooth_problem(fit), fit$degree)$theta
  }
  fit
}

#' @param problem List from `smooth_problem()`.
#' @param degree An integer, or `"auto"`.
#' @return The list of `cpp_smooth_fit()`.
#' @noRd
fit_curves <- function(problem, degree) {
  highest <- highest_chosen_degree
  tried <- if (degree == "auto") 0:highest else degree
  for (degree in tried) {
    curves <- cpp_smooth_fit(problem, degree)
    if (degree == max(tried) ||
      !isTRUE(smooth_tests(problem, curves, highest)$p.value < 0.05)) {
      return(curves)
    }
  }
}

#' Score tests of curves against those of a higher degree.
#' @inheritParams fit_curves
#' @param curves The list of `cpp_smooth_fit()`.
#' @param degree Integer: the higher degree.
#' @param signs Flag: also against a `beta` whose sign is not that of `b`?
#' @param chosen Logical matrix, terms by tests: those that each test frees.
#' @return List of `statistic`, `df` and `p.value`.
#' @noRd
smooth_tests <- function(problem, curves, degree, signs = FALSE,
                         chosen = rep(TRUE, sum(curves$form[1:2]))) {
  problem["overlap"] <- list(lasting_overlap(problem))
  found <- cpp_smooth_tests(problem, curves, degree, chosen + 0, signs)
  chi_squared_tests(replace(found[1L, ], found[2L, ] == 0, NA), found[2L, ])
}

#' @param statistic,df Numeric vectors.
#' @inherit smooth_tests return
#' @noRd
chi_squared_tests <- function(statistic, df) {
  list(
    statistic = statistic, df = as.integer(df),
    p.value = stats::pchisq(statistic, df, lower.tail = FALSE)
  )
}
