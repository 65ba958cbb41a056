#' Rolling one-step forecasts
#'
#' Forecasts each of `y[start:n]` from the observations before it, refitting the
#' model as it goes. Pass the result to [backtest()].
#'
#' Nothing looks ahead. The mean for `center`, the scale for
#' `weight_scale = "auto"`, the weights and the thresholds come from each
#' estimation window alone, and an order left to BIC from the first window.
#' Each level is forecast by itself, so forecasts at close levels may cross.
#'
#' A window that cannot be fitted, because the series stood still in it, say,
#' gives `NA` forecasts and a warning, and the rest are kept. If none can be
#' fitted, that is an error.
#'
#' A QDAR also warns of *flipped* forecasts, at levels beyond the quartiles.
#' Either the scale part has the opposite sign to the usual one in its window,
#' or a term outside the fitted range has carried the forecast to the wrong side
#' of 0. They are marked, not changed.
#'
#' @inheritParams qdar
#' @param p The order. For `model = "qdar"` it may be `c(location, scale)`. For
#'   `"qdar"` and `"dar"`, `NULL` picks it by BIC on the first window.
#' @param start The first observation to forecast: its position in `y`, or a
#'   date. `NULL` forecasts the second half. If the rows of `y` had to be
#'   sorted, positions count from the oldest.
#' @param model `"qdar"`, or one of its rivals: `"dar"`, `"qar"` or `"tqar"`.
#' @param window `NULL` fits to all earlier observations. A whole number fits to
#'   that many of the latest, those that serve as lags included. It is not
#'   `windows`, which adds terms to the model.
#' @param refit_every Whole number: the forecasts made from each fit.
#' @param center Logical: subtract each window's own mean? The forecasts get it
#'   back.
#' @param es Logical: forecast the Expected Shortfall as well? It is the mean
#'   return below the quantile for `tau <= 0.5`, and above it otherwise. It
#'   takes fits at a few more levels, by the rule of [risk_forecast()]; the
#'   length of the first window decides how far into the tail they go.
#' @param innovations For `model = "dar"`: see [predict.qdar_dar()].
#' @param delay For `model = "tqar"`: see [tqar()].
#' @param progress Logical: show a progress bar once a run has taken a second?
#' @return A list of class `qdar_roll`. Its matrices have a row for each
#'   forecast and a column for each level.
#'   \describe{
#'     \item{`time`, `actual`}{The dates (or positions) and the observations.}
#'     \item{`quantile`, `es`}{Matrices of forecasts, on the scale of the
#'       returns: negate the lower tail for losses. `es` may be `NULL`.}
#'     \item{`status`}{Matrix of `"ok"`, `"not converged"` or `"failed"`.}
#'     \item{`flipped`}{Logical matrix: did the forecast flip? With
#'       `es`, this and `status` also cover the fits behind the ES.}
#'     \item{`loss`}{Matrix: the in-sample loss of the fit behind each forecast,
#'       as `deviance()` gives it.}
#'     \item{`coefficients`, `center`}{That fit's coefficients, as an array of
#'       terms by forecasts by levels, and the mean that it subtracted.}
#'     \item{`model`, `p`, `tau`, `start`, `series`, `settings`, `call`}{What
#'       was run. `start` counts the observations that were kept.}
#'   }
#'   [as.data.frame()][as.data.frame.qdar_roll] gives one row a forecast.
#' @seealso [backtest()], [plot.qdar_roll()], and [qdar_map()] for many series.
#' @examples
#' run <- roll_forecast(sp500_weekly,
#'   p = 3, tau = c(0.05, 0.95), start = "2006-08-11", center = TRUE
#' )
#' run
#' backtest(run)
#' plot(run)
#' @export
roll_forecast <- function(y, p = NULL, tau = 0.05, start = NULL,
                          model = "qdar", window = NULL, refit_every = 1,
                          center = FALSE, weights = "cubic", weight_scale = 1,
                          windows = NULL, leverage = NULL, xreg = NULL,
                          scale_xreg = NULL, es = FALSE,
                          innovations = "empirical", delay = NULL,
                          progress = interactive(), control = qdar_control(),
                          na.rm = FALSE, ..., terms = NULL) {
  check_dots(...)
  call <- match.call()
  call[[1L]] <- quote(roll_forecast)
  model <- check_choice(model, "model", names(model_titles))
  refuse_foreign_arguments(model, environment())
  tau <- check_tau(tau)
  es <- check_flag(es, "es")
  series <- as_series(y, na.rm = na.rm)
  plan <- plan_run(series, start, window, refit_every, center, control)
  doubted <- check_returns(series, plan$center || model %in% c("qar", "tqar"))
  spec <- roll_spec(model, plan, series, environment())
  check_first_window(plan, spec$terms)
  warn_extreme_levels(tau, plan$size)

  tails <- if (es) shortfall_plan(tau, plan$size - spec$first + 1L)
  levels <- if (es) tails$levels else tau
  plan$progress <- progress_reporter(progress, length(plan$times))
  if (model == "qdar" && !doubted) {
    warn_first_weights(plan, spec)
  }
  run <- switch(model,
    qdar = roll_compiled(plan, spec, levels),
    qar = roll_compiled(plan, spec, levels),
    dar = roll_blocks(
      plan, spec, levels, dar_block, check_innovations(innovations)
    ),
    tqar = roll_blocks(
      plan, spec, levels, tqar_block, check_delays(delay, spec$p), plan$control
    )
  )
  if (all(run$status[, seq_along(tau)] == 2L)) {
    qdar_abort(c(
      "No window of {.arg y} gives a design of full rank, so there are no
       forecasts.",
      i = "This happens when the series takes very few values, or a regressor
           repeats another term. Check the data, or use a smaller model or a
           longer {.arg window}."
    ), "qdar_error_rank")
  }
  settings <- list(
    window = if (plan$window > 0L) plan$window, refit_every = plan$refit_every,
    center = plan$center, windows = spec$shorthand$windows,
    leverage = spec$shorthand$leverage,
    weights = if (model == "qdar") weights,
    weight_scale = if (model == "qdar") weight_scale,
    innovations = if (model == "dar") innovations, delay = delay,
    control = control
  )
  result <- c(
    list(
      format_version = format_version, call = call, model = model, p = spec$p,
      tau = tau, start = plan$start, time = series_time(series, plan$times),
      actual = series$values[plan$times]
    ),
    collect_run(run, rownames(spec$terms), tau, tails),
    list(series = series, settings = settings)
  )
  class(result) <- "qdar_roll"
  warn_run_trouble(result)
  result
}

