# The plot of a rolling run.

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
