#' Value-at-Risk and Expected Shortfall
#'
#' Forecasts how much a position can lose over the next 1 to `n.ahead` periods.
#' The *Value-at-Risk* (VaR) is the loss that is exceeded with probability
#' `alpha`. The *Expected Shortfall* (ES) is the mean loss when that happens, so
#' it is always the larger. Both are given as losses: a VaR of 3 means a return
#' of -3, and a negative VaR is a gain. Both grow as `alpha` falls.
#'
#' `fit` can be any of four things:
#'
#' * A series of returns. The composite model, [cqdar()], is fitted to it. This
#'   is the usual way to call the function.
#' * A fitted model of one series, such as one from [cqdar()] or [qdar()]. A
#'   [qdar()] model is refitted at any `alpha` that is not one of its levels.
#' * A system of series from [mqdar()]. Each series gets its own figures, and
#'   with `given` also its CoVaR and MES: see [mqdar_forecasting].
#' * A book of positions from [portfolio()]. The figures are then in money, or
#'   in percent of the book if the positions are weights. A fund gets further
#'   columns, for its net asset value and its benchmark: see [portfolio()].
#'
#' The next period needs no simulation. Except in a system, its VaR is minus the
#' quantile that [predict()][predict.qdar] and [roll_forecast()] give.
#' [qdar_forecasting] says how the ES is computed for a model that fits single
#' quantiles.
#'
#' These are risk measures, and not a bank's capital requirement. There are no
#' liquidity horizons, and options are not priced.
#'
#' @section Short positions:
#' A short position loses when the price rises. Give the asset's own returns
#' with `side = "short"`. The VaR is then the `1 - alpha` quantile of the
#' asset's return, and the ES is the mean return above it. Do not negate the
#' returns instead, because [cqdar()] treats falls and rises differently.
#'
#' @section Several periods ahead:
#' With `n.ahead = 10` you get the risk of the total return over 1, 2, ..., 10
#' periods. Returns are added up, which is right for log returns. For a book,
#' see [portfolio()].
#'
#' Beyond the first period, the figures come from `nsim` simulated paths, so
#' call [set.seed()] first to make them repeatable. To reduce the noise, most
#' paths are steered towards the tail and then weighted to make up for it
#' (importance sampling). The print gives the standard error that remains.
#'
#' @section Stressed VaR:
#' `stressed = TRUE` gives the risk of the worst year on record, in place of a
#' forecast, and uses no model. A year is 250 consecutive observations, or for
#' weekly and rarer data as many as it has, such as 52. The worst is that with
#' the largest ES. Of its `n` losses, the VaR is the one of rank
#' `alpha * (n + 1)`, by interpolation, since a new loss exceeds that with
#' probability `alpha`. The ES is the mean of the worst `alpha * n`, of which
#' the last may count in part. If `alpha` is so small that the VaR is the worst
#' loss, the ES adds the mean excess of the few worst over the next.
#'
#' A longer horizon, of up to a fifth of the year, uses the overlapping sums
#' within it. Each row of the result has its own worst year, with the dates
#' `from` and `to`. If several have the same ES, the earliest is reported.
#' Inputs other than the returns are checked, but not used.
#'
#' @section A second opinion:
#' The composite model is quick to rise after large moves. `model = "hs"` gives
#' the slow figure of historical simulation, and `model = "riskmetrics"` that of
#' RiskMetrics, from the last `window` observations. They are the forecasts that
#' [roll_forecast()] defines and tests under those names.
#'
#' @section Confidence intervals:
#' A VaR is an estimate, and `level = 0.9` adds a 90% confidence interval to
#' each VaR and ES. This works only for the composite model, and so also for a
#' series or a book. It is a bootstrap: the model is refitted, without
#' shrinkage, to 200 series that are rebuilt from resampled residuals, and each
#' refit forecasts from the real history. Half of the refits measure volatility
#' by squared returns, as GARCH does, to allow for doubt about the model's form.
#' The interval spans the estimates with and without shrinkage. It reaches
#' beyond them by a multiple of the standard deviation of those forecasts, and
#' further on the side towards which these are skewed. It does not allow for a
#' change in how the series behaves. `vignette("daily")` shows how often it
#' contains the true value.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @inheritParams predict.qdar
#' @param fit A series of returns (see [qdar_input]), a fitted model, or a book
#'   from [portfolio()].
#' @param alpha Tail probabilities, above 0 and at most 0.5. Give 0.01 for the
#'   99% VaR, and 0.025 for the 97.5% level at which the Basel rules ask for the
#'   ES.
#' @param n.ahead A whole number: the longest horizon, in periods.
#' @param nsim A whole number of at least 100: how many paths to simulate if
#'   `n.ahead` is above 1. `nsim` times `n.ahead` may not exceed 50 million.
#' @param future_xreg For a fit with outside regressors and `n.ahead` above 1,
#'   their values in the next `n.ahead - 1` periods, which the forecast treats
#'   as known. Give a vector, matrix or data frame with a row for each period.
#'   Columns are matched by name. Without names, they must be those of `xreg`
#'   followed by those of `scale_xreg`.
#' @param range,market The daily ranges and the market's returns for the
#'   composite model, as in [cqdar()]. They go with the series in `fit` or in
#'   `newdata`.
#' @param events Days that are known in advance to be different, for the
#'   composite model: see [qdar_events]. For a fit or a book, later dates.
#' @param side `"long"` or `"short"`: the position in the asset. For a book,
#'   `"short"` reverses every position.
#' @param stressed `TRUE` gives the risk of the worst year of the history, in
#'   place of a forecast.
#' @param level `NULL`, or a confidence level such as 0.9 for intervals around
#'   the VaR and the ES.
#' @param model `NULL` for the composite model, or for the model of a fit; or
#'   `"hs"` or `"riskmetrics"` for a second opinion.
#' @param window For a second opinion, how many of the latest observations it
#'   uses. `NULL` uses all; 250 and 500 are usual.
#' @param given `NULL`, or for a system the name of the series in distress.
#' @param x A result of `risk_forecast()`.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_risk`, with a row for each horizon and
#'   `alpha`. Its columns are `horizon`, `alpha`, `VaR` and `ES`, the last two
#'   in the units of the data. `level` adds the columns `VaR_low`, `VaR_high`,
#'   `ES_low` and `ES_high`, and `stressed` adds `from` and `to`. A system has a
#'   first column `series`, and `given` adds `CoVaR` and `MES`. The attribute
#'   `origin` holds the `time` of the last observation, which the print shows.
#'   If `n.ahead` is above 1, the attribute `simulation_error` is a table of the
#'   standard error of each simulated figure.
#' @seealso [roll_forecast()] and [backtest()] to test such forecasts;
#'   [risk_report()] to put them on a page.
#' @examples
#' # Tomorrow's 99% and 97.5% VaR and ES
#' risk_forecast(sp500_daily, alpha = c(0.01, 0.025))
#'
#' # The worst year on record, and confidence intervals
#' risk_forecast(sp500_daily, 0.01, stressed = TRUE)
#' risk_forecast(tail(sp500_daily, 1000), 0.01, level = 0.9)
#'
#' # A second opinion
#' risk_forecast(sp500_daily, 0.01, model = "hs", window = 500)
#'
#' # From the paper's model, up to four weeks ahead
#' set.seed(1)
#' risk_forecast(qdar(sp500_weekly, p = 3, center = TRUE), n.ahead = 4)
#' @order 1
#' @export
risk_forecast <- function(fit, alpha = 0.025, n.ahead = 1, newdata = NULL,
                          xreg = NULL, scale_xreg = NULL, future_xreg = NULL,
                          nsim = 50000, na.rm = FALSE, ..., range = NULL,
                          market = NULL, side = "long", stressed = FALSE,
                          level = NULL, events = NULL, model = NULL,
                          window = NULL, given = NULL) {
  check_dots(...)
  if (!is.null(given) && !inherits(fit, "mqdar")) {
    qdar_abort(c(
      "{.arg given} needs a system of series, but {.arg fit} is not one.",
      i = "Fit one with {.fn mqdar}."
    ), "qdar_error_argument")
  }
  steps <- check_steps(n.ahead)
  request <- list(
    alpha = check_alpha(alpha), steps = steps, nsim = check_paths(nsim, steps),
    side = check_side(side), stressed = check_flag(stressed, "stressed"),
    confidence = if (!is.null(level)) {
      check_number(level, "level", 0, 1, open = TRUE)
    }
  )
  request$given <- given
  request <- with_opinion(request, model, window)
  risk_of(fit, request,
    newdata = newdata, na.rm = na.rm, xreg = xreg, scale_xreg = scale_xreg,
    future_xreg = future_xreg, range = range, market = market, events = events
  )
}

