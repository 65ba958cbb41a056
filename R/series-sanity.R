# Checks that a series can be modelled, and that it holds returns.

#' Refuse a series that cannot be modelled, and warn of one that does not look
#' like returns.
#' @param series A series.
#' @param center Flag: will the model remove the mean, or fit a constant?
#' @param arg String: the argument's name.
#' @param any_calendar Flag: can the model allow for the calendar?
#' @return Invisibly, a flag: was there a warning? Further warnings about units
#'   would then only repeat it.
#' @noRd
check_returns <- function(series, center, arg = series_arg(series),
                          any_calendar = FALSE) {
  series <- unclass(series)
  values <- series$values
  if (is.matrix(values)) {
    return(invisible(check_columns_of_returns(series, center, arg)))
  }
  extremes <- c(min(values), max(values))
  check_spread(extremes, length(values), arg)
  if (!any_calendar) warn_ignored_calendar(series, arg)
  is_checked <- isTRUE(series[["is_checked"]])
  invisible(!is_checked && warn_doubts(series, center, arg, extremes))
}

#' @inheritParams check_returns
#' @inheritParams check_spread
#' @return A flag: was there a warning of faults, of prices or of a far mean?
#' @noRd
warn_doubts <- function(series, center, arg, extremes) {
  values <- series$values
  priced <- extremes[1L] > 0 && looks_like_prices(values)
  if (!priced && warn_faults(values, series, arg, extremes = extremes)) {
    return(TRUE)
  }
  doubt <- if (priced) "prices" else if (!center && has_far_mean(values)) "mean"
  if (!is.null(doubt)) warn_not_returns(doubt, values, arg)
  !is.null(doubt)
}

#' As `check_returns()`. Any column may be refused, but one warning serves all.
#' @inheritParams check_returns
#' @return A flag.
#' @noRd
check_columns_of_returns <- function(series, center, arg) {
  columns <- split_columns(series$values)
  labels <- sprintf("%s[, \"%s\"]", arg, names(columns))
  Map(check_spread, lapply(columns, range), nrow(series$values), labels)
  for (j in seq_along(columns)) {
    series$values <- columns[[j]]
    if (check_returns(series, center, labels[j])) {
      return(TRUE)
    }
  }
  FALSE
}

#' @param doubt String: what is wrong, "prices" or "mean".
#' @param values Double vector.
#' @param arg String: their name.
#' @return `NULL`.
#' @noRd
warn_not_returns <- function(doubt, values, arg) {
  qdar_warn(switch(doubt,
    prices = c(
      "{.arg {arg}} looks like prices, not returns: it is always positive and
       each value is close to the last.",
      i = "The model is for returns. {.fn log_returns} makes them from prices.",
      i = "If it is a rate, such as inflation, ignore this and use
           {.code center = TRUE}."
    ),
    mean = c(
      "The mean of {.arg {arg}}, {signif(mean(values), 3)}, is far from 0 for
       its standard deviation of {signif(stats::sd(values), 3)}.",
      i = "The model has no intercept. Use {.code center = TRUE}."
    )
  ), paste0("qdar_warning_", doubt))
}

#' @param x Finite double vector.
#' @return A flag: is its mean too far from 0 for a model without a constant?
#' @noRd
has_far_mean <- function(x) {
  n <- length(x)
  # Even yearly returns have a mean below half their standard deviation; a
  # short sample gets four standard errors on top.
  bound <- max(1, 0.5 + 4 / sqrt(n))
  squared_mean <- (sum(x) / n)^2
  squared_mean > bound^2 * (crossprod(x)[1L] / n - squared_mean)
}

#' @param x Finite double vector.
#' @return A flag.
#' @noRd
looks_like_prices <- function(x) {
  n <- length(x)
  # Steps this small mean an autocorrelation above one half.
  if (n < 10L || min(x) <= 0 || mean(diff(x)^2) >= stats::var(x)) {
    return(FALSE)
  }
  # Growth rates and inflation can be positive and persistent too. But they move
  # by a good part of their level, which is a few percent, and come back to it.
  steps <- diff(log(x))
  step <- stats::median(abs(steps))
  # About 9 for a random walk of any length, and more under mean reversion.
  reversion <- sum(steps^2) / stats::var(log(x))
  levels <- stats::quantile(x, c(0.1, 0.5, 0.9), names = FALSE)
  unlike_rate <- step < 0.04 || levels[2L] > 20 || levels[3L] > 10 * levels[1L]
  step < 0.01 || reversion < if (unlike_rate) 100 else 12
}

#' Read the history from which a fit is to forecast.
#' @param newdata Any object.
#' @param fitted The fit's own series. If that looked like prices, the user has
#'   been told.
#' @inheritParams as_series
#' @return A series.
#' @noRd
as_history <- function(newdata, fitted, na.rm) {
  series <- as_series(newdata, "newdata", na.rm, is.matrix(fitted$values))
  priced <- function(x) any(vapply(split_columns(x), looks_like_prices, NA))
  if (priced(series$values) && !priced(fitted$values)) {
    check_returns(series, TRUE, "newdata")
  } else if (!is.matrix(series$values)) {
    warn_faults(series$values, series, "newdata")
  }
  series
}

#' @param extremes Double: the least and the greatest value of a series.
#' @param n Integer: its length.
#' @param arg String.
#' @return `NULL`.
#' @noRd
check_spread <- function(extremes, n, arg) {
  size <- max(abs(extremes))
  if (n == 1L) {
    qdar_abort("{.arg {arg}} has only one observation, too few for any model.")
  }
  # The returns of a price that grows at a fixed rate differ by rounding alone.
  if (extremes[2L] - extremes[1L] <= 1e-11 * size) {
    qdar_abort(c(
      "{.arg {arg}} is constant: every value is {signif(extremes[1L], 7)}.",
      i = "There is nothing to model. Check that this is the right column."
    ))
  }
  # Standard errors take fourth and higher powers, which must stay finite.
  if (size > 1e30 || size < 1e-30) {
    qdar_abort(c(
      "The values of {.arg {arg}} are too {if (size > 1) 'large' else 'small'}
       to compute with: the largest in size is {signif(size, 3)}.",
      i = "Look for a faulty value, or rescale the series to percent."
    ))
  }
}
