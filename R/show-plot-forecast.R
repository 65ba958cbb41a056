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
  if (nrow(x) == 0L || !all(c("horizon", "tau", "quantile") %in% names(x))) {
    qdar_abort("{.arg x} must keep at least one row, and the columns
                {.field horizon}, {.field tau} and {.field quantile}.")
  }
  past <- utils::tail(as.double(attr(x, "history")), history)
  before <- seq_along(past) - length(past)
  steps <- seq_len(max(x$horizon))
  fan <- if (length(steps) > 1L) attr(x, "fan")
  bounds <- if (is.null(fan)) c(x$lower, x$upper) else fan$quantiles[steps, ]
  span <- range(past, x$quantile, bounds, finite = TRUE)
  open_panel(c(before, 0, steps), span + c(0, 0.2 * diff(span)), dots,
    main = "Forecast quantiles", xlab = "Steps after the last observation"
  )
  if (!is.null(fan)) {
    draw_fan(fan$tau, fan$quantiles[steps, ])
  } else if (length(bounds) == 2L * nrow(x)) {
    graphics::segments(x$horizon, x$lower, x$horizon, x$upper,
      col = band_colour, lwd = 6, lend = "butt"
    )
    if (!all(is.na(bounds))) {
      graphics::legend("topleft", "Confidence interval of the quantile",
        fill = band_colour, border = NA, bty = "n", cex = 0.8
      )
    }
  }
  graphics::lines(before, past, col = "grey35")
  draw_forecast_levels(x)
  invisible(x)
}

#' @param tau Double vector: an odd number of levels, symmetric about 0.5.
#' @param quantiles Double matrix, steps by levels.
#' @return `NULL`.
#' @noRd
draw_fan <- function(tau, quantiles) {
  steps <- seq_len(nrow(quantiles))
  bands <- seq_len(length(tau) %/% 2L)
  ramp <- grDevices::colorRampPalette(c("white", plot_colours[["fit"]]))
  shades <- ramp(length(bands) + 3L)[bands + 1L]
  for (k in bands) {
    upper <- length(tau) + 1L - k
    draw_band(steps, quantiles[, k], quantiles[, upper], shades[k])
  }
  graphics::lines(steps, quantiles[, length(bands) + 1L], col = "white")
  graphics::legend("topleft",
    legend = sprintf("%.4g%%", 100 * rev(1 - 2 * tau[bands])),
    title = "Share of paths", fill = rev(shades), border = NA, horiz = TRUE,
    bty = "n", cex = 0.8, x.intersp = 0.4
  )
}

#' @param x A `qdar_forecast`.
#' @return `NULL`.
#' @noRd
draw_forecast_levels <- function(x) {
  colour <- plot_colours[["alert"]]
  levels <- sort(unique(x$tau))
  for (level in levels) {
    own <- x$tau == level
    graphics::lines(x$horizon[own], x$quantile[own],
      type = "o", pch = 16, cex = 0.6, col = colour
    )
  }
  graphics::legend("topright",
    legend = if (length(levels) > 3L) {
      paste(length(levels), "levels")
    } else {
      toString(sprintf("%.4g%%", 100 * levels))
    },
    title = "Quantiles", col = colour, lty = 1, pch = 16, bty = "n", cex = 0.8
  )
}
