test_that("numbers that spell dates are read as dates", {
  time_of <- function(x) as_series(data.frame(Date = x, ret = 1:2))$time
  dates <- as.Date(c("2016-12-01", "2017-01-01"))
  for (x in list(c(20161201, 20170101), c(201612L, 201701L), c(42705, 42736))) {
    expect_identical(time_of(x), dates)
  }
  seconds <- as.double(dates) * 86400
  expect_identical(time_of(seconds), dates)
  expect_identical(time_of(seconds * c(1e3, 1e6)), dates)
  hours <- seconds[1] + c(0, 3600)
  expect_identical(time_of(hours), .POSIXct(hours, "UTC"))
  expect_identical(time_of(c(17136, 17167)), c(17136, 17167))
  expect_refused(time_of(c(20161201, 20161232)), "20161232")
})

test_that("a time belongs to the day of its own zone", {
  withr::local_timezone("America/Los_Angeles")
  for (zone in c("Asia/Tokyo", "UTC", "America/New_York", "")) {
    time <- as.POSIXct(c("2016-12-30 00:00", "2016-12-30 23:59"), zone)
    expect_identical(calendar_days(time), c(17165, 17165))
    expect_identical(time_labels(time[1]), "2016-12-30")
  }
})

test_that("labels keep instants apart when summer time ends", {
  time <- as.POSIXct("2016-11-06 00:30", "America/New_York") + 0:3 * 3600
  expect_identical(
    as.double(parse_dates(time_labels(time), "y")), as.double(time)
  )
})
