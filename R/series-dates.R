# From text to times. A file, a column and an argument are all read by
# `read_stamps()`; they differ in the index that they make of the stamps.

#' Read dates, with their times of day, in the one order that suits them all.
#' @param text Character: cleaned cells, without `NA`.
#' @param orders Character: the orders of fields to try, or `NULL` for all.
#' @return What `split_clock()` returns, and
#'   * `days`: since 1970, as written.
#'   * `instants`: seconds since 1970, less the offset; `NA` where unreadable.
#'   * `orders`: those that remain.
#'   * `open`: the positions at which they disagree.
#' @noRd
read_stamps <- function(text, orders = NULL) {
  stamps <- split_clock(text)
  dates <- unique(stamps$date)
  readings <- date_readings(dates)
  if (!is.null(orders)) readings <- readings[, orders, drop = FALSE]
  readings <- likely_readings(readings)
  at <- match(stamps$date, dates)
  days <- unname(readings[, 1L])[at]
  open <- which((rowSums(readings != readings[, 1L]) > 0L)[at])
  c(stamps, list(
    days = days, instants = 86400 * days + stamps$seconds - stamps$offset,
    orders = colnames(readings), open = open
  ))
}

#' Keep the orders of fields that read most dates.
#' @param readings What `date_readings()` returned.
#' @return Its columns that remain. If they differ, the dates are ambiguous.
#' @noRd
likely_readings <- function(readings) {
  failures <- colSums(is.na(readings))
  readings <- readings[, failures == min(failures), drop = FALSE]
  if (min(failures) > 0L || all(c("dmy", "mdy") %in% colnames(readings))) {
    return(readings)
  }
  # "16-12-30": with the year in the wrong place, the rows jump back and forth.
  # Day and month get no such guess, since swapping them can keep the order.
  ordered <- apply(readings, 2L, is_monotone)
  if (sum(ordered) == 1L) readings[, ordered, drop = FALSE] else readings
}

