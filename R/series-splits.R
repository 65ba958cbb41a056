# Splits that a vendor left in the prices. A split is told from a crash by its
# size, which is a usual ratio, and by the calm that follows it.

split_ratios <- c(2:8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000)

# In percent: a little below a halving, as a simple return. Smaller splits, such
# as three for two, cannot be told from bad news.
smallest_split <- 45

#' Find returns that a stock split would explain.
#' @inheritParams warn_faults
#' @param largest Number: the greatest absolute value.
#' @param time An index or `NULL`.
#' @return `NULL`, or a list: positions `at`, and the `factor` of each price.
#' @noRd
find_splits <- function(x, largest, time, computed) {
  decimal <- !computed && may_be_decimal(x, largest, time)
  if (decimal) {
    x <- 100 * x
  } else if (largest <= smallest_split) {
    return(NULL)
  }
  at <- which(abs(x) > smallest_split)
  # So many jumps mean that it has heavy tails, or is not in percent.
  if (length(at) > 5 + min(length(x) / 250, 15)) {
    return(NULL)
  }
  # The 95% quantile of the absolute values is about 4 times their median in
  # returns, and 13 times in a Cauchy variable.
  sizes <- abs(utils::head(x, 5000L))
  sizes <- stats::quantile(sizes[sizes > 0], c(0.5, 0.95))
  if (!computed && isTRUE(sizes[2L] > 8 * sizes[1L])) {
    return(NULL)
  }
  factor <- vapply(at, split_factor, 0, x, computed, decimal)
  # In a heavy tail, some of many jumps have a split's size by chance.
  rivals <- sort(abs(x[at[is.na(factor)]]), decreasing = TRUE)
  found <- !is.na(factor) & abs(x[at]) > 2 * c(rivals, 0, 0, 0)[3L]
  if (any(found)) list(at = at[found], factor = factor[found])
}

#' @inheritParams find_splits
#' @return A flag: may these be returns in decimals, with a split among them?
#' @noRd
may_be_decimal <- function(x, largest, time) {
  # Percent returns within a day are as small as daily ones in decimals.
  largest > smallest_split / 100 && largest < 7 && mean(abs(x) > 0.2) < 0.05 &&
    !(inherits(time, "POSIXct") && min(diff(unclass(time))) < 8e4)
}

#' @param at Integer: the position of a jump.
#' @param x Double vector: returns in percent.
#' @inheritParams warn_faults
#' @param decimal Flag: were they taken for decimals, by their size alone?
#' @return Number: what a split multiplied the price by, or `NA` if none fits.
#' @noRd
split_factor <- function(at, x, computed, decimal) {
  near <- function(offsets) {
    x[(at + offsets)[at + offsets >= 1L & at + offsets <= length(x)]]
  }
  before <- abs(near(if (at > 20L) -(1:50) else 1:50))
  usual <- mean(before, trim = 0.05)
  # Values this small are more likely the percent returns of a pegged currency.
  if (decimal && stats::median(before) < 0.2) {
    return(NA_real_)
  }
  # One faulty price makes two opposite jumps.
  beside <- near(c(-1L, 1:3))
  beside <- abs(beside[abs(beside + x[at]) > 6 * usual])
  # A return that we did not compute may be a simple one.
  jumps <- c(x[at], if (!computed && x[at] > -100) 100 * log1p(x[at] / 100))
  factors <- c(split_ratios, 1 / split_ratios)
  misses <- abs(outer(100 * log(factors), jumps, "-"))
  factor <- factors[arrayInd(which.min(misses), dim(misses))[1L]]
  # Prices halve on bad news now and then, but hardly ever fall to a third.
  leeway <- if (abs(x[at]) > 100) 6 else 2.5
  fits <- min(misses) < leeway * max(usual, 0.5) && abs(x[at]) > 25 * usual &&
    !isTRUE(mean(beside) > leeway * usual)
  if (isTRUE(fits)) factor else NA_real_
}

#' @param splits What `find_splits()` returned.
#' @inheritParams warn_faults
#' @return `NULL`.
#' @noRd
warn_splits <- function(splits, series, arg) {
  factor <- splits$factor[1L]
  shares <- if (factor < 1) c(1 / factor, 1) else c(1, factor)
  qdar_warn(c(
    paste0(
      "{.arg {arg}} jumps at {locate(series, splits$at[1L])} as if by a split
       of ", paste(round(shares), collapse = " for "), "."
    ),
    x = if (length(splits$at) > 1L) {
      "It has {length(splits$at) - 1L} more such jump{?s}, the last at
       {locate(series, max(splits$at))}."
    },
    i = "If it is no true move, it inflates the risk. Use the adjusted close, or
         set that return to NA and use {.code na.rm = TRUE}."
  ), "qdar_warning_split")
}
