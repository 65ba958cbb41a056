#' Read a fitted DAR, QAR, TQAR or CAViaR
#'
#' Fits from [dar()], [qar()], [tqar()] and [caviar()] have all the methods of a
#' [qdar()] fit: see [qdar-methods], [summary.qdar()], [tidy.qdar()],
#' [predict()][predict.qdar_dar], [risk_forecast()], [simulate.qdar()],
#' [diagnose()] and [roll_forecast()].
#'
#' The last three are plotted as [plot.qdar()] describes. A DAR describes all
#' quantile levels at once, so its plot can draw the series with its quantiles
#' at any levels.
#'
#' @param x A fit from [dar()].
#' @inheritParams predict.qdar_dar
#' @param ... Titles and axis settings, such as `main` and `ylim`.
#' @param which `"series"`, or `"density"` for that of the next observation.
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
plot.qdar_dar <- function(x, tau = c(0.05, 0.95), innovations = NULL, ...,
                          which = "series") {
  dots <- plot_dots(...)
  tau <- check_tau(tau)
  history <- fit_history(x, innovations = innovations)
  panel <- switch(check_choice(which, "which", c("series", "density")),
    series = fitted_panel(
      x, tau, paste("Quantiles of a", model_label(model_of(x), x[["p"]])),
      history
    ),
    density = density_panel(predict_density(x, history, tau = tau))
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' The series of any fit, with its quantiles.
#' @inheritParams fitted_values
#' @param main String: the title.
#' @param residuals Double matrix, if the fit has them at `tau`. They are
#'   exactly 0 where a quantile passes through an observation.
#' @return A panel.
#' @noRd
fitted_panel <- function(fit, tau, main, history = fit, residuals = NULL) {
  past <- fitted_values(fit, tau, FALSE, history)
  if (!is.null(residuals)) past$quantile <- past$y - residuals
  quantile_panel(
    series_time(fit$series, past$times), past$y, past$quantile, tau, main,
    sum_label(fit$series$name, spec_horizon(fit[["spec"]]))
  )
}
