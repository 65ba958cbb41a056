# The history and the future regressors that a user gives to a forecast.

#' Put another history in the place of a fit's own.
#' @param fit A `qdar`.
#' @inheritParams predict.qdar
#' @return `fit` with a new series and regressors, good for `model_data()` only.
#' @noRd
replace_history <- function(fit, newdata, na.rm, xreg = NULL, scale_xreg = NULL,
                            future_xreg = NULL) {
  fit$future_xreg <- future_xreg
  if (is.null(newdata) && is.null(xreg) && is.null(scale_xreg)) {
    return(fit)
  }
  refuse_equation(fit, "forecast from new data")
  if (is.null(newdata)) {
    qdar_abort(c(
      "New regressors need {.arg newdata}, the series that they go with.",
      i = "Without it, the forecast uses the last row of the fit's regressors."
    ))
  }
  old <- fit$series
  fit$series <- as_history(newdata, old, na.rm)
  fit$series[c("name", "spacing")] <- list(old$name, old$time)
  spec <- fit_spec(fit)
  check_history(length(fit$series$values), spec$first)
  spec["regressors"] <- list(cbind(
    new_regressors(xreg, fit, "xreg"),
    new_regressors(scale_xreg, fit, "scale_xreg")
  ))
  with_spec(fit, spec)
}

#' Match new regressors to a fit's: by name if both have names, else in order.
#' @param x Any object.
#' @param fit A `qdar`.
#' @inheritParams regressor_labels
#' @return Double matrix with a row for each value of `fit$series`, or `NULL`.
#' @noRd
new_regressors <- function(x, fit, arg) {
  wanted <- regressor_labels(fit_spec(fit), arg)
  averaged <- any(fit_terms(fit)$power == 0L)
  from <- if (averaged) 1L else length(fit$series$values)
  x <- as_regressors(x, fit$series, arg, from)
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
#' @param fit Any fit.
#' @param action String: what was asked, after "cannot".
#' @return `NULL`.
#' @noRd
refuse_equation <- function(fit, action) {
  if (isTRUE(fit[["modelled"]] > 1L)) {
    qdar_abort(c(
      paste0("One equation of a system cannot ", action, "."),
      i = "Use the whole result of {.fn mqdar}."
    ))
  }
}

#' Extend a history by the regressors that its paths will need.
#' @param data Double matrix from `model_data()`.
#' @param history List from `replace_history()`.
#' @param steps Integer: the horizon, 2 or more.
#' @return A double matrix.
#' @noRd
with_future <- function(data, history, steps) {
  labels <- colnames(fit_spec(history)$regressors)
  future <- future_regressors(history[["future_xreg"]], labels, steps)
  future <- centre_regressors(future, history[["xreg_center"]])
  rbind(data, if (!is.null(future)) cbind(0, future))
}

#' Check the future values of the outside regressors.
#' @param x Any object.
#' @param labels Character or `NULL`: the names of the regressors' terms.
#' @param steps Integer: the horizon, 2 or more.
#' @return A double matrix with `steps - 1` rows, or `NULL` without regressors.
#' @noRd
future_regressors <- function(x, labels, steps) {
  if (is.null(labels)) {
    if (!is.null(x)) {
      qdar_abort("{.arg future_xreg} was given, but the fit has no regressors.")
    }
    return(NULL)
  }
  wanted <- c(i = "Give {.arg future_xreg} {steps - 1} row{?s} of finite
    numbers, for the periods after the last observation, with a column for
    {.field {labels}}.")
  if (is.null(x)) {
    qdar_abort(c(
      "Beyond one step, a forecast needs future values of the regressors.",
      wanted
    ))
  }
  values <- if (is.data.frame(x) || is.numeric(x)) as.matrix(x)
  shaped <- is.numeric(values) && ncol(values) == length(labels) &&
    nrow(values) %in% (steps - 0:1)
  if (!shaped || !all(is.finite(values[seq_len(steps - 1L), ]))) {
    qdar_abort(c("{.arg future_xreg} does not suit this forecast.", wanted))
  }
  values[seq_len(steps - 1L), match_regressors(values, labels), drop = FALSE]
}

#' Match columns to terms: by name where both have names, else by position.
#' @param values Matrix with as many columns as there are labels.
#' @param labels Character: the names of the regressors' terms.
#' @return Integer vector: the column of each term.
#' @noRd
match_regressors <- function(values, labels) {
  given <- colnames(values)
  own_names <- sub("^(scale_)?xreg_", "", labels)
  at <- match(labels, given)
  at[is.na(at)] <- match(own_names, given)[is.na(at)]
  if (!anyNA(at)) {
    return(at)
  }
  if (length(given) > 1L && all(own_names != labels)) {
    qdar_abort(c(
      "{.arg future_xreg} has no column for {.field {own_names[is.na(at)]}}.",
      i = "Its columns are {.field {given}}."
    ))
  }
  seq_along(labels)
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
