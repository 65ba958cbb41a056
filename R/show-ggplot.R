# Draws a picture with ggplot2.

#' Plots for ggplot2
#'
#' Every result that has a `plot()` method has one for [ggplot2::autoplot()]. It
#' takes the same arguments, and shows the same data. Panels become facets.
#'
#' Titles and limits can be set with `main`, `sub`, `xlab`, `ylab`, `xlim` and
#' `ylim`, or by adding to the plot. The plot follows the current ggplot2 theme,
#' and its key is made of a colour and a fill scale, which can be replaced.
#'
#' @return `autoplot()` gives a ggplot.
#' @seealso [plot.qdar()], [plot.qdar_forecast()], [plot.qdar_roll()],
#'   [plot.qdar_risk()], [plot.summary.qdar()], [plot.mqdar()] and
#'   [plot.qdar_stationarity()] for the arguments.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- qdar(sp500_weekly, p = 1, tau = 1:9 / 10, center = TRUE)
#' ggplot2::autoplot(fit, parm = "beta1") + ggplot2::theme_minimal()
#' @name qdar-autoplot
#' @aliases autoplot
#' @evalNamespace sprintf("S3method(ggplot2::autoplot, %s, autoplot_result)",
#'   c(list_results, table_results, "qdar_roll", "qdar_map"))
NULL

#' The `autoplot()` method of every class that has a `plot()` method.
#' @param object A result.
#' @param ... The arguments of that method.
#' @return A ggplot.
#' @noRd
autoplot_result <- function(object, ...) {
  plot(object, ..., .render = as_ggplot)
}

#' @inheritParams draw_picture
#' @return A ggplot.
#' @noRd
as_ggplot <- function(picture, settings) {
  panels <- lapply(picture$panels, widen_panel, if (picture$map) 0 else 0.04)
  if (!is.null(settings$ylim)) {
    panels <- lapply(panels, replace, "ylim", list(range(settings$ylim)))
  }
  first <- panels[[1L]]
  alone <- length(panels) == 1L
  titles <- utils::modifyList(
    first[c(if (alone) "main", if (share_x(panels)) "xlab", "ylab")], settings
  )
  titles <- Filter(function(title) !identical(title, ""), titles)
  corners <- do.call(rbind, lapply(seq_along(panels), function(i) {
    data.frame(panel = i, x = panels[[i]]$xlim, y = panels[[i]]$ylim)
  }))
  key <- picture_key(picture)
  ggplot2::ggplot(plain_times(corners)) + list(
    ggplot2::geom_blank(map_columns(x = "x", y = "y")),
    lapply(merge_layers(panels), as_geom), key_scales(key),
    axis_scales(first), if (!alone) facet_panels(panels, picture),
    ggplot2::coord_cartesian(xlim = settings$xlim, ylim = settings$ylim),
    ggplot2::labs(
      title = titles$main, subtitle = titles$sub, x = titles$xlab,
      y = titles$ylab, colour = NULL, fill = NULL
    ),
    ggplot2::theme(legend.position = "bottom", legend.box = "vertical"),
    if (has_upright_names(first)) {
      ggplot2::guides(x = ggplot2::guide_axis(angle = 90))
    }
  )
}

#' @param panel A list from `new_panel()`.
#' @param share Double: the margin to add around its limits.
#' @return That panel.
#' @noRd
widen_panel <- function(panel, share) {
  for (axis in c("xlim", "ylim")) {
    ends <- as.double(panel[[axis]])
    margin <- if (diff(ends) > 0) share * diff(ends) else 0.4 * abs(ends[1L])
    panel[[axis]] <- panel[[axis]] + c(-margin, margin)
  }
  panel
}

#' @param data Data frame.
#' @return It, with times other than dates and instants as plain numbers.
#' @noRd
plain_times <- function(data) {
  for (name in intersect(c("x", "xend"), names(data))) {
    if (!is_calendar(data[[name]])) data[[name]] <- as.double(data[[name]])
  }
  data
}

#' @param ... Strings: the column for each aesthetic, or `NULL`.
#' @return A mapping of ggplot2.
#' @noRd
map_columns <- function(...) {
  ggplot2::aes(!!!lapply(c(...), as.name))
}

#' Join the layers that have one style, since ggplot2 is slow with many.
#' @param panels List of panels.
#' @return List of layers, whose data also has `panel`, `piece` and `label`.
#' @noRd
merge_layers <- function(panels) {
  layers <- do.call(c, lapply(seq_along(panels), function(i) {
    lapply(stack_layers(panels[[i]]$layers), place_layer, panels[[i]], i)
  }))
  styles <- vapply(layers, function(x) toString(x[names(x) != "data"]), "")
  alike <- split(layers, factor(styles, unique(styles)))
  stack_layers(lapply(unname(alike), function(layers) {
    pieces <- do.call(c, lapply(layers, `[[`, "data"))
    layer <- layers[[1L]]
    layer$data <- plain_times(do.call(rbind, unname(pieces)))
    layer$data$piece <- rep(seq_along(pieces), vapply(pieces, nrow, 0L))
    layer$data$label <- rep(layer$label, nrow(layer$data))
    layer
  }))
}

