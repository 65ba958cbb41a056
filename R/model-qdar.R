#' Fit a quantile double autoregression
#'
#' Fits the quantile double autoregression (QDAR) of Zhu and Li (2022): a
#' quantile regression of a series on its own past, in which past values both
#' shift the quantile and change the volatility. The quantile at the *level*
#' `tau` is the value that the next observation falls below with probability
#' `tau`. The model for it is
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \sum_{i=1}^p \phi_i y_{t-i} + S_Q\Big(b +
#'   \sum_{j=1}^p \beta_j y_{t-j}^2\Big),}{Q(y[t] | past) = sum_i phi_i y[t-i] +
#'   S(b + sum_j beta_j y[t-j]^2),}
#' where \eqn{S_Q(x) = \mathrm{sgn}(x)\sqrt{|x|}}{S(x) = sign(x) sqrt(|x|)} is a
#' square root that keeps the sign. The first sum is the *location part*, an
#' ordinary autoregression. The rest is the *scale part*, which grows after
#' large moves, as in an ARCH model.
#'
#' Each level is fitted separately, so every coefficient may change with `tau`.
#' In the lower tail `b` and `beta` are usually negative, and the quantile is
#' minus the Value-at-Risk. If you only want to forecast risk, [cqdar()] is the
#' better choice, above all for daily returns and short samples.
#'
#' The estimate minimises a weighted sum of the *check loss*, which is to
#' quantile regression what the squared error is to least squares. It counts an
#' error \eqn{e} as \eqn{\tau e}{tau * e} if the observation lies above the
#' quantile, and as \eqn{(1 - \tau) |e|}{(1 - tau) |e|} if it lies below. The
#' fit needs no starting values and uses no random numbers. Only
#' `se = "bootstrap"` draws any, and it obeys [set.seed()].
#'
#' @section Weights:
#' Observations that follow large values get less weight in the loss. This keeps
#' the estimate asymptotically normal even if the series has heavy tails. The
#' argument `weights` chooses the rule:
#'
#' * `"cubic"` is the paper's rule, \eqn{1 / (1 + \sum_i |y_{t-i} / s|^3)},
#'   where \eqn{s} is `weight_scale`. A moving mean of squares among the
#'   [terms][qdar_terms] adds its 1.5th power to the sum. With \eqn{s = 1} these
#'   weights suit returns in percent. For returns in decimals they are nearly
#'   constant, and for basis points they discard most of the sample. With
#'   `weight_scale = "auto"` the units do not matter.
#' * `"ling"` gives the weight 1, unless a lag is larger in size than \eqn{C},
#'   the 95% quantile of \eqn{|y|}. The weight is then \eqn{(C / a_t)^3}, where
#'   \eqn{a_t} is the sum of the sizes of those lags. A moving mean counts as a
#'   lag the size of its square root.
#' * `"efficient"` makes a first fit with cubic weights, and then weights each
#'   observation by the inverse of its fitted scale at the same level. No weight
#'   may exceed twice the median weight. This is the optimal rule for a [double
#'   autoregression][dar] with finite variance.
#' * `"volatility"` is \eqn{(0.1 + v_t)^{-1/2}}, where \eqn{v_t} is the mean of
#'   \eqn{y^2} over the last 22 observations, divided by its mean over the whole
#'   sample. It goes well with moving means on daily data.
#' * `"none"` gives equal weights. The standard errors are then valid only if
#'   the series has a finite third moment.
#' * A numeric vector gives your own weights, one for each observation or one
#'   for each observation after the lags. The weight of \eqn{y_t} must be known
#'   before time \eqn{t}.
#'
#' On a volatile series, such as weekly oil returns or inflation, the default
#' weights leave only the calmest periods to learn from. `qdar()` checks for
#' this whenever a robust estimate of the standard deviation of `y` exceeds 2.25
#' times `weight_scale`, by making a quick second fit with `"auto"`. If your
#' fit's unweighted check loss is more than 10% above that fit's (a short series
#' is allowed more), you get a warning of class `qdar_warning_weight_scale`.
#' Your estimate is not changed.
#'
#' @section Standard errors:
#' `se = "sandwich"` uses the asymptotic covariance in Theorem 2 of the paper.
#' That needs the density of the series at the quantile, which is estimated from
#' the distance between two more fits, at the levels `tau - h` and `tau + h`.
#' The *bandwidth* `h` is limited to nine tenths of the distance from `tau` to 0
#' or 1. Because the two fits may cross, their distance is taken in absolute
#' value, and counts as at least a quarter of its median.
#'
#' `se = "bootstrap"` refits the model `control$draws` times, each time with
#' every weight multiplied by a standard exponential random number, and takes
#' the covariance of the estimates. It needs no density, which helps in short
#' series and at levels near the median.
#'
#' Near the median, however, `b` and `beta` are close to 0, where the square
#' root has no derivative, and their estimates are far from normal.
#' [summary.qdar()] marks such levels, and [confint.qdar()] has intervals that
#' hold there. Both kinds of standard error treat the means that `center`
#' subtracts as known. See [qdar_accuracy] for how accurate they are in
#' simulations.
#'
#' @section Terms beyond the paper:
#' You can add moving means of past returns with `terms`, or with its shorthands
#' `windows` and `leverage`; see [qdar_terms]. Other series enter the location
#' part through `xreg`, and the scale part through `scale_xreg`. Their
#' coefficients have names such as `xreg_rate` and `scale_xreg_rv`. The paper's
#' theory does not cover any of these terms.
#'
#' **Do not lag a regressor yourself.** Row \eqn{t} must hold its value at the
#' *end* of period \eqn{t}, when \eqn{y_t} becomes known. The model lags it
#' once, so it enters the quantile of \eqn{y_{t+1}}, and [predict.qdar()] uses
#' the last row. Regressors are matched to `y` by date if both have dates, and
#' otherwise by row. They are not squared, so `scale_xreg` should be in the
#' units of \eqn{y^2}, as a realised variance is.
#'
#' **Centre a regressor that lies far from 0.** Such a column of `xreg` acts as
#' the intercept that the model lacks, and then often looks significant even if
#' it is pure noise. If its mean is more than a standard deviation from 0 and
#' the model has no intercept, you get a warning of class
#' `qdar_warning_regressor`. `center = "all"` subtracts the mean of each column,
#' and keeps the means in the fit as `xreg_center`. When you forecast, give the
#' regressors uncentred, since the same means are subtracted from them.
#'
#' @section Sums of several observations:
#' With `horizon = h`, the model is for the quantile of the sum \eqn{y_t +
#' \dots + y_{t+h-1}}{y[t] + ... + y[t+h-1]}, with the same right side as
#' before. This is known as a *direct* forecast, and is usual in work on
#' growth-at-risk. Give the single observations, and `qdar()` forms the sums and
#' dates each by its first observation. With `p = NULL`, the order is still the
#' one chosen for single observations. [predict()][predict.qdar],
#' [risk_forecast()] and [roll_forecast()] then forecast the next sum, and a
#' rolling fit uses only sums that were complete at the time.
#'
#' Neighbouring sums share observations, so they fall below their quantiles in
#' runs. The standard errors and the [tests][anova.qdar] allow for this by
#' simulating such runs from moving sums of resampled one-step residuals. They
#' use a fixed seed of their own, so the results repeat. Methods that need
#' independent rows, or a model of the single steps, give an error. These are
#' the bootstrap, profile intervals, [diagnose()], [AIC()], [simulate()] and
#' [impulse_response()].
#'
#' @param y A series of returns: a numeric vector, a time series, or a data
#'   frame with one column of values. See [qdar_input].
#' @param p The order, which is the number of lags; or two orders as
#'   `c(location, scale)`, either of which may be 0. If the location order is
#'   the larger, `y` needs higher moments than the paper assumes. `NULL` lets
#'   [qdar_order()] choose one order by BIC, from 1 to 10, or up to a thirtieth
#'   of the length of `y` if that is less.
#' @param tau A vector of quantile levels, strictly between 0 and 1.
#' @param center `TRUE` subtracts the sample mean before fitting, because the
#'   location part has no intercept. The mean is added back to fitted values and
#'   forecasts. `"all"` also subtracts the mean of each column of `xreg`.
#' @param weights `"cubic"`, `"ling"`, `"efficient"`, `"volatility"`, `"none"`,
#'   or a numeric vector. See the section on weights in [qdar()].
#' @param weight_scale A positive number by which `y` is divided before the
#'   weights are computed. `"auto"` uses a robust estimate of the standard
#'   deviation of `y`.
#' @param se How standard errors are computed: `"sandwich"`, `"bootstrap"` or
#'   `"none"`.
#' @param bandwidth `"hall-sheather"` or `"bofinger"`: the rule for the
#'   bandwidth with which the sandwich estimates the density.
#' @param windows Whole numbers, or `NULL`. Each number `k` adds to the scale
#'   part the mean of `y^2` over the last `k` observations.
#' @param leverage Like `windows`, but for the mean of `min(y, 0)^2`, so that
#'   only falls count.
#' @param terms A formula of more terms, such as
#'   `~ ewma(0.94) + sma(5, of = "falls")`, or `NULL`. See [qdar_terms].
#' @param xreg,scale_xreg Outside regressors for the location part and for the
#'   scale part, with a row for each observation: a vector, matrix, data frame
#'   or time series. The model lags them once, so give them unlagged.
#' @param horizon A whole number. The model is for the sum of this many coming
#'   observations; see the section on sums in [qdar()].
#' @param control Settings of the solver, from [qdar_control()].
#' @inheritParams log_returns
#' @param ... Must be empty.
#' @return A list of class `qdar`. Read it with [summary.qdar()], [tidy.qdar()]
#'   and the accessors in [qdar-methods]. Its elements include `coefficients` (a
#'   row for each term and a column for each level), `tau`, `p`, `center` (the
#'   mean that was subtracted), and `loss` and `converged` (one value for each
#'   level). If `p` was chosen by BIC, `order` holds the result of
#'   [qdar_order()]. `arguments` holds the data and settings for
#'   [update.qdar()].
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
  settings <- check_settings(center, se, bandwidth, control)
  fit_model("qdar", match.call(), call_arguments(), settings)
}

