# From what is written for a time, as text or as a number, to an index. The step
# between the two is a list of timestamps: see `read_stamps()`.

#' Read dates, with their times of day, in the one order that suits them all.
#' @param text Character: cleaned cells, without `NA`.
#' @param orders Character: the orders of fields to try, or `NULL` for all.
#' @return What `split_clock()` returns, and
#'   * `days`: since 1970, as written; `NA` where unreadable.
#'   * `orders`: those that remain.
#'   * `ambiguous`: the positions at which they disagree.
#' @noRd
read_stamps <- function(text, orders = NULL) {
  stamps <- split_clock(text)
  dates <- unique(stamps$date)
  readings <- days_by_order(dates)
  if (!is.null(orders)) readings <- readings[, orders, drop = FALSE]
  readings <- likely_orders(readings)
  at <- match(stamps$date, dates)
  c(stamps, list(
    days = unname(readings[, 1L])[at], orders = colnames(readings),
    ambiguous = which((rowSums(readings != readings[, 1L]) > 0L)[at])
  ))
}

#' Keep the orders of year, month and day under which most dates are valid.
#' @param readings What `days_by_order()` returned.
#' @return Its columns that remain. If they differ, the dates are ambiguous.
#' @noRd
likely_orders <- function(readings) {
  failures <- colSums(is.na(readings))
  readings <- readings[, failures == min(failures), drop = FALSE]
  if (min(failures) > 0L || all(readings == readings[, 1L])) {
    return(readings)
  }
  # "16-12-30": with the year in the wrong place, the rows jump back and forth.
  # Swapping day and month can keep the order, but not an even spacing.
  if (all(c("dmy", "mdy") %in% colnames(readings))) {
    suits <- apply(readings, 2L, is_evenly_monthly)
    # Days that follow each other are as even as months.
    is_even <- function(days) length(unique(diff(sort(days)))) <= 1L
    if (any(suits)) suits <- suits | apply(readings, 2L, is_even)
  } else {
    suits <- apply(readings, 2L, is_monotone)
  }
  if (sum(suits) == 1L) readings[, suits, drop = FALSE] else readings
}

#' @param days Double: since 1970, and distinct.
#' @return A flag: are they the same day of months that are evenly spaced?
#' @noRd
is_evenly_monthly <- function(days) {
  date <- as.POSIXlt(.Date(sort(days)))
  all(date$mday == date$mday[1L]) &&
    length(unique(diff(12L * date$year + date$mon))) == 1L
}

#' Read the time column of a table.
#' @param x The column: text, numbers or times of a class.
#' @param header String: its name.
#' @inheritParams dated_series
#' @param has_clock Flag: is a time of day to be added?
#' @return As `read_stamps()`, but with `NA` for empty cells. `NULL` if `x` is
#'   an index as it is: numbers that are not clearly dates still order the rows.
#' @noRd
date_stamps <- function(x, header, input, has_clock) {
  if (is.character(x)) {
    text_stamps(x, input)
  } else if (!is.object(x)) {
    number_stamps(x, time_header(header), input)
  } else if (has_clock && is_calendar(as_time(x))) {
    unix_stamps(wall_clock(as_time(x)))
  }
}

#' As `read_stamps()`, but refuse what has no reading, or several.
#' @param text Character: cleaned cells, `NA` where empty.
#' @inheritParams dated_series
#' @inherit date_stamps return
#' @noRd
text_stamps <- function(text, input) {
  rows <- which(!is.na(text))
  stamps <- read_stamps(if (anyNA(text)) text[rows] else text, input$date_order)
  # Years beyond these belong to another calendar, or are slips.
  foreign <- isTRUE(input$needs_dates) &
    findInterval(stamps$days, month_start(c(1600, 2201), 1L)) != 1L
  bad <- rows[is.na(stamps$days + stamps$seconds) | foreign][1L]
  if (!is.na(bad)) refuse_date(text[bad], bad, input)
  open <- rows[stamps$ambiguous[1L]]
  if (!is.na(open)) {
    qdar_abort(c(
      "The dates of {.arg {input$arg}} are ambiguous: day and
       {if (all(c('dmy', 'mdy') %in% stamps$orders)) 'month' else 'year'} cannot
       be told apart in {quote_cell(text[open])}, in {row_name(open, input)}.",
      i = "Write them with the year first, as {.val 2016-12-30}.",
      i = option_hint(
        input, "date_order",
        "Or set {.arg date_order} to {.or {.val {stamps$orders}}}"
      ),
      i = if (is.null(input$options)) {
        "Or convert the column, as in {.code as.Date(x, \"%d/%m/%Y\")}."
      }
    ), "qdar_error_dates")
  }
  lapply(stamps[c("days", "seconds", "offset", "zoned")], function(x) {
    if (anyNA(text)) replace(rep(NA, length(text)), rows, x) else x
  })
}

