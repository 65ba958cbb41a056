#' The series that qdar accepts
#'
#' Every function reads its data in the same way. The same numbers give the same
#' result in any container, and results keep your time index.
#'
#' @section Containers:
#' * A numeric or integer vector, or a matrix with one column. Names or row
#'   names that are dates become the index.
#' * A `ts`, `zoo`, `xts` or `timeSeries`. Fitted values and residuals come back
#'   in the same class.
#' * A data frame, tibble or data.table with one value column and perhaps a time
#'   column, straight from `read.csv()`, `read.csv2()`, readr or readxl. Empty
#'   rows, the row numbers of `write.csv()` and a column that repeats one label,
#'   such as a ticker, are passed over. A column with the time of day is joined
#'   to the dates.
#' * A wide table of many assets, which may each stand beside their own dates,
#'   or a long table with a column of symbols, for [log_returns()], [mqdar()]
#'   and [qdar_map()].
#'
#' For a vendor's file, use [read_series()]. A series without an index is taken
#' to run from oldest to newest.
#'
#' @section Dates:
#' | form | examples |
#' |---|---|
#' | classes | `Date`, `POSIXct`, `yearmon`, `yearqtr` |
#' | text or factor | 2016-12-30, 12/30/2016, 30.12.2016, 20161230 |
#' | English months, in any locale | Dec 30, 2016; 30-Dec-16; 30DEC2016 |
#' | months and quarters | 2016-12, Dec 2016, 201612, 2016 Q4 |
#' | with a time of day | 2016-12-30 16:00, 2016-12-30T16:00:00-05:00 |
#' | numbers | 20161230, 161230, spreadsheet days (42734), Unix time |
#'
#' Rows that run newest first, or in no order, are sorted, with a message. If
#' they would be in order with day and month swapped in some dates, as a
#' spreadsheet leaves them, that is an error.
#'
#' The order of day and month is settled by the whole column. If both orders
#' read every row, that is an error, and so are a repeated date and a date that
#' cannot be read. A two-digit year is the latest one that is not beyond next
#' year. Text whose time of day never varies becomes a `Date`; other times are
#' in UTC, less any offset that they give.
#'
#' A numeric column is the index if it spells dates such as 20161230, or if its
#' name says so: `date`, `time`, `year`, `t` and the like. Spreadsheet days are
#' counted in the 1900 system.
#'
#' @section Missing values:
#' `NA` at either end is dropped. `NA` inside the series is an error, since
#' dropping it makes neighbours of observations that were not. For market
#' holidays that is right: say `na.rm = TRUE`. In a result that is a `ts`, the
#' dropped times hold `NA`.
#'
#' @section Regressors, weights and forecasts:
#' These are matched to the series by time if both have an index: daily data by
#' calendar day, each in its own time zone, and months, quarters or years by
#' period. Otherwise give one row for each row of the series as you passed it,
#' and they are sorted and trimmed along with it. If a regressor begins with
#' `NA`, the series is used from where the regressor begins.
#'
#' @section Errors and warnings:
#' Several value columns, text among the numbers, infinite values and a constant
#' series are errors of class `qdar_error`. Separators in text such as "1,234"
#' are never guessed. See also [qdar_limits].
#'
#' Warnings have the class `qdar_warning`. These concern the series itself:
#' * `qdar_warning_prices`: it is always positive, its autocorrelation is
#'   above one half, and it does not move as a growth rate does, by large steps
#'   around a level of a few percent. Use [log_returns()].
#' * `qdar_warning_mean`: its mean is more than a standard deviation from 0
#'   (somewhat more in a short series), and `center` is `FALSE`.
#' * `qdar_warning_codes`: it holds a usual code for a missing value, such as
#'   -99.99 or -999, far from its other values.
#' * `qdar_warning_split`: a jump has the size of a split of two for one or
#'   more, is over 25 times the usual move, and is followed by calm. Smaller
#'   splits cannot be told from bad news, and go unnoticed.
#' * `qdar_warning_gap`: a return spans over 15 days, and over 2.5 times the
#'   usual period. A model warns only if that return is large.
#' * `qdar_warning_partial`: weekly or rarer prices end in a short period.
#' * `qdar_warning_rate`: by their name, or by large moves near 0, the prices
#'   seem to be an interest rate. Model its changes.
#' * `qdar_warning_zone`: its days seem shifted by a time zone, as when it has
#'   Sundays and no Fridays and is joined to series that do not.
#' * `qdar_warning_range`: a close lies outside its day's high and low.
#' * `qdar_warning_padding`: it begins or ends with a long run of zeros.
#' * `qdar_warning_halt`: it stands still for a while, as in a trading halt.
#'   [cqdar()] defines such runs, and skips them.
#' * `qdar_warning_calendar`: its size depends on the weekday or the time of
#'   day, by a factor of 1.4 and five standard errors. No model here follows
#'   that, so the warning says how to take it out.
#'
#' Returns in decimals leave the default weights of [qdar()] nearly constant. A
#' message of class `qdar_message_decimal` says so.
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
