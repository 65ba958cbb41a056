#' The supervisor's backtest, and the list of breaches
#'
#' `backtest(run, by = "quarter")` gives the backtest that bank supervisors ask
#' for. At the end of each quarter it counts the *breaches*, which are the days
#' on which the loss exceeded the VaR, among the last 250 forecasts, and turns
#' that count into the Basel traffic light. The first row needs 250 forecasts,
#' so start the run a year before it. `tidy(x, "breaches")` lists the breaches
#' of an ordinary [backtest()] by date.
#'
#' The table follows the Basel rules, which are for one-day forecasts:
#'
#' * Once the forecasts have begun, a day without a VaR counts as a breach. So
#'   does a day that has a VaR but no profit, unless it is the last. Leave
#'   holidays out of both.
#' * For the 99% VaR (`alpha = 0.01`), up to 4 breaches are green, 5 to 9 are
#'   yellow, and 10 or more are red.
#' * The zone sets the multiplier by which capital is computed. Under the 1996
#'   rules it is 3 plus a *plus factor*, which for 5, 6, 7, 8, 9 and 10 or more
#'   breaches is 0.40, 0.50, 0.65, 0.75, 0.85 and 1. Under the Fundamental
#'   Review of the Trading Book (FRTB) it is 1.5 in the green zone, and for
#'   those counts 1.70, 1.76, 1.83, 1.88, 1.92 and 2.
#' * FRTB also sets a limit for a trading desk, of 12 breaches of the 99% VaR
#'   and 30 of the 97.5% VaR. The 97.5% VaR has no zones, and the rules say
#'   nothing of other levels.
#'
#' For weekly or rarer forecasts the count is over one year of them, such as 52.
#' The zones then keep their probabilities (see [backtest()]), and there are no
#' multipliers or limits.
#'
#' The package computes risk measures and their tests, and not a bank's capital
#' requirement. It has no liquidity horizons, and does not price options.
#'
#' @param x For `tidy()`, a result of [backtest()]. For `print()` and `plot()`,
#'   one that was made with `by`.
#' @param component `"tests"` for the backtest's own table, `"breaches"` for
#'   the list of breaches, or `"losses"` or `"crps"` as in [backtest-scores].
#' @param ... For `plot()`, titles and axis settings. Otherwise it must be
#'   empty.
#' @return Data frames, which start with the columns `model` (if there are
#'   several runs) and `tau`.
#' * With `by`, the class is `qdar_light`, and there is a row for each period.
#'   It has the `time` of the period's last forecast, the number of `breaches`,
#'   how many of those are `missing` forecasts or profits, the `zone`, the
#'   `plus_factor`, FRTB's `multiplier` and `limit`, and `passed`, which is
#'   `TRUE` if the count is within that limit. The last period may not be over
#'   yet.
#' * The list of breaches has the `time`, the `actual` return, the forecast
#'   `quantile`, and the `excess`, which is the distance between the two.
#' @examples
#' run <- roll_forecast(sp500_daily,
#'   tau = c(0.01, 0.025), model = "cqdar", start = "2016-01-04",
#'   refit_every = 20
#' )
#' light <- backtest(run, by = "quarter")
#' light
#' plot(light)
#' head(tidy(backtest(run), "breaches"))
#' @name backtest-light
#' @export
tidy.qdar_backtest <- function(x, component = "tests", ...) {
  check_method_dots("tidy", ...)
  tables <- c("tests", "breaches", "losses", "crps")
  switch(check_choice(component, "component", tables),
    tests = new_table(x[names(x)]),
    breaches = stack_by_row(x, function(days, tau) {
      at <- which(days$breach)
      days <- lapply(days[c("time", "actual", "quantile")], `[`, at)
      new_table(c(days, list(excess = abs(days$actual - days$quantile))))
    }),
    losses = loss_table(x),
    crps = crps_table(x)
  )
}

# What 0 to 4, 5, ..., and 10 or more breaches of the 99% VaR lead to, and
# FRTB's limits for a desk.
basel_steps <- list(
  zone = rep(c("green", "yellow", "red"), c(1, 5, 1)),
  plus_factor = c(0, 0.4, 0.5, 0.65, 0.75, 0.85, 1),
  multiplier = c(1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2)
)
desk_limits <- list(alpha = c(0.01, 0.025), limit = c(12L, 30L))

