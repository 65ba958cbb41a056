# The models. Each states here what it is, and the verbs ask it.

#' @return The one list of models, named by the functions that fit them, and of
#'   benchmarks, which only roll. Each is a call of `define_model()`.
#' @noRd
models <- function() {
  list(
    qdar = qdar_model, sqdar = sqdar_model, cqdar = cqdar_model,
    dar = dar_model, qar = qar_model, tqar = tqar_model, caviar = caviar_model,
    mqdar = mqdar_model, hs = hs_model, riskmetrics = riskmetrics_model,
    "function" = function_model
  )
}

#' All that a verb may ask of a model.
#'
#' What every fitted model has:
#' @param class Character. The first is its name, perhaps after `qdar_`.
#' @param specify `function(series, arguments, settings, rows)`: its
#'   `new_spec()`. What is chosen from the data may see only `rows`.
#' @param estimate `function(setup, tau)`: the list from `new_setup()`, with
#'   `coefficients`, `loss` and `converged`.
#' @param one_step `function(fit, history, tau, es, first)`: its raw forecasts,
#'   from the time `first` to the one after the history.
#' @param paths Function like `draw_paths()`.
#' @param heading `function(fit)`: the lines that head its print.
#'
#' What kind of model it is:
#' @param label String: its name in a sentence, if not that in capitals.
#' @param by_level Flag: is each level fitted by itself?
#' @param one_scale Flag: do one location and one scale serve all levels?
#' @param parametric Flag: do its tails reach beyond the observations?
#' @param any_mean Flag: does it estimate its own mean, whatever its terms?
#' @param any_calendar Flag: can it allow for weekdays and times of day?
#' @param refuses Named character: why each of these verbs has no meaning.
#'
#' Where it departs from the usual:
#' @param warn,trouble Functions: they warn of a new fit, and give the
#'   sentences for its print.
#' @param history Function like `replace_history()`, with the model's inputs.
#' @param notes `function(history, steps)`: sentences to go with a forecast.
#' @param process,at_levels Functions: the fit that paths are drawn from, with
#'   a `note` on how it differs; and the fit at other levels.
#' @param margins Function like `system_margins()`.
#' @param covariance,intervals,diagnose,refit,refits,unshrunk Functions like
#'   `joint_covariance()`, `level_intervals()`, `diagnose_distribution()`,
#'   `refit_values()`, `bootstrap_refits()` and `unshrunk_fit()`.
#' @param profile `function(fit)`: are its intervals by default the profile's?
#'   `NULL` if it has none.
#' @param needed,warn_window,roll Functions for a run: the shortest window, the
#'   warnings about the first, and its own way to roll, which may give `NULL`.
#' @param options Named list: further arguments of a run, with their defaults.
#' @return A list of these.
#' @noRd
define_model <- function(
    class = NULL, specify = NULL, estimate = NULL, one_step = NULL,
    paths = NULL, heading = NULL, label = NULL, by_level = FALSE,
    one_scale = !by_level, parametric = FALSE, any_mean = FALSE,
    any_calendar = FALSE,
    refuses = refusals[c("anova", "logLik", "AIC")], warn = warn_trouble,
    trouble = function(fit) NULL, history = replace_history,
    notes = function(history, steps) NULL,
    process = identity, at_levels = function(fit, tau) fit,
    margins = one_margin,
    covariance = function(fit, at) fit[["covariance"]],
    intervals = level_intervals, diagnose = diagnose_distribution,
    refit = refit_values, refits = NULL, unshrunk = NULL, profile = NULL,
    needed = function(spec, steps) observations_needed(spec$terms),
    warn_window = function(setup, tau, warned) NULL,
    roll = function(plan, spec) NULL, options = NULL) {
  as.list(environment())
}

refusals <- c(
  anova = "The score tests are for levels that are fitted apart, by qdar(),
           qar() or mqdar(). Here one set of coefficients serves every level.",
  logLik = "It is not fitted by a likelihood. deviance() gives its loss.",
  AIC = "Its loss has no count of free coefficients to go with it.
         Compare forecasts, with roll_forecast() and backtest().",
  sigma = "Its levels are fitted apart, so it has no one scale. dar() and
           cqdar() have a conditional standard deviation."
)

#' @param name String: a name in `models()`.
#' @return List from `define_model()`, with that `name`.
#' @noRd
model_named <- function(name) {
  remembered(name, c(models()[[name]](), name = name))
}

#' @param x Any object.
#' @return The model of which it is a fit, or `NULL`.
#' @noRd
model_of <- function(x) {
  names <- sub("^qdar_", "", if (is.list(x)) oldClass(x))
  name <- names[names %in% names(models())][1L]
  model <- if (!is.na(name)) model_named(name)
  if (inherits(x, as.character(model$class))) model
}

#' The model of a fit, if a verb has a meaning for it.
#' @param fit Any object.
#' @param verb String: the function that the user called.
#' @param like String: the verb whose refusal holds for it.
#' @return As `model_named()`.
#' @noRd
model_for <- function(fit, verb, like = verb) {
  model <- model_of(fit)
  if (is.null(model)) {
    qdar_abort("{.arg fit} must be a fit from {.or {.fn {fitted_models()}}}, not
                {describe(fit)}.")
  }
  if (like %in% names(model$refuses)) {
    qdar_abort(c(
      "{.fn {verb}} has no meaning for a fit from {.fn {model$name}}.",
      i = model$refuses[[like]]
    ), "qdar_error_meaningless")
  }
  if (like %in% names(one_step_verbs)) {
    refuse_horizon(fit[["spec"]], paste0(verb, "()"), one_step_verbs[[like]])
  }
  model
}

#' @return Character: the names in `models()`, without the benchmarks.
#' @noRd
fitted_models <- function() {
  names(Filter(function(model) !is.null(model()$class), models()))
}

# The verbs that a fit to sums refuses, with a name of `one_step_only`.
one_step_verbs <- c(
  simulate = "paths", diagnose = "independent", AIC = "independent"
)

# The classes besides "qdar" that the verbs are registered for.
# Released fits keep the classes that they were saved with, and a new model's
# have the first.
fit_classes <- c("qdar_fit", "qdar_rival", "cqdar", "mqdar")
