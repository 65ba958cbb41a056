# The specification of the composite model: its terms, the shares that they are
# shrunk towards, and the data that they read.

# The means of absolute values that make up the scale, with their shares in a
# typical series: without and with a range. They were chosen by out-of-sample
# loss on the series that inst/bench/daily.R marks "choice".
composite_means <- list(
  label = c(
    "long_run", "ewma0.5_abs", "ewma0.9_abs", "ewma0.97_abs",
    "ewma0.8_falls_abs", "ewma0.95_falls_abs", "ewma0.8_rises_abs",
    "ewma0.95_rises_abs", "range_ewma0.5", "range_ewma0.9"
  ),
  decay = c(1, 0.5, 0.9, 0.97, 0.8, 0.95, 0.8, 0.95, 0.5, 0.9),
  of = rep(c("all", "falls", "rises", "all"), c(4L, 2L, 2L, 2L)),
  column = rep(1:2, c(8L, 2L)),
  plain = c(0.14, 0.06, 0.15, 0.3, 0.15, 0.2, 0.15, 0.2, 0, 0),
  ranged = c(0.1, 0, 0, 0.22, 0.1, 0.12, 0.1, 0.12, 0.2, 0.26)
)

# For each `asymmetry`, the part of the signed means' shares that the falls
# keep. The rises take the rest.
asymmetries <- c(falls = 1, rises = 0, either = 0.5)

# The mean of the market's falls takes this share from the others.
market_share <- 0.25

#' Make the specification from the user's arguments.
#' @param series A `qdar_series`.
#' @param arguments List from `check_arguments()`: those of [cqdar()].
#' @param ... Unused.
#' @return As `new_spec()`, with `shrink`, `falls` (of `asymmetries`), the
#'   `shares` of the scale terms, the `events`, the flag `calendar`, and
#'   `level_term`: the name of the coefficient that each level has to itself.
#' @noRd
composite_spec <- function(series, arguments, ...) {
  regressors <- composite_regressors(series, arguments$range, arguments$market)
  formula <- arguments$terms
  own <- composite_formula_terms(formula)
  chosen <- sum(own$part == "scale")
  falls <- asymmetries[[
    check_choice(arguments$asymmetry, "asymmetry", names(asymmetries))
  ]]
  means <- composite_means
  shares <- means[[if (is.null(arguments$range)) "plain" else "ranged"]] *
    c(1, falls, 1 - falls)[match(means$of, c("all", "falls", "rises"))]
  # The user's terms divide the share of those that they replace.
  replaced <- chosen > 0L & means$column == 1L & means$decay < 1
  kept <- shares > 0 & !replaced
  shares <- c(shares[kept], rep(sum(shares[replaced]) / chosen, chosen))
  means <- lapply(means, `[`, kept)
  market <- if (!is.null(arguments$market)) {
    shares <- c((1 - market_share) * shares, market_share)
    ewma_terms("market_ewma0.9_falls", 0.9, "falls", 1L, ncol(regressors) + 1L)
  }
  terms <- bind_terms(
    new_terms("phi1", "lag", "location", 1L, 1L),
    ewma_terms(means$label, means$decay, means$of, 1L, means$column),
    own, market
  )
  spec <- new_spec(
    c(location = 1L, scale = 0L), terms,
    regressors = regressors, formula = formula
  )
  shrink <- check_flag(arguments$shrink, "shrink")
  c(spec, list(
    shares = shares, shrink = shrink, falls = falls, level_term = "c",
    events = arguments$events,
    calendar = check_flag(arguments$calendar, "calendar")
  ))
}

#' @param formula Call from `check_formula()`, or `NULL`.
#' @return As `formula_terms()`, if the composite model can take them.
#' @noRd
composite_formula_terms <- function(formula) {
  terms <- formula_terms(formula)
  refuse_repeats(terms, c(1L, 0L))
  if (any(is_decay(terms))) {
    qdar_abort(c(
      "{.fn cqdar} does not estimate a decay: each {.fn ewma} needs one.",
      i = "Give several, and the fit weighs them:
           {.code terms = ~ ewma(0.9) + ewma(0.97)}."
    ))
  }
  check_limit(NROW(terms), limits$order, "terms", "terms")
  terms
}

#' Align the range and the market with a series.
#' @param series A `qdar_series`.
#' @param range,market Any objects.
#' @return Double matrix with a column for each that is given, or `NULL`.
#' @noRd
composite_regressors <- function(series, range, market) {
  column <- function(x, arg, maker) {
    x <- align_to_series(x, series, arg)
    if (ncol(x) > 1L) {
      qdar_abort(c(
        "{.arg {arg}} must be one series, not the {ncol(x)} columns
         {.field {colnames(x)}}.",
        i = "Make it from prices with {.fn {maker}}."
      ))
    }
    check_spread(c(min(x), max(x)), length(x), arg)
    x[, 1L]
  }
  if (!is.null(range)) range <- column(range, "range", "log_ranges")
  if (any(range < 0)) {
    qdar_abort(c(
      "{.arg range} is negative at {locate(series, which.max(range < 0))}.",
      i = "It is the logarithm of the day's high over its low, as from
           {.fn log_ranges}."
    ))
  }
  if (!is.null(market)) {
    market <- column(market, "market", "log_returns")
    check_returns(replace(series, "values", list(market)), TRUE, "market", TRUE)
  }
  cbind(range = range, market = market)
}

#' @param spec List from `composite_spec()`, perhaps of release 0.2.0.
#' @return String: its `asymmetry`.
#' @noRd
composite_asymmetry <- function(spec) {
  names(asymmetries)[asymmetries == (spec[["falls"]] %||% 1)]
}
