# Faults in a series of returns that a fit would take for data: codes for
# missing values, unadjusted splits, and padding. Clean data pass on their
# extremes and their ends alone.

#' Warn of each kind of fault that a series shows.
#' @param x Finite double vector: returns.
#' @param series A series that dates them.
#' @param arg String: their name.
#' @param computed Flag: are they known to be log returns in percent?
#' @param extremes Double: the least and the greatest of `x`.
#' @return A flag: was there a warning?
#' @noRd
warn_faults <- function(x, series, arg, computed = FALSE,
                        extremes = c(min(x), max(x))) {
  if (length(x) < 10L) {
    return(FALSE)
  }
  codes <- if (any(extremes %in% missing_codes)) find_codes(x)
  if (length(codes) > 0L) {
    warn_codes(x, codes, series, arg)
    return(TRUE)
  }
  splits <- find_splits(x, max(abs(extremes)), series$time, computed)
  if (!is.null(splits)) warn_splits(x, splits, series, arg)
  padding <- find_padding(x)
  if (length(padding) > 0L) warn_padding(padding, series, arg)
  !is.null(splits) || length(padding) > 0L
}

# What vendors write for a missing value: runs of nines, CRSP's codes, and the
# usual one after a change of units.
missing_codes <- c(
  c(-1, 1) %o% c(99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999, 999999),
  -c(44, 55, 66, 77, 88), -9.99, -0.9999, -99.99 / 100, -9.99, -999 / 100
)

#' @param x Double vector, perhaps with `NA`.
#' @return Integer: where it holds a code that lies far outside its other values.
#' @noRd
find_codes <- function(x) {
  coded <- x %in% missing_codes
  others <- abs(x[!coded & !is.na(x)])
  if (length(others) == 0L) {
    return(which(coded))
  }
  # One such value may be true, if it is of a size with the rest.
  bound <- if (sum(coded) > 2L) 5 * mean(others) else 10 * mean(others)
  which(coded & abs(x) > max(bound, stats::quantile(others, 0.995)))
}

#' @inheritParams warn_faults
#' @param at Integer: the positions of the codes.
#' @return `NULL`.
#' @noRd
warn_codes <- function(x, at, series, arg) {
  qdar_warn(c(
    "{.arg {arg}} holds {unique(x[at])}, which looks like a code for a missing
     value: {length(at)} time{?s}, first at {locate(series, at[1L])}.",
    i = "Set such values to NA, and use {.code na.rm = TRUE} if they lie inside
         the series."
  ), "qdar_warning_codes")
}

split_ratios <- c(2:8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000)

#' Find returns that a split would explain.
#' @inheritParams warn_faults
#' @param largest Number: the greatest absolute value.
#' @param time An index or `NULL`.
#' @return `NULL`, or a list: positions `at`, and the `factor` of each price.
#' @noRd
find_splits <- function(x, largest, time, computed) {
  unit <- if (largest > 45) 1 else if (!computed) decimal_unit(x, largest, time)
  if (is.null(unit)) {
    return(NULL)
  }
  x <- unit * x
  at <- which(abs(x) > 45)
  # So many jumps are the series' own tails, or its units are not percent.
  if (length(at) > 3 + length(x) / 250) {
    return(NULL)
  }
  factor <- vapply(at, split_factor, 0, x, computed)
  if (!all(is.na(factor))) {
    list(at = at[!is.na(factor)], factor = factor[!is.na(factor)])
  }
}

#' @inheritParams find_splits
#' @return 100 if these may be decimal returns with a split, else `NULL`.
#' @noRd
decimal_unit <- function(x, largest, time) {
  small <- largest > 0.45 && largest < 7 && crossprod(x) < 0.04 * length(x) + 50 &&
    mean(abs(x) > 0.2) < 0.1
  # Percent returns within a day are as small as daily ones in decimals.
  if (small && !(inherits(time, "POSIXct") && min(diff(unclass(time))) < 8e4)) {
    100
  }
}

split_factor <- function(at, x, computed) NA_real_

#' @param x Finite double vector.
#' @return Integer: the positions of a run of zeros at either end that is too
#'   long to be chance.
#' @noRd
find_padding <- function(x) {
  n <- length(x)
  if (x[1L] != 0 && x[n] != 0) {
    return(NULL)
  }
  moves <- which(x != 0)
  if (length(moves) == 0L) {
    return(NULL)
  }
  # A price that is rounded or seldom traded stands still within the series too.
  longest <- max(4L, 2L * (diff(moves) - 1L))
  first <- moves[1L]
  last <- moves[length(moves)]
  c(
    if (first - 1L > longest) seq_len(first - 1L),
    if (n - last > longest) (last + 1L):n
  )
}

#' @param at Integer: the positions of the zeros.
#' @inheritParams warn_faults
#' @return `NULL`.
#' @noRd
warn_padding <- function(at, series, arg) {
  leading <- sum(at == seq_along(at))
  trailing <- length(at) - leading
  qdar_warn(c(
    "{.arg {arg}} looks padded, as for an asset that was not traded throughout.",
    x = if (leading > 0L) {
      "Its first {leading} returns are 0; it first moves at
       {locate(series, leading + 1L)}."
    },
    x = if (trailing > 0L) {
      "Its last {trailing} returns are 0, from {locate(series, at[leading + 1L])}
       on."
    },
    i = "The zeros make the risk look too small. Drop them, or set them to NA."
  ), "qdar_warning_padding")
}

warn_splits <- function(...) NULL
