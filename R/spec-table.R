# The table that holds the terms of a model, whatever their kinds.

# The order of the coefficients. A term of the part "decay" has no column of its
# own: it is the estimated parameter of an ewma(). If its kind is "recursion",
# it is that of them all, as in caviar().
model_parts <- c("location", "scale", "decay")

#' Lay out terms. Every argument is recycled along `label`.
#' @param label Character: the names of their coefficients.
#' @param kind Character: names in src/core/model/term.cpp.
#' @param part Character: of `model_parts`.
#' @param parameter Numeric: the kind's lag, width or decay.
#' @param memory Integer: the observations needed before the term is known.
#' @param column Integer: the column of the data that it reads.
#' @param of Character: `"all"`, `"falls"` or `"rises"`.
#' @param power Integer: 1 or 2; or 0 for the plain mean of a regressor.
#' @return A data frame with these columns, and `label` as its row names.
#' @noRd
new_terms <- function(label, kind, part, parameter = 0, memory = 0L,
                      column = 1L, of = "all", power = 2L) {
  n <- length(label)
  term_table(list(
    kind = rep_len(kind, n), part = rep_len(part, n),
    parameter = rep_len(as.double(parameter), n),
    memory = rep_len(as.integer(memory), n),
    column = rep_len(as.integer(column), n), of = rep_len(of, n),
    power = rep_len(as.integer(power), n)
  ), label)
}

#' @param columns Named list of vectors.
#' @param label Character: the row names, which may repeat until
#'   `refuse_repeats()` has seen them.
#' @return A data frame.
#' @noRd
term_table <- function(columns, label) {
  attributes(columns) <- list(
    names = names(columns), row.names = label, class = "data.frame"
  )
  columns
}

#' Join terms, in the order of their parts.
#' @param ... Data frames from `new_terms()`, or `NULL`.
#' @return A data frame, or `NULL` if there are no terms.
#' @noRd
bind_terms <- function(...) {
  tables <- list(...)
  tables <- tables[lengths(tables) > 0L]
  if (length(tables) <= 1L) {
    return(if (length(tables) == 1L) tables[[1L]])
  }
  columns <- .mapply(c, lapply(tables, unclass), NULL)
  names(columns) <- names(tables[[1L]])
  terms <- term_table(columns, unlist(lapply(tables, attr, "row.names")))
  parts <- match(columns$part, model_parts)
  if (is.unsorted(parts)) {
    sorted <- order(parts)
    terms <- term_table(lapply(columns, `[`, sorted), rownames(terms)[sorted])
  }
  terms
}

#' @param terms Data frame from `new_terms()`.
#' @return Logical vector: which terms are columns of the scale design?
#' @noRd
in_scale <- function(terms) {
  terms$part == "scale"
}

#' Every fit asks this often, and `$` would look for a method each time.
#' @inheritParams in_scale
#' @return Logical vector: which coefficients are estimated decays?
#' @noRd
is_decay <- function(terms) {
  .subset2(terms, "part") == "decay"
}

#' @inheritParams in_scale
#' @return Logical vector: the single lags, of the location or of the scale.
#' @noRd
is_lag <- function(terms) {
  terms$kind %in% c("lag", "square")
}

#' @inheritParams in_scale
#' @return Logical vector: the means of the series that stand outside the root.
#' @noRd
is_size <- function(terms) {
  terms$part == "location" & terms$kind %in% c("sma", "ewma") & terms$power > 0L
}

#' @inheritParams in_scale
#' @return Logical vector: which coefficients describe the scale, under the root
#'   or outside it?
#' @noRd
follows_scale <- function(terms) {
  terms$part != "location" | is_size(terms) |
    rownames(terms) %in% base_constant(terms)
}

#' @inheritParams in_scale
#' @return Integer vector: for each term, which of the estimated decays is its
#'   own, or `NA`.
#' @noRd
decay_of <- function(terms) {
  labels <- rownames(terms)
  at <- match(paste0(labels, "_decay"), labels[is_decay(terms)])
  if ("recursion" %in% terms$kind) at[terms$kind == "ewma"] <- 1L
  at
}

#' @inheritParams in_scale
#' @return Character: the constant that the model cannot do without, such as
#'   `b` or `phi0`; empty if it has none.
#' @noRd
base_constant <- function(terms) {
  utils::tail(rownames(terms)[terms$kind == "constant"], 1L)
}

#' @inheritParams in_scale
#' @return Integer: the first time at which all terms are known.
#' @noRd
first_time <- function(terms) {
  max(0L, .subset2(terms, "memory")) + 1L
}

#' @inheritParams in_scale
#' @return A flag: has the location a constant?
#' @noRd
has_intercept <- function(terms) {
  any(terms$kind == "constant" & terms$part == "location")
}
