test_that("the centred weekly returns give the paper's summary table", {
  y <- sp500_weekly$ret - mean(sp500_weekly$ret)
  expect_equal(
    round(c(min(y), max(y), median(y), sd(y)), 3),
    c(-20.189, 11.251, 0.097, 2.488)
  )
  expect_identical(
    format(sp500_weekly$date[c(1, 501, 1043)]),
    c("1997-01-10", "2006-08-11", "2016-12-30")
  )
})

test_that("the daily returns add up to the weekly ones", {
  weeks <- sp500_weekly[sp500_weekly$date > "2000-01-01", ]
  total <- cumsum(sp500_daily$ret)[match(weeks$date, sp500_daily$date)]
  expect_equal(total, cumsum(weeks$ret))
})
