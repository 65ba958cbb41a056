#' Read and forecast a multivariate fit
#'
#' The methods of a fit from [mqdar()]. They apply those of [qdar()] to each
#' equation. A fit with `penalty` or `rank` has no standard errors, so `vcov()`
#' and `confint()` refuse it, and its forecasts have no intervals.
#'
#' @param object,x A fit from [mqdar()]; for `print()`, also its summary.
#' @inheritParams qdar-methods
#' @inheritParams predict.qdar
#' @inheritParams summary.qdar
#' @param n.ahead A whole number: how many steps ahead to forecast. Steps after
#'   the first are by the joint process of [mqdar_forecasting].
#' @param nsim A whole number: how many paths to simulate for those steps.
#' @param newdata Another history of all the series to forecast from, or `NULL`.
#'   Its columns are matched by name, or by position if they have no names.
#' @param ... Must be empty.
#' @return
#' * `coef()`: a matrix of terms by series for one level, else an array of terms
#'   by series by levels.
#' * `vcov()`, `confint()`, `fitted()`, `residuals()`, `weights()` and
#'   `deviance()`: a list with the result of each equation. They take the
#'   arguments in [qdar-methods].
#' * `nobs()`: the number of times after the lags.
#' * `summary()`: a list of class `summary.mqdar`, with the [summary.qdar()] of
#'   all `equations`, and a data frame `spillovers`: for each `series`,
#'   `source`, `part` and `tau`, the `estimate` summed over the lags, its
#'   `std.error`, whether that is `reliable`, and the `p.value` of the score
#'   test that all those lags are 0. Judge a spillover by that: the estimate
#'   over its error finds false ones. In a large system it is `NA` unless
#'   `test = "score"`. With `penalty` or `rank` it
#'   also has the fit's `shrinkage`, and a data frame `own_lags`: for each
#'   `series` and `tau`, the free coefficients, the number of `sources` that
#'   spill over, and `coverage` and `reason` as in [summary.qdar()].
#' * `predict()`: the data frame of [predict.qdar()] with a first column
#'   `series`, of class `mqdar_forecast`. Its attribute `origin` holds the
#'   `time` of the last observation.
#' * `print()`: `x`, invisibly.
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[, c("DAX", "FTSE")]))
#' fit <- mqdar(returns, tau = 0.05)
#' coef(fit)
#' summary(fit)$spillovers
#' predict(fit, newdata = cbind(DAX = -4, FTSE = -1))
#' @name mqdar-methods
#' @evalNamespace sprintf("S3method(%s, mqdar, %s)", names(system_verbs),
#'   system_verbs)
NULL

# The generics of which a system gives the result of each equation: in a list,
# or as one table. They differ in the name of their first argument.
system_verbs <- c(
  vcov = "over_equations", confint = "over_equations",
  fitted = "over_equations", residuals = "over_equations",
  weights = "over_equations", deviance = "over_equations",
  AIC = "over_equations", BIC = "over_equations", formula = "over_x",
  terms = "over_x", tidy = "stack_x", glance = "stack_x", augment = "stack_x"
)

#' @param object,x An `mqdar`.
#' @param ... Passed to the generic that was called.
#' @return A list, or for `stack_x()` a data frame.
#' @noRd
over_equations <- function(object, ...) lapply(object$equations, .Generic, ...)
over_x <- function(x, ...) lapply(x$equations, .Generic, ...)
stack_x <- function(x, ...) stack_tables(lapply(x$equations, .Generic, ...))

#' @rdname mqdar-methods
#' @export
coef.mqdar <- function(object, tau = NULL, ...) {
  check_method_dots("coef", ...)
  at <- match_levels(tau, object$tau)
  each <- lapply(object$equations, function(equation) {
    equation$coefficients[, at, drop = FALSE]
  })
  labels <- c(dimnames(each[[1L]]), list(names(each)))
  sides <- if (length(at) > 1L) c(1L, 3L, 2L) else c(1L, 3L)
  values <- aperm(array(unlist(each), lengths(labels)), c(1L, 3L, 2L))
  array(values, lengths(labels)[sides], labels[sides])
}

#' @rdname mqdar-methods
#' @export
summary.mqdar <- function(object, ..., test = "auto") {
  check_method_dots("summary", ...)
  settings <- object$equations[[1L]]$settings
  shrunk <- !is.null(object$shrinkage)
  errors <- if (shrunk) {
    "Standard errors: none, as they would ignore the selection"
  } else {
    describe_errors(settings)
  }
  structure(c(list(
    format_version = format_version,
    heading = c(describe_system(object), errors),
    equations = lapply(object$equations, summary.qdar, test = test),
    spillovers = spillovers(object, spillover_levels(object, object$tau, test))
  ), if (shrunk) {
    list(shrinkage = object$shrinkage, own_lags = own_lag_table(object))
  }), class = "summary.mqdar")
}

#' @rdname mqdar-methods
#' @export
predict.mqdar <- function(object, n.ahead = 1, newdata = NULL, level = 0.95,
                          rearrange = TRUE, na.rm = FALSE, ...,
                          nsim = 50000) {
  check_method_dots("predict", ...)
  equations <- object$equations
  steps <- check_steps(n.ahead)
  history <- system_history(object, newdata, na.rm)
  forecasts <- Map(function(equation, l) {
    predict_history(equation, equation_history(object, l, history),
      rearrange = rearrange, confidence = level
    )
  }, equations, seq_along(equations))
  forecast <- stack_tables(forecasts, "mqdar_forecast")
  lead <- equation_history(object, 1L, history)
  if (steps > 1L) {
    nsim <- check_paths(nsim, steps, length(equations))
    later <- stack_forecasts(class = class(forecast)[1L], lapply(
      system_margins(object)(lead), forecast_quantiles, object$tau, steps, nsim,
      sampling = new_sampling()
    ))
    later[later$horizon == 1L, ] <- forecast
    forecast <- structure(later, note = paste(
      "The first step is by the fitted coefficients. Later steps are by the",
      "joint process, which refits them so that no large move narrows a tail."
    ))
  }
  structure(forecast,
    level = level, origin = system_origin(lead, names(equations)),
    unreliable = unique(unlist(lapply(unname(forecasts), attr, "unreliable")))
  )
}

#' @param forecasts Named list of tables of forecasts, one for each series.
#' @param class String: the class of the result.
#' @return One table, with a first column `series`; so has its simulation error.
#' @noRd
stack_forecasts <- function(forecasts, class) {
  errors <- Filter(length, lapply(forecasts, attr, "simulation_error"))
  structure(stack_tables(forecasts, class),
    simulation_error = if (length(errors) > 0L) stack_tables(errors)
  )
}

#' @param fit An `mqdar`.
#' @param tau Double vector: some of its levels.
#' @param test Any object: the user's.
#' @return `tau` if the spillovers get score tests, and otherwise `NULL`.
#' @noRd
spillover_levels <- function(fit, tau, test = "auto") {
  if (length(scored_labels(fit$equations[[1L]], test)) > 0L) tau
}
