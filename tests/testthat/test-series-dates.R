read_dates <- function(...) parse_dates(c(...), "y")

test_that("each usual spelling gives the same day", {
  spellings <- c(
    "2016-12-30", "2016/12/30", "2016.12.30", "12/30/2016", "30/12/2016",
    "30.12.2016", "30. 12. 2016", "20161230", "Dec 30, 2016", "30 Dec 2016",
    "December 30th, 2016", "30DEC2016", "2016-Dec-30", "Fri, 30 Dec 2016",
    "Friday, December 30, 2016", "12/30/16", "Dec. 30, 2016",
    "2016-12-30 00:00:00", "2016-12-30T16:00:00Z", "12/30/2016 4:00 PM",
    "2016\u5e7412\u670830\u65e5"
  )
  for (text in spellings) {
    expect_identical(read_dates(text), as.Date("2016-12-30"), label = text)
    expect_true(looks_like_date(text), label = text)
  }
})

test_that("months and quarters get their first day", {
  months <- c("2016-10", "201610", "2016M10", "Oct 2016", "10/2016", "2016 Q4")
  for (text in months) {
    expect_identical(read_dates(text), as.Date("2016-10-01"), label = text)
  }
})

test_that("random dates come back from every format", {
  withr::local_seed(1)
  withr::local_locale(c(LC_TIME = "C"))
  dates <- sort(as.Date("1950-01-01") + sample(25000, 300))
  formats <- c(
    "%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%b %d, %Y", "%Y%m%d", "%d %B %Y",
    "%m/%d/%y", "%d.%m.%y", "%d-%b-%y", "%y-%m-%d"
  )
  for (format in formats) {
    expect_identical(read_dates(format(dates, format)), dates, label = format)
  }
})

test_that("the calendar agrees with R's", {
  grid <- expand.grid(
    year = c(1900, 2000, 2015, 2016), month = 0:13, day = 0:32
  )
  expect_identical(
    do.call(ymd_days, grid),
    as.double(as.Date(do.call(paste, grid), "%Y %m %d"))
  )
})

test_that("the order of the rows settles where a short year stands", {
  dates <- as.Date("2015-12-20") + 0:40
  expect_identical(read_dates(format(dates, "%y-%m-%d")), dates)
  expect_identical(read_dates(format(rev(dates), "%d-%m-%y")), rev(dates))
  expect_refused(read_dates("14-12-15", "15-12-15"), "day and year")
})

test_that("day and month are never guessed", {
  expect_refused(
    read_dates("01/01/2016", "02/01/2016", "03/01/2016"),
    "day and month cannot be told apart in \"02/01/2016\""
  )
  expect_identical(
    read_dates("02/01/2016", "13/01/2016"), as.Date("2016-01-02") + c(0, 11)
  )
  expect_refused(read_dates("13/01/2016", "01/14/2016"), "cannot be read")
})

test_that("a date that cannot be read is quoted with its row", {
  bad <- c(
    "2015-02-29", "2016-13-01", "Total", "2016-12-30x", "2016-12-30 25:00"
  )
  for (text in bad) {
    expect_refused(read_dates("2015-01-02", NA, text), paste0(text, ".* row 3"))
  }
})

test_that("times of day are read with their offsets", {
  expect_identical(
    read_dates(
      "2016-11-06 01:30:00-04:00", "2016-11-06 01:30:00-0500",
      "2016-11-06 12:15 AM", "2016-11-06T12:15:30.5+05:30"
    ),
    as.POSIXct("2016-11-06", "UTC") + c(5.5, 6.5, 0.25, 6.75) * 3600 +
      c(0, 0, 0, 30.5)
  )
  expect_identical(
    read_dates("2016-11-04 00:00:00-04:00", "2016-11-07 00:00:00-05:00"),
    as.Date(c("2016-11-04", "2016-11-07"))
  )
})
