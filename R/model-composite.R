#' Fit the composite model, for risk forecasts
#'
#' Fits one whole conditional distribution of returns, from which Value-at-Risk
#' and Expected Shortfall follow at any level and horizon. It needs nothing but
#' the series, in any units, and is the model to use for risk: a fit of [qdar()]
#' at the 1% level learns from a handful of days, and this one from all of them.
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \phi y_{t-1} + c(\tau) \sqrt{\sum_j \gamma_j
#'   z_{t,j}}}{Q(y[t] | past) = phi y[t-1] + c(tau) sqrt(sum_j gamma_j z[t,j])}
#' The shares \eqn{\gamma_j} are not negative and sum to 1. This is the quantile
#' double autoregression with its levels tied together. **It goes beyond the
#' theory of Zhu and Li (2022)**: its support is the out-of-sample comparison in
#' `vignette("daily")`, which also shows where it loses.
#'
#' @section The scale:
#' Each \eqn{z_{t,j}} is the square of a mean of past absolute returns, so that
#' one jump does not inflate the risk for months.
#'
#' | term | mean of |
#' |---|---|
#' | `long_run` | all the past |
#' | `ewma0.5_abs`, `ewma0.9_abs`, `ewma0.97_abs` | the past, so decayed |
#' | `ewma0.8_falls_abs`, `ewma0.95_falls_abs` | twice the falls |
#' | `range_ewma0.5`, `range_ewma0.9` | `range`, in place of those of returns |
#' | `market_ewma0.9_falls` | twice the falls of `market` |
#'
#' Scale terms in `terms` replace the five means of returns. A mean of the falls
#' or the rises is doubled there too, and an [`ewma()`][qdar_terms] needs its
#' decay.
#'
#' `range` and `market` may be in any units: each day's value is multiplied by
#' the recent ratio of the sizes of `y` and of that series (decay 0.99). Where
#' one is exactly 0, as on a holiday, the day's own return stands in. As with
#' `xreg` in [qdar()], row \eqn{t} is known at the end of day \eqn{t}, and the
#' model lags it; they are matched to `y` by date if both have dates.
#'
#' @section The estimate:
#' \eqn{\phi} and \eqn{\gamma} minimise the check loss, averaged over the levels
#' 0.025, 0.05, 0.1, 0.25, 0.75, 0.9, 0.95 and 0.975 and summed over the days.
#' Each residual is divided by the scale that typical shares give, and the kink
#' of the loss is rounded within 0.25 of 0. No random numbers are used.
#'
#' \eqn{c(\tau)} joins the quantiles of the standardised residuals at 0.10,
#' 0.15, ..., 0.90. Beyond them, each tail is a generalised Pareto distribution
#' fitted to the outer tenth by L-moments, so that far levels borrow from nearer
#' ones. Quantiles never cross. The location is held within nine tenths of the
#' distance from 0 to the 10% and 90% quantiles, so no single return can give a
#' VaR or ES the wrong sign at an `alpha` up to 0.1. They are 0 or negative only
#' if the series hardly ever falls, or if it is persistent: with \eqn{\phi}
#' above 0.3, the location may always reach \eqn{4 \phi} times the scale.
#'
#' `shrink = TRUE` adds \eqn{100 \phi^2 - 5 \sum_j g_j \log(\gamma_j / g_j)}{100
#' phi^2 - 5 sum_j g_j log(gamma_j / g_j)} to the loss, where \eqn{g} are the
#' shares of a typical series. It also moves \eqn{c(\tau)} towards the typical
#' distribution, adjusted for the share of zeros. That counts as 1000
#' observations (3000 for the shapes of the tails), and as fewer if the series
#' contradicts it. All this shrinkage yields if the series is clearly correlated
#' with its last value, as spreads and appraised funds are: when the squared
#' correlation exceeds \eqn{9 (1 / n + 1 / 1200)}.
#'
#' @section Falls and rises:
#' In stocks, a fall raises the risk more than a rise does. That is the default,
#' `asymmetry = "falls"`. With `"rises"`, which suits changes in credit spreads
#' or in the VIX, means of the rises replace those of the falls, and the typical
#' tails change places. `"either"` has both kinds of mean, and lets the series
#' say which matter: `-y` then gives the mirror image of `y`. Use it for
#' currencies and long-short positions, or when in doubt. If the series shows
#' the opposite of what was assumed, by three standard errors, there is a
#' warning of class `qdar_warning_asymmetry`.
#'
#' For a short position, fit the asset's own returns, and give `side = "short"`
#' to [risk_forecast()].
#'
#' @section Halts, pegs and jumps:
#' Three things in a history would distort today's risk. Each is dealt with, and
#' named in a warning.
#'
#' * **A halt** (`qdar_warning_halt`) is a run of five or more equal returns
#'   whose chance is below 1 in 100,000, given how often that value came up in
#'   the 250 observations before. It is skipped, so the forecast after it is the
#'   one that held before it. A seldom traded asset keeps its zeros.
#' * **A change of regime** (`qdar_warning_regime`), as when a currency's peg
#'   ends, is a lasting change in the usual size by a factor of ten. Once 60
#'   observations follow it, the earlier ones are left out.
#' * **A jump** (`qdar_warning_jump`) is one of at most three residuals that
#'   would each count for more than a quarter of the rest of their tail, and for
#'   over ten times its mean. It counts for that much and no more.
#'
#' @section Short series:
#' The model is made for 250 observations or more, daily or weekly. From 60 to
#' 249 it warns, because the tails are then mostly the typical ones; fewer are
#' an error. Zeros at the start are skipped, and the next ten observations only
#' warm up the means.
#'
#' @section Several days ahead:
#' A path draws each day's innovation from \eqn{c(\tau)} and updates the means.
#' It takes that day's range and market return, relative to the scale, from the
#' fitted day whose residual has the same rank. So a simulated crash has the
#' wide range and the falling market of a real one, and you supply no future
#' values.
#'
#' @inheritParams qdar
#' @param tau The levels that [predict()], [fitted()] and the like report. They
#'   do not change the estimate.
#' @param range The daily ranges from [log_ranges()], or `NULL`.
#' @param market The returns of a market index, or `NULL`.
#' @param terms A formula such as `~ ewma(0.94, power = 1) + sma(5)`, or `NULL`
#'   for the terms below. See [qdar_terms].
#' @param shrink A flag: pull the estimate towards that of a typical series of
#'   returns? This improves forecasts. Turn it off to test a coefficient, or for
#'   data that are not returns.
#' @param asymmetry Which moves raise the risk more, before the data speak:
#'   `"falls"`, `"rises"` or `"either"`.
#' @return A list of class `cqdar`; see [cqdar-methods]. Its elements include
#'   `coefficients`, `tau`, `loss` (with the penalty), `converged`, `skipped`
#'   (the positions left out), and
#'   `innovations`: the `knots` of \eqn{c(\tau)}, and the `tail_mean` and
#'   `tail_shape` of its lower and upper tail.
#' @inherit qdar references
#' @seealso [risk_forecast()] for VaR and ES; [roll_forecast()] and [backtest()]
#'   to test them.
#' @examples
#' fit <- cqdar(sp500_daily)
#' fit
#' risk_forecast(fit, alpha = c(0.01, 0.025))
#'
#' # One stock, helped by its market
#' returns <- 100 * diff(log(EuStockMarkets))
#' cqdar(returns[, "SMI"], market = returns[, "DAX"])
#' @export
cqdar <- function(y, tau = c(0.01, 0.025, 0.05), range = NULL, market = NULL,
                  terms = NULL, shrink = TRUE, na.rm = FALSE, ...,
                  asymmetry = "falls") {
  check_dots(...)
  fit_model(
    "cqdar", match.call(), as_series(y, na.rm = na.rm), environment(),
    check_tau(tau)
  )
}

#' @return An element of `models()`.
#' @noRd
cqdar_model <- function() {
  list(
    class = "cqdar", smooth = TRUE, any_mean = TRUE,
    label = function(p) "composite QDAR",
    heading = composite_heading,
    specify = function(series, arguments, settings, rows) {
      composite_spec(series, arguments)
    },
    estimate = function(model, tau) {
      estimate_composite(
        check_composite_sample(model$series, model$spec, "y"), tau
      )
    },
    warn = warn_composite,
    arguments = function(fit) {
      list(shrink = fit$spec$shrink, asymmetry = composite_asymmetry(fit$spec))
    },
    history = composite_history, track = composite_outlook,
    paths = composite_paths, tilts = TRUE, covariance = composite_covariance,
    resample = function(fit) composite_refits(fit, FALSE),
    deviation = composite_deviation, needed = composite_needed,
    warn_window = function(model, tau, suspect) {
      warn_short_composite(length(model$series$values), model$spec$shrink)
      warn_asymmetry(composite_sample(model$series, model$spec))
    },
    roll = roll_composite, level_term = "c"
  )
}

#' @param fit A `cqdar`.
#' @param suspect Flag: has `check_returns()` warned? It then names the cause.
#' @return `NULL`.
#' @noRd
warn_composite <- function(fit, suspect) {
  warn_short_composite(length(kept_rows(fit)), fit$spec$shrink)
  if (!suspect) {
    warn_asymmetry(fit)
    warn_bounded(fit)
  }
  if (!fit$converged) {
    qdar_warn(c(
      "The search for the composite model did not converge.",
      i = "Look for faulty values in {.arg y}, or use fewer {.arg terms}."
    ), "qdar_warning_convergence")
  }
}

#' @inheritParams warn_composite
#' @return Character vector: the lines that head its print and its summary.
#' @noRd
composite_heading <- function(fit) {
  spec <- fit$spec
  extras <- c(
    if (!is.null(spec$formula)) deparse1(spec$formula[[2L]]),
    colnames(spec$regressors), if (!spec$shrink) "no shrinkage",
    switch(composite_asymmetry(spec),
      rises = "more risk after rises", either = "no assumed asymmetry"
    )
  )
  c(
    paste0(
      "Composite quantile double autoregression",
      if (length(extras) > 0L) ", with ", paste(extras, collapse = " and ")
    ),
    paste("Sample:", format_sample(fit$series, fit$first)),
    if (!fit$converged) "! The search did not converge."
  )
}
