# The predictive distribution of the composite model, and its paths.

#' Forecast quantiles of the composite model
#'
#' One step ahead the quantiles are exact. Later ones are those of each single
#' period, over simulated paths: use [set.seed()] to repeat them, and
#' [risk_forecast()] for the risk of the return cumulated over several periods.
#'
#' @param object A fit from [cqdar()].
#' @param newdata A series to forecast from, in place of the fit's own; the
#'   coefficients stay. Give its whole history, as the means reach far back.
#' @param range,market With `newdata`, those that go with it, if the fit has
#'   them.
#' @param tau Any quantile levels, or `NULL` for those of the fit.
#' @param n.ahead A whole number: the longest horizon.
#' @param nsim A whole number of at least 100: the paths beyond one step.
#' @inheritParams log_returns
#' @param ... Must be empty.
#' @return A data frame of class `qdar_forecast`, as from [predict.qdar()]. It
#'   has no standard errors.
#' @examples
#' fit <- cqdar(sp500_daily)
#' predict(fit)
#' predict(fit, tau = c(0.001, 0.999))
#' @export
predict.cqdar <- function(object, n.ahead = 1, newdata = NULL, tau = NULL,
                          range = NULL, market = NULL, nsim = 10000,
                          na.rm = FALSE, ...) {
  check_method_dots("predict", ...)
  forecast_quantiles(
    predictive(object, newdata, na.rm, range = range, market = market),
    if (is.null(tau)) object$tau else check_tau(tau), n.ahead, nsim
  )
}

#' A series in place of a fit stands for its composite model.
#' @inheritParams predictive
#' @inheritParams predict.cqdar
#' @return List from `new_predictive()`.
#' @noRd
#' @export
predictive.default <- function(fit, newdata = NULL, na.rm = FALSE,
                               range = NULL, market = NULL, ...) {
  check_dots(...)
  if (!is.null(newdata)) {
    qdar_abort(c(
      "{.arg newdata} needs a fit, but {.arg fit} is a series.",
      i = "Give the new series alone, or fit the old one with {.fn cqdar}."
    ))
  }
  predictive(cqdar(fit, range = range, market = market, na.rm = na.rm))
}

#' @inherit predictive.default
#' @noRd
#' @export
predictive.cqdar <- function(fit, newdata = NULL, na.rm = FALSE, range = NULL,
                             market = NULL, ...) {
  check_dots(...)
  composite_predictive(
    fit, composite_history(fit, newdata, range, market, na.rm)
  )
}

#' Put another history in the place of a fit's own.
#' @param fit A `cqdar`.
#' @inheritParams predict.cqdar
#' @return List from `composite_sample()`, or the fit.
#' @noRd
composite_history <- function(fit, newdata, range, market, na.rm) {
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
#' @return List. For the `times` that can be fitted: `y`, `location`, `scale`,
#'   and `kept`, which is `FALSE` in a halt. For the next observation: `ahead`,
#'   its location and scale. And `data`, from which paths go on.
#' @noRd
composite_track <- function(fit, history = fit) {
  values <- history$series$values
  track <- cpp_composite_track(composite_raw(history), fit$spec, fit)
  rows <- utils::tail(kept_rows(history), 1L - fit$spec$first)
  times <- rows[1L]:length(values)
  # In a halt, the forecast waits for the next day of trading.
  at <- findInterval(times - 1L, rows) + 1L
  moments <- function(at) lapply(track[c("location", "scale")], `[`, at)
  c(moments(at), list(
    times = times, y = values[times], kept = c(rows, 0L)[at] == times,
    data = track$data, ahead = moments(length(rows) + 1L)
  ))
}

#' @param fit A `cqdar`.
#' @param at List of the double vectors `location` and `scale`.
#' @param tau Double vector of levels.
#' @return An outlook. The model itself keeps its tails on their side of 0.
#' @noRd
composite_outlook <- function(fit, at, tau) {
  tails <- cpp_innovation_tails(fit$innovations, tau)
  new_outlook(
    at$location + tcrossprod(at$scale, tails$quantile),
    tcrossprod(at$scale, tails$excess)
  )
}

#' @inheritParams composite_track
#' @param threads Integer.
#' @return List from `new_predictive()`.
#' @noRd
composite_predictive <- function(fit, history, threads = default_threads()) {
  track <- composite_track(fit, history)
  ahead <- track$ahead
  new_predictive(history$series, composite_label, nobs(fit),
    step = function(tau, es) composite_outlook(fit, ahead, tau),
    quantiles = function(u) {
      errors <- cpp_innovation_tails(fit$innovations, u, FALSE)$quantile
      ahead$location + ahead$scale * errors
    },
    paths = function(first, steps, seed) {
      composite_paths(fit, track, steps, length(first), seed, first, threads)
    }
  )
}

#' @inheritParams composite_predictive
#' @param track List from `composite_track()`: the history.
#' @param steps,nsim Integers.
#' @param seed Double from `draw_seed()`.
#' @param first Double vector: the first value of each path, or none.
#' @return Double matrix, steps by paths.
#' @noRd
composite_paths <- function(fit, track, steps, nsim, seed, first = numeric(),
                            threads = default_threads()) {
  paths <- cpp_composite_paths(
    track$data, fit$spec, fit, ranked_days(fit), first, steps, nsim, seed,
    threads
  )
  if (!is.finite(sum(paths))) {
    qdar_abort(c(
      "The paths of this fit grow beyond any number.",
      i = "Use fewer steps, or {.code shrink = TRUE}."
    ), "qdar_error_explosive")
  }
  paths
}

#' The days from which a path takes its range and market.
#' @param fit A `cqdar`.
#' @return Double matrix, as `days` in src/core/composite/paths.h.
#' @noRd
ranked_days <- function(fit) {
  if (is.null(fit$spec$regressors)) {
    return(numeric())
  }
  track <- composite_track(fit)
  days <- utils::tail(track$data, sum(track$kept), keepnums = FALSE)
  days[, 1L] <- days[, 1L] - track$location[track$kept]
  days <- days / track$scale[track$kept]
  days[order(days[, 1L]), ]
}

#' @rdname cqdar-methods
#' @export
simulate.cqdar <- function(object, nsim = 1, seed = NULL, n = NULL,
                           burn_in = 500, ...) {
  check_dots(...)
  if (is.null(n)) n <- length(object$series$values)
  n <- check_count(n, "n", max = limits$length)
  nsim <- check_count(nsim, "nsim", max = limits$draws)
  burn_in <- check_count(burn_in, "burn_in", min = 0, max = limits$draws)
  check_simulation_size(n + burn_in, nsim)
  with_simulation_seed(seed, function() {
    paths <- composite_paths(
      object, composite_track(object), burn_in + n, nsim, draw_seed()
    )
    series <- lapply(seq_len(nsim), function(i) paths[burn_in + seq_len(n), i])
    new_table(stats::setNames(series, paste0("sim_", seq_len(nsim))))
  })
}
