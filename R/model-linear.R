#' Quantile autoregression, plain and with a threshold
#'
#' These are the two linear models with which Zhu and Li (2022) compare
#' [qdar()]. `qar()` fits Koenker and Xiao's quantile autoregression (QAR), a
#' linear quantile regression of a series on its own lags:
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \phi_0 + \sum_{i=1}^p \phi_i
#'   y_{t-i}.}{Q(y[t] | past) = phi0 + sum_i phi_i y[t-i].}
#' `tqar()` fits the threshold QAR (TQAR) of Galvao, Montes-Rojas and Olmo. It
#' has one set of these coefficients for the *low regime*, in which \eqn{y_{t-d}
#' \le r}{y[t-d] <= r}, and another for the *high regime*, which is all other
#' times. Both functions find the exact minimum of the unweighted check loss
#' (see [qdar()]).
#'
#' `tqar()` chooses the *delay* \eqn{d} and the *threshold* \eqn{r} that give
#' the lowest loss, separately at each level. As thresholds it tries the 10th,
#' 11th, ..., 90th percentiles of `y`. It skips any that would leave a regime
#' with collinear regressors, or with fewer than two observations for each
#' coefficient. Its standard errors treat the delay and the threshold as known.
#'
#' @section Terms outside the root:
#' `qar()` takes the [moving averages][qdar_terms] that [qdar()] has under its
#' square root, and adds them to the sum as sizes, in the units of `y`. Their
#' coefficients are normally negative in the lower tail.
#'
#' * `p = 1, terms = ~ sma(1, power = 1)` adds \eqn{|y_{t-1}|}{|y[t-1]|}, which
#'   gives the quantiles of the linear double autoregression. For order 2, add
#'   `sma(2, power = 1)`, and so on.
#' * `terms = ~ ewma(power = 1)` is the quantile GARCH, and also the symmetric
#'   form of [caviar()].
#' * `xreg = rv, terms = ~ sma(5, of = "xreg") + sma(22, of = "xreg")` has the
#'   daily, weekly and monthly means of a realised measure, as in a
#'   heterogeneous autoregression (HAR).
#'
#' @inheritParams qdar
#' @param p A whole number: the order, or number of lags. With `terms` it is 0
#'   unless you give it.
#' @param terms A formula of moving averages, or `NULL`: see below.
#' @param delay Whole numbers from 1 to `p`: the delays to try. `NULL` tries
#'   all.
#' @param center As for [qdar()]. These models have an intercept, so centring
#'   changes only the intercepts and the thresholds.
#' @param xreg Outside regressors, with a row for each observation. The model
#'   lags them once, as [qdar()] does.
#' @return A list of class `qdar_qar` or `qdar_tqar`, for use through its
#'   [methods][rival-methods] and [predict()][predict.qdar_dar]. The
#'   coefficients are `phi0` to `phip`; in a TQAR their names end in `_low` and
#'   `_high`. A TQAR also has a `delay` and a `threshold` for each level.
#' @references
#' Galvao, A. F., Montes-Rojas, G. and Olmo, J. (2011). Threshold quantile
#' autoregressive models. *Journal of Time Series Analysis*, 32, 253-267.
#'
#' Koenker, R. and Xiao, Z. (2006). Quantile autoregression. *Journal of the
#' American Statistical Association*, 101, 980-990.
#'
#' Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#' *Econometric Theory*.
#' @seealso [dar()] for the third model that the paper compares with;
#'   [caviar()]; [roll_forecast()] to compare their forecasts.
#' @examples
#' summary(qar(sp500_weekly, p = 3, tau = 0.05))
#'
#' # The quantile GARCH
#' qar(sp500_daily, tau = c(0.05, 0.95), terms = ~ ewma(power = 1))
#'
#' fit <- tqar(sp500_weekly, p = 3, tau = c(0.05, 0.95))
#' fit
#' predict(fit)
#' @export
qar <- function(y, p, tau = 0.05, center = FALSE, se = "sandwich",
                bandwidth = "hall-sheather", control = qdar_control(),
                na.rm = FALSE, ..., xreg = NULL, horizon = 1, terms = NULL) {
  check_dots(...)
  if (missing(p)) p <- NULL
  settings <- check_settings(center, se, bandwidth, control)
  fit_model("qar", match.call(), call_arguments(), settings)
}

#' @rdname qar
#' @export
tqar <- function(y, p, tau = 0.05, delay = NULL, center = FALSE,
                 se = "sandwich", bandwidth = "hall-sheather",
                 control = qdar_control(), na.rm = FALSE, ...) {
  check_dots(...)
  if (missing(p)) p <- NULL
  settings <- check_settings(center, se, bandwidth, control)
  settings$delay <- delay
  fit_model("tqar", match.call(), call_arguments(), settings)
}

#' @return List from `define_model()`.
#' @noRd
qar_model <- function() {
  by_level_model(
    c("qdar_qar", "qdar_linear", "qdar_rival"),
    specify = function(series, arguments, settings, rows) {
      more <- formula_terms(arguments$terms, TRUE)
      p <- check_single_order(arguments$p %||% if (!is.null(more)) 0L, 0L)
      refuse_repeats(more, c(p, 0L))
      if (has_intercept(more)) {
        qdar_abort("A QAR has its own {.fn intercept}, {.field phi0}.")
      }
      if (!is.null(more)) more$part[in_scale(more)] <- "location"
      joined <- with_regressors(linear_terms(p), more, series, arguments)
      check_sample_size(length(series$rows), joined$terms)
      new_spec(p, joined$terms, !isFALSE(settings$center),
        regressors = joined$regressors, formula = arguments$terms
      )
    },
    heading = function(fit) brief_heading(fit, "Quantile autoregression")
  )
}

#' @inherit qar_model
#' @noRd
tqar_model <- function() {
  by_level_model(
    c("qdar_tqar", "qdar_linear", "qdar_rival"),
    specify = function(series, arguments, settings, rows) {
      p <- check_single_order(arguments$p, 1L)
      terms <- linear_terms(p)
      labels <- outer(rownames(terms), c("low", "high"), paste, sep = "_")
      terms <- term_table(lapply(terms, rep, 2L), c(labels))
      check_sample_size(length(series$rows), terms)
      new_spec(p, terms, !isFALSE(settings$center), regimes = TRUE)
    },
    heading = threshold_heading,
    refuses = c(
      refusals[c("logLik", "sigma")],
      anova = "Each level has its own regimes, so their coefficients differ in
               meaning. qar() has one set of terms for all."
    )
  )
}

#' @param fit A `qdar_tqar`.
#' @return Character vector: its heading, with the split at each level.
#' @noRd
threshold_heading <- function(fit) {
  share <- vapply(seq_along(fit$tau), function(k) {
    mean(level_problem(fit, k)$x[, 1L])
  }, 0)
  c(brief_heading(fit, "Threshold quantile autoregression"), sprintf(
    "Low regime at tau = %s: y[t-%d] <= %.4g (%s of the sample)",
    format(fit$tau), fit$delay, fit$threshold, format_percent(share)
  ))
}