#' @inheritParams risk_forecast
#' @inheritParams risk_of
#' @return `request`, with the `model` and its `window` if that is a benchmark.
#' @noRd
with_opinion <- function(request, model, window) {
  model <- check_choice(model %||% "cqdar", "model", c("cqdar", opinions))
  stray <- if (model == "cqdar") {
    c(window = window)
  } else {
    c(level = request$confidence, stressed = if (request$stressed) TRUE)
  }
  if (length(stray) > 0L) {
    qdar_abort(c(
      "{.arg {names(stray)[1L]}} does not apply to the model {.val {model}}.",
      i = "{.arg window} is for {.or {.val {opinions}}}. {.arg level} and
           {.arg stressed} need no {.arg model}."
    ), "qdar_error_argument")
  }
  c(request,
    model = if (model != "cqdar") model,
    window = if (!is.null(window)) check_count(window, "window")
  )
}

#' The risk of whatever the user holds.
#' @param x Any object.
#' @param request List of the checked `alpha`, `steps`, `nsim`, `side`,
#'   `stressed`, `confidence`, and perhaps `model`, `window` and `given`.
#' @param ... The other arguments of [risk_forecast()], by name.
#' @return A `qdar_risk`.
#' @noRd
risk_of <- function(x, request, ...) {
  UseMethod("risk_of")
}

