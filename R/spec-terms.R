# The kinds of term: their checks, labels and memory. Their columns and their
# steps along a path are in src/core/model/term.cpp, under the same `kind`.

# The observations that an exponential mean takes in before it is used.
ewma_warm_up <- 10L

# What the weights see of a decay that is still to be estimated.
pilot_decay <- 0.9

# The words of a formula. Each checks its arguments and returns its terms.
term_words <- list(
  intercept = function(...) {
    check_dots(...)
    new_terms("intercept", "constant", "location")
  },
  sma = function(k = NULL, of = "all", power = NULL, ...) {
    check_dots(...)
    k <- check_count(k, "k", max = limits$window)
    power <- average_power(of, power)
    sma_terms(average_label("sma", k, of, power), k, of, power)
  },
  ewma = function(decay = NULL, of = "all", power = NULL, ...) {
    check_dots(...)
    if (!is.null(decay)) {
      decay <- check_number(decay, "decay", 0, 1, open = TRUE)
    }
    power <- average_power(of, power)
    ewma_terms(average_label("ewma", decay, of, power), decay, of, power)
  }
)

# What an average can be taken of, besides a regressor.
own_sides <- c("all", "falls", "rises")

#' Check what an average is taken of.
#' @param of,power Any objects.
#' @return Number: the `power` of `new_terms()`.
#' @noRd
average_power <- function(of, power) {
  if (!rlang::is_string(of)) check_choice(of, "of", own_sides)
  if (!is.null(power) && (!is.numeric(power) || !isTRUE(power %in% 1:2))) {
    qdar_abort("{.arg power} must be 1 or 2, not {describe(power)}.")
  }
  power %||% (2 * (of %in% own_sides))
}

#' @param word String: the kind of average.
#' @param parameter Number or `NULL`: its width or decay.
#' @inheritParams new_terms
#' @return A string, such as `"ewma0.85_falls_abs"`.
#' @noRd
average_label <- function(word, parameter, of, power) {
  paste0(
    word, sprintf("%.12g", parameter), if (of != "all") paste0("_", of),
    if (power == 1) "_abs"
  )
}

#' Means of the last `k` observations.
#' @inheritParams new_terms
#' @param k Integer vector: the widths.
#' @return As `new_terms()`.
#' @noRd
sma_terms <- function(label, k, of = "all", power = 2L) {
  new_terms(label, "sma", "scale", k, k, of = of, power = power)
}

#' Exponentially weighted means of all the past.
#' @inheritParams new_terms
#' @param decay Double vector, in (0, 1]; or `NULL` to estimate one.
#' @return As `new_terms()`.
#' @noRd
ewma_terms <- function(label, decay, of = "all", power = 2L, column = 1L) {
  terms <- function(label, part, decay) {
    new_terms(label, "ewma", part, decay, ewma_warm_up, column, of, power)
  }
  if (!is.null(decay)) {
    return(terms(label, "scale", decay))
  }
  bind_terms(
    terms(label, "scale", pilot_decay),
    terms(paste0(label, "_decay"), "decay", pilot_decay)
  )
}

#' The paper's terms: the lags, the constant `b` and the squared lags.
#' @param p Integer vector: the orders of location and scale.
#' @param columns Integer: the columns of the modelled series. If there are
#'   several, its names go into those of the terms.
#' @return As `new_terms()`.
#' @noRd
order_terms <- function(p, columns = 1L) {
  suffix <- if (length(columns) > 1L) paste0("_", names(columns)) else ""
  phi <- rep(seq_len(p[[1L]]), each = length(columns))
  beta <- rep(seq_len(p[[2L]]), each = length(columns))
  sizes <- c(length(phi), 1L, length(beta))
  lags <- c(phi, 0L, beta)
  new_terms(
    c(sprintf("phi%d%s", phi, suffix), "b", sprintf("beta%d%s", beta, suffix)),
    rep(c("lag", "constant", "square"), sizes),
    rep(c("location", "scale", "scale"), sizes), lags, lags,
    c(rep(columns, p[[1L]]), 1L, rep(columns, p[[2L]]))
  )
}

#' The last values of outside regressors, which follow the series in the data.
#' @param location,scale Character or `NULL`: the labels of their terms.
#' @return As `new_terms()`, or `NULL` if there are none.
#' @noRd
regressor_terms <- function(location, scale) {
  labels <- c(location, scale)
  if (length(labels) > 0L) {
    parts <- rep(c("location", "scale"), c(length(location), length(scale)))
    new_terms(labels, "lag", parts, 1L, 1L, 1L + seq_along(labels))
  }
}

#' @param terms Data frame from `new_terms()`, or `NULL`.
#' @return Integer vector: the widths of its plain means of squares.
#' @noRd
plain_widths <- function(terms) {
  terms$memory[terms$kind == "sma" & terms$of == "all" & terms$power == 2L]
}

#' @param terms Data frame from `new_terms()`.
#' @param p Integer: an order.
#' @return Logical vector: `FALSE` for the series' own single lags beyond `p`.
#' @noRd
up_to_order <- function(terms, p) {
  !(is_lag(terms) & terms$column == 1L & terms$memory > p)
}

#' @param p Integer.
#' @return Data frame from `new_terms()`: the terms of a DAR.
#' @noRd
dar_terms <- function(p) {
  terms <- order_terms(c(p, p))
  term_table(terms, replace(rownames(terms), p + 1L, "omega"))
}

#' @param p Integer.
#' @return Data frame from `new_terms()`: a constant and `p` lags.
#' @noRd
linear_terms <- function(p) {
  kinds <- c("constant", rep("lag", p))
  new_terms(paste0("phi", 0:p), kinds, "location", 0:p, 0:p)
}