#' Keep the requested levels of a run, and label them
#' @param run List from `roll_compiled()` or `roll_blocks()`. The requested
#'   levels come first in it.
#' @param terms Character: the names of the coefficients.
#' @param tau Double vector: the requested levels.
#' @param tails `NULL`, or the list from `shortfall_plan()`.
#' @return List of the fields that have a value for each forecast.
#' @noRd
collect_run <- function(run, terms, tau, tails) {
  labels <- level_labels(tau)
  count <- nrow(run$quantile)
  keep <- function(values) {
    length(values) <- count * length(tau)
    matrix(values, count, dimnames = list(NULL, labels))
  }
  status <- run$status
  flipped <- run$flipped
  es <- NULL
  if (!is.null(tails)) {
    es <- keep(run_shortfall(run$quantile, tau, tails))
    # An ES is only as sound as the worst of the fits behind it.
    for (k in seq_along(tau)) {
      for (j in tails$columns[[k]]) {
        status[, k] <- pmax(status[, k], run$status[, j])
        flipped[, k] <- flipped[, k] | run$flipped[, j]
      }
    }
  }
  list(
    quantile = keep(run$quantile), es = es,
    status = keep(c("ok", "not converged", "failed")[status + 1L]),
    flipped = keep(flipped), loss = keep(run$loss),
    coefficients = array(
      run$coefficients, c(length(terms), count, length(tau)),
      list(terms, NULL, labels)
    ),
    center = run$center
  )
}

#' The levels at which to fit, for an ES at each of `tau`
#' @param tau Double vector of levels.
#' @param n Integer: the rows of the first estimation window.
#' @return List of `levels` (all of them, `tau` first), and for each of `tau`
#'   its levels mirrored into the lower tail (`lower`) and their `columns`.
#' @noRd
shortfall_plan <- function(tau, n) {
  lower <- lapply(tail_probability(tau), shortfall_levels, n)
  own <- Map(function(levels, up) if (up) 1 - levels else levels, lower,
    up = tau > 0.5
  )
  levels <- c(tau, unlist(own))
  levels <- levels[!duplicated(signif(levels, 12L))]
  columns <- lapply(own, function(x) match(signif(x, 12L), signif(levels, 12L)))
  list(levels = levels, lower = lower, columns = columns)
}

#' @param quantile Double matrix: forecasts by `tails$levels`.
#' @inheritParams collect_run
#' @return Double vector: the ES of all forecasts, level after level.
#' @noRd
run_shortfall <- function(quantile, tau, tails) {
  unlist(Map(function(sign, alpha, levels, columns) {
    mirrored <- sign * quantile[, columns, drop = FALSE]
    sign * expected_shortfall(mirrored, levels, alpha)
  }, tail_sign(tau), tail_probability(tau), tails$lower, tails$columns))
}

#' Count the origins with each kind of trouble
#' @param run A `qdar_roll`.
#' @return Character vector of sentences, named by kind; empty if all is well.
#' @noRd
run_trouble <- function(run) {
  flags <- list(
    failed = run$status == "failed",
    convergence = run$status == "not converged", sign = run$flipped
  )
  what <- c(
    failed = "the window could not be fitted, and the forecast is NA",
    convergence = "the search did not converge",
    sign = "a tail forecast or its scale part flipped its sign"
  )
  vapply(names(flags)[vapply(flags, any, NA)], function(kind) {
    at <- which(rowSums(flags[[kind]]) > 0)
    sprintf(
      "At %d of %d times %s (first at %s).", length(at), length(run$time),
      what[[kind]], format(run_time(run, at[1L]))
    )
  }, "")
}

#' @param run A `qdar_roll`.
#' @return `NULL`, after one warning for each kind of trouble.
#' @noRd
warn_run_trouble <- function(run) {
  trouble <- run_trouble(run)
  advice <- c(
    failed = "The series takes too few values there; try a longer
              {.arg window}. The result's {.field status} marks them.",
    convergence = "The result's {.field status} marks them.",
    sign = "They understate the risk, most often after an observation outside
               the fitted range. The result's {.field flipped} marks them."
  )
  for (kind in names(trouble)) {
    qdar_warn(
      c("{trouble[[kind]]}", i = advice[[kind]]), paste0("qdar_warning_", kind)
    )
  }
}
