# Known days: the kind of each past and coming time, and the factor that it puts
# on the scale of the composite model. The rule is
# src/core/composite/known_days.h, and ?qdar_events states it.

#' The factors of a history, and of the times after it.
#' @param series A `qdar_series`.
#' @param spec List from `composite_spec()`. Releases up to 0.3.0 knew no days.
#' @param steps Integer: how many coming times.
#' @return `NULL` if all are 1. Else a list of the `factor` of each observation
#'   and coming time; the standard `error` of the logarithm of the coming ones;
#'   the `rows` to fit; and the table `known` of each kind's `days` and
#'   `factor`.
#' @noRd
day_factors <- function(series, spec, steps = 1L) {
  events <- if (is_calendar(series$time)) spec[["events"]]
  delayedAssign("past", series_clock(series$time))
  strength <- 0
  if (isTRUE(spec[["calendar"]])) {
    strength <- series_calendar(series, past)$strength
  }
  if (strength == 0 && is.null(events)) {
    return(NULL)
  }
  unit <- calendar_unit(series$time)
  clock <- with_coming(past, steps)
  calendar <- if (strength > 0) calendar_kinds(clock, unit)
  marks <- lapply(learnt_events(events), event_marks, clock)
  learnt <- cpp_day_factors(
    series$values, composite_needed(spec),
    day_table(given_factors(events, clock), calendar, marks),
    length(colnames(calendar)), strength
  )
  coming <- utils::tail(clock, steps)
  given <- given_sums(events, coming, "error") / given_factors(events, coming)^4
  list(
    factor = learnt$factor, error = sqrt(learnt$error^2 + given),
    rows = learnt$rows,
    known = kind_table(learnt$kinds, colnames(calendar), names(marks))
  )
}

#' @param clock Double vector from `series_clock()`.
#' @inheritParams day_factors
#' @return `clock`, and the times that are expected to follow it.
#' @noRd
with_coming <- function(clock, steps) {
  c(clock, cpp_coming_times(clock, length(clock), steps))
}

#' @param given Double vector from `given_factors()`.
#' @param calendar Matrix from `calendar_kinds()`, or `NULL`.
#' @param marks List of vectors from `event_marks()`.
#' @return Double matrix: the `table` of KnownDays.
#' @noRd
day_table <- function(given, calendar, marks) {
  matrix(c(given, calendar, unlist(marks, use.names = FALSE)), length(given))
}

#' @param events A `qdar_events` or `NULL`.
#' @return Named list: for each kind that is learnt from the series itself, the
#'   times of its events.
#' @noRd
learnt_events <- function(events) {
  is_own <- is.na(events$dates$asset)
  if (any(is_own)) split(events$dates$clock[is_own], events$dates$kind[is_own])
}

#' An event without a time of day marks all the observations of its day.
#' @param clock Double vector from `series_clock()`.
#' @param times Double vector: the times of one kind of event.
#' @return `clock`, cut back to midnight unless `times` has times of day.
#' @noRd
event_periods <- function(clock, times) {
  if (any(times != midnight(times))) clock else midnight(clock)
}

#' An event belongs to the first period at or after it. The next one counts too,
#' as the news may come after the close.
#' @inheritParams event_periods
#' @return Double vector: 1 in the period of an event, 2 in the next, else 0.
#' @noRd
event_marks <- function(times, clock) {
  periods <- event_periods(clock, times)
  marks <- numeric(length(periods))
  rows_from <- function(from) {
    from <- from[from <= length(periods)]
    sequence(findInterval(periods[from], periods) - from + 1L, from)
  }
  times <- times[times >= periods[1L]]
  rows <- rows_from(findInterval(times, periods, left.open = TRUE) + 1L)
  marks[rows_from(unique(findInterval(periods[rows], periods)) + 1L)] <- 2
  replace(marks, rows, 1)
}

#' @inheritParams learnt_events
#' @inheritParams event_periods
#' @param column String: a column of the table `given` of `book_events()`.
#' @return Double vector: its sum at each time.
#' @noRd
given_sums <- function(events, clock, column) {
  given <- events[["given"]]
  if (NROW(given) == 0L) {
    return(numeric(length(clock)))
  }
  sums <- rowsum(given[[column]], given$clock, reorder = FALSE)
  c(0, sums)[match(clock, unique(given$clock), 0L) + 1L]
}

#' @inheritParams given_sums
#' @return Double vector: the factor that its assets' events put on a book.
#' @noRd
given_factors <- function(events, clock) {
  sqrt(1 + given_sums(events, clock, "variance"))
}

#' @param kinds List of matrices from `cpp_day_factors()`.
#' @param calendar,events Character: the names of their columns of kinds.
#' @return Data frame of `kind`, `days` and `factor`. The later columns of the
#'   calendar are listed only where they change something.
#' @noRd
kind_table <- function(kinds, calendar, events) {
  parts <- lapply(seq_along(kinds), function(j) {
    learnt <- rbind(kinds[[j]], c(0, 1), c(0, 1))
    if (j > length(calendar)) {
      rows <- 2:3
      labels <- paste0(c("", "after "), events[j - length(calendar)])
    } else {
      rows <- which(learnt[, 1L] > 0 & (j == 1L | learnt[, 2L] != 1))
      labels <- calendar_labels(calendar[j], rows - 1L)[seq_along(rows)]
    }
    list(kind = labels, days = learnt[rows, 1L], factor = learnt[rows, 2L])
  })
  if (length(parts) > 0L) new_table(join_fields(parts, c))
}

#' The known days of a run. Each forecast is for the time that was expected
#' after the one before, as that of `predict()` is.
#' @param plan List from `plan_run()`.
#' @inheritParams day_factors
#' @return List of the tables `past` and `expected`, as from `day_table()`; of
#'   their number of `calendar` columns; and of the flag `has_events`.
#' @noRd
rolling_days <- function(plan, spec) {
  events <- spec$events
  unit <- calendar_unit(plan$time)
  clock <- coming <- numeric()
  last <- plan$start:(length(plan$values) + 1L) - 1L
  if (is_calendar(plan$time)) {
    clock <- series_clock(plan$time, unit)
    coming <- cpp_coming_times(clock, last, 1L)
  }
  times <- learnt_events(events)
  marks <- lapply(times, event_marks, clock)
  expected <- Map(function(times, marks) {
    before <- event_periods(clock[last], times)
    now <- event_periods(coming, times)
    is_due <- findInterval(now, times) > findInterval(before, times)
    following <- ifelse(is_due, 1, 2 * (marks[last] == 1))
    ifelse(now == before, marks[last], following)
  }, times, marks)
  kinds <- function(clock) if (spec$calendar) calendar_kinds(clock, unit)
  table_of <- function(clock, marks) {
    day_table(given_factors(events, clock), kinds(clock), marks)
  }
  list(
    past = table_of(clock, marks), expected = table_of(coming, expected),
    calendar = length(colnames(kinds(coming))), has_events = !is.null(events)
  )
}
