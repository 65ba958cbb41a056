# What any model says of a history: along it, and of what follows it.

#' Put the user's history in the place of a fit's own.
#' @param fit Any fit of one series.
#' @param newdata,na.rm As the user gave them to [predict.qdar()].
#' @param ... The other inputs, by name. Those that are `NULL` were not given.
#' @return A list with `series` and `spec`, for the fields of its model.
#' @noRd
fit_history <- function(fit, newdata = NULL, na.rm = FALSE, ...) {
  model <- model_of(fit)
  history <- function(...) model$history(fit, newdata, na.rm, ...)
  do.call(history, check_inputs(model, list(...)), quote = TRUE)
}

#' @param model List from `model_named()`.
#' @param inputs Named list, in which `NULL` stands for one that was not given.
#' @return Those that were given, if the model takes them all.
#' @noRd
check_inputs <- function(model, inputs) {
  inputs <- Filter(Negate(is.null), inputs)
  foreign <- setdiff(names(inputs), names(formals(model$history)))
  if (length(foreign) > 0L) {
    qdar_abort(
      "{.arg {foreign}} do{?es/} not apply to a fit from {.fn {model$name}}.",
      "qdar_error_argument"
    )
  }
  inputs
}

#' @inheritParams fit_history
#' @param tau Any object: the user's levels, or `NULL`.
#' @return Double vector: those levels, or else the fit's own, or else 0.05.
#' @noRd
fit_levels <- function(fit, tau) {
  check_tau(tau %||% fit[["tau"]] %||% 0.05)
}

#' @inheritParams fit_levels
#' @return `fit`, at those levels if it has coefficients at any.
#' @noRd
at_levels <- function(fit, tau) {
  if (is.null(tau)) fit else model_of(fit)$at_levels(fit, check_tau(tau))
}

#' @inheritParams fit_history
#' @param tau Double vector of levels.
#' @param es Flag: is the excess wanted?
#' @param history List from `fit_history()`.
#' @return The raw forecasts of the observation after `history`.
#' @noRd
next_forecast <- function(fit, tau = 0.5, es = FALSE, history = fit) {
  after <- length(history$series$rows) + 1L
  model_of(fit)$one_step(fit, history, tau, es, after)
}

#' @inheritParams next_forecast
#' @return The raw forecasts of the observations that follow the lags, with
#'   their `times` and their values `y`.
#' @noRd
fitted_values <- function(fit, tau = 0.5, es = FALSE, history = fit) {
  n <- length(history$series$values)
  first <- fit_spec(history)$first
  horizon <- spec_horizon(fit_spec(history))
  if (n < first + horizon - 1L) {
    qdar_abort(c(
      "The {n} observation{?s} of {.arg newdata} only serve{?s/} as lags.",
      i = "Give at least {first + horizon - 1L}, or use {.fn predict} for the
           next one."
    ), "qdar_error_short")
  }
  past <- model_of(fit)$one_step(fit, history, tau, es, first)
  past <- lapply(past, utils::head, -horizon)
  times <- seq.int(to = n - horizon + 1L, length.out = nrow(past$quantile))
  c(past, list(times = times, y = fit_response(history, times)))
}

#' The distributions that one fit gives to any number of histories.
#' @inheritParams fit_history
#' @inheritParams compounded
#' @return Function of a history, which gives its predictive distribution, as
#'   forecast-predictive.R describes it. The results share the fits at further
#'   levels, which are made when first needed.
#' @noRd
predictive <- function(fit, growth = NULL) {
  model <- model_of(fit)
  known <- fit
  delayedAssign("process", model$process(fit))
  function(history = fit) {
    list(
      series = history$series, label = model_label(model, fit[["p"]]),
      size = length(fitted_times(fit)), horizon = spec_horizon(fit[["spec"]]),
      parametric = model$parametric,
      step = function(tau, es) {
        if (model$by_level) known <<- add_levels(known, tau)
        next_forecast(known, tau, es, history)
      },
      paths = function(first, steps, sampling) {
        compounded(growth = growth, model$paths(
          process, history, steps, length(first), sampling, first
        ))
      },
      note = function() process[["note"]],
      extremes = function() if (model$by_level) terms_outside(fit, history)
    )
  }
}

#' @inheritParams fit_history
#' @return As `system_margins()`, for a model of one series.
#' @noRd
one_margin <- function(fit) {
  distribution <- predictive(fit)
  function(history) list(distribution(history))
}

#' Fit a model to other values of its series, quickly and without errors.
#' @inheritParams next_forecast
#' @param values Double vector like those of its series.
#' @return A fit that is good for forecasting.
#' @noRd
refit_values <- function(fit, values, tau) {
  model <- model_of(fit)
  settings <- fit[["settings"]]
  settings[c("se", "control")] <- list("none", null_control(fit))
  fit$series$values <- values
  setup <- new_setup(NULL, fit$series, fit_spec(fit), settings)
  structure(model$estimate(setup, tau), class = model$class)
}

#' Forecast the quantiles of the observations after a history.
#' @inheritParams next_forecast
#' @param n.ahead,tau,nsim,rearrange,confidence As for [predict.qdar()].
#' @return A `qdar_forecast`.
#' @noRd
predict_history <- function(fit, history, n.ahead = 1L, tau = NULL, nsim = NULL,
                            rearrange = TRUE, confidence = 0.95) {
  fit <- at_levels(fit, tau)
  tau <- fit_levels(fit, tau)
  model <- model_of(fit)
  errors <- if (model$one_scale) NA_real_ else quantile_errors(fit, history)
  forecast <- forecast_quantiles(
    predictive(fit)(history), tau, n.ahead, nsim, rearrange, confidence,
    errors[find_levels(tau, fit[["tau"]] %||% 0)]
  )
  if (!model$one_scale) {
    doubted <- !is.na(unreliable_reasons(fit, model$by_level))
    attr(forecast, "unreliable") <- fit$tau[doubted]
  }
  if (spec_horizon(fit[["spec"]]) > 1L) {
    forecast[c("lower", "upper")] <- wald_ends(
      forecast$quantile, forecast$std.error,
      critical_value(confidence) * overlap_widening(model_problem(fit))
    )
  }
  with_model_notes(forecast, fit, history)
}

#' @param forecast A table of forecasts, with the column `horizon`.
#' @inheritParams next_forecast
#' @return `forecast`, whose `note` has what the model says of that horizon.
#' @noRd
with_model_notes <- function(forecast, fit, history) {
  notes <- model_of(fit)$notes(history, max(forecast$horizon))
  attr(forecast, "note") <- c(attr(forecast, "note"), notes)
  forecast
}
