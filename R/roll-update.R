# Makes a rolling run again from what it holds.

#' @rdname update.qdar
#' @export
update.qdar_roll <- function(object, ..., evaluate = TRUE) {
  call <- object$call
  if (is.null(call)) {
    qdar_abort("One run of a system cannot be updated alone: roll it again.")
  }
  envir <- parent.frame()
  stored <- function() {
    changes <- list(...)
    # What the run does not hold can only come from its call.
    lacking <- c(lost_inputs(object), if (object$model == "function") "model")
    given <- c(changes, as.list(call))[intersect(lacking, names(c(
      changes, as.list(call)
    )))]
    args <- run_arguments(object, lapply(given, eval, envir))
    if (isTRUE(object$settings$chosen)) args$p <- NULL
    if (!is.null(call[["start"]])) args$start <- run_start(object, changes$y)
    model <- roll_models()[[model_name(changes$model %||% args$model)]]
    args[names(args) %in% c(schedule_arguments, names(model$options))]
  }
  refit(
    "roll_forecast", call, stored(), match.call(expand.dots = FALSE)$...,
    evaluate, envir, list(...),
    c(schedule_arguments, names(all_model_arguments()))
  )
}

#' @param run A `qdar_roll`.
#' @param y Any object: a new series, or `NULL`.
#' @return Its first forecast: by date if both series have dates, else by
#'   position.
#' @noRd
run_start <- function(run, y) {
  series <- run$series
  new <- if (inherits(y, "qdar_book")) {
    y$prices
  } else if (!is.null(y)) {
    suppressMessages(as_series(y, na.rm = TRUE))
  }
  if (is_calendar(series$time) && is_calendar(new$time)) {
    return(run_time(run, 1L))
  }
  if (is.unsorted(series$rows)) run$start else series$rows[run$start]
}

#' @inheritParams run_start
#' @return Character: the regressors that it used but, being of an earlier
#'   release, does not hold.
#' @noRd
lost_inputs <- function(run) {
  used <- Filter(function(arg) {
    any(startsWith(c("", rownames(run$coefficients)), arg))
  }, c("xreg", "scale_xreg", "range", "market"))
  setdiff(used, names(run$settings))
}

#' The arguments of [roll_forecast()] that give a run again, but for `start`.
#' @inheritParams run_start
#' @param given Named list: those that the run does not hold.
#' @return A named list.
#' @noRd
run_arguments <- function(run, given) {
  lost <- lost_inputs(run)
  if (!setequal(lost, setdiff(names(given), "model"))) {
    qdar_abort(if (length(lost) > 0L) {
      c(
        "This run was saved without its regressors.",
        i = "Give {.arg {lost}} again, as in the run's call."
      )
    } else {
      "This run has no regressors."
    })
  }
  args <- c(given, Filter(Negate(is.null), run$settings), list(
    y = run[["book"]] %||% run$series,
    model = run$model, p = run[["p"]], tau = run$tau,
    es = !is.null(run[["es"]]), n.ahead = run_steps(run), rearrange = FALSE
  ))
  args[setdiff(names(args), c("regressors", "chosen"))]
}
