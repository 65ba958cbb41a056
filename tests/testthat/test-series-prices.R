days <- sp500_daily$date[1:60]
close <- 100 * exp(cumsum(sp500_daily$ret[1:60]) / 100)
width <- 1 + 1:60 / 10
table <- data.frame(
  days, high = close * exp(width / 200), low = close / exp(width / 200), close
)

test_that("the adjusted close is taken, else the close, in any language", {
  headers <- list(
    c("Adj Close", "Close", "Open"), c("adjClose", "close", "adjOpen"),
    c("Close", "Prev Close", "Last Price"), c("Close/Last", "Volume", "Open"),
    c("LOW.Adjusted", "LOW.Close", "LOW.Low"), c("Price", "Open", "Change %"),
    c("PX_LAST", "PX_OPEN", "PX_VOLUME"), c("close", "close_time", "pre_close"),
    c("Schlusskurs", "Erster", "Vortag"), c("XYZ", "Volume", "Turnover"),
    c("\u6536\u76d8\u4ef7", "\u524d\u6536\u76d8", "\u5f00\u76d8\u4ef7"),
    c("\u8abf\u6574\u5f8c\u7d42\u5024", "\u7d42\u5024", "\u59cb\u5024"),
    c("\u0426\u0435\u043d\u0430", "\u041e\u0442\u043a\u0440.", "x")
  )
  for (header in headers) {
    prices <- data.frame(days, 1:60, close, 60:1)
    names(prices) <- c("Date", header[c(2, 1, 3)])
    expect_message(
      returns <- log_returns(prices),
      class = "qdar_message_column"
    )
    expect_equal(returns$ret, sp500_daily$ret[2:60], label = header[1])
  }
  two <- data.frame(days, A.Close = close, B.Close = rev(close), A.Open = 3)
  expect_named(suppressMessages(log_returns(two)), c("date", "A", "B"))
})

test_that("an empty close is refused, and ranges do without it", {
  table$close <- NA_real_
  expect_refused(log_returns(table), "no column .* closing price")
  expect_refused(log_returns(table[-2]), "no column .* closing price")
  expect_equal(log_ranges(table)$range, width[-1])
  expect_equal(log_ranges(table[1:3])$range, width[-1])
})

test_that("ranges line up with the returns of the same table", {
  expect_equal(log_ranges(table), data.frame(date = days, range = width)[-1, ],
    ignore_attr = "row.names"
  )
  expect_equal(log_ranges(as.matrix(table[-1])), width[-1])
  holed <- table
  holed$close[c(1, 9)] <- holed$high[20] <- NA
  ranges <- log_ranges(holed, na.rm = TRUE)
  returns <- suppressMessages(log_returns(holed, na.rm = TRUE))
  expect_identical(ranges$date, returns$date)
  expect_identical(ranges$date[is.na(ranges$range)], days[20])

  february <- format(days, "%m") == "02"
  expect_equal(
    log_ranges(table, "month")$range[1],
    100 * log(max(table$high[february]) / min(table$low[february]))
  )
  skip_if_not_installed("xts")
  held <- xts::xts(stats::setNames(table[-1], paste0("LOW.", names(table)[-1])),
    days
  )
  expect_equal(log_ranges(held), xts::xts(width, days)[-1])
})

test_that("what gives no range is refused", {
  expect_refused(log_ranges(table[-2]), "one column of highs")
  expect_refused(log_ranges(close), "one column of highs")
  expect_refused(log_ranges(transform(table, low = 0)), "must be positive")
  table$high[5] <- 1
  expect_refused(log_ranges(table), "high of 1 .* position 5 .2000-01-07")
})

test_that("only the prices that close a period must be positive", {
  prices <- data.frame(days, oil = replace(close, 30, -37.63))
  expect_identical(
    expect_silent(log_returns(prices, "month")),
    log_returns(data.frame(days, close), "month")
  )
  expect_refused(log_returns(prices), "-37.63 at position 30")
  quoted <- data.frame(days, PRC = close * c(1, -1))
  expect_equal(log_returns(quoted)$ret, sp500_daily$ret[2:60])
})

test_that("a missing last price is pointed out", {
  prices <- data.frame(days, close = replace(close, 60, NA))
  expect_message(log_returns(prices), format(days[60]))
})

test_that("days keep the zone in which they were stamped", {
  midnight <- as.POSIXct(format(days), "Asia/Tokyo")
  expect_silent(log_returns(data.frame(midnight, close), "week"))
  attr(midnight, "tzone") <- "UTC"
  expect_warning(log_returns(data.frame(midnight, close), "week"), "2000-01-02",
    class = "qdar_warning_zone"
  )
  closing <- as.POSIXct(paste(days, "16:00"), "UTC")
  expect_silent(log_returns(data.frame(closing, close), "week"))

  # Sydney opens before midnight in UTC.
  stamps <- paste0(rep(days[1:30], each = 2), c(" 10", " 16"), ":00:00+11:00")
  expect_equal(
    log_returns(data.frame(stamps, close), "day")$ret,
    100 * diff(log(close[2 * 1:30]))
  )
})

test_that("a close outside its high and low is pointed out", {
  adjusted <- transform(table, close = close * rep(c(0.9, 1), c(20, 40)))
  expect_warning(log_ranges(adjusted), "20 rows", class = "qdar_warning_range")
  expect_silent(log_ranges(cbind(table, adjusted = adjusted$close)))
})

test_that("an interest rate gets the hint to use changes", {
  hint <- function(x) expect_warning(log_returns(x), "changes")
  hint(data.frame(days, Yield = close / 20))
  hint(data.frame(days, DGS10 = close / 20))
  hint(0.4 + cumsum(sp500_daily$ret[1:60]) / 50)
  expect_refused(log_returns(c(0.1, -0.1)), "changes")
  expect_silent(log_returns(data.frame(days, "High Yield ETF" = close)))
  expect_silent(log_returns(data.frame(days, Rate = close / 100)))
})
