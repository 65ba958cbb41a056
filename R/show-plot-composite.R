#' Plot the composite model
#'
#' Draws one of four views of a fit from [cqdar()], as `which` says.
#'
#' * `"series"` draws the returns with their fitted quantiles, which in the
#'   lower tail are minus the VaR. It marks the *breaches*, the returns that lie
#'   beyond the outermost quantile.
#' * `"response"` shows how the risk reacts to a shock, as a multiple of the
#'   risk in a steady market. One panel has the next day's risk against the size
#'   of the shock. The other follows the days after a fall and after a rise of
#'   five times the mean absolute return. A range and a market are taken to move
#'   in step with the series.
#' * `"tails"` plots the standardised residuals against the quantiles of their
#'   fitted distribution. Points off the line in a tail are days that the model
#'   finds too rare.
#' * `"density"` draws the density of the next return.
#'
#' @param x A fit from [cqdar()].
#' @param which `"series"`, `"response"`, `"tails"` or `"density"`.
#' @param tau Any quantile levels, or `NULL` for those of the fit. `"response"`
#'   uses the first.
#' @param ... Titles and axis settings, such as `main`, `ylab` and `ylim`.
#' @return `x`, invisibly. [ggplot2::autoplot()] takes the same arguments.
#' @examples
#' fit <- cqdar(sp500_daily)
#' plot(fit, tau = 0.01)
#' plot(fit, "response")
#' plot(fit, "tails")
#' @export
plot.cqdar <- function(x, which = "series", tau = NULL, ...) {
  dots <- plot_dots(...)
  tau <- if (is.null(tau)) x$tau else check_tau(tau)
  check_choice(which, "which", c("series", "response", "tails", "density"))
  panels <- switch(which,
    series = list(fitted_panel(
      x, tau, if (all(tau < 0.5)) "Returns and minus their VaR" else "Quantiles"
    )),
    response = response_panels(x, tau[1L]),
    tails = list(tails_panel(x)),
    density = list(density_panel(predict_density(x, x, tau = tau)))
  )
  show_picture(new_picture(panels), dots, x)
}

#' The quantile after a shock, as a multiple of that without it.
#'
#' The days around the shock have the usual size. Averaging over their two
#' alternating patterns of signs removes the zigzag that either leaves.
#' @param fit A `cqdar`.
#' @param tau Double: one level.
#' @param shock Double: the return, in usual sizes.
#' @param days Integer: how many days to follow.
#' @return Double vector with a value for each day.
#' @noRd
shock_response <- function(fit, tau, shock, days) {
  size <- mean(abs(fit$series$values))
  # Long enough for the shock to leave the long-run mean as it would the fit's.
  before <- min(length(fit$series$values), 5000L + fit$spec$first)
  columns <- 1L + length(colnames(fit$spec$regressors))
  quantiles <- function(shock, sign) {
    y <- size * rep_len(c(sign, -sign), before + days)
    if (!is.null(shock)) y[before + 1L] <- size * shock
    past <- cpp_composite_filter(matrix(y, length(y), columns), fit$spec, fit)
    at <- lapply(past[c("location", "scale")], utils::tail, days)
    c(scaled_forecasts(at, cpp_innovation_tails(fit$innovations, tau))$quantile)
  }
  (quantiles(shock, 1) + quantiles(shock, -1)) /
    (quantiles(NULL, 1) + quantiles(NULL, -1))
}

#' @param fit A `cqdar`.
#' @param tau Double: one level.
#' @return List of two panels.
#' @noRd
response_panels <- function(fit, tau) {
  shocks <- seq(-6, 6, by = 0.25)
  days <- 60L
  steady <- new_layer("rules", y = 1, colour = "grey60")
  impact <- vapply(shocks, shock_response, 0, fit = fit, tau = tau, days = 1L)
  after <- function(shock, label, colour) {
    new_layer("line",
      x = seq_len(days), y = shock_response(fit, tau, shock, days),
      colour = plot_colours[[colour]], label = label, size = 1.5
    )
  }
  ylab <- paste(percent_labels(tau), "quantile over its steady level")
  list(
    new_panel(
      list(steady, new_layer("line", x = shocks, y = impact, size = 1.5)),
      "Next day, by size of shock", "Shock, in usual sizes", ylab
    ),
    new_panel(
      list(
        steady, after(-5, "after a fall of 5", "alert"),
        after(5, "after a rise of 5", "green")
      ),
      "By days since the shock", "Days", ylab
    )
  )
}

#' @param fit A `cqdar`.
#' @return A panel.
#' @noRd
tails_panel <- function(fit) {
  errors <- sort(standardised_residuals(composite_days(fit)))
  levels <- stats::ppoints(length(errors))
  fitted <- cpp_innovation_tails(fit$innovations, levels)$quantile
  new_panel(list(
    new_layer("line", x = range(fitted), y = range(fitted), colour = "grey60"),
    new_layer("points", x = fitted, y = errors, size = 0.6)
  ), "Residuals against their fitted distribution", "Fitted quantile",
  "Standardised residual")
}
