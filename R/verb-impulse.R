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
#' without the shock. Regressors do not respond, and stay at their last values.
#' A shock to one lasts for one period, after which it is back at that value.
#'
#' In a system from [mqdar()], every series responds, by the joint process of
#' [mqdar_forecasting]. The last values of the series that `shock` does not name
#' stay as they were, so name all that should fall together.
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
#' @param fit A fit, such as one from [qdar()], [cqdar()] or [mqdar()].
#' @param shock A number, in the units of the series. Or named numbers, such as
#'   `c(rate = 0.25)`, for any of the regressors and the series, each in its own
#'   units. A system needs the names.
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
#'   `lower` and `upper`. For a system they follow the column `series`, and
#'   `plot()` has a panel for each series.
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
  labels <- fit$series$name
  shock <- check_shock(if (!missing(shock)) shock, labels, fit_history(fit))
  steps <- check_steps(n.ahead)
  tau <- fit_levels(fit, tau)
  critical_value(level)
  draws <- check_count(draws, "draws", min = 0, max = limits$draws)
  nsim <- check_paths(nsim, steps, length(labels))
  history <- fit_history(fit, newdata, na.rm,
    xreg = xreg, scale_xreg = scale_xreg
  )
  respond <- function(fit, nsim) {
    quantile_response(fit, history, shock, tau, steps, nsim)
  }
  unshrunk <- if (draws > 0L) (model$unshrunk %||% identity)(fit) else fit
  response <- respond(fit, nsim)
  again <- over_refits(fit, tau, draws, function(fit) {
    respond(fit, max(100, nsim %/% 10))
  })
  centre <- if (identical(unshrunk, fit)) response else respond(unshrunk, nsim)
  ends <- refit_ends(centre, again, level)
  rows <- expand.grid(
    tau = tau, horizon = seq_len(steps), series = labels,
    stringsAsFactors = FALSE
  )
  table <- new_table(c(rows[if (length(labels) > 1L) 3:1 else 2:1], list(
    response = response, std.error = ends$std.error,
    lower = pmin(ends$lower, response), upper = pmax(ends$upper, response)
  )), "qdar_impulse")
  structure(table,
    shock = shock[shock != 0 | seq_along(shock) == which.max(abs(shock))],
    level = level, origin = system_origin(history, labels),
    held = length(shock) > length(labels),
    note = if (length(labels) > 1L) joint_note
  )
}

#' @param shock Any object.
#' @param modelled Character: the names of the series that respond.
#' @param history List from `fit_history()`.
#' @return Named double vector: the shock to each series and regressor.
#' @noRd
check_shock <- function(shock, modelled, history) {
  labels <- c(history$series$name, colnames(fit_spec(history)$regressors))
  moves <- stats::setNames(numeric(length(labels)), labels)
  # A sample quantile is named for its level.
  if (is.null(names(shock)) || all(grepl("^[0-9.]+%$", names(shock)))) {
    if (length(modelled) > 1L) {
      qdar_abort(c(
        "{.arg shock} must name the series that moves.",
        i = "For example, {.code shock = {deparse1(moves[1L] - 5)}}."
      ))
    }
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
#' @return Double vector: the responses, by level, then horizon, then series.
#' @noRd
quantile_response <- function(fit, history, shock, tau, steps, nsim) {
  spec <- fit_spec(history)
  last <- length(history$series$values)
  center <- fit[["center"]] %||% history[["center"]]
  history <- new_setup(NULL, history$series, spec, history[["settings"]])
  history$center <- center
  history$xreg_center <- fit[["xreg_center"]]
  history$future_xreg <- spec$regressors[rep(last, steps), , drop = FALSE]
  margins <- model_of(fit)$margins(fit)
  seed <- sample.int(.Machine$integer.max, 1L)
  after <- function(shock) {
    history$series$values[last] <- history$series$values[last] + shock[1L]
    if (length(shock) > 1L) {
      history$spec$regressors[last, ] <- spec$regressors[last, ] + shock[-1L]
    }
    c(with_simulation_seed(seed, function() {
      shared <- new_sampling()
      unlist(lapply(margins(history), function(margin) {
        forecast_quantiles(margin, tau, steps, nsim, sampling = shared)$quantile
      }), use.names = FALSE)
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
  refit <- function(values) model$refit(fit, values, tau)
  if (!is.null(model$refits)) refit <- identity
  drawn <- if (draws > 0L) (model$refits %||% simulate)(fit, draws)
  report <- progress_reporter(interactive(), draws, label = "Refitting")
  values <- lapply(seq_along(drawn), function(i) {
    if (!is.null(report)) report(i - 1L)
    # A refit to simulated data is no reason to warn, and may be explosive.
    tryCatch(quietly(read(refit(drawn[[i]]))), qdar_error = \(error) NULL)
  })
  lost <- sum(lengths(values) == 0L)
  if (lost > 0L) {
    qdar_warn("{lost} of {draws} refits failed or were explosive. The bands
               leave them out, and may be too narrow.", "qdar_warning_failed")
  }
  do.call(cbind, values)
}