#' @param layer A list from `new_layer()`.
#' @param panel The panel that holds it.
#' @param index Integer: the position of that panel.
#' @return The layer, with a list of unbroken pieces as its data.
#' @noRd
place_layer <- function(layer, panel, index) {
  data <- cbind(layer$data, panel = index)
  # A facet has no limits of its own, so what leaves them is cut off here.
  layer$data <- switch(layer$kind,
    band = band_pieces(data, panel$xlim, panel$ylim),
    line = list(data[nrow(data) > 1L, ]),
    rules = list(data[findInterval(data$y, panel$ylim) %in% 1L, ]),
    list(data)
  )
  layer
}

#' @param layer A list from `merge_layers()`.
#' @return A layer of ggplot2.
#' @noRd
as_geom <- function(layer) {
  paint <- if (layer$kind %in% c("boxes", "band")) "fill" else "colour"
  keyed <- !is.null(layer$label)
  geom <- function(fun, columns, ...) {
    columns[paint[keyed]] <- "label"
    do.call(fun, c(
      list(map_columns(columns), layer$data, na.rm = TRUE, ...),
      list(show.legend = keyed & c(colour = "colour", fill = "fill") == paint),
      if (!keyed) stats::setNames(list(layer$colour), paint)
    ))
  }
  stroke <- function(fun, columns) {
    geom(fun, columns,
      linewidth = 0.4 * layer$size, linetype = layer$style, key_glyph = "path"
    )
  }
  xy <- c(x = "x", y = "y")
  edges <- c(ymin = "y", ymax = "yend")
  switch(layer$kind,
    boxes = geom(ggplot2::geom_rect, c(xmin = "x", xmax = "xend", edges)),
    band = geom(ggplot2::geom_ribbon, c(x = "x", edges, group = "piece")),
    rules = stroke(ggplot2::geom_hline, c(yintercept = "y")),
    segments = stroke(
      ggplot2::geom_segment, c(xy, xend = "xend", yend = "yend")
    ),
    line = stroke(ggplot2::geom_path, c(xy, group = "piece")),
    points = geom(ggplot2::geom_point, xy,
      size = 2 * layer$size, shape = point_shapes[[layer$style]], fill = "white"
    ),
    text = geom(ggplot2::geom_text, c(xy, label = "text"),
      size = 3.2 * layer$size, fontface = 1L + (layer$style == "bold")
    )
  )
}

#' @param key Data frame from `picture_key()`.
#' @return List of the scales that show it.
#' @noRd
key_scales <- function(key) {
  scale <- function(fun, rows, order, looks = list()) {
    if (nrow(rows) > 0L) {
      fun(
        values = stats::setNames(rows$colour, rows$label), limits = rows$label,
        guide = ggplot2::guide_legend(
          order = order, override.aes = looks, byrow = TRUE,
          nrow = ceiling(sum(nchar(rows$label) + 6) / 85)
        )
      )
    }
  }
  marks <- key[!key$filled, ]
  list(
    scale(ggplot2::scale_colour_manual, marks, 1L, list(
      linetype = marks$line, shape = marks$shape, size = 2,
      linewidth = 0.4 * pmin(pmax(marks$size, 1.5), 6)
    )),
    scale(ggplot2::scale_fill_manual, key[key$filled, ], 2L)
  )
}

#' @inheritParams widen_panel
#' @return List of the scales of both axes, which add no margin of their own.
#' @noRd
axis_scales <- function(panel) {
  scale <- function(fun, ticks) {
    if (is.null(ticks)) {
      return(fun(expand = c(0, 0)))
    }
    fun(
      expand = c(0, 0), breaks = unname(ticks), labels = names(ticks),
      minor_breaks = NULL
    )
  }
  across <- switch(class(panel$xlim)[1L],
    Date = ggplot2::scale_x_date,
    POSIXct = ggplot2::scale_x_datetime,
    ggplot2::scale_x_continuous
  )
  list(
    scale(across, panel$xticks),
    scale(ggplot2::scale_y_continuous, panel$yticks)
  )
}

#' @param panels List of panels.
#' @inheritParams draw_picture
#' @return The facets of ggplot2.
#' @noRd
facet_panels <- function(panels, picture) {
  titles <- lapply(panels, function(panel) as.expression(panel$main))
  # A string is not parsed, so the name of a series stays text.
  labeller <- function(labels) list(titles[as.integer(labels[[1L]])])
  free <- if (share_x(panels)) "free_y" else "free"
  ggplot2::facet_wrap("panel",
    ncol = picture$columns, scales = if (picture$map) "fixed" else free,
    labeller = labeller
  )
}

#' @param panels List of panels.
#' @return A flag: do they all have the same quantity on the x axis?
#' @noRd
share_x <- function(panels) {
  length(unique(lapply(panels, `[[`, "xlab"))) == 1L
}