#' As `read_stamps()`, but refuse what has no reading, or several.
#' @inheritParams read_stamps
#' @param rows Integer: where each of `text` stands in the input.
#' @param arg String: the argument's name, which is "file" for a file.
#' @return As `read_stamps()`.
#' @noRd
sure_stamps <- function(text, rows, arg, orders = NULL) {
  stamps <- read_stamps(text, orders)
  # Years beyond these belong to another calendar, or are slips.
  foreign <- arg == "file" &
    findInterval(stamps$days, month_start(12 * c(1600, 2201))) != 1L
  bad <- which(is.na(stamps$instants) | foreign)[1L]
  if (!is.na(bad)) refuse_date(text[bad], rows[bad], arg)
  open <- stamps$open[1L]
  if (!is.na(open)) {
    qdar_abort(c(
      "The dates of {.arg {arg}} are ambiguous: day and
       {if (all(c('dmy', 'mdy') %in% stamps$orders)) 'month' else 'year'} cannot
       be told apart in {quote_cell(text[open])}, in
       {row_name(rows[open], arg)}.",
      i = if (arg == "file") {
        "Set {.arg date_order} to {.or {.val {stamps$orders}}}."
      } else {
        "Convert them first, as in {.code as.Date(x, \"%d/%m/%Y\")} or
         {.code as.Date(x, \"%m/%d/%Y\")}."
      }
    ), "qdar_error_dates")
  }
  stamps
}

#' @param row Integer vector.
#' @inheritParams sure_stamps
#' @return Character: what a message calls each.
#' @noRd
row_name <- function(row, arg) {
  paste(if (arg == "file") "line" else "row", row)
}

#' @param cell String: what stands in the place of a date, or `NA`.
#' @inheritParams row_name
#' @return Does not return.
#' @noRd
refuse_date <- function(cell, row, arg = "file") {
  qdar_abort(c(
    "{.arg {arg}} has {if (is.na(cell)) 'numbers but no date' else
     paste('a date that cannot be read:', quote_cell(cell))} in
     {row_name(row, arg)}.",
    i = "Correct or remove it. All dates must be of the Gregorian calendar, with
         day and month in one order.",
    i = if (arg == "file") {
      "That is the order of {.arg date_order}, if you give it."
    } else if (!grepl("[0-9]", cell)) {
      "If the file has titles above its header, {.arg skip} those lines when
       you read it."
    } else {
      "For an unusual form, convert the column with {.fn as.Date}."
    }
  ), "qdar_error_dates")
}

#' Refuse dates whose day and month a spreadsheet has swapped wherever both are
#' at most 12. The rows then run in order only if they are swapped back.
#' @param time An index in the order of the input, or `NULL`.
#' @param arg String.
#' @return `NULL`.
#' @noRd
check_swapped <- function(time, arg) {
  if (!is_calendar(time) || is_monotone(stats::na.omit(as.double(time)))) {
    return(NULL)
  }
  days <- setdiff(calendar_days(time), NA)
  date <- as.POSIXlt(.Date(days))
  back <- civil_days(date$year + 1900, date$mday, date$mon + 1)
  back <- ifelse(is.na(back), days, back)
  breaks <- function(x) min(sum(diff(x) > 0), sum(diff(x) < 0))
  if (breaks(days) > 1L + 2L * breaks(back)) {
    qdar_abort(c(
      "The rows of {.arg {arg}} are in order only if day and month are swapped
       in some of its dates: {(.Date(days[back != days][1L]))} would be
       {(.Date(back[back != days][1L]))}.",
      i = "A spreadsheet does that to dates from another country. Download the
           file again, and read it without saving it from a spreadsheet."
    ), "qdar_error_dates")
  }
}

#' Read a column of text as an index.
#' @param text Character: cleaned cells, `NA` where empty.
#' @param arg String: the argument's name.
#' @param local Flag: give times the zone of their offsets, in place of UTC?
#' @return A Date, or a POSIXct if the time of day varies.
#' @noRd
parse_dates <- function(text, arg, local = FALSE) {
  rows <- which(!is.na(text))
  stamps <- sure_stamps(text[rows], rows, arg)
  at <- match(seq_along(text), rows)
  if (all(stamps$seconds == stamps$seconds[1L])) {
    return(.Date(stamps$days[at]))
  }
  .POSIXct(stamps$instants[at], if (local) zone_of(stamps) else "UTC")
}

#' Use names or row names as the index, if they are dates.
#' @param labels Character or `NULL`.
#' @param arg String.
#' @return An index or `NULL`.
#' @noRd
dates_in_names <- function(labels, arg) {
  if (length(labels) == 0L) {
    return(NULL)
  }
  ends <- clean_text(labels[c(1L, length(labels))])
  if (all(looks_like_date(ends))) parse_dates(clean_text(labels), arg)
}

#' Read the one date that an argument names.
#' @inheritParams count_before
#' @return Its `days`, `seconds`, `instants` and `zoned`, as in `read_stamps()`.
#' @noRd
read_moment <- function(date, arg) {
  if (inherits(date, time_classes) && isFALSE(unname(is.na(date)))) {
    time <- as_time(date, arg)
    if (!is_calendar(time)) time <- zoo::as.Date(time)
    return(list(
      days = calendar_days(time), seconds = 0, instants = as.double(time),
      zoned = inherits(time, "POSIXct")
    ))
  }
  text <- if (inherits(date, c("character", "factor"))) clean_text(date)
  stamp <- if (rlang::is_string(text)) read_stamps(text)
  if (!isFALSE(is.na(stamp$instants)) || length(stamp$open) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} must be a position or one date, not {describe(date)}.",
      i = "Write a date with the year first, as {.val 2006-08-11} or
           {.val 2006-08-11 16:00}."
    ), "qdar_error_dates")
  }
  stamp
}

#' A time zone in which instants have the offsets that they were written with.
#' @param stamps What `read_stamps()` returned.
#' @return String: the zone, or "UTC" if there is none.
#' @noRd
zone_of <- function(stamps) {
  changes <- utils::head(which(diff(stamps$offset) != 0), 200L)
  probe <- c(changes, changes + 1, seq(1, length(stamps$days), length.out = 50))
  written <- (stamps$instants + stamps$offset)[probe]
  fits <- function(zone) {
    all(abs(wall_clock(.POSIXct(stamps$instants[probe], zone)) - written) < 1)
  }
  zones <- OlsonNames()
  usual <- grep("^Etc/GMT[-+]|New_York|Chicago|London|Berlin|Sydney", zones)
  c(Find(fits, c("UTC", zones[usual], zones)), "UTC")[1L]
}
