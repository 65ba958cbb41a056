# The ways into backtest(). Each turns its input into cases: the forecasts of
# one model at one level, which become one row of the result.

#' @rdname backtest
#' @export
backtest <- function(...) {
  if (...length() == 0) {
    qdar_abort(c("There is nothing to backtest.", i = backtest_advice))
  }
  given <- list(...)
  options <- rlang::names2(given) %in% names(formals(backtest.default))
  if (any(!options) && all(vapply(given[!options], is_forecast_table, NA)) &&
    !any(c("quantile", "VaR") %in% names(given))) {
    return(backtest.qdar_roll(...))
  }
  # Dispatch on a run even if `lags` is written before it.
  UseMethod("backtest", Find(function(x) inherits(x, "qdar_roll"), given))
}

backtest_advice <- "Give a result of {.fn roll_forecast}; or {.arg actual} with
                    {.arg quantile} and {.arg tau}, or with {.arg VaR} and
                    {.arg alpha}."

#' @rdname backtest
#' @export
backtest.qdar_roll <- function(..., lags = 4, alpha = NULL, side = NULL,
                               by = NULL, n.ahead = NULL, na.rm = NULL) {
  desk <- list(alpha = alpha, side = side, n.ahead = n.ahead, na.rm = na.rm)
  basel_by_period(backtest_runs(list(...), check_hit_lags(lags), desk), by)
}

#' @rdname backtest
#' @export
backtest.default <- function(actual, quantile, tau, es = NULL, lags = 4,
                             na.rm = FALSE, ...,
                             VaR = NULL, ES = NULL, # nolint: object_name.
                             alpha = 0.01, n.ahead = 1, side = "long",
                             by = NULL) {
  check_dots(...)
  lags <- check_hit_lags(lags)
  given <- names(which(c(
    actual = !missing(actual), quantile = !missing(quantile),
    tau = !missing(tau), es = !is.null(es), VaR = !is.null(VaR),
    ES = !is.null(ES), alpha = !missing(alpha), side = !missing(side)
  )))
  inputs <- setdiff(given, c("alpha", "side"))
  # In backtest(list(a, b), actual = x), R takes the runs for `quantile`.
  if (identical(inputs, c("actual", "quantile")) && holds_runs(quantile)) {
    actual <- c(quantile, list(actual = actual))
    inputs <- "actual"
  }
  if (identical(inputs, "actual") && holds_forecasts(actual)) {
    desk <- mget(intersect(table_options, names(match.call())))
    if (is_forecast_table(actual)) actual <- list(actual)
    return(basel_by_period(backtest_runs(actual, lags, desk), by))
  }
  losses <- given_as_losses(given)
  tau <- if (losses) check_alpha(alpha) else check_tau(tau)
  forecasts <- if (losses) list(VaR, ES) else list(quantile, es)
  cases <- read_cases(actual, forecasts, tau, n.ahead, na.rm, losses, side)
  basel_by_period(new_backtest(cases, lapply(cases, test_case, lags)), by)
}

#' @param lags Any object.
#' @return An integer.
#' @noRd
check_hit_lags <- function(lags) {
  check_count(lags, "lags", min = 0, max = limits$hit_lags)
}

#' Are the forecasts given as quantiles or as losses, and in full?
#' @param given Character: the arguments that the user gave.
#' @return A flag: are they losses?
#' @noRd
given_as_losses <- function(given) {
  as_returns <- intersect(given, c("quantile", "tau", "es"))
  as_losses <- intersect(given, c("VaR", "ES", "alpha", "side"))
  losses <- length(as_losses) > 0
  if (losses && length(as_returns) > 0) {
    qdar_abort(c(
      "{.arg {as_losses}} cannot be given with {.arg {as_returns}}.",
      i = "For positive losses, name {.arg VaR}, {.arg ES}, {.arg alpha} and
           {.arg side}.",
      i = "For forecasts on the scale of the returns, give {.arg quantile},
           {.arg es} and {.arg tau}. A short position has a {.arg tau} above
           0.5."
    ))
  }
  needed <- c("actual", if (losses) "VaR" else c("quantile", "tau"))
  absent <- setdiff(needed, given)
  if (length(absent) > 0) {
    qdar_abort(c("{.arg {absent}} {?is/are} missing.", i = backtest_advice))
  }
  losses
}

