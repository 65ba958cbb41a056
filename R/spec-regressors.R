# Outside regressors: from the user's arguments into a specification, and back.

#' Align outside regressors with a series, and name them as their terms.
#' @param x Any object.
#' @param series A `qdar_series`.
#' @param arg String: the argument's name, which starts the terms' names.
#' @param from Integer: the first row that the model reads.
#' @return Double matrix with a row for each observation, or `NULL`.
#' @noRd
as_regressors <- function(x, series, arg, from) {
  if (is.null(x)) {
    return(NULL)
  }
  x <- align_to_series(x, series, arg, from = from)
  if (ncol(x) > limits$order) {
    qdar_abort("{.arg {arg}} has {ncol(x)} columns; the limit is
                {limits$order}.")
  }
  made_up <- grepl(paste0("^", arg, "[0-9]*$"), colnames(x))
  colnames(x)[!made_up] <- paste0(arg, "_", colnames(x)[!made_up])
  x
}

#' Undo `align_to_series()`: put values back in the rows of the input.
#' @param values Double vector or matrix, with a row for each observation.
#' @param series A `qdar_series`.
#' @param labels Character or `NULL`: the column names.
#' @return Double matrix.
#' @noRd
as_input <- function(values, series, labels = NULL) {
  input <- matrix(NA_real_, series$n_input, NCOL(values))
  input[series$rows, ] <- values
  colnames(input) <- labels
  input
}

#' @param spec List from `new_spec()`.
#' @param arg String: `"xreg"` or `"scale_xreg"`.
#' @return Character: the names of the terms that came from that argument.
#' @noRd
regressor_labels <- function(spec, arg) {
  grep(paste0("^", arg), colnames(spec$regressors), value = TRUE)
}

#' Undo `as_regressors()`.
#' @inheritParams regressor_labels
#' @param series A `qdar_series`: the one that `spec` was made for.
#' @return Double matrix that can be given as `arg`, or `NULL`.
#' @noRd
regressor_input <- function(spec, series, arg) {
  labels <- regressor_labels(spec, arg)
  if (length(labels) > 0L) {
    as_input(
      spec$regressors[, labels, drop = FALSE], series,
      sub(paste0("^", arg, "_"), "", labels)
    )
  }
}

#' Undo `specify()`.
#' @inheritParams regressor_input
#' @return Named list: the arguments that ask for that specification.
#' @noRd
spec_arguments <- function(spec, series) {
  weighting <- spec$weighting
  inputs <- stats::setNames(nm = c("xreg", "scale_xreg", "range", "market"))
  c(spec$shorthand, lapply(inputs, \(x) regressor_input(spec, series, x)), list(
    p = spec$p, terms = spec$formula, horizon = spec_horizon(spec),
    degree = spec$degree,
    weights = if (is.null(weighting$given)) {
      weighting$kind
    } else {
      as_input(weighting$given, series)
    },
    weight_scale = if (is.na(weighting$scale)) "auto" else weighting$scale
  ))
}

#' @inheritParams regressor_labels
#' @return A flag: do later steps need the future values of other series?
#' @noRd
has_outside <- function(spec) {
  spec$modelled > 1L || length(regressor_labels(spec, "(scale_)?xreg")) > 0L
}
