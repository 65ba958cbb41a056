#' Confidence intervals for the coefficients
#'
#' `"wald"` gives the estimate plus and minus so many standard errors. Such
#' intervals are too short where \eqn{S_Q} bends, from about the quartiles
#' inwards, and mean nothing at the median. `"profile"` gives intervals that
#' hold at every level, and takes some tens of fits for each end.
#'
#' Let \eqn{L} be the fit's loss, and \eqn{L_j(v)}{L[j](v)} the lowest loss with
#' coefficient \eqn{j} held at \eqn{v}. The profile keeps the \eqn{v} for which
#' \eqn{2 (L_j(v) - L) / c_j}{2 (L[j](v) - L) / c[j]} is below the `level`
#' quantile of a chi-squared variable with one degree of freedom. Here
#' \eqn{c_j}{c[j]} is the coefficient's variance by the sandwich, divided by its
#' element of the inverse Hessian; the size of the slope of \eqn{S_Q} cancels in
#' it. It works after any `se`, and the weights stay those of the fit.
#'
#' Three corrections serve short samples. In the slope, \eqn{|h_t|}{|h[t]|}
#' counts as at least a quarter of its median. The density is drawn towards one
#' that follows the distance between the fits at 0.2 and 0.8, the more so the
#' fewer observations lie between the neighbouring fits. And where
#' \eqn{h_t}{h[t]} cannot be told from 0, as near the median, the cut-off of a
#' scale coefficient rises by up to 11% for each other one, and 33% in all.
#'
#' The values that are kept may have gaps, and the interval spans them: the
#' search looks again at 1.2 and 1.6 times the distance of each end. An end that
#' is not found is infinite, and a warning gives the reason. There is also a
#' warning if the search comes upon a lower loss than the fit's; the intervals
#' are then still measured from the fit's, which makes them longer.
#'
#' No theorem covers the median. `vignette("inference")` has the simulated
#' coverage and widths.
#'
#' [dar()] and [cqdar()] have Wald intervals only. Those of a composite model's
#' shares are cut off at 0 and 1.
#'
#' @param object A fit.
#' @param parm Names or positions of terms, or `NULL` for all.
#' @param level A number between 0 and 1: the confidence level.
#' @param tau Some of the fit's levels, or `NULL` for all.
#' @param ... Must be empty.
#' @param method `"wald"` or `"profile"`.
#' @param progress A flag: show a progress bar once a profile has taken a
#'   second?
#' @return For one level, a matrix with a row for each term and a column for
#'   each end. For several, a list of such matrices.
#' @seealso [tidy.qdar()] and [plot.qdar()], which can show either kind.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = 0.4, center = TRUE)
#' confint(fit)
#' confint(fit, method = "profile")
#' @export
confint.qdar <- function(object, parm = NULL, level = 0.95, tau = NULL, ...,
                         method = "wald", progress = interactive()) {
  check_method_dots("confint", ...)
  object <- at_levels(object, tau)
  at <- coefficient_levels(object, tau)
  if (is.null(at)) {
    critical_value(level)
    table <- tidy(object, conf.int = TRUE, conf.level = level, method = method)
    if (all(is.na(table$std.error))) require_covariance(object)
    ends <- cbind(table$conf.low, table$conf.high)
    dimnames(ends) <- list(table$term, interval_labels(level))
    return(ends[match_terms(parm, table$term), , drop = FALSE])
  }
  if (identical(method, "wald")) require_covariance(object)
  rows <- match_terms(parm, rownames(object$coefficients))
  ends <- interval_ends(object, method, level, rows, at, progress)
  by_level(object, at, function(k) {
    matrix(c(ends$lower[rows, k], ends$upper[rows, k]),
      ncol = 2L,
      dimnames = list(rownames(ends$lower)[rows], interval_labels(level))
    )
  })
}
