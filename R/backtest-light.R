#' The supervisor's backtest, and the list of breaches
#'
#' `backtest(run, by = "quarter")` reads the Basel traffic light at the end of
#' each quarter, on the 250 forecasts up to it. `tidy(x, "breaches")` lists the
#' breaches of an ordinary [backtest()].
#'
#' The table follows the rules, which are for one-day forecasts:
#'
#' * A day without a VaR counts as a breach, once the forecasts have begun.
#' * At `alpha = 0.01`, up to 4 breaches are green, 5 to 9 yellow, and 10 or
#'   more red. From 5 to 10, the plus factor on the multiplier of 3 is 0.40,
#'   0.50, 0.65, 0.75, 0.85 and 1. The multiplier of the Fundamental Review of
#'   the Trading Book (FRTB) is 1.5 when green, and then 1.70, 1.76, 1.83, 1.88,
#'   1.92 and 2.
#' * FRTB lets a desk have 12 breaches at `alpha = 0.01`, and 30 at 0.025, where
#'   there are no zones. The rules say nothing of other levels.
#'
#' These are the risk measures and their tests, not a bank's capital figure:
#' there are no liquidity horizons, and no options.
#'
#' @param x For `tidy()`, a result of [backtest()]. For `print()` and `plot()`,
#'   one that was made with `by`.
#' @param component `"tests"` for the backtest's own table, or `"breaches"`.
#' @param ... For `plot()`, titles and axis settings. Otherwise it must be
#'   empty.
#' @return Data frames, which start with `model` (for several) and `tau`.
#' * With `by`, of class `qdar_light`: the `time` of the period's last forecast,
#'   the `breaches` and how many of them are `missing` forecasts, the `zone`,
#'   the `plus_factor`, FRTB's `multiplier` and `limit`, and `passed`: is the
#'   count within that limit? The last period may not be over yet.
#' * The breaches: `time`, `actual`, the forecast `quantile`, and the `excess`
#'   by which it was passed.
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
  if (check_choice(component, "component", c("tests", "breaches")) == "tests") {
    return(new_table(x[names(x)]))
  }
  over_rows(x, function(days, tau) {
    at <- which(days$breach)
    days <- lapply(days[c("time", "actual", "quantile")], `[`, at)
    new_table(c(days, list(excess = abs(days$actual - days$quantile))))
  })
}

# The forecasts that the light looks back on; what 0 to 4, 5, ..., and 10 or
# more breaches of the 99% VaR lead to; and FRTB's limits for a desk.
light_days <- 250L
light_steps <- list(
  zone = rep(c("green", "yellow", "red"), c(1, 5, 1)),
  plus_factor = c(0, 0.4, 0.5, 0.65, 0.75, 0.85, 1),
  multiplier = c(1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2)
)
light_limits <- list(alpha = c(0.01, 0.025), limit = c(12L, 30L))

#' @param x A `qdar_backtest`.
#' @param by Any object: the user's `by`.
#' @return `x` itself if that is `NULL`, else a `qdar_light`.
#' @noRd
read_light <- function(x, by) {
  if (is.null(by)) {
    return(x)
  }
  months <- c(month = 1L, quarter = 3L, year = 12L)
  months <- months[[check_choice(by, "by", names(months))]]
  over_rows(x, class = "qdar_light", function(days, tau) {
    begun <- cumsum(!is.na(days$breach)) > 0L
    dated <- is_calendar(days$time)
    if (!dated || sum(begun) < light_days || any(x$n.ahead > 1)) {
      qdar_abort(c(
        "{.arg by} needs at least {light_days} forecasts of one step, with
         dates.",
        x = "There are {sum(begun)}, of {max(x$n.ahead)} step{?s},
             {if (dated) 'with' else 'without'} dates."
      ))
    }
    time <- as.POSIXlt(days$time[begun])
    period <- (12L * time$year + time$mon) %/% months
    ends <- which(c(diff(period) != 0L, TRUE) & seq_along(period) >= light_days)
    count <- function(flags) {
      sums <- c(0L, cumsum(flags[begun]))
      sums[ends + 1L] - sums[ends + 1L - light_days]
    }
    breaches <- count(!days$breach %in% FALSE)
    rule <- find_levels(tail_probability(tau), light_limits$alpha)
    step <- pmin(pmax(breaches - 3L, 1L), 7L) * c(1L, NA)[rule]
    limit <- rep(light_limits$limit[rule], length(ends))
    new_table(c(
      list(
        time = days$time[begun][ends], breaches = breaches,
        missing = count(is.na(days$breach))
      ),
      lapply(light_steps, `[`, step),
      list(limit = limit, passed = breaches <= limit)
    ))
  })
}

#' Where the `zone` of an ordinary backtest departs from the rules.
#' @param breach Logical vector, `NA` where there is no forecast.
#' @param alpha Number: the probability of a breach.
#' @return A sentence, or `NULL`.
#' @noRd
light_note <- function(breach, alpha) {
  rule <- find_levels(alpha, light_limits$alpha)
  if (rule %in% 2L) {
    "Basel has no zones at 2.5%, but a limit of 30 breaches in 250 days."
  } else if (rule %in% 1L && anyNA(breach)) {
    sprintf(
      "Basel counts a missing VaR as a breach, which makes the zone %s.",
      traffic_light(sum(!breach %in% FALSE), length(breach), alpha)
    )
  }
}
