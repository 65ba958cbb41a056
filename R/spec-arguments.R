# The arguments of a call. A fit or a run stores them as `arguments`, which is
# all that update() needs to repeat it.

# The arguments that hold a value for each observation.
aligned_arguments <- c("xreg", "scale_xreg", "range", "market", "weights")

#' @return Named list: the values of the caller's arguments, but for its dots.
#' @noRd
call_arguments <- function() {
  named <- names(formals(sys.function(sys.parent())))
  # Unlike mget(), this says so if the series is missing.
  get("y", parent.frame())
  mget(named[named != "..."], parent.frame())
}

#' Check the arguments that mean the same for every model.
#' @param arguments List from `call_arguments()`.
#' @param several Flag: may `y` hold several series?
#' @return That list, in which `y` is a `qdar_series`.
#' @noRd
check_arguments <- function(arguments, several = FALSE) {
  given <- names(arguments)
  if ("tau" %in% given) arguments$tau <- check_tau(arguments$tau)
  if ("terms" %in% given) {
    arguments["terms"] <- list(check_formula(arguments$terms))
  }
  arguments$y <- as_series(arguments$y, "y", arguments$na.rm, several)
  if (!is.null(arguments[["events"]])) {
    arguments$events <- series_events(arguments$events, arguments$y)
  }
  arguments
}

#' Make the arguments plain data, once a model has accepted them.
#' @param arguments List from `check_arguments()`.
#' @param series A `qdar_series`: the whole of `y`.
#' @return That list. Each of `aligned_arguments` is a matrix from `as_input()`.
#' @noRd
storable_arguments <- function(arguments, series = arguments$y) {
  for (arg in aligned_arguments) {
    if (!is.null(arguments[[arg]]) && !rlang::is_string(arguments[[arg]])) {
      input <- quietly(as_raw_series(arguments[[arg]], arg, TRUE, TRUE))
      first <- length(series$rows) - length(input$rows) + 1L
      at <- quietly(match_regressor(series, input, arg, first))
      arguments[[arg]] <- as_input(input$values[at, ], series, input$name)
    }
  }
  arguments$progress <- NULL
  arguments
}

#' Put values in the rows that the user's series had.
#' @param values Double vector or matrix, with a row for each observation.
#' @param series A `qdar_series`.
#' @param labels Character or `NULL`: the column names.
#' @return Double matrix.
#' @noRd
as_input <- function(values, series, labels = NULL) {
  input <- matrix(NA_real_, series$n_input, NCOL(values))
  input[series$rows, ] <- values
  colnames(input) <- labels
  input
}
