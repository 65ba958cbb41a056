# The calendar of a series: the weekday or the time of day of each observation,
# and whether its risk follows them. The rule is src/core/composite/calendar.h.

day_seconds <- 86400

#' @param time An index or `NULL`.
#' @return String: "hours" for several observations a day, "days" for daily
#'   data, and "" for rarer data or an index that is no calendar.
#' @noRd
calendar_unit <- function(time) {
  n <- length(time)
  spacing <- if (is_calendar(time)) time_steps(time, c(1L, n)) / n else Inf
  if (spacing < 0.9 && inherits(time, "POSIXct")) {
    return("hours")
  }
  if (spacing < 3) "days" else ""
}

#' @param time A Date or a POSIXct, in order.
#' @param unit String from `calendar_unit()`.
#' @return Double: seconds on the clock of its zone, which here never goes back.
#'   Daily and rarer data are at midnight.
#' @noRd
series_clock <- function(time, unit = calendar_unit(time)) {
  if (unit == "hours") {
    return(cummax(wall_clock(time)))
  }
  calendar_days(time) * day_seconds
}

#' @param clock Double vector from `series_clock()`.
#' @return Character: those times.
#' @noRd
clock_labels <- function(clock) {
  time_labels(.POSIXct(clock, "UTC"))
}

#' @inheritParams clock_labels
#' @return Double: the start of each one's day.
#' @noRd
midnight <- function(clock) {
  floor(clock / day_seconds) * day_seconds
}

#' Sort times into kinds. The first bar of a day differs from the rest of its
#' half hour, so minutes count too.
#' @inheritParams clock_labels
#' @inheritParams series_clock
#' @return Integer matrix of kinds, numbered from 0, or `NULL` for rare data.
#'   The first column decides whether the risk follows the calendar.
#' @noRd
calendar_kinds <- function(clock, unit) {
  weekday <- (as.integer(floor(clock / day_seconds)) + 3L) %% 7L
  if (unit == "hours") {
    minute <- as.integer((clock - midnight(clock)) / 60)
    cbind(half_hour = minute %/% 30L, minute, weekday)
  } else if (unit == "days") {
    cbind(weekday)
  }
}

#' @param column String: the name of a column of `calendar_kinds()`.
#' @param kind Integer: some of its kinds.
#' @return Character: their names.
#' @noRd
calendar_labels <- function(column, kind) {
  days <- c("Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur", "Sun")
  switch(column,
    half_hour = sprintf("from %02d:%02d", kind %/% 2L, kind %% 2L * 30L),
    minute = sprintf("at %02d:%02d", kind %/% 60L, kind %% 60L),
    weekday = paste0("on ", days[kind + 1L], "days")
  )
}

#' @param series A series of one column.
#' @inheritParams clock_labels
#' @return List of its `calendar_kinds()`, and of the `strength`, from 0 to 1,
#'   with which its risk follows them.
#' @noRd
series_calendar <- function(series, clock = series_clock(series$time, unit)) {
  unit <- calendar_unit(series$time)
  if (unit == "" || length(series$values) < 2L) {
    return(list(strength = 0))
  }
  kinds <- calendar_kinds(clock, unit)
  strength <- cpp_calendar_strength(series$values, kinds)
  list(kinds = kinds, strength = strength)
}

#' Send the user of any other model to the one that allows for the calendar.
#' @inheritParams series_calendar
#' @param arg String: its name.
#' @return `NULL`.
#' @noRd
warn_ignored_calendar <- function(series, arg) {
  calendar <- series_calendar(series)
  if (calendar$strength > 0) {
    means <- tapply(abs(series$values), calendar$kinds[, 1L], mean)
    ends <- means[c(which.max(means), which.min(means))]
    at <- calendar_labels(colnames(calendar$kinds)[1L], as.integer(names(ends)))
    ends <- paste(signif(ends, 2L), at)
    qdar_warn(c(
      "The risk of {.arg {arg}} follows the calendar: its mean size is {ends}.",
      x = "This model does not know the calendar, so its VaR is too low at the
           busy times and too high at the quiet ones.",
      i = "Use {.fn cqdar}, which allows for it."
    ), "qdar_warning_calendar")
  }
}
