#' Fit the composite model, for risk forecasts
#'
#' Fits the whole distribution of the next return, from which Value-at-Risk
#' (VaR) and Expected Shortfall (ES) follow at any level and horizon. This is
#' the model to use for risk. It needs nothing but the returns, in any units. A
#' fit of [qdar()] at the 1% level learns from a handful of bad days, whereas
#' this model ties all levels together, and so learns from every day.
#'
#' The quantile at level \eqn{\tau} is
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \phi y_{t-1} + c(\tau) \sqrt{\sum_j \gamma_j
#'   z_{t,j}}.}{Q(y[t] | past) = phi y[t-1] + c(tau) sqrt(sum_j gamma_j
#'   z[t,j]).}
#' The first term is the *location*. The square root is the *scale*, which plays
#' the part of the volatility in a GARCH model. It mixes several measures
#' \eqn{z_{t,j}}{z[t,j]} of past volatility, with *shares* \eqn{\gamma_j} that
#' are not negative and sum to 1. A return less its location, divided by its
#' scale, is called an *innovation* or standardised residual, and \eqn{c(\tau)}
#' is the quantile function of the innovations.
#'
#' **This model goes beyond the theory of Zhu and Li (2022).** The evidence for
#' it is the out-of-sample comparison with GARCH in `vignette("daily")`, which
#' also shows where it does worse.
#'
#' @section The scale:
#' Each \eqn{z_{t,j}}{z[t,j]} is the square of a mean of past absolute returns.
#' Compared with a mean of squares, this keeps one jump from inflating the risk
#' for months. Most of the means are exponentially weighted moving averages
#' (`ewma`), and the number in the name is the *decay*: the weight of each day
#' relative to the day after it.
#'
#' | term | is a mean of |
#' |---|---|
#' | `long_run` | all past absolute returns, equally weighted |
#' | `ewma0.5_abs`, `ewma0.9_abs`, `ewma0.97_abs` | recent absolute returns |
#' | `ewma0.8_falls_abs`, `ewma0.95_falls_abs` | recent falls, doubled |
#' | `range_ewma0.5`, `range_ewma0.9` | `range`, if given |
#' | `market_ewma0.9_falls` | the falls of `market`, doubled, if given |
#'
#' Falls are doubled because only about half of all days have one. The two means
#' of the range replace the means of returns with the same decays. Scale terms
#' that you give in `terms` replace all five moving averages of returns. Among
#' them too, a mean of falls or of rises is doubled, and each
#' [`ewma()`][qdar_terms] must be given its decay.
#'
#' `range` and `market` may be in any units. Each day's value is brought to the
#' units of `y` by the recent ratio of the sizes of the two series (with a decay
#' of 0.99). On a day when one of them is exactly 0, as on a holiday, the return
#' of `y` is used in its place. Give both unlagged: row \eqn{t} is the value
#' known at the end of day \eqn{t}. They are matched to `y` by date if both have
#' dates.
#'
#' @section Falls and rises:
#' In stocks, a fall raises the risk more than a rise of the same size does. The
#' default, `asymmetry = "falls"`, starts from that assumption. `"rises"`
#' assumes the opposite, which suits changes in credit spreads or in the VIX:
#' means of rises replace the means of falls, and the typical lower and upper
#' tails (see "Estimation") change places. `"either"` includes both kinds of
#' mean and lets the data decide, so that a fit to `-y` is the mirror image of a
#' fit to `y`. Use it for currencies and long-short positions, or when in doubt.
#' If the series contradicts the assumed asymmetry by more than three standard
#' errors, you get a warning of class `qdar_warning_asymmetry`.
#'
#' For a short position, fit the asset's own returns, and give `side = "short"`
#' to [risk_forecast()].
#'
#' @section Halts, pegs and jumps:
#' Three things in a history would distort today's risk. The model deals with
#' each, and tells you in a warning.
#'
#' * **A trading halt** (`qdar_warning_halt`) would look like calm, so it is
#'   skipped, and the forecast after it is the one that held before it. A halt
#'   is a run of five or more equal returns whose probability is below 1 in
#'   100,000, judging by how often that value occurred in the 250 observations
#'   before. An asset that seldom trades therefore keeps its zeros.
#' * **A change of regime** (`qdar_warning_regime`) is a lasting change in the
#'   usual size of the returns by a factor of ten, as when a currency's peg
#'   ends. Once 60 observations have followed it, the earlier ones are left out.
#' * **A single huge jump** (`qdar_warning_jump`) would decide the estimate of a
#'   whole tail, so its influence is capped. The cap is a quarter of the total
#'   of the rest of that tail, or ten times their mean if that is more. At most
#'   three residuals in a tail are treated in this way.
#'
#' @section Known days:
#' Some days are known in advance to be different: those of a company's results,
#' say, or the weekends of a market that hardly trades then. The model learns a
#' factor on the scale for each kind of day. It finds weekdays and times of day
#' by itself, and you give it the `events`. See [qdar_events].
#'
#' @section Short series:
#' The model is made for 250 or more daily or weekly observations. With 60 to
#' 249 it warns, because the tails are then mostly those of a typical series and
#' not of yours. With fewer than 60 it gives an error. Zeros at the start are
#' skipped, and the next ten observations serve only to start the moving
#' averages.
#'
#' @section Estimation:
#' \eqn{\phi} and \eqn{\gamma} minimise the check loss of quantile regression
#' (see [qdar()]), averaged over the levels 0.025, 0.05, 0.1, 0.25, 0.75, 0.9,
#' 0.95 and 0.975 and summed over the days. So that volatile days do not
#' dominate, each residual is first divided by the scale that the shares of a
#' typical series give. The corner of the check loss is rounded off within 0.25
#' of 0. No random numbers are used.
#'
#' Between the levels 0.1 and 0.9, \eqn{c(\tau)} interpolates the quantiles of
#' the standardised residuals at 0.10, 0.15, ..., 0.90. Beyond them, each tail
#' is a generalised Pareto distribution, fitted by L-moments to the outer tenth
#' of the residuals. Far quantiles thus draw on many observations, and quantiles
#' never cross.
#'
#' The location is limited to nine tenths of the distance from 0 to the 10% and
#' 90% quantiles. So no single return can turn a VaR or ES into a gain, at a
#' tail probability of 0.1 or less. They can be 0 or negative only if the series
#' hardly ever falls, or if it is persistent: when \eqn{\phi} exceeds 0.3, the
#' location may always reach \eqn{4 \phi} times the scale.
#'
#' @section Shrinkage:
#' With `shrink = TRUE`, the estimates are pulled towards those of a typical
#' series of returns, which improves the forecasts most in short samples. The
#' penalty \eqn{100 \phi^2 - 5 \sum_j g_j \log(\gamma_j / g_j)}{100 phi^2 - 5
#' sum_j g_j log(gamma_j / g_j)} is added to the loss, where \eqn{g_j} are the
#' typical shares. \eqn{c(\tau)} is also moved towards the typical distribution,
#' adjusted for the proportion of zero returns in the series. The typical
#' distribution has the weight of 1000 observations (3000 for the shapes of the
#' tails), and less if the series contradicts it.
#'
#' All of this shrinkage weakens if the series is clearly correlated with its
#' last value, as spreads and funds with appraised values are. That begins when
#' the squared correlation exceeds \eqn{9 (1 / n + 1 / 1200)}, for \eqn{n}
#' observations.
#'
#' @section Several days ahead:
#' Longer horizons are simulated. Each simulated day draws an innovation from
#' \eqn{c(\tau)} and updates the moving averages. If the model has a range or a
#' market, their sizes relative to the scale are taken from the day in the
#' sample whose residual has the same rank. A simulated crash therefore has the
#' wide range and the falling market of a real one, and you need not supply
#' future values.
#'
#' @inheritParams qdar
#' @param tau The quantile levels that [predict()], [fitted()] and the print
#'   report. They do not change the estimate.
#' @param range The daily high-low ranges from [log_ranges()], or `NULL`.
#' @param market The returns of a market index, or `NULL`.
#' @param terms A formula such as `~ ewma(0.94, power = 1) + sma(5)`, or `NULL`
#'   for the terms listed under "The scale". See [qdar_terms].
#' @param shrink `TRUE` pulls the estimates towards those of a typical series of
#'   returns, which improves forecasts. Use `FALSE` for data that are not
#'   returns. Tests and intervals never use the shrinkage.
#' @param asymmetry Which moves are assumed to raise the risk more: `"falls"`,
#'   `"rises"`, or `"either"` to let the data decide.
#' @param events Days that are known in advance to be different, such as those
#'   of a company's results: dates, past and coming, or a table or a file of
#'   them. See [qdar_events].
#' @param calendar `FALSE` makes no allowance for the weekday or the time of
#'   day.
#' @return A list of class `cqdar`; see [cqdar-methods]. Its elements include
#'   `coefficients`, `tau`, `loss` (which includes the penalty), `converged`,
#'   and `skipped`, the positions of the observations that were left out. The
#'   element `innovations` describes \eqn{c(\tau)}: `knots` are its values at
#'   0.10, 0.15, ..., 0.90, and `tail_mean` and `tail_shape` are the parameters
#'   of its lower and upper tail.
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
                  asymmetry = "falls", events = NULL, calendar = TRUE) {
  check_dots(...)
  fit_model("cqdar", match.call(), call_arguments())
}

