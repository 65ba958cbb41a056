# Outside regressors: from the user's arguments into a specification.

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
  check_limit(ncol(x), limits$order, arg, "columns")
  made_up <- grepl(paste0("^", arg, "[0-9]*$"), colnames(x))
  colnames(x)[!made_up] <- paste0(arg, "_", colnames(x)[!made_up])
  x
}

#' @param spec List from `new_spec()`.
#' @param arg String: `"xreg"` or `"scale_xreg"`.
#' @return Character: the names of the terms that came from that argument.
#' @noRd
regressor_labels <- function(spec, arg) {
  labels <- dimnames(spec$regressors)[[2L]]
  if (!is.null(labels)) labels[startsWith(labels, arg)]
}

#' @inheritParams regressor_labels
#' @return A flag: do later steps need the future values of other series?
#' @noRd
has_outside <- function(spec) {
  spec$modelled > 1L || any(grepl("xreg", colnames(spec$regressors)))
}
