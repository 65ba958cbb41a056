# The regimes of a threshold model. It has a copy of each term for each regime,
# and given its split it is a linear quantile regression.

#' Keep each copy of the terms to its own regime.
#' @param x Double matrix: a location design.
#' @param split List that holds the `delay` and `threshold` of each level.
#' @param k Integer: the position of the level.
#' @return Double matrix like `x`.
#' @noRd
in_regimes <- function(x, split, k) {
  low <- x[, split$delay[k] + 1L] <= split$threshold[k]
  x * outer(low, seq_len(ncol(x)) <= ncol(x) / 2, "==")
}

#' Search the delay and the threshold of each level, and fit its regimes.
#' @inheritParams solve_problem
#' @param delay Any object: the user's delays to try.
#' @return As `solve_problem()`, with a `delay` and a `threshold` a level.
#' @noRd
solve_regimes <- function(problem, tau, terms, control, delay) {
  p <- max(terms$memory)
  delays <- check_count(delay %||% seq_len(p), "delay", max = p, several = TRUE)
  delays <- sort(unique(delays))
  refuse <- function(...) {
    qdar_abort(c(
      "No threshold splits {.arg y} into two regimes of full rank.",
      i = "This happens when the series takes very few values, or is short.
           Lower {.arg p}, or use {.fn qar}."
    ), "qdar_error_rank")
  }
  grid <- stats::quantile(problem$data, 10:90 / 100, names = FALSE)
  middle <- grid[41L]
  unit <- grid[81L] - grid[1L]
  if (unit == 0) refuse()
  grid <- unique(sort.int(grid))
  lags <- problem$x[, 1L + seq_len(p), drop = FALSE]
  best <- cpp_best_splits(
    (problem$y - middle) / unit, cbind(1, (lags - middle) / unit),
    lags[, delays], grid, tau, control$threads
  )
  if (any(best$cut == 0L)) refuse()
  split <- list(delay = delays[best$variable], threshold = grid[best$cut])
  c(split, join_solutions(lapply(seq_along(tau), function(k) {
    problem$x <- in_regimes(problem$x, split, k)
    tryCatch(
      solve_problem(problem, tau[k], terms, control),
      qdar_error_rank = refuse
    )
  })))
}

#' @param fit Any fit.
#' @param what String: what needs one design for all levels and coefficients.
#' @return `NULL`, unless the fit has regimes.
#' @noRd
refuse_regimes <- function(fit, what) {
  if (fit_spec(fit)$regimes) {
    qdar_abort(c(
      "A TQAR has no {what}: its threshold is not a coefficient, and each level
       has its own.",
      i = "Use the standard errors of single levels, or {.fn qar}."
    ))
  }
}
