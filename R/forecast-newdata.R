#' Put another history in the place of a fit's own.
#' @param fit A `qdar`.
#' @inheritParams predict.qdar
#' @return `fit` with a new series and regressors, good for `model_data()` only.
#' @noRd
replace_history <- function(fit, newdata, xreg, scale_xreg, na.rm) {
  refuse_equation(fit, "forecast from new data")
  if (is.null(newdata)) {
    qdar_abort(c(
      "New regressors need {.arg newdata}, the series that they go with.",
      i = "Without it, the forecast uses the last row of the fit's regressors."
    ))
  }
  fit$series <- as_history(newdata, fit$series, na.rm)
  check_history(length(fit$series$values), fit$first)
  spec <- fit_spec(fit)
  spec["regressors"] <- list(cbind(
    new_regressors(xreg, fit, "xreg"),
    new_regressors(scale_xreg, fit, "scale_xreg")
  ))
  with_spec(fit, spec)
}

#' @param n Integer: the length of `newdata`.
#' @param first Integer: the first time that the model can fit.
#' @return `NULL`, if that history is long enough.
#' @noRd
check_history <- function(n, first) {
  if (n < first - 1L) {
    qdar_abort(c(
      "{.arg newdata} has {n} observation{?s}, but the model looks back
       {first - 1L}.",
      i = "Give at least the last {first - 1L} observations, oldest first."
    ), "qdar_error_short")
  }
}

#' Match new regressors to a fit's: by name if both have names, else in order.
#' @param x Any object.
#' @param fit A `qdar`.
#' @inheritParams regressor_labels
#' @return Double matrix with a row for each value of `fit$series`, or `NULL`.
#' @noRd
new_regressors <- function(x, fit, arg) {
  wanted <- regressor_labels(fit_spec(fit), arg)
  x <- as_regressors(x, fit$series, arg, length(fit$series$values))
  given <- colnames(x)
  if (length(given) == length(wanted)) {
    if (setequal(given, wanted)) {
      return(x[, wanted, drop = FALSE])
    }
    named <- startsWith(c(given[1L], wanted[1L]), paste0(arg, "_"))
    if (length(wanted) == 1L || !all(named)) {
      return(`colnames<-`(x, wanted))
    }
  }
  qdar_abort(if (length(wanted) == 0L) {
    "{.arg {arg}} was given, but the fit has none."
  } else {
    c(
      "With {.arg newdata}, {.arg {arg}} must hold what the fit had:
       {.field {wanted}}.",
      x = if (!is.null(x)) "It holds {.field {given}}.",
      i = "Give a row for each observation of {.arg newdata}."
    )
  })
}

#' Refuse what only the whole system can do for an equation of [mqdar()].
#' @param fit A `qdar`.
#' @param action String: what was asked, after "cannot".
#' @return `NULL`.
#' @noRd
refuse_equation <- function(fit, action) {
  if (fit$modelled > 1L) {
    qdar_abort(c(
      paste0("One equation of a system cannot ", action, "."),
      i = "Use the whole result of {.fn mqdar}."
    ))
  }
}
