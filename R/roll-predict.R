#' The forecast that follows a rolling run
#'
#' Gives the forecast for the period after the last observation. It uses exactly
#' the procedure that the run tested: the same model, window and schedule of
#' refits.
#'
#' @param object A run from [roll_forecast()].
#' @param xreg,scale_xreg The regressors that the run was given. They are needed
#'   only for a run that was saved by release 0.1.0, which did not store them.
#' @param ... Must be empty.
#' @return A data frame as from [predict.qdar()], without intervals, and with
#'   the column `es` if the run has it. If the run forecasts sums, so does this.
#' @examples
#' run <- roll_forecast(sp500_weekly, 3, c(0.01, 0.05), start = 1001, es = TRUE)
#' predict(run)
#' @export
predict.qdar_roll <- function(object, ..., xreg = NULL, scale_xreg = NULL) {
  check_method_dots("predict", ...)
  regressors <- list(xreg = xreg, scale_xreg = scale_xreg)
  ahead <- object[["ahead"]]
  if (is.null(ahead)) {
    # Release 0.1.0 did not keep it, so the last fit is made again.
    args <- migrate_run(object, Filter(length, regressors))
    args[c("p", "center")] <- list(object[["p"]], object$settings$center)
    last <- fit_origins(length(args$y$rows), object$start, args$refit_every)
    # The run gave its warnings on the data when it was made.
    ahead <- quietly(
      run_model(object$series, last, c(args, list(progress = FALSE)))$ahead
    )
  } else if (any(lengths(regressors) > 0L)) {
    qdar_abort("This run holds its forecast already, and needs no regressors.")
  }
  tau <- object$tau
  if (any(ahead$status == "failed")) {
    qdar_warn(
      "The last window could not be fitted, so the forecast is NA.",
      "qdar_warning_failed"
    )
  }
  if (any(ahead$status == "not converged")) {
    warn_not_converged(tau[ahead$status == "not converged"])
  }
  if (any(ahead$flipped)) {
    warn_flipped(tau[ahead$flipped], object$series$name)
  }
  steps <- run_steps(object)
  forecast <- new_forecast(object$series, steps, tau, c(ahead$quantile))
  forecast$es <- c(ahead$es)
  events <- object$settings[["events"]]
  attr(forecast, "note") <- c(
    sum_note(steps), event_notes(events, object$series$time, steps)
  )
  forecast
}
