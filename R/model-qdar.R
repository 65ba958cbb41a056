#' Fit a quantile double autoregression
#'
#' Estimates how the `tau` quantile of a series depends on its past, through a
#' location part and a scale part:
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \sum_{i=1}^p \phi_i y_{t-i} +
#'   S_Q\Big(b + \sum_{j=1}^p \beta_j y_{t-j}^2\Big),}{Q(y[t] | past) =
#'   sum_i phi_i y[t-i] + S(b + sum_j beta_j y[t-j]^2),}
#' where \eqn{S_Q(x) = \mathrm{sgn}(x)\sqrt{|x|}}{S(x) = sign(x) sqrt(|x|)}.
#' Every coefficient may change with `tau`. In the lower tail `b` and `beta` are
#' usually negative, and the quantile is minus the Value-at-Risk.
#'
#' The estimate minimises the weighted check loss. It needs no starting values
#' and uses no random numbers; only `se = "bootstrap"` does, and obeys
#' [set.seed()].
#'
#' @section Weights:
#' The weights hold back the observations that follow large values, which keeps
#' the estimate asymptotically normal under heavy tails.
#'
#' * `"cubic"`, the paper's: \eqn{1 / (1 + \sum_i |y_{t-i} / s|^3)}, where
#'   \eqn{s} is `weight_scale`. Each moving mean adds its power 1.5 to the sum.
#'   With \eqn{s = 1} they suit returns in percent. For decimal returns they are
#'   nearly constant, and for basis points they discard most of the sample:
#'   `weight_scale = "auto"` makes the units irrelevant.
#' * `"ling"`: 1, unless a lag exceeds \eqn{C}, the 95% quantile of \eqn{|y|};
#'   then \eqn{(C / a_t)^3}, where \eqn{a_t} sums those \eqn{|y_{t-i}|}. A
#'   moving mean counts as a lag the size of its square root.
#' * `"efficient"`: the inverse of the fitted scale of a first, `"cubic"` fit at
#'   the same level. They are optimal for a double autoregression with finite
#'   variance. None is above twice their median.
#' * `"volatility"`: \eqn{(0.1 + v_t)^{-1/2}}, where \eqn{v_t} is the mean of
#'   \eqn{y^2} over the last 22 observations, divided by its mean over the
#'   sample. They go well with `windows` on daily data.
#' * `"none"`: equal weights. The standard errors then need a finite third
#'   moment.
#' * A numeric vector, with a weight for each observation, or for each one after
#'   the lags. The weight of \eqn{y_t} must be known before time \eqn{t}.
#'
#' On volatile series, such as weekly oil returns or inflation, the default
#' weights learn from the calmest periods alone. So if the robust scale of `y`
#' is over 2.25 times `weight_scale`, a quick second fit is made with `"auto"`.
#' Where the unweighted check loss is over 10% above that fit's (more in a short
#' series), there is a warning of class `qdar_warning_weight_scale`. The
#' estimate is not changed.
#'
#' @section Standard errors:
#' `"sandwich"` is Theorem 2 of the paper. It takes the density at the quantile
#' from the distance between two more fits, at `tau - h` and `tau + h`. As those
#' may cross, the distance is taken in absolute value and floored at a quarter
#' of its median, and `h` is at most 0.9 of the way to 0 or 1.
#'
#' `"bootstrap"` refits `control$draws` times, with each weight multiplied by a
#' standard exponential number, and takes the covariance of the results. It
#' needs no density, which helps in short series and at central levels.
#'
#' Near the median `b` and `beta` are close to 0, where \eqn{S_Q} has no
#' derivative and the normal limit fails. [summary.qdar()] marks such levels.
#' Both methods treat the means that `center` subtracts as known. See
#' [qdar_accuracy] for their simulated coverage.
#'
#' @section Terms beyond the paper:
#' `terms`, its shorthands `windows` and `leverage`, and the regressors `xreg`
#' and `scale_xreg` add terms to the two linear parts: see [qdar_terms]. The
#' paper's theory does not cover them. The regressors' coefficients are named
#' like `xreg_rate` and `scale_xreg_rv`.
#'
#' **Timing.** Row \eqn{t} of a regressor is its value at the *end* of period
#' \eqn{t}, when \eqn{y_t} becomes known. The model lags it once: it enters the
#' quantile of \eqn{y_{t+1}}, and the last row serves [predict.qdar()]. Do not
#' lag it yourself. Regressors are matched to `y` by date if both have dates,
#' and otherwise by row. They are not squared, so `scale_xreg` should be in the
#' units of \eqn{y^2}, as a realised variance is.
#'
#' **Centring.** A column of `xreg` that lies far from 0 acts as an intercept,
#' and then often looks significant even if it is pure noise. If its mean is
#' over a standard deviation from 0 and the model has no intercept, there is a
#' warning of class `qdar_warning_regressor`. `center = "all"` subtracts each
#' column's mean, and keeps it as `xreg_center`. Give the regressors of a
#' forecast in their own units: the same means are subtracted from them.
#'
#' @section Sums of several observations:
#' With `horizon = h` the left side is \eqn{y_t + \dots + y_{t+h-1}}{y[t] + ...
#' + y[t+h-1]}, and the right side is unchanged: a *direct* forecast, as in
#' growth-at-risk. Give the single observations, not their sums. Each sum has
#' the time of its first observation, and `p = NULL` is chosen for one step.
#' [predict()][predict.qdar], [risk_forecast()] and [roll_forecast()] then
#' forecast the next sum; a rolling fit sees only sums that have ended.
#'
#' Neighbouring sums share observations, so their breaches come in runs. The
#' standard errors and the [tests][anova.qdar] allow for that: they take the
#' runs from moving sums of resampled one-step residuals, with a fixed seed of
#' their own. What needs independent rows or single steps is refused: the
#' bootstrap, profile intervals, [diagnose()], [AIC()] and [simulate()].
#'
#' @param y A series of returns: a numeric vector, a time series, or a data
#'   frame with one value column. See [qdar_input].
#' @param p The order, or two orders as `c(location, scale)`; either may be 0.
#'   A location order above the scale order needs higher moments of `y` than the
#'   paper's theory does. `NULL` picks one order by the combined BIC of
#'   [qdar_order()], among 1 to 10, or to a thirtieth of the length of `y` if
#'   that is less.
#' @param tau A vector of quantile levels, strictly between 0 and 1.
#' @param center `TRUE` subtracts the sample mean first, as the location part
#'   has no intercept. Fitted values and forecasts get the mean back. `"all"`
#'   also subtracts the mean of each column of `xreg`.
#' @param weights `"cubic"`, `"ling"`, `"efficient"`, `"volatility"`, `"none"`,
#'   or a numeric vector. See the section on weights in [qdar()].
#' @param weight_scale A positive number: the weights see `y / weight_scale`.
#'   `"auto"` takes a robust scale of `y`.
#' @param se `"sandwich"`, `"bootstrap"` or `"none"`.
#' @param bandwidth `"hall-sheather"` or `"bofinger"`: the rule for `h` in the
#'   estimate of the density.
#' @param windows Whole numbers, or `NULL`. Each `k` adds to the scale part the
#'   mean of `y^2` over the last `k` observations.
#' @param leverage As `windows`, for `min(y, 0)^2`: only falls count.
#' @param terms A formula of more terms, such as
#'   `~ ewma(0.94) + sma(5, of = "falls")`, or `NULL`. See [qdar_terms].
#' @param xreg,scale_xreg Outside regressors for the location and for the scale,
#'   with a row for each observation: a vector, matrix, data frame or time
#'   series. The model lags them once, so give them unlagged.
#' @param horizon A whole number: model the sum of the next `horizon`
#'   observations. See the section on sums in [qdar()].
#' @param control Settings of the solver, from [qdar_control()].
#' @inheritParams log_returns
#' @param ... Must be empty.
#' @return A list of class `qdar`. Read it with the methods in [qdar-methods],
#'   [summary.qdar()] and [tidy.qdar()]. Its elements include `coefficients`
#'   (terms by levels), `tau`, `p`, `center` (the number subtracted), `loss` and
#'   `converged` (one for each level), and `order`, the [qdar_order()] result if
#'   `p` was chosen.
#' @references Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#'   *Econometric Theory*.
#' @seealso [predict.qdar()], [diagnose()], [plot.qdar()], [anova.qdar()]
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
#' summary(fit)
#' predict(fit)
#'
#' # Several levels
#' qdar(sp500_weekly, p = 3, tau = c(0.05, 0.25, 0.75, 0.95), center = TRUE)
#'
#' # A long memory and leverage, for daily returns
#' qdar(sp500_daily,
#'   p = c(1, 0), tau = 0.01, weights = "volatility",
#'   terms = ~ ewma(0.94) + ewma(0.85, of = "falls", power = 1)
#' )
#' @export
qdar <- function(y, p = NULL, tau = 0.05, center = FALSE, weights = "cubic",
                 weight_scale = 1, se = "sandwich",
                 bandwidth = "hall-sheather", windows = NULL, leverage = NULL,
                 xreg = NULL, scale_xreg = NULL, control = qdar_control(),
                 na.rm = FALSE, ..., terms = NULL, horizon = 1) {
  check_dots(...)
  fit_model(
    "qdar", match.call(), as_series(y, na.rm = na.rm), environment(),
    check_tau(tau), check_settings(center, se, bandwidth, control)
  )
}

