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
#' @param ... Must be empty.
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
#'   `time`, `tau`, `actual`, `.fitted`, `.resid`, `.weights`, and `.hit`, which
#'   is `TRUE` strictly below the quantile.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.qdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_dots(...)
  intervals <- check_flag(conf.int, "conf.int")
  critical <- critical_value(conf.level, "conf.level")
  estimate <- c(x$coefficients)
  error <- c(standard_errors(x))
  tests <- unname(coefficient_table(estimate, error))
  level <- c(col(x$coefficients))
  new_table(list(
    term = rep.int(rownames(x$coefficients), length(x$tau)), estimate = estimate,
    std.error = error, statistic = tests[, 3L], p.value = tests[, 4L],
    conf.low = if (intervals) estimate - critical * error,
    conf.high = if (intervals) estimate + critical * error,
    tau = x$tau[level], reliable = is.na(level_doubts(x))[level]
  ))
}

#' @rdname tidy.qdar
#' @export
glance.qdar <- function(x, ...) {
  check_dots(...)
  n <- rep.int(nobs(x), length(x$tau))
  new_table(c(
    list(
      tau = x$tau, nobs = n, df.residual = n - nrow(x$coefficients),
      deviance = x$loss, BIC = loss_bic(x$loss, n, nrow(x$coefficients))
    ),
    level_table(x)[c("coverage", "effective_n", "converged", "reliable")]
  ))
}

#' @rdname tidy.qdar
#' @export
augment.qdar <- function(x, ...) {
  check_dots(...)
  times <- rep.int(fitted_times(x), length(x$tau))
  new_table(list(
    time = series_time(x$series, times), tau = rep(x$tau, each = nobs(x)),
    actual = x$series$values[times], .fitted = c(fitted_quantiles(x)),
    .resid = c(x$residuals), .weights = rep_len(x$weights, length(times)),
    .hit = c(is_hit(x$residuals, x$tau))
  ))
}
