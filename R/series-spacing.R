# Returns that span more time than the others, or less, though a model counts
# each as one period.

# In days: more than a market's longest regular closure.
longest_closure <- 15

#' @param time An increasing index.
#' @param at Integer: the positions to look at; by default all.
#' @return Double: the time from each to the next, in days if they are dated.
#' @noRd
time_steps <- function(time, at = TRUE) {
  times <- .subset(time, at)
  steps <- times[-1L] - times[-length(times)]
  if (inherits(time, "POSIXct")) steps / 86400 else steps
}

#' @param series A series in time order.
#' @return Integer: the positions that follow a long gap.
#' @noRd
find_gaps <- function(series) {
  time <- series$time %||% series$rows
  ends <- cpp_step_range(time) / if (inherits(time, "POSIXct")) 86400 else 1
  bound <- if (is_calendar(time)) longest_closure else 11 * ends[1L]
  if (isTRUE(ends[2L] > bound)) {
    steps <- time_steps(time)
    which(steps > max(bound, 2.5 * stats::median(steps))) + 1L
  }
}

#' @param at Integer: what `find_gaps()` returned, or a part of it.
#' @inheritParams find_gaps
#' @param arg String: its name.
#' @return `NULL`.
#' @noRd
warn_gaps <- function(at, series, arg) {
  if (length(at) > 0L) {
    at <- at[order(-time_steps(series$time %||% series$rows)[at - 1L])]
    qdar_warn(c(
      "{.arg {arg}} has a gap from {locate(series, at[1L] - 1L)} to
       {locate(series, at[1L])}. The move across it counts as one period's.",
      x = if (length(at) > 1L) "It has {length(at) - 1L} more such gap{?s}.",
      i = "That inflates the risk. Fill in the missing prices, or remove the
           return at the end of the gap."
    ), "qdar_warning_gap")
  }
}

#' Vendors add the latest day to weekly and monthly prices.
#' @inheritParams warn_gaps
#' @return `NULL`.
#' @noRd
warn_partial_period <- function(series, arg) {
  n <- length(series$rows)
  if (n < 10L || !is_calendar(series$time)) {
    return(NULL)
  }
  steps <- round(time_steps(series$time))
  last <- steps[n - 1L]
  # A holiday takes a day off a week.
  if (mean(steps >= max(6, last + 2)) > 0.85) {
    qdar_warn(c(
      "The last period of {.arg {arg}} is partial: it ends at
       {locate(series, n)} after {last} day{?s}, and the others take about
       {round(stats::median(steps))}.",
      i = "Its return counts as a whole period's, and a forecast starts from it.
           Remove the last row."
    ), "qdar_warning_partial")
  }
}

# A year of trading days.
trading_days <- 250L

#' @param time An index or `NULL`.
#' @return Integer: the observations that make a year, if they are weekly or
#'   rarer. For all others it is a year of trading days.
#' @noRd
year_length <- function(time) {
  if (length(time) < 2L || !(is_calendar(time) || counts_years(time))) {
    return(trading_days)
  }
  step <- stats::median(time_steps(time))
  count <- round(if (is_calendar(time)) 365.25 / step else 1 / step)
  # An index of whole numbers may count rows, and not years.
  is_rare <- count <= 100 && (count > 1 || is_calendar(time))
  if (is_rare) as.integer(max(count, 1)) else trading_days
}