#' Basel's backtest at the end of each month, quarter or year.
#' @param x A `qdar_backtest`.
#' @param by Any object: the user's `by`.
#' @return `x` itself if that is `NULL`, else a `qdar_light`.
#' @noRd
basel_by_period <- function(x, by) {
  if (is.null(by)) {
    return(x)
  }
  months <- c(month = 1L, quarter = 3L, year = 12L)
  months <- months[[check_choice(by, "by", names(months))]]
  light <- stack_by_row(x, class = "qdar_light", function(days, tau) {
    basel_table(days, tau, months, max(x$n.ahead))
  })
  structure(light, year = year_length(backtest_days(x)[[1L]]$time))
}

#' @param days An element of `backtest_days()`.
#' @param tau Number.
#' @param months,steps Integers: the length of a period, and of a forecast.
#' @return Data frame: the breaches and zone of the year to each period's end.
#' @noRd
basel_table <- function(days, tau, months, steps) {
  year <- year_length(days$time)
  begun <- cumsum(!is.na(days$breach)) > 0L
  dated <- is_calendar(days$time)
  time <- days$time[begun]
  unrealised <- days$unrealised[days$unrealised > time[1L]]
  if (length(unrealised) > 0L) time <- c(time, unrealised)
  breach <- days$breach[begun][order(time)]
  time <- sort(time)
  if (!dated || length(time) < year || steps > 1) {
    qdar_abort(c(
      "{.arg by} needs at least {year} forecasts of one step, with dates.",
      x = "There are {length(time)}, of {steps} step{?s},
           {if (dated) 'with' else 'without'} dates."
    ))
  }
  local <- as.POSIXlt(time)
  period <- (12L * local$year + local$mon) %/% months
  ends <- which(c(diff(period) != 0L, TRUE) & seq_along(period) >= year)
  count <- function(flags) {
    sums <- c(0L, cumsum(flags))
    sums[ends + 1L] - sums[ends + 1L - year]
  }
  breaches <- count(!breach %in% FALSE)
  rule <- find_levels(tail_probability(tau), desk_limits$alpha)
  # The tables are for days. Rarer data have only the zones' probabilities.
  daily_rule <- if (year == trading_days) rule else NA_integer_
  results <- lapply(
    basel_steps, `[`, pmin(pmax(breaches - 3L, 1L), 7L) * c(1L, NA)[daily_rule]
  )
  if (rule %in% 1L) {
    results$zone <- vapply(breaches, traffic_light, "", year, 0.01)
  }
  limit <- rep(desk_limits$limit[daily_rule], length(ends))
  new_table(c(
    list(time = time[ends], breaches = breaches),
    list(missing = count(is.na(breach))), results,
    list(limit = limit, passed = breaches <= limit)
  ))
}

#' Where the `zone` of an ordinary backtest departs from the rules.
#' @param breach Logical vector, `NA` where there is no forecast or no profit.
#' @param alpha Number: the probability of a breach.
#' @return A sentence, or `NULL`.
#' @noRd
basel_note <- function(breach, alpha) {
  rule <- find_levels(alpha, desk_limits$alpha)
  if (rule %in% 2L) {
    "Basel has no zones at 2.5%, but a limit of 30 breaches in 250 days."
  } else if (rule %in% 1L && anyNA(breach)) {
    paste0(
      "Basel counts a missing profit or a missing VaR as a breach, which ",
      "makes the zone ",
      traffic_light(sum(!breach %in% FALSE), length(breach), alpha), "."
    )
  }
}

#' The days that have a forecast but no profit. A forecast before the first
#' profit is too early to count, and so is one for the last day.
#' @param actual List from `as_raw_series()`: the profits, perhaps with `NA`.
#' @param forecasts The same of the forecasts, or `NULL` for a constant.
#' @return The times of those days, or `NULL`.
#' @noRd
missing_profits <- function(actual, forecasts) {
  time <- series_time(actual)
  profit <- actual$values
  is_due <- is.null(forecasts)
  has_forecast <- if (!is_due) rowSums(!is.na(forecasts$values)) > 0L
  if (is_calendar(time) && is_calendar(forecasts$time)) {
    at <- match_times(forecasts$time, time, "VaR")
    profit <- profit[at]
    # A date that has no row in the profits counts only if the two are equally
    # frequent, the profits go on past it, and it is not a weekend they skip.
    is_usual <- year_length(forecasts$time) == year_length(time) &
      calendar_days(forecasts$time) <= max(calendar_days(time)) &
      (!weekend_rows(forecasts) | any(weekend_rows(actual)))
    is_due <- has_forecast & (!is.na(at) | is_usual)
    time <- forecasts$time
  } else if (length(has_forecast) == actual$n_input) {
    is_due <- has_forecast[actual$rows]
  }
  days <- which(is_due & is.na(profit) & cumsum(!is.na(profit)) > 0L)
  if (any(days < length(time))) time[days[days < length(time)]]
}
