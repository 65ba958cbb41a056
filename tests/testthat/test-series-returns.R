days <- sp500_daily$date[1:600]
prices <- 100 * exp(cumsum(sp500_daily$ret[1:600]) / 100)

test_that("every container gives the returns, dated by the later price", {
  for (held in all_containers(prices, days)) {
    returns <- as_series(log_returns(held))
    expect_equal(returns$values, sp500_daily$ret[2:600])
    expect_equal(returns$time, as_series(held)$time[-1])
  }
  expect_named(log_returns(data.frame(days, prices)), c("date", "ret"))
  dax <- EuStockMarkets[, "DAX"]
  expect_equal(log_returns(dax), 100 * diff(log(dax)))
})

test_that("each period closes at its last price", {
  labels <- list(
    day = days, week = cut(days, "week"), month = format(days, "%Y-%m"),
    quarter = cut(days, "quarter"), year = format(days, "%Y")
  )
  for (period in names(labels)) {
    last <- as.vector(tapply(seq_along(days), labels[[period]], max))
    expect_equal(
      log_returns(data.frame(days, prices), period),
      data.frame(date = days[last][-1], ret = 100 * diff(log(prices[last])))
    )
  }
})

test_that("a week ends on Sunday in the prices' own zone", {
  time <- as.POSIXct("2016-12-24", "Asia/Tokyo") + 0:3 * 86400
  weekly <- log_returns(data.frame(time, close = c(1, 2, 4, 16)), "week")
  expect_equal(weekly, data.frame(date = time[4], ret = 100 * log(8)))
})

test_that("a return spans a dropped holiday", {
  expect_refused(log_returns(c(1, NA, 2)), "`prices` has 1 missing value")
  expect_equal(log_returns(c(1, NA, 2), na.rm = TRUE), 100 * log(2))
})

test_that("what cannot give returns is refused", {
  expect_refused(log_returns(c(2, 0, 1)), "positive, but has 0 at position 2")
  expect_refused(log_returns(sp500_weekly), "returns already")
  expect_refused(log_returns(5), "needs two prices")
  expect_refused(
    log_returns(data.frame(days, prices)[1:3, ], "year"), "one year"
  )
  expect_refused(log_returns(prices, "week"), "needs calendar dates")
  expect_refused(log_returns(prices, "weekly"), "Did you mean `week`")
})
