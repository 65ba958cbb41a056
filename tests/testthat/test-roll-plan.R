first_time <- function(y, start) {
  roll_forecast(y, 1, 0.1, start, "qar", refit_every = 1000)$time[1]
}

test_that("start is a position or a date", {
  day <- as.Date("2006-08-11")
  for (start in list(501, day, "2006-08-11", day - 3, as.POSIXct(day))) {
    expect_identical(first_time(sp500_weekly, start), day)
  }
  expect_identical(first_time(sp500_weekly, NULL), sp500_weekly$date[522])
  expect_identical(first_time(c(NA, sp500_weekly$ret), 501), 501L)
  expect_message(first <- first_time(sp500_weekly[1043:1, ], 501), "sorted")
  expect_identical(first, day)

  stamp <- as.POSIXct(paste(sp500_weekly$date, "01:00"), tz = "Asia/Tokyo")
  stamped <- data.frame(stamp, sp500_weekly$ret)
  expect_equal(first_time(stamped, day), stamp[501])

  hours <- as.POSIXct("2020-01-01", tz = "UTC") + 3600 * 0:1042
  hourly <- data.frame(hours, sp500_weekly$ret)
  expect_equal(first_time(hourly, "2020-01-26T19:00:00-0500"), hours[625])
  monthly <- ts(sp500_weekly$ret[1:200], 2000, frequency = 12)
  expect_equal(first_time(monthly, "2014-01-01"), 2014)
})

test_that("a schedule that cannot be kept is refused", {
  y <- sp500_weekly
  expect_refused(first_time(y, 1044), "nothing to forecast")
  expect_refused(first_time(y, "2020-01-01"), "nothing to forecast")
  expect_refused(first_time(y, "11/08/2006"), "2006-08-11")
  expect_refused(first_time(y$ret, "2006-08-11"), "no dates")
  expect_refused(first_time(y, 4), "later `start`")
  expect_refused(first_time(y, 1.5), "`start`")
  expect_refused(roll_forecast(y, 1, 0.1, 101, window = 101), "only 100")
  expect_refused(roll_forecast(y, 3, window = 10), "longer `window`")
  expect_refused(roll_forecast(y, 1, refit_every = 0), "refit_every")
})

test_that("an argument that the model would ignore is refused", {
  y <- sp500_weekly
  expect_refused(roll_forecast(y, 1, model = "qar", windows = 5), "`windows`")
  expect_refused(roll_forecast(y, 1, innovations = "normal"), "innovations")
  expect_refused(roll_forecast(y, model = "tqar"), "`p` must be given")
  expect_refused(roll_forecast(y, 1, model = "garch"), "`model`")
  expect_refused(roll_forecast(y, 1, centre = TRUE), "center")
})

test_that("poor weights are warned of, and ordinary returns are not", {
  y <- paper_returns()
  expect_warning(roll_forecast(y * 100, 3, 0.05, 1043), "effective sample")
  expect_silent(roll_forecast(y, 3, 0.05, 1043, progress = TRUE))
  expect_message(roll_forecast(y / 100, 3, 0.05, 1043), "decimals")
})

test_that("the progress bar appears once a run is long", {
  withr::local_options(cli.dynamic = FALSE, cli.progress_handlers_only = "cli")
  run <- function(delay) progress_reporter(TRUE, 10, delay = delay)(5)
  expect_match(capture_messages(run(0))[1], "Rolling.*50%")
  expect_silent(run(60))
})
