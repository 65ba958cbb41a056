# The predictive distribution of a fit, which predict(), risk_forecast() and
# roll_forecast() all ask. It is a list of:
# * `series`: the history; `label`: the name of the model; `size`: the
#   observations that were fitted; `horizon`: how many of them one step sums.
# * `step(tau, es)`: the raw forecasts of the next observation, at any levels.
#   If the model is `parametric`, thousands of levels cost little.
# * `paths(first, steps, sampling)`: a matrix of steps by paths, given the first
#   value of each. `note()` says how their model departs from that of `step`.
# * For a series of a system, `joint(steps, nsim, sampling)` in place of
#   `paths`: its part of the paths of all.
# * `extremes()`: the terms whose next value lies outside the fitted range.

#' @param horizon Integer: how many observations one step of a model sums.
#' @param steps Integer: the user's `n.ahead`.
#' @return Integer: the steps to take. One covers the whole of a direct horizon.
#' @noRd
direct_steps <- function(horizon, steps) {
  if (!steps %in% c(1L, horizon)) {
    refuse_horizon(list(horizon = horizon), "Another {.arg n.ahead}", "paths")
  }
  if (steps == horizon) 1L else steps
}

#' The figures of the next observation, with a warning if they are flipped.
#' @param distribution List from `predictive()`.
#' @inheritParams rearrange_and_flag
#' @param arg String: the user's name for the levels.
#' @return List from `rearrange_and_flag()`.
#' @noRd
next_figures <- function(distribution, tau, rearrange, es, arg = "tau") {
  raw <- distribution$step(tau, es)
  if (!all(is.finite(c(raw$quantile, raw$excess)))) {
    qdar_abort(c(
      "The last values of {.arg newdata} are too large to compute with.",
      i = "Give them in the units of the series that was fitted."
    ))
  }
  reported <- rearrange_and_flag(raw, tau, rearrange, es)
  if (any(reported$flipped)) {
    warn_flipped(
      tau[reported$flipped], distribution$series$name, arg,
      distribution$extremes()
    )
  }
  reported
}

#' How the random levels of paths are drawn: see src/core/support/sampling.h.
#' @param seed Double from `draw_seed()`.
#' @param shifts,spreads Double vectors for importance sampling: the means and
#'   standard deviations of the levels' normal scores, which paths take in turn.
#' @return A list of these.
#' @noRd
new_sampling <- function(seed = draw_seed(), shifts = numeric(),
                         spreads = numeric()) {
  list(seed = seed, shifts = shifts, spreads = spreads)
}

#' Draw paths whose first step has the figures that are reported for it.
#' @param distribution List from `predictive()`.
#' @param tau Double vector of levels.
#' @param reported List from `next_figures()`, at `tau`.
#' @param steps,nsim Integers.
#' @param sampling List from `new_sampling()`.
#' @return Double matrix, steps by paths.
#' @noRd
draw_ahead <- function(distribution, tau, reported, steps, nsim,
                       sampling = new_sampling()) {
  if (!is.null(distribution[["joint"]])) {
    return(distribution$joint(steps, nsim, sampling))
  }
  # Evenly spread levels leave the first step without simulation error.
  u <- (seq_len(nsim) - 0.5) / nsim
  if (length(sampling$shifts) > 0L) u <- c(cpp_path_levels(sampling, 1L, nsim))
  if (distribution$parametric) {
    first <- c(distribution$step(u, FALSE)$quantile)
    return(distribution$paths(first, steps, sampling))
  }
  first <- quantiles_through(distribution, tau, c(reported$quantile), u)
  if (!is.null(reported$es)) {
    for (sign in unique(tail_sign(tau))) {
      own <- tail_sign(tau) == sign
      first <- sign * with_tail_means(
        sign * first, if (sign > 0) u else 1 - u, tail_probability(tau[own]),
        sign * reported$quantile[own], sign * reported$es[own]
      )
    }
  }
  distribution$paths(first, steps, sampling)
}

