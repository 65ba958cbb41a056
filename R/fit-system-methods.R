#' Read and forecast a multivariate fit
#'
#' The methods of a fit from [mqdar()]. They apply those of [qdar()] to each
#' equation. A fit with `penalty` or `rank` has no standard errors, so `vcov()`
#' and `confint()` refuse it, and its forecasts have no intervals.
#'
#' @param object,x A fit from [mqdar()]; for `print()`, also its summary or
#'   forecast.
#' @inheritParams qdar-methods
#' @inheritParams confint.qdar
#' @inheritParams predict.qdar
#' @param n.ahead Must be 1.
#' @param newdata Another history of all the series to forecast from, or `NULL`.
#'   Its columns are matched by name, or by position if they have no names.
#' @param ... For `vcov()` and `confint()`, the arguments in [qdar-methods].
#'   Otherwise it must be empty.
#' @return
#' * `coef()`: a matrix of terms by series for one level, else an array of terms
#'   by series by levels.
#' * `vcov()`, `confint()`, `fitted()`, `residuals()`, `weights()` and
#'   `deviance()`: a list with the result of each equation.
#' * `nobs()`: the number of times after the lags.
#' * `summary()`: a list of class `summary.mqdar`, with the [summary.qdar()] of
#'   all `equations`, and a data frame `spillovers`: for each `series`,
#'   `source`, `part` and `tau`, the `estimate` summed over the lags, its
#'   `std.error`, and whether that is `reliable`. With `penalty` or `rank` it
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
NULL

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
vcov.mqdar <- function(object, ...) {
  lapply(object$equations, vcov.qdar, ...)
}

#' @rdname mqdar-methods
#' @export
confint.mqdar <- function(object, parm = NULL, level = 0.95, ...) {
  lapply(object$equations, confint.qdar, parm, level, ...)
}

#' @rdname mqdar-methods
#' @export
fitted.mqdar <- function(object, ...) {
  lapply(object$equations, fitted.qdar, ...)
}

#' @rdname mqdar-methods
#' @export
residuals.mqdar <- function(object, ...) {
  lapply(object$equations, residuals.qdar, ...)
}

#' @rdname mqdar-methods
#' @export
weights.mqdar <- function(object, ...) {
  lapply(object$equations, weights.qdar, ...)
}

#' @rdname mqdar-methods
#' @export
deviance.mqdar <- function(object, ...) {
  lapply(object$equations, deviance.qdar, ...)
}

#' @rdname mqdar-methods
#' @export
nobs.mqdar <- function(object, ...) {
  nobs.qdar(object$equations[[1L]], ...)
}

#' @rdname mqdar-methods
#' @export
print.mqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(describe_system(x), exdent = 2L)
  if (!is.null(x$shrinkage)) {
    print_shrinkage(x$shrinkage, spillovers(x), check_digits(digits), 6L)
    cat_wrapped(c("", "summary() shows the own lags, and coef() all terms."))
    return(invisible(x))
  }
  for (label in names(x$equations)) {
    cat_wrapped(c("", paste("Equation of", label)))
    print_estimates(x$equations[[label]], digits)
  }
  invisible(x)
}

#' @rdname mqdar-methods
#' @export
summary.mqdar <- function(object, ...) {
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
    equations = lapply(object$equations, summary.qdar),
    spillovers = spillovers(object)
  ), if (shrunk) {
    list(shrinkage = object$shrinkage, own_lags = own_lag_table(object))
  }), class = "summary.mqdar")
}

#' @rdname mqdar-methods
#' @export
print.summary.mqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(x$heading, exdent = 2L)
  if (!is.null(x$shrinkage)) {
    print_shrinkage(x$shrinkage, x$spillovers, check_digits(digits), 20L)
    print_own_lags(x$own_lags, digits)
    return(invisible(x))
  }
  for (label in names(x$equations)) {
    cat_wrapped(c("", paste("--- Equation of", label, "---")))
    print_summary_body(x$equations[[label]], check_digits(digits))
  }
  invisible(x)
}

