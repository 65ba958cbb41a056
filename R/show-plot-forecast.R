# The fan chart of a forecast.

#' Plot a forecast as a fan chart
#'
#' Draws the last observations and, after them, the forecast quantiles. Beyond
#' one step, shaded bands show where 50, 80, 90 and 98% of the simulated paths
#' lie. For one step, a bar shows the confidence interval of each quantile.
#'
#' @param x A forecast from [predict.qdar()].
#' @param history A whole number: how many of the last observations to draw. A
#'   forecast keeps up to 50.
#' @param ... Titles, labels and limits, such as `main`, `xlab` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = c(0.05, 0.95), center = TRUE)
#' set.seed(1)
#' plot(predict(fit, n.ahead = 12, nsim = 10000))
#' @export
plot.qdar_forecast <- function(x, history = 40, ...) {
  dots <- plot_dots(...)
  history <- check_count(history, "history", min = 0)
  check_columns(x, c("horizon", "tau", "quantile"))
  past <- utils::tail(as.double(attr(x, "history")), history)
  before <- seq_along(past) - length(past)
  steps <- seq_len(max(x$horizon))
  fan <- if (length(steps) > 1L) attr(x, "fan")
  layers <- c(
    if (is.null(fan)) {
      list(interval_bars(x, x$horizon))
    } else {
      fan_layers(fan$tau, fan$quantiles[steps, ])
    },
    list(new_layer("line", x = before, y = past, colour = "grey35")),
    forecast_layers(x)
  )
  panel <- new_panel(layers, "Forecast quantiles",
    "Steps after the last observation",
    x = c(before, 0, steps)
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' Refuse a table from which the user has taken what its plot needs.
#' @param x Data frame.
#' @param columns Character: the names that it must have.
#' @return `NULL`.
#' @noRd
check_columns <- function(x, columns) {
  if (nrow(x) == 0L || !all(columns %in% names(x))) {
    qdar_abort(
      "{.arg x} must keep at least one row, and the columns {.field {columns}}."
    )
  }
}

#' @param forecast A forecast, perhaps without its intervals.
#' @param at Double vector: the place of each row on the x axis.
#' @return A layer.
#' @noRd
interval_bars <- function(forecast, at) {
  confidence <- attr(forecast, "level")
  new_layer("segments",
    x = at, xend = at, y = as.double(forecast[["lower"]]),
    yend = as.double(forecast[["upper"]]), colour = bar_colour, size = 6,
    label = paste(interval_label(confidence), "of the quantile")
  )
}

#' @param tau Double vector: an odd number of levels, symmetric about 0.5.
#' @param quantiles Double matrix, steps by levels.
#' @return List of layers.
#' @noRd
fan_layers <- function(tau, quantiles) {
  steps <- seq_len(nrow(quantiles))
  count <- length(tau) %/% 2L
  ramp <- grDevices::colorRampPalette(c("white", plot_colours[["fit"]]))
  bands <- lapply(seq_len(count), function(k) {
    new_layer("band",
      x = steps, y = quantiles[, k], yend = quantiles[, length(tau) + 1L - k],
      colour = ramp(count + 3L)[k + 1L],
      label = paste(percent_labels(1 - 2 * tau[k]), "of paths")
    )
  })
  middle <- quantiles[, count + 1L]
  c(bands, list(new_layer("line", x = steps, y = middle, colour = "white")))
}

#' @param x A `qdar_forecast`.
#' @return List of layers: a line with points for each level.
#' @noRd
forecast_layers <- function(x) {
  colour <- plot_colours[["alert"]]
  levels <- unique(x$tau)
  label <- if (length(levels) > 3L) {
    paste("quantiles at", length(levels), "levels")
  } else {
    paste("quantile at", toString(percent_labels(sort(levels))))
  }
  lines <- lapply(split(x, x$tau)[max(x$horizon) > 1L], function(rows) {
    new_layer("line", x = rows$horizon, y = rows$quantile, colour = colour)
  })
  c(unname(lines), list(new_layer("points",
    x = x$horizon, y = x$quantile, colour = colour, size = 0.7, label = label
  )))
}
