#' The residuals of a rolling run, and a test of its whole distribution
#'
#' `residuals(run, "pit")` gives the *probability integral transform* (PIT) out
#' of sample: the probability that each forecast gave to a value below the one
#' that came. If the forecast distributions are right, these levels are uniform
#' between 0 and 1. `diagnose(run)` tests that, and its plot is their histogram.
#'
#' A run of [cqdar()], [sqdar()], [dar()], `"hs"` or `"riskmetrics"` has a whole
#' distribution, whatever its `tau`. It is made again at 131 levels to find the
#' PIT, which takes longer than the run did. Every other run, and one of
#' simulated sums, needs levels that reach 0.1 and 0.9 with no gap above 0.25,
#' such as `tau = 1:19 / 20`. Between and beyond the levels, the quantiles are
#' interpolated as [qdar_forecasting] describes.
#'
#' The test is Pearson's chi-squared test that each tenth of the forecast
#' distribution receives a tenth of the outcomes, in the calmest, the middle and
#' the most volatile third of the forecasts alike. It takes halves if
#' there are under 150 forecasts, and all together if under 100. If the run
#' lacks the level at the end of a tenth, its nearest level takes that place.
#' Overlapping sums are tested as in [backtest()], and count `n.ahead` times
#' less. Use that function for the far tails, and to test whether breaches come
#' in clusters.
#'
#' @param object A run from [roll_forecast()].
#' @param type `"quantile"` for each outcome less its forecast quantiles, or
#'   `"pit"`.
#' @param x A result of `diagnose()` for a run.
#' @param ... For `plot()`, titles and axis settings. Otherwise must be empty.
#' @return
#' * `residuals()` gives a value for each forecast, with the time index of the
#'   series. The quantile residuals of several levels have a column for each.
#' * `diagnose()` gives a data frame of class `qdar_uniformity` with one row:
#'   the `test`, the number `n` of forecasts, and the `statistic`, `df` and
#'   `p.value`. Its attribute `bins` has the histogram: the ends `from` and `to`
#'   of each bin, its `count`, and the `lower` and `upper` count that right
#'   forecasts would give with a probability of 95%.
#' @seealso [backtest-scores] to compare the distributions of several models.
#' @examples
#' run <- roll_forecast(sp500_weekly, model = "riskmetrics", start = 201)
#' tail(residuals(run, "pit"))
#' (check <- diagnose(run))
#' plot(check)
#' @export
residuals.qdar_roll <- function(object, type = "quantile", ...) {
  check_dots(...)
  check_choice(type, "type", c("quantile", "response", "pit"))
  values <- object$actual - object$quantile
  if (type == "pit") values <- run_levels(object)$levels
  if (NCOL(values) == 1L) values <- as.double(values)
  at <- object$start - 1L + seq_along(object$actual)
  restore_index(values, object$series, at)
}

#' @param run A `qdar_roll`.
#' @return List of the `levels` at which its outcomes fell, the `spread` of each
#'   forecast, and the levels `tau` between which they were interpolated.
#' @noRd
run_levels <- function(run) {
  model <- model_named(run$model)
  simulated <- !is.null(run$settings[["nsim"]])
  if (!model$by_level && run$model != "function" && !simulated) {
    run <- at_all_levels(run)
  } else if (!spans_distribution(run$tau)) {
    qdar_abort(c(
      "This run has no probability integral transform: it forecasts only the
       quantile{?s} at {as.character(run$tau)}.",
      i = spanning_advice,
      i = "{.fn sqdar}, {.fn cqdar} and {.fn dar} give a whole distribution."
    ), "qdar_error_meaningless")
  }
  known <- stats::complete.cases(run$quantile)
  quantile <- run$quantile[known, order(run$tau), drop = FALSE]
  tau <- sort(run$tau)
  levels <- cpp_grid_levels(quantile, level_grid(tau), run$actual[known])
  ends <- nearest_levels(c(0.1, 0.9), tau)
  fill <- function(values) replace(run$actual * NA, known, values)
  list(
    levels = fill(levels), tau = tau,
    spread = fill(quantile[, ends[2L]] - quantile[, ends[1L]])
  )
}

#' @param wanted,tau Double vectors of levels.
#' @return Integer vector: the position in `tau` that is nearest to each.
#' @noRd
nearest_levels <- function(wanted, tau) {
  vapply(wanted, function(level) which.min(abs(tau - level)), 0L)
}

#' @param run A `qdar_roll` of a model with a whole distribution.
#' @return The same run on a fine grid of levels.
#' @noRd
at_all_levels <- function(run) {
  tau <- c(run$tau, smooth_grid, 1:99 / 100)
  tau <- tau[!duplicated(level_key(tau))]
  again <- quietly(stats::update(run, tau = tau, es = FALSE))
  own <- again$quantile[, seq_along(run$tau), drop = FALSE]
  if (!isTRUE(all.equal(own, run$quantile, 1e-4))) {
    qdar_abort(c(
      "This version of qdar no longer gives the forecasts that the run holds.",
      i = "Make it again, with {.code update(run)}."
    ))
  }
  again
}

#' The `diagnose()` method of a run.
#' @inheritParams diagnose
#' @return A `qdar_uniformity`.
#' @rawNamespace S3method(diagnose, qdar_roll, diagnose_run)
#' @noRd
diagnose_run <- function(fit, lags = 10, nsim = 10000, ...) {
  check_dots(...)
  if (!missing(lags) || !missing(nsim)) {
    qdar_abort("The test of a run takes no {.arg lags} or {.arg nsim}.")
  }
  found <- run_levels(fit)
  steps <- run_steps(fit)
  n <- sum(!is.na(found$levels))
  check_enough(n, 20L * steps, "to test", NULL, "The run")
  ends <- c(0, unique(found$tau[nearest_levels(1:9 / 10, found$tau)]), 1)
  groups <- min(3L, max(1L, n %/% (50L * steps)))
  test <- test_on_subsamples(list(actual = fit$actual, steps = steps), \(days) {
    days <- days[!is.na(found$levels[days])]
    cbind(unlist(uniformity_test(
      found$levels[days], found$spread[days], ends, FALSE, groups
    )))
  })
  bound <- function(p, trials) steps * stats::qbinom(p, trials, diff(ends))
  bins <- list(
    from = utils::head(ends, -1L), to = ends[-1L],
    count = tabulate(cut(found$levels, ends, FALSE, TRUE), length(ends) - 1L),
    lower = bound(0.025, n %/% steps), upper = bound(0.975, ceiling(n / steps))
  )
  table <- new_table(list(
    test = "uniformity", n = n, statistic = test[[1L]],
    df = as.integer(test[[2L]]), p.value = test[[3L]]
  ), "qdar_uniformity")
  structure(table,
    bins = new_table(bins), model = run_label(fit), separate = n %/% steps
  )
}
