# The predictive distribution of the composite model, and its paths.

#' Put another history in the place of a fit's own.
#' @param fit A `cqdar`.
#' @inheritParams predict.cqdar
#' @return List from `composite_sample()`, or the fit.
#' @noRd
composite_history <- function(fit, newdata, na.rm, range = NULL,
                              market = NULL) {
  given <- c("range", "market")[c(!is.null(range), !is.null(market))]
  wanted <- colnames(fit$spec$regressors)
  if (!all(given %in% wanted)) {
    qdar_abort(c(
      "{.arg {setdiff(given, wanted)[1L]}} was given, but the fit has none.",
      i = "Give it to {.fn cqdar}."
    ))
  }
  if (is.null(newdata)) {
    if (length(given) > 0L) {
      qdar_abort("A new {.arg {given[1L]}} needs {.arg newdata}, the series that
                  it goes with.")
    }
    return(fit)
  }
  if (!all(wanted %in% given)) {
    qdar_abort("The fit reads {.arg {wanted}}, so {.arg newdata} needs
                {?it/them}
                too.")
  }
  series <- as_history(newdata, fit$series, na.rm)
  spec <- fit$spec
  spec["regressors"] <- list(composite_regressors(series, range, market))
  check_composite_sample(series, spec, "newdata")
}

#' Run a fit over a history.
#' @param fit A `cqdar`.
#' @param history List from `composite_history()`.
#' @return List. For the `times` that can be fitted, and for the one after them:
#'   `location`, `scale`, and `kept`, which is `FALSE` in a halt. And `data`,
#'   from which paths go on.
#' @noRd
composite_filter <- function(fit, history = fit) {
  if (!is.object(history)) {
    history <- composite_sample(history$series, history$spec)
  }
  values <- history$series$values
  past <- cpp_composite_filter(composite_input(history), fit$spec, fit)
  rows <- utils::tail(kept_rows(history), 1L - fit$spec$first)
  rows <- c(rows, length(values) + 1L)
  times <- rows[1L]:max(rows)
  # In a halt, the forecast waits for the next day of trading.
  at <- findInterval(times - 1L, rows) + 1L
  list(
    times = times, location = past$location[at], scale = past$scale[at],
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
  paths <- cpp_composite_paths(
    composite_filter(fit, history)$data, fit$spec, fit, sorted_shocks(fit),
    first, total, nsim, sampling, fit_control(history)$threads
  )
  if (!is.finite(sum(paths))) {
    qdar_abort(c(
      "The paths of this fit grow beyond any number.",
      i = "Use fewer steps, or {.code shrink = TRUE}."
    ), "qdar_error_explosive")
  }
  if (total > steps) utils::tail(paths, steps, keepnums = FALSE) else paths
}

#' @param fit A `cqdar`.
#' @return List of `times`, `y`, `location` and `scale`, on the days that it was
#'   fitted to, and of those rows of its `data`.
#' @noRd
composite_days <- function(fit) {
  past <- composite_filter(fit)
  kept <- utils::head(which(past$kept), -1L)
  days <- lapply(past[c("times", "location", "scale")], `[`, kept)
  data <- utils::tail(past$data, length(kept), keepnums = FALSE)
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
