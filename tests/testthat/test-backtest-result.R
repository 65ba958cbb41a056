test_that("the paths count the breaches, within a band of 95%", {
  result <- backtest(sp500_weekly, c(-4, 4), c(0.05, 0.95))
  paths <- breach_paths(result)
  upper <- paths[paths$tau == 0.95, ]
  expect_identical(upper$time, sp500_weekly$date)
  expect_identical(upper$breaches, cumsum(sp500_weekly$ret > 4))
  last <- upper[1043, ]
  expect_equal(last$expected, 52.15)
  inside <- sum(dbinom(last$lower:last$upper, 1043, 0.05))
  expect_true(inside >= 0.95 && inside < 0.97)
})

test_that("rows find their own days, or are refused", {
  result <- backtest(sp500_weekly, c(-4, 4), c(0.05, 0.95))
  expect_identical(breach_paths(result[2, ])$breach, sp500_weekly$ret > 4)
  bound <- rbind(result, backtest(sp500_weekly, -3, 0.05))
  expect_refused(breach_paths(bound), "does not hold the days")
  expect_refused(breach_paths(result[1:9]), "does not hold the days")
})
