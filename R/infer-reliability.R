# Why the standard errors of a level cannot be trusted, as the summary says it.
caveats <- c(
  "not converged" = "the search did not converge.",
  "no density" = paste(
    "the density at the quantile cannot be estimated, as happens when many",
    "values are tied."
  ),
  "scale near 0" = paste(
    "the scale part is close to 0 or changes sign, as it does near the median.",
    "The estimates of b and beta are far from normal there."
  ),
  "decay at bound" = paste(
    "an estimated decay, such as CAViaR's beta2, lies at an end of its range,",
    "so the data hardly tell it. In terms, give ewma() a decay."
  ),
  "threshold estimated" = paste(
    "they take the threshold as known, and claim too much, most of all in the",
    "tails. Draw conclusions from qar(), which has none."
  ),
  ties = "many observations are tied on the quantile.",
  "few beyond" = paste(
    "too few observations lie beyond the quantile. Use a level nearer the",
    "middle."
  )
)

#' Is the scale part too close to 0 for Theorem 2?
#'
#' The location part alone is itself some quantile of the data, and at that
#' level the scale part vanishes. The distance from there to `tau` is measured
#' in standard errors of a sample proportion, which needs no density and no
#' units. Further out, the scale part may still vanish for the calm times, which
#' carry the weight: the fit then sits on a cusp, where the sandwich collapses.
#' @param scale_part,residuals,weights Double vectors of one level.
#' @param tau Double.
#' @return A flag.
#' @noRd
scale_near_zero <- function(scale_part, residuals, weights, tau) {
  above_location <- residuals + signed_sqrt(scale_part)
  beyond <- if (tau > 0.5) above_location > 0 else above_location < 0
  vanishing <- sum(weights[beyond]) / sum(weights)
  error <- sqrt(tau * (1 - tau) / effective_size(weights))
  usual <- stats::median(scale_part)
  faint <- scale_part * sign(usual) <= 0.02 * abs(usual)
  abs(min(tau, 1 - tau) - vanishing) < 5 * error || mean(faint) > 0.05 ||
    sum(weights[faint]) > 0.01 * sum(weights)
}

#' @param fit A `qdar`.
#' @return Logical vector: `scale_near_zero()` at each level.
#' @noRd
central_levels <- function(fit) {
  parts <- scale_parts(fit)
  linear <- !any(in_scale(fit_terms(fit)))
  vapply(seq_along(fit$tau), function(k) {
    !linear && scale_near_zero(
      parts[, k], fit$residuals[, k], level_weights(fit$weights, k), fit$tau[k]
    )
  }, NA)
}

#' The gravest reason to doubt the standard errors of each level.
#' @param fit A fit with coefficients for each level.
#' @param by_level Flag: was each fitted by itself? If not, it has no cusp, and
#'   its far tails rest on the levels 0.05 and 0.95.
#' @return Character vector: a name of `caveats`, or `NA` if there is none.
#' @noRd
unreliable_reasons <- function(fit, by_level = TRUE) {
  beyond <- tail_probability(fit$tau)
  expected <- beyond * nrow(fit$residuals)
  reason <- rep(NA_character_, length(beyond))
  if (by_level) {
    if (fit_spec(fit)$regimes) reason[] <- "threshold estimated"
    reason[decay_at_bound(fit)] <- "decay at bound"
    reason[central_levels(fit)] <- "scale near 0"
  } else {
    beyond <- pmax(beyond, 0.05)
  }
  sparse <- expected < 2 | beyond * effective_size(fit$weights) < 5 |
    beyond * nrow(fit$residuals) < pmax(10, 2 * coefficient_count(fit))
  reason[sparse] <- "few beyond"
  if (!is.null(fit$covariance)) {
    reason[is.na(fit$covariance[1L, 1L, ])] <- "no density"
  }
  reason[!fit$converged] <- "not converged"
  reason
}

#' @param fit A `qdar`.
#' @return Integer: the coefficients in use, which a shrunk fit counts by level.
#' @noRd
coefficient_count <- function(fit) {
  if (fit_spec(fit)$penalised) fit$df else nrow(fit$coefficients)
}

#' Put the caveats about the levels into words.
#' @param tau Double vector of levels.
#' @param reason Character vector from `unreliable_reasons()`.
#' @param subject String: what is in doubt.
#' @return Character vector: a sentence for each kind of caveat.
#' @noRd
explain_caveats <- function(tau, reason, subject = "standard errors") {
  vapply(intersect(names(caveats), reason), function(kind) {
    sprintf(
      "! The %s at tau = %s cannot be trusted: %s", subject,
      format_levels(tau[reason %in% kind]), caveats[[kind]]
    )
  }, "", USE.NAMES = FALSE)
}

#' @param fit A `qdar`.
#' @return Logical vector: at which levels do ratios to b mean something?
#' @noRd
ratio_levels <- function(fit) {
  abs(fit$tau - 0.5) > 0.15 - 1e-9 & !central_levels(fit) &
    fit$coefficients["b", ] != 0
}

#' @inheritParams unreliable_reasons
#' @return The data frame `levels` of [summary.qdar()].
#' @noRd
level_table <- function(fit, by_level = TRUE) {
  reason <- unreliable_reasons(fit, by_level)
  new_table(list(
    tau = fit$tau, coverage = colMeans(is_hit(fit$residuals, fit$tau)),
    effective_n = rep_len(effective_size(fit$weights), length(reason)),
    loss = fit$loss, converged = fit$converged, reliable = is.na(reason),
    reason = reason
  ))
}

#' A test of other series takes the modelled one's own past to be well
#' described. A few lags seldom do that for volatility.
#' @param fit A fit with coefficients for each level.
#' @return A string if it has other series and no moving average, else `NULL`.
#' @noRd
note_own_memory <- function(fit) {
  terms <- fit_terms(fit)
  other <- terms$column > 1L
  if (any(other) && all(is_lag(terms) | terms$memory == 0L | other)) {
    paste(
      "Another series can seem to matter by standing in for this one's own",
      "past: check it with", if (!any(in_scale(terms))) "a higher p, or",
      "terms = ~ ewma(0.9)."
    )
  }
}

#' The reason to doubt the score tests of some levels, which need no density.
#' @param fit A `qdar`.
#' @param tau Double vector: some of its levels.
#' @return As `unreliable_reasons()`.
#' @noRd
test_caveats <- function(fit, tau) {
  residuals <- fit$residuals[, find_levels(tau, fit$tau), drop = FALSE]
  expected <- tail_probability(tau) * nrow(residuals)
  reason <- rep(NA_character_, length(tau))
  tied <- colSums(residuals == 0) - coefficient_count(fit)
  reason[tied > sqrt(expected)] <- "ties"
  replace(reason, expected < pmax(5, coefficient_count(fit)), "few beyond")
}
