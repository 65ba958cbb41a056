# The index of a series: its classes, its time zone and its labels.

# A tsibble holds each week, month or quarter as the number of its first day.
day_classes <- c("Date", "yearweek", "yearmonth", "yearquarter")
time_classes <- c(day_classes, "POSIXt", "yearmon", "yearqtr", "timeDate")

#' Bring an index into one of the forms that the package works with.
#' @param time Any index.
#' @param arg String: the argument's name, which only text needs.
#' @return A Date, a POSIXct, a yearmon, a yearqtr or a numeric vector.
#' @noRd
as_time <- function(time, arg) {
  if (inherits(time, day_classes)) {
    # IDate and the index of an xts carry more than the days.
    plain <- is.double(time) && length(unlist(attributes(time))) == 1L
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

#' @param series A series.
#' @return Logical: is each of its rows on a Saturday or a Sunday?
#' @noRd
weekend_rows <- function(series) {
  if (!is_calendar(series$time)) {
    return(logical(length(series$rows)))
  }
  calendar_days(series$time) %% 7 %in% 2:3
}

#' @param time A Date or a POSIXct.
#' @return Double: seconds since 1970, as the clock of its own zone shows them.
#' @noRd
wall_clock <- function(time) {
  local <- as.POSIXlt(time)
  86400 * calendar_days(time) + 3600 * local$hour + 60 * local$min + local$sec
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
