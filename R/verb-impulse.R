#' How a shock moves the later quantiles
#'
#' Shows how the forecast quantiles would change if the last observation were
#' higher by `shock`. The *response* is the quantile that
#' [predict()][predict.qdar] gives with the shock, minus the one without it. In
#' a linear autoregression with one lag, the response \eqn{h} steps later is
#' \eqn{\phi^h}{phi^h} times the shock, at every level. In a model with a scale
#' part, a large shock also raises the volatility and pushes the tails apart.
#'
#' The models are not linear, so the response depends on the sign and size of
#' the shock, and on the observations before it. To start from other
#' observations, give them as `newdata`. The response of the first step is
#' exact. Later ones are simulated, with the same random numbers with and
#' without the shock. Regressors do not respond, and stay at their last values,
#' and so do the other series in an equation of [mqdar()]. A shock to a
#' regressor lasts for one period, after which it is back at that value.
#'
#' The confidence bands come from a bootstrap, which takes some seconds: `draws`
#' series are simulated from the fit, and the model is refitted to each. A band
#' reaches a multiple of the response's standard deviation over those fits to
#' each side, and further on the side towards which they are skewed. It holds
#' for each step and level separately. For [cqdar()] the refits are those of
#' [risk_forecast()], and the band lies around the response without shrinkage,
#' but always holds the one with it. Call [set.seed()] first to make the result
#' repeatable.
#'
#' @param fit A fit of one series, such as one from [qdar()] or [cqdar()].
#' @param shock A number, in the units of the series. Or named numbers, such as
#'   `c(rate = 0.25)`, for any of the regressors and the series, each in its own
#'   units.
#' @param n.ahead A whole number: how many steps to follow the response.
#' @param tau The quantile levels, or `NULL` for the fit's own.
#' @param level A number between 0 and 1: the confidence level of the bands.
#' @param draws A whole number: how many bootstrap series to fit, or 0 for no
#'   bands.
#' @param nsim A whole number: how many paths to simulate. Each bootstrap fit
#'   uses a tenth as many.
#' @inheritParams predict.qdar
#' @param x A result of `impulse_response()`.
#' @param ... For `plot()`, as in [plot.qdar()]. Otherwise it must be empty.
#' @return A data frame of class `qdar_impulse`, with the columns `horizon` (1
#'   is the observation after the shock), `tau`, `response`, `std.error`,
#'   `lower` and `upper`.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' (fall <- impulse_response(fit, shock = -5, n.ahead = 5, draws = 20))
#' plot(fall)
#' @export
impulse_response <- function(fit, shock, n.ahead = 10, ..., tau = NULL,
                             level = 0.95, draws = 50, nsim = 20000,
                             newdata = NULL, xreg = NULL, scale_xreg = NULL,
                             na.rm = FALSE) {
  check_dots(...)
  model <- model_for(fit, "impulse_response", "simulate")
  shock <- check_shock(if (!missing(shock)) shock, fit)
  steps <- check_steps(n.ahead)
  tau <- fit_levels(fit, tau)
  critical_value(level)
  draws <- check_count(draws, "draws", min = 0, max = limits$draws)
  nsim <- check_paths(nsim, steps)
  history <- fit_history(fit, newdata, na.rm,
    xreg = xreg, scale_xreg = scale_xreg
  )
  respond <- function(fit, nsim) {
    quantile_response(fit, history, shock, tau, steps, nsim)
  }
  response <- respond(fit, nsim)
  again <- over_refits(fit, tau, draws, function(fit) {
    respond(fit, max(100, nsim %/% 10))
  })
  shrunk <- draws > 0L && !is.null(model$unshrunk)
  centre <- if (shrunk) respond(model$unshrunk(fit), nsim) else response
  ends <- refit_ends(centre, again, level)
  table <- new_table(list(
    horizon = rep(seq_len(steps), each = length(tau)), tau = rep(tau, steps),
    response = response, std.error = ends$std.error,
    lower = pmin(ends$lower, response), upper = pmax(ends$upper, response)
  ), "qdar_impulse")
  structure(table,
    shock = shock[shock != 0 | seq_along(shock) == which.max(abs(shock))],
    level = level, origin = forecast_origin(history$series),
    held = length(fit_spec(fit)$regressors) > 0L
  )
}

#' @param shock Any object.
#' @param fit Any fit of one series.
#' @return Named double vector: the shock to the series, and to each regressor.
#' @noRd
check_shock <- function(shock, fit) {
  labels <- c(fit$series$name, colnames(fit_spec(fit)$regressors))
  moves <- stats::setNames(numeric(length(labels)), labels)
  # A sample quantile is named for its level.
  if (is.null(names(shock)) || all(endsWith(names(shock), "%"))) {
    return(replace(moves, 1L, check_number(shock, "shock")))
  }
  at <- find_regressors(names(shock), labels, "names(shock)", NULL)
  if (anyDuplicated(at)) qdar_abort("{.arg shock} names a series twice.")
  replace(moves, at, vapply(shock, check_number, 0, "shock"))
}

#' @inheritParams impulse_response
#' @param shock Double vector from `check_shock()`.
#' @param history List from `fit_history()`.
#' @param steps Integer: the last horizon.
#' @return Double vector: the responses, one horizon after another.
#' @noRd
quantile_response <- function(fit, history, shock, tau, steps, nsim) {
  spec <- fit_spec(history)
  last <- length(history$series$values)
  history <- new_setup(NULL, history$series, spec, history[["settings"]])
  history$center <- fit[["center"]]
  history$xreg_center <- fit[["xreg_center"]]
  history$future_xreg <- spec$regressors[rep(last, steps), , drop = FALSE]
  distribution <- predictive(fit)
  seed <- sample.int(.Machine$integer.max, 1L)
  after <- function(shock) {
    history$series$values[last] <- history$series$values[last] + shock[1L]
    if (length(shock) > 1L) {
      history$spec$regressors[last, ] <- spec$regressors[last, ] + shock[-1L]
    }
    c(with_simulation_seed(seed, function() {
      forecast_quantiles(distribution(history), tau, steps, nsim)$quantile
    }))
  }
  after(shock) - after(0 * shock)
}

#' A bootstrap: the model's own, or else a parametric one.
#' @inheritParams impulse_response
#' @param read Function of a fit, which gives a double vector.
#' @return Double matrix with a column for each refit that could be read.
#' @noRd
over_refits <- function(fit, tau, draws, read) {
  model <- model_of(fit)
  settings <- fit[["settings"]]
  settings[c("se", "control")] <- list("none", null_control(fit))
  refit <- function(y) {
    series <- replace(fit$series, "values", list(y))
    setup <- new_setup(NULL, series, fit_spec(fit), settings)
    structure(model$estimate(setup, tau), class = model$class)
  }
  if (!is.null(model$refits)) refit <- identity
  drawn <- if (draws > 0L) (model$refits %||% simulate)(fit, draws)
  values <- lapply(drawn, function(draw) {
    # A refit to simulated data is no reason to warn, and may be explosive.
    tryCatch(quietly(read(refit(draw))), qdar_error = function(error) NULL)
  })
  lost <- sum(lengths(values) == 0L)
  if (lost > 0L) {
    qdar_warn("{lost} of {draws} refits failed or were explosive. The bands
               leave them out, and may be too narrow.", "qdar_warning_failed")
  }
  do.call(cbind, unname(values))
}
