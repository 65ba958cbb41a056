# Mistakes in the input, such as a wrong sign or wrong units, that would look
# like bad forecasts. A hint is a sentence for the `note` of a backtest's row.

#' @param case One element of `new_cases()`.
#' @param breach Logical vector, `NA` where there is no forecast.
#' @return Character vector.
#' @noRd
input_hints <- function(case, breach) {
  typical <- stats::median(case$quantile, na.rm = TRUE)
  c(
    side_hint(typical, mean_or_na(breach), case$tau),
    units_hint(typical, case),
    overlap_hint(case$actual, case$steps)
  )
}

#' Forecasts that lie in the other tail than their level
#'
#' Negative forecasts at tau = 0.99 are a 99% VaR whose tau should be 0.01. The
#' advice is not to negate them, which would test the wrong tail and could pass.
#' @param typical Number: the median forecast.
#' @param rate Number: the share of breaches.
#' @param tau Number.
#' @return A string or `NULL`.
#' @noRd
side_hint <- function(typical, rate, tau) {
  if (!isTRUE(rate > 0.5 && tail_sign(tau) * typical > 0) ||
    tail_probability(tau) > 0.25) {
    return(NULL)
  }
  if (tau > 0.5) {
    sprintf(
      "The forecasts lie in the lower tail: the level should be tau = %s.",
      format_levels(1 - tau)
    )
  } else {
    paste(
      "Check the sign: a quantile is a return.",
      "Give positive losses as `VaR =`, with `alpha =`."
    )
  }
}

#' Forecasts in other units than the returns
#' @inheritParams side_hint
#' @inheritParams input_hints
#' @return A string or `NULL`.
#' @noRd
units_hint <- function(typical, case) {
  actual <- case$actual
  tau <- case$tau
  # No model errs by a factor of 20, and percent against decimals is 100.
  normal <- mean(abs(actual)) * sqrt(pi / 2) * stats::qnorm(tau)
  ratio <- abs(typical / normal)
  if (tail_probability(tau) > 0.25 || !isTRUE(is.finite(log(ratio)))) {
    return(NULL)
  }
  # A right quantile of growth can lie near 0, but then forecasts well.
  losses <- check_losses(case)
  constant <- check_loss(actual - stats::quantile(actual, tau), tau)
  poor <- sum(losses, na.rm = TRUE) > 1.2 * sum(constant[!is.na(losses)])
  if (poor && (ratio < 1 / 20 || ratio > 20)) {
    sprintf(
      "Check the units (decimals, percent or money): the forecasts are far %s.",
      paste(if (ratio < 1) "smaller" else "larger", "than the returns")
    )
  }
}

#' Returns that are not what `n.ahead` says
#'
#' Overlapping sums of h returns have the autocorrelation 1 - 1 / h.
#' @param actual Double vector.
#' @param steps Integer.
#' @return A string or `NULL`.
#' @noRd
overlap_hint <- function(actual, steps) {
  if (length(actual) < 100) {
    return(NULL)
  }
  lag_one <- stats::acf(actual, 1, plot = FALSE)$acf[2]
  if (steps == 1 && isTRUE(lag_one > 0.7)) {
    "If the returns are overlapping sums, give their length as `n.ahead`."
  } else if (steps > 2 && isTRUE(lag_one < 0.2)) {
    "With `n.ahead`, the returns should be overlapping sums: these look single."
  }
}

#' Warn of forecasts that are far from the order of their levels
#' @param quantile Double matrix, times by levels.
#' @param arg String: the argument's name.
#' @param tau Double vector of levels.
#' @return `NULL`.
#' @noRd
warn_column_order <- function(quantile, arg, tau) {
  lower <- utils::head(order(tau), -1)
  higher <- order(tau)[-1]
  crossed <- quantile[, lower, drop = FALSE] > quantile[, higher, drop = FALSE]
  # Separate fits at close levels cross too, but not nearly always.
  far <- tail_probability(tau[higher]) / tail_probability(tau[lower])
  far <- abs(log(far)) > log(1.5) | tau[higher] - tau[lower] > 0.2
  at <- which(far & colMeans(crossed, na.rm = TRUE) > 0.9)[1]
  if (!is.na(at)) {
    qdar_warn(c(
      "The forecasts at {tau[lower[at]]} and {tau[higher[at]]} cross nearly
       everywhere.",
      i = "Are the columns of {.arg {arg}} in the order of the levels, and is
           their sign right?"
    ), "qdar_warning_levels")
  }
}