#' The cases of returns and forecasts that the user gave apart
#' @param forecasts List of two: the user's quantiles or VaR, and ES or `NULL`.
#' @inheritParams backtest
#' @inheritParams read_forecasts
#' @inherit new_cases params return
#' @noRd
read_cases <- function(actual, forecasts, tau, steps, na.rm, losses = FALSE,
                       side = "long") {
  check_flag(na.rm, "na.rm")
  if (!inherits(actual, "qdar_series")) {
    actual <- as_raw_series(actual, "actual", several = FALSE)
  }
  series <- complete_series(actual, "actual", na.rm)
  warn_codes(series, "actual")
  side <- check_side(side)
  read <- read_forecasts(
    forecasts[[1L]], forecasts[[2L]], series, tau, losses, side
  )
  cases <- position_cases(series, read, tau, side, steps)
  lapply(cases, `[[<-`, "unrealised", missing_profits(actual, read$given))
}

#' One case, the forecasts that a row of the result tests, for each level
#' @param time An index, or positions.
#' @param actual Double vector.
#' @param forecasts List of `quantile` and `es`: matrices of times by levels,
#'   which may hold `NA`. `es` may be `NULL`.
#' @param tau Double vector of levels.
#' @param steps Any object: the periods that a forecast covers. `NULL` is 1.
#' @return List of lists of `tau`, `steps`, and the vectors `time`, `actual`,
#'   `quantile` and `es`. `read_cases()` may add `unrealised`, the times that
#'   have a forecast but no profit.
#' @noRd
new_cases <- function(time, actual, forecasts, tau, steps) {
  if (is.null(steps)) steps <- 1L
  steps <- check_steps(steps)
  lapply(seq_along(tau), function(k) {
    list(
      tau = tau[k], steps = steps, time = time, actual = actual,
      quantile = unname(forecasts$quantile[, k]), es = unname(forecasts$es[, k])
    )
  })
}

#' The cases of a position, from forecasts of its own returns
#' @param series A `qdar_series`: the returns of the asset.
#' @param side String.
#' @inherit new_cases params return
#' @noRd
position_cases <- function(series, forecasts, tau, side, steps) {
  forecasts <- Filter(length, forecasts[c("quantile", "es")])
  if (side == "short") forecasts <- lapply(forecasts, `-`)
  new_cases(
    series_time(series), series$values, forecasts, loss_levels(tau, side), steps
  )
}

#' @param case One element of `new_cases()`.
#' @param days Integer vector: the positions to keep.
#' @return A case.
#' @noRd
subset_case <- function(case, days) {
  daily <- c("time", "actual", "quantile", "es")
  case[daily] <- lapply(case[daily], `[`, days)
  case
}

#' Does an object hold both the returns and their forecasts? A fit is refused.
#' @param x Any object.
#' @return A flag.
#' @noRd
holds_forecasts <- function(x) {
  if (!is.null(model_of(x))) {
    qdar_abort(c(
      "A fit cannot be backtested: it has seen the data that would judge it.",
      i = "Give the same series and model to {.fn roll_forecast}, and backtest
           the result."
    ))
  }
  is_forecast_table(x) || holds_runs(x)
}

#' @inheritParams holds_forecasts
#' @return A flag: is it a list with a rolling run or a table of forecasts?
#' @noRd
holds_runs <- function(x) {
  is.list(x) && !is.data.frame(x) && any(vapply(x, function(x) {
    inherits(x, "qdar_roll") || is_forecast_table(x)
  }, NA))
}

# The arguments that describe a table of forecasts.
table_options <- c("alpha", "side", "n.ahead", "na.rm")

