# The plots of a risk table and of a backtest.

#' Plot risk by horizon, and breaches over time
#'
#' The plot of a [risk_forecast()] shows its VaR and ES against the horizon, or
#' as bars if it has only one horizon. For a system it has a row for each
#' series, at the longest horizon.
#'
#' The plot of a [backtest()] has a panel for each row. It counts the
#' *breaches*, the days on which the loss exceeded the VaR, as time passes. At
#' any one time, the count for correct forecasts lies within the shaded band
#' with probability 0.95. A steep stretch is a cluster of breaches. For
#' overlapping sums of several periods, the band allows for breaches that come
#' that many at a time.
#'
#' @param x A result of [risk_forecast()] or of [backtest()], or some of its
#'   rows.
#' @inheritParams plot.qdar
#' @return `x`, invisibly.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, center = TRUE)
#' set.seed(1)
#' plot(risk_forecast(fit, c(0.01, 0.05), n.ahead = 4, nsim = 10000))
#'
#' run <- roll_forecast(sp500_weekly, p = 3, start = 501, refit_every = 13)
#' plot(backtest(run))
#' @export
plot.qdar_risk <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("horizon", "alpha", "VaR", "ES"))
  origin <- attr(x, "origin")
  main <- paste(
    c("VaR and ES", if (!is.null(origin)) c("after", origin$label)),
    collapse = " "
  )
  if (length(unique(x[["series"]])) > 1L) {
    last <- tidy(x)[x$horizon == max(x$horizon), ]
    panels <- lapply(split(last, last$alpha), risk_rows, attr(x, "given")$name)
    return(show_picture(new_picture(panels), dots, x))
  }
  draw <- if (length(unique(x$horizon)) == 1L) risk_bars else risk_curves
  unit <- attr(x, "unit") %||% "the units of the returns"
  panel <- draw(tidy(x), main, paste("Loss, in", unit))
  show_picture(new_picture(list(panel)), dots, x)
}

#' @param risk Data frame: the rows of a risk table.
#' @param main,ylab Strings: the titles.
#' @return A panel.
#' @noRd
risk_curves <- function(risk, main, ylab) {
  risk <- risk[order(risk$horizon), ]
  alpha <- sort(unique(risk$alpha))
  styles <- level_styles(alpha)
  layers <- lapply(seq_along(alpha), function(k) {
    rows <- risk[risk$alpha == alpha[k], ]
    curve <- function(measure, style) {
      new_layer("line",
        x = rows$horizon, y = rows[[measure]], colour = styles$colour[k],
        size = 1.8, style = style,
        label = if (!is.null(styles$label[[k]])) {
          paste(styles$label[[k]], measure)
        }
      )
    }
    list(curve("VaR", "solid"), curve("ES", "dashed"))
  })
  new_panel(do.call(c, layers), main, "Horizon, in periods", ylab,
    y = c(0, risk$VaR, risk$ES), xticks = whole_ticks(risk$horizon)
  )
}

#' @inherit risk_curves
#' @noRd
risk_bars <- function(risk, main, ylab) {
  risk <- risk[order(risk$alpha), ]
  at <- seq_len(nrow(risk))
  bars <- function(measure, side, colour) {
    new_layer("boxes",
      x = at, xend = at + side * 0.3, y = 0, yend = risk[[measure]],
      colour = plot_colours[[colour]], label = measure
    )
  }
  new_panel(list(bars("VaR", -1, "fit"), bars("ES", 1, "amber")), main,
    paste("Tail probability, at horizon", risk$horizon[1L]), ylab,
    x = range(at) + c(-0.6, 0.6),
    xticks = stats::setNames(at, percent_labels(risk$alpha))
  )
}

#' @param risk Data frame: the rows of a system's risk at one horizon and level.
#' @param given String or `NULL`: the series in distress.
#' @return A panel.
#' @noRd
risk_rows <- function(risk, given) {
  measures <- intersect(c("VaR", "ES", "CoVaR", "MES"), names(risk))
  ticks <- row_ticks(risk$series)
  layers <- Map(function(measure, k) {
    new_layer("points",
      x = risk[[measure]], y = ticks, colour = plot_colours[[(k + 1L) %/% 2L]],
      style = if (k %% 2L == 1L) "solid" else "ring", label = measure
    )
  }, measures, seq_along(measures))
  rows_panel(unname(layers), 0, ticks, paste0(
    "The ", percent_labels(risk$alpha[1L]), " tail",
    if (!is.null(given)) paste(", with distress in", given)
  ), paste("Loss at horizon", risk$horizon[1L]))
}

#' @rdname plot.qdar_risk
#' @export
plot.qdar_backtest <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("tau", "n", "loss"))
  paths <- breach_paths(x)
  panels <- lapply(split(paths, paths$row), breach_panel)
  show_picture(new_picture(panels, columns = 2L), dots, x)
}

#' @param path Data frame: the rows of `breach_paths()` for one row of a
#'   backtest.
#' @return A panel.
#' @noRd
breach_panel <- function(path) {
  breaches <- path[path$breach, ]
  new_panel(list(
    new_layer("band",
      x = path$time, y = path$lower, yend = path$upper, colour = band_colour,
      label = "95% band"
    ),
    new_layer("line",
      x = path$time, y = path$expected, style = "dashed", label = "expected"
    ),
    new_layer("line", x = path$time, y = path$breaches, colour = "grey35"),
    new_layer("points",
      x = breaches$time, y = breaches$breaches, size = 0.6,
      colour = plot_colours[["alert"]], label = "breaches"
    )
  ), path$label[1L], time_title(path$time), "Breaches so far")
}
