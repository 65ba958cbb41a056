# The plots of results that are tables of estimates or of tests.

#' Plot a summary, a test across levels, or the forecast of a system
#'
#' * A summary shows each estimate with its normal confidence interval: against
#'   the level if there are several, and otherwise one below the other. Hollow
#'   points are the levels that [summary.qdar()] marks.
#' * `anova()` and `drop1()` show each p-value against the line at 0.05.
#' * The forecast of a system shows the quantiles of each series with their
#'   confidence intervals.
#'
#' A system has a panel for each series.
#'
#' @param x The summary of a fit, a result of [anova.qdar()], or a forecast from
#'   [predict.mqdar()].
#' @inheritParams plot.qdar
#' @return `x`, invisibly.
#' @examples
#' fit <- qdar(sp500_weekly, p = 2, tau = c(0.05, 0.1, 0.9), center = TRUE)
#' plot(summary(update(fit, tau = 0.05)))
#' plot(anova(fit))
#' @rawNamespace S3method(plot, summary.qdar_dar, plot.summary.qdar)
#' @rawNamespace S3method(plot, summary.mqdar, plot.summary.qdar)
#' @rawNamespace S3method(plot, summary.cqdar, plot.summary.qdar)
#' @export
plot.summary.qdar <- function(x, parm = NULL, level = 0.95, ...) {
  dots <- plot_dots(...)
  critical_value(level)
  table <- tidy(x, conf.int = TRUE, conf.level = level)
  terms <- unique(table$term)
  table <- table[table$term %in% terms[match_terms(parm, terms)], ]
  if (is.null(table[["reliable"]])) table$reliable <- TRUE
  panels <- if (length(unique(table[["tau"]])) > 1L) {
    by_series(table, estimate_curves, interval_label(level), title = NULL)
  } else {
    by_series(table, estimate_rows, interval_label(level), title = "Estimates")
  }
  show_picture(new_picture(panels), dots, x)
}

#' @param table Data frame, perhaps with a column `series`.
#' @param draw Function of some rows, their title and `...`, which gives a list
#'   of panels.
#' @param ... Passed on.
#' @param title String or `NULL`: the title where there is no such column.
#' @return List of the panels of all the series.
#' @noRd
by_series <- function(table, draw, ..., title) {
  if (is.null(table[["series"]])) {
    return(draw(table, title, ...))
  }
  do.call(c, lapply(unique(table$series), function(name) {
    draw(table[table$series == name, ], name, ...)
  }))
}

#' @param table Data frame: the rows of `tidy()` for one series, with intervals.
#' @param main String or `NULL`: the title.
#' @param band String: the intervals' entry in the key.
#' @return List of panels.
#' @noRd
estimate_curves <- function(table, main, band) {
  lapply(unique(table$term), function(term) {
    rows <- table[table$term == term, ]
    coefficient_panel(
      rows$tau, rows$estimate, rows$conf.low, rows$conf.high,
      if (is.null(main)) term_symbols(term)[[1L]] else paste0(main, ": ", term),
      band, rows$reliable
    )
  })
}

#' @inherit estimate_curves
#' @noRd
estimate_rows <- function(table, main, band) {
  ticks <- row_ticks(table$term)
  bars <- new_layer("segments",
    x = table$conf.low, xend = table$conf.high,
    y = ticks[!all(is.na(table$conf.low))], yend = ticks,
    colour = bar_colour, size = 5, label = band
  )
  list(rows_panel(
    c(list(bars), estimate_points(table$estimate, ticks, table$reliable)),
    0, ticks, main, "Estimate"
  ))
}

#' @param labels Character vector.
#' @return Named double vector: ticks that list them from the top down.
#' @noRd
row_ticks <- function(labels) {
  stats::setNames(as.double(rev(seq_along(labels))), labels)
}

#' A panel with a name for each row, and an upright line.
#' @param line Double: where that line stands.
#' @param ticks From `row_ticks()`.
#' @param label String or `NULL`: the line's entry in the key.
#' @inheritParams new_panel
#' @return A panel.
#' @noRd
rows_panel <- function(layers, line, ticks, main, xlab, label = NULL,
                       x = NULL) {
  upright <- new_layer("segments",
    x = line, xend = line, y = 0.5, yend = length(ticks) + 0.5,
    colour = "grey50", style = "dashed", label = label
  )
  new_panel(c(list(upright), layers), main, xlab, x = x, yticks = ticks)
}

#' @rdname plot.summary.qdar
#' @export
plot.qdar_anova <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("term", "p.value"))
  panels <- by_series(tidy(x), function(table, main) {
    ticks <- row_ticks(table$term)
    low <- which(table$p.value <= 0.05)
    list(rows_panel(list(
      new_layer("points", x = table$p.value, y = ticks),
      new_layer("points",
        x = table$p.value[low], y = ticks[low],
        label = "rejects at the 5% level", colour = plot_colours[["alert"]]
      )
    ), 0.05, ticks, main, "p-value", "0.05", x = 0:1))
  }, title = test_words[[attr(x, "test") %||% "constancy"]][2L])
  show_picture(new_picture(panels), dots, x)
}

#' @rdname plot.summary.qdar
#' @export
plot.mqdar_forecast <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("series", "tau", "quantile"))
  if (length(unique(x[["horizon"]])) > 1L) {
    panels <- by_series(tidy(x), function(rows, main) {
      list(new_panel(forecast_layers(rows), main, "Steps ahead", "Quantile",
        y = c(0, x$quantile), xticks = whole_ticks(x$horizon)
      ))
    })
    return(show_picture(new_picture(panels), dots, x))
  }
  labels <- unique(x$series)
  tau <- sort(unique(x$tau))
  styles <- level_styles(tau)
  at <- match(x$series, labels)
  points <- lapply(seq_along(tau), function(k) {
    own <- x$tau == tau[k]
    new_layer("points",
      x = at[own], y = x$quantile[own], colour = styles$colour[k],
      label = styles$label[[k]]
    )
  })
  panel <- new_panel(
    c(list(new_layer("rules", y = 0, colour = "grey60")), points, list(
      interval_bars(x, at)
    )), "Forecast quantiles",
    x = range(at) + c(-0.5, 0.5),
    xticks = stats::setNames(seq_along(labels), labels)
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' The `plot()` method of the results that have nothing to draw, in place of
#' R's error about the components of a list.
#' @param x A `qdar_map` or a `qdar_control`.
#' @param ... The caller's dots.
#' @rawNamespace S3method(plot, qdar_control, refuse_plot)
#' @rawNamespace S3method(plot, qdar_map, refuse_plot)
#' @noRd
refuse_plot <- function(x, ...) {
  plot_dots(...)
  qdar_abort(c(
    "A result of {.fn {class(x)[1L]}} has no plot.",
    i = if (inherits(x, "qdar_map")) {
      "Plot one of its elements, as in {.code plot(x[[1]])}."
    } else {
      "{.fn tidy} gives it as a table."
    }
  ))
}
