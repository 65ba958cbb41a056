# The fitted quantile process: which levels to fit, and what follows from them.
# The rule itself is src/core/forecast/quantile_grid.h; ?risk_forecast states it.

# A tail level is fitted only if this many observations are expected beyond it.
min_tail_count <- 10

# A tail's slope is measured over this ratio of tail probabilities. A narrower
# span is noisy, and a wider one misses the shape of the tail.
tail_span <- 5

#' The levels up to the median that a sample can support.
#' @param n Number: the observations in the fit.
#' @return An increasing double vector.
#' @noRd
lower_levels <- function(n) {
  levels <- c(0.001, 0.0025, 0.005, 0.01, 0.025, 1:10 / 20)
  levels[levels * n >= min_tail_count | levels >= 0.05]
}

#' Fit the levels that a rule needs, and say if a search stopped short.
#' @param fit A `qdar` fit.
#' @param levels Double vector.
#' @return A `qdar` fit without standard errors.
#' @noRd
fit_grid <- function(fit, levels) {
  grid <- refit_levels(fit, levels)
  if (!all(grid$converged)) {
    warn_not_converged(levels[!grid$converged])
  }
  grid
}

#' The position of the level that, with the first, sets the lower tail's slope.
#' @param levels Increasing double vector of length 2 or more.
#' @return An integer above 1.
#' @noRd
tail_anchor <- function(levels) {
  1L + which.min(abs(log(levels[-1L] / (tail_span * levels[1L]))))
}

#' @param levels Increasing double vector of length 2 or more.
#' @return The list of `levels` and `anchors` that the C++ rule takes.
#' @noRd
level_grid <- function(levels) {
  upper <- length(levels) + 1L - tail_anchor(1 - rev(levels))
  list(levels = levels, anchors = c(tail_anchor(levels), upper))
}

#' The levels whose quantiles give the one-step Expected Shortfall.
#' @param alpha Number in (0, 0.5]: the tail probability.
#' @param n Number: the observations in the fit.
#' @return An increasing double vector that holds `alpha`.
#' @noRd
shortfall_levels <- function(alpha, n) {
  ladder <- lower_levels(n)
  levels <- sort(c(alpha, ladder[abs(ladder / alpha - 1) > 1e-6]))
  levels[seq_len(max(match(alpha, levels), tail_anchor(levels)))]
}

#' The mean of the series below its `alpha` quantile.
#' @param quantiles Double matrix, forecasts by levels. They may cross.
#' @param levels Double vector from `shortfall_levels()`.
#' @param alpha Number: one of `levels`.
#' @return A double vector, `NA` where a quantile is. It never exceeds the
#'   quantile at `alpha`, which rearrangement alone would not ensure.
#' @noRd
expected_shortfall <- function(quantiles, levels, alpha) {
  pmin(
    cpp_tail_means(quantiles, level_grid(levels), alpha)[, 1L],
    as.vector(quantiles[, which.min(abs(levels - alpha))])
  )
}
