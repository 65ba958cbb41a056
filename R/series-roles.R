# The role of each column of a table: a time, a value, or neither.

#' What a header says of time. This is the one rule for files and data frames.
#' @param header Character vector.
#' @return Character vector:
#'   * "date", as for `trade_date`: whatever stands below it is a time;
#'   * "count", as for `t` or `time`: the same, but it may just count the rows;
#'   * "hint", as for `open_time` or `time_trend`: only if it spells dates;
#'   * "" for all others.
#' @noRd
time_header <- function(header) {
  last_word <- sub(".* ", "", sub("( \\d+)+$", "", header_words(header)))
  kind <- character(length(header))
  hinted <- has_word(header, c("date", "time", "year")) & nchar(header) < 30L
  kind[hinted & !has_word(header, "volume")] <- "hint"
  kind[has_word(last_word, "date")] <- "date"
  replace(kind, has_word(sub("[.]+\\d+$", "", header), "count", TRUE), "count")
}

#' Could numbers be the times of their rows, and not prices?
#' @param x Double, without `NA`.
#' @param is_named Flag: does their header speak of time?
#' @param is_first Flag: do they stand where dates are expected?
#' @return A flag.
#' @noRd
may_be_times <- function(x, is_named, is_first) {
  if (all(x == trunc(x))) {
    return(is_named || is_first && is_monotone(x) && !anyDuplicated(x))
  }
  # The times of a long table run one way, but begin again with each symbol.
  steps <- diff(x)
  min(sum(steps > 0), sum(steps < 0)) <= length(steps) / 10 && is_named
}

#' Choose the time column among those that may be one.
#' @param role Character, from `column_role()`.
#' @inheritParams dated_series
#' @return Character vector: "time", "clock", "value" or "skip".
#' @noRd
choose_time_column <- function(role, columns, input) {
  if (!any(role == "time")) {
    # Of two counts, neither is known to be the time.
    ranked <- c("dates", if (sum(role == "count") == 1L) "count", "guess")
    role[which.min(match(role, ranked))] <- "time"
  }
  # What `read_series()` returns has its dates first, whatever others follow.
  if (input$holds == "prices" && identical(names(columns)[1L], "date")) {
    role[-1L][role[-1L] == "time" & role[1L] == "time"] <- "skip"
  }
  role[role %in% c("dates", "count", "guess")] <- "value"
  if (!any(role == "value")) {
    role[vapply(columns, is.numeric, NA) | role == "skip"] <- "value"
  }
  if (!any(role == "time")) role[role == "clock"] <- "value"
  role
}

#' @param j Integer: a column's position.
#' @inheritParams dated_series
#' @return A string: "time", "clock" (time of day), "value" or "skip". Or what
#'   is a value if another column is the time: "dates" for numbers that spell
#'   them under a header of time, "guess" for such numbers under any other, and
#'   "count" for whatever else its header calls a time.
#' @noRd
column_role <- function(j, columns, input) {
  x <- columns[[j]]
  if (anyNA(x)) x <- x[!is.na(x)]
  if (inherits(x, time_classes)) {
    "time"
  } else if (inherits(x, c("hms", "ITime"))) {
    "clock"
  } else if (length(x) > 0L && is.character(x)) {
    text_role(x, names(columns)[j])
  } else if (length(x) > 0L && is.numeric(x) && min(x) >= 0) {
    # Years or rising numbers may be regressors in their own right.
    guess <- input$holds != "regressors"
    number_role(plain_doubles(x), names(columns), j, guess)
  } else {
    "value"
  }
}

#' @param x Character, without `NA`.
#' @param header String.
#' @inherit column_role return
#' @noRd
text_role <- function(x, header) {
  probe <- probe_cells(x)
  if (mean(looks_like_date(probe)) >= 0.5) {
    return("time")
  }
  spelt <- mean(is_dated(gsub(",", "", probe), "number")) > 0.5
  if (is_clock(probe)) {
    "clock"
  } else if (time_header(header) %in% c("date", "count", if (spelt) "hint")) {
    "count"
  } else if (all(x == x[1L]) && grepl("^\\W?[[:alpha:]]", x[1L])) {
    "skip" # a ticker or a currency
  } else {
    "value"
  }
}

#' @param x Double, without `NA` and not negative.
#' @param header Character: the names of all columns.
#' @param guess Flag: may times be known without a header that says so?
#' @inherit column_role
#' @noRd
number_role <- function(x, header, j, guess) {
  unnamed <- j == 1L && is_unnamed(header[j])
  if (is_compact_date(x) || unnamed && date_unit(x) %in% sure_units("count")) {
    "time"
  } else if (unnamed && all(x == trunc(x), !anyDuplicated(x))) {
    "skip" # the row numbers of write.csv()
  } else if (all(x == x[1L]) && has_word(header[j], "symbol")) {
    "skip"
  } else if (may_be_times(
    x, time_header(header[j]) != "", guess & j == 1L & length(x) > 9L
  )) {
    index_role(x, header, j, guess)
  } else {
    "value"
  }
}

#' As `number_role()`, for numbers that could be times.
#' @inherit number_role
#' @noRd
index_role <- function(x, header, j, guess) {
  kind <- time_header(header[j])
  unit <- date_unit(x)
  # Years that come again need a column of months beside them.
  years <- !anyDuplicated(x) || any(has_word(header, "month", alone = TRUE))
  spelt <- unit %in% c(sure_units(kind), if (guess) c("early", "year"[years]))
  if (kind == "") {
    if (spelt && price_fields(header[j]) == "") "guess" else "value"
  } else {
    if (spelt) "dates" else if (kind == "hint") "value" else "count"
  }
}

#' @param x A column.
#' @return Up to 20 of its cells that are not `NA`, from its top to its end.
#' @noRd
probe_cells <- function(x) {
  if (anyNA(x)) x <- x[!is.na(x)]
  x[round(seq.int(1, length(x), length.out = min(length(x), 20L)))]
}
