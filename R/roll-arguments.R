# The arguments of roll_forecast(), and which of them each model takes.

# The arguments of fits that a run has no use for.
unrolled <- c("...", "se", "bandwidth", "max_p")

# The arguments of roll_forecast() that every model takes.
schedule_arguments <- c(
  "y", "tau", "start", "model", "window", "refit_every", "es", "progress",
  "control", "na.rm", "n.ahead", "nsim", "rearrange"
)

#' @param of Character: names in `models()`.
#' @return Named list: the other arguments that they take, with their defaults.
#'   Those that [roll_forecast()] does not name arrive through its `...`.
#' @noRd
model_options <- function(of = names(models())) {
  options <- do.call(c, lapply(of, function(name) {
    model <- model_named(name)
    c(if (!is.null(model$class)) formals(name), model$options)
  }))
  options <- options[!names(options) %in% c(schedule_arguments, unrolled)]
  lapply(options, function(x) if (!is.name(x)) eval(x))
}

#' @param model Any object: the user's `model`.
#' @return String: a name in `models()`.
#' @noRd
model_name <- function(model) {
  if (is.function(model)) {
    return("function")
  }
  check_choice(model, "model", setdiff(names(models()), "function"))
}

#' @param args Named list: some arguments of [roll_forecast()].
#' @param name String: a name in `models()`.
#' @return Those that this model takes.
#' @noRd
taken_by <- function(args, name) {
  args[names(args) %in% c(schedule_arguments, names(model_options(name)))]
}

#' Let a fit given as `y` supply the arguments that the user left out
#' @param given Named list: the arguments in the call of [roll_forecast()].
#' @return A list like `given`.
#' @noRd
with_fit_arguments <- function(given) {
  fit <- given$y
  name <- model_of(fit)$name
  if (is.null(name)) {
    return(given)
  }
  if (!identical(given[["model"]] %||% name, name)) {
    qdar_abort(c(
      "{.arg y} is a fit from {.fn {name}}, so {.arg model} cannot be another.",
      i = "To roll another model, give the series as {.arg y}."
    ), "qdar_error_argument")
  }
  refuse_equation(fit, "be rolled alone")
  stored <- stored_arguments(fit)
  # It keeps an order that BIC chose.
  stored[c("model", "p")] <- list(name, fit[["p"]])
  given$y <- NULL
  replace(taken_by(stored, name), names(given), given)
}

#' Refuse an argument that the model would ignore, and fill in its defaults
#' @inheritParams taken_by
#' @return A list like `args`.
#' @noRd
model_arguments <- function(name, args) {
  own <- model_options(name)
  defaults <- model_options()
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
  Filter(function(name) arg %in% names(model_options(name)), names(models()))
}

#' @return Character: all the arguments of [roll_forecast()].
#' @noRd
run_argument_names <- function() {
  union(schedule_arguments, names(model_options()))
}