#' Backtest rolling runs, and tables of other forecasts, side by side
#' @param runs List of these, and perhaps of `actual`.
#' @param lags Integer.
#' @param desk Named list: the `table_options` that the user gave.
#' @return A `qdar_backtest`.
#' @noRd
backtest_runs <- function(runs, lags, desk = list()) {
  actual <- if (!inherits(runs[["actual"]], "qdar_roll")) runs[["actual"]]
  if (!is.null(actual)) runs[["actual"]] <- NULL
  labels <- run_names(runs)
  is_named <- nzchar(rlang::names2(runs))
  runs <- Map(open_forecasts, runs, labels)
  check_table_options(runs, names(Filter(length, desk)))
  run <- Find(function(x) inherits(x, "qdar_roll"), runs)
  lead <- lead_returns(run, actual)
  # A table with returns can lend them to the others.
  lacks <- vapply(runs, \(x) length(forecast_columns(x)$actual) == 0L, NA)
  for (k in order(lacks)) {
    runs[[k]] <- if (inherits(runs[[k]], "qdar_roll")) {
      stats::setNames(list(run_cases(runs[[k]])), labels[k])
    } else {
      table_runs(runs[[k]], labels[k], lead, desk)
    }
    if (is_named[k] && length(runs[[k]]) == 1L) names(runs[[k]]) <- labels[k]
    lead <- lead %||% lead_returns(NULL, NULL, runs[[k]][[1L]][[1L]])
  }
  runs <- do.call(c, unname(runs))
  labels <- make.unique(names(runs), sep = "_")
  runs <- unname(runs)
  if (!is.null(actual) && !is.null(run)) {
    return(backtest_both(runs, labels, actual, run, lags))
  }
  if (length(runs) > 1) {
    return(do.call(backtest_by_level, compared_rows(runs, labels, lags)))
  }
  new_backtest(runs[[1]], lapply(runs[[1]], test_case, lags))
}

#' @param run A `qdar_roll`.
#' @return List from `new_cases()`.
#' @noRd
run_cases <- function(run) {
  time <- run_time(run, seq_along(run$actual))
  cases <- new_cases(time, run$actual, run, run$tau, run_steps(run))
  lapply(cases, subset_case, which(run$status[, 1L] != "no position"))
}

#' Refuse the options that no table would use.
#' @inheritParams backtest_runs
#' @param given Character: those of `table_options` that the user gave.
#' @return `NULL`.
#' @noRd
check_table_options <- function(runs, given) {
  tables <- Filter(function(x) !inherits(x, "qdar_roll"), runs)
  if (length(tables) == 0L && length(given) > 0L) {
    qdar_abort(c(
      "{.arg {given}} {?is/are} for a table of forecasts, but only runs were
       given.",
      i = "A run has its own {.arg n.ahead} and {.arg tau}: 0.01 for the 99% VaR
           of a long position, and 0.99 for that of a short one."
    ))
  }
  as_losses <- intersect(given, c("alpha", "side"))
  has_losses <- vapply(tables, function(x) forecast_columns(x)$losses, NA)
  if (length(as_losses) > 0L && !any(has_losses)) {
    given_as_losses(c("tau", as_losses))
  }
}

#' @inheritParams backtest_runs
#' @return Character vector: a label of its own for each run.
#' @noRd
run_names <- function(runs) {
  labels <- rlang::names2(runs)
  models <- vapply(runs, function(x) {
    if (inherits(x, "qdar_roll")) {
      return(toupper(x$model))
    }
    table <- rlang::is_string(x) || length(dim(x)) == 2L
    c("", "desk", "table")[1L + table + length(forecast_columns(x)$level)]
  }, "")
  stray <- which(!nzchar(models))[1]
  if (!is.na(stray)) {
    qdar_abort(c(
      "Beside a rolling run, only more runs, tables or files of forecasts, and
       {.arg actual}, {.arg lags}, {.arg alpha}, {.arg side} and {.arg by} can
       be given.",
      x = if (nzchar(labels[stray])) {
        "{.arg {labels[stray]}} is not a result of {.fn roll_forecast}."
      } else {
        "Number {stray} is not a result of {.fn roll_forecast}."
      }
    ))
  }
  make.unique(ifelse(nzchar(labels), labels, models), sep = "_")
}
