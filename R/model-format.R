# Fits of formats 1 and 2 did not store their arguments.

#' @param fit Any fit of those formats.
#' @return Named list: the arguments that give it again.
#' @noRd
migrate_arguments <- function(fit) {
  lead <- fit[["equations"]][[1L]] %||% fit
  spec <- fit_spec(lead)
  weighting <- spec$weighting
  inputs <- lapply(stats::setNames(nm = aligned_arguments), function(arg) {
    labels <- regressor_labels(spec, arg)
    if (length(labels) > 0L) {
      values <- spec$regressors[, labels]
      as_input(values, fit$series, sub(paste0("^", arg, "_"), "", labels))
    }
  })
  given <- weighting$given
  inputs$weights <- weighting$kind
  if (!is.null(given)) inputs$weights <- as_input(given, fit$series)
  lambda <- fit[["shrinkage"]]$penalties
  lambda <- lambda[lambda$validated %in% FALSE & !duplicated(lambda$target), ]
  held <- c(inputs, lead[["settings"]], spec$shorthand, list(
    y = fit$series, tau = fit[["tau"]], na.rm = called_na_rm(fit$call),
    p = if (!any(c("order", "bic") %in% names(fit))) spec$p,
    terms = spec$formula, horizon = spec_horizon(spec), degree = spec$degree,
    weight_scale = if (is.na(weighting$scale)) "auto" else weighting$scale,
    shrink = spec[["shrink"]], asymmetry = composite_asymmetry(spec),
    lambda = if (NROW(lambda)) stats::setNames(lambda$lambda, lambda$target)
  ), fit[["shrinkage"]][c("penalty", "rank")])
  held[intersect(names(formals(model_of(fit)$name)), names(held))]
}

#' @param call The call of a result.
#' @return A flag: its `na.rm`, as far as that can still be told.
#' @noRd
called_na_rm <- function(call) {
  isTRUE(try(eval(call$na.rm, globalenv()), silent = TRUE))
}
