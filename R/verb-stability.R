#' Test for a break at an unknown date
#'
#' Tests whether the coefficients of a fit changed at some date, which is called
#' a *break*, and finds the most likely date. A small p-value is evidence of a
#' break.
#'
#' At each of about 100 evenly spaced dates, a score statistic measures how much
#' the coefficients differ before and after that date, summed over the quantile
#' levels. The test uses the largest of these statistics. Its p-value allows for
#' that search, and is simulated as in [anova.qdar()], so the same data give the
#' same result.
#'
#' Any lasting change that the model does not follow counts as a break. If
#' volatility persists for longer than the model's lags, a change from calm to
#' turbulent years is one, so try a [moving average][qdar_terms] in the scale
#' first.
#'
#' @param fit A fit from [qdar()], [qar()], [caviar()] or [mqdar()].
#' @param tau The levels to test together, or `NULL` for all of the fit's.
#' @param trim A number from 0.05 to 0.45: the share of the sample at each end
#'   in which no break is sought.
#' @param x A result of `qdar_stability()`.
#' @param ... For `plot()`, as in [plot.qdar()]. Otherwise it must be empty.
#' @return A data frame of class `qdar_stability`, with the columns `levels`,
#'   `statistic`, `df` (the number of coefficients), `p.value` and `time`, the
#'   first observation after the likeliest break. For [mqdar()] it has a row for
#'   each `series`. Its attribute `path`, which `plot()` draws, has the
#'   `statistic` at each `time`, and the `critical` value of a 5% test.
#' @references
#' Qu, Z. (2008). Testing for structural change in regression quantiles.
#' *Journal of Econometrics*, 146, 170-184.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.1, 0.9), center = TRUE)
#' (stability <- qdar_stability(fit))
#' plot(stability)
#' @export
qdar_stability <- function(fit, tau = NULL, trim = 0.15, ...) {
  check_dots(...)
  at <- tested_levels(fit, "qdar_stability", tau)
  trim <- check_number(trim, "trim", 0.05, 0.45)
  found <- lapply(fit_equations(fit), break_test, at, trim)
  paths <- lapply(found, `[[`, "path")
  structure(
    new_anova(fit, at, "break", lapply(found, `[[`, "test"), "qdar_stability"),
    path = if (is.null(names(paths))) paths[[1L]] else stack_tables(paths)
  )
}
