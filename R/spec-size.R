# Refuses a model that its sample cannot bear.

#' Refuse a model that is too large, or a sample too short for it.
#' @param n Integer: the observations, those that serve as lags included.
#' @param terms Data frame from `new_terms()`.
#' @param order_arg String: the argument that sets the order.
#' @param hint String or `NULL`: a further remedy.
#' @return `NULL`.
#' @noRd
check_sample_size <- function(n, terms, order_arg = "p", hint = NULL) {
  # The solver's own bound.
  if (length(terms$kind) > 256L) {
    qdar_abort(c(
      "This model has {nrow(terms)} coefficients; the limit is 256.",
      i = "Use a smaller {.arg {order_arg}}, or fewer other terms.",
      i = hint
    ))
  }
  check_enough(n, observations_needed(terms), "for this model", c(
    x = "The first {max(terms$memory)} serve as lags, and there must be two
         more for each of the {nrow(terms)} coefficient{?s}.",
    i = "Use a longer series, or a smaller {.arg {order_arg}} or window.",
    i = hint
  ))
}

#' @param terms Data frame from `new_terms()`.
#' @return Integer: the length of the shortest series that may be fitted.
#' @noRd
observations_needed <- function(terms) {
  memory <- terms$memory
  max(memory) + 2L * length(memory)
}

#' Explain a design without full rank, naming the terms at fault.
#' @param design List of `x` and `z`, from `cpp_design()`.
#' @param terms Data frame from `new_terms()`.
#' @param weights Double vector or matrix: rows of weight 0 do not count.
#' @return Does not return.
#' @noRd
refuse_rank <- function(design, terms, weights = 1) {
  used <- as.matrix(weights)[, 1L] > 0
  redundant <- function(columns, labels) {
    decomposition <- qr(columns[used, , drop = FALSE])
    labels[decomposition$pivot][seq_along(labels) > decomposition$rank]
  }
  labels <- rownames(terms)
  culprits <- c(
    redundant(design$x, labels[terms$part == "location"]),
    redundant(design$z, labels[in_scale(terms)])
  )
  qdar_abort(c(
    "The design built from {.arg y} does not have full rank, so the
     coefficients cannot be told apart.",
    x = if (length(culprits) > 0L) {
      "The term{?s} {.field {culprits}} {?is a combination/are combinations}
       of the others."
    } else {
      "The observations that carry the weight are too few or too alike."
    },
    i = "This happens when the series takes very few values, such as -1 and 1,
         or when a regressor repeats another term.",
    i = "Check the data and the weights, or lower {.arg p}, or drop the term."
  ), "qdar_error_rank")
}
