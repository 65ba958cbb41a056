# A user's coefficients as functions of the level u, for qdar_sim() and
# qdar_stationarity().

#' Turn one argument into a list with an element a lag.
#' @param x Any object: numbers, a function, a list of these, or `NULL`.
#' @param arg String: the argument's name.
#' @return A list of numbers and functions, named as errors should call them.
#' @noRd
as_coefficient_list <- function(x, arg) {
  is_one <- function(element) {
    is.function(element) ||
      is.numeric(element) && length(element) == 1L && is.finite(element)
  }
  advice <- "Give one number or function a lag."
  check_limit(length(x), limits$order, arg, "lags", advice)
  elements <- if (is.function(x)) list(x) else if (is.vector(x)) as.list(x)
  valid <- vapply(elements, is_one, NA)
  if (!all(valid) || is.null(elements) && !is.null(x)) {
    qdar_abort(c(
      "{.arg {arg}} must hold finite numbers or functions of u, not
       {describe(if (all(valid)) x else elements[!valid][[1L]])}.",
      i = "For several lags, write {.code list(0.1, function(u) 0.3 * u)}."
    ))
  }
  labels <- if (length(elements) == 1L) {
    arg
  } else {
    sprintf("%s[[%d]]", arg, seq_along(elements))
  }
  stats::setNames(as.list(elements), labels)
}

#' Evaluate coefficients at some levels.
#' @param coefficients A list from `as_coefficient_list()`.
#' @param u Double vector of levels.
#' @return A matrix, levels by coefficients.
#' @noRd
evaluate_coefficients <- function(coefficients, u) {
  values <- matrix(0, length(u), length(coefficients))
  for (j in seq_along(coefficients)) {
    given <- coefficients[[j]]
    values[, j] <- if (is.function(given)) {
      call_coefficient(given, u, names(coefficients)[j])
    } else {
      given
    }
  }
  values
}

#' @param fun Function of a vector of levels.
#' @param u Double vector of levels.
#' @param arg String: what to call `fun` in an error.
#' @return A double vector as long as `u`, or one number for a constant.
#' @noRd
call_coefficient <- function(fun, u, arg) {
  advice <- c(i = "It is called on a vector of levels, and must return a number
    for each. {.fn Vectorize} adapts a function of one level.")
  values <- tryCatch(fun(u), error = function(cause) {
    qdar_abort(c("{.arg {arg}} failed: {conditionMessage(cause)}", advice))
  })
  # function(u) 0.2 is a constant, but function(u) max(u, 0.5) is a mistake.
  constant <- length(values) == 1L && length(u) > 1L &&
    identical(values, fun(min(u))) && identical(values, fun(max(u)))
  if (!is.numeric(values) || length(values) != length(u) && !constant) {
    qdar_abort(c(
      "{.arg {arg}} returned {describe(values)} for {length(u)} level{?s}.",
      advice
    ))
  }
  if (!all(is.finite(values))) {
    qdar_abort(c(
      "{.arg {arg}} is {values[!is.finite(values)][1L]} at
       u = {signif(u[!is.finite(values)][1L], 4)}.",
      i = "It must be finite for every u strictly between 0 and 1."
    ))
  }
  values
}
