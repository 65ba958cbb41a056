# A run's forecasts against the profits that were really made, beside the
# hypothetical ones of positions held unchanged.

#' @param runs List, for each run, of its cases.
#' @param labels Character vector, one for each run.
#' @param actual Any object: the user's profits.
#' @param lead The first `qdar_roll`.
#' @inheritParams backtest_runs
#' @return A `qdar_backtest`, with the rows of both kinds of profit.
#' @noRd
backtest_both <- function(runs, labels, actual, lead, lags) {
  profit <- actual_profits(actual, lead)
  time <- series_time(lead$series)
  realised <- lapply(runs, lapply, function(case) {
    case$actual <- profit[match(as.double(case$time), as.double(time))]
    is_known <- !is.na(case$actual)
    if (!any(is_known) || case$steps > 1L) refuse_actual(case)
    # The last day's profit may not be known yet.
    is_due <- cumsum(is_known) > 0L & seq_along(is_known) < length(is_known)
    unrealised <- case$time[is_due & !is_known]
    c(subset_case(case, is_known), list(unrealised = unrealised))
  })
  tested <- Map(function(runs, kind) {
    if (length(runs) > 1L) {
      return(compared_rows(runs, paste(labels, kind, sep = ", "), lags))
    }
    rows <- lapply(runs[[1L]], \(case) c(model = kind, test_case(case, lags)))
    list(cases = runs[[1L]], rows = rows)
  }, list(runs, realised), c("hypothetical", "actual"))
  do.call(backtest_by_level, join_fields(tested, c))
}

#' @param case An element of `new_cases()`.
#' @return Does not return.
#' @noRd
refuse_actual <- function(case) {
  qdar_abort(if (case$steps > 1L) {
    "{.arg actual} is for forecasts of one day, and these are for {case$steps}."
  } else {
    "{.arg actual} has no profit for the days of the run, from
     {format(case$time[1L])} to {format(max(case$time))}."
  })
}

#' Match actual profits with a run's days. A profit on a date that is no such
#' day, such as a holiday of the main market, joins the next, as the moves do.
#' @inheritParams backtest_both
#' @return Double vector: a profit or `NA` for each observation of its series.
#' @noRd
actual_profits <- function(actual, lead) {
  if (rlang::is_string(actual)) actual <- read_series(actual)
  given <- as_raw_series(actual, "actual", several = FALSE)
  series <- lead$series
  known <- subset_series(given, which(is.finite(given$values)))
  if (length(known$values) > 2L) check_returns(known, TRUE, "actual", TRUE)
  at <- match_series(series, given, "actual", lead$start)
  profit <- replace(given$values, !is.finite(given$values), NA)[at]
  if (!is_calendar(series$time) || !is_calendar(given$time)) {
    return(profit)
  }
  if (year_length(given$time) < year_length(series$time)) {
    qdar_abort("{.arg actual} has fewer dates a year than the run has.")
  }
  day <- findInterval(
    series_clock(known$time), series_clock(series$time),
    left.open = TRUE
  ) + 1L
  sums <- tapply(known$values, factor(day, seq_along(at)), sum)
  replace(as.double(sums), is.na(profit), NA)
}
