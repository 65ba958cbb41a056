# The columns of a table of prices: which to use, and whether they are sound.

#' @param columns Named list: the value columns of a table.
#' @return Integer: the columns that may hold its closing prices.
#' @noRd
closing_columns <- function(columns) {
  if (length(columns) < 2L || is.null(names(columns))) {
    return(seq_along(columns))
  }
  filled <- which(vapply(columns, function(x) !all(is.na(x)), NA))
  found <- filled[find_field(names(filled), closing_fields)]
  if (length(found) > 0L) {
    return(found)
  }
  # A price under its own name, beside volumes or remarks.
  beside <- price_fields(names(filled)) == "volume" |
    vapply(columns[filled], is_label_column, NA)
  if (all(beside)) seq_along(columns) else filled[!beside]
}

#' @param parts What `unpack()` returned.
#' @return As `gather_columns()`: the closing prices.
#' @noRd
closing_prices <- function(parts) {
  parts$columns <- parts$columns[closing_columns(parts$columns)]
  series <- gather_columns(parts, "prices", FALSE)
  # CRSP negates a price that is the middle of the bid and the ask.
  if (series$name %in% c("PRC", "prc")) series$values <- abs(series$values)
  series
}

#' @param field String: "high" or "low".
#' @param parts What `unpack()` returned.
#' @return As `gather_columns()`: those prices.
#' @noRd
bounding_prices <- function(field, parts) {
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
  gather_columns(parts, "prices", FALSE)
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
           {signif(values[at[1L]], 4)} marks a missing price, set it to NA."
    ))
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
