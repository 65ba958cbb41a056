# The arguments of roll_forecast() that say what is forecast from what.

#' Refuse an argument that the chosen model would ignore
#' @param model String.
#' @param arguments Environment: the frame of `roll_forecast()`.
#' @return `NULL`.
#' @noRd
refuse_foreign_arguments <- function(model, arguments) {
  owners <- c(
    weights = "qdar", weight_scale = "qdar", windows = "qdar",
    leverage = "qdar", xreg = "qdar", scale_xreg = "qdar", innovations = "dar",
    delay = "tqar", terms = "qdar"
  )
  defaults <- formals(roll_forecast)
  for (arg in names(owners)[owners != model]) {
    value <- arguments[[arg]]
    # The rivals are unweighted, so asking for that is no mistake.
    harmless <- arg == "weights" && identical(value, "none")
    if (!harmless && !identical(value, defaults[[arg]])) {
      qdar_abort(c(
        "{.arg {arg}} does not apply to {.code model = \"{model}\"}.",
        i = "Drop it, or use {.code model = \"{owners[[arg]]}\"}."
      ), "qdar_error_argument")
    }
  }
}

#' Check the schedule of a run
#' @param series A `qdar_series`.
#' @param start,window,refit_every,center,control As the user gave them.
#' @return List of these, checked (`window` is 0 if expanding); the series'
#'   `values`; the `times` to forecast; and the `size` of the first window.
#' @noRd
plan_run <- function(series, start, window, refit_every, center, control) {
  start <- start_position(start, series)
  window <- if (is.null(window)) 0L else check_count(window, "window")
  if (window >= start) {
    qdar_abort(c(
      "{.arg window} is {window}, but only {start - 1L} observation{?s}
       come{?s/} before {.arg start}.",
      i = "Use a shorter window, or a later start."
    ))
  }
  list(
    values = series$values, start = start, times = start:length(series$values),
    window = window, size = if (window > 0L) window else start - 1L,
    refit_every = check_count(refit_every, "refit_every"),
    center = check_flag(center, "center"), control = check_control(control)
  )
}

#' The observations that a fit may see
#' @param plan List from `plan_run()`.
#' @param origin Integer: the first time that the fit forecasts.
#' @return Integer vector: positions in `plan$values`.
#' @noRd
window_rows <- function(plan, origin = plan$start) {
  (if (plan$window > 0L) origin - plan$window else 1L):(origin - 1L)
}

#' Find the first observation to forecast
#' @param start Any object.
#' @param series A `qdar_series`.
#' @return Integer: a position in `series$values`.
#' @noRd
start_position <- function(start, series) {
  n <- length(series$values)
  if (is.null(start)) {
    return(n %/% 2L + 1L)
  }
  before <- if (is.object(start) || is.character(start)) {
    observations_before(start, series$time)
  } else {
    start <- check_count(start, "start")
    if (is.unsorted(series$rows)) start - 1L else sum(series$rows < start)
  }
  if (before >= n) {
    qdar_abort(c(
      "{.arg start} is {format(start)}, which leaves nothing to forecast.",
      i = "{.arg y} has {format_sample(series, 1L)}.",
      i = if (is.numeric(start)) "A number is a position, never a time."
    ))
  }
  before + 1L
}

#' @param start A string, or an object such as a date.
#' @param time The index of a series, or `NULL`.
#' @return Integer: how many times come before `start`.
#' @noRd
observations_before <- function(start, time) {
  if (!is.object(time)) {
    qdar_abort(c(
      "{.arg y} has no dates, so {.arg start} must be a position.",
      i = "For example, {.code start = 501} forecasts from {.code y[501]} on."
    ))
  }
  same_kind <- identical(class(start), class(time))
  readable <- length(start) == 1L && !is.na(start)
  if (readable && !same_kind) {
    # A day starts at midnight in the time zone of the series.
    text <- format(start)
    readable <- is_calendar(time) && grepl("^[0-9]{4}-", text) &&
      !is.na(as.Date(text, "%Y-%m-%d"))
    if (readable && inherits(time, "POSIXct")) {
      start <- as.POSIXct(text, tz = c(attr(time, "tzone"), "")[1L])
    } else if (readable) {
      start <- as.Date(text)
    }
  }
  before <- if (readable) sum(time < start) else NA
  if (is.na(before)) {
    qdar_abort(c(
      "{.arg start} must be a position or one date, not {describe(start)}.",
      i = "Write a date as {.val 2006-08-11}, or as the dates of {.arg y} are
           held."
    ))
  }
  before
}

#' Refuse a first window that is too short for the model
#' @param plan List from `plan_run()`.
#' @param terms Integer matrix of terms.
#' @return `NULL`.
#' @noRd
check_first_window <- function(plan, terms) {
  if (plan$size < observations_needed(terms)) {
    qdar_abort(c(
      "The first window has too few observations for this model: {plan$size},
       where {observations_needed(terms)} are needed.",
      i = if (plan$window > 0L) {
        "Use a longer {.arg window}, or a smaller model."
      } else {
        "Use a later {.arg start}, or a smaller model."
      }
    ), "qdar_error_short")
  }
}

#' Specify the model. An order is picked on the first window, so that it cannot
#' look ahead.
#' @param model String.
#' @param plan List from `plan_run()`.
#' @param series A `qdar_series`.
#' @param arguments Environment: the frame of `roll_forecast()`.
#' @return As `new_spec()`.
#' @noRd
roll_spec <- function(model, plan, series, arguments) {
  p <- arguments$p
  rows <- window_rows(plan)
  if (is.null(p) && model %in% c("qdar", "dar")) {
    check_first_window(plan, order_terms(c(1L, 1L)))
    window <- as_series(plan$values[rows])
  }
  if (model == "dar" && is.null(p)) {
    # The run itself gives any warning that the data deserve.
    p <- suppressWarnings(dar(window, center = plan$center, se = "none"))$p
  }
  if (model != "qdar") {
    return(specify_rival(model, p, plan$center))
  }
  spec <- specify(series, arguments, size = plan$size)
  if (!is.null(p)) {
    return(spec)
  }
  check_first_window(plan, spec$terms)
  settings <- check_settings(plan$center, "none", "hall-sheather", plan$control)
  order <- choose_order(window, spec_rows(spec, rows), settings)
  with_order(spec, order$p, series)
}
