# Draws a picture with base graphics.

key_size <- 0.85
rows_on_page <- 4L

#' One panel keeps to the user's layout, and holds its key. Several have the
#' key below them, on each page.
#' @param picture A list from `new_picture()`.
#' @param settings Named list: the user's arguments for `plot()`.
#' @return `NULL`.
#' @noRd
draw_picture <- function(picture, settings) {
  panels <- picture$panels
  key <- picture_key(picture)
  alone <- length(panels) == 1L
  old <- if (alone) widen_margins(picture) else divide_device(picture, key)
  on.exit(graphics::par(as.list(old)))
  for (i in seq_along(panels)) {
    draw_panel(panels[[i]], settings, if (alone) key, picture$map)
    if (!alone && (i - 1L) %% (rows_on_page * picture$columns) == 0L) {
      draw_key(key, graphics::par("din")[1L],
        x = graphics::grconvertX(0.5, "ndc"),
        y = graphics::grconvertY(0, "ndc"), xjust = 0.5, yjust = 0
      )
    }
  }
}

#' @inheritParams draw_picture
#' @param key Data frame from `picture_key()`.
#' @return The list to give to `graphics::par()` on exit.
#' @noRd
divide_device <- function(picture, key) {
  # Setting mfrow resets cex and mex, so they are restored after it.
  old <- graphics::par(
    c("mfrow", "cex", "mex", "oma", "mar", "mgp", "tcl", "ask")
  )
  rows <- ceiling(length(picture$panels) / picture$columns)
  graphics::par(
    mfrow = c(min(rows, rows_on_page), picture$columns),
    ask = old$ask || rows > rows_on_page && grDevices::dev.interactive(),
    mar = panel_margins(picture), mgp = c(2.1, 0.6, 0), tcl = -0.3
  )
  graphics::par(oma = c(key_lines(key, graphics::par("din")[1L]), 0, 0, 0))
  old
}

#' @inheritParams draw_picture
#' @return Double vector: the margins in lines, with room for names on the axes.
#' @noRd
panel_margins <- function(picture) {
  panel <- picture$panels[[1L]]
  c(3.4 + upright_room(panel), 3.8 + name_room(panel$yticks), 2, 0.8)
}

#' @param ticks Named vector or `NULL`.
#' @return Double: the lines that its names need beyond those of a number.
#' @noRd
name_room <- function(ticks) {
  min(0.5 * max(nchar(names(ticks), "width") - 3, 0), 7)
}

#' @param panel A list from `new_panel()`.
#' @return A flag: are the names on the x axis too many to lie side by side?
#' @noRd
has_upright_names <- function(panel) {
  sum(nchar(names(panel$xticks), "width")) > 28L &&
    is.null(attr(panel$xticks, "money"))
}

#' @inheritParams has_upright_names
#' @return Double: the lines that those names add to the margin.
#' @noRd
upright_room <- function(panel) {
  if (has_upright_names(panel)) 0.5 + name_room(panel$xticks) else 0
}

#' @inheritParams has_upright_names
#' @inheritParams draw_picture
#' @param key Data frame from `picture_key()` to draw inside, or `NULL`.
#' @param map Flag, as in `new_picture()`.
#' @return `NULL`.
#' @noRd
draw_panel <- function(panel, settings, key, map) {
  room <- graphics::par("pin")
  share <- min(key_lines(key, room[1L]) * graphics::par("csi") / room[2L], 0.4)
  frame <- utils::modifyList(list(
    x = panel$xlim, y = panel$ylim + c(0, diff(panel$ylim) / (1 / share - 1)),
    type = "n", main = panel$main, xlab = panel$xlab, ylab = panel$ylab,
    xaxt = if (is.null(panel$xticks)) "s" else "n",
    yaxt = if (is.null(panel$yticks)) "s" else "n",
    xaxs = if (map) "i" else "r", yaxs = if (map) "i" else "r",
    las = 1, bty = if (map) "n" else "l", font.main = 1
  ), settings)
  titles <- frame[c("xlab", "ylab")]
  frame[c("xlab", "ylab")] <- ""
  do.call(graphics::plot, frame, quote = TRUE)
  draw_axes(panel, titles, frame, map)
  for (layer in stack_layers(panel$layers)) {
    draw_layer(layer, panel$xlim)
  }
  draw_key(key, room[1L], x = "top")
}

