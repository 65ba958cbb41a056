prices <- with(sp500_daily[1001:1300, ], data.frame(
  date, close = 100 * exp(cumsum(ret) / 100)
))

test_that("a long gap is named, and is no split", {
  prices$close[166:300] <- prices$close[166:300] * prices$close[99] /
    prices$close[166] / 2
  said <- paste0("gap.*", prices$date[99], ".*", prices$date[166])
  holed <- transform(prices, close = replace(close, 100:165, NA))
  for (held in list(holed, na.omit(holed))) {
    expect_warning(
      returns <- log_returns(held, na.rm = TRUE), said,
      class = "qdar_warning_gap"
    )
  }
  expect_warning(check_returns(as_series(returns), TRUE), said)
  expect_silent(check_returns(as_series(returns[-99, ]), TRUE))
  expect_warning(log_returns(holed$close, na.rm = TRUE), "position 166")
  wide <- cbind(holed[1], a = holed$close, b = 1)
  expect_warning(log_returns(wide), "[(]a[)]")
})

test_that("a closure is no gap, nor a gap within a period", {
  expect_silent(log_returns(prices[-(100:108), ]))
  expect_silent(log_returns(prices[-(100:115), ], "month"))
})

test_that("a partial last week or month is named", {
  for (by in c("week", "month")) {
    date <- seq(as.Date("2010-03-01"), by = by, length.out = 40)
    table <- data.frame(date, close = prices$close[1:40])
    expect_silent(log_returns(table))
    table$date[40] <- date[40] - 1
    expect_silent(log_returns(table))
    table$date[40] <- date[39] + 4
    expect_warning(log_returns(table), "4 days", class = "qdar_warning_partial")
  }
})
