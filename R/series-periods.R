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
    # The weeks or days of a ts are no dates, so they are paired by row, unless
    # the two plainly start in different years.
    start <- period_numbers(dates[1L], 12L) / 12
    if (counts_years(counted) && abs(start - counted[1L]) > 1) {
      qdar_abort(c(
        "{.arg {arg}} and the series do not cover the same times: one starts on
         {time_labels(dates[1L])}, and the other in {floor(counted[1L])}.",
        i = "Give both dates, so that they are matched by date."
      ))
    }
    return(NULL)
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
    wanted <- period_numbers(.Date(moment$days), per_year)
    sum(period_numbers(time, per_year) < wanted)
  } else if (inherits(time, "Date")) {
    sum(calendar_days(time) < moment$days)
  } else if (moment$zoned) {
    sum(as.double(time) < instants_of(moment) - 1e-5)
  } else {
    # The clock runs back when summer time ends.
    sum(cummax(wall_clock(time)) < instants_of(moment) - 1e-5)
  }
}
