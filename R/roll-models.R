# The models that roll_forecast() can roll, and the arguments of each.

#' The fitted models and the benchmarks. Each is a list of:
#' * `label`: function of the order `p`, which names the model.
#' * `options`: named list of the arguments that it takes, with defaults.
#'   Those that [roll_forecast()] does not name arrive through its `...`.
#' * `simulates`: `FALSE` if its sums need no `plan$seed`.
#' * `prepare`: function of the series, the `plan` and the arguments. It checks
#'   them, and returns a list of `p`, `needed` (the shortest window), `terms`
#'   (the names of the coefficients), `settings` (plain data for the result) and
#'   `block` (see `roll_blocks()`). For one step, its `run(plan)` may give what
#'   `roll_blocks()` would. With `smooth_tails = TRUE`, a level with few
#'   observations beyond it is no fault.
#' @return A named list.
#' @noRd
roll_models <- function() {
  fitted <- lapply(stats::setNames(nm = names(models())), function(name) {
    model <- model_named(name)
    inputs <- formals(model$history)
    options <- c(formals(name), inputs[names(inputs) == "innovations"])
    options <- options[!names(options) %in% c(schedule_arguments, unrolled)]
    model$options <- lapply(options, function(x) if (!is.name(x)) eval(x))
    c(model, list(prepare = function(...) prepare_refits(model, ...)))
  })
  c(fitted, list(
    hs = hs_model, riskmetrics = riskmetrics_model, "function" = function_model
  ))
}

# The arguments of fits that a run has no use for.
unrolled <- c("...", "se", "bandwidth", "max_p")

# The arguments of roll_forecast() that every model takes.
schedule_arguments <- c(
  "y", "tau", "start", "model", "window", "refit_every", "es", "progress",
  "control", "na.rm", "n.ahead", "nsim", "rearrange"
)

#' @return Named list: the arguments of all models, with their defaults.
#' @noRd
all_model_arguments <- function() {
  do.call(c, unname(lapply(roll_models(), `[[`, "options")))
}

#' @param model Any object: the user's `model`.
#' @return String: a name in `roll_models()`.
#' @noRd
model_name <- function(model) {
  if (is.function(model)) {
    return("function")
  }
  check_choice(model, "model", setdiff(names(roll_models()), "function"))
}

#' Let a fit given as `y` supply the arguments that the user left out
#' @param args Named list: the arguments of [roll_forecast()].
#' @param given Character: the names of those in the call.
#' @return A list like `args`.
#' @noRd
with_fit_arguments <- function(args, given) {
  fit <- args$y
  name <- model_of(fit)$name
  if (is.null(name)) {
    return(args)
  }
  if ("model" %in% given && !identical(args$model, name)) {
    qdar_abort(c(
      "{.arg y} is a fit from {.fn {name}}, so {.arg model} cannot be another.",
      i = "To roll another model, give the series as {.arg y}."
    ), "qdar_error_argument")
  }
  if (name != "mqdar") refuse_equation(fit, "be rolled alone")
  stored <- c(fit_arguments(fit), list(model = name))
  taken <- c(schedule_arguments, names(roll_models()[[name]]$options))
  wanted <- intersect(names(stored), c("y", setdiff(taken, given)))
  args[wanted] <- stored[wanted]
  args
}

#' Refuse an argument that the model would ignore, and fill in its defaults
#' @param name String: a name in `roll_models()`.
#' @inheritParams with_fit_arguments
#' @return A list like `args`.
#' @noRd
model_arguments <- function(name, args) {
  own <- roll_models()[[name]]$options
  defaults <- all_model_arguments()
  for (arg in setdiff(names(args), c(schedule_arguments, names(own)))) {
    value <- args[[arg]]
    # The other models are unweighted, so asking for that is no mistake.
    harmless <- arg == "weights" && identical(value, "none")
    if (!harmless && !identical(value, defaults[[arg]])) {
      qdar_abort(c(
        "{.arg {arg}} does not apply to the model {.val {name}}.",
        i = "Drop it, or use the {.arg model}
             {.or {.val {models_taking(arg)}}}."
      ), "qdar_error_argument")
    }
  }
  c(args, own[setdiff(names(own), names(args))])
}

#' @param arg String: an argument of [roll_forecast()].
#' @return Character: the names of the models that take it.
#' @noRd
models_taking <- function(arg) {
  takes <- vapply(roll_models(), function(x) arg %in% names(x$options), NA)
  setdiff(names(which(takes)), "function")
}
