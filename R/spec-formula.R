# Reads the arguments that add terms: the formula `terms`, and its shorthands
# `windows` and `leverage`.

#' Check a formula of terms, and put the values of its arguments into it.
#' @param terms Any object.
#' @return A call to `~`, which unlike a formula is plain data; or `NULL`.
#' @noRd
check_formula <- function(terms) {
  if (is.null(terms)) {
    return(NULL)
  }
  if (!rlang::is_formula(terms, lhs = FALSE)) {
    qdar_abort(c(
      "{.arg terms} must be a formula with no left side, not
       {describe(terms)}.",
      i = "For example, {.code terms = ~ ewma(0.94)}."
    ))
  }
  words <- lapply(summands(terms[[2L]]), function(word) {
    check_word(word)
    word[-1L] <- lapply(word[-1L], word_argument, environment(terms))
    word
  })
  if (length(words) > 0L) {
    call("~", Reduce(function(sum, word) call("+", sum, word), words))
  }
}

#' @param sum Any expression.
#' @return List of what it adds up. A 1 stands for `b`, which is always there.
#' @noRd
summands <- function(sum) {
  if (rlang::is_call(sum, c("+", "("))) {
    return(do.call(c, lapply(as.list(sum)[-1L], summands)))
  }
  if (identical(sum, 1)) list() else list(sum)
}

#' @param word Any expression.
#' @return `NULL`, if it is a call to one of `term_words`.
#' @noRd
check_word <- function(word) {
  known <- names(term_words)
  if (!rlang::is_call(word, known, ns = "")) {
    name <- deparse1(if (is.call(word)) word[[1L]] else word)
    qdar_abort(c(
      "{.arg terms} holds {.code {deparse1(word)}}, which is not a term.",
      if (!name %in% known) suggest(name, known),
      i = "Terms are {.or {.fn {known}}}, joined by {.code +}.",
      i = "Lags are set by {.arg p}, and other series go in {.arg xreg} or
           {.arg scale_xreg}."
    ))
  }
}

#' @param argument Any expression.
#' @param envir Environment of the formula, or `NULL`.
#' @return Its value.
#' @noRd
word_argument <- function(argument, envir) {
  tryCatch(eval(argument, envir), error = function(error) {
    qdar_abort(c(
      "{.code {deparse1(argument)}} in {.arg terms} cannot be evaluated.",
      x = "{conditionMessage(error)}"
    ))
  })
}

#' @param formula Call from `check_formula()`, or `NULL`.
#' @param regressors Flag: may it average a regressor? Such a term still needs
#'   `place_means()`.
#' @return As `bind_terms()`.
#' @noRd
formula_terms <- function(formula, regressors = FALSE) {
  if (is.null(formula)) {
    return(NULL)
  }
  words <- lapply(summands(formula[[2L]]), eval, term_words)
  terms <- do.call(bind_terms, words)
  if (!regressors) for (of in terms$of) check_choice(of, "of", own_sides)
  terms
}

#' @param shorthand List of `windows` and `leverage`, from `check_windows()`.
#' @return As `bind_terms()`.
#' @noRd
shorthand_terms <- function(shorthand) {
  averages <- function(k, name, of) {
    if (!is.null(k)) sma_terms(paste0(name, k), k, of)
  }
  bind_terms(
    averages(shorthand$windows, "window", "all"),
    averages(shorthand$leverage, "leverage", "falls")
  )
}

#' Refuse a term that repeats another, or the single lags.
#' @param terms Data frame from `new_terms()` or `NULL`: those beyond the lags.
#' @param p Integer vector from `check_order()`.
#' @return `NULL`.
#' @noRd
refuse_repeats <- function(terms, p) {
  if (is.null(terms)) {
    return(NULL)
  }
  free <- !is.na(decay_of(terms))
  again <- duplicated(do.call(paste, c(terms, list(free))))
  if (any(again)) {
    qdar_abort(c(
      "The term {.field {rownames(terms)[again][1L]}} is given more than once.",
      i = "{.code windows = k} is {.code sma(k)}, and {.code leverage = k} is
           {.code sma(k, of = \"falls\")}. Give each term once."
    ), "qdar_error_rank")
  }
  widths <- plain_widths(terms)
  if (any(widths <= p[[2L]])) {
    qdar_abort(c(
      "{.arg windows} and {.fn sma} must be longer than the order of the scale,
       {p[[2L]]}.",
      x = "A window of {min(widths)} only repeats the single lags.",
      i = "Use {.code p = c({p[[1L]]}, 0)} to drop those lags."
    ), "qdar_error_rank")
  }
}

#' @inheritParams refuse_repeats
#' @param model String, with cli's markup: a model that estimates no decay.
#' @return `NULL`, if every decay is given.
#' @noRd
refuse_decays <- function(terms, model) {
  if (any(is_decay(terms))) {
    qdar_abort(c(
      paste(model, "does not estimate the decay of {.fn ewma}."),
      i = "Give one, as in {.code ewma(0.94)}; {.fn qdar} can estimate it."
    ))
  }
}

#' Check the lengths of window terms.
#' @param lengths Any object.
#' @param arg String: the argument's name.
#' @return Integer vector, or `NULL` for none.
#' @noRd
check_windows <- function(lengths, arg) {
  if (length(lengths) == 0L) {
    return(NULL)
  }
  lengths <- check_count(lengths, arg, max = limits$window, several = TRUE)
  check_limit(length(lengths), limits$order, arg, "windows")
  if (anyDuplicated(lengths)) {
    qdar_abort(c(
      "{.arg {arg}} has {lengths[anyDuplicated(lengths)]} more than once.",
      i = "Give each window once."
    ))
  }
  lengths
}
