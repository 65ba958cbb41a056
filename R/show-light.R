# The print and the plot of the traffic light over time.

#' @rdname backtest-light
#' @export
print.qdar_light <- function(x, ...) {
  check_print_dots(...)
  cat_wrapped(c(
    paste("Basel backtest: breaches in the", light_span(x), "up to each date"),
    ""
  ))
  shown <- Filter(function(column) !all(is.na(column)), as.data.frame(x))
  # The rules have no zone or multiplier at 2.5%, which is not a missing value.
  shown[] <- lapply(shown, function(column) {
    text <- format(column, justify = "none")
    if (anyNA(column)) replace(text, is.na(column), "") else column
  })
  print_table(shown)
  cat_wrapped(exdent = 2L, c(
    "",
    "A breach is a loss beyond the VaR, or a day without a VaR or a profit.",
    "For the 99% VaR, the count sets the zone and the multiplier of capital,
     which is 3 + plus_factor under the 1996 rules, and multiplier under the
     Fundamental Review of the Trading Book (FRTB).",
    "For the 99% and the 97.5% VaR, a desk has passed if the count is within
     FRTB's limit."
  ))
  invisible(x)
}

#' @rdname backtest-light
#' @export
plot.qdar_light <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("tau", "time", "breaches", "zone", "limit"))
  labels <- row_labels(x)
  panels <- lapply(unique(labels), function(label) {
    rows <- x[labels == label, ]
    zones <- Map(
      function(zone, colour) {
        own <- rows[rows$zone %in% zone, ]
        new_layer("points",
          x = own$time, y = own$breaches, colour = colour, size = 1.3,
          label = if (!is.na(zone)) paste(zone, "zone")
        )
      },
      c(unique(basel_steps$zone), NA),
      plot_colours[c("green", "amber", "alert", "fit")]
    )
    new_panel(c(unname(zones), list(
      new_layer("line", x = rows$time, y = rows$breaches, colour = "grey50"),
      new_layer("rules",
        y = stats::na.omit(rows$limit[1]), colour = "black", style = "dashed",
        label = "FRTB's limit for a desk"
      )
    )), label, "", paste("Breaches in", light_span(x)),
    y = c(0, rows$breaches, rows$limit)
    )
  })
  show_picture(new_picture(panels, columns = 2L), dots, x)
}

#' @param x A `qdar_light`.
#' @return A string: how far back it counts.
#' @noRd
light_span <- function(x) {
  year <- attr(x, "year") %||% trading_days
  paste(year, if (year == trading_days) "days" else "periods")
}
