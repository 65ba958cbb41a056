# The columns of a table of prices: which to use, and whether they are sound.

#' @param columns Named list: the value columns of a table.
#' @return Integer: the columns that may hold its closing prices. There are none
#'   if its close is empty: the day's other prices cannot stand in for it.
#' @noRd
closing_columns <- function(columns) {
  header <- names(columns)
  if (length(columns) < 2L || is.null(header)) {
    return(seq_along(columns))
  }
  filled <- vapply(columns, function(x) !is.na(x[1L]) || !all(is.na(x)), NA)
  fields <- price_fields(header)
  unknown <- filled & fields == ""
  # Among tickers, NAV, MID and VOL are tickers too.
  ticker <- grepl("^(?!PRC)[A-Z]{1,4}$", header, perl = TRUE) &
    sum(unknown) > max(2, sum(filled) / 2)
  closes <- find_field(header, closing_fields, replace(fields, !filled, ""))
  all_named <- any(fields %in% closing_fields) && !any(unknown)
  if (all_named || !all(ticker[closes])) {
    return(closes)
  }
  # The prices stand under their own names, perhaps beside volumes or remarks.
  beside <- fields == "volume" & !ticker | vapply(columns, is_label_column, NA)
  prices <- which(filled & !beside)
  if (length(prices) == 1L) prices else which(!beside | length(prices) == 0L)
}

#' @param parts What `unpack()` returned.
#' @return `parts`, with the closing prices alone. Several are named for their
#'   assets.
#' @noRd
closing_parts <- function(parts) {
  columns <- parts$columns[closing_columns(parts$columns)]
  # CRSP negates a price that is the middle of the bid and the ask.
  quoted <- names(columns) %in% c("PRC", "prc")
  columns[quoted] <- rapply(columns[quoted], abs, "numeric", how = "replace")
  assets <- asset_names(names(columns))
  if (length(assets) > 1L && all(assets != "", assets != names(columns))) {
    names(columns) <- assets
  }
  replace(parts, "columns", list(columns))
}

#' @param header Character or `NULL`: names such as "SPY.Adjusted".
#' @return Character: each without its words for a closing price.
#' @noRd
asset_names <- function(header) {
  field <- sprintf("[ ._*/]*(PX_)?%s[ ._*/]*", word_pattern(closing_fields))
  gsub(field, "", header, perl = TRUE)
}

#' @param field String: "high" or "low".
#' @param parts What `unpack()` returned.
#' @return As `gather_columns()`: those prices.
#' @noRd
extreme_prices <- function(field, parts) {
  header <- column_names(names(parts$columns), length(parts$columns), "column ")
  at <- find_field(header, field)
  if (length(at) != 1L) {
    qdar_abort(c(
      "{.arg prices} must have one column of {field}s, but has {length(at)}
       among {.val {clean_text(header)}}.",
      i = "Give a table with the columns {.field high} and {.field low}."
    ), "qdar_error_columns")
  }
  parts$columns <- parts$columns[at]
  gather_columns(parts, FALSE)
}

#' @param values Double vector: prices, perhaps with `NA`.
#' @param series A series that dates them.
#' @param arg String.
#' @return `NULL`, if all are positive.
#' @noRd
check_positive <- function(values, series, arg) {
  at <- which(values <= 0)
  if (length(at) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} must be positive, but has {signif(values[at[1L]], 4)} at
       {locate(series, at[1L])}.",
      i = "If these are returns already, use them as they are. If
           {signif(values[at[1L]], 4)} marks a missing price, set it to NA.",
      i = rate_advice
    ))
  }
}

rate_advice <- "For an interest rate or a spread, model the changes, from
                {.fn diff}."

#' Warn of log returns of an interest rate, which grow as the rate nears 0.
#' @param series A series of positive prices.
#' @param x Double vector: their returns.
#' @param arg String.
#' @return `NULL`.
#' @noRd
warn_rate <- function(series, x, arg) {
  values <- series$values
  if (length(x) < 10L || max(values) > 25) {
    return(NULL)
  }
  # A share that costs so little for so long is rare, and a currency is calmer.
  near_zero <- min(values) < 0.5 && max(values) < min(8, 1e3 * min(values)) &&
    mean(abs(x)) > 2
  if (near_zero || has_word(series$name, "rate")) {
    qdar_warn(c(
      "{.arg {arg}} may hold an interest rate: it lies between
       {signif(min(values), 3)} and {signif(max(values), 3)}. The log returns of
       a rate are no profit or loss, and grow as it nears 0.",
      i = rate_advice
    ), "qdar_warning_rate")
  }
}

#' @param close Double vector.
#' @inheritParams check_bounds
#' @return `NULL`.
#' @noRd
warn_bad_close <- function(close, high, low, series, arg) {
  # Vendors round the three apart, or take them from different quotes.
  at <- which(abs(close) > 1.002 * high | abs(close) < low / 1.002)
  if (length(at) > 0L) {
    qdar_warn(c(
      "{.arg {arg}} closes outside its high and low in {length(at)} row{?s}. The
       first is {locate(series, at[1L])}: {close[at[1L]]} is not between
       {low[at[1L]]} and {high[at[1L]]}.",
      i = "If only the close is adjusted for splits and dividends, adjust the
           high and the low by the same factor. Otherwise correct those rows."
    ), "qdar_warning_range")
  }
}

#' @param high,low Double vectors, perhaps with `NA`.
#' @inheritParams check_positive
#' @return `NULL`, if they give ranges.
#' @noRd
check_bounds <- function(high, low, series, arg) {
  check_positive(pmin(high, low), series, arg)
  at <- which(high < low | is.infinite(high))
  if (length(at) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has a high of {high[at[1L]]} and a low of {low[at[1L]]} at
       {locate(series, at[1L])}.",
      i = "Correct them, or set them to NA."
    ))
  }
}

#' Say that the latest dated price is missing, so that the returns end earlier.
#' @param given,kept Series: before and after missing values were dropped.
#' @param arg String.
#' @return `NULL`.
#' @noRd
note_missing_last <- function(given, kept, arg) {
  n <- length(given$rows)
  if (is_calendar(given$time) && is.na(given$values[n])) {
    qdar_inform(c(
      i = "{.arg {arg}} has no price for {time_labels(given$time[n])}, so the
           returns end on {time_labels(kept$time[length(kept$rows)])}."
    ), "qdar_message_stale")
  }
}