#' @inherit risk_of
#' @inheritParams risk_forecast
#' @noRd
#' @export
risk_of.default <- function(x, request, newdata = NULL, na.rm = FALSE,
                            range = NULL, market = NULL, events = NULL, ...) {
  unused <- names(Filter(length, list(
    range = range, market = market, events = events, ...
  )))
  is_fitted <- !request$stressed && is.null(request[["model"]])
  if (!is.null(model_of(x)) || inherits(x, "qdar_roll")) {
    model_for(x, "risk_forecast")
    history <- fit_history(x, newdata, na.rm,
      range = range, market = market, events = events, ...
    )
  } else if (!is.null(newdata)) {
    qdar_abort(c(
      "{.arg newdata} needs a fit, but {.arg fit} is a series.",
      i = "Give the new series alone, or fit the old one with {.fn cqdar}."
    ))
  } else {
    check_inputs(model_named("cqdar"), list(...))
    if (!is_fitted) {
      history <- list(series = as_series(x, na.rm = na.rm))
      composite_regressors(history$series, range, market)
      series_events(events, history$series)
      check_returns(history$series, TRUE, any_calendar = TRUE)
    } else {
      history <- x <- cqdar(x,
        range = range, market = market, na.rm = na.rm, events = events
      )
    }
  }
  if (is_fitted) {
    return(fit_risk(x, history, request))
  }
  if (length(unused) > 0L) {
    qdar_inform(c(i = "{if (request$stressed) 'A stressed' else 'This'} VaR
      rests on the returns alone, so {.arg {unused}} {?is/are} not used."))
  }
  risk <- if (request$stressed) stressed_risk else unfitted_risk
  risk(history$series, request)
}

#' @param fit Any fit of one series.
#' @param history List from `fit_history()`.
#' @inherit risk_of
#' @noRd
fit_risk <- function(fit, history, request) {
  delayedAssign("seed", request[["seed"]] %||% draw_seed())
  risk_by <- function(fit, nsim) {
    forecast_risk(
      predictive(fit, request[["growth"]])(history), request$alpha,
      request$steps, nsim, request$side, seed
    )
  }
  if (!is.null(request$confidence) && is.null(model_of(fit)$refits)) {
    qdar_abort(c(
      "Only the composite model has intervals for its VaR and ES.",
      i = "Use {.fn cqdar}. {.fn predict} has an interval for the next quantile
           of other models."
    ))
  }
  risk <- with_model_notes(risk_by(fit, request$nsim), fit, history)
  if (is.null(request$confidence)) {
    return(risk)
  }
  with_risk_intervals(risk, fit, risk_by, request$confidence)
}

#' @param risk The `qdar_risk` of `fit`.
#' @param risk_by Function of a fit and a number of paths, which gives another.
#' @param confidence Double: the confidence level.
#' @inheritParams fit_risk
#' @return `risk`, with the ends of its intervals.
#' @noRd
with_risk_intervals <- function(risk, fit, risk_by, confidence) {
  # The error of a risk is in proportion to it. This scale is that of logarithms
  # for a usual VaR, but serves one near 0 too.
  unit <- pmax(risk$ES - risk$VaR, 1e-6 * abs(risk$VaR), 1e-150)
  scaled <- function(risk) asinh(c(risk$VaR, risk$ES) / unit)
  # The refits share their random numbers with a small run of the fit itself, so
  # that few paths serve to tell how far each differs from it.
  figures <- function(fit) scaled(risk_by(fit, 1000L))
  model <- model_of(fit)
  draws <- vapply(model$refits(fit), figures, scaled(risk))
  ends <- refit_ends(scaled(risk), draws, confidence)
  pull <- figures(fit) - figures(model$unshrunk(fit))
  ends <- cbind(ends$lower - pmax(pull, 0), ends$upper - pmin(pull, 0))
  ends <- unit * sinh(ends)
  rows <- seq_len(nrow(risk))
  risk[c("VaR_low", "VaR_high")] <- ends[rows, , drop = FALSE]
  risk[c("ES_low", "ES_high")] <- ends[-rows, , drop = FALSE]
  structure(risk, level = confidence)
}
