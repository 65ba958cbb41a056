#' Threads, search effort and tolerances
#'
#' Settings of the solver, for the `control` argument of the fitting functions.
#' The defaults suit nearly all uses.
#'
#' @param threads A whole number: how many threads to use. `NULL` takes the
#'   option `qdar.threads`, or 2 if that is not set. Results are identical for
#'   any number of threads.
#' @param effort A number from 0 to 1000. The loss can have several local
#'   minima, mostly at levels near the median, so the solver tries extra
#'   starting points. `effort` multiplies their number, and with 0 there is only
#'   one start.
#' @param tolerance A number between 0 and 1. A search has converged when it
#'   cannot lower the loss by more than this fraction.
#' @param max_iterations A whole number: the most steps to take from one
#'   starting point.
#' @param draws A whole number: how many refits `se = "bootstrap"` makes.
#' @param ... Must be empty.
#' @return A list of class `qdar_control` with these five settings.
#' @seealso [qdar_limits]
#' @examples
#' qdar_control(threads = 1, effort = 5)
#' @export
qdar_control <- function(threads = NULL, effort = 1, tolerance = 1e-10,
                         max_iterations = 200, draws = 500, ...) {
  # Nearly every fit takes the defaults, and checking them would show in its
  # time.
  if (nargs() > 0L) {
    check_dots(...)
    if (!is.null(threads)) {
      threads <- check_count(threads, "threads", max = limits$threads)
    }
    effort <- check_number(effort, "effort", 0, 1000)
    tolerance <- check_number(tolerance, "tolerance", 0, 1, open = TRUE)
    check_count(max_iterations, "max_iterations", max = 1e6)
    check_count(draws, "draws", min = 2, max = limits$draws)
  }
  control <- list(
    threads = threads, effort = effort, tolerance = tolerance,
    max_iterations = as.integer(max_iterations), draws = as.integer(draws),
    format_version = format_version
  )
  class(control) <- "qdar_control"
  control
}

#' @export
print.qdar_control <- function(x, ...) {
  check_print_dots(...)
  shown <- x[setdiff(names(x), "format_version")]
  if (is.null(x$threads)) {
    shown$threads <- paste(default_threads(), "(default)")
  }
  cat_wrapped("Solver settings")
  print_table(vapply(shown, format, ""))
  invisible(x)
}

#' Check a `control` argument and settle its number of threads.
#' @param control Any object.
#' @return A `qdar_control` whose `threads` is an integer.
#' @noRd
check_control <- function(control) {
  if (!inherits(control, "qdar_control")) {
    qdar_abort(c(
      "{.arg control} must come from {.fn qdar_control},
       not be {describe(control)}.",
      i = "For example, {.code control = qdar_control(threads = 1)}."
    ))
  }
  if (is.null(control[["threads"]])) {
    control[["threads"]] <- default_threads()
  }
  control
}

#' @return An integer: the threads to use when the caller names none.
#' @noRd
default_threads <- function() {
  threads <- getOption("qdar.threads")
  if (is.null(threads)) {
    return(2L)
  }
  check_count(threads, "options(qdar.threads)", max = limits$threads)
}

#' @param fit Any fit, or a history of one.
#' @return Its `qdar_control`, or else the default one, with threads settled.
#' @noRd
fit_control <- function(fit) {
  check_control(fit[["settings"]]$control %||% qdar_control())
}

#' Check the arguments of a fit that do not depend on the data.
#' @inheritParams qdar
#' @return A named list of them.
#' @noRd
check_settings <- function(center, se, bandwidth, control) {
  # Its threads are settled at each use, so that a saved fit obeys the option.
  if (!inherits(control, "qdar_control")) {
    check_control(control)
  }
  list(
    center = check_center(center),
    se = check_choice(se, "se", c("sandwich", "bootstrap", "none")),
    bandwidth = check_choice(bandwidth, "bandwidth", bandwidth_rules),
    control = control
  )
}

bandwidth_rules <- c("hall-sheather", "bofinger")
