#' Refit with some arguments changed
#'
#' A fit carries its data and settings, so `update()` needs nothing else: it
#' works inside a function, and after [readRDS()] in a new R process. Only if
#' `y` is replaced are regressors and numeric weights taken from the original
#' call.
#'
#' @param object A fit from [qdar()] or [mqdar()].
#' @param ... Named arguments of the function that made `object`.
#' @param evaluate A flag: if `FALSE`, return the new call.
#' @return A new fit, or its call.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
#' update(fit, tau = 0.1, weights = "efficient")
#' @importFrom stats update
#' @export
update.qdar <- function(object, ..., evaluate = TRUE) {
  refuse_equation(object, "be refitted alone")
  refit(
    "qdar", object$call, qdar_arguments(object),
    match.call(expand.dots = FALSE)$..., evaluate, parent.frame(), list(...)
  )
}

#' The arguments of [qdar()] that give a fit again.
#' @param fit A `qdar`.
#' @return A named list.
#' @noRd
qdar_arguments <- function(fit) {
  spec <- fit_spec(fit)
  c(stored_arguments(fit, fit$series), spec$shorthand, list(
    terms = spec$formula, xreg = regressor_input(spec, fit$series, "xreg"),
    scale_xreg = regressor_input(spec, fit$series, "scale_xreg")
  ))
}

#' The arguments that [qdar()] and [mqdar()] share, recovered from a fit.
#' @param fit A `qdar`.
#' @param series The `qdar_series` that was given as `y`.
#' @return A named list.
#' @noRd
stored_arguments <- function(fit, series) {
  spec <- fit_spec(fit)
  weighting <- spec$weighting
  c(fit$settings[c("center", "se", "bandwidth", "control")], list(
    y = series, p = if (is.null(fit$order)) spec$p, tau = fit$tau,
    weights = if (is.null(weighting$given)) {
      weighting$kind
    } else {
      as_input(weighting$given, series)
    },
    weight_scale = if (is.na(weighting$scale)) "auto" else weighting$scale
  ))
}

#' @param fitter String: the name of the fitting function.
#' @param call The call of the old fit.
#' @param stored Named list: the values of its arguments.
#' @param expressions,changes Lists: the new arguments, as typed and as values.
#' @param evaluate Any object.
#' @param envir Environment from which `update()` was called.
#' @return A fit, or its call.
#' @noRd
refit <- function(fitter, call, stored, expressions, evaluate, envir, changes) {
  known <- setdiff(names(formals(fitter)), "...")
  changed <- names(expressions)
  if (length(expressions) > sum(changed %in% known)) {
    refuse_arguments(setdiff(changed, known), known)
  }
  call[changed] <- as.list(expressions)
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  if ("y" %in% changed) {
    # What was stored is lined up with the old series.
    aligned <- names(stored)[vapply(stored, is.matrix, NA)]
    for (arg in setdiff(c(aligned, "na.rm"), changed)) {
      stored[[arg]] <- eval(call[[arg]], envir)
    }
  }
  stored[changed] <- changes
  # By name, so that an error does not print the data as part of the call.
  symbols <- lapply(stats::setNames(nm = names(stored)), as.name)
  fit <- do.call(fitter, symbols, envir = list2env(stored, parent = topenv()))
  fit$call <- call
  fit
}
