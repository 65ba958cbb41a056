# Returns and ranges from a table of prices.

#' Percent log returns and ranges from prices
#'
#' `log_returns()` turns prices into log returns in percent,
#' `100 * diff(log(prices))`, and keeps the dates. Percent is the unit that the
#' default weights of [qdar()] are made for. `log_ranges()` computes the range
#' of each of the same periods, `100 * log(high / low)`, which [cqdar()] can use
#' to measure volatility better.
#'
#' If a table has several columns of prices for one asset, `log_returns()` takes
#' the adjusted close, or failing that the close, the last price or the price,
#' and says which it took. It knows the usual names in many languages, and
#' quantmod's, such as `SPY.Adjusted`. In CRSP's column `PRC` a minus sign only
#' marks a quoted price, so it is dropped. The returns are checked for gaps,
#' unadjusted splits and other faults; see [qdar_input].
#'
#' A wide table, with the prices of many assets side by side, gives their
#' returns side by side. Each asset keeps its own trading days. Its return is
#' `NA` on a day without a price, and the next return is measured from its last
#' price.
#'
#' With a `period` such as `"week"`, each return runs from the last price of one
#' period to the last price of the next, and has the date of the later one. The
#' range runs from the period's lowest low to its highest high. Weeks run from
#' Monday to Sunday. The last period is included even if the prices end before
#' it does.
#'
#' @param prices A series or a table of prices, in any form that [qdar_input]
#'   lists. A long table of many assets needs a column of symbols. The prices
#'   that are used must be positive.
#' @param period `NULL` for a return from each price to the next, or one of
#'   `"day"`, `"week"`, `"month"`, `"quarter"` and `"year"`, which need dates.
#' @param na.rm `TRUE` drops missing values inside the series and treats the
#'   rest as consecutive, which is right for market holidays. With `FALSE` they
#'   are an error. Missing values at either end are always dropped, and so are
#'   the holidays that [read_series()] found.
#' @param ... Must be empty.
#' @return The returns, oldest first, each dated by the later of its two
#'   prices. A `ts`, `zoo`, `xts` or `timeSeries` gives the same class. A data
#'   frame gives a data frame with the columns `date` (if it has times) and
#'   `ret`; a long table keeps its symbols between the two, and a wide one has a
#'   column for each asset. Anything else gives a numeric vector or matrix.
#'
#'   The ranges come in the same form, with `range` in place of `ret`. The first
#'   period has no return, so its range is left out. A range is `NA` where the
#'   table has a close but no high or low.
#' @seealso [read_series()] to read the prices from a file.
#' @examples
#' head(log_returns(EuStockMarkets))
#'
#' prices <- data.frame(
#'   Date = c("12/22/2016", "12/23/2016", "12/29/2016", "12/30/2016"),
#'   High = c(103, 102, 101, 100), Low = c(100, 100, 98, 97),
#'   Close = c(101, 102, 99, 98)
#' )
#' log_returns(prices)
#' log_returns(prices, period = "week")
#' log_ranges(prices)
#' @export
log_returns <- function(prices, period = NULL, na.rm = FALSE, ...) {
  check_dots(...)
  check_flag(na.rm, "na.rm")
  parts <- unpack(prices, "prices", "prices")
  given <- length(parts$columns)
  parts <- closing_parts(parts)
  several <- length(parts$columns) > 1L && is.null(parts$symbols)
  series <- gather_columns(parts, several)
  if (given > length(series$name)) {
    qdar_inform(c(
      i = "Returns are from the column{?s} {.val {clean_text(series$name)}}."
    ), "qdar_message_column")
  }
  returns <- function(closes, ends, given, arg) {
    used <- subset_series(closes, ends)
    check_positive(used$values, used, arg)
    note_missing_last(given, closes, arg)
    warn_gaps(find_gaps(used), used, arg)
    if (is.null(period)) warn_partial_period(used, arg)
    # A split is plainer in a day's return than in a month's.
    steps <- subset_series(closes, which(closes$values > 0))
    x <- 100 * diff(log(steps$values))
    warn_rate(steps, x, arg)
    warn_faults(x, subset_series(steps, -1L), arg, TRUE)
    100 * diff(log(used$values))
  }
  if (!is.null(period)) warn_shifted_days(parts$time, "prices")
  if (several) {
    return(by_column(in_time_order(series, "prices"), period, returns))
  }
  by_period(series, parts, period, na.rm, "ret", returns)
}

