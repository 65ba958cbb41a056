# The covariance, intervals and tests of smooth coefficient functions.

#' @inheritParams smooth_tests
#' @param tau Double vector of levels.
#' @return Double matrix, for the coefficients of one level after another.
#' @noRd
smooth_covariance <- function(curves, tau) {
  slopes <- do.call(rbind, lapply(tau, cpp_smooth_slopes, curves = curves))
  slopes %*% tcrossprod(curves$covariance, slopes)
}

#' @inheritParams smooth_covariance
#' @param critical Double: a quantile of the normal distribution.
#' @return List of `lower` and `upper`: matrices of terms by levels.
#' @noRd
smooth_ends <- function(curves, tau, critical) {
  ends <- array(NA_real_, c(sum(curves$form[1:2]), 2L, length(tau)))
  if (!is.null(curves$covariance) && !anyNA(curves$covariance)) {
    critical <- critical * (curves[["widening"]] %||% 1)
    ends[] <- unlist(lapply(tau, \(x) cpp_smooth_limits(curves, x, critical)))
  }
  lapply(c(lower = 1L, upper = 2L), \(end) matrix(ends[, end, ], nrow(ends)))
}

#' Test degree 0 against that of a fit.
#' @param fit An `sqdar`.
#' @return A `qdar_anova`.
#' @noRd
smooth_constancy <- function(fit) {
  terms <- fit$spec$terms
  if (fit$degree == 0L || nrow(terms) == 1L) {
    qdar_abort(c(
      "Only {.field b} changes with the level in this fit, so there is nothing
       to test.",
      i = "Fit some lags, with a {.arg degree} of 1 or more."
    ))
  }
  problem <- smooth_problem(fit)
  chosen <- vapply(
    constancy_hypotheses(terms), is.element, logical(nrow(terms)),
    el = rownames(terms)
  )
  tests <- smooth_tests(
    problem, cpp_smooth_fit(problem, 0L), fit$degree, FALSE, chosen
  )
  structure(
    new_table(c(list(term = colnames(chosen)), tests), "qdar_anova"),
    test = "constancy", title = paste(
      "Score tests that the coefficients are constant over the levels, against",
      "polynomials of degree", fit$degree
    )
  )
}
