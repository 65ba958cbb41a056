#' Known days: events and the calendar
#'
#' Some days are known in advance to be wilder or quieter than others. On the
#' day after a company reports, its stock may move five times as much as usual.
#' A model that is not told so has far too low a VaR on that day, and too high a
#' one on the days after it. So [cqdar()] multiplies its scale by a *factor* for
#' each kind of day, which it learns from the past days of that kind. The rest
#' of the model is fitted to the returns divided by their factors.
#'
#' The print and [summary()][summary.cqdar] of a fit show the factors. A
#' forecast names the events in its horizon, and gives the factors that it used.
#' Paths, intervals, rolling runs and the report all include them. A stressed
#' VaR does not, as it uses no model. `vignette("daily")` measures the gain.
#'
#' @section Events:
#' Give `events` to [cqdar()], [risk_forecast()], [roll_forecast()],
#' [risk_report()] or [portfolio()]. List both the past ones, from which the
#' model learns, and the coming ones. They may be a vector of dates, a table, or
#' the path of a text file or a workbook.
#'
#' | column | holds |
#' |---|---|
#' | `date` | the day, perhaps with its time, in any form of [qdar_input] |
#' | `kind` | a name such as `"results"`, if there are several kinds |
#' | `asset` | whose event it is; empty if it concerns all of the data |
#'
#' Only `date` is needed. The other two may also be headed `event` or `type`,
#' and `ticker` or `symbol`. If a table for one series lists several assets, the
#' name of the series picks its rows.
#'
#' An event belongs to the first observation on or after its date, so one on a
#' closed day belongs to the next open one. (Weekly and monthly returns must
#' therefore be dated by the end of their periods.) The observation after that
#' gets a factor of its own, since news may come before the open or after the
#' close. In data within the day, an event with a time belongs to the first bar
#' at or after it, and one without to all the bars of its day. A time without a
#' zone is on the clock of the series.
#'
#' With fewer than `r advised_events` past events of a kind, you get a warning
#' of class `qdar_warning_events`. With none, its factor is 1.
#'
#' To add later dates without fitting again, give them as `events` beside a fit
#' or a book. For each kind and asset, they replace the old ones from the first
#' new date on.
#'
#' @section The calendar:
#' The kinds of daily data are the weekdays. Those of data within the day are
#' the half hours, refined by the minute and the weekday; give their times in
#' the market's own zone. The model applies this unasked, and so only on
#' strong evidence.
#' All factors are exactly 1 unless, among 100 or more observations, a weekday
#' or half hour with ten or more differs from the rest both by a factor of 1.4
#' and by five standard errors. From there the allowance grows steadily, and is
#' complete when the data pass all four marks by half, or sooner for a weekday
#' or a single bar of very different size. `calendar = FALSE` switches it off.
#'
#' Where the price often stands still at times that are under half as wide as
#' usual, the market is taken to be shut. Those observations get their small
#' forecast, but are left out of the fit and of its moving averages.
#'
#' @section The coming days, and holidays:
#' The dates of a forecast follow from the series' own spacing in its last seven
#' weeks: Monday follows Friday if it usually did, and the opening bar follows
#' the last. Weekly and rarer data go on by their mean step. **No holiday is
#' foreseen.** If the market will be shut on the day before an event, the
#' forecast for the next observation misses that event. To include it, give the
#' holiday as its date.
#'
#' A rolling run works in the same way: each forecast is for the day that was
#' then expected to come next, with factors that were learnt from earlier days.
#' **It takes the dates of the events to have been known in advance**, so give
#' only those that were scheduled. Dates that were chosen with hindsight make
#' any backtest look good.
#'
#' @section How a factor is learnt:
#' Each return is divided by the recent mean size of the returns before it. The
#' factor \eqn{g} of a kind is the mean size of those ratios on its days, over
#' that on ordinary days. For the calendar, the ordinary kind is the one of
#' median size, weighted by movement. No day counts for more than eight times
#' its expected size, or an ordinary day's if that is more. Its weight falls by
#' 1% with each later day of its kind, as habits of trading change. \eqn{g} is
#' then moved towards 1, and wholly so if it lies within about a standard error
#' of it. (If one of an event's two days is clearly wider, the other is moved
#' less. An event needs two standard errors to lower the risk.) This is done
#' three times, each time with the latest factors taken out of the returns.
#'
#' The news of an event depends little on how calm the market is. So a factor
#' above 1 is that of a usual market, and is multiplied by \eqn{r^{0.6 (1 - 1 /
#' g^2)}}{r^(0.6 (1 - 1 / g^2))}, where \eqn{r} is the long-run size of the
#' returns over their recent size. The factors of different kinds on one day are
#' multiplied. Like the moving averages, they are taken from the history that a
#' forecast is made from, so `newdata` needs its dates. The confidence intervals
#' of [risk_forecast()] allow for their error.
#'
#' @section Books:
#' An event without an asset, such as a central bank's meeting, is learnt from
#' the book's profit. An asset's event is learnt from that asset's own moves. It
#' adds to the variance of the book's profit what it adds to that of the
#' position, so it matters much in a small or hedged book, and little in a broad
#' one. [contributions()] puts that part on the position. Events of assets that
#' have no prices are ignored, with a warning if a held asset has none.
#'
#' A rolling run learns each asset's factors anew for every forecast, so its
#' time grows with the number of assets that have events.
#'
#' The news of different assets is taken to be independent. That is wrong for
#' two classes of one company's shares: it understates their risk if both are
#' held long, and overstates it if one hedges the other.
#'
#' @examples
#' # The jobs report of the United States mostly comes on a month's first Friday
#' days <- seq(as.Date("2014-01-01"), as.Date("2019-12-31"), by = "day")
#' fridays <- days[format(days, "%u") == "5" & format(days, "%d") <= "07"]
#' jobs <- data.frame(date = fridays, kind = "jobs")
#'
#' fit <- cqdar(tail(sp500_daily, 1000), events = jobs)
#' fit
#' risk_forecast(fit, alpha = 0.01, n.ahead = 5)
#' @name qdar_events
NULL
