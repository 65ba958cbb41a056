# Dates that are written as numbers.

#' Do numbers spell dates as 20161230, or months as 201612?
#' @param x Double, without `NA`.
#' @param months Flag: does the shorter form count?
#' @return A flag.
#' @noRd
is_compact_date <- function(x, months) {
  if (months && all(x < 1e6)) x <- x * 100 + 1
  all(x >= 16000101 & x <= 22001231 & x == trunc(x)) &&
    mean(!is.na(civil_days(x %/% 1e4, x %/% 100 %% 100, x %% 100))) > 0.9
}

#' @param x Double vector: dates of six digits, as 161230.
#' @return Character: each as "16-12-30", or `NA`.
#' @noRd
short_dates <- function(x) {
  by_kind(x, function(x) {
    text <- sub("^(..)(..)(..)$", "\\1-\\2-\\3", sprintf("%06.0f", x))
    replace(text, is.na(x) | x != trunc(x) | x < 0 | x >= 1e6, NA)
  })
}

#' @param x Double, without `NA`.
#' @return A flag: are they such dates, and no months or spreadsheet days?
#' @noRd
are_short_dates <- function(x) {
  all(x < 1e6) && any(x >= 1e5) &&
    !(min(x) < 21e4 && is_compact_date(x, months = TRUE)) &&
    mean(looks_like_date(short_dates(unique(x)))) > 0.9
}

#' Read a numeric time column. Numbers that are not clearly dates stay numbers,
#' which order the rows just as well.
#' @param x Double vector.
#' @param header String: the column's name.
#' @param arg String.
#' @return A Date, a POSIXct or `x`.
#' @noRd
dates_from_numbers <- function(x, header, arg) {
  present <- x[!is.na(x)]
  named <- grepl("dat", header, TRUE)
  if (named && are_short_dates(present)) {
    return(parse_dates(short_dates(x), arg))
  }
  compact <- all(present > 16e6 & present < 22e6)
  if (compact || is_compact_date(present, months = TRUE)) {
    return(parse_dates(replace(sprintf("%.0f", x), is.na(x), NA), arg))
  }
  unit <- time_unit(x)
  if (all(unit[!is.na(x)] %in% names(epoch_ticks))) {
    return(.POSIXct(x / unname(epoch_ticks[unit]), "UTC"))
  }
  # As R's own day numbers, these would run past 2050.
  if (!all(named, present > 60, present < 8e4, any(present > 3e4))) {
    return(x)
  }
  seconds <- serial_seconds(x)
  whole <- all(present == trunc(present))
  if (whole) .Date(seconds / 86400) else .POSIXct(seconds, "UTC")
}

# How many of each unit of Unix time make a second.
epoch_ticks <- c(s = 1, ms = 1e3, us = 1e6, ns = 1e9)

#' What a number counts, if it is a time. The ranges do not overlap.
#' @param x Double vector.
#' @return Character: "year", "serial" (a spreadsheet's day), "month" (201612),
#'   a name of `epoch_ticks` (from 1973 to 2128), or `NA`.
#' @noRd
time_unit <- function(x) {
  lower <- c(year = 1600, serial = 1e4, month = 160001, 1e8 * epoch_ticks)
  upper <- c(2200, 8e4, 220012, 5e9 * epoch_ticks)
  at <- findInterval(x, lower)
  unit <- c(NA, names(lower))[at + 1L]
  split <- (at == 1L | at == 3L) & x != trunc(x)
  replace(unit, which(x > c(0, upper)[at + 1L] | split), NA)
}

#' @param x Double: a spreadsheet's days, in the system of 1900.
#' @return Double: whole seconds since 1970.
#' @noRd
serial_seconds <- function(x) {
  round(86400 * (x + as.double(as.Date("1899-12-30"))))
}
