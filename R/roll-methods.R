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
  # data.frame() passes this on to every method.
  if (!identical(...names(), "stringsAsFactors")) {
    check_dots(...)
  }
  rows <- rep(seq_along(x$actual), length(x$tau))
  new_table(list(
    time = run_time(x, rows), tau = rep(x$tau, each = length(x$actual)),
    actual = x$actual[rows], quantile = c(x$quantile), es = c(x$es),
    status = c(x$status), flipped = c(x$flipped)
  ))
}

#' @rdname plot.qdar_roll
#' @export
summary.qdar_roll <- function(object, ...) {
  check_dots(...)
  backtest(object)
}

#' @rdname plot.qdar_roll
#' @export
print.qdar_roll <- function(x, ...) {
  check_print_dots(...)
  settings <- x$settings
  cat("Rolling one-step forecasts by ", model_label(x$model, x$p), "\n",
    sep = ""
  )
  extra <- grep("^(window|leverage|xreg|scale_xreg)", rownames(x$coefficients),
    value = TRUE
  )
  cat_wrapped(exdent = 2L, c(
    if (length(extra) > 0L) paste("More terms:", toString(extra)),
    paste("Forecast:", format_sample(x$series, x$start)),
    paste0(
      "Fitted to: ",
      if (is.null(settings$window)) "all earlier" else "the last ",
      settings$window, " observations", if (settings$center) " (centred)",
      ", anew for every ",
      if (settings$refit_every == 1L) "forecast",
      if (settings$refit_every > 1L) paste(settings$refit_every, "forecasts")
    )
  ))
  cat("\n")
  averages <- function(values) unname(apply(values, 2L, mean_or_na))
  shown <- list(
    tau = x$tau, coverage = format_percent(averages(x$actual < x$quantile)),
    `mean quantile` = averages(x$quantile),
    `mean ES` = if (!is.null(x$es)) averages(x$es)
  )
  print(new_table(shown), digits = 3L, row.names = FALSE)
  cat("\n")
  cat_wrapped(c(
    run_trouble(x),
    "backtest() tests the forecasts, and as.data.frame() lists them."
  ))
  invisible(x)
}
