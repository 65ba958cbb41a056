# What a forecast of the composite model does with known days, and says of them.

#' @param fit A `cqdar`. A refit for an interval has a `factor_score`: by how
#'   many standard errors its coming factors differ.
#' @param history List from `composite_sample()`, or the fit.
#' @param steps Integer: how many times are to come.
#' @return Double vector: the factor of each observation, and of those times.
#' @noRd
history_factors <- function(fit, history, steps = 1L) {
  n <- length(history$series$values)
  days <- history[["factors"]]
  if (is.null(days)) {
    return(rep(1, n + steps))
  }
  if (steps > 1L) days <- day_factors(history$series, history$spec, steps)
  days$factor * exp(c(numeric(n), (fit[["factor_score"]] %||% 0) * days$error))
}

#' @inheritParams history_factors
#' @param is_apart Flag: has a burn-in parted the paths from the history? They
#'   then stand for the history's own days, and not for those that follow it.
#' @return Double vector: the factor of each step. `NULL` if all are 1.
#' @noRd
path_factors <- function(fit, history, steps, is_apart) {
  factors <- history[["factors"]]$factor
  if (is_apart && !is.null(factors)) {
    rep_len(factors[-length(factors)], steps)
  } else if (!is.null(factors)) {
    utils::tail(history_factors(fit, history, steps), steps)
  }
}

#' @inheritParams history_factors
#' @return Character: the sentences on known days that go with a forecast.
#' @noRd
known_day_notes <- function(history, steps) {
  if (is.null(history[["factors"]])) {
    return(NULL)
  }
  time <- history$series$time
  coming <- -seq_along(time)
  factors <- history_factors(NULL, history, steps)[coming]
  times <- clock_labels(with_coming(series_clock(time), steps)[coming])
  shown <- paste(signif(factors, 2L), "on", times)[abs(log(factors)) > 0.05]
  c(event_notes(history$spec$events, time, steps), if (length(shown) > 0L) {
    paste0("Known days multiply the scale by ", list_series(shown), ".")
  })
}

#' @param events A `qdar_events` or `NULL`.
#' @param time The dates of a history.
#' @inheritParams history_factors
#' @return Character: the sentences that say which events a forecast spans.
#' @noRd
event_notes <- function(events, time, steps) {
  dates <- events$dates
  if (NROW(dates) == 0L) {
    return(NULL)
  }
  clock <- with_coming(series_clock(time), steps)
  last <- length(time)
  # 1 for an event in the last period, 2 in the horizon, and 3 beyond it.
  place_in <- function(periods) {
    before <- max(periods[periods < periods[last]], -Inf)
    ends <- c(before, periods[c(last, last + steps)])
    findInterval(dates$clock, ends, left.open = TRUE)
  }
  is_day <- dates$clock == midnight(dates$clock)
  place <- ifelse(is_day, place_in(midnight(clock)), place_in(clock))
  say <- function(words, at) {
    if (length(at) > 0L) {
      days <- by_distinct(dates$clock[at], \(x) vapply(x, clock_labels, ""))
      paste0(words, list_series(paste0(days, event_names(dates[at, ]))), ".")
    }
  }
  end <- clock_labels(clock[last + steps])
  c(
    say("The horizon holds the day after an event: ", which(place == 1L)),
    say("Events in the horizon: ", which(place == 2L))
  ) %||% say(paste0(
    "No event lies in the horizon, which without holidays ends on ", end,
    ". The next is on "
  ), utils::head(which(place == 3L), 1L)) %||%
    "No event is listed after the last observation."
}
