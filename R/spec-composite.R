# The specification of the composite model: its terms, the shares that they are
# shrunk towards, and the data that they read.

# The means of absolute values that make up the scale, with their shares in a
# typical series: without and with a range. They were chosen by out-of-sample
# loss on the series that inst/bench/daily.R marks "choice".
composite_means <- data.frame(
  source = c(rep("y", 6L), "range", "range"),
  decay = c(1, 0.5, 0.9, 0.97, 0.8, 0.95, 0.5, 0.9),
  of = c("all", "all", "all", "all", "falls", "falls", "all", "all"),
  plain = c(0.14, 0.06, 0.15, 0.3, 0.15, 0.2, 0, 0),
  ranged = c(0.1, 0, 0, 0.22, 0.1, 0.12, 0.2, 0.26)
)

# The mean of the market's falls takes this share from the others.
market_decay <- 0.9
market_share <- 0.25

# The rows that a fit needs after its terms have warmed up, and the length below
# which a series says too little of its own tails.
composite_rows <- 50L
composite_advised <- 250L

#' Make the specification from the user's arguments.
#' @param series A `qdar_series`.
#' @param arguments The frame of the user's call, or a list: `range`, `market`,
#'   `terms` and `shrink`, as for [cqdar()].
#' @return As `new_spec()`, with `shrink` and the `shares` of the scale terms.
#' @noRd
composite_spec <- function(series, arguments) {
  regressors <- composite_regressors(series, arguments$range, arguments$market)
  sources <- c("y", colnames(regressors))
  formula <- check_formula(arguments$terms)
  own <- composite_formula_terms(formula)
  chosen <- sum(own$part == "scale")
  means <- composite_means
  shares <- means[[if ("range" %in% sources) "ranged" else "plain"]]
  # The user's terms divide the share of those that they replace.
  replaced <- chosen > 0L & means$source == "y" & means$decay < 1
  kept <- shares > 0 & !replaced
  shares <- c(shares[kept], rep(sum(shares[replaced]) / chosen, chosen))
  terms <- bind_terms(
    new_terms("phi1", "lag", "location", 1L, 1L),
    mean_terms(means$source[kept], means$decay[kept], means$of[kept], sources),
    own,
    if ("market" %in% sources) {
      mean_terms("market", market_decay, "falls", sources)
    }
  )
  if ("market" %in% sources) {
    shares <- c((1 - market_share) * shares, market_share)
  }
  spec <- new_spec(
    c(location = 1L, scale = 0L), terms,
    regressors = regressors, formula = formula
  )
  shrink <- check_flag(arguments$shrink, "shrink")
  c(spec, list(shares = shares, shrink = shrink))
}

#' Exponentially weighted means of absolute values.
#' @param source,decay,of Vectors, as the columns of `composite_means`.
#' @param sources Character: the columns of the data.
#' @return As `new_terms()`.
#' @noRd
mean_terms <- function(source, decay, of, sources) {
  label <- unlist(Map(average_label, "ewma", decay, of, 1L), use.names = FALSE)
  outside <- source != "y"
  label[outside] <- paste0(source, "_", sub("_abs$", "", label))[outside]
  label[decay == 1] <- "long_run"
  ewma_terms(label, decay, of, 1L, match(source, sources))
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
  if (NROW(terms) > limits$order) {
    qdar_abort("{.arg terms} has {nrow(terms)} terms; the limit is
                {limits$order}.")
  }
  terms
}

#' Align the range and the market with a series.
#' @param series A `qdar_series`.
#' @param range,market Any objects.
#' @return Double matrix with a column for each that is given, or `NULL`.
#' @noRd
composite_regressors <- function(series, range, market) {
  column <- function(x, arg) {
    if (is.null(x)) {
      return(NULL)
    }
    x <- align_to_series(x, series, arg)
    if (ncol(x) > 1L) {
      qdar_abort(c(
        "{.arg {arg}} must be one series, not the {ncol(x)} columns
         {.field {colnames(x)}}.",
        i = "Make it from prices with
             {.fn {if (arg == 'range') 'log_ranges' else 'log_returns'}}."
      ))
    }
    check_outside_series(x[, 1L], series, arg)
  }
  cbind(range = column(range, "range"), market = column(market, "market"))
}

#' @param x Finite double vector, aligned with `series`.
#' @param series A `qdar_series`.
#' @param arg String: `"range"` or `"market"`.
#' @return `x`, if it can be what `arg` names.
#' @noRd
check_outside_series <- function(x, series, arg) {
  check_spread(range(x), length(x), arg)
  if (arg == "market") {
    check_returns(replace(series, "values", list(x)), TRUE, arg)
  } else if (any(x < 0)) {
    qdar_abort(c(
      "{.arg range} is negative at {locate(series, which.max(x < 0))}.",
      i = "It is the logarithm of the day's high over its low, as from
           {.fn log_ranges}."
    ))
  }
  x
}

#' @param values Double vector: a series.
#' @param spec List from `composite_spec()`.
#' @return Double matrix: the series beside its range and market.
#' @noRd
composite_raw <- function(values, spec) {
  cbind(values, spec$regressors, deparse.level = 0L)
}

#' @param values Double vector: a series.
#' @return Integer: its observations from the first that is not 0 on.
#' @noRd
moving_length <- function(values) {
  length(values) + 1L - match(TRUE, values != 0, length(values) + 1L)
}

#' @param spec List from `composite_spec()`.
#' @return Integer: the shortest `moving_length()` that may be fitted.
#' @noRd
composite_needed <- function(spec) {
  max(spec$first - 1L + composite_rows, observations_needed(spec$terms))
}

#' Refuse a series that is too short for a fit or a forecast.
#' @param values Double vector: the series.
#' @param needed Integer: the least `moving_length()`.
#' @param arg String: the argument that holds it.
#' @return `NULL`.
#' @noRd
check_moving_length <- function(values, needed, arg) {
  n <- moving_length(values)
  if (n < needed) {
    qdar_abort(c(
      "{.arg {arg}} has too few observations for the composite model: {n}, where
       {needed} are needed.",
      x = if (n < length(values)) "The zeros that it starts with do not count.",
      i = "Use a longer series, of {composite_advised} or more if you can."
    ), "qdar_error_short")
  }
}

#' @param n Integer: the observations that the composite model is fitted to.
#' @param shrink Flag.
#' @return `NULL`.
#' @noRd
warn_short_composite <- function(n, shrink) {
  if (n < composite_advised) {
    qdar_warn(c(
      "The composite model is fitted to {n} observations; it is made for
       {composite_advised} or more.",
      i = if (shrink) {
        "The risk follows the recent size of the returns, but its tails are
         mostly those of a typical series, not of this one."
      } else {
        "With {.code shrink = FALSE} its tails rest on a handful of days."
      }
    ), "qdar_warning_short")
  }
}
