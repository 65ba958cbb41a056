# The print and the summary of a rolling run.

#' @rdname plot.qdar_roll
#' @export
summary.qdar_roll <- function(object, ...) {
  check_method_dots("summary", ...)
  backtest(object)
}

#' @rdname plot.qdar_roll
#' @export
print.qdar_roll <- function(x, ...) {
  check_print_dots(...)
  cat_wrapped(describe_run(x), exdent = 2L)
  cat("\n")
  averages <- function(values) unname(apply(values, 2L, mean_or_na))
  shown <- list(
    tau = x$tau,
    `share below forecast` = format_percent(averages(x$actual < x$quantile)),
    `mean quantile` = averages(x$quantile),
    `mean ES` = if (!is.null(x$es)) averages(x$es)
  )
  amounts <- if (!is.null(x[["book"]])) c("mean quantile", "mean ES")
  print_table(in_money(new_table(shown), amounts), 3L)
  cat("\n")
  cat_wrapped(c(
    run_trouble(x),
    paste(
      "backtest() tests the forecasts, as.data.frame() lists them, and",
      "predict() gives the next."
    )
  ))
  invisible(x)
}

#' @param run A `qdar_roll`.
#' @return Character vector: lines on its model, its times and its schedule.
#' @noRd
describe_run <- function(run) {
  settings <- run$settings
  steps <- run_steps(run)
  what <- if (steps == 1L) {
    "one-step forecasts"
  } else {
    paste0("forecasts of ", steps, "-step sums")
  }
  extra <- grep("^(phi[0-9]|beta[0-9]|b$|omega$)", rownames(run$coefficients),
    value = TRUE, invert = TRUE
  )
  c(
    paste("Rolling", what, "by", run_label(run)),
    sprintf("Slope: %s", settings[["slope"]]),
    if (length(extra) > 0L) paste("More terms:", toString(extra)),
    if (!is.null(settings[["events"]])) {
      "Events: their dates are taken to have been known in advance"
    },
    paste0(
      "Forecast: ",
      if (steps > 1L) {
        paste(format_count(length(run$actual)), "overlapping sums of ")
      },
      format_sample(run$series, run$start)
    ),
    paste0(
      "Fitted to: ",
      if (is.null(settings$window)) "all earlier" else "the last ",
      settings$window, " observations",
      if (!isFALSE(settings$center)) " (centred)",
      ", refitted for every ",
      if (settings$refit_every == 1L) "forecast",
      if (settings$refit_every > 1L) paste(settings$refit_every, "forecasts")
    )
  )
}
