# What `center` subtracts, and the warning about regressors that need it.

#' @param center Any object.
#' @return `TRUE`, `FALSE` or `"all"`.
#' @noRd
check_center <- function(center) {
  if (!isTRUE(center) && !isFALSE(center) && !identical(center, "all")) {
    qdar_abort("{.arg center} must be TRUE or FALSE, or \"all\", not
                {describe(center)}.")
  }
  center[[1L]]
}

#' @param spec List from `new_spec()`.
#' @param center As from `check_center()`.
#' @return Character: the regressors that lose their mean. They come first.
#' @noRd
centred_labels <- function(spec, center) {
  if (identical(center, "all") && spec$modelled == 1L) {
    regressor_labels(spec, "xreg")
  }
}

#' @inheritParams centred_labels
#' @return Named double vector of those means, or `NULL`.
#' @noRd
regressor_means <- function(spec, center) {
  labels <- centred_labels(spec, center)
  if (length(labels) > 0L) {
    colMeans(spec$regressors[, labels, drop = FALSE], na.rm = TRUE)
  }
}

#' @param regressors Double matrix with the columns of a fit's regressors, or
#'   `NULL`.
#' @param means From `regressor_means()`.
#' @return `regressors`, less those means.
#' @noRd
centre_regressors <- function(regressors, means) {
  for (j in seq_along(means)) {
    regressors[, j] <- regressors[, j] - means[[j]]
  }
  regressors
}

#' Warn of location regressors that act as the intercept which the model lacks.
#' @param setup List from `new_setup()`.
#' @return `NULL`.
#' @noRd
warn_far_regressors <- function(setup) {
  spec <- setup$spec
  labels <- regressor_labels(spec, "xreg")
  if (length(labels) == 0L || !is.null(setup[["xreg_center"]])) {
    return(NULL)
  }
  rows <- spec$first:nrow(spec$regressors) - 1L
  x <- spec$regressors[rows, labels, drop = FALSE]
  far <- labels[apply(x, 2L, has_far_mean)]
  # A constant regressor, or a full set of dummies, is an intercept by design.
  spanned <- function() qr(cbind(x, 1))$rank == qr(x)$rank
  if (length(far) > 0L && !has_intercept(spec$terms) && !spanned()) {
    qdar_warn(c(
      "The regressor{?s} {.field {far}} lie{?s/} far from 0, and so act{?s/} as
       an intercept. Even pure noise then often looks significant.",
      i = "Use {.code center = \"all\"}, which subtracts the mean of each
           column of {.arg xreg} too."
    ), "qdar_warning_regressor")
  }
}

#' @inheritParams centred_labels
#' @return A flag: does it suit a series whose mean is far from 0?
#' @noRd
allows_mean <- function(spec) {
  spec$center || has_intercept(spec$terms)
}
