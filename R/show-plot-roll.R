# The plot of a rolling run.

#' Print, summarise, plot and tabulate rolling forecasts
#'
#' The plot draws the forecasts over the series, with their Expected Shortfall
#' if the run has it. It marks the *breaches*, which are the observations beyond
#' the outermost forecast of each tail. A cross marks a [flipped
#' forecast][qdar_forecasting], one that lies on the wrong side. More than five
#' levels are drawn as shaded bands behind the series.
#'
#' @param x,object A result of [roll_forecast()].
#' @param tau The quantile levels to draw, or `NULL` for all.
#' @param history `TRUE` also draws the series before the first forecast.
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
  steps <- run_steps(x)
  sums <- period_sums(x$series$values, steps)
  # A book earns on the positions of each sum's first day.
  sums[x$start - 1L + seq_along(x$actual)] <- x$actual
  times <- first:length(sums)
  before <- matrix(NA_real_, x$start - first, length(at))
  panel <- quantile_panel(
    series_time(x$series, times), sums[times],
    rbind(before, x$quantile[, at, drop = FALSE]), x$tau[at],
    paste(
      if (steps > 1L) "Forecasts by" else "One-step forecasts by", run_label(x)
    ),
    sum_label(x$series$name, steps),
    c(shortfall_layers(x, at), list(flipped_layer(x, at)))
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' @param run A `qdar_roll`.
#' @param at Integer: the positions of the levels.
#' @return List of layers: the ES of each level, in a paler colour; in a fan,
#'   that of the outermost.
#' @noRd
shortfall_layers <- function(run, at) {
  if (length(at) > most_lines) {
    at <- at[which.min(tail_probability(run$tau[at]))]
  }
  colours <- level_styles(run$tau[at])$colour
  lapply(if (!is.null(run$es)) order(run$tau[at]), function(k) {
    new_layer("line",
      x = run_time(run, seq_along(run$actual)), y = run$es[, at[k]],
      colour = grDevices::colorRampPalette(c(colours[k], "white"))(3)[2],
      label = paste(percent_labels(run$tau[at[k]]), "ES")
    )
  })
}

#' @inheritParams shortfall_layers
#' @return A layer.
#' @noRd
flipped_layer <- function(run, at) {
  flipped <- which(run$flipped[, at, drop = FALSE], arr.ind = TRUE)
  new_layer("points",
    x = run_time(run, flipped[, 1L]),
    y = run$quantile[, at, drop = FALSE][flipped], colour = "black",
    style = "cross", label = "flipped"
  )
}
