every_day <- as.Date("2020-01-06") + 0:699

test_that("a model that ignores the calendar says so, and names cqdar()", {
  weekends <- with_pattern(every_day, c(1, 1, 1, 1, 1, 0.1, 0.1))
  expect_warning(qar(weekends, 1), "(Satur|Sun)days.*cqdar",
    class = "qdar_warning_calendar"
  )
  bars <- with_pattern(half_hours(60), c(4, rep(1, 12)))
  expect_warning(
    roll_forecast(bars, model = "hs"), "09:30.*cqdar",
    class = "qdar_warning_calendar"
  )
  expect_no_warning(cqdar(weekends))
  expect_no_warning(roll_forecast(bars, model = "cqdar", refit_every = 200))
})

test_that("a week without a pattern gets no warning", {
  set.seed(2)
  date <- as.Date("2020-01-06") + 0:1999
  expect_no_warning(qar(data.frame(date, ret = rt(2000, 2)), 1))
})

test_that("the allowance begins just where release 0.3.0 warned", {
  stood_out <- function(y) {
    size <- sqrt(abs(y$ret))
    count <- c(table(weekdays(y$date)))
    ratio <- tapply(size, weekdays(y$date), mean) / mean(size)
    errors <- abs(ratio - 1) * sqrt(count) * mean(size) / sd(size)
    nrow(y) >= 100 &&
      any(errors > 5 & count >= 10 & 2 * abs(log(ratio)) > log(1.4))
  }
  set.seed(3)
  seen <- vapply(1:60, function(seed) {
    n <- sample(c(99, 100, 300, 700), 1)
    y <- with_pattern(every_day[1:n], c(exp(runif(1, -2, 2)), rep(1, 6)), seed)
    is_plain <- identical(
      quietly(var_at(y)), quietly(var_at(cqdar(y, calendar = FALSE)))
    )
    expect_identical(is_plain, !stood_out(y))
    is_plain
  }, NA)
  expect_gt(min(table(seen)), 10)
})

test_that("the allowance grows without a jump", {
  sweep <- function(sizes, pattern) {
    log(vapply(sizes, \(x) var_at(with_pattern(every_day, pattern(x))), 0))
  }
  monday <- sweep(seq(1, 3, 0.01), \(x) c(x, rep(1, 6)))
  expect_lt(max(abs(diff(monday))), 0.04)
  expect_equal(exp(monday[201] - monday[1]), 3, tolerance = 0.15)
  weekend <- sweep(seq(1, 0.01, -0.01), \(x) c(rep(1, 5), x, x))
  expect_lt(max(abs(diff(weekend))), 0.04)
})

test_that("the coming times follow the series' own spacing", {
  coming <- function(time, steps) {
    clock_labels(tail(with_coming(series_clock(time), steps), steps))
  }
  days <- working_days(103)
  expect_identical(coming(days[1:99], 4), format(days[100:103]))
  # Two holidays on Mondays, and a session on one Saturday
  odd <- sort(c(days[1:100][-c(86, 96)], days[90] + 1))
  expect_identical(coming(odd, 2), format(days[101:102]))
  expect_identical(coming(days[1:100] - 1, 2), format(days[101:102] - 1))
  expect_identical(coming(every_day[1:695], 5), format(every_day[696:700]))
  fridays <- days[5] + 7 * 0:31
  expect_identical(coming(fridays[1:30], 2), format(fridays[31:32]))
  # Summer time begins after the 45th day.
  bars <- half_hours(47)
  expect_identical(coming(bars[1:584], 15), format(bars[585:599], "%F %T"))
  expect_identical(coming(bars[1:39], 1), format(bars[40], "%F %T"))
})
