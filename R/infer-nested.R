# Which terms a test of terms takes together.

#' The terms that one fit adds to another.
#' @param smaller,larger Two `qdar` of one series.
#' @return Character: the names of those terms in `larger`.
#' @noRd
added_labels <- function(smaller, larger) {
  same <- function(read) identical(read(smaller), read(larger))
  if (!same(\(x) spec_horizon(x[["spec"]])) || !same(\(x) x$center)) {
    qdar_abort(c(
      "The fits are not nested: they differ in {.arg horizon} or
       {.arg center}.",
      i = "Give both the same horizon, and centre both or neither."
    ), "qdar_error_nested")
  }
  first <- max(smaller$first, larger$first)
  held <- term_columns(smaller, first)
  offered <- term_columns(larger, first)
  found <- vapply(held, function(column) {
    Position(function(other) identical(column, other), offered, nomatch = 0L)
  }, 0L)
  if (any(found == 0L) || length(found) == length(offered)) {
    qdar_abort(c(
      "The fits are not nested: one must have all the terms of the other, and
       more.",
      x = if (any(found == 0L)) {
        "The larger lacks {.field {names(held)[found == 0L]}}, or has other
         values for {?it/them}."
      } else {
        "They have the same terms."
      },
      i = "Compare their forecasts with {.fn roll_forecast} and {.fn backtest}."
    ), "qdar_error_nested")
  }
  names(offered)[-found]
}

#' What each term of a fit is, whatever its name.
#' @param fit A `qdar`.
#' @param first Integer: the first time to look at.
#' @return Named list: for each term its part, whether its decay is estimated,
#'   and its values.
#' @noRd
term_columns <- function(fit, first) {
  terms <- fit_terms(fit)
  design <- cpp_design(model_data(fit), terms, first, max(fitted_times(fit)))
  values <- do.call(cbind, design)
  own <- !is_decay(terms)
  stats::setNames(Map(
    list, terms$part[own], is.na(decay_of(terms))[own], split_columns(values)
  ), rownames(terms)[own])
}

#' @param terms Data frame from `new_terms()`.
#' @return Character: the terms that a model can do without. A decay goes with
#'   its term.
#' @noRd
droppable_labels <- function(terms) {
  setdiff(rownames(terms)[!is_decay(terms)], base_constant(terms))
}

#' The groups of terms that [drop1.qdar()] tests.
#' @param fit A `qdar`.
#' @param scope Any object: the user's.
#' @return Named list of character vectors.
#' @noRd
term_groups <- function(fit, scope) {
  terms <- fit_terms(fit)
  labels <- droppable_labels(terms)
  if (length(scope) == 0L) {
    return(c(as.list(stats::setNames(nm = labels)), source_groups(fit)))
  }
  if (inherits(scope, "formula")) scope <- all.vars(scope[[length(scope)]])
  groups <- lapply(as.list(scope), function(group) {
    labels[match_terms(group, labels, "scope")]
  })
  given <- rlang::names2(scope)
  names(groups) <- ifelse(given == "", vapply(groups, toString, ""), given)
  groups
}

#' @inheritParams term_groups
#' @return Named list: for each other series of a system, its terms in each part
#'   and in both, where they are several.
#' @noRd
source_groups <- function(fit) {
  spec <- fit_spec(fit)
  groups <- lapply(seq_len(spec$modelled - 1L), function(j) {
    terms <- spec$terms[spec$terms$column == j + 1L, ]
    parts <- split(rownames(terms), terms$part)
    source <- colnames(spec$regressors)[j]
    names(parts) <- sprintf("%s in the %s", source, names(parts))
    if (length(parts) > 1L) parts[[source]] <- rownames(terms)
    parts
  })
  Filter(function(group) length(group) > 1L, do.call(c, groups))
}
