# The equations of a system.

#' One equation of a system: a model of one series, whose regressors are the
#' other series, centred as it is.
#' @param series A `qdar_series` with several columns.
#' @param l Integer: the column to be modelled.
#' @param p Integer vector from `check_order()`.
#' @inheritParams new_setup
#' @inheritParams specify
#' @return As `new_setup()`.
#' @noRd
new_equation <- function(call, series, l, p, settings, arguments) {
  count <- length(series$name)
  # The data start with the modelled series, but the terms keep the user's
  # order, so that they line up from one equation to the next.
  columns <- match(seq_len(count), own_first(l, count))
  names(columns) <- series$name
  terms <- bind_terms(order_terms(p, columns), formula_terms(arguments$terms))
  others <- series$values[, -l, drop = FALSE]
  if (settings$center) {
    others <- sweep(others, 2L, apply(others, 2L, mean))
  }
  series <- column_series(series, l)
  weighting <- check_weights(
    arguments$weights, arguments$weight_scale, series, first_time(terms)
  )
  spec <- new_spec(p, terms, settings$center, weighting, others, count,
    formula = arguments$terms
  )
  new_setup(call, series, spec, settings)
}

#' @param l,count Integers: one series, and how many there are.
#' @return Integer: the series in the order of the data of equation `l`.
#' @noRd
own_first <- function(l, count) {
  c(l, seq_len(count)[-l])
}

#' @inheritParams new_equation
#' @return A `qdar_series`: that column.
#' @noRd
column_series <- function(series, l) {
  series$values <- series$values[, l]
  series$name <- series$name[l]
  series
}

#' @param equation A `qdar` of a system, or a list from `new_equation()`.
#' @param l Integer: its position in the system.
#' @return Integer vector: the series that each term reads; 0 for the constant.
#' @noRd
term_sources <- function(equation, l) {
  spec <- fit_spec(equation)
  own_first(l, spec$modelled)[spec$terms$column] * (spec$terms$memory > 0L)
}