#' @return List from `define_model()`.
#' @noRd
cqdar_model <- function() {
  define_model(
    "cqdar", composite_spec, estimate_composite, composite_one_step,
    composite_paths, composite_heading,
    label = "composite QDAR", parametric = TRUE, any_mean = TRUE,
    any_calendar = TRUE, warn = warn_composite, history = composite_history,
    notes = known_day_notes,
    covariance = function(fit, at) composite_covariance(fit),
    refits = bootstrap_refits, unshrunk = unshrunk_fit,
    diagnose = diagnose_composite,
    needed = function(spec, steps) composite_needed(spec),
    warn_window = function(setup, tau, warned) {
      warn_short_composite(length(setup$series$values), setup$spec$shrink)
      warn_few_events(setup$spec$events, setup$series$time)
      warn_asymmetry(composite_sample(setup$series, setup$spec))
    },
    roll = roll_composite
  )
}

#' @param fit A `cqdar`.
#' @param warned Flag: has `check_returns()` warned? It then names the cause.
#' @return `NULL`.
#' @noRd
warn_composite <- function(fit, warned) {
  warn_short_composite(length(kept_rows(fit)), fit$spec$shrink)
  warn_few_events(fit$spec$events, fit$series$time)
  if (!warned) {
    warn_asymmetry(fit)
    warn_bounded(fit)
  }
  if (!fit$converged) {
    qdar_warn(c(
      "The search for the composite model did not converge.",
      i = "Look for faulty values in {.arg {series_arg(fit$series)}}, or use
           fewer {.arg terms}."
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
    colnames(spec$regressors), if (!is.null(spec$events)) "events",
    if (!spec$shrink) "no shrinkage",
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

#' Diagnose the fit without shrinkage. Its scale can be little more than the
#' running mean, whose rank in the sample tells of the returns to come. So calm
#' times are told from volatile ones by the recent returns.
#' @param fit A `cqdar`.
#' @param ... The other arguments of `diagnose_distribution()`.
#' @return A `qdar_diagnosis`.
#' @noRd
diagnose_composite <- function(fit, ...) {
  diagnosis <- diagnose_distribution(unshrunk_fit(fit), ..., spread = \(past) {
    recent <- ewma_terms("recent", pilot_decay, power = 1L)
    c(cpp_design(fit$series$values, recent, past$times[1L], max(past$times))$z)
  })
  diagnosis$note <- if (fit$spec$shrink) {
    "For these tests the model was refitted with shrink = FALSE, since they
     would count the pull towards typical values as a fault."
  }
  diagnosis
}

#' Name the day that would have decided a tail of the fit.
#' @param fit A `cqdar`.
#' @return `NULL`.
#' @noRd
warn_bounded <- function(fit) {
  if (any(fit$bounded > 0L)) {
    past <- composite_days(fit)
    errors <- standardised_residuals(past)
    day <- which.max(abs(errors) * (fit$bounded[1L + (errors > 0)] > 0L))
    others <- sum(fit$bounded) - 1L
    qdar_warn(c(
      sprintf(
        "One observation of {.arg {series_arg(fit$series)}} would decide the %s
         tail: %.3g at %s, which is %.0f times the usual size then.",
        if (errors[day] < 0) "lower" else "upper", past$y[day],
        locate(fit$series, past$times[day]), abs(errors[day])
      ),
      x = if (others > 0L) "There {?is/are} {others} more like it.",
      i = "Its influence was limited. Check that it is no error in the data; if
           such a move can recur, the far tail is worse than the model says."
    ), "qdar_warning_jump")
  }
}