#' Simulate the tails of the sums of the next observations. Most paths are
#' steered into the tails that are asked for, and weighted to make up for it.
#' @inheritParams draw_ahead
#' @inheritParams new_sampling
#' @param from Integer: the first step that is wanted.
#' @return List from `cpp_path_tails()`.
#' @noRd
simulate_sums <- function(distribution, tau, reported, steps, nsim,
                          seed = draw_seed(), from = 2L) {
  # The shifts aim at the farthest level of each tail. One path in a few has
  # none, which bounds every weight.
  ends <- stats::qnorm(unique(c(min(tau, 0.5), max(tau, 0.5))))
  shifts <- c(0, rep(ends[ends != 0], each = 3L)) / sqrt(steps)
  sampling <- new_sampling(seed, shifts, 1 + (shifts != 0) * 0.5 / sqrt(steps))
  paths <- draw_ahead(distribution, tau, reported, steps, nsim, sampling)
  cpp_path_tails(paths, sampling, tau, from)
}

#' The next observation's quantile function, through the reported quantiles.
#' @inheritParams draw_ahead
#' @param quantile Double vector: the quantiles at `tau`.
#' @param u Double vector: the levels at which to read it.
#' @return Double vector like `u`.
#' @noRd
quantiles_through <- function(distribution, tau, quantile, u) {
  levels <- grid_levels(distribution$size)
  levels <- levels[is.na(find_levels(levels, tau))]
  quantile <- sort(quantile)
  if (length(levels) > 0L) {
    grid <- sort(distribution$step(levels, FALSE)$quantile)
    gap <- findInterval(levels, sort(tau)) + 1L
    grid <- pmin(pmax(grid, c(-Inf, quantile)[gap]), c(quantile, Inf)[gap])
    quantile <- sort(c(grid, quantile))
  }
  grid <- level_grid(sort(c(levels, tau)))
  c(cpp_grid_tails(t(quantile), grid, u, FALSE)$quantile)
}

#' Reshape a lower tail so that it has the reported shortfalls.
#' @param values,u Double vectors: a quantile function, and its levels.
#' @param alpha,quantile,es Double vectors: the levels and their figures.
#' @return Double vector like `values`.
#' @noRd
with_tail_means <- function(values, u, alpha, quantile, es) {
  alpha <- sort(alpha)
  quantile <- sort(quantile)
  es <- sort(es)
  far <- u < alpha[1L]
  values[far] <- quantile[1L] +
    (quantile[1L] - es[1L]) * log(u[far] / alpha[1L])
  reached <- alpha[1L] * es[1L]
  for (k in seq_along(alpha)[-1L]) {
    width <- alpha[k] - alpha[k - 1L]
    rise <- quantile[k] - quantile[k - 1L]
    # The mean of v^(1 / share - 1) over (0, 1) is `share`. Levels that are
    # fitted apart may ask for one that no distribution has; take the nearest.
    share <- ((alpha[k] * es[k] - reached) / width - quantile[k - 1L]) / rise
    share <- if (rise > 0) min(max(share, 1e-3), 1) else 1
    inside <- u >= alpha[k - 1L] & u < alpha[k]
    values[inside] <- quantile[k - 1L] +
      rise * ((u[inside] - alpha[k - 1L]) / width)^(1 / share - 1)
    reached <- reached + width * (quantile[k - 1L] + rise * share)
  }
  values
}

#' @param paths Double matrix, steps by paths: the profits of a book that is
#'   brought back to its size each day.
#' @param growth `NULL`, or the part by which a profit of 1 enlarges the book.
#' @return Such a matrix, for a book that is left to grow and shrink.
#' @noRd
compounded <- function(paths, growth) {
  if (!isTRUE(growth != 0)) {
    return(paths)
  }
  size <- 1
  for (step in seq_len(nrow(paths))) {
    gain <- size * pmax(growth * paths[step, ], -1)
    size <- size + gain
    paths[step, ] <- gain / growth
  }
  paths
}
