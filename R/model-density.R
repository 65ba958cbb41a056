# The density and the distribution function of a forecast, for any model.

# They are read off the quantiles at these logits of the level.
density_logits <- seq(-14, 14, by = 0.02)

#' @inheritParams predict_history
#' @param type,at As the user gave them to [predict.qdar()].
#' @return A `qdar_density`, or `NULL` if quantiles are wanted.
#' @noRd
predict_density <- function(fit, history, n.ahead = 1L, tau = NULL, nsim = NULL,
                            type = "density", at = NULL) {
  if (check_type(type, at) == "quantile") {
    return(NULL)
  }
  tau <- fit_levels(fit, tau)
  u <- c(stats::plogis(density_logits), tau)
  distribution <- predictive(fit)(history)
  steps <- check_steps(n.ahead)
  steps <- direct_steps(distribution$horizon, steps)
  reported <- next_figures(distribution, tau, TRUE, FALSE)
  is_normal <- identical(history$settings[["innovations"]], "normal")
  x <- if (steps > 1L) {
    nsim <- check_paths(nsim, steps)
    paths <- draw_ahead(distribution, tau, reported, steps, nsim)
    stats::quantile(paths[steps, ], u, names = FALSE)
  } else if (distribution$parametric || is_normal) {
    c(distribution$step(u, FALSE)$quantile)
  } else {
    quantiles_through(distribution, tau, c(reported$quantile), u)
  }
  grid <- seq_along(density_logits)
  ends <- x[findInterval(c(0.001, 0.999), u[grid])]
  at <- as.double(at %||% seq(ends[1L], ends[2L], length.out = 201L))
  table <- list(at = at)
  table[[type]] <- if (type == "density") {
    smoothed_density(x[grid], at)
  } else {
    once <- !duplicated(u)
    cpp_grid_levels(t(x[once]), level_grid(sort(u[once])), at)
  }
  structure(new_table(table, "qdar_density"),
    quantiles = list(tau = tau, quantile = x[-grid]), step = steps,
    horizon = distribution$horizon, origin = forecast_origin(history$series),
    note = model_of(fit)$notes(history, steps)
  )
}

#' @inheritParams predict_density
#' @return A string: that type, if `at` goes with it.
#' @noRd
check_type <- function(type, at) {
  # What other packages customarily ask of predict().
  if (is.null(type) || identical(type, "response")) type <- "quantile"
  check_choice(type, "type", c("quantile", "density", "probability"))
  if (!is.null(at) && (type == "quantile" || !is.numeric(at) || anyNA(at))) {
    qdar_abort(
      "{.arg at} must be numbers, to go with {.code type = \"density\"} or
       {.code \"probability\"}."
    )
  }
  type
}

#' An estimated quantile function has steps, so it is first averaged over a
#' span of levels. The density is exactly that of the result.
#' @param x Double vector: the quantiles at `density_logits`.
#' @param at Double vector.
#' @return Double vector like `at`.
#' @noRd
smoothed_density <- function(x, at) {
  window <- 51 - abs(-50:50)
  x <- stats::filter(x, window / sum(window))
  known <- which(diff(x) > 0)
  if (length(known) < 2L) {
    qdar_abort("The forecast is a single value, which has no density.")
  }
  density <- diff(stats::plogis(density_logits)) / diff(x)
  stats::approx((x[known] + x[known + 1L]) / 2, density[known], at,
    yleft = 0, yright = 0, ties = "ordered"
  )$y
}
