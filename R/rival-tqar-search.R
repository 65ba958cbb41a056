# The linear rivals' design, and the TQAR's search for its regimes. Given its
# split, a TQAR is a QAR with a copy of each term for each regime.

#' A constant and the lags, from `first` to the time after the last value
#' @param values Double vector.
#' @param p,first Integers.
#' @return Double matrix.
#' @noRd
lag_design <- function(values, p, first = p + 1L) {
  cpp_design(values, linear_terms(p), first, length(values) + 1L)$x
}

#' The design of one level
#' @param fit List that holds `delay` and `threshold` if it is a TQAR.
#' @param lags Double matrix from `lag_design()`.
#' @param k Integer: the position of the level.
#' @return Double matrix.
#' @noRd
regime_design <- function(fit, lags, k) {
  if (is.null(fit$delay)) {
    return(lags)
  }
  low <- lags[, fit$delay[k] + 1L] <= fit$threshold[k]
  cbind(lags * low, lags * !low)
}

#' @param fit List with `coefficients`, and a split if it is a TQAR.
#' @inheritParams regime_design
#' @return Double matrix: rows of `lags` by levels.
#' @noRd
linear_quantiles <- function(fit, lags) {
  quantiles <- vapply(seq_len(ncol(fit$coefficients)), function(k) {
    drop(regime_design(fit, lags, k) %*% fit$coefficients[, k])
  }, numeric(nrow(lags)))
  matrix(quantiles, nrow(lags))
}

#' An unweighted linear quantile regression, as the solver takes it
#' @param y Double vector.
#' @param x Double matrix; a last row beyond `y` is dropped.
#' @return List of `y`, `x`, `z` and `w`.
#' @noRd
linear_problem <- function(y, x) {
  n <- length(y)
  list(
    y = y, x = x[seq_len(n), , drop = FALSE], z = matrix(0, n, 0L),
    w = rep.int(1, n)
  )
}

#' @param delay Any object: the user's argument.
#' @param p Integer.
#' @return Increasing integers: the delays to try.
#' @noRd
check_delays <- function(delay, p) {
  if (is.null(delay)) {
    return(seq_len(p))
  }
  sort(unique(check_count(delay, "delay", max = p, several = TRUE)))
}

#' Search the delay and the threshold of each level, and fit its regimes
#' @param values Double vector.
#' @param p Integer.
#' @param tau Double vector of levels.
#' @param delays Integer vector: the delays to try.
#' @param control A checked `qdar_control`.
#' @return `NULL` if no split can be fitted. Else a list of `delay`,
#'   `threshold`, `loss` and `converged` (one a level), and of `coefficients`
#'   and `residuals` (a column a level).
#' @noRd
tqar_fit <- function(values, p, tau, delays, control) {
  y <- values[-seq_len(p)]
  lags <- lag_design(values, p)[seq_along(y), , drop = FALSE]
  grid <- stats::quantile(values, 10:90 / 100, names = FALSE)
  middle <- grid[41L]
  unit <- grid[81L] - grid[1L]
  if (unit == 0) {
    return(NULL)
  }
  grid <- unique(sort.int(grid))
  best <- cpp_best_splits(
    (y - middle) / unit, cbind(1, (lags[, -1L] - middle) / unit),
    lags[, delays + 1L], grid, tau, control$threads
  )
  if (any(best$cut == 0L)) {
    return(NULL)
  }
  fit <- list(delay = delays[best$variable], threshold = grid[best$cut])
  solved <- lapply(seq_along(tau), function(k) {
    problem <- linear_problem(y, regime_design(fit, lags, k))
    cpp_solve(y, problem$x, problem$z, problem$w, tau[k], control)
  })
  if (!all(vapply(solved, `[[`, NA, "full_rank"))) {
    return(NULL)
  }
  c(fit, list(
    coefficients = do.call(cbind, lapply(solved, `[[`, "coefficients")),
    residuals = do.call(cbind, lapply(solved, `[[`, "residuals")),
    loss = vapply(solved, `[[`, 0, "loss"),
    converged = vapply(solved, `[[`, NA, "converged")
  ))
}
