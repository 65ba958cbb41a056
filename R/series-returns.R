#' Percent log returns from prices
#'
#' Computes `100 * diff(log(prices))` and keeps the dates. Percent is the unit
#' that the default weights of [qdar()] are made for.
#'
#' With a `period`, the last price of each period is its close, and the return
#' bears the date of that price. Weeks run from Monday to Sunday. The last
#' period counts even if the prices end before it does.
#'
#' @param prices One series of positive prices, in any form that [qdar_input]
#'   lists.
#' @param period `NULL` for a return from each price to the next, or one of
#'   `"day"`, `"week"`, `"month"`, `"quarter"` and `"year"`, which need dates.
#' @param na.rm `TRUE` drops missing values inside the series and joins the
#'   rest, as suits market holidays. With `FALSE` they are an error. Those at
#'   either end are always dropped.
#' @param ... Must be empty.
#' @return The returns, oldest first, each dated by the later of its two
#'   prices. A `ts`, `zoo`, `xts` or `timeSeries` gives the same class. A data
#'   frame gives a data frame with the columns `date` (if it has times) and
#'   `ret`. Anything else gives a numeric vector.
#' @examples
#' head(log_returns(EuStockMarkets[, "DAX"]))
#'
#' prices <- data.frame(
#'   Date = c("12/22/2016", "12/23/2016", "12/29/2016", "12/30/2016"),
#'   Close = c(2260.96, 2263.79, 2249.26, 2238.83)
#' )
#' log_returns(prices)
#' log_returns(prices, period = "week")
#' @export
log_returns <- function(prices, period = NULL, na.rm = FALSE, ...) {
  check_dots(...)
  series <- as_series(prices, "prices", na.rm)
  if (min(series$values) <= 0) {
    qdar_abort(c(
      "{.arg prices} must be positive, but has
       {signif(series$values[series$values <= 0][1L], 4)} at
       {locate(series, which.max(series$values <= 0))}.",
      i = "If these are returns already, use them as they are. If 0 marks a
           missing price, set it to NA."
    ))
  }
  if (!is.null(period)) {
    series <- subset_series(series, period_ends(series$time, period))
  }
  if (length(series$values) < 2L) {
    qdar_abort(paste0(
      "A return needs two prices, but {.arg prices} ",
      if (is.null(period)) "has only one." else "covers only one {period}."
    ))
  }
  returns <- 100 * diff(log(series$values))
  at <- seq_along(returns) + 1L
  if (series$container$kind != "data.frame") {
    restore_index(returns, series, at)
  } else if (is.null(series$time)) {
    data.frame(ret = returns)
  } else {
    data.frame(date = series$time[at], ret = returns)
  }
}

#' @param time An increasing index, or `NULL`.
#' @param period Any object: the user's argument.
#' @return Integer: the last position of each period.
#' @noRd
period_ends <- function(time, period) {
  check_choice(period, "period", c("day", "week", "month", "quarter", "year"))
  if (inherits(time, c("yearmon", "yearqtr"))) time <- zoo::as.Date(time)
  if (!is_calendar(time)) {
    qdar_abort(c(
      "{.arg period} needs calendar dates, and {.arg prices} has none.",
      i = "Give a data frame with a date column, or a zoo or xts series."
    ))
  }
  days <- calendar_days(time)
  date <- as.POSIXlt(.Date(days))
  number <- switch(period,
    day = days,
    week = (days + 3) %/% 7, # day 0 was a Thursday
    month = 12L * date$year + date$mon,
    quarter = 4L * date$year + date$mon %/% 3L,
    year = date$year
  )
  which(!duplicated(number, fromLast = TRUE))
}
