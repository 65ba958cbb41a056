# The index of a series: its classes, its time zone and its labels.

#' Bring an index into one of the forms that the package works with.
#' @param time Any index.
#' @param arg String: the argument's name.
#' @return A Date, a POSIXct, a yearmon, a yearqtr or a numeric vector.
#' @noRd
as_time <- function(time, arg) {
  if (inherits(time, "Date")) {
    # IDate and the index of an xts carry more than the days.
    plain <- is.double(time) && length(attributes(time)) == 1L &&
      length(class(time)) == 1L
    if (plain) time else .Date(as.double(unclass(time)))
  } else if (inherits(time, "POSIXt")) {
    time <- as.POSIXct(time)
    .POSIXct(as.double(time), attr(time, "tzone")[1L])
  } else if (inherits(time, "timeDate")) {
    from_time_date(time)
  } else if (is.character(time) || is.factor(time)) {
    parse_dates(clean_text(time), arg)
  } else if (inherits(time, c("yearmon", "yearqtr"))) {
    need_package("zoo")
    time
  } else {
    as.vector(unclass(time))
  }
}

#' @param time A timeDate.
#' @return A Date if every time is midnight in its own place, else a POSIXct.
#' @noRd
from_time_date <- function(time) {
  need_package("timeSeries")
  local <- format(time, "%Y-%m-%d %H:%M:%S")
  if (all(endsWith(local, "00:00:00"), na.rm = TRUE)) {
    return(as.Date(local))
  }
  # A financial centre may be a bare city, such as "NewYork".
  zones <- OlsonNames()
  city <- function(name) gsub(".*/|_", "", name)
  zone <- c(zones[city(zones) == city(time@FinCenter)], "UTC")[1L]
  .POSIXct(as.double(time@Data), zone)
}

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

#' Read a numeric time column. Numbers that are not clearly dates stay numbers,
#' which order the rows just as well.
#' @param x Double vector.
#' @param header String: the column's name.
#' @param arg String.
#' @return A Date, a POSIXct or `x`.
#' @noRd
dates_from_numbers <- function(x, header, arg) {
  present <- x[!is.na(x)]
  compact <- all(present > 16e6 & present < 22e6)
  if (compact || is_compact_date(present, months = TRUE)) {
    return(parse_dates(replace(sprintf("%.0f", x), is.na(x), NA), arg))
  }
  unit <- time_unit(x)
  if (all(unit[!is.na(x)] %in% names(epoch_ticks))) {
    return(.POSIXct(x / unname(epoch_ticks[unit]), "UTC"))
  }
  # As R's own day numbers, these would run past 2050.
  serial <- all(present > 60 & present < 8e4) && any(present > 3e4)
  if (!serial || !grepl("dat", header, TRUE)) {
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
  split <- unit %in% c("year", "month") & x != trunc(x)
  replace(unit, which(x > c(0, upper)[at + 1L] | split), NA)
}

#' @param x Double: a spreadsheet's days, in the system of 1900.
#' @return Double: whole seconds since 1970.
#' @noRd
serial_seconds <- function(x) {
  round(86400 * (x + as.double(as.Date("1899-12-30"))))
}

#' @param x Numeric vector, without `NA`.
#' @return A flag: does it run one way, up or down?
#' @noRd
is_monotone <- function(x) {
  !is.unsorted(x) || !is.unsorted(rev(x))
}

#' @param time An index or `NULL`.
#' @return A flag: are these days or instants of the calendar?
#' @noRd
is_calendar <- function(time) {
  inherits(time, c("Date", "POSIXct"))
}

#' The day of each time, in its own time zone and not in UTC.
#' @param time A Date or a POSIXct.
#' @return Double: days since 1970-01-01.
#' @noRd
calendar_days <- function(time) {
  if (inherits(time, "POSIXct")) time <- as.Date(as.POSIXlt(time))
  floor(as.double(time))
}

#' A time zone in which instants have the offsets that they were written with.
#' @param instants,offsets Double vectors, in seconds.
#' @return String: the zone, or "UTC" if there is none.
#' @noRd
zone_of <- function(instants, offsets) {
  changes <- utils::head(which(diff(offsets) != 0), 200L)
  probe <- c(changes, changes + 1L, seq(1, length(instants), length.out = 50L))
  fits <- function(zone) {
    time <- .POSIXct(instants[probe], zone)
    clock <- 86400 * calendar_days(time) + clock_seconds(time)
    all(abs(clock - instants[probe] - offsets[probe]) < 1)
  }
  zones <- OlsonNames()
  usual <- grep("^Etc/GMT[-+]|New_York|Chicago|London|Berlin|Sydney", zones)
  c(Find(fits, c("UTC", zones[usual], zones)), "UTC")[1L]
}

#' Warn of days that were stamped at midnight east of Greenwich and then moved
#' to UTC, as readr does. Each then falls on the evening before.
#' @param time An index.
#' @param arg String: the argument that holds it.
#' @return `NULL`.
#' @noRd
warn_shifted_days <- function(time, arg) {
  if (!inherits(time, "POSIXct") || !any(attr(time, "tzone") %in% utc_names)) {
    return(NULL)
  }
  time <- unique(time[!is.na(time)])
  seconds <- unique(as.double(time) %% 86400)
  evening <- all(seconds >= 36000 & seconds %% 900 == 0) &&
    diff(range(seconds)) <= 3600 && !anyDuplicated(calendar_days(time))
  sunday <- if (evening) time[as.POSIXlt(time)$wday == 0L]
  if (length(sunday) > 0L) {
    qdar_warn(c(
      "The days of {.arg {arg}} may be one too early: {time_labels(sunday[1L])}
       UTC is a Sunday, but midnight on Monday at
       UTC+{24 - as.double(sunday[1L]) %% 86400 / 3600}.",
      i = "Weeks and months would then close on the wrong day. Give the times
           their market's zone, as in {.code attr(x, \"tzone\") <-
           \"Asia/Tokyo\"} or with {.arg tz} in {.fn read_series}, or make them
           dates."
    ), "qdar_warning_zone")
  }
}

utc_names <- c("UTC", "GMT", "Etc/UTC", "Etc/GMT")

#' Write an index as text that `parse_dates()` reads back.
#' @param time An index.
#' @return Character vector.
#' @noRd
time_labels <- function(time) {
  if (!inherits(time, "POSIXct")) {
    return(if (is.object(time)) format(time) else as.character(time))
  }
  local <- as.POSIXlt(time)
  if (all(local$hour + local$min + local$sec == 0, na.rm = TRUE)) {
    return(format(local, "%Y-%m-%d"))
  }
  seconds <- if (all(local$sec %% 1 == 0, na.rm = TRUE)) "%S" else "%OS6"
  # The offset tells apart the hour that repeats when summer time ends.
  sub("[+]0000$", "", format(local, paste0("%Y-%m-%d %H:%M:", seconds, "%z")))
}