#' @return List from `define_model()`.
#' @noRd
qdar_model <- function() {
  by_level_model("qdar", specify_qdar, function(fit) {
    describe_fit(fit, describe_model(fit, "Quantile double autoregression"))
  })
}

#' A model whose levels are fitted apart, by check loss.
#' @inherit define_model
#' @noRd
by_level_model <- function(class, specify, heading, label = NULL,
                           refuses = refusals[c("logLik", "sigma")]) {
  define_model(class, specify, estimate_with_errors, qdar_one_step, draw_paths,
    heading, label,
    by_level = TRUE, refuses = refuses,
    warn = function(fit, warned) warn_about_fits(list(fit), warned),
    trouble = function(fit) {
      stalled <- format_levels(fit$tau[!fit$converged])
      if (nzchar(stalled)) {
        paste0("The search did not converge at tau = ", stalled, ".")
      }
    },
    process = fit_process, covariance = joint_covariance, roll = roll_compiled,
    diagnose = diagnose_equation, warn_window = warn_first_window,
    profile = function(fit) {
      spec <- fit_spec(fit)
      terms <- spec$terms
      outside <- in_scale(terms) & terms$column > spec$modelled
      means <- terms$part == "location" & terms$kind %in% c("sma", "ewma")
      spec_horizon(spec) > 1L || any(outside | means | is_decay(terms))
    }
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
  # Fewer lags leave earlier times to be fitted, which the inputs must cover.
  spec <- quietly(specify(series, arguments, order$p))
  c(spec, list(choice = list(order = order)))
}
