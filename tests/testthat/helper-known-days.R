# Series with known days.

#' @param n Integer.
#' @return That many dates from Monday to Friday, from Monday 5 January 2015.
working_days <- function(n) {
  as.Date("2015-01-05") + rep(7 * 0:n, each = 5)[1:n] + rep_len(0:4, n)
}

#' @param time Dates or times.
#' @param pattern Double vector, which is recycled.
#' @return Data frame of `date`, and of normal returns `ret` times that pattern.
with_pattern <- function(time, pattern, seed = 1) {
  ret <- withr::with_seed(seed, stats::rnorm(length(time)))
  data.frame(date = time, ret = ret * rep_len(pattern, length(time)))
}

#' @param n Integer: the observations.
#' @param factor Number: how much wider every 21st day is.
#' @return List of the returns `y`, of the `events`, past and coming, and of all
#'   the `days`.
with_news <- function(n = 1500, factor = 4, seed = 1) {
  days <- working_days(n + 63)
  list(
    y = with_pattern(days[1:n], c(rep(1, 20), factor), seed), days = days,
    events = days[seq(21, n + 63, 21)]
  )
}

#' @param days Integer.
#' @return The times of 13 half-hour bars on each of so many working days.
half_hours <- function(days) {
  open <- as.POSIXct(paste(working_days(days), "09:30"), "America/New_York")
  rep(open, each = 13) + 0:12 * 1800
}

#' @param ... Passed to `risk_forecast()`.
#' @return Its VaR at 1%.
var_at <- function(...) risk_forecast(..., alpha = 0.01)$VaR
