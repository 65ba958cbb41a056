#' Check an order, or the two orders of location and scale.
#' @param p Any object.
#' @return Integer vector with the names `location` and `scale`.
#' @noRd
check_order <- function(p) {
  parts <- names(p)
  orders <- check_count(p, "p", min = 0, max = limits$order, several = TRUE)
  if (length(orders) > 2L) {
    qdar_abort(c(
      "{.arg p} must be one order, or two as {.code c(location, scale)},
       not {length(orders)} numbers.",
      i = "To compare orders, use {.fn qdar_order}."
    ))
  }
  if (identical(parts, c("scale", "location"))) {
    orders <- rev(orders)
  }
  c(location = orders[1L], scale = orders[length(orders)])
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
  if (length(lengths) > limits$order) {
    qdar_abort(
      "{.arg {arg}} has {length(lengths)} windows; the limit is {limits$order}."
    )
  }
  if (anyDuplicated(lengths)) {
    qdar_abort(c(
      "{.arg {arg}} has {lengths[anyDuplicated(lengths)]} more than once.",
      i = "Give each window once."
    ))
  }
  lengths
}

#' The table of terms from which `cpp_design()` builds X and Z.
#' @param p Integer vector: the orders of location and scale.
#' @param windows,leverage Integer vectors or `NULL`: window lengths.
#' @param xreg,scale_xreg Character or `NULL`: names of the regressors' terms.
#'   Their columns follow the modelled series in the data, in this order.
#' @param columns Integer: the columns of the modelled series. If there are
#'   several, its names go into those of the terms.
#' @return Integer matrix with a named row for each coefficient, and as columns
#'   the part, data column, transform, first lag and last lag of `as_terms()`.
#' @noRd
model_terms <- function(p, windows = NULL, leverage = NULL, xreg = NULL,
                        scale_xreg = NULL, columns = 1L) {
  count <- length(columns)
  phi <- rep(seq_len(p[[1L]]), each = count)
  beta <- rep(seq_len(p[[2L]]), each = count)
  sizes <- lengths(
    list(phi, xreg, 1L, beta, windows, leverage, scale_xreg)
  )
  outside <- rep.int(1L, sizes[2L])
  scale_outside <- rep.int(1L, sizes[7L])
  averages <- rep.int(1L, sizes[5L] + sizes[6L])
  suffix <- if (count > 1L) paste0("_", names(columns)) else ""
  terms <- c(
    rep.int(c(1L, 1L, 2L, 2L, 2L, 2L, 2L), sizes),
    rep.int(columns, p[[1L]]), count + seq_along(xreg), 1L,
    rep.int(columns, p[[2L]]), averages,
    count + sizes[2L] + seq_along(scale_xreg),
    rep.int(c(1L, 1L, 4L, 2L, 2L, 3L, 1L), sizes),
    phi, outside, 0L, beta, averages, scale_outside,
    phi, outside, 0L, beta, windows, leverage, scale_outside
  )
  labels <- c(
    sprintf("phi%d%s", phi, suffix), xreg, "b",
    sprintf("beta%d%s", beta, suffix), sprintf("window%d", windows),
    sprintf("leverage%d", leverage), scale_xreg
  )
  dim(terms) <- c(length(labels), 5L)
  dimnames(terms) <- list(labels, term_fields)
  terms
}

term_fields <- c("part", "column", "transform", "first_lag", "last_lag")

# The paper's models, laid out in advance: doing it at each call would show in
# the time of a fit.
paper_terms <- lapply(1:10, function(p) model_terms(c(p, p)))

#' @param terms Integer matrix from `model_terms()`.
#' @return Logical vector: which terms belong to the scale?
#' @noRd
in_scale <- function(terms) {
  terms[, 1L] == 2L
}

