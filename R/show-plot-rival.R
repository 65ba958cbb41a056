# The plots of the paper's rivals.

#' @rdname rival-methods
#' @export
plot.qdar_dar <- function(x, tau = c(0.05, 0.95), innovations = "empirical",
                          ...) {
  dots <- plot_dots(...)
  tau <- check_tau(tau)
  times <- fitted_times(x)
  values <- model_data(x)
  quantiles <- dar_outlook(
    x, values, values, tau, check_innovations(innovations), x$first
  )$quantile
  panel <- quantile_panel(
    series_time(x$series, times), x$series$values[times],
    quantiles[seq_along(times), ], tau,
    paste("Quantiles of a", model_label("dar", x$p)), x$series$name
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' @rdname rival-methods
#' @export
plot.qdar_linear <- function(x, which = NULL, tau = NULL, parm = NULL,
                             level = 0.95, ..., method = "wald") {
  plot_dots(...)
  if (!is.null(which)) {
    check_choice(which, "which", c("series", "coefficients"))
  }
  plot.qdar(x, which, tau, parm, level, ..., method = method)
}
