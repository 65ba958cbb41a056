# Long calls: their progress at the console, and R's time limit.

#' A progress bar that costs nothing until a run turns out to be long
#' @param progress Any object: the user's `progress`.
#' @param total Integer: the number of steps in all.
#' @param envir Environment: the frame whose end closes the bar.
#' @param delay Number: the seconds before it is shown.
#' @param label String: what the bar says is going on.
#' @return `NULL`, or a function of the number of steps done.
#' @noRd
progress_reporter <- function(progress, total, envir = parent.frame(),
                              delay = 1, label = "Rolling") {
  if (!check_flag(progress, "progress")) {
    return(NULL)
  }
  force(envir)
  due <- proc.time()[["elapsed"]] + delay
  bar <- NULL
  function(done) {
    if (proc.time()[["elapsed"]] < due || done >= total) {
      return(invisible())
    }
    is_new <- is.null(bar)
    if (is_new) {
      bar <<- cli::cli_progress_bar(label, total = total, .envir = envir)
    }
    cli::cli_progress_update(
      set = done, id = bar, force = is_new, .envir = envir
    )
  }
}

#' For a handler that keeps errors: a time limit must still end the call.
#' @param error A condition.
#' @return `error`, unless it is R's on reaching a time limit.
#' @noRd
pass_time_limit <- function(error) {
  reached <- paste("reached", c("elapsed", "CPU"), "time limit")
  if (any(conditionMessage(error) %in% gettext(reached, domain = "R"))) {
    stop(error)
  }
  error
}
