# Dates that are written as numbers.

#' @param x Double, without `NA`.
#' @return A flag: do nearly all spell days of the calendar, as 20161230 does?
#' @noRd
is_compact_date <- function(x) {
  all(x >= 16000101 & x <= 22001231 & x == trunc(x)) &&
    mean(!is.na(ymd_days(x %/% 1e4, x %/% 100 %% 100, x %% 100))) > 0.9
}

#' @param x Double vector: dates of six digits, as 161230.
#' @return Character: each as "16-12-30", or `NA`.
#' @noRd
short_dates <- function(x) {
  by_distinct(x, function(x) {
    text <- sub("^(..)(..)(..)$", "\\1-\\2-\\3", sprintf("%06.0f", x))
    replace(text, is.na(x) | x != trunc(x) | x < 0 | x >= 1e6, NA)
  })
}

#' What a whole column of numbers counts, if it holds times.
#' @param x A column.
#' @return A string: "digits" (20161230 or 201612), "short" (161230), "unix",
#'   "year", "serial" (a spreadsheet's days), "early" (the same, but all before
#'   1982, so that they may be R's own day numbers) or "".
#' @noRd
date_unit <- function(x) {
  if (anyNA(x)) x <- x[!is.na(x)]
  ends <- if (is.numeric(x) && length(x) > 0L) c(min(x), max(x)) else c(-1, -1)
  within <- function(lower, upper) ends[1L] >= lower & ends[2L] <= upper
  holds <- c(
    digits = within(16e6, 22e6) | within(19e12, 21e12) |
      (within(16e4, 21e4) && is_compact_date(100 * x + 1)),
    short = within(0, 999999) && ends[2L] >= 1e5 &&
      mean(looks_like_date(short_dates(unique(x)))) > 0.9,
    unix = within(1e8, Inf) && !anyNA(unix_ticks(x)),
    year = within(1600, 2200) && all(x == trunc(x)),
    early = within(1e4, 3e4), serial = within(61, 8e4) & ends[2L] > 3e4
  )
  c(names(which(holds)), "")[1L]
}

#' @param kind String, from `time_header()`.
#' @return Character: the results of `date_unit()` that are surely dates below
#'   such a header.
#' @noRd
sure_units <- function(kind) {
  c("digits", "unix", if (kind != "count") c("short", "serial"))
}

#' @param x Double vector.
#' @inheritParams sure_units
#' @inheritParams dated_series
#' @inherit date_stamps return
#' @noRd
number_stamps <- function(x, kind, input) {
  unit <- date_unit(x)
  if (!isTRUE(input$needs_dates)) {
    unit <- c(intersect(unit, sure_units(kind)), "")[1L]
  } else if (unit %in% c("", "serial")) {
    units <- time_unit(x)
    odd <- is.na(units) | units != units[ceiling(length(x) / 2)]
    odd <- c(which(odd & !is.na(x)), if (unit == "") 1L)[1L]
    if (!is.na(odd)) refuse_date(as_labels(x[odd]), odd, input)
  }
  switch(unit,
    digits = text_stamps(as_labels(x), input),
    year = text_stamps(sub("$", "-1-1", as_labels(x)), input),
    short = text_stamps(short_dates(x), input),
    unix = unix_stamps(x / unix_ticks(x), zoned = TRUE),
    early = ,
    serial = unix_stamps(serial_seconds(x + sum(input$serial_offset)))
  )
}

#' Exchanges have moved from milliseconds to microseconds within a file, so each
#' number is judged by itself.
#' @param x Double vector.
#' @return Double: how many of its units make a second, if it is a Unix time
#'   from 1973 to 2128; else `NA`.
#' @noRd
unix_ticks <- function(x) {
  bounds <- c(1e8, 5e9) %o% 1000^(0:3)
  c(NA, 1, NA, 1e3, NA, 1e6, NA, 1e9, NA)[findInterval(x, bounds) + 1L]
}

#' What each number counts, if it is a time. The ranges do not overlap.
#' @param x Double vector.
#' @return Character: "year", "serial", "month" (201612), "unix" or `NA`.
#' @noRd
time_unit <- function(x) {
  unit <- rep(NA_character_, length(x))
  unit[x >= 1600 & x <= 2200 & x == trunc(x)] <- "year"
  unit[x >= 1e4 & x <= 8e4] <- "serial"
  unit[x >= 160001 & x <= 220012 & x == trunc(x)] <- "month"
  replace(unit, !is.na(unix_ticks(x)), "unix")
}

#' @param x Double: a spreadsheet's days, in the system of 1900.
#' @return Double: whole seconds since 1970.
#' @noRd
serial_seconds <- function(x) {
  round(86400 * (x + as.double(as.Date("1899-12-30"))))
}
