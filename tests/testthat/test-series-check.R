days <- as.Date("2016-12-26") + 0:4

test_that("missing values at the ends are trimmed without a word", {
  series <- expect_silent(as_series(c(NA, NaN, 1, 2, 4, NA)))
  expect_identical(series$values, c(1, 2, 4))
  expect_identical(series_time(series), 3:5)
  expect_identical(series$n_input, 6L)
  expect_identical(as_series(series), series)
})

test_that("missing values inside are located, or dropped on request", {
  y <- data.frame(date = days, ret = c(NA, 1, NA, NA, 2))
  expect_refused(as_series(y), "2 missing .* position 3 [(]2016-12-28[)]")
  expect_refused(as_series(y), "na.rm = TRUE")
  series <- as_series(y, na.rm = TRUE)
  expect_identical(series$values, c(1, 2))
  expect_identical(series$time, days[c(2, 5)])
  expect_refused(as_series(y, na.rm = NA), "na.rm")
})

test_that("several columns share their rows and get distinct names", {
  y <- cbind(c(NA, 1, 2, 3), c(4, 5, 6, NA))
  expect_identical(
    as_series(y, several = TRUE)$values, cbind(y1 = c(1, 2), y2 = c(5, 6))
  )
  colnames(y) <- c("a", "a")
  expect_identical(as_series(y, several = TRUE)$name, c("a", "a.1"))
})

test_that("empty and infinite series are refused", {
  empty <- list(numeric(), c(NA, NA), sp500_weekly[0, ], matrix(0, 0, 1))
  for (y in empty) expect_refused(as_series(y, "x"), "`x` has no observations")
  expect_refused(as_series(c(NA, 1, -Inf, Inf)), "infinite .* position 3")
})

test_that("rows are put in time order, with one message", {
  y <- data.frame(date = days, ret = c(1, 2, 3, 4, 5))
  expect_message(series <- as_series(y[5:1, ]), "newest first")
  expect_identical(series$values, y$ret)
  expect_identical(series$time, days)
  expect_identical(series$rows, 5:1)
  expect_message(series <- as_series(y[c(2, 5, 1, 3, 4), ]), "out of order")
  expect_identical(series$values, y$ret)
})

test_that("repeated and missing dates are refused", {
  y <- data.frame(date = days[c(1, 2, 3, 2)], ret = 1:4)
  expect_refused(as_series(y), "repeated date: 2016-12-27 is in rows 2 and 4")
  y$date[4] <- NA
  expect_refused(as_series(y), "no date in row 4")
})
