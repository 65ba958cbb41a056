#' Print, summarise, plot and tabulate rolling forecasts
#'
#' The plot draws the forecasts over the series. It marks the observations
#' beyond the outermost forecast of each tail, and flipped forecasts with a
#' cross.
#'
#' @param x,object A result of [roll_forecast()].
#' @param tau Numeric vector: the levels to draw. `NULL` draws all.
#' @param history Logical: also draw the series before the first forecast?
#' @param row.names,optional Unused; they belong to the generic.
#' @param ... For `plot()`, titles and axes: `main`, `xlab`, `ylab`, `xlim`,
#'   `ylim` and the like. Otherwise must be empty.
#' @return `as.data.frame()` gives a row for each time and level, with the
#'   columns `time`, `tau`, `actual`, `quantile`, `es` (if it was forecast),
#'   `status` and `flipped`. `summary()` is the run's [backtest()]. `print()`
#'   and `plot()` return `x`, invisibly.
#' @examples
#' run <- roll_forecast(sp500_weekly, p = 3, start = 501, refit_every = 13)
#' head(as.data.frame(run))
#' plot(run, history = TRUE)
#' @export
plot.qdar_roll <- function(x, tau = NULL, history = FALSE, ...) {
  dots <- plot_dots(...)
  at <- match_levels(tau, x$tau)
  first <- if (check_flag(history, "history")) 1L else x$start
  times <- first:length(x$series$values)
  quantile <- x$quantile[, at, drop = FALSE]
  draw_quantiles(
    series_time(x$series, times), x$series$values[times],
    rbind(matrix(NA_real_, x$start - first, length(at)), quantile), x$tau[at],
    dots,
    main = paste("One-step forecasts by", model_label(x$model, x$p)),
    ylab = x$series$name
  )
  flipped <- which(x$flipped[, at, drop = FALSE], arr.ind = TRUE)
  graphics::points(run_time(x, flipped[, 1L]), quantile[flipped], pch = 4)
  invisible(x)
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
