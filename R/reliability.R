# Why the standard errors of a level cannot be trusted, as the summary says it.
doubts <- c(
  "not converged" = "the search did not converge.",
  "no density" = paste(
    "the density at the quantile cannot be estimated, as happens when many",
    "values are tied."
  ),
  "scale near 0" = paste(
    "the scale part is close to 0 or changes sign, as it does near the median.",
    "The estimates of b and beta are far from normal there."
  ),
  "few beyond" = "too few observations lie beyond the quantile."
)

#' The argument of S_Q at each time and level.
#' @param fit A `qdar`.
#' @param z Double matrix: rows of the scale design; `NULL` for the sample's.
#' @return Double matrix of h_t: rows by levels.
#' @noRd
scale_parts <- function(fit, z = NULL) {
  scale <- in_scale(fit$terms)
  if (is.null(z)) {
    z <- cpp_design(
      model_data(fit), fit$terms[scale, , drop = FALSE], fit$first,
      length(fit$series$values)
    )$z
  }
  z %*% fit$coefficients[scale, , drop = FALSE]
}

#' Is the scale part too close to 0 for Theorem 2?
#'
#' The location part alone is itself some quantile of the data, and at that
#' level the scale part vanishes. The distance from there to `tau` is measured
#' in standard errors of a sample proportion, which needs no density and no
#' units.
#' @param scale_part,residuals,weights Double vectors of one level.
#' @param tau Double.
#' @return A flag.
#' @noRd
scale_near_zero <- function(scale_part, residuals, weights, tau) {
  signs <- sign(scale_part)
  below <- residuals + signs * sqrt(abs(scale_part)) < 0
  vanishing <- sum(weights[below]) / sum(weights)
  error <- sqrt(tau * (1 - tau) / effective_size(weights))
  abs(mean(signs)) < 0.9 || abs(tau - vanishing) < 3.5 * error
}

#' @param fit A `qdar`.
#' @param parts Double matrix from `scale_parts()`.
#' @return Logical vector: `scale_near_zero()` at each level.
#' @noRd
central_levels <- function(fit, parts = scale_parts(fit)) {
  linear <- !any(in_scale(fit$terms))
  vapply(seq_along(fit$tau), function(k) {
    !linear && scale_near_zero(
      parts[, k], fit$residuals[, k], level_weights(fit$weights, k), fit$tau[k]
    )
  }, NA)
}

#' The gravest reason to doubt the standard errors of each level.
#' @inheritParams central_levels
#' @return Character vector: a name of `doubts`, or `NA` if there is none.
#' @noRd
level_doubts <- function(fit, parts = scale_parts(fit)) {
  beyond <- pmin(fit$tau, 1 - fit$tau)
  reason <- rep(NA_character_, length(beyond))
  reason[central_levels(fit, parts)] <- "scale near 0"
  sparse <- beyond * nrow(parts) < max(10, 2 * nrow(fit$terms)) |
    beyond * effective_size(fit$weights) < 5
  reason[sparse] <- "few beyond"
  if (!is.null(fit$covariance)) {
    reason[is.na(fit$covariance[1L, 1L, ])] <- "no density"
  }
  reason[!fit$converged] <- "not converged"
  reason
}

#' Put the doubts about the levels into words.
#' @param tau Double vector of levels.
#' @param reason Character vector from `level_doubts()`.
#' @param subject String: what is in doubt.
#' @return Character vector: a sentence for each kind of doubt.
#' @noRd
explain_doubts <- function(tau, reason, subject = "standard errors") {
  vapply(intersect(names(doubts), reason), function(kind) {
    sprintf(
      "! The %s at tau = %s cannot be trusted: %s", subject,
      format_levels(tau[reason %in% kind]), doubts[[kind]]
    )
  }, "", USE.NAMES = FALSE)
}

#' Has the scale part of a tail forecast the opposite of its usual sign?
#' @param tau Double vector of levels.
#' @param scale_part Double vector: h of the forecasts.
#' @param typical_scale Double vector: the mean sign of h in the sample.
#' @return Logical vector.
#' @noRd
scale_flipped <- function(tau, scale_part, typical_scale) {
  abs(tau - 0.5) >= 0.25 & scale_part * typical_scale < 0
}

#' Warn if the latest observations turn a tail forecast round.
#' @inheritParams central_levels
#' @param z Double: the row of the scale design for the forecast.
#' @return `NULL`.
#' @noRd
warn_flipped_scale <- function(fit, z, parts = scale_parts(fit)) {
  ahead <- drop(scale_parts(fit, matrix(z, 1L)))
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
}