#' @rdname log_returns
#' @export
log_ranges <- function(prices, period = NULL, na.rm = FALSE, ...) {
  check_dots(...)
  check_flag(na.rm, "na.rm")
  parts <- unpack(prices, "prices", "prices")
  bounds <- lapply(c("high", "low"), extreme_prices, parts)
  # The times are those of the returns, so they follow the close.
  close <- closing_parts(parts)
  closed <- length(close$columns) == 1L
  series <- if (closed) gather_columns(close, FALSE) else bounds[[1L]]
  if (!is.null(period)) warn_shifted_days(parts$time, "prices")
  # The close as it was traded belongs to the high and low, if there is one.
  traded <- find_field(names(parts$columns), "close")
  if (length(traded) == 1L) close$columns <- parts$columns[traded]
  traded <- if (closed) gather_columns(close, FALSE)$values
  ranges <- function(closes, ends, given, arg) {
    high <- bounds[[1L]]$values[closes$rows]
    low <- bounds[[2L]]$values[closes$rows]
    check_bounds(high, low, closes, arg)
    if (closed) warn_bad_close(traded[closes$rows], high, low, closes, arg)
    if (!is.null(period)) {
      within <- rep.int(seq_along(ends), diff(c(0L, ends)))
      high <- as.vector(tapply(high, within, max))
      low <- as.vector(tapply(low, within, min))
    }
    100 * log(high / low)[-1L]
  }
  by_period(series, parts, period, na.rm, "range", ranges)
}

#' Turn each series of a table of prices into a result, in the table's form.
#' @param series What `gather_columns()` returned for one column of prices.
#' @param parts What `unpack()` returned.
#' @inheritParams log_returns
#' @param name String: the result's column.
#' @param compute Function of one series of `closes`, the positions at which its
#'   periods end, the series as `given` with its missing values, and its name
#'   in messages. It returns a value for each period but the first.
#' @return As [log_returns()].
#' @noRd
by_period <- function(series, parts, period, na.rm, name, compute) {
  one_series <- function(given, arg) {
    closes <- complete_series(given, arg, na.rm)
    ends <- period_ends(closes$time, period, length(closes$rows))
    list(
      values = compute(closes, ends, given, arg), rows = closes$rows[ends[-1L]]
    )
  }
  results <- if (is.null(parts$symbols)) {
    list(one_series(in_time_order(series, "prices"), "prices"))
  } else {
    priced <- function(own) any(!is.na(series$values[own]))
    rows <- Filter(priced, symbol_rows(parts))
    map_symbols(series, rows, "prices", one_series)
  }
  values <- unlist(lapply(results, `[[`, "values"), use.names = FALSE)
  if (length(values) == 0L) refuse_one_price(period)
  rows <- unlist(lapply(results, `[[`, "rows"), use.names = FALSE)
  if (parts$container$kind != "data.frame") {
    return(restore_index(values, series, rows))
  }
  table <- list(parts$time[rows], parts$symbols[rows], values)
  names(table) <- c("date", c(parts$symbol_name, "")[1L], name)
  list2DF(Filter(length, table))
}

#' As `by_period()`, for a column of prices for each asset.
#' @param series A series in time order, with a matrix of values.
#' @inheritParams by_period
#' @return As [log_returns()].
#' @noRd
by_column <- function(series, period, compute) {
  warn_shifted_week(series)
  prices <- series$values
  ends <- period_ends(series$time, period, nrow(prices))
  values <- array(NA_real_, c(length(ends), ncol(prices)), dimnames(prices))
  filled <- logical(length(ends))
  for (j in seq_len(ncol(prices))) {
    series$values <- prices[, j]
    at <- which(!is.na(series$values))
    if (length(at) < 2L) next
    arg <- sprintf("prices (%s)", series$name[j])
    closes <- complete_series(subset_series(series, at), arg, FALSE)
    closes$name <- series$name[j]
    own <- period_ends(closes$time, period, length(at))
    rows <- findInterval(at[own[-1L]] - 1L, ends) + 1L
    values[rows, j] <- compute(closes, own, closes, arg)
    filled[rows] <- TRUE
  }
  if (!any(filled)) refuse_one_price(period)
  values <- values[filled, , drop = FALSE]
  if (series$container$kind != "data.frame") {
    return(restore_index(values, series, ends[filled]))
  }
  date <- series$time[ends[filled]]
  list2DF(c(Filter(length, list(date = date)), split_columns(values)))
}

#' @inheritParams log_returns
#' @return Does not return.
#' @noRd
refuse_one_price <- function(period) {
  qdar_abort(paste0(
    "A return needs two prices, but {.arg prices} ",
    if (is.null(period)) "has only one." else "covers only one {period}."
  ))
}

#' @param time An increasing index, or `NULL`.
#' @param period Any object: the user's argument.
#' @param n Integer: the number of prices.
#' @return Integer: the last position of each period.
#' @noRd
period_ends <- function(time, period, n) {
  if (is.null(period)) {
    return(seq_len(n))
  }
  check_choice(period, "period", c("day", "week", "month", "quarter", "year"))
  if (inherits(time, c("yearmon", "yearqtr"))) time <- zoo::as.Date(time)
  if (!is_calendar(time)) {
    qdar_abort(c(
      "{.arg period} needs calendar dates, and {.arg prices} has none.",
      i = "Give a data frame with a date column, or a zoo or xts series."
    ))
  }
  number <- switch(period,
    day = calendar_days(time),
    week = (calendar_days(time) + 3) %/% 7, # day 0 was a Thursday
    period_numbers(time, c(month = 12L, quarter = 4L, year = 1L)[[period]])
  )
  which(!duplicated(number, fromLast = TRUE))
}
