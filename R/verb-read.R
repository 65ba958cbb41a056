#' Read a fitted model
#'
#' These methods extract the coefficients, fitted values and other parts of a
#' fit from [qdar()], [sqdar()], [cqdar()], [dar()], [qar()], [tqar()] or
#' [caviar()]. For [mqdar()], see [mqdar-methods]. If you ask for something that
#' a model does not have, such as the likelihood of a quantile regression, you
#' get an error of class `qdar_error_meaningless` that says why.
#'
#' @param object,x A fit.
#' @param tau Some of the fit's quantile levels, or `NULL` for all. `fitted()`
#'   takes any levels, and so does a fit from [sqdar()].
#' @param joint `TRUE` returns one matrix for all those levels together, which
#'   includes the covariances between levels.
#' @param type The kind of residual. `"quantile"` is the observation less its
#'   fitted quantile. `"standardised"`, for [cqdar()] and [dar()], is the
#'   observation less its location, divided by its scale. `"pit"`, for these two
#'   and [sqdar()], is the probability integral transform: the probability that
#'   the model gave to a value below the observation. If the model is right,
#'   those probabilities are independent and uniform, which [diagnose()] tests.
#' @param ahead `TRUE` gives the forecast for the next observation, in place of
#'   the values in the sample.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty, except for the customary arguments that
#'   [qdar-interfaces] describes.
#' @return
#' * `coef()` gives a named vector. If there are several levels with their own
#'   coefficients, it gives a matrix with a column for each level.
#' * `vcov()` gives a covariance matrix, or a list of them for several such
#'   levels. It cannot be trusted at the levels that [summary.qdar()] marks with
#'   `!`.
#' * `fitted()`, `residuals()` and `weights()` give a value for each observation
#'   after the lags, with the time index of the series, and a column for each
#'   level if there are several. A DAR has no levels of its own, so without
#'   `tau` they refer to its conditional mean. Weights differ by level only if
#'   they are `"efficient"`. A quantile regression passes exactly through a few
#'   observations, whose residuals are exactly 0.
#' * `sigma()`, for [cqdar()] and [dar()], gives the conditional standard
#'   deviation, or volatility, of each of those observations. It is infinite if
#'   a tail of the composite model is too heavy to have a variance, which is
#'   when its shape is 0.5 or more.
#' * `nobs()` gives the number of observations after the lags.
#' * `deviance()` gives the loss that the fit minimised. For most models this is
#'   the sum of the weighted check loss at each level.
#' * `logLik()`, for [dar()], gives the Gaussian log-likelihood.
#' * `print()` returns `x` invisibly.
#' @seealso [confint.qdar()], [update.qdar()], [tidy.qdar()]
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' coef(fit)
#' vcov(fit, tau = 0.05)
#' tail(fitted(fit))
#' deviance(fit)
#'
#' sigma(cqdar(sp500_daily), ahead = TRUE)
#' @name qdar-methods
#' @importFrom stats AIC BIC anova coef confint deviance fitted formula logLik
#' @importFrom stats nobs predict residuals sigma simulate terms update vcov
#' @importFrom stats weights
#' @evalNamespace register_verbs()
NULL

# The generics whose method for `qdar` serves every model.
verbs <- c(
  "AIC", "BIC", "anova", "augment", "coef", "confint", "deviance", "diagnose",
  "drop1", "fitted", "formula", "glance", "logLik", "nobs", "predict", "print",
  "residuals", "sigma", "simulate", "summary", "terms", "tidy", "update", "vcov"
)

#' @return Character: lines of NAMESPACE, for each class that has no method of
#'   its own.
#' @noRd
register_verbs <- function() {
  pairs <- expand.grid(verb = verbs, class = fit_classes)
  own <- paste(pairs$verb, pairs$class, sep = ".") %in%
    c(ls(environment(register_verbs)), paste0(names(system_verbs), ".mqdar"))
  sprintf("S3method(%1$s, %2$s, %1$s.qdar)", pairs$verb, pairs$class)[!own]
}

#' @rdname qdar-methods
#' @export
coef.qdar <- function(object, tau = NULL, ...) {
  check_method_dots("coef", ...)
  object <- at_levels(object, tau)
  at <- coefficient_levels(object, tau)
  if (is.null(at)) {
    object$coefficients
  } else if (length(at) == 1L) {
    level_coefficients(object, at)
  } else {
    object$coefficients[, at, drop = FALSE]
  }
}

#' @param fit Any fit of one series.
#' @param tau Any object: the user's levels.
#' @return As `match_levels()`, or `NULL` if one vector serves all levels.
#' @noRd
coefficient_levels <- function(fit, tau) {
  if (!model_of(fit)$one_scale) {
    return(match_levels(tau, fit$tau))
  }
  if (!is.null(tau)) {
    qdar_abort("This fit has one set of coefficients, so leave out {.arg tau}.")
  }
}

