# A model that the user gives to roll_forecast() as a function.

#' @return List from `define_model()`.
#' @noRd
function_model <- function() {
  define_model(
    label = "your own function", needed = function(...) 1L, parametric = TRUE,
    any_mean = TRUE, options = list(xreg = NULL), roll = roll_function,
    specify = function(series, arguments, settings, rows) {
      xreg <- arguments[["xreg"]]
      if (!is.null(xreg)) {
        if (!"xreg" %in% names(formals(arguments$model))) {
          qdar_abort(c(
            "{.arg xreg} was given, but {.arg model} has no such argument.",
            i = "Write it as {.code function(history, tau, xreg)}."
          ), "qdar_error_argument")
        }
        xreg <- align_to_series(xreg, series, "xreg")
      }
      spec <- new_spec(NULL, NULL, regressors = xreg)
      c(spec, list(forecaster = arguments$model))
    }
  )
}

#' @param plan List from `plan_run()`.
#' @param spec List from `new_spec()`, with the user's `forecaster`.
#' @return As `roll_blocks()`, with the flag `always_refitted` if the function
#'   never returned a fit to keep.
#' @noRd
roll_function <- function(plan, spec) {
  fit <- NULL
  fitted_at <- 0L
  forecast <- function(known, time) {
    due <- fit_origins(time, plan$start, plan$refit_every)
    if (due != fitted_at) {
      value <- ask_function(spec$forecaster, plan, spec, known)
      if (!is.function(value)) {
        return(value)
      }
      fit <<- value
      fitted_at <<- due
    }
    ask_function(fit, plan, spec, known)
  }
  run <- roll_blocks(replace(plan, "refit_every", 1L), function(known, time) {
    value <- tryCatch(forecast(known, time), error = pass_time_limit)
    own_block(value, plan, plan$values[known])
  })
  c(run, list(always_refitted = is.null(fit)))
}

#' Call a function of the user's with the arguments that it has.
#' @param fun Function.
#' @inheritParams roll_function
#' @param known Integer vector: the window.
#' @return Its value.
#' @noRd
ask_function <- function(fun, plan, spec, known) {
  has <- names(formals(args(fun)))
  named <- Filter(length, list(
    xreg = spec$regressors[known, , drop = FALSE], n.ahead = plan$steps
  ))
  given <- list(plan$values[known], plan$tau)
  if (length(setdiff(has, names(named))) == 1L && !"..." %in% has) {
    given <- given[1L]
  }
  do.call("fun", c(given, named[names(named) %in% has]))
}

#' @param value Any object: what the user's function gave, or its error.
#' @inheritParams roll_function
#' @param history Double vector: its window.
#' @return A block for `roll_blocks()`: one forecast, or the `error`.
#' @noRd
own_block <- function(value, plan, history) {
  if (inherits(value, "error")) {
    return(list(error = conditionMessage(value)))
  }
  tau <- plan$tau
  if (!is.list(value)) value <- list(quantile = value)
  quantile <- own_figures(value[["quantile"]], "quantile", tau)
  excess <- if (plan$es) {
    tail_sign(tau) * (quantile - own_figures(value[["es"]], "es", tau))
  }
  if (any(excess <= 0, na.rm = TRUE)) {
    qdar_abort(c(
      "{.arg model} returned an {.field es} that is not beyond its
       {.field quantile}.",
      i = "Give both as returns: in the lower tail, {.field es} is the more
           negative."
    ))
  }
  sample <- period_sums(history, min(plan$steps, length(history)))
  raw_forecasts(quantile, excess, sample_forecast(sample, tau)$usual_sign)
}

#' @param x Any object: what the user's model returned as `field`.
#' @param field String.
#' @param tau Double vector of levels.
#' @return Double vector with a value for each level.
#' @noRd
own_figures <- function(x, field, tau) {
  if (is.logical(x) && length(x) > 0L && all(is.na(x))) {
    return(NA * tau)
  }
  if (!is.numeric(x) || length(x) != length(tau)) {
    qdar_abort(c(
      "{.arg model} must return {length(tau)} number{?s} as its
       {.field {field}},
       one for each level, not {describe(x)}.",
      i = "Return the quantiles, or for {.code es = TRUE} a list of
           {.field quantile} and {.field es}."
    ))
  }
  as.double(x)
}
