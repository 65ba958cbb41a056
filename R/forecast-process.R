# The fitted quantile process: a fit on a grid of levels, and its paths. The
# rule is src/core/forecast/quantile_grid.h; ?risk_forecast states it.

# A tail level is fitted only if this many observations are expected beyond it.
min_tail_count <- 10

# A tail's slope is measured over this ratio of tail probabilities. A narrower
# span is noisy, and a wider one misses the shape of the tail.
tail_span <- 5

# The most simulated values that a forecast holds at once: 400 MB.
max_path_values <- 5e7

#' The levels that a sample can support.
#' @param n Number: the observations in the fit.
#' @return An increasing double vector.
#' @noRd
grid_levels <- function(n) {
  lower <- c(0.001, 0.0025, 0.005, 0.01, 0.025, 1:10 / 20)
  lower <- lower[lower * n >= min_tail_count | lower >= 0.05]
  c(lower, 1 - rev(lower)[-1L])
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

#' Fit the whole grid of levels, for paths.
#' @param fit A `qdar` fit.
#' @return A `qdar` fit whose levels share one design, with its `note`.
#' @noRd
fit_process <- function(fit) {
  spec <- fit_spec(with_held_decays(fit))
  # Cubic weights all but ignore the large values that paths go on to visit,
  # and the noise in the slopes then feeds on itself.
  if (spec$weighting$kind == "cubic") {
    spec$weighting$kind <- "efficient"
  }
  process <- fit_grid(with_spec(fit, spec), grid_levels(nrow(fit$residuals)))
  process$note <- describe_process(fit)
  process
}

#' @param fit A `qdar` fit.
#' @return Character: how `fit_process()` departs from it, if at all.
#' @noRd
describe_process <- function(fit) {
  spec <- fit_spec(fit)
  c(
    if (spec$weighting$kind == "cubic") {
      paste(
        "The first step has the fit's \"cubic\" weights; later steps use",
        "\"efficient\" weights."
      )
    },
    if (any(is_decay(spec$terms))) {
      paste0(
        "Later steps keep the decay that was estimated at tau = ",
        format_levels(fit$tau[1L]), "."
      )
    }
  )
}

#' Draw paths of a process.
#' @param process A `qdar` from `fit_process()` or `system_process()`.
#' @param history The fit, or the same from `replace_history()`.
#' @param steps,nsim Integers.
#' @param sampling List from `new_sampling()`.
#' @param first Double vector: the first value of each path, or empty.
#' @param burn_in `NULL` to go on from the end of the history. Else the steps to
#'   throw away, of paths that start from its first observations.
#' @return A double matrix, steps by paths, in the units of the data. For a
#'   system it has the paths of each series in turn.
#' @noRd
draw_paths <- function(process, history, steps, nsim, sampling,
                       first = numeric(), burn_in = NULL) {
  start <- as.matrix(model_data(history))
  known <- if (is.null(burn_in)) nrow(start) else fit_spec(history)$first - 1L
  if (is.null(burn_in) && is.null(process[["grid"]])) {
    start <- with_future(start, history, steps)
  }
  progress <- progress_reporter(interactive(), nsim, label = "Simulating")
  grid <- process[["grid"]] %||% level_grid(process$tau)
  if (fit_spec(process)$regimes) {
    grid <- c(grid, lapply(process[c("delay", "threshold")], as.double))
  }
  paths <- cpp_paths(
    start, fit_terms(process), process$coefficients, grid, known,
    first - process$center, burn_in %||% 0L, steps, nsim, sampling,
    fit_control(process)$threads, progress
  )
  # Even a stationary model without a mean stays far below this bound.
  bound <- 1e12 * max(abs(process$series$values), abs(start))
  if (!isTRUE(max(-min(paths), max(paths)) <= bound)) {
    qdar_abort(c(
      "The fitted model is explosive: a simulated path grew without bound.",
      i = "Check that the series holds returns and not prices, and try a lower
           order or a longer series."
    ), "qdar_error_explosive")
  }
  center <- process$center
  paths + if (length(center) > 1L) rep(center, each = steps * nsim) else center
}

#' Check the size of a simulated forecast.
#' @param nsim Any object.
#' @param steps,count Integers: the horizon, and the number of series.
#' @return An integer.
#' @noRd
check_paths <- function(nsim, steps, count = 1L) {
  nsim <- check_count(nsim, "nsim", min = 100, max = limits$draws)
  most <- max_path_values %/% count
  if (as.double(nsim) * steps > most) {
    qdar_abort(c(
      "{.arg nsim} times {.arg n.ahead} must be at most {format_count(most)}.",
      i = "For {steps} steps, take at most {format_count(most %/% steps)}
           paths."
    ))
  }
  nsim
}

#' @param n,nsim Integers: the length and the number of the samples to draw.
#' @param count Integer: the series in each.
#' @return `NULL`, if they fit in memory.
#' @noRd
check_simulation_size <- function(n, nsim, count = 1L) {
  if (as.double(n) * nsim * count > limits$length) {
    qdar_abort(c(
      "{.arg n} times {.arg nsim} must be at most
       {format_count(limits$length %/% count)}.",
      i = "Draw the series in several calls."
    ))
  }
}
