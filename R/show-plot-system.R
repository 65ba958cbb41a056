#' Plot the spillovers of a multivariate fit
#'
#' Shows the effect of each series on the quantile of each other, summed over
#' the lags.
#'
#' * `"spillovers"` draws a map of the location and of the scale at each level.
#'   A row is an equation and a column a source. A cell holds the estimate, and
#'   its colour is the z statistic: orange below 0, blue above. A star marks an
#'   estimate whose confidence interval excludes 0, unless [summary.qdar()]
#'   marks the level. Without standard errors the colour follows the estimate.
#' * `"location"` and `"scale"` draw each spillover of that part against the
#'   level, with a band. Hollow points are the marked levels.
#' * `"series"` draws each series with its fitted quantiles.
#'
#' @param x A fit from [mqdar()].
#' @param which `"spillovers"`, `"location"`, `"scale"` or `"series"`. `NULL`
#'   takes the first for up to three levels, and otherwise the second, or the
#'   third if there is no location part.
#' @inheritParams plot.qdar
#' @return `x`, invisibly.
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[, c("DAX", "SMI", "FTSE")]))
#' fit <- mqdar(returns, tau = c(0.05, 0.1, 0.25, 0.75, 0.9, 0.95))
#' plot(fit, tau = 0.05)
#' plot(fit, "scale")
#' @export
plot.mqdar <- function(x, which = NULL, tau = NULL, level = 0.95, ...) {
  dots <- plot_dots(...)
  at <- match_levels(tau, x$tau)
  critical <- critical_value(level)
  parts <- names(x$p)[x$p > 0L]
  choices <- c(if (length(parts) > 0L) "spillovers", parts, "series")
  if (is.null(which)) {
    which <- choices[1L + (length(at) > 3L && length(parts) > 0L)]
  }
  count <- length(x$equations)
  if (check_choice(which, "which", choices) == "series") {
    old <- panel_layout(count, columns = 1L)
    on.exit(graphics::par(old))
    for (equation in x$equations) {
      draw_fitted(equation, at, dots)
    }
    return(invisible(x))
  }
  table <- spillovers(x)
  table <- table[table$tau %in% x$tau[at], ]
  if (which == "spillovers") {
    draw_spillover_maps(table, critical, dots)
  } else {
    draw_spillover_curves(table[table$part == which, ], critical, dots)
  }
  invisible(x)
}

#' @param table Rows of `spillovers()`.
#' @param critical Double: the intervals' half width in standard errors.
#' @param dots Named list from `plot_dots()`.
#' @return `NULL`.
#' @noRd
draw_spillover_curves <- function(table, critical, dots) {
  labels <- unique(table$series)
  old <- panel_layout(length(labels)^2, columns = min(length(labels), 4L))
  on.exit(graphics::par(old))
  for (series in labels) {
    for (source in labels) {
      cell <- table[table$series == series & table$source == source, ]
      draw_coefficient(
        cell$tau, cell$estimate, critical * cell$std.error,
        paste0(source, " on ", series, ": ", cell$part[1L]), cell$reliable,
        dots = dots
      )
    }
  }
}

#' @inherit draw_spillover_curves
#' @noRd
draw_spillover_maps <- function(table, critical, dots) {
  maps <- split(table, table[c("part", "tau")], drop = TRUE)
  old <- panel_layout(length(maps), columns = 2L)
  margins <- graphics::par("mar")
  on.exit(graphics::par(utils::modifyList(list(mar = margins), old)))
  # Room for the names, up to a point.
  room <- min(0.5 * max(nchar(table$series)), 6)
  graphics::par(mar = c(3.6, 3 + room, 2, 0.8))
  for (map in maps) {
    draw_spillover_map(map, critical, dots)
    graphics::title(ylab = "on", line = 1.6 + room)
  }
}

#' @param map The rows of `spillovers()` for one part and level.
#' @inherit draw_spillover_curves
#' @noRd
draw_spillover_map <- function(map, critical, dots) {
  labels <- unique(map$series)
  count <- length(labels)
  x <- match(map$source, labels)
  y <- count + 1L - match(map$series, labels)
  open_panel(c(0.5, count + 0.5), c(0.5, count + 0.5), dots,
    main = bquote(.(paste("Spillovers of", map$part[1L])) * "," ~
      tau == .(map$tau[1L])),
    xlab = "Effect of", axes = FALSE, xaxs = "i", yaxs = "i"
  )
  z <- map$estimate / map$std.error
  largest <- max(abs(map$estimate))
  strength <- if (all(is.na(z))) map$estimate / largest else z / 4
  shades <- grDevices::colorRampPalette(c("#EB9A5C", "grey97", "#6DB1D8"))(21L)
  graphics::rect(x - 0.5, y - 0.5, x + 0.5, y + 0.5,
    col = shades[11L + round(10 * pmax(-1, pmin(1, strength)))],
    border = "white", lwd = 2
  )
  starred <- map$reliable & !is.na(z) & abs(z) > critical
  text <- paste0(sprintf("%.2g", map$estimate), ifelse(starred, "*", ""))
  graphics::text(x, y, text,
    font = 1L + starred, cex = min(1, 0.85 / max(graphics::strwidth(text)))
  )
  graphics::axis(1L, seq_len(count), labels, tick = FALSE)
  graphics::axis(2L, count:1, labels, tick = FALSE, las = 1)
}
