# Raw forecasts are a model's quantiles before any that cross are sorted. Every
# figure and flag that a user sees is made from them by `rearrange_and_flag()`.

#' Gather a model's raw forecasts.
#' @param quantile Double matrix, forecasts by levels, in the units of the data.
#'   A vector is one forecast.
#' @param excess Positive doubles, or `NULL`: the distance from each quantile to
#'   the mean beyond it.
#' @param usual_sign Doubles: the mean sign of the fit's quantiles in its
#'   sample, or 0 if the series gives that no meaning.
#' @param scale_flipped Logical: has the scale part lost its usual sign?
#' @return A list of these, as matrices of one shape. A vector among the last
#'   three holds a value for each level.
#' @noRd
raw_forecasts <- function(quantile, excess = NULL, usual_sign = sign(quantile),
                          scale_flipped = FALSE) {
  if (!is.matrix(quantile)) {
    quantile <- matrix(quantile, 1L)
  }
  spread <- function(x) {
    if (is.null(x) || is.matrix(x)) {
      return(x)
    }
    matrix(x, nrow(quantile), ncol(quantile), byrow = TRUE)
  }
  list(
    quantile = quantile, excess = spread(excess),
    usual_sign = spread(usual_sign), scale_flipped = spread(scale_flipped)
  )
}

#' The raw forecasts of a model that was fitted by check loss.
#' @param tau Double vector of levels.
#' @param es Flag: is the excess wanted?
#' @param y Double vector: the observations that were fitted.
#' @param fitted,ahead Lists of `quantile` and `h`, the scale part, as times by
#'   levels: in the sample, and for the forecasts.
#' @param weights Double vector: rows of weight 0 were not fitted.
#' @return Raw forecasts.
#' @noRd
regression_forecasts <- function(tau, es, y, fitted, ahead, weights) {
  count <- nrow(ahead$h)
  excess <- if (es) {
    vapply(seq_along(tau), function(k) {
      cpp_mean_excess(
        y - fitted$quantile[, k], fitted$h[, k], weights, tau[k], ahead$h[, k]
      )
    }, numeric(count))
  }
  raw_forecasts(
    ahead$quantile, excess, mean_sign(y, fitted$quantile),
    ahead$h * rep(colMeans(sign(fitted$h)), each = count) < 0
  )
}

#' @inheritParams regression_forecasts
#' @param quantile Double matrix: the fitted quantiles of `y`, by level.
#' @return Double vector: the `usual_sign` of `raw_forecasts()`.
#' @noRd
mean_sign <- function(y, quantile) {
  colMeans(sign(quantile)) * cpp_has_usual_side(y)
}

#' @param values Double vector: a sample of what is forecast.
#' @param tau Double vector of levels.
#' @return Raw forecasts, of one row.
#' @noRd
sample_forecast <- function(values, tau) {
  do.call(raw_forecasts, cpp_sample_tails(values, tau))
}

#' @param tau Double vector of levels.
#' @return Double vector: the mean excess of the standard normal distribution.
#' @noRd
normal_excess <- function(tau) {
  edge <- stats::qnorm(tail_probability(tau))
  edge + stats::dnorm(edge) / tail_probability(tau)
}

#' Turn raw forecasts into the figures that are reported.
#' @param raw List from `raw_forecasts()`; a failed forecast is `NA`.
#' @param tau Double vector of levels.
#' @param rearrange Flag: sort crossing quantiles? With `es` they always are.
#' @param es Flag: give the Expected Shortfall?
#' @return List of `quantile`, `es` (or `NULL`) and `flipped`, as forecasts by
#'   levels, and `from`: the raw element that each quantile was.
#' @noRd
rearrange_and_flag <- function(raw, tau, rearrange, es = FALSE) {
  quantile <- raw$quantile
  levels <- rep(tau, each = nrow(quantile))
  flipped <- is_flipped(levels, quantile, raw$usual_sign, raw$scale_flipped)
  from <- seq_along(quantile)
  if ((rearrange || es) && length(tau) > 1L) {
    from <- sorting_order(quantile, levels, row(quantile))
    quantile[] <- quantile[from]
    flipped <- flipped | is_flipped(levels, quantile, raw$usual_sign, FALSE)
  }
  shortfall <- NULL
  if (es) {
    # Each lies beyond its quantile, and sorting both keeps that so.
    shortfall <- quantile - tail_sign(levels) * raw$excess[from]
    tails <- tail_sign(levels) * row(quantile)
    shortfall[] <- shortfall[sorting_order(shortfall, levels, tails)]
  }
  list(quantile = quantile, es = shortfall, flipped = flipped, from = from)
}

#' The permutation that makes values rise with their levels, group by group.
#' @param values,levels,groups Numeric vectors or matrices of one length.
#' @return Integer vector. Missing values keep to the levels that had one.
#' @noRd
sorting_order <- function(values, levels, groups) {
  from <- integer(length(values))
  from[order(groups, is.na(values), levels)] <- order(groups, values)
  from
}

# A sign is the usual one if nine in ten fitted quantiles have it, which is this
# mean sign. Those of a persistent series often have both.
usual_sign_share <- 0.8

#' The guard against a tail forecast on the wrong side.
#' @param levels Double vector: the level of each forecast.
#' @inheritParams raw_forecasts
#' @return Logical, in the shape of `quantile`.
#' @noRd
is_flipped <- function(levels, quantile, usual_sign, scale_flipped) {
  depth <- signif(abs(levels - 0.5), 12L)
  crossed <- depth >= 0.25 & sign(quantile) * usual_sign <= -usual_sign_share
  # At the quartiles the scale part is small, and ordinary returns can flip it.
  !is.na(quantile) & (crossed | depth > 0.25 & scale_flipped)
}

#' @param tau Double vector: the levels whose forecasts are flipped.
#' @param name String: the name of the series.
#' @param arg String: the user's name for the levels.
#' @param extremes Character: the terms that lie outside the fitted range.
#' @return `NULL`.
#' @noRd
warn_flipped <- function(tau, name, arg = "tau", extremes = NULL) {
  qdar_warn(c(
    "The forecast of {.field {name}} at {.arg {arg}} = {format_levels(tau)} has
     the opposite of its usual sign, or its scale part has. Do not rely on it.",
    x = if (length(extremes) > 0L) {
      "The latest values put the term{?s} {.field {extremes}} outside the range
       that was fitted."
    },
    i = "A longer sample, or a model with fewer terms, is less prone to this."
  ), "qdar_warning_sign")
}

#' @param past List of the double vectors `y`, `location` and `scale`.
#' @return Double vector.
#' @noRd
standardised_residuals <- function(past) {
  (past$y - past$location) / past$scale
}

#' The raw forecasts of a model of location and scale.
#' @param at List of the double vectors `location` and `scale`.
#' @param tails List of the innovations' `quantile`, `excess` (or none) and
#'   standard `deviation` (if not 1).
#' @param ... Passed to `raw_forecasts()`.
#' @return Raw forecasts, with the elements of `at` and `sigma`: the conditional
#'   standard deviation.
#' @noRd
scaled_forecasts <- function(at, tails, ...) {
  c(at, list(sigma = at$scale * (tails$deviation %||% 1)), raw_forecasts(
    at$location + tcrossprod(at$scale, tails$quantile),
    if (length(tails$excess) > 0L) tcrossprod(at$scale, tails$excess), ...
  ))
}