#' Turn the arguments that describe a model into its terms and regressors.
#' @param series A `qdar_series`.
#' @param p,windows,leverage,xreg,scale_xreg As the user gave them to [qdar()].
#' @return List of `p`, `windows` and `leverage`, checked; `terms`; `regressors`
#'   (matrix with columns named as their terms, or `NULL`); and `first`, the
#'   first time at which all terms are known.
#' @noRd
specify_model <- function(series, p, windows = NULL, leverage = NULL,
                          xreg = NULL, scale_xreg = NULL) {
  p <- check_order(p)
  plain <- is.null(windows) && is.null(leverage) && is.null(xreg) &&
    is.null(scale_xreg)
  if (plain) {
    ready <- p[[1L]] == p[[2L]] && p[[1L]] %in% seq_along(paper_terms)
    return(list(
      p = p, windows = NULL, leverage = NULL,
      terms = if (ready) paper_terms[[p[[1L]]]] else model_terms(p),
      regressors = NULL, first = max(p) + 1L
    ))
  }
  windows <- check_windows(windows, "windows")
  leverage <- check_windows(leverage, "leverage")
  if (any(windows <= p[[2L]])) {
    qdar_abort(c(
      "{.arg windows} must be longer than the order of the scale, {p[[2L]]}.",
      x = "A window of {min(windows)} only repeats the single lags.",
      i = "Use {.code p = c({p[[1L]]}, 0)} to drop those lags."
    ), "qdar_error_rank")
  }
  memory <- max(p, windows, leverage)
  regressors <- NULL
  if (!is.null(xreg) || !is.null(scale_xreg)) {
    memory <- max(memory, 1L)
    xreg <- as_regressors(xreg, series, "xreg", memory)
    scale_xreg <- as_regressors(scale_xreg, series, "scale_xreg", memory)
    regressors <- cbind(xreg, scale_xreg)
  }
  list(
    p = p, windows = windows, leverage = leverage,
    terms = model_terms(
      p, windows, leverage, dimnames(xreg)[[2L]], dimnames(scale_xreg)[[2L]]
    ),
    regressors = regressors, first = memory + 1L
  )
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
  if (ncol(x) > limits$order) {
    qdar_abort("{.arg {arg}} has {ncol(x)} columns; the limit is
                {limits$order}.")
  }
  made_up <- grepl(paste0("^", arg, "[0-9]*$"), colnames(x))
  colnames(x)[!made_up] <- paste0(arg, "_", colnames(x)[!made_up])
  x
}

#' Refuse a model that is too large, or a sample too short for it.
#' @param n Integer: the observations, those that serve as lags included.
#' @param terms Integer matrix from `model_terms()`.
#' @param arg String: the argument that holds the observations.
#' @param order_arg String: the argument that sets the order.
#' @return `NULL`.
#' @noRd
check_sample_size <- function(n, terms, arg = "y", order_arg = "p") {
  # The solver's own bound.
  if (dim(terms)[1L] > 256L) {
    qdar_abort(c(
      "This model has {nrow(terms)} coefficients; the limit is 256.",
      i = "Use a smaller {.arg {order_arg}}, or fewer other terms."
    ))
  }
  if (n < observations_needed(terms)) {
    qdar_abort(c(
      "{.arg {arg}} has too few observations for this model: {n}, where
       {observations_needed(terms)} are needed.",
      x = "The first {max(terms[, 5L])} serve as lags, and there must be two
           more for each of the {nrow(terms)} coefficient{?s}.",
      i = "Use a longer series, or a smaller {.arg {order_arg}} or window."
    ), "qdar_error_short")
  }
}

#' @param terms Integer matrix from `model_terms()`.
#' @return Integer: the length of the shortest series that may be fitted.
#' @noRd
observations_needed <- function(terms) {
  max(terms[, 5L]) + 2L * dim(terms)[1L]
}

#' Explain a design without full rank, naming the terms at fault.
#' @param design List of `x` and `z`, from `cpp_design()`.
#' @param terms Integer matrix from `model_terms()`.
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
    redundant(design$x, labels[!in_scale(terms)]),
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
