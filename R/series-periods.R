# Calendar dates against the other ways of telling time: the months, quarters
# and years of a ts or a yearmon, and one date that a user names.

#' @param time An index or `NULL`.
#' @return A flag: does it count in years, as a ts or a yearmon does?
#' @noRd
counts_years <- function(time) {
  years <- unclass(time)
  length(years) > 0L && !is_calendar(time) && is.numeric(years) &&
    min(years) >= 1600 && max(years) <= 2200
}

#' @param time An index or `NULL`.
#' @return Integer: how many of its periods make a year. `NULL` unless they are
#'   whole months of the calendar.
#' @noRd
periods_per_year <- function(time) {
  if (inherits(time, c("yearmon", "yearqtr"))) {
    return(if (inherits(time, "yearmon")) 12L else 4L)
  }
  if (counts_years(time)) {
    whole <- function(count) all(abs(count * time - round(count * time)) < 1e-3)
    Find(whole, c(1L, 2L, 3L, 4L, 6L, 12L))
  }
}

#' @param time A Date, a POSIXct, or an index that counts in years.
#' @param per_year Integer: a divisor of 12.
#' @return Double: the period of each time, counted from the year 0.
#' @noRd
period_numbers <- function(time, per_year) {
  months <- if (is_calendar(time)) {
    local <- as.POSIXlt(time)
    12 * (local$year + 1900) + local$mon
  } else {
    round(12 * as.double(unclass(time)))
  }
  months %/% (12 / per_year)
}

#' As `match_times()`, where just one of the indexes holds dates.
#' @inherit match_times
#' @noRd
match_periods <- function(time, other, arg) {
  dates <- if (is_calendar(time)) time else other
  counted <- if (is_calendar(time)) other else time
  per_year <- periods_per_year(counted)
  if (is.null(per_year)) {
    return(check_same_years(dates, counted, arg))
  }
  numbers <- lapply(list(time, other), period_numbers, per_year)
  again <- anyDuplicated(period_numbers(dates, per_year))
  # A month's value would look ahead on its earlier days, and of a month's many
  # values only the user knows which is meant.
  if (again > 0L) {
    qdar_abort(c(
      "{.arg {arg}} and the series differ in frequency: one has {per_year}
       value{?s} a year, and the other has both
       {time_labels(dates[again - 1:0])}.",
      i = "Give {.arg {arg}} one row for each period of the series."
    ))
  }
  match(numbers[[1L]], numbers[[2L]])
}

#' The weeks or days of a ts are no dates, so they are paired by row. Refuse
#' that where the two plainly start in different years.
#' @param dates A Date or a POSIXct.
#' @param counted Another index.
#' @param arg String.
#' @return `NULL`.
#' @noRd
check_same_years <- function(dates, counted, arg) {
  if (!counts_years(counted)) {
    return(NULL)
  }
  if (abs(period_numbers(dates[1L], 12L) / 12 - counted[1L]) > 1) {
    qdar_abort(c(
      "{.arg {arg}} and the series do not cover the same times: one starts on
       {time_labels(dates[1L])}, and the other in {floor(counted[1L])}.",
      i = "Give both dates, so that they are matched by date."
    ))
  }
}

#' Find a user's date among the times of a series.
#'
#' A day or a month begins at its first observation, and a month or a quarter of
#' the series holds every date within it. A time of day without an offset is
#' read on the clock of the series.
#' @param date Any object: text, a Date, a POSIXt, a yearmon or a yearqtr.
#' @param time The increasing index of a series, or `NULL`.
#' @param arg String: the argument that holds `date`.
#' @return Integer: how many of `time` come before `date`.
#' @noRd
count_before <- function(date, time, arg) {
  per_year <- periods_per_year(time)
  if (!is_calendar(time) && is.null(per_year)) {
    qdar_abort(c(
      "The series has no dates, so {.arg {arg}} must be a position.",
      i = "For example, {.code {arg} = 501} means its 501st value."
    ))
  }
  moment <- read_moment(date, arg)
  if (!is.null(per_year)) {
    wanted <- period_numbers(.Date(moment$day), per_year)
    return(sum(period_numbers(time, per_year) < wanted))
  }
  if (inherits(time, "Date")) {
    return(sum(calendar_days(time) < moment$day))
  }
  if (!is.na(moment$instant)) {
    return(sum(as.double(time) < moment$instant - 1e-5))
  }
  clock <- 86400 * (calendar_days(time) - moment$day) + clock_seconds(time)
  # The clock runs back when summer time ends.
  sum(cummax(clock) < moment$seconds - 1e-5)
}

#' @inheritParams count_before
#' @return A list of numbers: the `day` since 1970 and the `seconds` into it, on
#'   the date's own clock, and the `instant`, which is `NA` without a zone.
#' @noRd
read_moment <- function(date, arg) {
  known <- c("Date", "POSIXt", "yearmon", "yearqtr", "timeDate")
  text <- if (inherits(date, c("character", "factor"))) clean_text(date)
  given <- if (inherits(date, known)) date else text
  readable <- length(given) == 1L && !is.na(given)
  if (readable && !is.null(text)) {
    stamp <- split_clock(text)
    days <- unique(stats::na.omit(c(date_readings(date_fields(stamp$date)))))
    readable <- all(length(days) == 1L, !is.na(stamp$seconds))
  }
  if (!readable) {
    qdar_abort(c(
      "{.arg {arg}} must be a position or one date, not {describe(date)}.",
      i = "Write a date with the year first, as {.val 2006-08-11} or
           {.val 2006-08-11 16:00}."
    ), "qdar_error_dates")
  }
  if (!is.null(text)) {
    instant <- 86400 * days + stamp$seconds - stamp$offset
    return(list(
      day = days, seconds = stamp$seconds,
      instant = if (stamp$zoned) instant else NA
    ))
  }
  date <- as_time(date, arg)
  if (!is_calendar(date)) date <- .Date(month_start(period_numbers(date, 12L)))
  list(
    day = calendar_days(date), seconds = 0,
    instant = if (inherits(date, "POSIXct")) as.double(date) else NA
  )
}

#' @param time A POSIXct.
#' @return Double: the seconds since midnight in its own time zone.
#' @noRd
clock_seconds <- function(time) {
  local <- as.POSIXlt(time)
  3600 * local$hour + 60 * local$min + local$sec
}
