#' Read a fitted DAR, QAR or TQAR
#'
#' Fits from [dar()], [qar()] and [tqar()] have the methods of a [qdar()] fit:
#' `print()`, `summary()`, `coef()`, `vcov()`, `confint()`, `fitted()`,
#' `residuals()`, `nobs()`, `deviance()`, `update()`, `tidy()`, `glance()`,
#' `augment()`, `plot()` and [predict()][predict.qdar_dar].
#'
#' For a QAR or a TQAR they work as [qdar-methods], [summary.qdar()],
#' [tidy.qdar()] and [plot.qdar()] describe, and [diagnose()] works too.
#' Simulation, `anova()` and forecasts beyond one step are for [qdar()] alone.
#'
#' A DAR is one model for all levels, so its results have no `tau`. `fitted()`
#' is its conditional mean, and `residuals()` the series less that mean.
#' `augment()` adds the conditional standard deviation `.sigma`, and
#' `.std.resid`, the estimates of \eqn{\varepsilon_t}{e[t]}. `logLik()` is the
#' Gaussian one, and `deviance()` minus twice that.
#'
#' @param object,x A fit from [dar()], [qar()] or [tqar()].
#' @param tau Some of the fit's levels, or `NULL` for all. For a DAR, any
#'   levels.
#' @param which `"series"` draws the series with its fitted quantiles, and
#'   `"coefficients"` the coefficients against the level. `NULL` takes the first
#'   for up to four levels.
#' @inheritParams qdar-methods
#' @inheritParams confint.qdar
#' @param method `"wald"` or `"profile"`: the bands of a QAR's coefficients.
#' @param newdata Another series on which to evaluate the fit, or `NULL`.
#' @inheritParams predict.qdar_dar
#' @inheritParams tidy.qdar
#' @inheritParams update.qdar
#' @param ... For `plot()`, titles and axis settings such as `main` and `ylim`;
#'   for `update()`, the arguments to change. Otherwise must be empty.
#' @return As for a [qdar()] fit. The summary of a DAR is a list of class
#'   `summary.qdar_dar`, with the table of estimates in `coefficients`.
#' @examples
#' fit <- dar(sp500_weekly, p = 3, center = TRUE)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' plot(fit, tau = c(0.01, 0.99))
#'
#' plot(qar(sp500_weekly, p = 2, tau = 1:19 / 20))
#' @name rival-methods
#' @rawNamespace S3method(fitted, qdar_rival, fitted.qdar)
#' @rawNamespace S3method(residuals, qdar_rival, residuals.qdar)
#' @rawNamespace S3method(nobs, qdar_rival, nobs.qdar)
#' @rawNamespace S3method(coef, qdar_linear, coef.qdar)
#' @rawNamespace S3method(confint, qdar_linear, confint.qdar)
#' @rawNamespace S3method(deviance, qdar_linear, deviance.qdar)
#' @rawNamespace S3method(tidy, qdar_linear, tidy.qdar)
#' @rawNamespace S3method(augment, qdar_linear, augment.qdar)
NULL

#' @rdname rival-methods
#' @export
print.qdar_linear <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(c(describe_rival(x), describe_regimes(x), ""), exdent = 2L)
  print_by_level(x$coefficients, x$tau, digits)
  invisible(x)
}

#' @param fit A `qdar_linear`.
#' @return Character vector: the split at each level of a TQAR; else `NULL`.
#' @noRd
describe_regimes <- function(fit) {
  if (fit$model != "tqar") {
    return(NULL)
  }
  share <- vapply(seq_along(fit$tau), function(k) {
    mean(level_problem(fit, k)$x[, 1L])
  }, 0)
  sprintf(
    "Low regime at tau = %s: y[t-%d] <= %.4g (%s of the sample)",
    format(fit$tau), fit$delay, fit$threshold, format_percent(share)
  )
}

#' @rdname rival-methods
#' @export
summary.qdar_linear <- function(object, ...) {
  check_method_dots("summary", ...)
  heading <- c(
    describe_rival(object), describe_regimes(object),
    describe_errors(object$settings)
  )
  object$p <- c(object$p, 0L)
  summary <- summary.qdar(object)
  summary$heading <- heading
  summary
}

#' @rdname rival-methods
#' @export
vcov.qdar_linear <- function(object, tau = NULL, ...) {
  check_method_dots("vcov", ...)
  vcov.qdar(object, tau)
}

#' @rdname rival-methods
#' @export
glance.qdar_linear <- function(x, ...) {
  check_method_dots("glance", ...)
  table <- glance.qdar(x)
  table$effective_n <- NULL
  table$delay <- x$delay
  table$threshold <- x$threshold
  table
}

#' @rdname rival-methods
#' @export
update.qdar_rival <- function(object, ..., evaluate = TRUE) {
  stored <- c(object$settings, list(
    y = object$series, p = if (is.null(object$bic)) object$p, tau = object$tau
  ))
  refit(
    object$model, object$call,
    stored[names(stored) %in% names(formals(object$model))],
    match.call(expand.dots = FALSE)$..., evaluate, parent.frame(), list(...)
  )
}

#' @export
diagnose.qdar_linear <- function(fit, # nolint: object_name_linter.
                                 lags = 10, nsim = 10000, ...) {
  check_dots(...)
  control <- fit_control(fit)
  reason <- level_doubts(fit)
  # The levels of a TQAR do not share a design.
  levels <- lapply(seq_along(fit$tau), function(k) {
    problem <- level_problem(fit, k)
    estimate <- fit$coefficients[, k, drop = FALSE]
    neighbours <- neighbour_fits(
      problem, fit$tau[k], estimate, fit$settings$bandwidth, control
    )
    diagnose_problem(
      problem, fit$tau[k], estimate, fit$residuals[, k, drop = FALSE],
      neighbours, lags, nsim, control, describe_rival(fit)[1L],
      length(fit$series$values), reason[k]
    )
  })
  diagnosis <- levels[[1L]]
  for (table in c("tests", "qacf", "levels")) {
    diagnosis[[table]] <- do.call(rbind, lapply(levels, `[[`, table))
  }
  warn_untested(diagnosis)
}
