#' Plot the spillovers of a multivariate fit
#'
#' Shows the effect of each series on the quantile of each other, summed over
#' the lags.
#'
#' * `"spillovers"` draws a map of the location and of the scale at each level.
#'   A row is an equation and a column a source. A cell holds the estimate, and
#'   its colour is the z that goes with the p-value of its score test: orange
#'   below 0, blue above. A star marks a test that rejects at `1 - level`.
#'   Without `terms` for each series' own memory, some stars are false: see
#'   [mqdar()].
#'   Where [summary()][mqdar-methods] has no such test, the colour follows the
#'   estimate.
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
  critical_value(level)
  parts <- names(x$p)[x$p > 0L]
  choices <- c(if (length(parts) > 0L) "spillovers", parts, "series")
  if (is.null(which)) {
    which <- choices[1L + (length(at) > 3L && length(parts) > 0L)]
  }
  if (check_choice(which, "which", choices) == "series") {
    panels <- Map(function(fit, name) {
      panel <- fitted_panel(fit, x$tau[at], name, fit, fit$residuals[, at])
      replace(panel, "ylab", "")
    }, x$equations, names(x$equations))
    return(show_picture(new_picture(panels, columns = 1L), dots, x))
  }
  tested <- if (which == "spillovers") spillover_levels(x, x$tau[at])
  table <- spillovers(x, tested)
  table <- table[table$tau %in% x$tau[at], ]
  picture <- if (which == "spillovers") {
    spillover_maps(table, level)
  } else {
    spillover_curves(table[table$part == which, ], level)
  }
  show_picture(picture, dots, x)
}

#' @param table Rows of `spillovers()`.
#' @param confidence Double: the confidence level.
#' @return A picture.
#' @noRd
spillover_curves <- function(table, confidence) {
  labels <- unique(table$series)
  cells <- split(table, lapply(table[c("source", "series")], factor, labels),
    drop = TRUE, sep = "\r"
  )
  panels <- lapply(cells, function(cell) {
    ends <- wald_ends(cell$estimate, cell$std.error, critical_value(confidence))
    coefficient_panel(
      cell$tau, cell$estimate, ends$lower, ends$upper,
      paste0(cell$source[1L], " on ", cell$series[1L], ": ", cell$part[1L]),
      interval_label(confidence), cell$reliable
    )
  })
  new_picture(panels, columns = min(length(labels), 4L))
}

#' @inherit spillover_curves
#' @noRd
spillover_maps <- function(table, confidence) {
  z <- sign(table$estimate) * stats::qnorm(1 - table$p.value / 2)
  table$starred <- !is.na(z) & abs(z) >= critical_value(confidence)
  table$shade <- if (all(is.na(z[table$estimate != 0]))) {
    largest <- stats::ave(abs(table$estimate), table$part, table$tau, FUN = max)
    shade_classes(table$estimate / largest, c(0, 0.25, 0.5), "%s of largest")
  } else {
    shade_classes(z, 1:3, "z %s")
  }
  maps <- split(table, table[c("part", "tau")], drop = TRUE)
  new_picture(lapply(maps, spillover_map), columns = 2L, map = TRUE)
}

# From far below 0 to far above it.
map_shades <- c(
  "#E08140", "#F0B488", "#F9DFCB", "#F5F5F5", "#D3E6F2", "#9CC8E3", "#4F9FCE"
)

#' Sort the cells of a map into the classes of `map_shades`.
#' @param x Double vector; `NA` goes in the middle.
#' @param steps Double vector: the three sizes at which the shade deepens.
#' @param template String for `sprintf()`: the label around a bound.
#' @return A factor, whose levels are the entries of the key.
#' @noRd
shade_classes <- function(x, steps, template) {
  x[is.na(x)] <- 0
  depth <- sign(x) * findInterval(abs(x), steps, left.open = TRUE)
  bounds <- c(paste("<", -rev(steps)), paste(">", steps))
  middle <- if (steps[1L] == 0) "0" else sprintf(template, "near 0")
  factor(depth, -3:3, append(sprintf(template, bounds), middle, 3L))
}

#' @param map The rows of `spillover_maps()`'s table for one part and level.
#' @return A panel.
#' @noRd
spillover_map <- function(map) {
  labels <- unique(map$series)
  count <- length(labels)
  map$x <- match(map$source, labels)
  map$y <- count + 1L - match(map$series, labels)
  half <- if (count > 30L) 0.5 else 0.48
  cells <- Map(function(cells, colour, label) {
    new_layer("boxes",
      x = cells$x - half, xend = cells$x + half, y = cells$y - half,
      yend = cells$y + half, colour = colour, label = label
    )
  }, split(map, map$shade), map_shades, levels(map$shade))
  figures <- lapply(if (count <= 8L) c(FALSE, TRUE), function(starred) {
    own <- map[map$starred == starred, ]
    new_layer("text",
      x = own$x, y = own$y, colour = "black", size = min(1, 4.5 / count),
      text = paste0(sprintf("%.2g", own$estimate), if (starred) "*"),
      style = if (starred) "bold" else "solid"
    )
  })
  named <- seq(1L, count, by = ceiling(count / 25))
  new_panel(c(unname(cells), figures),
    level_title(paste("Spillovers of", map$part[1L]), map$tau[1L]),
    "Effect of", "on",
    x = c(0.5, count + 0.5), y = c(0.5, count + 0.5),
    xticks = stats::setNames(named, labels[named]),
    yticks = stats::setNames(count + 1L - named, labels[named])
  )
}
