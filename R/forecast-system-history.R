# The history from which a system forecasts.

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
  check_history(nrow(values), fit$equations[[1L]]$first)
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
  history$name <- wanted
  history
}

#' Put other observations of all the series in the place of an equation's own.
#' @param fit An `mqdar`.
#' @param l Integer: the position of the equation.
#' @param series A `qdar_series` with a column for each series of the fit.
#' @return As `replace_history()`.
#' @noRd
equation_history <- function(fit, l, series) {
  equation <- fit$equations[[l]]
  spec <- fit_spec(equation)
  centers <- vapply(fit$equations, `[[`, 0, "center")
  spec$regressors <- sweep(series$values, 2L, centers)[, -l, drop = FALSE]
  equation$series <- column_series(series, l)
  with_spec(equation, spec)
}

#' @inherit system_history params
#' @return As `equation_history()` for the first series, whose data hold all
#'   the series in the fit's order.
#' @noRd
lead_history <- function(fit, newdata, na.rm) {
  equation_history(fit, 1L, system_history(fit, newdata, na.rm))
}

#' @param history List with the `series` that is forecast from.
#' @param labels Character: the names of the modelled series, perhaps one.
#' @return As `forecast_origin()`.
#' @noRd
system_origin <- function(history, labels) {
  origin <- forecast_origin(history$series)
  if (length(labels) > 1L) origin$name <- paste("the", length(labels), "series")
  origin
}
