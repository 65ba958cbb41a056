# The panels that several plots share.

#' @param tau Double vector of levels.
#' @return Character vector, such as `"2.5%"`.
#' @noRd
percent_labels <- function(tau) {
  sprintf("%.4g%%", 100 * tau)
}

# More levels than this have no colours of their own, and as lines they would
# hide a series.
most_lines <- 5L

#' Colour levels, and choose those that the key names.
#' @param tau Double vector of levels.
#' @return A list of the vector `colour` and the list `label`.
#' @noRd
level_styles <- function(tau) {
  count <- length(tau)
  label <- as.list(percent_labels(tau))
  if (count <= most_lines) {
    return(list(colour = plot_colours[-2L][seq_len(count)], label = label))
  }
  label[-order(tau)[round(seq(1, count, length.out = 3L))]] <- list(NULL)
  colour <- grDevices::hcl.colors(count, "viridis")[rank(tau)]
  list(colour = colour, label = label)
}

#' Quantiles as bands that darken towards the median, or else as lines.
#' @inheritParams quantile_panel
#' @return List of layers.
#' @noRd
quantile_layers <- function(time, quantiles, tau) {
  labels <- percent_labels(tau)
  if (length(tau) <= most_lines) {
    return(lapply(order(tau), function(k) {
      new_layer("line",
        x = time, y = quantiles[, k], colour = level_styles(tau)$colour[k],
        label = labels[k]
      )
    }))
  }
  depth <- signif(tail_probability(tau), 10L)
  edges <- lapply(sort(unique(depth)), function(least) {
    match(range(tau[depth >= least]), tau)
  })
  edges <- Filter(function(edge) edge[1L] != edge[2L], edges)
  shades <- grDevices::colorRampPalette(c(band_colour, "#4F9FCE"))
  named <- round(seq(1, length(edges), length.out = 3L))
  Map(function(edge, colour, k) {
    new_layer("band",
      x = time, y = quantiles[, edge[1L]], yend = quantiles[, edge[2L]],
      colour = colour,
      label = if (k %in% named) paste(labels[edge], collapse = " to ")
    )
  }, edges, shades(length(edges)), seq_along(edges))
}

#' One coefficient against the level, with its band.
#' @param tau,estimate Double vectors; an `NA` estimate leaves a gap.
#' @param lower,upper Double vectors: the edges of the band, or `NA`. An
#'   infinite one runs off the panel.
#' @param main String or call: the title.
#' @param band String: the band's entry in the key.
#' @param reliable Logical vector; the other levels get hollow points.
#' @param reference `NULL`, or a DAR's estimate and its two limits.
#' @param reach Double: how far from an estimate the axis follows its band.
#' @return A panel.
#' @noRd
coefficient_panel <- function(tau, estimate, lower, upper, main, band,
                              reliable = TRUE, reference = NULL, reach = Inf) {
  at <- data.frame(tau, estimate, lower, upper, reliable, row.names = NULL)
  at <- at[order(tau), ]
  sound <- at[at$reliable, ]
  # A band that cannot be trusted does not get to set the axis.
  framed <- if (nrow(sound) > 0L) sound else at
  alert <- plot_colours[["alert"]]
  layers <- list(
    new_layer("band",
      x = at$tau, y = at$lower, yend = at$upper, colour = band_colour,
      label = band
    ),
    new_layer("rules", y = 0, colour = "grey60"),
    new_layer("line", x = at$tau, y = at$estimate, size = 1.5),
    if (!is.null(reference)) {
      new_layer("rules", y = reference[1L], colour = alert, label = "DAR")
    },
    if (!is.null(reference)) {
      new_layer("rules", y = reference[-1L], colour = alert, style = "dashed")
    }
  )
  new_panel(
    c(layers, estimate_points(at$tau, at$estimate, at$reliable)), main,
    quote(tau),
    y = c(
      estimate, reference, pmax(framed$lower, framed$estimate - reach),
      pmin(framed$upper, framed$estimate + reach)
    )
  )
}

#' @param x,y Double vectors.
#' @param reliable Logical vector; the other points are hollow.
#' @return List of two layers.
#' @noRd
estimate_points <- function(x, y, reliable) {
  list(
    new_layer("points", x = x[reliable], y = y[reliable], size = 0.8),
    new_layer("points",
      x = x[!reliable], y = y[!reliable], size = 0.8, style = "hollow",
      label = "interval not trusted"
    )
  )
}

#' @param confidence Double: a confidence level.
#' @param method String or `NULL`: the kind of interval.
#' @return A string for the key.
#' @noRd
interval_label <- function(confidence, method = NULL) {
  words <- c(percent_labels(confidence), method, "confidence interval")
  paste(words, collapse = " ")
}

#' A series with its quantiles, and its breaches of the outermost in each tail.
#' @param time Vector of dates or numbers.
#' @param actual Double vector.
#' @param quantiles Double matrix: times by levels.
#' @param tau Double vector of levels.
#' @param main,ylab Strings: the titles.
#' @param more List of further layers.
#' @return A panel.
#' @noRd
quantile_panel <- function(time, actual, quantiles, tau, main, ylab,
                           more = list()) {
  quantiles <- matrix(quantiles, ncol = length(tau))
  breach <- which(
    (min(tau) <= 0.5 & actual < quantiles[, which.min(tau)]) |
      (max(tau) > 0.5 & actual > quantiles[, which.max(tau)])
  )
  series <- new_layer("line",
    x = time, y = actual, size = 0.7,
    colour = if (length(tau) > most_lines) "grey20" else "grey65"
  )
  breaches <- new_layer("points",
    x = time[breach], y = actual[breach], colour = plot_colours[["alert"]],
    size = 0.6, label = "breaches"
  )
  lines <- quantile_layers(time, quantiles, tau)
  new_panel(
    c(list(series), lines, more, list(breaches)), main, time_title(time), ylab
  )
}

#' @param time Vector of dates or numbers.
#' @return A string: the title of that axis, if it only counts.
#' @noRd
time_title <- function(time) {
  if (is.integer(time)) "Observation" else ""
}

#' @param title String.
#' @param tau Double: one level.
#' @return A call for plotmath.
#' @noRd
level_title <- function(title, tau) {
  bquote(.(title) * "," ~ tau == .(tau))
}

#' Write the names of terms as the paper does.
#' @param labels Character: names such as `"phi1"` or `"window22"`.
#' @return List of symbols and calls for plotmath.
#' @noRd
term_symbols <- function(labels) {
  lapply(labels, function(label) {
    parts <- regmatches(label, regexec("^(phi|beta)([0-9]+)$", label))[[1L]]
    if (length(parts) == 0L) {
      return(as.name(label))
    }
    call("[", as.name(parts[2L]), as.numeric(parts[3L]))
  })
}
