days <- as.Date("2016-12-26") + 0:4
dated <- as_series(data.frame(date = days, ret = c(NA, 1, 2, 3, 4)))
aligned <- function(...) c(align_to_series(..., arg = "x"))

test_that("dates are matched, whatever else the other object holds", {
  x <- data.frame(date = days[1] + -1:6, a = 1:8, b = c(TRUE, FALSE))
  expect_identical(
    align_to_series(x, dated, "x"), cbind(a = c(3, 4, 5, 6), b = c(1, 0, 1, 0))
  )
  expect_refused(aligned(x[-4, ], dated), "no row for position 3 .2016-12-28")
})

test_that("daily data are matched by day across classes and zones", {
  x <- data.frame(time = as.POSIXct(format(days), "Asia/Tokyo"), a = 1:5)
  expect_identical(aligned(x, dated), c(2, 3, 4, 5))
  closes <- as.POSIXct(paste(days, "20:00"), "America/New_York")
  series <- as_series(data.frame(closes, ret = 0))
  expect_identical(aligned(x, series), c(1, 2, 3, 4, 5))
})

test_that("intraday data are matched by instant", {
  hours <- as.POSIXct("2016-12-30 09:00", "America/New_York") + 0:3 * 3600
  series <- as_series(data.frame(hours, ret = 0)[2:3, ])
  x <- data.frame(time = .POSIXct(as.double(hours), "UTC"), a = 1:4)
  expect_identical(aligned(x, series), c(2, 3))
})

test_that("two ts are matched by time", {
  x <- ts(1:600, start = c(1997, 2), frequency = 52)
  series <- as_series(ts(1:500, start = c(1997, 9), frequency = 52))
  expect_identical(aligned(x, series), as.double(8:507))
})

test_that("undated values follow the input's rows through sorting", {
  y <- data.frame(date = rev(days), ret = c(4, 3, 2, 1, NA))
  series <- suppressMessages(as_series(y))
  expect_identical(aligned(c(40, 30, 20, 10, NA), series), c(10, 20, 30, 40))
  expect_refused(aligned(1:4, series), "length 4, but the series has 5")
  expect_refused(aligned(ts(1:5), series), "cannot be compared")
})

test_that("values may be absent before they are needed, and only there", {
  expect_identical(aligned(c(7, 8), dated, from = 3), c(NA, NA, 7, 8))
  expect_identical(aligned(c(0, Inf, 6:8), dated, from = 2), c(NA, 6, 7, 8))
  expect_refused(aligned(c(0, 5, NA, 7, 8), dated, from = 2), "missing value")
  expect_refused(aligned(c(0, 5, 6, 7, Inf), dated), "infinite value")
})

test_that("the series starts where its regressors do", {
  y <- sp500_weekly[1:100, ]
  trimmed <- function(x) {
    trim_to_regressors(as_series(y), list(xreg = x, other = NULL))$rows
  }
  expect_identical(trimmed(c(NA, diff(y$ret))), 2:100)
  expect_identical(trimmed(y[-1, ]), 2:100)
  expect_message(
    expect_identical(trimmed(replace(y$ret, 1:20, NA)), 21:100), "1997-05-30"
  )
  # These are for align_to_series() to refuse.
  expect_identical(trimmed(y[-(1:20), ]), 1:100)
  expect_identical(trimmed(rep(NA, 100)), 1:100)
})