#' @rdname qdar-methods
#' @export
vcov.qdar <- function(object, tau = NULL, joint = FALSE, ...) {
  check_method_dots("vcov", ...)
  object <- at_levels(object, tau)
  at <- coefficient_levels(object, tau)
  if (is.null(at)) {
    return(model_of(object)$covariance(object) %||% refuse_no_errors(object))
  }
  if (is.null(object[["covariance"]])) refuse_no_errors(object)
  if (!check_flag(joint, "joint")) {
    return(by_level(object, at, function(k) level_covariance(object, k)))
  }
  names <- dimnames(object$coefficients)
  labels <- c(outer(names[[1L]], names[[2L]][at], paste))
  if (length(labels) > limits$lags) {
    qdar_abort(c(
      "A joint covariance of {length(labels)} coefficients is past the limit of
       {limits$lags}.",
      i = "Choose fewer levels with {.arg tau}."
    ))
  }
  `dimnames<-`(model_of(object)$covariance(object, at), list(labels, labels))
}

#' @rdname qdar-methods
#' @export
fitted.qdar <- function(object, tau = NULL, ...) {
  check_method_dots("fitted", ...)
  if (is.null(tau) && !is.null(object[["residuals"]])) {
    return(along_sample(object, fit_response(object) - object$residuals))
  }
  tau <- fit_levels(object, tau)
  along_sample(object, fitted_values(object, tau)$quantile, tau)
}

#' @rdname qdar-methods
#' @export
residuals.qdar <- function(object, type = "quantile", ...) {
  check_dots(...)
  check_choice(type, "type", c("quantile", "response", "standardised", "pit"))
  if (type == "pit") {
    return(along_sample(object, pit_values(object)))
  }
  if (type == "standardised") {
    if (!model_of(object)$one_scale) {
      qdar_abort("Only a model with one scale has standardised residuals.")
    }
    return(along_sample(object, standardised_residuals(fitted_values(object))))
  }
  along_sample(object, object[["residuals"]] %||% {
    past <- fitted_values(object, fit_levels(object, NULL))
    past$y - past$quantile
  })
}

#' @rdname qdar-methods
#' @export
sigma.qdar <- function(object, ..., ahead = FALSE) {
  check_dots(...)
  model_for(object, "sigma")
  if (check_flag(ahead, "ahead")) {
    return(next_forecast(object)$sigma)
  }
  along_sample(object, fitted_values(object)$sigma)
}

#' @rdname qdar-methods
#' @export
weights.qdar <- function(object, ...) {
  check_method_dots("weights", ...)
  along_sample(object, object$weights)
}

#' @rdname qdar-methods
#' @export
nobs.qdar <- function(object, ...) {
  check_method_dots("nobs", ...)
  length(fitted_times(fit_equations(object)[[1L]]))
}

#' @rdname qdar-methods
#' @export
deviance.qdar <- function(object, ...) {
  check_dots(...)
  # Release 0.2.0 kept only the log-likelihood of a DAR.
  loss <- object[["loss"]] %||% (-2 * object$loglik)
  if (length(loss) > 1L) names(loss) <- level_labels(object$tau)
  loss
}

#' @rdname qdar-methods
#' @export
logLik.qdar <- function(object, ...) {
  check_method_dots("logLik", ...)
  model_for(object, "logLik")
  structure(object$loglik,
    df = length(object$coefficients), nobs = nobs(object), class = "logLik"
  )
}

#' Apply a function to levels.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @param fun Function of one position.
#' @return Its value for one level, else a named list of its values.
#' @noRd
by_level <- function(fit, at, fun) {
  if (length(at) == 1L) {
    return(fun(at))
  }
  stats::setNames(lapply(at, fun), level_labels(fit$tau[at]))
}

#' Give values for the fitted times the user's time index.
#' @param fit Any fit of one series.
#' @param values Double vector, or matrix of times by levels.
#' @param tau Double vector: those levels.
#' @return As `restore_index()`.
#' @noRd
along_sample <- function(fit, values, tau = fit$tau) {
  if (NCOL(values) == 1L) {
    values <- as.double(values)
  } else {
    colnames(values) <- level_labels(tau)
  }
  restore_index(values, fit$series, fitted_times(fit))
}

#' @inheritParams along_sample
#' @return Does not return.
#' @noRd
refuse_no_errors <- function(fit) {
  refuse_shrunk(fit)
  qdar_abort(c(
    "This fit has no standard errors: it was made with {.code se = \"none\"}.",
    i = "Add them with {.code update(fit, se = \"sandwich\")}."
  ))
}

# The generics of a fit that a book and a run do not have.
unfitted_verbs <- lapply(
  list(
    qdar_book = c("coef", "fitted", "predict", "residuals"), qdar_roll = NULL
  ),
  c, "anova", "confint", "drop1", "glance", "logLik", "simulate", "vcov"
)

#' @param ... A book or a run, and the other arguments of the generic.
#' @return Does not return.
#' @evalNamespace sprintf("S3method(%s, %s, refuse_unfitted)",
#'   unlist(unfitted_verbs), rep(names(unfitted_verbs),
#'   lengths(unfitted_verbs)))
#' @noRd
refuse_unfitted <- function(...) {
  is_book <- any(vapply(list(...), inherits, NA, "qdar_book"))
  qdar_abort(c(
    "{.fn {(.Generic)}} has no meaning for a {if (is_book) 'book' else 'run'},
     which is not a fitted model.",
    i = if (is_book) {
      "{.fn risk_forecast} forecasts its VaR and ES, and {.fn cqdar} fits a
       model to its profits."
    } else {
      "A run holds forecasts, which {.fn backtest} tests. Fit the model itself
       to the series."
    }
  ), "qdar_error_meaningless")
}
