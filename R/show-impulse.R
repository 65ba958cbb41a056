# The print and the plot of an impulse response.

#' @rdname impulse_response
#' @param digits A whole number: the significant digits to print.
#' @export
print.qdar_impulse <- function(x, digits = 4, ...) {
  check_print_dots(...)
  origin <- attr(x, "origin")
  shock <- attr(x, "shock")
  if (!is.null(origin)) {
    moved <- names(shock) %||% origin$name
    cat_wrapped(sprintf(
      "The change in each quantile of %s if %s", origin$name, paste(sprintf(
        "%s (%s) is moved by %.4g", ifelse(moved == origin$name,
          "its last observation", paste("the last value of", moved)
        ), origin$label, shock
      ), collapse = " and ")
    ))
  }
  known <- !vapply(x, function(column) all(is.na(column)), NA)
  print_table(x[known], check_digits(digits))
  if (!is.null(origin) && isTRUE(known["lower"])) {
    cat_wrapped(paste0(
      "lower and upper bound a ", interval_label(attr(x, "level")),
      ". It takes the model to be right, so check that with diagnose()."
    ))
  }
  if (isTRUE(attr(x, "held"))) {
    cat_wrapped("After the shock the regressors stay as they were before it. If
                 they would go on to move with it, as a volatility index does,
                 that effect is missing.")
  }
  cat_wrapped(attr(x, "note"))
  invisible(x)
}

#' @rdname impulse_response
#' @export
plot.qdar_impulse <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("horizon", "tau", "response", "lower", "upper"))
  table <- tidy(x)
  labels <- unique(table[["series"]])
  # One series has a panel for each level, and a system one for each series.
  key <- if (is.null(labels)) table$tau else match(table$series, labels)
  panels <- lapply(split(table, key), function(rows) {
    new_panel(
      response_layers(rows, attr(x, "level"), !is.null(labels)),
      rows[["series"]][1L] %||%
        paste("The", percent_labels(rows$tau[1L]), "quantile"),
      "Steps after the shock", "Response",
      y = c(0, x$response, x$lower, x$upper), xticks = whole_ticks(x$horizon)
    )
  })
  columns <- if (length(labels) > 9L) min(ceiling(length(labels) / 4), 5L)
  show_picture(new_picture(panels, columns), dots, x)
}

#' @param rows Data frame: the responses of one series.
#' @param confidence Double: the confidence level of their bands.
#' @param keyed Flag: are the levels named in the key?
#' @return List of layers.
#' @noRd
response_layers <- function(rows, confidence, keyed) {
  tau <- sort(unique(rows$tau))
  styles <- level_styles(tau)
  layers <- Map(function(tau, colour, label) {
    own <- rows[rows$tau == tau, ]
    curve <- function(kind, ...) {
      new_layer(kind, x = own$horizon, y = own$response, colour = colour, ...)
    }
    list(
      new_layer("band",
        x = own$horizon, y = own$lower, yend = own$upper, colour = band_colour,
        label = interval_label(confidence)
      ),
      curve("points", size = 0.7), curve("line",
        size = 1.5,
        label = if (keyed && !is.null(label)) paste(label, "quantile")
      )
    )
  }, tau, styles$colour, styles$label)
  c(list(new_layer("rules", y = 0, colour = "grey60")), do.call(c, layers))
}
