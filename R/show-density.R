#' Forecast a density, or the chance of falling below a value
#'
#' For any fit of one series, `predict(fit, type = "density", at = x)` gives the
#' density of the next observation at the values `x`, and `type = "probability"`
#' the probability that it falls below each. With a `horizon` they are those of
#' the next sum. With `n.ahead` they are those of the single observation that
#' many steps ahead, from simulated paths. Give `newdata`, with any regressors,
#' to forecast from an earlier date; the model is not refitted.
#'
#' The probability is the level at which the forecast quantile equals the value.
#' [qdar()], [qar()], [tqar()] and [caviar()] estimate single quantiles, so they
#' are fitted at a grid of levels and interpolated, as [qdar_forecasting]
#' describes, and so are the errors of a [dar()]. Their density is rough in a
#' short sample, where that of [sqdar()] is smooth.
#'
#' An estimated quantile function has steps. For the density it is therefore
#' first averaged, with triangular weights that reach 1 to each side in
#' \eqn{\log(\tau / (1 - \tau))}{log(tau / (1 - tau))}. That moves a normal
#' density by about 1%.
#'
#' @param x The result of such a call to `predict()`.
#' @param digits A whole number: the significant digits to print.
#' @param ... For `plot()`, titles and axis settings. Otherwise must be empty.
#' @return `predict()` gives a data frame of class `qdar_density`, with the
#'   columns `at` and either `density` or `probability`. Its plot marks the
#'   quantiles at `tau`.
#' @examples
#' fit <- sqdar(sp500_weekly, p = 3)
#' predict(fit, type = "probability", at = c(-10, -5, 0))
#'
#' crisis <- subset(sp500_weekly, date <= "2008-10-10")
#' plot(predict(fit, type = "density", newdata = crisis, tau = 0.05))
#' @name qdar_density
#' @export
print.qdar_density <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(density_title(x))
  rows <- round(seq(1, nrow(x), length.out = min(nrow(x), 21L)))
  print_table(x[rows, , drop = FALSE], check_digits(digits))
  cat_wrapped(exdent = 2L, c(
    if (nrow(x) > 21L) sprintf("21 of %d rows; tidy() gives all.", nrow(x)),
    forecast_notes(x)
  ))
  invisible(x)
}

#' @rdname qdar_density
#' @export
plot.qdar_density <- function(x, ...) {
  dots <- plot_dots(...)
  show_picture(new_picture(list(density_panel(x))), dots, x)
}

#' @param x A `qdar_density`.
#' @return A string; none if its columns have been picked.
#' @noRd
density_title <- function(x) {
  steps <- c(attr(x, "horizon"), attr(x, "step"))
  if (length(steps) == 0L) {
    return(character())
  }
  what <- c(
    sprintf("sum of the next %d observations", steps[1L]),
    sprintf("observation %d steps ahead", steps[2L]), "next observation"
  )[which.max(c(steps > 1L, TRUE))]
  sprintf(if ("density" %in% names(x)) {
    "Forecast density of the %s"
  } else {
    "Probability that the %s falls below each value"
  }, what)
}

#' The curve, with the quantiles of the fit.
#' @inheritParams density_title
#' @return A panel.
#' @noRd
density_panel <- function(x) {
  type <- if ("probability" %in% names(x)) "probability" else "density"
  check_columns(x, c("at", type))
  at <- sort(x$at)
  y <- x[[type]][order(x$at)]
  marked <- attr(x, "quantiles")
  shown <- marked$quantile >= at[1L] & marked$quantile <= max(at)
  quantile <- marked$quantile[shown]
  origin <- attr(x, "origin")
  new_panel(list(
    new_layer("band", x = at, y = 0, yend = y, colour = band_colour),
    new_layer("line", x = at, y = y, size = 1.5),
    if (any(shown)) {
      new_layer("segments",
        x = quantile, xend = quantile, y = 0,
        yend = y[findInterval(quantile, at)], size = 1.5,
        colour = plot_colours[["alert"]],
        label = paste("quantile at", format_levels(marked$tau[shown]))
      )
    }
  ), toString(density_title(x)), toString(sprintf(
    "%s, as of %s", sum_label(origin$name, attr(x, "horizon") %||% 1L),
    origin$label
  )), c(density = "Density", probability = "Probability")[[type]])
}
