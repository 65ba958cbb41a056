# The specification: the orders, terms, weights and centring of a model, as one
# checked object. Whatever fits, forecasts or prints a model reads it.

#' Make the specification from the user's arguments.
#' @param series A `qdar_series`.
#' @param arguments List from `check_arguments()`: those of [qdar()].
#' @param p Any object: the order. `NULL` takes the largest that BIC will try.
#' @param size Integer: the observations from which BIC will choose.
#' @param order_arg String: the argument that set the order.
#' @return As `new_spec()`.
#' @noRd
specify <- function(series, arguments, p = arguments$p,
                    size = length(series$values), order_arg = "p") {
  shorthand <- list(
    windows = check_windows(arguments$windows, "windows"),
    leverage = check_windows(arguments$leverage, "leverage")
  )
  formula <- arguments$terms
  more <- if (length(formula) + sum(lengths(shorthand)) > 0L) {
    bind_terms(shorthand_terms(shorthand), formula_terms(formula, TRUE))
  }
  p <- check_order(if (is.null(p)) largest_order(size, more) else p)
  terms <- remembered(sprintf("orders %d %d", p[1L], p[2L]), order_terms(p))
  regressors <- NULL
  if (!is.null(more %||% arguments$xreg %||% arguments$scale_xreg)) {
    refuse_repeats(more, p)
    joined <- with_regressors(terms, more, series, arguments)
    regressors <- joined$regressors
    terms <- joined$terms
  }
  check_sample_size(length(series$values), terms, order_arg)
  weighting <- check_weights(
    arguments$weights, arguments$weight_scale, series, first_time(terms)
  )
  new_spec(
    p, terms, !isFALSE(check_center(arguments$center)), weighting,
    regressors, shorthand = shorthand, formula = formula
  )
}

#' Assemble a specification from parts that have been checked.
#' @param p Integer: the orders of location and scale, or a rival's one order.
#' @param terms Data frame from `new_terms()`.
#' @param center Flag: is the sample's mean subtracted?
#' @param weighting List from `check_weights()`.
#' @param regressors Double matrix or `NULL`: the data's other columns.
#' @param modelled Integer: the leading data columns that the weights look at.
#' @param shorthand,formula What the user asked for beyond the orders: the list
#'   of `windows` and `leverage`, and the call from `check_formula()`.
#' @param regimes Flag: is there a copy of each term for each side of a
#'   threshold?
#' @return A list of these; of `first`, the first time that can be fitted; and
#'   of `penalised`, which is set in a sparse or low-rank system.
#' @noRd
new_spec <- function(p, terms, center = FALSE, weighting = unweighted,
                     regressors = NULL, modelled = 1L, shorthand = NULL,
                     formula = NULL, regimes = FALSE) {
  list(
    p = p, terms = terms, first = first_time(terms), center = center,
    weighting = weighting, regressors = regressors, modelled = modelled,
    shorthand = shorthand, formula = formula, regimes = regimes,
    penalised = FALSE
  )
}

#' The specification of a fit, however old.
#' @param fit Any fitted model, or a list from `new_setup()`.
#' @return As `new_spec()`.
#' @noRd
fit_spec <- function(fit) {
  spec <- fit[["spec"]]
  if (is.null(spec[["regimes"]])) migrate_spec(fit) else spec
}

#' @inheritParams fit_spec
#' @return Data frame from `new_terms()`: a row for each coefficient.
#' @noRd
fit_terms <- function(fit) {
  fit_spec(fit)$terms
}

#' @param size Integer: the observations from which BIC will choose.
#' @param more Data frame from `new_terms()` or `NULL`: what every order keeps.
#' @return Integer: the largest order to try.
#' @noRd
largest_order <- function(size, more) {
  max(1L, min(10L, size %/% 30L, plain_widths(more) - 1L))
}

#' The same specification for a part of its series.
#' @param spec List from `new_spec()`.
#' @param rows Integer: positions in the series.
#' @return As `new_spec()`.
#' @noRd
spec_rows <- function(spec, rows) {
  spec["regressors"] <- list(spec$regressors[rows, , drop = FALSE])
  spec$weighting["given"] <- list(spec$weighting$given[rows])
  spec
}

#' Name what a specification holds beyond the paper's terms.
#' @param spec List from `new_spec()`.
#' @return Character vector of phrases, perhaps empty.
#' @noRd
describe_terms <- function(spec) {
  shorthand <- Filter(length, spec$shorthand)
  # The regressors of an equation are the other series.
  outside <- if (spec$modelled == 1L) length(colnames(spec$regressors)) else 0L
  c(
    paste(names(shorthand), vapply(shorthand, toString, "")),
    if (!is.null(spec$formula)) deparse1(spec$formula[[2L]]),
    if (outside > 0L) cli::pluralize("{outside} regressor{?s}")
  )
}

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

#' Check the order of a model that has only one.
#' @param p Any object. That of a QDAR is a pair, and serves if they are equal.
#' @param least Integer.
#' @return An integer.
#' @noRd
check_single_order <- function(p, least) {
  if (is.null(p)) {
    qdar_abort(c(
      "{.arg p} must be given for a QAR or a TQAR.",
      i = "For example, {.code p = 3} uses the last three observations."
    ))
  }
  if (is.numeric(p) && length(p) == 2L) p <- unique(p)
  check_count(p, "p", min = least, limits$order)
}