#' Draw the named ticks, and the titles of the axes clear of them.
#' @inheritParams draw_panel
#' @param titles List of `xlab` and `ylab`.
#' @param frame Named list: the arguments that opened the panel.
#' @return `NULL`.
#' @noRd
draw_axes <- function(panel, titles, frame, map) {
  ticks <- list(panel$xticks, panel$yticks)
  room <- c(upright_room(panel), 0.3 + name_room(panel$yticks))
  for (side in 1:2) {
    if (!is.null(ticks[[side]])) {
      graphics::axis(side, ticks[[side]], names(ticks[[side]]),
        tick = !map, las = if (has_upright_names(panel)) 2 else frame$las,
        cex.axis = frame$cex.axis, gap.axis = 0.1,
        mgp = if (map) c(2, 0.4, 0) else graphics::par("mgp")
      )
    }
    line <- if (map) 2.1 else graphics::par("mgp")[1L]
    do.call(graphics::title, quote = TRUE, c(
      titles[side], frame[names(frame) %in% c("cex.lab", "family")],
      line = min(line + room[side], graphics::par("mar")[side] - 1)
    ))
  }
}

#' @param layer A list from `new_layer()`.
#' @param xlim The range of the panel's x axis.
#' @return `NULL`.
#' @noRd
draw_layer <- function(layer, xlim) {
  data <- layer$data
  colour <- layer$colour
  size <- layer$size
  style <- layer$style
  ylim <- sort(graphics::par("usr")[3:4])
  switch(layer$kind,
    boxes = graphics::rect(data$x, data$y, data$xend, data$yend,
      col = colour, border = NA
    ),
    band = for (piece in band_pieces(data, xlim, ylim)) {
      graphics::polygon(c(piece$x, rev(piece$x)), c(piece$y, rev(piece$yend)),
        col = colour, border = NA
      )
    },
    rules = graphics::abline(h = data$y, col = colour, lwd = size, lty = style),
    segments = graphics::segments(data$x, data$y, data$xend, data$yend,
      col = colour, lwd = size, lty = style, lend = "butt"
    ),
    line = graphics::lines(data$x, data$y,
      col = colour, lwd = size, lty = style
    ),
    points = graphics::points(data$x, data$y,
      col = colour, cex = size, pch = point_shapes[[style]], bg = "white"
    ),
    text = graphics::text(data$x, data$y, data$text,
      col = colour, font = 1L + (style == "bold"),
      # Text is no wider than one unit of the x axis, which is a cell of a map.
      cex = min(size, 0.85 / max(graphics::strwidth(c("-0.000", data$text))))
    )
  )
}

#' @param key Data frame from `picture_key()`, or `NULL`.
#' @param width Double: the room for it, in inches.
#' @return Integer: its columns, as few as fill the fewest rows.
#' @noRd
key_columns <- function(key, width) {
  padded <- paste0(key$label, "MMMM")
  entry <- max(graphics::strwidth(padded, "inches", key_size))
  rows <- ceiling(nrow(key) / max(floor(width / entry), 1))
  ceiling(nrow(key) / rows)
}

#' @inheritParams key_columns
#' @return Double: its height in lines.
#' @noRd
key_lines <- function(key, width) {
  if (NROW(key) == 0L) {
    return(0)
  }
  key_size * (ceiling(nrow(key) / key_columns(key, width)) + 0.6)
}

#' @inheritParams key_columns
#' @param ... Its place, for `graphics::legend()`.
#' @return `NULL`.
#' @noRd
draw_key <- function(key, width, ...) {
  if (NROW(key) > 0L) {
    graphics::legend(...,
      legend = paste0(key$label, "  "), col = key$colour, lty = key$line,
      lwd = pmin(pmax(key$size, 1.5), 6),
      pch = replace(key$shape, key$filled, 15),
      pt.cex = ifelse(key$filled, 2, 1), pt.bg = "white", pt.lwd = 1,
      ncol = key_columns(key, width), cex = key_size, bty = "n", seg.len = 1.6,
      x.intersp = 0.6, xpd = NA
    )
  }
}

#' Make room for the names on the axes of a lone panel.
#' @inheritParams draw_picture
#' @return The graphical parameters to restore, or `NULL`.
#' @noRd
widen_margins <- function(picture) {
  needed <- panel_margins(picture)
  if (picture$map) {
    graphics::par(mar = needed + c(0.5, 0, 1, 0))
  } else if (name_room(picture$panels[[1L]]$yticks) > 0) {
    graphics::par(mar = pmax(graphics::par("mar"), needed * c(0, 1, 0, 0)))
  }
}