#' @param seconds Double: since 1970.
#' @param zoned Flag: are they in UTC, and not on the market's clock?
#' @return As `date_stamps()`.
#' @noRd
unix_stamps <- function(seconds, zoned = FALSE) {
  days <- floor(seconds / 86400)
  list(days = days, seconds = seconds - 86400 * days, offset = 0, zoned = zoned)
}

#' @param stamps What `read_stamps()` returned.
#' @return Double: seconds since 1970, less the offset.
#' @noRd
instants_of <- function(stamps) {
  86400 * stamps$days + stamps$seconds - stamps$offset
}

#' @param cell String: what stands in the place of a date, or `NA`.
#' @inheritParams row_name
#' @return Does not return.
#' @noRd
refuse_date <- function(cell, at, input) {
  qdar_abort(c(
    "{.arg {input$arg}} has {if (is.na(cell)) 'a value but no date' else
     paste('a date that cannot be read:', quote_cell(cell))} in
     {row_name(at, input)}.",
    i = "Correct or remove it. All dates must be of the Gregorian calendar, with
         day and month in one order.",
    i = if (!is.null(input$date_order)) "That is your {.arg date_order}.",
    i = if (is.null(input$options)) "{.fn as.Date} converts an unusual form.",
    i = if (is.null(input$options) && grepl("^\\D+$", cell)) {
      "If a file has titles above its header, {.arg skip} those lines in
       {.fn read.csv}."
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
  back <- ymd_days(date$year + 1900, date$mday, date$mon + 1)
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

#' @param stamps What `date_stamps()` returned.
#' @inheritParams dated_series
#' @return A Date if the time of day never varies, or if no day has two times.
#'   Else a POSIXct, in the zone `input$tz` or in that of the offsets.
#' @noRd
stamps_time <- function(stamps, input) {
  instants <- instants_of(stamps)
  tz <- input$tz
  moved <- !is.null(tz) && any(stamps$zoned, na.rm = TRUE)
  if (moved) stamps <- unix_stamps(wall_clock(.POSIXct(instants, tz)))
  if (is_daily(stamps, input)) {
    if (all(stamps$zoned & stamps$offset == 0, na.rm = TRUE)) {
      warn_shifted_days(.POSIXct(instants, "UTC"), input$arg)
    }
    .Date(stamps$days)
  } else if (moved || is.null(tz)) {
    .POSIXct(instants, tz %||% offset_zone(stamps))
  } else {
    # Clocks change on a quarter of an hour.
    rest <- instants %% 900
    .POSIXct(tz = tz, rest + by_distinct(instants - rest, function(x) {
      form <- "%Y-%m-%d %H:%M"
      as.double(as.POSIXct(format(.POSIXct(x, "UTC"), form), tz, format = form))
    }))
  }
}

#' @inheritParams stamps_time
#' @return A flag: does the day say all that there is to say of each time?
#' @noRd
is_daily <- function(stamps, input) {
  seconds <- stamps$seconds
  days <- stamps$days
  shared <- if (isTRUE(input$keeps_clock)) 0 else seconds[which.min(seconds)]
  all(seconds == shared, na.rm = TRUE) || !isTRUE(input$keeps_hours) &&
    all(seconds == seconds[match(days, days)], na.rm = TRUE)
}

#' Read labels as an index, as `time_labels()` writes them.
#' @inheritParams text_stamps
#' @param arg String: the argument's name.
#' @return As `stamps_time()`.
#' @noRd
parse_dates <- function(text, arg) {
  input <- list(arg = arg, keeps_hours = TRUE)
  stamps_time(text_stamps(text, input), input)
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
#' @return As `read_stamps()`.
#' @noRd
read_moment <- function(date, arg) {
  if (inherits(date, time_classes) && isFALSE(unname(is.na(date)))) {
    time <- as_time(date)
    if (!is_calendar(time)) time <- zoo::as.Date(time)
    stamp <- unix_stamps(wall_clock(time), inherits(time, "POSIXct"))
    if (stamp$zoned) stamp$offset <- wall_clock(time) - as.double(time)
    return(stamp)
  }
  text <- if (inherits(date, c("character", "factor"))) clean_text(date)
  stamp <- if (rlang::is_string(text)) read_stamps(text)
  if (!isFALSE(is.na(instants_of(stamp))) || length(stamp$ambiguous) > 0L) {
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
offset_zone <- function(stamps) {
  if (all(stamps$offset == 0, na.rm = TRUE)) {
    return("UTC")
  }
  changes <- utils::head(which(diff(stamps$offset) != 0), 200L)
  probe <- c(changes, changes + 1L, probe_cells(which(!is.na(stamps$days))))
  instants <- instants_of(stamps)[probe]
  fits <- function(zone) {
    shown <- wall_clock(.POSIXct(instants, zone))
    all(abs(shown - instants - stamps$offset[probe]) < 1)
  }
  zones <- OlsonNames()
  usual <- grep("^Etc/GMT[-+]|New_York|Chicago|London|Berlin|Sydney", zones)
  Find(fits, c(zones[usual], zones), nomatch = "UTC")
}
