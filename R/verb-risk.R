#' Value-at-Risk and Expected Shortfall
#'
#' Forecasts the risk of the return cumulated over the next 1 to `n.ahead`
#' periods. Losses are positive: `VaR` is minus the `alpha` quantile of that
#' return, and `ES` is minus its mean below the quantile. In every result both
#' grow as `alpha` falls, and `ES` exceeds `VaR`.
#'
#' The first step needs no simulation. Its `VaR` is minus the forecast of
#' [predict.qdar()] and of [roll_forecast()] at the same levels; the model is
#' refitted at any `alpha` that is not a level of `fit`. Later steps are sample
#' quantiles and tail means over `nsim` paths, so use [set.seed()] to repeat
#' them. Most paths are steered towards the tail, and weighted to make up for it
#' (importance sampling); the print gives the standard error that is left.
#' Returns are added up, which is right for log returns.
#'
#' These are the risk measures, and not a bank's capital figure: there are no
#' liquidity horizons, and no options.
#'
#' A short position loses in the upper tail. With `side = "short"`, `VaR` is the
#' `1 - alpha` quantile of the asset's return, and `ES` is its mean above that.
#' Do not negate the returns instead: [cqdar()] treats falls and rises
#' differently.
#'
#' @section Stress:
#' `stressed = TRUE` uses no model. It looks through the history for the 250
#' observations in a row that have the largest ES, and gives their VaR and ES:
#' the sample quantile and the mean beyond it. For a longer horizon it takes the
#' overlapping sums within those 250. Each row has its own stretch, `from` and
#' `to`; of several with the same ES, it is the first.
#'
#' @section How sure the figures are:
#' With `level`, a composite model is refitted, without shrinkage, to 200
#' resamples of its standardised residuals, and each refit forecasts from the
#' real history. The interval holds that share of their figures, and always the
#' estimate. It allows for estimation, but not for a model of the wrong form.
#' `vignette("daily")` has its simulated coverage.
#'
#' @section The shortfall of one step:
#' For a fit by check loss, the shortfall comes from the fit at `alpha` alone.
#' Each breach in its sample is measured as a multiple of that day's scale.
#' The ES lies beyond the VaR by the mean of those multiples, times the scale of
#' the forecast.
#'
#' * The scale counts as at least half the mean absolute residual. So near the
#'   median, and in a QAR or a TQAR, the distance is the same on all days.
#' * For returns, the scale is the size of \eqn{S_Q(h_t)}{S(h[t])} plus any
#'   [`intercept()`][qdar_terms]. With `xreg`, or for a series that is unlike
#'   returns, it is the quantile's distance from the conditional mean: see
#'   "Flipped forecasts".
#' * With fewer than 10 breaches, the mean is that of the 10 worst residuals
#'   over the next, which is the same in an exponential tail. A sample that
#'   short still tends to understate the shortfall.
#' * Levels that are fitted apart may cross. VaR and ES are then each sorted.
#'
#' @section The fitted quantile process:
#' For paths, one rule turns fits at a few levels into a whole distribution.
#' It is an extension of the paper, checked by simulation.
#'
#' 1. **Grid.** The model is fitted at 0.05, 0.10, ..., 0.95. Each tail also has
#'    those of the probabilities 0.025, 0.01, 0.005, 0.0025 and 0.001 beyond
#'    which at least 10 observations are expected.
#' 2. **Rearrangement.** At each step, the quantiles that these fits give are
#'    sorted, which removes any crossing.
#' 3. **Interpolation.** Between levels, the quantile is linear in
#'    \eqn{\log(\tau / (1 - \tau))}{log(tau / (1 - tau))}.
#' 4. **Far tails.** Beyond the outermost level the line goes on, with the slope
#'    between that level and the one whose tail probability is nearest to five
#'    times as large. The far tail is thus exponential. It is a little heavier
#'    than a normal tail and lighter than Student's t, so it understates the
#'    shortfall of very heavy tails, most of all in short series.
#'
#' A DAR has the quantiles of its errors on that grid, and needs no more fits.
#' A path takes one uniform draw a step, reads the quantile at that level, and
#' feeds it back as the next observation. The number of threads changes nothing.
#'
#' **The first step** of a forecast's paths has the quantiles and shortfalls
#' that are reported for it, and otherwise follows a grid with the fit's own
#' weights. If several shortfalls fit no one distribution, the outermost is kept
#' and the others come as near as they can.
#'
#' **Later steps** of a fit with `"cubic"` weights come from a grid with their
#' second stage, `"efficient"`, and the print says so; other weights are kept.
#' Cubic weights learn almost only from calm periods, and paths that feed their
#' errors back are far more volatile than the data. A decay that was estimated
#' is held at its value for the fit's first level.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @inheritParams predict.qdar
#' @param fit A fitted model of one series; or a series of returns, to which
#'   [cqdar()] is then fitted; or a book from [portfolio()], whose figures are
#'   in money. `side = "short"` reverses all its positions.
#' @param alpha Tail probabilities, above 0 and at most 0.5. The 97.5% level of
#'   the Basel rules is `alpha = 0.025`.
#' @param n.ahead A whole number: the longest horizon.
#' @param nsim A whole number of at least 100: the paths that are simulated when
#'   `n.ahead` is above 1. `nsim` times `n.ahead` may not exceed 50 million.
#' @param future_xreg For a fit with outside regressors and `n.ahead` above 1,
#'   their values in the next `n.ahead - 1` periods: a vector, matrix or data
#'   frame with a row a period. Columns are matched by name, or else are those
#'   of `xreg` and then those of `scale_xreg`. The forecast takes them as known.
#' @param range,market For the composite model: as in [cqdar()], for the series
#'   in `fit` or in `newdata`.
#' @param side `"long"` or `"short"`: the position in the asset.
#' @param stressed A flag: give the risk of the worst stretch in the history,
#'   in place of a forecast?
#' @param level `NULL`, or a confidence level such as 0.9, for intervals around
#'   the VaR and ES of a composite model.
#' @param x A result of `risk_forecast()`.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_risk` with the columns `horizon`,
#'   `alpha`, `VaR` and `ES`, in the units of the data, and a row for each
#'   horizon and `alpha`. Its attribute `origin` holds the `time` of the last
#'   observation, which the print shows. `level` adds the columns `VaR_low`,
#'   `VaR_high`, `ES_low` and `ES_high`, and `stressed` adds `from` and `to`.
#'   Beyond one step, the attribute `simulation_error` is a table of the
#'   standard error of each simulated figure.
#' @seealso [predict.qdar()] for quantiles of single periods; [roll_forecast()]
#'   and [backtest()] to test such forecasts.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, center = TRUE)
#' risk_forecast(fit, alpha = c(0.01, 0.025))
#'
#' # Up to four weeks
#' set.seed(1)
#' risk_forecast(fit, n.ahead = 4)
#'
#' # The worst year, and how sure today's figures are
#' risk_forecast(sp500_daily, 0.01, stressed = TRUE)
#' risk_forecast(tail(sp500_daily, 1000), 0.01, level = 0.9)
#' @export
risk_forecast <- function(fit, alpha = 0.025, n.ahead = 1, newdata = NULL,
                          xreg = NULL, scale_xreg = NULL, future_xreg = NULL,
                          nsim = 50000, na.rm = FALSE, ..., range = NULL,
                          market = NULL, side = "long", stressed = FALSE,
                          level = NULL) {
  check_dots(...)
  steps <- check_count(n.ahead, "n.ahead", max = limits$horizon)
  request <- list(
    alpha = check_alpha(alpha), steps = steps, nsim = check_paths(nsim, steps),
    side = check_side(side), stressed = check_flag(stressed, "stressed"),
    level = if (!is.null(level)) check_number(level, "level", 0, 1, open = TRUE)
  )
  risk_of(fit, request,
    newdata = newdata, na.rm = na.rm, xreg = xreg, scale_xreg = scale_xreg,
    future_xreg = future_xreg, range = range, market = market
  )
}

