# The kinds of interval: Wald's, the profile's, and that from refits.

#' @param estimate,error Double vectors or matrices of one shape.
#' @param critical Double: the normal quantile of the confidence level.
#' @return List of `lower` and `upper`, in that shape.
#' @noRd
wald_ends <- function(estimate, error, critical) {
  list(lower = estimate - critical * error, upper = estimate + critical * error)
}

#' The intervals of a fit with coefficients for each level, by either method.
#' @param fit A `qdar`, or a linear rival.
#' @inheritParams wald_ends
#' @param profile Flag from `is_profile()`.
#' @param rows,at Integer: the positions of the terms and levels wanted.
#' @param progress As the user gave it to [confint.qdar()].
#' @return List of `lower` and `upper`, laid out as the coefficients. What was
#'   not wanted may be `NA`.
#' @noRd
level_intervals <- function(fit, critical, profile,
                            rows = seq_len(nrow(fit$coefficients)),
                            at = seq_along(fit$tau), progress = interactive()) {
  if (profile) {
    return(profile_ends(fit, critical, unique(rows), at, progress))
  }
  wald_ends(fit$coefficients, standard_errors(fit), critical)
}

#' The interval of a figure, from its values in refits.
#'
#' If the draws are skewed, the error grows with the figure, so a true value on
#' the long side has a larger error than the estimate shows. That side is
#' lengthened by the Cornish-Fisher term of a studentised statistic. Few draws
#' tell a skewness poorly, so the other is shortened by much less.
#' @param estimate Double vector of figures.
#' @param draws Double matrix: those figures by refits; or `NULL`.
#' @param confidence Double: the confidence level.
#' @return List of `std.error`, `lower` and `upper`; `NA` without two draws.
#' @noRd
refit_ends <- function(estimate, draws, confidence) {
  if (NCOL(draws) < 2L) draws <- matrix(NA_real_, length(estimate), 2L)
  deviations <- draws - rowMeans(draws)
  error <- sqrt(rowSums(deviations^2) / (ncol(draws) - 1L))
  margin <- stats::qt((1 + confidence) / 2, ncol(draws) - 1L) * error
  lean <- rowMeans(deviations^3) / pmax(error^2, .Machine$double.xmin) *
    (2 * critical_value(confidence)^2 + 1) / 6
  reach <- \(side) margin + pmax(side * lean, side * lean / 3, -margin / 4)
  list(
    std.error = error, lower = estimate - reach(-1), upper = estimate + reach(1)
  )
}
