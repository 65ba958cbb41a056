# The models. Each states here what it is, and the verbs ask it.

#' The one list of models, named by the functions that fit them. Each is a list,
#' in which `model_defaults()` has the fields that may be left out. It needs:
#' * `class`: the classes of its fits. A new model ends them with `"qdar_fit"`.
#' * `title`: string: its name in words.
#' * `specify(series, arguments, settings, rows)`: its `new_spec()`, from the
#'   user's arguments. What is chosen from the data may see only `rows`.
#' * `estimate(model, tau)`: the list from `new_model()`, with `coefficients`
#'   (a named vector, or terms by levels), `loss` and `converged`.
#' * `track(fit, history, tau, es, first)`: its outlook for the times from
#'   `first` to the one after a history. A model of location and scale makes
#'   that with `scaled_outlook()`.
#' * `paths(process, history, steps, nsim, seed, first, burn_in)`: as
#'   `draw_paths()`.
#' @return A named list.
#' @noRd
models <- function() {
  list(
    qdar = qdar_model,
    sqdar = sqdar_model,
    cqdar = cqdar_model,
    dar = dar_model,
    qar = qar_model,
    tqar = tqar_model,
    mqdar = mqdar_model
  )
}

#' What a model has unless it says otherwise.
#' @param name String: a name in `models()`.
#' @return A named list.
#' @noRd
model_defaults <- function(name) {
  same <- "The score tests are for levels that are fitted apart, by qdar(),
           qar() or mqdar(). Here one set of coefficients serves every level."
  list(
    name = name,
    # Is each level fitted by itself? Is there one smooth quantile function?
    by_level = FALSE, smooth = FALSE,
    # Has it no need to be centred? How does a fit read at other levels?
    any_mean = FALSE, at_levels = function(fit, tau) fit,
    # `NULL`, or functions of a fit: its own `anova()`, and a test of its form.
    anova = NULL, form = NULL,
    # The fit whose residuals `diagnose()` tests, for a whole distribution.
    tested = identity,
    # The model in a few letters, and the lines that head a print.
    label = function(p) model_label(name, p),
    heading = function(fit) describe_fit(fit)[1:2],
    # What went wrong in a fit: as sentences for its print, and as warnings.
    trouble = function(fit) NULL, warn = function(fit, suspect) NULL,
    # The arguments that the settings and the specification do not hold.
    arguments = function(fit) NULL,
    # A fit with another history. Its further arguments are the model's inputs.
    history = function(fit, newdata, na.rm) {
      replace_history(fit, newdata, na.rm)
    },
    # What paths are drawn from, and a sentence on how it departs from the fit.
    process = identity, note = function(fit) NULL,
    # Do its paths come from `PathDraws`, of src/core/support/sampling.h?
    tilts = FALSE,
    covariance = function(fit) fit[["covariance"]],
    # The standard deviation of the innovations, if it has a scale.
    deviation = function(fit) 1,
    # For a rolling run: the shortest window, warnings about the first one, and
    # `NULL` or a faster way to forecast one step.
    needed = function(spec) observations_needed(spec$terms),
    warn_window = function(model, tau, suspect) NULL,
    roll = function(plan, spec) NULL,
    # The verbs that have no meaning for it, and why.
    refuses = c(anova = same, logLik = no_likelihood, AIC = no_criterion)
  )
}

no_likelihood <- "It is not fitted by a likelihood. deviance() gives its loss."
no_criterion <- "Its loss has no count of free coefficients to go with it.
                 Compare forecasts, with roll_forecast() and backtest()."

#' @param name String: a name in `models()`.
#' @return That model, with every field.
#' @noRd
model_named <- function(name) {
  c(models()[[name]](), model_defaults(name))
}

#' @param x Any object.
#' @return The model of which it is a fit, or `NULL`.
#' @noRd
model_of <- function(x) {
  all <- if (is.object(x) && is.list(x) && !is.data.frame(x)) models()
  for (name in names(all)) {
    if (inherits(x, all[[name]]()$class[1L])) {
      return(model_named(name))
    }
  }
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
    qdar_abort("{.arg fit} must be a fit from {.or {.fn {names(models())}}}, not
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

# The verbs that a fit to sums refuses, with a name of `one_step_only`.
one_step_verbs <- c(
  simulate = "paths", diagnose = "independent", AIC = "independent"
)

#' Fit a model of one series.
#' @param name String: a name in `models()`.
#' @param call The user's call.
#' @param series A `qdar_series`.
#' @param arguments The frame of that call.
#' @param tau Double vector of levels, or `NULL` for a model without them.
#' @param settings Named list: the checked arguments that are no part of the
#'   specification.
#' @return A fit.
#' @noRd
fit_model <- function(name, call, series, arguments, tau = NULL,
                      settings = list()) {
  model <- model_named(name)
  force(list(tau, settings))
  fit <- over_regressors(series, arguments, function(series) {
    spec <- model$specify(series, arguments, settings, seq_along(series$rows))
    check_length(model, length(series$rows), spec)
    spec <- with_horizon(spec, arguments[["horizon"]], length(series$rows))
    new_model(NULL, series, spec, settings)
  })
  suspect <- check_returns(fit$series, allows_mean(model, fit$spec))
  fit <- model$estimate(fit, tau)
  # Under do.call() the first element is the function, environment and all.
  fit$call <- as.call(c(as.name(name), as.list(call)[-1L]))
  fit$model <- name
  class(fit) <- model$class
  model$warn(fit, suspect)
  fit
}

#' @param model List from `model_named()`.
#' @param n Integer: the length of a series.
#' @param spec List from `new_spec()`.
#' @return `NULL`. A smooth model counts its observations in its own way.
#' @noRd
check_length <- function(model, n, spec) {
  if (!model$smooth) check_sample_size(n, spec$terms)
}

#' @inheritParams check_length
#' @return A flag: can the model follow a series whose mean is far from 0?
#' @noRd
allows_mean <- function(model, spec) {
  spec$center || model$any_mean ||
    "phi0" %in% substr(rownames(spec$terms), 1, 4)
}

#' The arguments that give a fit again.
#' @param fit Any fit.
#' @return A named list.
#' @noRd
fit_arguments <- function(fit) {
  model <- model_of(fit)
  lead <- fit[["equations"]][[1L]] %||% fit
  held <- c(
    model$arguments(fit), list(y = fit$series, tau = fit[["tau"]]),
    lead[["settings"]], spec_arguments(fit_spec(lead), fit$series)
  )
  held[intersect(names(formals(model$name)), names(held))]
}

# The classes besides "qdar" that the verbs are registered for.
# Released fits keep the classes that they were saved with, and a new model's
# have the first.
fit_classes <- c("qdar_fit", "qdar_rival", "cqdar", "mqdar")