#' The other models that are fitted level by level take most of its fields.
#' @return An element of `models()`.
#' @noRd
qdar_model <- function() {
  list(
    class = "qdar", title = "Quantile double autoregression", by_level = TRUE,
    heading = describe_fit, specify = specify_qdar, estimate = estimate,
    trouble = function(fit) {
      stalled <- format_levels(fit$tau[!fit$converged])
      if (nzchar(stalled)) {
        paste0("The search did not converge at tau = ", stalled, ".")
      }
    },
    warn = function(fit, suspect) warn_about_fits(list(fit), suspect),
    history = replace_history, track = qdar_outlook, process = fit_process,
    note = describe_process, paths = draw_paths, diagnose = diagnose_equation,
    tilts = TRUE, warn_window = warn_first_window,
    roll = function(plan, spec) {
      if (!any(is_decay(spec$terms)) && !has_regimes(spec$terms)) {
        roll_compiled(plan, spec)
      }
    },
    refuses = c(
      logLik = no_likelihood,
      sigma = "Its levels are fitted apart, so it has no one scale. dar() and
               cqdar() have a conditional standard deviation."
    )
  )
}

#' @inheritParams specify
#' @param settings List from `check_settings()`.
#' @param rows Integer: the observations on which BIC may choose an order.
#' @return As `new_spec()`.
#' @noRd
specify_qdar <- function(series, arguments, settings, rows) {
  spec <- specify(series, arguments, size = length(rows))
  if (!is.null(arguments$p) || length(rows) < observations_needed(spec$terms)) {
    return(spec)
  }
  order <- choose_order(
    subset_series(series, rows), spec_rows(spec, rows), settings
  )
  c(with_order(spec, order$p, series), list(choice = list(order = order)))
}
