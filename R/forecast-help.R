#' How forecasts are computed
#'
#' [qdar()], [qar()], [tqar()] and [caviar()] estimate single quantiles, and not
#' a whole distribution. This page says how [predict()][predict.qdar],
#' [risk_forecast()] and [simulate()][simulate.qdar] get an Expected Shortfall
#' (ES) and simulated paths from them, and when they warn that a forecast is
#' flipped. You do not need it to use those functions. [cqdar()] and [sqdar()]
#' fit a whole distribution, which their own pages describe.
#'
#' The rules go beyond Zhu and Li (2022). `vignette("daily")` measures their
#' accuracy on simulated and real series.
#'
#' @section The scale of a forecast:
#' The rules below need a measure of how volatile the next observation is, which
#' is called its *scale*. For returns, this is the scale part of the model (the
#' term with the square root) plus any [`intercept()`][qdar_terms]. In
#' [caviar()], and in a [qar()] with `terms`, it is the constant plus the moving
#' averages.
#'
#' Sometimes the location part carries the volatility instead. That happens with
#' a regressor such as the VIX in `xreg`, and with the lags of a series that is
#' unlike returns. In those two cases the scale is the distance from the
#' quantile to the conditional mean, which is fitted by least squares on a
#' constant and the terms of the location part. A series is *unlike returns* if
#' its mean and its last value explain more than a quarter of its mean square (a
#' short series must show more), as they do for growth rates and inflation.
#'
#' @section Expected Shortfall of the next observation:
#' The ES comes from the fit at the one level that is asked for. Take each
#' *breach* in the sample, which is an observation beyond its fitted quantile,
#' and divide its distance from the quantile by that day's scale. The forecast
#' ES lies beyond the VaR by the mean of these ratios, times the scale of the
#' forecast.
#'
#' * The scale counts as at least half the mean absolute residual. So near the
#'   median, and in [tqar()] and a [qar()] without `terms`, which have no scale,
#'   the distance from VaR to ES is the same on all days.
#' * If there are fewer than 10 breaches, the 10 worst residuals are used, and
#'   are measured from the 11th. In an exponential tail that has the same mean.
#'   Even so, a sample this short tends to understate the ES.
#' * Levels that are fitted separately may cross. The VaRs and the ESs are then
#'   each sorted into the right order.
#'
#' @section Simulated paths:
#' A path needs the whole distribution of each next observation. It is built
#' from fits at a grid of levels:
#'
#' 1. The model is fitted at the levels 0.05, 0.10, ..., 0.95. Each tail also
#'    gets the tail probabilities 0.025, 0.01, 0.005, 0.0025 and 0.001, as far
#'    out as at least 10 observations are expected beyond them.
#' 2. At each step, the quantiles from these fits are sorted, so that none
#'    cross.
#' 3. Between two levels, the quantile is interpolated linearly in
#'    \eqn{\log(\tau / (1 - \tau))}{log(tau / (1 - tau))}.
#' 4. Beyond the outermost level that line is extended, with the slope between
#'    that level and the one whose tail probability is nearest to five times as
#'    large. The far tail is therefore exponential. That is a little heavier
#'    than a normal tail and lighter than Student's t, so it understates the ES
#'    of very heavy tails, most of all in short series.
#'
#' Each step of a path draws a uniform random number, takes the quantile at that
#' level as the next observation, and feeds it back into the model. A [dar()]
#' fit needs no further fits, as it uses the quantiles of its errors on the same
#' grid. The number of threads does not change the paths.
#'
#' **The first step** of a forecast's paths is adjusted to have exactly the
#' quantiles and the ES that are reported for it. Elsewhere it follows a grid
#' that is fitted with the fit's own weights. If no one distribution has the ES
#' of several levels, the outermost is matched, and the others as closely as
#' possible.
#'
#' **Later steps** of a fit with the default `"cubic"` weights use a grid that
#' is fitted with `"efficient"` weights, and the print says so. Cubic weights
#' learn almost only from calm periods, so paths that feed back their errors
#' would be far more volatile than the data. Any other weights are kept. An
#' estimated decay of [`ewma()`][qdar_terms] is held at its value for the fit's
#' first level.
#'
#' @section Flipped forecasts:
#' A forecast is flipped, and gets a warning of class `qdar_warning_sign`, in
#' either of two cases.
#'
#' * Its level is at most 0.25 or at least 0.75, and at least nine in ten of the
#'   fitted quantiles lie on the other side of 0. The quantiles of a series that
#'   is unlike returns may well cross 0, so there this counts only if the mean
#'   of the series is more than six standard deviations from 0.
#' * Its level is below 0.25 or above 0.75, and its scale has the opposite of
#'   its usual sign.
#'
#' @inherit qdar references
#' @name qdar_forecasting
NULL
