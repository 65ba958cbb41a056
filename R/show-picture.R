# What a plot shows, as plain data. A picture holds panels, and a panel holds
# layers. show-graphics.R draws it with base graphics, and show-ggplot.R with
# ggplot2, so that no result describes its plot twice.

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
plot_colours <- c(
  fit = "#0072B2", alert = "#D55E00", green = "#009E73", pink = "#CC79A7",
  amber = "#E69F00", sky = "#56B4E9"
)

# Opaque, because not every device can draw transparency.
band_colour <- "#CCE3F0"
bar_colour <- "#99C7E0"

# The columns that each kind of layer needs. Later kinds cover earlier ones.
layer_kinds <- list(
  boxes = c("x", "xend", "y", "yend"), band = c("x", "y", "yend"), rules = "y",
  segments = c("x", "xend", "y", "yend"), line = c("x", "y"),
  points = c("x", "y"), text = c("x", "y", "text")
)

#' One thing to draw, in one style.
#' @param kind String: a name of `layer_kinds`. A band lies between `y` and
#'   `yend`, and like a line it breaks at `NA`. Rules cross the whole panel.
#' @param ... Vectors: the columns of that kind, recycled. `x` may hold dates.
#' @param colour String.
#' @param label String or `NULL`: its entry in the key. Layers that share a
#'   label share their style.
#' @param size Double: the width of lines, or the size of points and text.
#' @param style String: `"solid"`, `"dashed"` or another line type of R; for
#'   points `"solid"`, `"hollow"`, `"ring"` or `"cross"`; for text also
#'   `"bold"`.
#' @return A list.
#' @noRd
new_layer <- function(kind, ..., colour = plot_colours[["fit"]], label = NULL,
                      size = 1, style = "solid") {
  data <- list(...)[layer_kinds[[kind]]]
  rows <- if (all(lengths(data) > 0L)) max(lengths(data)) else 0L
  data <- lapply(data, function(x) unname(x[rep_len(seq_along(x), rows)]))
  list(
    kind = kind, data = list2DF(data), colour = unname(colour), label = label,
    size = size, style = style
  )
}

# The plotting symbol of each style of points.
point_shapes <- c(solid = 16, hollow = 21, ring = 1, cross = 4)

#' One pair of axes.
#' @param layers List of layers; a `NULL` is left out.
#' @param main,xlab,ylab Strings, or calls for plotmath.
#' @param x,y Vectors whose ranges the axes must cover; `NULL` covers the
#'   layers.
#' @param xticks,yticks `NULL`, or double vectors: the places of the ticks, with
#'   their labels as names.
#' @return A list.
#' @noRd
new_panel <- function(layers, main = "", xlab = "", ylab = "", x = NULL,
                      y = NULL, xticks = NULL, yticks = NULL) {
  layers <- layers[lengths(layers) > 0L]
  span <- function(values, columns) {
    if (is.null(values)) {
      values <- do.call(c, unname(do.call(c, lapply(layers, function(layer) {
        as.list(layer$data[names(layer$data) %in% columns])
      }))))
    }
    values <- values[is.finite(values)]
    if (length(values) == 0L) c(0, 1) else range(values)
  }
  list(
    layers = layers, main = main, xlab = xlab, ylab = ylab,
    xlim = span(x, c("x", "xend")), ylim = span(y, c("y", "yend")),
    xticks = xticks, yticks = yticks
  )
}

#' Panels with one key. They share the kind of their x axis; ggplot2 also takes
#' the ticks and the title of the y axis from the first.
#' @param panels List of panels.
#' @param columns Integer or `NULL`: the panels in a row.
#' @param map Flag: do boxes fill the panels, which then have no axis lines?
#' @return A list.
#' @noRd
new_picture <- function(panels, columns = NULL, map = FALSE) {
  count <- length(panels)
  if (is.null(columns)) {
    columns <- if (count == 4L) 2L else 3L
  }
  if (count == 1L) {
    for (axis in c("x", "y")) {
      ticks <- paste0(axis, "ticks")
      ends <- panels[[1L]][[paste0(axis, "lim")]]
      panels[[1L]][ticks] <- list(panels[[1L]][[ticks]] %||% money_ticks(ends))
    }
  }
  list(panels = unname(panels), columns = min(columns, count), map = map)
}

