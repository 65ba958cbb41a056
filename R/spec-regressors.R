# Outside regressors: from the user's arguments into a specification.

#' Add the user's terms and regressors to those of a model's order.
#' @param terms,more Data frames from `new_terms()`; the user's may be `NULL`.
#' @inheritParams specify
#' @return List of all the `terms`, and of the matrix of `regressors` or `NULL`.
#' @noRd
with_regressors <- function(terms, more, series, arguments) {
  averaged <- !more$of %in% own_sides
  from <- if (any(averaged)) 1L else max(terms$memory, more$memory, 1L)
  xreg <- as_regressors(arguments$xreg, series, "xreg", from)
  scale <- as_regressors(arguments$scale_xreg, series, "scale_xreg", from)
  outside <- regressor_terms(colnames(xreg), colnames(scale))
  if (any(averaged)) {
    outside <- bind_terms(outside, place_means(more[averaged, ], outside))
    more <- more[!averaged, ]
  }
  list(
    terms = bind_terms(terms, more, outside), regressors = cbind(xreg, scale)
  )
}

#' Put each mean of a regressor into the part in which that regressor stands.
#' @param means,outside Data frames from `new_terms()`: those means, and the
#'   regressors' own terms or `NULL`.
#' @return As `new_terms()`.
#' @noRd
place_means <- function(means, outside) {
  at <- find_regressors(means$of, rownames(outside), "of", own_sides)
  if (any(means$power > 0L | is_decay(means))) {
    qdar_abort(c(
      "A mean of a regressor needs its width or decay, and takes no
       {.arg power}.",
      i = "Write {.code ewma(0.9, of = {encodeString(means$of[1L],
           quote = '\"')})}, say. For a mean of sizes or of squares, give those
           as the regressor."
    ))
  }
  means[c("part", "column", "of")] <- outside[at, c("part", "column", "of")]
  means
}

#' Find regressors by the names that the user gave them, or by their terms'.
#' @param names Character vector.
#' @param labels Character or `NULL`: the names of the regressors' terms.
#' @param arg String: the argument that holds `names`.
#' @param others Character: what else that argument may name.
#' @return Integer vector: positions in `labels`.
#' @noRd
find_regressors <- function(names, labels, arg, others) {
  short <- sub("^(scale_)?xreg_", "", labels)
  shared <- short %in% short[duplicated(short)]
  short[shared] <- labels[shared]
  at <- (match(names, c(labels, short)) - 1L) %% length(labels) + 1L
  if (anyNA(at)) check_choice(names[is.na(at)][1L], arg, c(others, short))
  at
}

#' Align outside regressors with a series, and name them as their terms.
#' @param x Any object.
#' @param series A `qdar_series`.
#' @param arg String: the argument's name, which starts the terms' names.
#' @param from Integer: the first row that the model reads.
#' @return Double matrix with a row for each observation, or `NULL`.
#' @noRd
as_regressors <- function(x, series, arg, from) {
  if (is.null(x)) {
    return(NULL)
  }
  x <- align_to_series(x, series, arg, from = from)
  check_limit(ncol(x), limits$order, arg, "columns")
  made_up <- grepl(paste0("^", arg, "[0-9]*$"), colnames(x))
  colnames(x)[!made_up] <- paste0(arg, "_", colnames(x)[!made_up])
  x
}

#' @param spec List from `new_spec()`.
#' @param arg String: `"xreg"` or `"scale_xreg"`.
#' @return Character: the names of the terms that came from that argument.
#' @noRd
regressor_labels <- function(spec, arg) {
  labels <- dimnames(spec$regressors)[[2L]]
  if (!is.null(labels)) labels[startsWith(labels, arg)]
}

#' @inheritParams regressor_labels
#' @return A flag: do later steps need the future values of other series?
#' @noRd
has_outside <- function(spec) {
  spec$modelled > 1L || any(grepl("xreg", colnames(spec$regressors)))
}
