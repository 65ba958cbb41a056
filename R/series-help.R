#' The series that qdar accepts
#'
#' All functions of the package read a series by the rules on this page. The
#' same numbers give the same result whichever class holds them, and results
#' keep your dates.
#'
#' @section Classes of data:
#' A series may be any of these:
#'
#' * A numeric or integer vector, or a matrix with one column. Names or row
#'   names that are dates become the index.
#' * A `ts`, `zoo`, `xts` or `timeSeries`. Fitted values and residuals come back
#'   in the same class.
#' * A data frame, tibble or data.table with one column of values and perhaps
#'   one of times, straight from `read.csv()`, `read.csv2()`, readr or readxl.
#'   Empty rows are ignored, and so are the row numbers that `write.csv()` adds
#'   and any column that only repeats one label, such as a ticker. A separate
#'   column with the time of day is joined to the dates.
#' * For functions that take many assets, such as [log_returns()], [mqdar()] and
#'   [qdar_map()], a *wide* or a *long* table. A wide table has a column for
#'   each asset, and each may have its own column of dates. A long table stacks
#'   the assets, and has a column of symbols.
#'
#' For a vendor's file, use [read_series()]. A series without an index is taken
#' to run from oldest to newest.
#'
#' @section Dates:
#' | form | examples |
#' |---|---|
#' | classes | `Date`, `POSIXct`, `yearmon`, `yearqtr`; a tsibble's periods |
#' | text or factor | 2016-12-30, 12/30/2016, 30.12.2016, 20161230 |
#' | English months, in any locale | Dec 30, 2016; 30-Dec-16; 30DEC2016 |
#' | months and quarters | 2016-12, Dec 2016, 201612, 2016 Q4 |
#' | with a time of day | 2016-12-30 16:00, 2016-12-30T16:00:00-05:00 |
#' | numbers | 20161230, 161230, spreadsheet days (42734), Unix time |
#'
#' Rows that run newest first, or in no order, are sorted, with a message. There
#' is one exception. Spreadsheets sometimes swap the day and the month in some
#' of the dates; if undoing that would put the rows in order, you get an error.
#'
#' Whether the day or the month comes first is decided from the whole column. It
#' is an error if every row can be read both ways, unless just one of them gives
#' evenly spaced months. So is a repeated date, or one that cannot be read. A
#' two-digit year is taken as the latest such year that is not beyond next year.
#' Times that are written as text or numbers become a `Date` if the time of day
#' never varies, or if no day has two times. Others become a `POSIXct`, in UTC
#' or in a zone that has their offsets.
#'
#' A numeric column is taken as the time index in these cases:
#'
#' * It spells dates such as 20161230.
#' * Its name is `t`, `time`, `index`, `year` or the like, or ends in a word for
#'   a date, as `tradedate` does. Numbers that may be no dates stay numbers, and
#'   only order the rows: years, day numbers below 30000, and any day numbers
#'   under a name such as `t`.
#' * It holds dates in one of the forms above, and its name speaks of time, as
#'   `open_time` does.
#' * It is the first column, and holds ten or more such dates in order. This
#'   does not hold for regressors, where it may be a trend.
#'
#' The year may have the month and the day in columns of their own, except among
#' regressors. Spreadsheet days are read in the 1900 date system.
#'
#' @section Numbers as text:
#' A column of text is read as [read_series()] reads a file. So `$1,234.50`,
#' `(0.73)` and `1,5` are numbers, `0.5%` is 0.5, and marks such as `null`, `.`
#' and `#N/A` are missing values. Any other word is an error.
#'
#' @section Missing values:
#' `NA` at either end of a series is dropped. `NA` inside the series is an
#' error, because dropping it would treat two observations as consecutive when
#' they were not. For market holidays that does no harm, so give `na.rm = TRUE`.
#' If the result is a `ts`, it holds `NA` at the times that were dropped.
#'
#' @section Regressors, weights and forecasts:
#' These are matched to the series by time if both have a time index. Daily data
#' are matched by calendar day, each in its own time zone, and months, quarters
#' or years by period. Without an index, give one row for each row of the series
#' as you passed it, and they are sorted and trimmed along with it. If a
#' regressor begins with `NA`, the series is used only from where the regressor
#' begins.
#'
#' If a regressor has several values in each month, quarter or year of the
#' series, the last is used, and a message says so. The first of a month stands
#' for its whole period. Any other date is where the period ends, and no later
#' day's value is used for it, or month's if the regressor is monthly.
#'
#' @section Errors and warnings:
#' A series with several columns of values, with text among the numbers, with
#' infinite values or with no variation gives an error of class `qdar_error`.
#' So does text such as "1,234", unless the rest of its column shows which of
#' two numbers it means. See also [qdar_limits].
#'
#' The series is also checked for signs that it is not what you meant to give.
#' Each warning has the class `qdar_warning` and one of these:
#'
#' * `qdar_warning_prices`: the series looks like prices, so use
#'   [log_returns()]. It is always positive and its autocorrelation is above one
#'   half, and it does not look like a growth rate, which moves in large steps
#'   around a level of a few percent.
#' * `qdar_warning_mean`: its mean is more than a standard deviation from 0
#'   (somewhat more in a short series), but the model has no intercept and
#'   `center` is `FALSE`.
#' * `qdar_warning_codes`: it holds a common code for a missing value, such as
#'   -99.99 or -999, far from its other values. The value is used all the same,
#'   since it could be true. Regressors and tables of prices are checked too.
#' * `qdar_warning_split`: it seems to hold a stock split that was not adjusted
#'   for. That is a jump the size of a split of two for one or more, over 25
#'   times the usual move, and followed by calm. Smaller splits cannot be told
#'   from bad news, and go unnoticed.
#' * `qdar_warning_gap`: one return spans more than 15 days, and more than 2.5
#'   times the usual period. [log_returns()] always warns of this, and a model
#'   only if that return is large.
#' * `qdar_warning_partial`: in weekly or less frequent prices, the last period
#'   is shorter than the others.
#' * `qdar_warning_rate`: the prices seem to be an interest rate, by their name
#'   or by their large moves near 0. Model the changes of a rate, and not its
#'   log returns.
#' * `qdar_warning_zone`: its dates seem to be shifted by a time zone, as when
#'   it has Sundays and no Fridays and is joined to series that do not.
#' * `qdar_warning_range`: a closing price lies outside its day's high and low.
#' * `qdar_warning_padding`: it begins or ends with a long run of zeros, as when
#'   an asset was not yet or no longer traded.
#' * `qdar_warning_halt`: it stands still for a while, as in a trading halt.
#'   [cqdar()] skips such runs, and its page defines them.
#' * `qdar_warning_calendar`: the size of the returns depends on the weekday or
#'   the time of day, by a factor of more than 1.4 and by more than five
#'   standard errors, and the model ignores that. [cqdar()] allows for it: see
#'   [qdar_events].
#'
#' With returns in decimals, the default weights of [qdar()] are nearly constant
#' and have no effect. A message of class `qdar_message_decimal` says so.
#'
#' @examples
#' file <- "Date,Close
#' 30.12.2016,2238.83
#' 29.12.2016,2249.26
#' 28.12.2016,2249.92
#' 27.12.2016,2268.88"
#' log_returns(read.csv(text = file))
#' @name qdar_input
NULL
