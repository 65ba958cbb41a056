#' Refit with some arguments changed
#'
#' Repeats a fit or a rolling run with the arguments that you change, and keeps
#' the rest. A result carries its own data and settings, so this also works
#' inside a function, after [readRDS()] in a new R process, and after the
#' variables in the original call have been changed or removed.
#'
#' If you give a new `y`, the stored regressors and numeric weights are kept if
#' they cover it: by date, or without dates if it has the same length. Otherwise
#' they are taken from the variables in the original call, provided that these
#' still contain the values that were fitted. If they do not, an error asks you
#' to give them again.
#'
#' A run does not store a `model` that is your own function. That function is
#' looked up by the name that it had in the call.
#'
#' @param object A fit, or a run from [roll_forecast()].
#' @param ... Named arguments of the function that made `object`.
#' @param evaluate `FALSE` returns the new call without running it.
#' @return A new fit or run, or its call.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE)
#' update(fit, tau = 0.1, weights = "efficient")
#' @export
update.qdar <- function(object, ..., evaluate = TRUE) {
  refuse_equation(object, "be refitted alone")
  stored <- stored_arguments(object)
  call <- object$call
  if (any(c("penalty", "rank") %in% ...names())) {
    # Another kind of system takes neither the penalties nor the `se` of this.
    kind <- c("penalty", "rank", "lambda", "se")
    stored[kind] <- NULL
    call <- call[!names(call) %in% kind]
  }
  refit(
    model_of(object)$name, call, stored, match.call(expand.dots = FALSE)$...,
    evaluate, parent.frame(), list(...)
  )
}

#' @param fitter String: the name of the function that made a result.
#' @param call The call of that result.
#' @param stored Named list: the values of its arguments.
#' @param expressions,changes Lists: the new arguments, as typed and as values.
#' @param evaluate Any object.
#' @param envir Environment from which `update()` was called.
#' @param known Character: the arguments that may be changed.
#' @return A new result, or its call.
#' @noRd
refit <- function(fitter, call, stored, expressions, evaluate, envir, changes,
                  known = setdiff(names(formals(fitter)), "...")) {
  changed <- names(expressions)
  check_names(changed, length(expressions), known, known)
  call[changed] <- as.list(expressions)
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  if ("y" %in% changed) {
    for (arg in setdiff(names(Filter(is.matrix, stored)), changed)) {
      stored[[arg]] <- carry_input(arg, stored, changes$y, call[[arg]], envir)
    }
  }
  stored[changed] <- changes
  # By name, so that an error does not print the data as part of the call.
  symbols <- lapply(stats::setNames(nm = names(stored)), as.name)
  fit <- do.call(fitter, symbols, envir = list2env(stored, parent = topenv()))
  fit$call <- call
  fit
}

#' The regressors or weights to go with a new series, as [update.qdar()] says.
#' @param arg String: their argument.
#' @param y Any object: the new series.
#' @param expression What the call gave as `arg`, or `NULL`.
#' @inheritParams refit
#' @return A value for `arg`.
#' @noRd
carry_input <- function(arg, stored, y, expression, envir) {
  held <- stored[[arg]]
  old <- stored$y
  # Whatever there is to say of the series is said when it is fitted.
  new <- suppressMessages(as_series(y, na.rm = TRUE, several = TRUE))
  at <- match_times(new$time, old$time, arg)
  if (is.null(at) && new$n_input == old$n_input) {
    return(held)
  }
  if (!is.null(at) && !anyNA(at)) {
    return(as_input(held[old$rows[at], , drop = FALSE], new, colnames(held)))
  }
  given <- tryCatch(eval(expression, envir), error = function(error) NULL)
  values <- suppressMessages(if (!is.null(given)) {
    as_raw_series(given, arg, TRUE, TRUE)$values
  })
  if (!all(held[!is.na(held)] %in% values)) {
    qdar_abort(c(
      "The {.arg {arg}} that the result holds does not cover the new {.arg y}.",
      i = "Give {.arg {arg}} to {.fn update} as well."
    ))
  }
  given
}
