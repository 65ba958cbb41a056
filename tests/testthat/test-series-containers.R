weeks <- sp500_weekly[1:40, ]

test_that("every container gives the same values and its own dates", {
  held <- all_containers(weeks$ret, weeks$date)
  undated <- c("vector", "array", "matrix", "ts", "undated")
  for (kind in names(held)) {
    series <- expect_silent(as_series(held[[kind]]))
    expect_identical(series$values, weeks$ret, label = kind)
    if (!kind %in% undated) expect_identical(series$time, weeks$date)
  }
  expect_identical(as_series(1:3)$values, c(1, 2, 3))
})

test_that("results go back into the container, and read the same again", {
  held <- all_containers(weeks$ret, weeks$date)
  for (kind in names(held)) {
    series <- as_series(held[[kind]])
    for (values in list(4:40 / 2, cbind(a = 4:40 / 2, b = 0))) {
      restored <- restore_index(values, series, 4:40)
      if (kind %in% c("ts", "zoo", "xts", "timeSeries")) {
        expect_true(inherits(restored, kind))
      }
      again <- as_series(restored, several = TRUE)
      expect_identical(c(again$values), c(values))
      expect_equal(again$time, series$time[4:40])
    }
  }
})

test_that("a ts keeps its times across dropped values", {
  series <- as_series(ts(c(1, NA, 3, 4), 2000, frequency = 4), na.rm = TRUE)
  expect_identical(
    restore_index(c(5, 6, 7), series), ts(c(5, NA, 6, 7), 2000, frequency = 4)
  )
})

test_that("monthly and zoned indexes survive", {
  skip_if_not_installed("xts")
  skip_if_not_installed("timeSeries")
  stamps <- as.POSIXct("2016-11-05 16:00", "America/New_York") + 0:2 * 86400
  held <- list(
    zoo::zoo(c(1, 2, 3), zoo::as.yearmon(2016 + 0:2 / 12)),
    zoo::zooreg(c(1, 2, 3), 2016, frequency = 4),
    xts::xts(c(1, 2, 3), stamps)
  )
  for (y in held) expect_equal(restore_index(c(1, 2, 3), as_series(y)), y)
  y <- timeSeries::timeSeries(c(1, 2, 3), stamps,
    zone = "GMT", FinCenter = "NewYork"
  )
  expect_identical(as_series(y)$time, stamps)
  restored <- restore_index(c(1, 2, 3), as_series(y))
  expect_identical(time(restored), time(y))
})

test_that("names that are not dates are ignored", {
  for (labels in list(1:3, letters[1:3], c("1.5", "2.5", "3.5"), rep("", 3))) {
    expect_null(as_series(stats::setNames(1:3, labels))$time)
  }
})

test_that("other objects and several columns are refused", {
  for (y in list(NULL, list(1, 2), mean, array(0, c(2, 2, 2)))) {
    expect_refused(as_series(y), "must be a numeric vector, a time series")
  }
  expect_refused(as_series(EuStockMarkets), "4: \"DAX\", \"SMI\", \"CAC\"")
  expect_refused(as_series(diag(2)), "y\\[, 1\\]")
})
