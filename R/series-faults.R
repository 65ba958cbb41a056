# Faults in a series of returns that a fit would take for data: codes for
# missing values, gaps, unadjusted splits, zeros that pad its ends, and halts.

#' Warn of each kind of fault that a series shows.
#' @param x Finite double vector: returns.
#' @param series A series that dates them.
#' @param arg String: their name.
#' @param computed Flag: are they known to be log returns in percent?
#' @param extremes Double: the least and the greatest of `x`.
#' @return A flag: was there a warning?
#' @noRd
warn_faults <- function(x, series, arg, computed = FALSE,
                        extremes = range(x)) {
  if (length(x) < 10L) {
    return(FALSE)
  }
  # A true loss may lie beyond a code.
  outliers <- c(extremes, if (extremes[1L] < -9.99) x[x <= -9.99])
  suspect <- !computed & any(outliers %in% missing_codes)
  if (suspect && warn_codes(series, arg, list(x))) {
    return(TRUE)
  }
  gaps <- find_gaps(series)
  if (length(gaps) > 0L) {
    # A gap does no harm if the move across it has been removed.
    warn_gaps(gaps[!computed & abs(x[gaps]) > 5 * mean(abs(x))], series, arg)
  }
  steps <- if (length(gaps) > 0L) replace(x, gaps, 0) else x
  splits <- find_splits(steps, max(abs(extremes)), series$time, computed)
  if (!is.null(splits)) warn_splits(splits, series, arg)
  padding <- warn_padding(x, series, arg)
  warn_halts(x, series, arg, padding)
  length(splits) + length(padding) > 0L
}

# What vendors write for a missing value: runs of nines, CRSP's codes, and the
# usual ones after a change to decimals.
missing_codes <- c(
  c(-1, 1) %o% c(99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999, 999999),
  -c(44, 55, 66, 77, 88), -9.99, -0.9999, -c(99.99, 999) / 100
)

#' @param x Double vector, perhaps with `NA`.
#' @return Integer: where it holds a code that lies far from its other values.
#' @noRd
find_codes <- function(x) {
  coded <- which(x %in% missing_codes)
  if (length(coded) == 0L) {
    return(coded)
  }
  others <- abs(stats::na.omit(x[-coded]))
  # One such value may be true, if it is of a size with the rest.
  bound <- mean(others) * if (length(coded) > 2L) 5 else 10
  bound <- max(bound, stats::quantile(others, 0.995), 0, na.rm = TRUE)
  coded[abs(x[coded]) > bound]
}

#' Warn of codes for missing values. They are never dropped, since each could be
#' a true return or loss.
#' @inheritParams warn_faults
#' @param columns List of double vectors: the values to look at.
#' @return A flag: was there a warning?
#' @noRd
warn_codes <- function(series, arg, columns = split_columns(series$values)) {
  found <- lapply(columns, find_codes)
  j <- which(lengths(found) > 0L)
  if (length(j) > 0L) {
    at <- found[[j[1L]]]
    codes <- unique(columns[[j[1L]]][at])
    qdar_warn(c(
      paste0("{.arg {arg}} holds ", toString(codes), ", which looks like a code
              for a missing value, in {length(at)} place{?s}, the first at
              {locate(series, at[1L])}."),
      x = if (!is.null(names(j))) "See the column{?s} {.val {names(j)}}.",
      i = "It is used as a number. If it is a code, set it to NA, or give
           {.code na = {deparse1(codes)}} to {.fn read_series}. Use
           {.code na.rm = TRUE} if it lies inside the series."
    ), "qdar_warning_codes")
  }
  length(j) > 0L
}

#' As `warn_codes()`, for any kind of data. There a price or a volume may well
#' be 999, so only the columns that have negative values are looked at.
#' @inherit warn_codes
#' @noRd
warn_negative_codes <- function(series, arg,
                                columns = split_columns(series$values)) {
  signed <- function(x) is.numeric(x) && min(x, 0, na.rm = TRUE) < 0
  warn_codes(series, arg, Filter(signed, columns))
}

#' Warn of a run of zeros at either end that is too long to be chance.
#' @inheritParams warn_faults
#' @return Integer: the positions at which such runs begin.
#' @noRd
warn_padding <- function(x, series, arg) {
  n <- length(x)
  moves <- if (x[1L] == 0 || x[n] == 0) which(x != 0)
  if (length(moves) == 0L) {
    return(NULL)
  }
  zeros <- c(moves[1L] - 1L, n - max(moves))
  # A price that is rounded or seldom traded stands still within the series too.
  padded <- zeros > max(4L, 2L * (diff(moves) - 1L))
  if (any(padded)) {
    qdar_warn(c(
      "{.arg {arg}} looks padded, as for an asset that was not always traded.",
      c(
        x = "Its first {zeros[1L]} returns are 0; it first moves at
             {locate(series, moves[1L])}.",
        x = "Its last {zeros[2L]} returns are 0, from
             {locate(series, max(moves) + 1L)} on."
      )[padded],
      i = stale_advice
    ), "qdar_warning_padding")
  }
  c(1L, max(moves) + 1L)[padded]
}

stale_advice <- "{.fn cqdar} skips a long run of stale prices. To other models
                 it looks like calm, so drop it, or set it to NA."

#' Warn of trading halts: long runs of one value, as src/core/composite/sample.h
#' defines them.
#' @inheritParams warn_faults
#' @param named Integer: where padding begins, which has its own warning.
#' @return `NULL`.
#' @noRd
warn_halts <- function(x, series, arg, named) {
  halts <- cpp_find_halts(x)
  new <- which(!halts[, 1L] %in% named)
  if (length(new) > 0L) {
    qdar_warn(c(
      "{.arg {arg}} stands still for {halts[max(new), 2L]} observations from
       {locate(series, halts[max(new), 1L])}, as in a trading halt.",
      x = if (length(new) > 1L) {
        "It has {length(new) - 1L} earlier run{?s} like that."
      },
      i = stale_advice,
      i = "No forecast allows for the jump with which trading may resume."
    ), "qdar_warning_halt")
  }
}
