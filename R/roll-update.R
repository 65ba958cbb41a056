# Makes a rolling run again from what it holds.

#' @rdname update.qdar
#' @export
update.qdar_roll <- function(object, ..., evaluate = TRUE) {
  call <- object$call
  if (is.null(call)) {
    qdar_abort("One run of a system cannot be updated alone: roll it again.")
  }
  envir <- parent.frame()
  changed <- ...names()
  if ("model" %in% changed) {
    name <- model_name(...elt(match("model", changed)))
    call <- as.call(c(call[[1L]], taken_by(as.list(call), name)))
  }
  stored <- function() {
    changes <- list(...)
    # What the run does not hold can only come from its call.
    recall <- function(args) {
      args <- intersect(args, c(changed, names(call)))
      c(changes, lapply(call[setdiff(args, changed)], eval, envir))[args]
    }
    args <- object[["arguments"]] %||%
      migrate_run(object, recall(lost_inputs(object)))
    args$y <- args[["y"]] %||% object[["book"]]
    if (object$model == "function") args$model <- recall("model")[[1L]]
    if ("y" %in% changed && !is.null(args[["start"]])) {
      args$start <- run_start(object, changes$y)
    }
    if ("model" %in% changed) taken_by(args, name) else args
  }
  refit(
    "roll_forecast", call, stored(), match.call(expand.dots = FALSE)$...,
    evaluate, envir, list(...), run_argument_names()
  )
}

#' @param run A `qdar_roll`.
#' @param y Any object: a new series, or `NULL`.
#' @return Its first forecast: by date if both series have dates, else by
#'   position.
#' @noRd
run_start <- function(run, y = NULL) {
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
