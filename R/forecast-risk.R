# The table of VaR and ES, for any model.

#' Check the probabilities of a tail.
#' @param alpha Any object.
#' @return A double vector.
#' @noRd
check_alpha <- function(alpha) {
  alpha <- check_tau(alpha, "alpha")
  if (any(alpha > 0.5)) {
    qdar_abort(c(
      "{.arg alpha} is the probability of the tail, and must be at most 0.5.",
      i = "For the {100 * max(alpha)}% level, write {signif(1 - max(alpha))}."
    ))
  }
  alpha
}

#' @param side Any object.
#' @return String: the side of a position.
#' @noRd
check_side <- function(side) {
  check_choice(side, "side", c("long", "short"))
}

#' The levels at which a position's VaR is a quantile of the asset's returns.
#' @inheritParams forecast_risk
#' @return A double vector.
#' @noRd
loss_levels <- function(alpha, side) {
  # The median itself counts as a level of the lower tail.
  if (side == "long") alpha else pmax(1 - alpha, 0.5 + 1e-13)
}

#' @param distribution List from `new_predictive()`.
#' @param alpha Double vector of tail probabilities.
#' @param steps,nsim Integers.
#' @param side String from `check_side()`.
#' @return A `qdar_risk`.
#' @noRd
forecast_risk <- function(distribution, alpha, steps, nsim, side = "long") {
  if (is.null(distribution$quantiles)) {
    warn_extreme_levels(alpha, distribution$size, "alpha")
  }
  steps <- direct_steps(distribution, steps)
  long <- side == "long"
  tau <- loss_levels(alpha, side)
  figures <- first <- settle_next(
    distribution, tau, TRUE, TRUE, if (long) "alpha" else "tau"
  )
  if (steps > 1L) {
    paths <- draw_ahead(distribution, tau, first, steps, nsim)
    figures <- settle_outlook(sum_outlook(paths, tau), tau, TRUE, TRUE)
    figures$quantile[1L, ] <- first$quantile
    figures$es[1L, ] <- first$es
  }
  loss <- function(returns) c(t(if (long) -returns else returns))
  risk <- new_table(list(
    horizon = rep(distribution$horizon * seq_len(steps), each = length(alpha)),
    alpha = rep(alpha, steps), VaR = loss(figures$quantile),
    ES = loss(figures$es)
  ), "qdar_risk")
  attr(risk, "model") <- distribution$label
  attr(risk, "origin") <- forecast_origin(distribution$series)
  attr(risk, "side") <- if (!long) side
  attr(risk, "note") <- if (steps > 1L) distribution$note
  risk
}