#' @param limits The range of an axis.
#' @return Ticks with separators, if R might write them as powers of ten; else
#'   `NULL`.
#' @noRd
money_ticks <- function(limits) {
  if (!is.object(limits) && isTRUE(max(abs(limits)) >= 5e4)) {
    at <- pretty(limits, 4L)
    structure(stats::setNames(at, format_count(at)), money = TRUE)
  }
}

#' @param picture A list from `new_picture()`.
#' @return A data frame with a row for each label that marks something: `label`,
#'   `colour`, `size`, and `filled`, `line` and `shape`, which say how to show
#'   it.
#' @noRd
picture_key <- function(picture) {
  layers <- do.call(c, lapply(picture$panels, `[[`, "layers"))
  layers <- Filter(function(layer) !is.null(layer$label), layers)
  field <- function(name, type = "") vapply(layers, `[[`, type, name)
  kind <- field("kind")
  style <- field("style")
  key <- data.frame(
    label = field("label"), colour = field("colour"), size = field("size", 0),
    filled = kind %in% c("boxes", "band"),
    line = ifelse(kind %in% c("rules", "segments", "line"), style, "blank"),
    shape = ifelse(kind == "points", point_shapes[style], NA_real_)
  )
  used <- key$label[vapply(layers, function(x) !all(is.na(x$data$y)), NA)]
  key[key$label %in% used & !duplicated(key$label), ]
}

#' @param layers List of layers.
#' @return Those that hold something, in the order in which they are drawn.
#' @noRd
stack_layers <- function(layers) {
  layers <- Filter(function(layer) !all(is.na(layer$data$y)), layers)
  layers[order(match(vapply(layers, `[[`, "", "kind"), names(layer_kinds)))]
}

#' Split a band at its gaps. A lone point is widened to a bar.
#' @param data Data frame: that of a band.
#' @param xlim,ylim The ranges of the panel's axes. The band is cut off at the
#'   second, so an infinite edge runs along the border.
#' @return List of such data frames.
#' @noRd
band_pieces <- function(data, xlim, ylim) {
  data$y <- pmin(pmax(data$y, ylim[1L]), ylim[2L])
  data$yend <- pmin(pmax(data$yend, ylim[1L]), ylim[2L])
  known <- !is.na(data$y) & !is.na(data$yend)
  lapply(split(data[known, ], cumsum(!known)[known]), function(piece) {
    if (nrow(piece) == 1L) {
      width <- diff(as.double(xlim))
      piece <- piece[c(1L, 1L), ]
      piece$x <- piece$x + c(-0.008, 0.008) * if (width > 0) width else xlim[1L]
    }
    piece
  })
}

#' Ticks at whole numbers only.
#' @param x Integer vector: the values on the axis.
#' @return Named double vector, for `new_panel()`.
#' @noRd
whole_ticks <- function(x) {
  at <- unique(x)
  if (length(at) > 12L) {
    at <- unique(pmax(min(x), round(pretty(x))))
  }
  stats::setNames(as.double(at), at)
}

# What the dots of a plot may set: first for both kinds of graphics, then for
# base graphics alone.
plot_labels <- c("main", "sub", "xlab", "ylab", "xlim", "ylim")
plot_parameters <- c(
  "las", "bty", "family", "cex.axis", "cex.lab", "cex.main", "font.main",
  "col.main"
)

#' Check the dots of a plot method.
#' @param ... The caller's dots.
#' @param .render `NULL` for base graphics, or a function of a picture and the
#'   dots, whose value the method returns. `autoplot()` comes in this way, so it
#'   has the arguments of `plot()`.
#' @return A list of `settings` and `render`, for `show_picture()`.
#' @noRd
plot_dots <- function(..., .render = NULL) {
  allowed <- c(plot_labels, if (is.null(.render)) plot_parameters)
  own <- names(formals(sys.function(sys.parent())))
  check_names(...names(), ...length(), allowed, c(own, allowed))
  list(settings = list(...), render = .render)
}

#' The last step of every plot method.
#' @param picture A list from `new_picture()`.
#' @param dots A list from `plot_dots()`.
#' @param value Any object: what `plot()` returns.
#' @return `value`, invisibly; for `autoplot()`, a ggplot.
#' @noRd
show_picture <- function(picture, dots, value) {
  if (!is.null(dots$render)) {
    return(dots$render(picture, dots$settings))
  }
  draw_picture(picture, dots$settings)
  invisible(value)
}
