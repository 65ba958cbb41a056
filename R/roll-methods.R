# Reading a rolling run.

#' @param run A `qdar_roll`.
#' @return Integer: the observations that each forecast sums.
#' @noRd
run_steps <- function(run) {
  if (is.null(run[["n.ahead"]])) 1L else run[["n.ahead"]]
}

#' @param run A `qdar_roll`.
#' @return A string, such as "QDAR(3)" or "historical simulation".
#' @noRd
run_label <- function(run) {
  model_label(model_named(run$model), run[["p"]])
}

#' The times of some forecasts, in their class even after `readRDS()`
#' @param run A `qdar_roll`.
#' @param rows Integer vector: positions among the forecasts.
#' @return A vector like `run$time`.
#' @noRd
run_time <- function(run, rows) {
  series_time(run$series, run$start - 1L + rows)
}

#' @rdname plot.qdar_roll
#' @export
as.data.frame.qdar_roll <- function(x, row.names = NULL, optional = FALSE,
                                    ...) {
  check_method_dots("as.data.frame", ...)
  rows <- rep(seq_along(x$actual), length(x$tau))
  new_table(list(
    time = run_time(x, rows), tau = rep(x$tau, each = length(x$actual)),
    actual = x$actual[rows], quantile = c(x$quantile), es = c(x$es),
    status = c(x$status), flipped = c(x$flipped),
    n.ahead = if (run_steps(x) > 1L) rep(run_steps(x), length(rows))
  ))
}
