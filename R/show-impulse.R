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
  invisible(x)
}

#' @rdname impulse_response
#' @export
plot.qdar_impulse <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("horizon", "tau", "response", "lower", "upper"))
  panels <- lapply(split(tidy(x), x$tau), function(rows) {
    new_panel(
      list(
        if (!anyNA(rows$lower)) {
          new_layer("band",
            x = rows$horizon, y = rows$lower, yend = rows$upper,
            colour = band_colour, label = interval_label(attr(x, "level"))
          )
        },
        new_layer("rules", y = 0, colour = "grey60"),
        new_layer("line", x = rows$horizon, y = rows$response, size = 1.5),
        new_layer("points", x = rows$horizon, y = rows$response, size = 0.7)
      ), paste("The", percent_labels(rows$tau[1L]), "quantile"),
      "Steps after the shock", "Response",
      y = c(0, x$response, x$lower, x$upper)
    )
  })
  show_picture(new_picture(panels), dots, x)
}
