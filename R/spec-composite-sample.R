# The observations that the composite model learns from, and what they say
# against its assumptions. The rule is src/core/composite/sample.h.

# The rows that a fit needs after its terms have warmed up, and the length below
# which a series says too little of its own tails.
composite_rows <- 50L
composite_advised <- 250L

#' @param spec List from `composite_spec()`.
#' @return Integer: the fewest observations that may be fitted.
#' @noRd
composite_needed <- function(spec) {
  max(spec$first - 1L + composite_rows, observations_needed(spec$terms))
}

#' The history that the composite model reads.
#' @param series A `qdar_series`.
#' @param spec List from `composite_spec()`.
#' @return List of these two; of its `factors`, as from `day_factors()`; and of
#'   `skipped`: the positions of zeros at the start, of halts, of an earlier
#'   regime and of a shut market.
#' @noRd
composite_sample <- function(series, spec) {
  factors <- day_factors(series, spec)
  kept <- factors$rows %||%
    cpp_current_rows(series$values, composite_needed(spec))
  rows <- seq_along(series$values)
  skipped <- if (length(kept) < length(rows)) setdiff(rows, kept) else integer()
  factors$rows <- NULL
  list(series = series, spec = spec, skipped = skipped, factors = factors)
}

#' @param sample List from `composite_sample()`, or a `cqdar`.
#' @return Integer: the positions that it keeps.
#' @noRd
kept_rows <- function(sample) {
  rows <- seq_along(sample$series$values)
  # Release 0.2.0 skipped the zeros at the start alone.
  skipped <- sample[["skipped"]] %||% seq_len(sample$first - sample$spec$first)
  if (length(skipped) > 0L) rows[-skipped] else rows
}

#' @inheritParams kept_rows
#' @return Double matrix: those rows of the series, its range and its market,
#'   each over the factor of its day.
#' @noRd
composite_input <- function(sample) {
  raw <- cbind(sample$series$values, sample$spec$regressors)
  factors <- sample[["factors"]]$factor
  if (!is.null(factors)) raw <- raw / factors[-length(factors)]
  rows <- kept_rows(sample)
  if (length(rows) < nrow(raw)) raw[rows, , drop = FALSE] else raw
}

#' As `composite_sample()`, but refuse one that is too short, and say if it
#' leaves out an earlier regime.
#' @inheritParams composite_sample
#' @param arg String: the argument that holds the series.
#' @return List from `composite_sample()`.
#' @noRd
check_composite_sample <- function(series, spec, arg) {
  sample <- composite_sample(series, spec)
  rows <- kept_rows(sample)
  needed <- composite_needed(spec)
  check_enough(length(rows), needed, "for the composite model", c(
    x = if (length(sample$skipped) > 0L) {
      "Its leading zeros, and runs in which it stands still, do not count."
    },
    i = "Use a longer series, of {composite_advised} or more if you can."
  ), "{.arg {arg}}")
  if (any(series$values[seq_len(rows[1L] - 1L)] != 0)) {
    qdar_warn(c(
      "The usual size of {.arg {arg}} changed tenfold or more shortly before
       {locate(series, rows[1L])}, as when a currency's peg ends or begins.",
      i = "The model leaves out the {rows[1L] - 1L} observations before that. If
           the units changed there, correct them."
    ), "qdar_warning_regime")
  }
  sample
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

# The data contradict an asymmetry if they show the opposite one by this many
# standard errors.
contradiction <- 3

#' Warn if moves of the other sign are clearly the ones that raise the risk.
#' @inheritParams kept_rows
#' @return `NULL`.
#' @noRd
warn_asymmetry <- function(sample) {
  spec <- sample$spec
  y <- sample$series$values[kept_rows(sample)]
  against <- (1 - 2 * spec$falls) * cpp_falls_evidence(y)
  if (any(spec$terms$of != "all") && against > contradiction) {
    moves <- names(sort(asymmetries[1:2] != spec$falls))
    qdar_warn(c(
      paste(
        "The model assumes that", moves[1L], "raise the risk more than",
        moves[2L], "do, but {.arg {series_arg(sample$series)}} clearly shows the
         opposite."
      ),
      i = "Use {.code asymmetry = \"{moves[2L]}\"} or {.val either} in
           {.fn cqdar}.",
      i = "For a short position, give the asset's own returns, with
           {.code side = \"short\"} in {.fn risk_forecast}."
    ), "qdar_warning_asymmetry")
  }
}
