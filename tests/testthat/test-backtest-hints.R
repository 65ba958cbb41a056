ret <- sp500_weekly$ret

test_that("forecasts in the other tail get the hint that fits", {
  confidence <- backtest(ret, -4, 0.95)$note
  expect_match(confidence, "should be tau = 0.05")
  expect_no_match(confidence, "sign")
  expect_match(backtest(ret, 4, 0.05)$note, "Check the sign.*`VaR =`")
})

test_that("mixed units are named, either way round", {
  expect_match(backtest(ret, -0.04, 0.05)$note, "units.*far smaller")
  expect_match(backtest(ret / 100, VaR = 7)$note, "units.*far larger")
})

test_that("unnamed columns in the wrong order are pointed out", {
  expect_warning(backtest(ret, c(-7, -4), c(0.05, 0.01)), "cross nearly")
  expect_warning(
    backtest(ret, VaR = c(4, 7), alpha = c(0.01, 0.05)), "cross nearly"
  )
})

test_that("sums without n.ahead, and n.ahead without sums, are pointed out", {
  sums <- rowSums(embed(ret, 10))
  expect_match(backtest(sums, VaR = 15)$note, "give their length")
  expect_match(backtest(ret, VaR = 15, n.ahead = 10)$note, "look single")
  expect_no_match(backtest(sums, VaR = 15, n.ahead = 10)$note, "n.ahead")
})

test_that("forecasts that are merely poor get no hint", {
  for (tau in c(0.01, 0.2, 0.5, 0.8, 0.99)) {
    for (factor in c(0.3, 1, 3)) {
      forecast <- factor * quantile(ret, tau, names = FALSE)
      expect_no_match(backtest(ret, forecast, tau)$note, "Check|should|n.ahead")
    }
  }
})

test_that("a right quantile near 0 is not taken for one in other units", {
  growth <- withr::with_seed(1, rnorm(200, 1.65))
  expect_no_match(backtest(growth, 0.005, 0.05)$note, "units")
  expect_match(backtest(growth + 3, 0.03, 0.05)$note, "Check the units")
})