#' @rdname mqdar-methods
#' @export
predict.mqdar <- function(object, n.ahead = 1, newdata = NULL, level = 0.95,
                          rearrange = TRUE, na.rm = FALSE, ...) {
  check_method_dots("predict", ...)
  if (check_count(n.ahead, "n.ahead") > 1L) {
    qdar_abort(c(
      "{.arg n.ahead} must be 1 for a multivariate fit.",
      i = "Further steps depend on how the series move together within a period,
           which the model leaves open."
    ))
  }
  equations <- object$equations
  history <- system_history(object, newdata, na.rm)
  centred <- sweep(history$values, 2L, vapply(equations, `[[`, 0, "center"))
  forecasts <- Map(function(equation, l) {
    data <- centred[, own_first(l, length(equations)), drop = FALSE]
    forecast_one_step(equation, data, level, rearrange)
  }, equations, seq_along(equations))
  forecast <- stack_tables(forecasts, "mqdar_forecast")
  attr(forecast, "level") <- level
  history$name <- paste("the", length(equations), "series")
  attr(forecast, "origin") <- forecast_origin(history)
  attr(forecast, "unreliable") <- unique(
    unlist(lapply(forecasts, attr, "unreliable"), use.names = FALSE)
  )
  forecast
}

#' @rdname mqdar-methods
#' @export
print.mqdar_forecast <- function(x, digits = 4, ...) {
  print.qdar_forecast(x, digits, ...)
}

#' @param fit An `mqdar`.
#' @inheritParams mqdar-methods
#' @return A `qdar_series`: the history to forecast from, in the fit's order.
#' @noRd
system_history <- function(fit, newdata, na.rm) {
  if (is.null(newdata)) {
    return(fit$series)
  }
  history <- as_history(newdata, fit$series, na.rm)
  values <- history$values
  check_history(nrow(values), max(fit$p) + 1L)
  wanted <- fit$series$name
  unnamed <- paste0("newdata", seq_along(wanted))
  if (all(wanted %in% colnames(values))) {
    history$values <- values[, wanted, drop = FALSE]
  } else if (!identical(colnames(values), unnamed)) {
    qdar_abort(c(
      "{.arg newdata} must have a column for each series of the fit.",
      x = "It lacks {.field {setdiff(wanted, colnames(values))}}."
    ))
  }
  history
}

#' @rdname anova.qdar
#' @export
anova.mqdar <- function(object, ..., tau = NULL) {
  each <- lapply(object$equations, anova.qdar, ..., tau = tau)
  table <- stack_tables(each, "qdar_anova")
  attr(table, "notes") <- unique(unlist(lapply(each, attr, "notes")))
  attr(table, "tau") <- attr(each[[1L]], "tau")
  table
}

#' @rdname update.qdar
#' @export
update.mqdar <- function(object, ..., evaluate = TRUE) {
  stored <- stored_arguments(object$equations[[1L]], object$series)
  changed <- ...names()
  call <- object$call
  if (any(c("penalty", "rank") %in% changed)) {
    # Another kind of system takes neither the penalties nor the `se` of this.
    stored$se <- NULL
    call <- call[!names(call) %in% c("penalty", "rank", "lambda", "se")]
  } else if (!is.null(object$shrinkage)) {
    stored <- c(stored, shrinkage_arguments(object$shrinkage))
  }
  refit(
    "mqdar", call, stored, match.call(expand.dots = FALSE)$..., evaluate,
    parent.frame(), list(...)
  )
}

#' @param shrinkage List: that element of an `mqdar`.
#' @return Named list: the arguments of [mqdar()] that asked for it.
#' @noRd
shrinkage_arguments <- function(shrinkage) {
  given <- shrinkage$penalties
  given <- given[!given$validated & !duplicated(given$target), ]
  c(shrinkage[c("penalty", "rank")], list(
    lambda = if (nrow(given) > 0L) stats::setNames(given$lambda, given$target)
  ))
}

#' @rdname tidy.qdar
#' @export
tidy.mqdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  stack_tables(lapply(x$equations, tidy.qdar, conf.int, conf.level, ...))
}

#' @rdname tidy.qdar
#' @export
glance.mqdar <- function(x, ...) {
  stack_tables(lapply(x$equations, glance.qdar, ...))
}

#' @rdname tidy.qdar
#' @export
augment.mqdar <- function(x, ...) {
  stack_tables(lapply(x$equations, augment.qdar, ...))
}
