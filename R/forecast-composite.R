# The predictive distribution of the composite model, and its paths.

#' Put another history in the place of a fit's own.
#' @param fit A `cqdar`.
#' @inheritParams predict.cqdar
#' @return List from `composite_sample()`, or the fit.
#' @noRd
composite_history <- function(fit, newdata, na.rm, range = NULL,
                              market = NULL, events = NULL) {
  inputs <- list(range = range, market = market, events = events)
  check_composite_inputs(
    fit$spec, names(Filter(Negate(is.null), inputs)), !is.null(newdata)
  )
  if (is.null(newdata) && is.null(events)) {
    return(fit)
  }
  series <- fit$series
  spec <- fit$spec
  if (!is.null(newdata)) {
    series <- as_history(newdata, series, na.rm)
    spec["regressors"] <- list(composite_regressors(series, range, market))
  }
  spec$events <- with_later_events(spec$events, series_events(events, series))
  if (is_calendar(series$time)) warn_few_events(spec$events, series$time)
  sample <- check_composite_sample(series, spec, "newdata")
  if (!is.null(fit[["factors"]]) && is.null(sample$factors)) {
    qdar_warn(c(
      "The fit allows for known days, but they cannot be learnt from
       {.arg newdata}, so every day is taken as an ordinary one.",
      i = "Give the whole history, with its dates."
    ), "qdar_warning_calendar")
  }
  sample
}

#' @param spec List from `composite_spec()`.
#' @param given Character: the inputs that the user gave to a forecast.
#' @param is_new Flag: was `newdata` given too?
#' @return `NULL`, if they suit the fit.
#' @noRd
check_composite_inputs <- function(spec, given, is_new) {
  wanted <- colnames(spec$regressors)
  foreign <- setdiff(given, c(wanted, if (!is.null(spec$events)) "events"))
  if (length(foreign) > 0L) {
    qdar_abort(c(
      "{.arg {foreign[1L]}} was given, but the fit has none.",
      i = "Give it to {.fn cqdar}."
    ))
  }
  if (!is_new && any(given %in% wanted)) {
    qdar_abort("A new {.arg {given[1L]}} needs {.arg newdata}, the series that
                it goes with.")
  }
  if (is_new && !all(wanted %in% given)) {
    qdar_abort("The fit reads {.arg {wanted}}, so {.arg newdata} needs
                {?it/them} too.")
  }
}

#' @param history List from `composite_history()` or from `new_setup()`.
#' @return As `composite_sample()`.
#' @noRd
as_composite_sample <- function(history) {
  if (is.object(history)) {
    return(history)
  }
  composite_sample(history$series, history$spec)
}

#' Run a fit over a history.
#' @param fit A `cqdar`.
#' @param history List from `composite_history()`.
#' @return List. For the `times` that can be fitted, and for the one after them:
#'   `location` and `scale`, the `factor` that is in both, and `kept`, which is
#'   `FALSE` in a halt. And `data`, from which paths go on.
#' @noRd
composite_filter <- function(fit, history = fit) {
  history <- as_composite_sample(history)
  values <- history$series$values
  past <- cpp_composite_filter(composite_input(history), fit$spec, fit)
  rows <- utils::tail(kept_rows(history), 1L - fit$spec$first)
  rows <- c(rows, length(values) + 1L)
  times <- rows[1L]:max(rows)
  # In a halt, the forecast waits for the next day of trading.
  at <- findInterval(times - 1L, rows) + 1L
  factor <- history_factors(fit, history)[times]
  list(
    times = times, location = factor * past$location[at],
    scale = factor * past$scale[at], factor = factor,
    kept = rows[at] == times, data = past$data
  )
}

#' @inheritParams composite_filter
#' @inheritParams qdar_one_step
#' @return Raw forecasts. The model itself keeps its tails on their side of 0.
#' @noRd
composite_one_step <- function(fit, history, tau, es, first) {
  past <- composite_filter(fit, history)
  tails <- cpp_innovation_tails(fit$innovations, tau, es)
  scaled_forecasts(
    lapply(past[c("location", "scale", "kept")], `[`, past$times >= first),
    c(tails, deviation = composite_deviation(fit))
  )
}

#' @inheritParams composite_filter
#' @inheritParams draw_paths
#' @return As `draw_paths()`, but all paths go on from the end of the history.
#' @noRd
composite_paths <- function(fit, history, steps, nsim, sampling,
                            first = numeric(), burn_in = NULL) {
  total <- sum(steps, burn_in)
  check_simulation_size(total, nsim)
  sample <- as_composite_sample(history)
  factors <- path_factors(fit, sample, steps, total > steps)
  paths <- cpp_composite_paths(
    cpp_composite_filter(composite_input(sample), fit$spec, fit)$data, fit$spec,
    fit, sorted_shocks(fit), first / (factors[1L] %||% 1), total, nsim,
    sampling, fit_control(history)$threads
  )
  if (!is.finite(sum(paths))) {
    qdar_abort(c(
      "The paths of this fit grow beyond any number.",
      i = "Use fewer steps, or {.code shrink = TRUE}."
    ), "qdar_error_explosive")
  }
  if (total > steps) paths <- utils::tail(paths, steps, keepnums = FALSE)
  if (is.null(factors)) paths else factors * paths
}

#' @param fit A `cqdar`.
#' @return List of `times`, `y`, `location` and `scale`, on the days that it was
#'   fitted to, and of those rows of its `data`.
#' @noRd
composite_days <- function(fit) {
  past <- composite_filter(fit)
  kept <- utils::head(which(past$kept), -1L)
  days <- lapply(past[c("times", "location", "scale")], `[`, kept)
  data <- utils::tail(past$data, length(kept), keepnums = FALSE) *
    past$factor[kept]
  c(days, list(y = data[, 1L], data = data))
}

#' The standard deviation of the innovations, from their quantile function: a
#' line between each two knots, and a generalised Pareto tail at each end.
#' @inheritParams composite_days
#' @return Double; infinite if a tail is too heavy to have a variance.
#' @noRd
composite_deviation <- function(fit) {
  knots <- fit$innovations$knots
  shape <- pmin(fit$innovations$tail_shape, 0.5)
  beyond <- c(-1, 1) * fit$innovations$tail_mean
  means <- c(range(knots) + beyond, knots[-1L] - diff(knots) / 2)
  variances <- c(beyond^2 / (1 - 2 * shape), diff(knots)^2 / 12)
  mass <- c(0.1, 0.1, rep(0.8 / (length(knots) - 1L), length(knots) - 1L))
  sqrt(sum(mass * (variances + (means - sum(mass * means))^2)))
}

#' The days from which a path takes its range and market.
#' @param fit A `cqdar`.
#' @return Double matrix, as `days` in src/core/composite/paths.h.
#' @noRd
sorted_shocks <- function(fit) {
  if (is.null(fit$spec$regressors)) {
    return(numeric())
  }
  days <- composite_days(fit)
  data <- cbind(days$y - days$location, days$data[, -1L]) / days$scale
  data[order(data[, 1L]), ]
}
