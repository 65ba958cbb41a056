# Runs of formats 1 and 2 did not store their arguments.

#' @param run A `qdar_roll` of those formats.
#' @return Character: the regressors that it used, but does not hold.
#' @noRd
lost_inputs <- function(run) {
  used <- Filter(function(arg) {
    any(startsWith(c("", rownames(run$coefficients)), arg))
  }, aligned_arguments)
  setdiff(used, names(run$settings))
}

#' @inheritParams lost_inputs
#' @param given Named list: its `lost_inputs()`.
#' @return Named list: the arguments of [roll_forecast()] that give it again.
#' @noRd
migrate_run <- function(run, given) {
  lost <- lost_inputs(run)
  if (!setequal(lost, names(given))) {
    qdar_abort(if (length(lost) > 0L) {
      c(
        "This run was saved without its regressors.",
        i = "Give {.arg {lost}} again, as in the run's call."
      )
    } else {
      "This run has no regressors."
    })
  }
  settings <- Filter(Negate(is.null), run$settings)
  # It was also set by `es`.
  settings$rearrange <- isTRUE(settings$rearrange) &&
    !is.null(run$call$rearrange)
  taken_by(c(given, settings, list(
    y = run[["book"]] %||% run$series, model = run$model, tau = run$tau,
    p = if (!isTRUE(settings$chosen)) run[["p"]], es = !is.null(run[["es"]]),
    start = if (!is.null(run$call$start)) run_start(run),
    n.ahead = run_steps(run) %/% spec_horizon(settings),
    na.rm = called_na_rm(run$call)
  )), run$model)
}
