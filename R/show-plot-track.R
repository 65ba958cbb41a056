#' Read a fitted DAR, QAR or TQAR
#'
#' Fits from [dar()], [qar()] and [tqar()] have all the methods of a [qdar()]
#' fit: see [qdar-methods], [summary.qdar()], [tidy.qdar()],
#' [predict()][predict.qdar_dar], [risk_forecast()], [simulate.qdar()],
#' [diagnose()] and [roll_forecast()].
#'
#' A QAR or a TQAR is plotted as [plot.qdar()] describes. A DAR is one model for
#' all levels, and its plot draws the series with its quantiles at any of them.
#'
#' @param x A fit from [dar()].
#' @inheritParams predict.qdar_dar
#' @param ... Titles and axis settings, such as `main` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' fit <- dar(sp500_weekly, p = 3, center = TRUE)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' plot(fit, tau = c(0.01, 0.99))
#'
#' plot(qar(sp500_weekly, p = 2, tau = 1:19 / 20))
#' @name rival-methods
#' @rawNamespace S3method(plot, qdar_fit, plot.qdar_dar)
#' @export
plot.qdar_dar <- function(x, tau = c(0.05, 0.95), innovations = NULL, ...) {
  dots <- plot_dots(...)
  panel <- track_panel(
    x, check_tau(tau), paste("Quantiles of a", model_of(x)$label(x[["p"]])),
    fit_history(x, innovations = innovations)
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' The series of any fit, with its quantiles.
#' @inheritParams fitted_track
#' @param main String: the title.
#' @return A panel.
#' @noRd
track_panel <- function(fit, tau, main, history = fit) {
  track <- fitted_track(fit, tau, FALSE, history)
  quantile_panel(
    series_time(fit$series, track$times), track$y, track$quantile, tau, main,
    fit$series$name
  )
}
