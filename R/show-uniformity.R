# The print and the plot of the test of a run's whole distribution.

#' @rdname residuals.qdar_roll
#' @export
print.qdar_uniformity <- function(x, ...) {
  check_print_dots(...)
  if (is.null(attr(x, "bins"))) {
    print_table(x, 4L)
    return(invisible(x))
  }
  cat_wrapped(c(paste(
    "Test that the distributions forecast by", attr(x, "model"), "are right"
  ), ""))
  print_table(new_table(list(
    n = x$n, statistic = sprintf("%.2f", x$statistic), df = x$df,
    p.value = format_p(x$p.value)
  )))
  cat_wrapped(c("", if (any(x$p.value < 0.05)) {
    "It rejects at the 5% level: the spread or the shape of the forecasts is
     wrong at times. plot() shows where the outcomes fell. Many tied values,
     such as zeros, also make it reject."
  } else if (attr(x, "separate") < 100L) {
    "It does not reject at the 5% level, but with under 100 separate forecasts
     it finds only gross faults."
  } else {
    "It does not reject at the 5% level. backtest() tests the far tails."
  }))
  invisible(x)
}

#' @rdname residuals.qdar_roll
#' @export
plot.qdar_uniformity <- function(x, ...) {
  dots <- plot_dots(...)
  bins <- attr(x, "bins") %||% check_columns(x[0L, ], names(x))
  even <- sum(bins$count) * (bins$to - bins$from)
  limits <- lapply(bins[c("lower", "upper")], function(count) {
    new_layer("segments",
      x = bins$from, xend = bins$to, y = count / even, yend = count / even,
      colour = plot_colours[["alert"]], style = "dashed",
      label = "95% band of right forecasts"
    )
  })
  panel <- new_panel(
    c(unname(limits), list(
      new_layer("boxes",
        x = bins$from + 0.003, xend = bins$to - 0.003, y = 0,
        yend = bins$count / even, colour = bar_colour
      ),
      new_layer("rules", y = 1, colour = "grey40")
    )), paste("Where the outcomes fell:", attr(x, "model")),
    "Level in the forecast distribution (PIT)", "Count / expected"
  )
  show_picture(new_picture(list(panel)), dots, x)
}
