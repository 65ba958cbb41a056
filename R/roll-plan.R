# The arguments of roll_forecast() that say what is forecast from what.

#' Check the schedule of a run, and what it forecasts
#' @param series A `qdar_series`.
#' @param start Integer from `start_position()`.
#' @param model List from `model_named()`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @return List of those that all models share, checked (`window` is 0 if
#'   expanding, `steps` is `n.ahead`, and `centring` is the user's `center`,
#'   which is here a flag); the series' `values` and `time`; the `times` to
#'   forecast, of which the last follows the series; the `size` of the first
#'   window; and for simulated sums, `nsim` and a `seed`.
#' @noRd
plan_run <- function(series, start, model, args) {
  n <- length(series$values)
  window <- check_window(args[["window"]], start)
  horizon <- check_count(args[["horizon"]] %||% 1L, "horizon", max = n)
  steps <- check_steps(args$n.ahead)
  steps <- direct_steps(horizon, steps)
  simulated <- steps > 1L && !is.null(model$paths)
  steps <- steps * horizon
  if (steps > n - start + 1L) {
    qdar_abort(c(
      "Each forecast sums {steps} observations, but {.arg start} leaves only
       {n - start + 1L}.",
      i = "Use an earlier {.arg start}."
    ))
  }
  es <- check_flag(args$es, "es")
  centring <- check_center(args$center)
  plan <- list(
    values = series$values, time = series$time, tau = check_tau(args$tau),
    es = es, steps = steps, simulated = simulated,
    rearrange = check_flag(args$rearrange, "rearrange") || es,
    start = start, times = c(start:(n - steps + 1L), n + 1L),
    window = window, size = if (window > 0L) window else start - 1L,
    refit_every = check_count(args$refit_every, "refit_every"),
    centring = centring, center = !isFALSE(centring),
    control = check_control(args$control)
  )
  if (simulated) {
    plan$nsim <- check_paths(args$nsim, steps)
    plan$seed <- draw_seed()
  }
  plan
}

#' @param window Any object.
#' @param start Integer: the first position to forecast.
#' @return Integer: the window, or 0 for an expanding one.
#' @noRd
check_window <- function(window, start) {
  if (is.null(window)) {
    return(0L)
  }
  window <- check_count(window, "window")
  if (window >= start) {
    qdar_abort(c(
      "{.arg window} is {window}, but only {start - 1L} observation{?s}
       come{?s/} before {.arg start}.",
      i = "Use a shorter window, or a later start."
    ))
  }
  window
}

#' Find the first observation to forecast
#' @param start Any object.
#' @param series A `qdar_series`.
#' @return Integer: a position in `series$values`.
#' @noRd
start_position <- function(start, series) {
  n <- length(series$rows)
  if (is.null(start)) {
    return(n %/% 2L + 1L)
  }
  before <- if (is.object(start) || is.character(start)) {
    count_before(start, series$time, "start")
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

#' Refuse a first window that is too short for the model
#' @param plan List from `plan_run()`.
#' @param needed Integer: the shortest window that it can be fitted to.
#' @return `NULL`.
#' @noRd
check_first_window <- function(plan, needed) {
  remedy <- if (plan$window) "longer {.arg window}" else "later {.arg start}"
  check_enough(plan$size, needed, "for this model", c(
    i = paste0("Use a ", remedy, ", or a smaller model.")
  ), "The first window")
}
