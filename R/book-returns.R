# A book whose assets are given by their returns, and not by their prices.

#' Turn returns into the prices of assets that start at 1.
#' @param panel List from `as_panel()`: simple returns as decimals.
#' @return Such a list, with one more row at the top.
#' @noRd
prices_of_returns <- function(panel) {
  check_decimals(panel)
  prices <- rbind(NA, panel$values)
  for (j in seq_len(ncol(prices))) {
    at <- which(!is.na(prices[, j]))
    if (length(at) > 0L) {
      prices[c(at[1L] - 1L, at), j] <- cumprod(c(1, 1 + prices[at, j]))
    }
  }
  time <- panel$time
  if (!is.null(time)) {
    time <- time[c(1L, seq_along(time))]
    time[1L] <- time[1L] - if (inherits(time, "POSIXct")) {
      min(diff(as.double(panel$time)), 86400)
    } else {
      1
    }
  }
  replace(panel, c("values", "time", "rows"), list(
    prices, time, c(0L, panel$rows)
  ))
}

#' @inheritParams prices_of_returns
#' @return `NULL`, if they can be simple returns as decimals.
#' @noRd
check_decimals <- function(panel) {
  sizes <- colMeans(abs(panel$values), na.rm = TRUE)
  rare <- !is.null(panel$time) && (!is_calendar(panel$time) ||
    isTRUE(stats::median(diff(calendar_days(panel$time))) > 4))
  # The limit is a mean absolute return of 12% a day, or 40% for rarer data.
  sizes <- sizes / if (rare) 0.4 else 0.12
  sizes[colSums(panel$values <= -1, na.rm = TRUE) > 0L] <- Inf
  odd <- which.max(sizes)
  # The most volatile cryptocurrencies reach half of the limit.
  if (isTRUE(sizes[odd] > 0.5)) {
    clear <- sizes[odd] > 1
    (if (clear) qdar_abort else qdar_warn)(c(
      "{.arg returns} look like percent or prices: those of
       {.val {panel$name[odd]}} run from
       {signif(range(panel$values[, odd], na.rm = TRUE), 3)[1L]} to
       {signif(max(panel$values[, odd], na.rm = TRUE), 3)}.",
      i = "Give simple returns as decimals above -1, with 0.01 for 1%. For log
           returns in percent, that is {.code expm1(x / 100)}.",
      i = "Or give the {.arg prices}."
    ), if (clear) "qdar_error_percent" else "qdar_warning_returns")
  }
}
