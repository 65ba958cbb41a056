#' Plot smooth coefficient functions
#'
#' Draws one of three views of a fit from [sqdar()], as `which` says.
#'
#' * `"coefficients"` draws each coefficient against the quantile level, with a
#'   confidence band that holds at each level separately.
#' * `"series"` draws the series with its fitted quantiles.
#' * `"density"` draws the density of the next observation.
#'
#' @param x A fit from [sqdar()].
#' @param which `"coefficients"`, `"series"` or `"density"`.
#' @param tau Any quantile levels. The curves of the coefficients run from 0.05
#'   to 0.95, and further if these levels do. The other plots mark these levels.
#'   `NULL` takes those of the fit, or its outermost two if it has more than
#'   four.
#' @param separate Estimates from separate fits at each level, to draw over the
#'   curves. Give a fit from [qdar()], or `TRUE` for one with the same terms and
#'   weights.
#' @inheritParams plot.qdar
#' @return `x`, invisibly. [ggplot2::autoplot()] takes the same arguments.
#' @examples
#' fit <- sqdar(sp500_weekly, p = 3, center = TRUE)
#' plot(fit, separate = TRUE)
#' plot(fit, "density", tau = 0.025)
#' @export
plot.sqdar <- function(x, which = "coefficients", tau = NULL, parm = NULL,
                       level = 0.95, separate = FALSE, ...) {
  dots <- plot_dots(...)
  check_choice(which, "which", c("coefficients", "series", "density"))
  marked <- fit_levels(x, tau %||% if (length(x$tau) > 4L) range(x$tau))
  panels <- switch(which,
    coefficients = smooth_panels(x, marked, parm, level, separate),
    series = list(fitted_panel(x, marked, "Fitted quantiles")),
    density = list(density_panel(predict_density(x, x, tau = marked)))
  )
  show_picture(new_picture(panels), dots, x)
}

#' @param fit An `sqdar`.
#' @param tau Double vector: levels that the curves must reach.
#' @param parm,confidence,separate As the user gave them to [plot.sqdar()].
#' @return List of panels.
#' @noRd
smooth_panels <- function(fit, tau, parm, confidence, separate) {
  tau <- seq(min(tau, 0.05), max(tau, 0.95), length.out = 91L)
  estimate <- with_smooth_coefficients(fit, tau)$coefficients
  ends <- smooth_ends(fit$curves, tau, critical_value(confidence))
  if (!inherits(separate, "qdar")) {
    separate <- if (check_flag(separate, "separate")) {
      given <- stored_arguments(fit)
      given[c("p", "tau", "se")] <- list(fit$p, 1:19 / 20, "none")
      do.call(qdar, given[names(given) != "degree"], quote = TRUE)
    }
  }
  labels <- rownames(estimate)
  lapply(drawn_terms(parm, labels), function(i) {
    new_panel(list(
      new_layer("band",
        x = tau, y = ends$lower[i, ], yend = ends$upper[i, ],
        colour = band_colour, label = interval_label(confidence, NULL)
      ),
      new_layer("rules", y = 0, colour = "grey60"),
      new_layer("line", x = tau, y = estimate[i, ], size = 1.5),
      if (labels[i] %in% rownames(separate$coefficients)) {
        new_layer("points",
          x = separate$tau, y = separate$coefficients[labels[i], ], size = 0.8,
          colour = plot_colours[["alert"]], label = "fitted level by level"
        )
      }
    ), term_symbols(labels[i])[[1L]], quote(tau))
  })
}
