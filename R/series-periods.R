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

#' @param time An increasing index, or `NULL`.
#' @return A Date or a POSIXct, in which a month or a quarter is its first day.
#'   `NULL` if it is none of these.
#' @noRd
as_calendar <- function(time) {
  if (is_calendar(time)) {
    return(time)
  }
  if (!is.null(periods_per_year(time))) {
    .Date(first_days(period_numbers(time, 12L)))
  }
}

#' @param months Double: months, counted from the year 0.
#' @return Double: the first day of each, in days since 1970.
#' @noRd
first_days <- function(months) {
  month_start(months %/% 12, months %% 12 + 1)
}

#' @param time A Date or a POSIXct, increasing; or `NULL`.
#' @return Number: the months in each of its periods, or `NULL` unless these are
#'   months, quarters, half years or years.
#' @noRd
months_per_period <- function(time) {
  if (length(time) < 2L || min(time_steps(time)) < 20) {
    return(NULL)
  }
  months <- min(diff(period_numbers(time, 12L)))
  if (months %in% c(1, 3, 6, 12)) months
}

#' Match a regressor with a series of months, quarters or years, however either
#' is dated: each period takes the regressor's last value in it. A date other
#' than the first of a month is where its period ends.
#' @inheritParams match_times
#' @param spacing An index that shows the period, if `time` has just one row.
#' @return As `match_times()`. It is `NA` where the end of a period has no row.
#' @noRd
match_last_in_period <- function(time, other, arg, spacing = NULL) {
  time <- as_calendar(time)
  if (length(time) != 1L) spacing <- time
  months <- months_per_period(as_calendar(spacing))
  other <- if (!is.null(months)) as_calendar(other)
  if (length(other) < 2L) {
    return(NULL)
  }
  periods <- lapply(list(time, other), period_numbers, 12 / months)
  ends <- calendar_days(time)
  if (all(as.POSIXlt(time)$mday == 1L)) {
    ends <- first_days(months * (periods[[1L]] + 1)) - 1
  }
  days <- calendar_days(other)
  if (!is.null(months_per_period(other))) {
    days <- first_days(period_numbers(other, 12L))
  }
  at <- findInterval(ends, days)
  at[at == 0L] <- NA
  # Holidays may take a week from the end of a period.
  is_at_end <- ends - days[at] < stats::median(diff(days)) + 7
  at[!(is_at_end & periods[[2L]][at] == periods[[1L]]) %in% TRUE] <- NA
  shown <- utils::tail(which(!is.na(at)), 1L)
  if (anyDuplicated(periods[[2L]]) > 0L && length(shown) > 0L) {
    qdar_inform(c(
      i = "{.arg {arg}} has several values in each period of the series, and the
           last is used: that of {time_labels(other[at[shown]])} for
           {time_labels(time[shown])}. For their mean or their sum, give one row
           for each period."
    ), "qdar_message_period")
  }
  at
}

#' Find a user's date among the times of a series.
#'
#' A day or a month begins at its first observation, and a month or a quarter of
#' the series holds every date within it. A time of day without an offset is
#' read on the clock of the series.
#' @param date Any object: text, a Date, a POSIXt, a yearmon or a yearqtr.
#' @param time The increasing index of a series, or `NULL`.
#' @param arg String: the argument that holds `date`.
#' @param or_at Flag: count those of that day, or at that time of day, too?
#' @return Integer: how many of `time` come before `date`.
#' @noRd
count_before <- function(date, time, arg, or_at = FALSE) {
  per_year <- periods_per_year(time)
  if (!is_calendar(time) && is.null(per_year)) {
    qdar_abort(c(
      "The series has no dates, so {.arg {arg}} must be a position.",
      i = "For example, {.code {arg} = 501} means its 501st value."
    ))
  }
  moment <- read_moment(date, arg)
  end <- instants_of(moment) - 1e-5 +
    or_at * if (moment$seconds == 0) day_seconds else 1e-3
  if (!is.null(per_year)) {
    wanted <- period_numbers(.Date(moment$days), per_year)
    sum(period_numbers(time, per_year) < wanted + or_at)
  } else if (inherits(time, "Date")) {
    sum(calendar_days(time) < moment$days + or_at)
  } else if (moment$zoned) {
    sum(as.double(time) < end)
  } else {
    # The clock runs back when summer time ends.
    sum(cummax(wall_clock(time)) < end)
  }
}
