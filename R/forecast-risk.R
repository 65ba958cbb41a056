# The table of VaR and ES, for any model.

#' Check the probabilities of a tail.
#' @param alpha Any object.
#' @return A double vector.
#' @noRd
check_alpha <- function(alpha) {
  percent <- if (is.numeric(alpha)) alpha[which(alpha > 50 & alpha < 100)]
  if (length(percent) > 0L) {
    qdar_abort(c(
      "{.arg alpha} must lie strictly between 0 and 1, not {percent[1L]}.",
      i = "It is the probability of the tail: for the {percent[1L]}% level,
           write {signif(1 - percent[1L] / 100)}."
    ))
  }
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

#' @param distribution List from `predictive()`.
#' @param alpha Double vector of tail probabilities.
#' @param steps,nsim Integers.
#' @param side String from `check_side()`.
#' @param seed Double from `draw_seed()`; used beyond one step.
#' @return A `qdar_risk`.
#' @noRd
forecast_risk <- function(distribution, alpha, steps, nsim, side = "long",
                          seed = draw_seed()) {
  if (!distribution$parametric) {
    warn_extreme_levels(
      alpha, distribution$size, distribution$series$time, "alpha"
    )
  }
  steps <- direct_steps(distribution$horizon, steps)
  tau <- loss_levels(alpha, side)
  figures <- first <- next_figures(
    distribution, tau, TRUE, TRUE, if (side == "long") "alpha" else "tau"
  )
  if (steps > 1L) {
    sums <- simulate_sums(distribution, tau, first, steps, nsim, seed)
    figures <- rearrange_and_flag(
      raw_forecasts(sums$quantile, sums$excess), tau, TRUE, TRUE
    )
    figures$quantile[1L, ] <- first$quantile
    figures$es[1L, ] <- first$es
  }
  risk <- new_risk(
    figures, alpha, side, distribution$series, distribution$label
  )
  risk$horizon <- risk$horizon * distribution$horizon
  if (steps > 1L) {
    attr(risk, "note") <- distribution$note()
    attr(risk, "simulation_error") <- new_table(c(risk[1:2], list(
      VaR = c(t(sums$quantile_error)), ES = c(t(sums$shortfall_error))
    )))
  }
  risk
}

#' @param figures List of `quantile` and `es`, as horizons by levels.
#' @param series The `qdar_series` of the history.
#' @param label String: what made the figures.
#' @inherit forecast_risk params return
#' @noRd
new_risk <- function(figures, alpha, side, series, label) {
  loss <- function(returns) c(t(if (side == "long") -returns else returns))
  steps <- nrow(figures$quantile)
  structure(
    new_table(list(
      horizon = rep(seq_len(steps), each = length(alpha)),
      alpha = rep(alpha, steps), VaR = loss(figures$quantile),
      ES = loss(figures$es)
    ), "qdar_risk"),
    model = label, origin = forecast_origin(series),
    side = if (side == "short") side
  )
}

#' The VaR and ES of the worst year of a series of returns, or of profits.
#' @inheritParams new_risk
#' @param request List from [risk_forecast()]: `alpha`, `steps` and `side`, and
#'   for a book its `growth`.
#' @return A `qdar_risk` with the columns `from` and `to`.
#' @noRd
stressed_risk <- function(series, request) {
  n <- length(series$values)
  year <- year_length(series$time)
  if (!is.null(request$confidence)) {
    qdar_abort("A stressed VaR has no interval, so leave out {.arg level}.")
  }
  if (n < year || request$steps > year / 5) {
    qdar_abort(c(
      "A stressed VaR needs a year, of at least {year} observations, and an
       {.arg n.ahead} of at most {year %/% 5}.",
      x = "There are {n} observations, and {.arg n.ahead} is {request$steps}."
    ))
  }
  tau <- loss_levels(request$alpha, request$side)
  if (any(request$alpha * trading_days < 1)) {
    qdar_abort("One year says nothing of an {.arg alpha} below
                {1 / trading_days}.")
  }
  note <- if (any(request$alpha * (year + 1) < 1)) {
    sprintf(
      "A year has only %d observations. At an alpha below %.2g the VaR is the
       worst of them, and is too low.", year, 1 / (year + 1)
    )
  }
  if (!is.null(note)) qdar_warn(note, "qdar_warning_extreme")
  worst <- lapply(seq_len(request$steps), function(steps) {
    sums <- if (isTRUE(request$growth != 0)) {
      colSums(compounded(t(stats::embed(series$values, steps)), request$growth))
    } else {
      period_sums(series$values, steps)
    }
    width <- year - steps + 1L
    from <- cpp_worst_stretches(sums, width, tau)
    rbind(from, mapply(function(from, tau) {
      tail <- cpp_sample_tails(sums[from - 1L + seq_len(width)], tau)
      tail$quantile - c(0, tail_sign(tau) * tail$excess)
    }, from, tau))
  })
  row <- function(i) do.call(rbind, lapply(worst, function(x) unname(x[i, ])))
  risk <- new_risk(
    list(quantile = row(2L), es = row(3L)), request$alpha, request$side, series,
    paste("historical simulation on the worst", year, "observations in a row")
  )
  if (!is.null(note)) attr(risk, "note") <- paste("!", note)
  risk$from <- series_time(series, c(t(row(1L))))
  risk$to <- series_time(series, c(t(row(1L))) + year - 1L)
  risk
}
