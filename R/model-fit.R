# From a user's call to a fit, for any model of one series.

#' @param name String: a name in `models()`.
#' @param call The user's call.
#' @param arguments List from `call_arguments()`.
#' @param settings Named list: the checked arguments that are no part of the
#'   specification.
#' @return A fit.
#' @noRd
fit_model <- function(name, call, arguments, settings = list()) {
  model <- model_named(name)
  force(settings)
  arguments <- check_arguments(arguments)
  fit <- with_covered_rows(arguments$y, arguments, function(series) {
    spec <- model$specify(series, arguments, settings, seq_along(series$rows))
    spec <- with_horizon(spec, arguments[["horizon"]], length(series$rows))
    new_setup(NULL, series, spec, settings)
  })
  warned <- check_returns(fit$series, model$any_mean || allows_mean(fit$spec),
    any_calendar = model$any_calendar
  )
  fit <- unclass(model$estimate(fit, arguments[["tau"]]))
  # Under do.call() the first element is the function, environment and all.
  call[[1L]] <- as.name(name)
  fit$call <- call
  fit$model <- name
  fit$arguments <- storable_arguments(arguments)
  class(fit) <- model$class
  model$warn(fit, warned)
  fit
}

#' @param fit Any fit of one series.
#' @param ... Unused.
#' @return `NULL`, after a warning if its model finds any trouble in it.
#' @noRd
warn_trouble <- function(fit, ...) {
  trouble <- model_of(fit)$trouble(fit)
  if (length(trouble) > 0L) qdar_warn(trouble, "qdar_warning_convergence")
}

#' @param fit Any fit.
#' @return Named list: the arguments that made it.
#' @noRd
stored_arguments <- function(fit) {
  fit[["arguments"]] %||% migrate_arguments(fit)
}
