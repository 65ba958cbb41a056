months <- seq(as.Date("2013-01-01"), by = "month", length.out = 24)
monthly <- ts(1:24, start = 2013, frequency = 12)
before <- function(date, time) count_before(date, time, "start")

test_that("a date is found among days, in any spelling or class", {
  days <- as.Date("2016-11-28") + 0:9
  spellings <- list(
    "2016-12-01", "1 Dec 2016", "20161201", "2016-12", factor("2016/12/01"),
    "2016-12-01T23:00:00-0500", days[4], as.POSIXlt("2016-12-01 23:00", "UTC"),
    as.POSIXct("2016-12-01", "Asia/Tokyo")
  )
  for (date in spellings) expect_identical(before(date, days), 3L)
  skip_if_not_installed("zoo")
  expect_identical(before(zoo::as.yearmon("2016-12"), days), 3L)
})

test_that("among hours a date keeps its time and offset", {
  hours <- as.POSIXct("2020-01-26", "America/New_York") + 3600 * 0:47
  for (text in c("T19:00:00-0500", " 19:00", " 7:00 PM", "T16:00-08:00")) {
    expect_identical(before(paste0("2020-01-26", text), hours), 19L)
  }
  expect_identical(before("2020-01-27T00:00:00Z", hours), 19L)
  expect_identical(before(as.POSIXct("2020-01-27", "UTC"), hours), 19L)
  expect_identical(before(as.Date("2020-01-27"), hours), 24L)
  for (i in c(1L, 20L, 48L)) {
    expect_identical(before(time_labels(hours)[i], hours), i - 1L)
  }
})

test_that("a month or a quarter holds every date within it", {
  time <- as_series(monthly)$time
  for (date in list("2014-01-01", "2014-01-31", "Jan 2014", months[13])) {
    expect_identical(before(date, time), 12L)
    expect_identical(before(date, 2013 + 0:7 / 4), 4L)
  }
  skip_if_not_installed("zoo")
  expect_identical(before("2014-01-01", zoo::as.yearmon(months)), 12L)
  expect_identical(before(zoo::as.yearqtr("2014 Q2"), time), 15L)
})

test_that("what is not one date is refused", {
  for (date in list("01/02/2014", "{", NA_character_, months, "2014-02-30")) {
    expect_refused(before(date, months), "must be a position or one date")
  }
  expect_refused(before("2014-01-01", 1:24), "has no dates")
})

test_that("periods and dates are matched by period, either way round", {
  ends <- data.frame(date = months - 1, x = 0:23)
  series <- as_series(window(monthly, end = c(2014, 11)))
  expect_identical(c(align_to_series(ends, series, "x")), as.double(1:23))
  expect_identical(
    c(align_to_series(monthly, as_series(ends[-1, ]), "x")), as.double(1:23)
  )
  ends$date <- ends$date - 7305
  expect_refused(align_to_series(ends, as_series(monthly), "x"), "no row for")
  weekly <- as_series(ts(1:24, start = 2013, frequency = 52))
  expect_refused(align_to_series(ends, weekly, "x"), "the same times")
  daily <- data.frame(date = months[1] + 0:23, x = 0)
  expect_refused(align_to_series(daily, series, "x"), "no row for")
  expect_refused(
    align_to_series(monthly, as_series(daily), "x"), "differ in frequency"
  )
})

test_that("a quarter takes its last month, however the two are dated", {
  ends <- seq(months[2], by = "month", length.out = 24) - 1
  last <- 3 * 1:8
  quarterly <- c(
    lapply(list(months[last - 2], months[last - 1], months[last], ends[last]),
      function(date) data.frame(date, y = 1:8)
    ),
    list(ts(1:8, start = 2013, frequency = 4))
  )
  regressors <- list(
    monthly, data.frame(date = months, x = 1:24),
    data.frame(date = ends, x = 1:24)
  )
  for (y in lapply(quarterly, as_series)) {
    for (x in regressors) {
      expect_message(got <- align_to_series(x, y, "x"), "the\\s+last\\s+is")
      expect_identical(c(got), last)
    }
    for (x in quarterly) {
      expect_equal(c(expect_silent(align_to_series(x, y, "x"))), 1:8)
    }
    short <- regressors[[2]][1:23, ]
    expect_refused(suppressMessages(align_to_series(short, y, "x")), "no row")
  }
})

test_that("no period takes a day after the one on which it ends", {
  daily <- data.frame(date = months[1] + 0:800, x = 0:800)
  for (date in list(months + 14, months[-1] - 3)) {
    y <- as_series(data.frame(date, y = seq_along(date)))
    expect_equal(
      c(quietly(align_to_series(daily, y, "x"))), as.double(date - months[1])
    )
  }
})

test_that("a fit, its update and its forecast use the same months", {
  withr::local_seed(3)
  date <- seq(months[1], by = "month", length.out = 300)
  x <- data.frame(date, x = rnorm(300))
  last <- x$x[3 * 1:100]
  y <- data.frame(date = date[3 * 1:100 - 2], y = rnorm(100) - c(0, last[-100]))
  fit <- quietly(qdar(y, 1, 0.3, xreg = x))
  plain <- quietly(qdar(y$y, 1, 0.3, xreg = cbind(x = last)))
  expect_equal(coef(fit), coef(plain))
  expect_equal(coef(quietly(update(fit))), coef(plain))
  expect_equal(
    quietly(predict(fit, newdata = y[100, ], xreg = x))$quantile,
    predict(plain)$quantile
  )
})

test_that("day and month are told apart by an even spacing, and no other", {
  for (form in c("%m/%d/%Y", "%d/%m/%Y")) {
    for (date in list(months, months[11:13], months[3 * 1:8] + 4)) {
      lines <- c("date,x", paste0(format(date, form), ",1.5"))
      expect_identical(read_lines(lines)$date, date)
    }
    for (at in list(1:12, c(2, 14), c(2, 3, 14))) {
      expect_refused(parse_dates(format(months[at], form), "x"), "ambiguous")
    }
  }
})

test_that("the times of a ts that are no years leave pairing by row", {
  x <- data.frame(date = months, x = 24:1)
  series <- as_series(ts(1:24, frequency = 12))
  expect_identical(c(align_to_series(x, series, "x")), as.double(24:1))
})
