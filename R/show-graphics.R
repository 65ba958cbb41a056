# Okabe and Ito's colours, which readers with colour blindness can tell apart.
plot_colours <- c(
  fit = "#0072B2", alert = "#D55E00", green = "#009E73", pink = "#CC79A7",
  amber = "#E69F00", sky = "#56B4E9"
)

# Opaque, because not every device can draw transparency.
band_colour <- "#CCE3F0"

#' Check the dots of a plot method: they may only set these parameters.
#' @param ... The caller's dots.
#' @return A named list, for `open_panel()`.
#' @noRd
plot_dots <- function(...) {
  allowed <- c(
    "main", "sub", "xlab", "ylab", "xlim", "ylim", "las", "bty", "family",
    "cex.axis", "cex.lab", "cex.main", "font.main", "col.main"
  )
  given <- ...names()
  if (...length() > sum(given %in% allowed)) {
    own <- names(formals(sys.function(sys.parent())))
    refuse_arguments(setdiff(given, allowed), c(own, allowed))
  }
  list(...)
}

#' Divide the device into panels. One panel leaves the user's layout alone.
#' @param count Integer: the panels to be drawn. A page holds four rows.
#' @param columns Integer or `NULL`: the panels in a row.
#' @return The list to give to `graphics::par()` on exit.
#' @noRd
panel_layout <- function(count, columns = NULL) {
  if (count == 1L) {
    return(list())
  }
  if (is.null(columns)) {
    columns <- if (count == 4L) 2L else min(count, 3L)
  }
  # Setting mfrow resets cex and mex, so they are restored after it.
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp", "tcl", "ask"))
  rows <- ceiling(count / columns)
  graphics::par(
    mfrow = c(min(rows, 4L), columns),
    ask = old$ask || rows > 4L && grDevices::dev.interactive(),
    mar = c(3.2, 3.6, 2, 0.8), mgp = c(2.1, 0.6, 0), tcl = -0.3
  )
  old
}

#' Start an empty panel.
#' @param x,y Vectors whose ranges the axes must cover; `x` may hold dates.
#' @param dots Named list from `plot_dots()`, which overrides the rest.
#' @param ... Defaults for `plot()`, such as `main`.
#' @return `NULL`.
#' @noRd
open_panel <- function(x, y, dots = list(), ...) {
  defaults <- list(
    x = range(x), y = range(y, finite = TRUE), type = "n", xlab = "",
    ylab = "", las = 1, bty = "l", font.main = 1
  )
  settings <- utils::modifyList(utils::modifyList(defaults, list(...)), dots)
  do.call(graphics::plot, settings, quote = TRUE)
}

#' Shade a band. It breaks where a bound is missing; a lone point gets a bar.
#' @param x,lower,upper Double vectors, in the order of `x`.
#' @param colour String.
#' @return `NULL`.
#' @noRd
draw_band <- function(x, lower, upper, colour = band_colour) {
  known <- is.finite(lower) & is.finite(upper)
  for (run in split(which(known), cumsum(!known)[known])) {
    if (length(run) == 1L) {
      graphics::segments(x[run], lower[run], x[run], upper[run],
        col = colour, lwd = 8, lend = "butt"
      )
    } else {
      graphics::polygon(c(x[run], rev(x[run])), c(lower[run], rev(upper[run])),
        col = colour, border = NA
      )
    }
  }
}

#' Draw one coefficient against the level, with its band.
#' @param tau,estimate Double vectors; an `NA` estimate leaves a gap.
#' @param margin Double vector: half the width of the band, or `NA`.
#' @param title String or expression.
#' @param reliable Logical vector; the other levels get hollow points.
#' @param reference `NULL`, or a DAR's estimate and margin to draw across.
#' @param dots Named list from `plot_dots()`.
#' @return `NULL`.
#' @noRd
draw_coefficient <- function(tau, estimate, margin, title, reliable = TRUE,
                             reference = NULL, dots = list()) {
  sorted <- order(tau)
  margin <- rep_len(margin, length(tau))[sorted]
  reliable <- rep_len(reliable, length(tau))[sorted]
  estimate <- estimate[sorted]
  tau <- tau[sorted]
  lower <- estimate - margin
  upper <- estimate + margin
  across <- reference[1L] + c(0, -1, 1) * reference[2L]
  # A band that cannot be trusted does not get to set the axis.
  framed <- reliable | !any(reliable)
  open_panel(tau, c(estimate, lower[framed], upper[framed], across), dots,
    main = title, xlab = quote(tau)
  )
  draw_band(tau, lower, upper)
  graphics::abline(h = 0, col = "grey60")
  graphics::abline(h = across, col = plot_colours[["alert"]], lty = c(1, 2, 2))
  if (!is.null(reference)) {
    graphics::mtext("DAR",
      adj = 1, col = plot_colours[["alert"]], cex = 0.85 * graphics::par("cex")
    )
  }
  graphics::lines(tau, estimate, col = plot_colours[["fit"]], lwd = 1.5)
  graphics::points(tau, estimate,
    pch = 21, cex = 0.8, col = plot_colours[["fit"]],
    bg = ifelse(reliable, plot_colours[["fit"]], "white")
  )
}

#' Draw a series with its quantiles, and mark the observations beyond them.
#' @param time Vector of dates or numbers.
#' @param actual Double vector.
#' @param quantiles Double matrix: times by levels.
#' @param tau Double vector of levels.
#' @param dots Named list from `plot_dots()`.
#' @param ... Defaults for `plot()`, such as `main` and `ylab`.
#' @return `NULL`.
#' @noRd
draw_quantiles <- function(time, actual, quantiles, tau, dots = list(), ...) {
  quantiles <- as.matrix(quantiles)
  span <- range(actual, quantiles, finite = TRUE)
  open_panel(time, span + c(0, 0.12 * diff(span)), dots, ...)
  graphics::lines(time, actual, col = "grey65", lwd = 0.7)
  few <- length(tau) <= 5L
  colours <- if (few) {
    plot_colours[-2L][seq_along(tau)]
  } else {
    grDevices::hcl.colors(length(tau), "viridis")[rank(tau)]
  }
  for (k in seq_along(tau)) {
    graphics::lines(time, quantiles[, k], col = colours[k])
  }
  # Only the outermost level of each tail has its hits marked.
  hit <- (min(tau) <= 0.5 & actual < quantiles[, which.min(tau)]) |
    (max(tau) > 0.5 & actual > quantiles[, which.max(tau)])
  hit <- which(hit)
  graphics::points(time[hit], actual[hit],
    pch = 16, cex = 0.6, col = plot_colours[["alert"]]
  )
  named <- order(tau)[
    if (few) seq_along(tau) else round(seq(1, length(tau), length.out = 3L))
  ]
  graphics::legend("top",
    legend = c(sprintf("%.4g%%   ", 100 * tau[named]), "hits"),
    col = c(colours[named], plot_colours[["alert"]]),
    lty = c(rep(1, length(named)), NA), pch = c(rep(NA, length(named)), 16),
    lwd = 1.5, horiz = TRUE, bty = "n", cex = 0.85, seg.len = 1.2
  )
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
