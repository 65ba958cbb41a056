test_that("dead weekends and a busy open are warned of, with a remedy", {
  set.seed(1)
  date <- as.Date("2020-01-06") + 0:699
  size <- rep(c(1, 1, 1, 1, 1, 0.1, 0.1), 100)
  expect_warning(
    cqdar(data.frame(date, ret = rnorm(700) * size)), "(Satur|Sun)days.*Drop",
    class = "qdar_warning_calendar"
  )
  time <- as.POSIXct("2020-01-06 09:30", "UTC") +
    rep(0:59 * 86400, each = 13) + 0:12 * 1800
  bars <- data.frame(time, ret = rnorm(780) * c(4, rep(1, 12)))
  expect_warning(qar(bars, 1), "09:30.*Divide", class = "qdar_warning_calendar")
})

test_that("a week without a pattern is not", {
  set.seed(2)
  date <- as.Date("2020-01-06") + 0:1999
  expect_no_warning(qar(data.frame(date, ret = rt(2000, 2)), 1))
})
