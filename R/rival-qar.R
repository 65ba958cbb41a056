#' Quantile autoregression, plain and with a threshold
#'
#' The two linear rivals of [qdar()] in Zhu and Li (2022). `qar()` fits Koenker
#' and Xiao's quantile autoregression (QAR),
#' \deqn{Q_\tau(y_t \mid F_{t-1}) = \phi_0 + \sum_{i=1}^p \phi_i y_{t-i}.}{
#'   Q(y[t] | past) = phi0 + sum_i phi_i y[t-i].}
#' `tqar()` fits the threshold QAR of Galvao, Montes-Rojas and Olmo, which has
#' one set of these coefficients for \eqn{y_{t-d} \le r}{y[t-d] <= r} (the *low*
#' regime) and another for the rest (the *high* one). Both minimise the
#' unweighted check loss exactly.
#'
#' `tqar()` picks the delay \eqn{d} and the threshold \eqn{r} with the lowest
#' loss, at each level by itself. It tries the 10th, 11th, ..., 90th percentiles
#' of `y` as thresholds, and passes over a split that leaves a regime without
#' full rank or with fewer than two observations for each coefficient. Its
#' standard errors take the split as known.
#'
#' @inheritParams qdar
#' @param p A whole number: the order.
#' @param delay Whole numbers from 1 to `p`: the delays to try. `NULL` tries
#'   all.
#' @param center A flag: subtract the sample mean first? It changes only the
#'   intercepts and the thresholds.
#' @return A list of class `qdar_qar` or `qdar_tqar`, for use through its
#'   [methods][rival-methods] and [predict()][predict.qdar_dar]. The
#'   coefficients are `phi0` to `phip`, in a TQAR with `_low` and `_high`
#'   appended. A TQAR also has a `delay` and a `threshold` for each level.
#' @references
#' Galvao, A. F., Montes-Rojas, G. and Olmo, J. (2011). Threshold quantile
#' autoregressive models. *Journal of Time Series Analysis*, 32, 253-267.
#'
#' Koenker, R. and Xiao, Z. (2006). Quantile autoregression. *Journal of the
#' American Statistical Association*, 101, 980-990.
#'
#' Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#' *Econometric Theory*.
#' @seealso [dar()] for the third rival; [roll_forecast()] to compare them.
#' @examples
#' summary(qar(sp500_weekly, p = 3, tau = 0.05))
#'
#' fit <- tqar(sp500_weekly, p = 3, tau = c(0.05, 0.95))
#' fit
#' predict(fit)
#' @export
qar <- function(y, p, tau = 0.05, center = FALSE, se = "sandwich",
                bandwidth = "hall-sheather", control = qdar_control(),
                na.rm = FALSE, ...) {
  check_dots(...)
  tau <- check_tau(tau)
  fit <- new_rival(
    "qar", match.call(), as_series(y, na.rm = na.rm), if (!missing(p)) p,
    check_settings(center, se, bandwidth, control)
  )
  solution <- solve_problem(
    level_problem(fit, 1L), tau, fit$spec$terms, check_control(control)
  )
  finish_linear(fit, solution, tau)
}

#' @rdname qar
#' @export
tqar <- function(y, p, tau = 0.05, delay = NULL, center = FALSE,
                 se = "sandwich", bandwidth = "hall-sheather",
                 control = qdar_control(), na.rm = FALSE, ...) {
  check_dots(...)
  tau <- check_tau(tau)
  fit <- new_rival(
    "tqar", match.call(), as_series(y, na.rm = na.rm), if (!missing(p)) p,
    check_settings(center, se, bandwidth, control)
  )
  delays <- check_delays(delay, fit$p)
  fit$settings$delay <- if (!is.null(delay)) delays
  solution <- tqar_fit(
    model_data(fit), fit$p, tau, delays, check_control(control)
  )
  if (is.null(solution)) {
    qdar_abort(c(
      "No threshold splits {.arg y} into two regimes of full rank.",
      i = "This happens when the series takes very few values, or is short.
           Lower {.arg p}, or use {.fn qar}."
    ), "qdar_error_rank")
  }
  fit[c("delay", "threshold")] <- solution[c("delay", "threshold")]
  finish_linear(fit, solution, tau)
}

#' The regression behind one level of a QAR or a TQAR
#' @param fit List from `new_rival()`, with its split if it is a TQAR.
#' @param k Integer: the position of the level.
#' @return List from `linear_problem()`.
#' @noRd
level_problem <- function(fit, k) {
  values <- model_data(fit)
  linear_problem(
    values[fitted_times(fit)], regime_design(fit, lag_design(values, fit$p), k)
  )
}

#' Add the estimates and their covariance, in the layout of a `qdar`
#' @inheritParams level_problem
#' @param solution List from `cpp_solve()` or `tqar_fit()`.
#' @param tau Double vector of levels.
#' @return A `qdar_linear`.
#' @noRd
finish_linear <- function(fit, solution, tau) {
  estimates <- c("coefficients", "residuals", "loss", "converged")
  fit[estimates] <- solution[estimates]
  dimnames(fit$coefficients) <- list(
    rownames(fit$spec$terms), level_labels(tau)
  )
  fit$tau <- tau
  fit$weights <- rep.int(1, nrow(fit$residuals))
  if (fit$settings$se != "none") {
    blocks <- lapply(seq_along(tau), function(k) {
      estimate_covariance(
        level_problem(fit, k), tau[k], fit$coefficients[, k, drop = FALSE],
        fit$settings, fit_control(fit)
      )$covariance
    })
    fit$covariance <- covariance_array(unlist(blocks), fit$coefficients)
  }
  class(fit) <- c(paste0("qdar_", fit$model), "qdar_linear", "qdar_rival")
  warn_about_fits(list(fit), FALSE)
  fit
}
