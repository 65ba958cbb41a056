#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as data frames
#'
#' The three tidiers of the broom convention. Each has a column `tau`, and for
#' [mqdar()] starts with a column `series`.
#'
#' @param x A fit from [qdar()] or [mqdar()].
#' @param conf.int A flag: add confidence intervals?
#' @param conf.level A number between 0 and 1: their level.
#' @param method `"wald"` or `"profile"`: the kind of those intervals, as in
#'   [confint.qdar()]. The standard errors and tests are always Wald's.
#' @param newdata Another series on which to evaluate the fit, with the same
#'   coefficients and the same mean subtracted. Its first values serve as lags.
#'   `NULL` takes the series that was fitted.
#' @inheritParams predict.qdar
#' @param ... Must be empty, but for the customary arguments of
#'   [qdar-interfaces].
#' @return A data frame.
#' * `tidy()` has a row for each term and level: `term`, `estimate`,
#'   `std.error`, `statistic`, `p.value`, on request `conf.low` and `conf.high`,
#'   `tau`, and `reliable`, which is `FALSE` where [summary.qdar()] marks the
#'   level.
#' * `glance()` has a row for each level: `tau`, `nobs`, `df.residual`,
#'   `deviance`, `BIC`, `coverage`, `effective_n`, `converged` and `reliable`.
#'   The BIC depends on the sample and the weights, and so on `p`: compare
#'   orders with [qdar_order()].
#' * `augment()` has a row for each observation after the lags, and level:
#'   `time`, `tau`, `actual`, `.fitted`, `.resid`, `.weights` (not with
#'   `newdata`), and `.hit`, which is `TRUE` below the quantile. An observation
#'   on the quantile counts as below only at levels above 0.5.
#' @seealso [qdar-tables] for the other results.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(fit))
#'
#' # Out of sample
#' early <- qdar(sp500_weekly[1:500, ], p = 1, tau = 0.05, center = TRUE)
#' mean(augment(early, newdata = sp500_weekly[500:1043, ])$.hit)
#' @export
tidy.qdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...,
                      method = "wald") {
  check_method_dots("tidy", ...)
  table <- coefficient_table(c(x$coefficients), c(standard_errors(x)))
  rownames(table) <- rep.int(rownames(x$coefficients), length(x$tau))
  columns <- coefficient_columns(table, conf.int, conf.level)
  if (check_choice(method, "method", interval_methods) == "profile") {
    if (!conf.int) {
      qdar_abort(c(
        "{.arg method} changes only the confidence intervals.",
        i = "Ask for them with {.code conf.int = TRUE}."
      ))
    }
    ends <- interval_ends(x, method, conf.level)
    columns[c("conf.low", "conf.high")] <- list(c(ends$lower), c(ends$upper))
  }
  level <- c(col(x$coefficients))
  new_table(c(
    columns, list(tau = x$tau[level], reliable = is.na(level_doubts(x))[level])
  ))
}

#' @rdname tidy.qdar
#' @export
glance.qdar <- function(x, ...) {
  check_method_dots("glance", ...)
  n <- rep.int(nobs(x), length(x$tau))
  new_table(c(
    list(
      tau = x$tau, nobs = n, df.residual = n - coefficient_count(x),
      deviance = x$loss, BIC = loss_bic(x$loss, n, coefficient_count(x))
    ),
    level_table(x)[c("coverage", "effective_n", "converged", "reliable")]
  ))
}

#' @rdname tidy.qdar
#' @export
augment.qdar <- function(x, ..., newdata = NULL, xreg = NULL, scale_xreg = NULL,
                         na.rm = FALSE) {
  check_method_dots("augment", ...)
  history <- replace_history(x, newdata, xreg, scale_xreg, na.rm)
  if (is.null(newdata)) {
    return(quantile_rows(x, fitted_quantiles(x), x$residuals, x$weights))
  }
  new_quantile_rows(history, model_data(history))
}

#' Evaluate a fit by check loss on another history.
#' @param fit A `qdar` or a `qdar_linear`, whose series is that history.
#' @param data The history, from `model_data()`.
#' @return The data frame of `augment()`.
#' @noRd
new_quantile_rows <- function(fit, data) {
  times <- new_times(fit)
  quantiles <- fit$center + if (inherits(fit, "qdar_linear")) {
    linear_quantiles(fit, lag_design(data, fit$p, times[1L]))
  } else {
    model_quantiles(fit, data, times[1L])
  }
  # The last row is the forecast of a value that is not known yet.
  quantiles <- quantiles[seq_along(times), , drop = FALSE]
  quantile_rows(fit, quantiles, fit$series$values[times] - quantiles)
}

#' @param fit Any fit, whose series is the user's `newdata`.
#' @return Integer: the times that follow the lags.
#' @noRd
new_times <- function(fit) {
  n <- length(fit$series$values)
  if (n < fit$first) {
    qdar_abort(c(
      "The {n} observation{?s} of {.arg newdata} only serve{?s/} as lags.",
      i = "Give at least {fit$first}, or use {.fn predict} for the next one."
    ), "qdar_error_short")
  }
  fitted_times(fit)
}

#' @inheritParams new_quantile_rows
#' @param quantiles,residuals Double matrices: times by levels.
#' @param weights Double vector or matrix, or `NULL`.
#' @return The data frame of `augment()`.
#' @noRd
quantile_rows <- function(fit, quantiles, residuals, weights = NULL) {
  times <- fitted_times(fit)[row(residuals)]
  new_table(list(
    time = series_time(fit$series, times), tau = fit$tau[col(residuals)],
    actual = fit$series$values[times], .fitted = c(quantiles),
    .resid = c(residuals),
    .weights = if (!is.null(weights)) rep_len(weights, length(times)),
    .hit = c(is_hit(residuals, fit$tau))
  ))
}