#' The risk of whatever the user holds.
#' @param x Any object.
#' @param request List of the checked `alpha`, `steps`, `nsim`, `side`,
#'   `stressed` and `level`.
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
                            range = NULL, market = NULL, ...) {
  if (is.null(model_of(x)) && !inherits(x, "qdar_roll")) {
    if (!is.null(newdata)) {
      qdar_abort(c(
        "{.arg newdata} needs a fit, but {.arg fit} is a series.",
        i = "Give the new series alone, or fit the old one with {.fn cqdar}."
      ))
    }
    if (request$stressed) {
      series <- as_series(x, na.rm = na.rm)
      check_returns(series, TRUE)
      return(stressed_risk(series, request))
    }
    x <- cqdar(x, range = range, market = market, na.rm = na.rm)
    range <- market <- NULL
  }
  model_for(x, "risk_forecast")
  history <- fit_history(x, newdata, na.rm, range = range, market = market, ...)
  if (request$stressed) {
    return(stressed_risk(history$series, request))
  }
  fit_risk(x, history, request)
}

#' @param fit Any fit of one series.
#' @param history List from `fit_history()`.
#' @inherit risk_of
#' @noRd
fit_risk <- function(fit, history, request) {
  delayedAssign("seed", draw_seed())
  risk_by <- function(fit, nsim) {
    forecast_risk(
      c(predictive(fit)(history), growth = request[["growth"]]), request$alpha,
      request$steps, nsim, request$side, seed
    )
  }
  resample <- model_of(fit)[["resample"]]
  if (!is.null(request$level) && is.null(resample)) {
    qdar_abort(c(
      "Only the composite model has intervals for its VaR and ES.",
      i = "Use {.fn cqdar}. {.fn predict} has an interval for the next quantile
           of other models."
    ))
  }
  risk <- risk_by(fit, request$nsim)
  if (is.null(request$level)) {
    return(risk)
  }
  # The refits share their random numbers with a small run of the fit itself, so
  # that few paths serve to tell how far each differs from it.
  figures <- function(fit) unlist(risk_by(fit, 1000L)[c("VaR", "ES")])
  estimate <- c(risk$VaR, risk$ES)
  draws <- vapply(resample(fit), figures, estimate) - figures(fit) + estimate
  ends <- apply(draws, 1L, stats::quantile, (1 + c(-1, 1) * request$level) / 2)
  ends <- rbind(pmin(ends[1L, ], estimate), pmax(ends[2L, ], estimate))
  rows <- seq_len(nrow(risk))
  risk[c("VaR_low", "VaR_high")] <- t(ends[, rows])
  risk[c("ES_low", "ES_high")] <- t(ends[, -rows])
  structure(risk, level = request$level)
}
