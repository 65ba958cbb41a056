#' Has the scale part of a tail forecast the opposite of its usual sign?
#' @param tau Double vector of levels.
#' @param scale_part Double vector: h of the forecasts.
#' @param typical_scale Double vector: the mean sign of h in the sample.
#' @return Logical vector.
#' @noRd
scale_flipped <- function(tau, scale_part, typical_scale) {
  # At the quartiles the scale part is small, and ordinary returns can turn it.
  abs(tau - 0.5) > 0.25 & scale_part * typical_scale < 0
}

#' Warn if the latest observations turn the scale of a tail forecast round.
#' @inheritParams central_levels
#' @param data The history, from `model_data()`.
#' @return A flag: was there a warning?
#' @noRd
warn_flipped_scale <- function(fit, data, parts = scale_parts(fit)) {
  ahead <- drop(scale_parts(fit, data, NROW(data) + 1L, NROW(data) + 1L))
  flipped <- scale_flipped(fit$tau, ahead, colMeans(sign(parts)))
  if (any(flipped)) {
    qdar_warn(c(
      "The scale part of the forecast of {.field {fit$series$name}} at
       {.arg tau} = {format_levels(fit$tau[flipped])} has the opposite of its
       usual sign, so the forecast lies on the wrong side. Do not rely on it.",
      i = "An unusually large recent value met a scale coefficient of the wrong
           sign. A model with fewer scale terms is less prone to this."
    ), "qdar_warning_sign")
  }
  any(flipped)
}

#' Warn once if a tail forecast is turned round, through either of its parts.
#' @inheritParams central_levels
#' @param data The history, from `model_data()`.
#' @return `NULL`.
#' @noRd
warn_flipped_forecast <- function(fit, data, parts = scale_parts(fit)) {
  if (warn_flipped_scale(fit, data, parts)) {
    return(NULL)
  }
  ahead <- drop(model_quantiles(fit, data)) + fit$center
  flipped <- abs(fit$tau - 0.5) >= 0.25 &
    ahead * colMeans(sign(fitted_quantiles(fit))) < 0
  # Inside the fitted range, an unusual sign is what the data say.
  extreme <- if (any(flipped)) terms_outside(fit, data)
  if (length(extreme) > 0L) {
    qdar_warn(c(
      "The forecast of {.field {fit$series$name}} at {.arg tau} =
       {format_levels(fit$tau[flipped])} has the opposite of its usual sign.
       Do not rely on it.",
      i = "The latest values put the term{?s} {.field {extreme}} outside the
           range that was fitted."
    ), "qdar_warning_sign")
  }
}

#' @inheritParams warn_flipped_forecast
#' @return Character: the terms whose value in `row` is outside the sample's.
#' @noRd
terms_outside <- function(fit, data) {
  terms <- fit_terms(fit)
  row <- cpp_design(data, terms, NROW(data) + 1L, NROW(data) + 1L)
  design <- model_problem(fit)
  outside <- beyond_range(c(row$x, row$z), cbind(design$x, design$z))
  rownames(terms)[which(outside)]
}

#' Which values of the terms lie outside the range that was fitted?
#' @param ahead Numeric vector, or matrix with a column for each forecast.
#' @param fitted Matrix: the fitted rows, with a column for each term.
#' @return Logical, in the shape of `ahead`.
#' @noRd
beyond_range <- function(ahead, fitted) {
  ranges <- apply(fitted, 2L, range)
  # The slack keeps a return of 0, whose square is a new minimum, inside.
  reach <- 0.501 * (ranges[2L, ] - ranges[1L, ])
  abs(ahead - colMeans(ranges)) > reach
}
