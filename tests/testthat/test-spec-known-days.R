test_that("the factors of events agree with plain R", {
  set.seed(1)
  y <- garch_series(700)
  kind <- rep_len(c(rep(0, 18), 1, 2), 701)
  y <- y * c(1, 3, 1.5)[kind[1:700] + 1]
  effect <- factor <- rep(1, 701)
  for (round in 0:3) {
    start <- mean(abs(y / factor[1:700])[1:10])
    sums <- c(10 * start, 10 * start)
    weights <- c(10, 10)
    size <- numeric(701)
    for (t in 1:701) {
      size[t] <- sum(c(0.85, 0.15) * sums / weights)
      power <- 0.6 * max(1 - 1 / effect[t]^2, 0)
      factor[t] <- effect[t] * (sums[2] / weights[2] / size[t])^power
      sums <- c(0.95, 1) * sums + abs(y[t]) / factor[t]
      weights <- c(0.95, 1) * weights + 1
    }
    z <- pmin(
      abs(y) / (size * factor / effect)[1:700], 8 * pmax(effect[1:700], 1)
    )
    z <- split(z / mean(z[kind[1:700] == 0][-1:-2]), kind[1:700])[-1]
    for (k in 1:2) {
      weight <- 0.99^abs(outer(1:35, 1:35, "-"))
      ratio <- c(weight %*% z[[k]]) / rowSums(weight)
      evidence <- rowSums(weight) * (ratio - 1)^2 / ifelse(ratio < 1, 4, 1) +
        (ratio > 1) * 35 * (mean(z[[3 - k]]) - 1)^2
      kept <- pmax(1 - 0.9 * log(3) / evidence, 0)
      effect[kind == k] <- 1 + (ratio - 1) * kept
    }
  }
  days <- working_days(701)
  fit <- cqdar(data.frame(days[1:700], y), events = days[kind == 1])
  expect_equal(fit$factors$factor, factor)
  # The rest is the plain model of what is left.
  expect_equal(coef(fit), coef(cqdar(y / factor[1:700])))
})

test_that("each kind gets its own factor, also where they coincide", {
  days <- working_days(6000)
  at <- list(
    a = seq(21, 6000, 21), b = seq(7, 6000, 14), idle = seq(5, 6000, 33)
  )
  on <- function(rows) 1:6000 %in% rows
  pattern <- 3^on(at$a) * 0.5^on(at$b) * 2^on(at$b + 1)
  events <- data.frame(
    date = days[unlist(at)], kind = rep(names(at), lengths(at))
  )
  known <- cqdar(with_pattern(days, pattern), events = events)$factors$known
  expect_identical(
    known$kind, paste0(c("", "after "), rep(names(at), each = 2))
  )
  expect_lt(max(abs(log(known$factor / c(3, 1, 0.5, 2, 1, 1)))), 0.2)
})

test_that("the jump of an event does not inflate the days after it", {
  news <- with_news(1493)
  jumped <- news$y
  jumped$ret[1491] <- -12
  news$y$ret[1491] <- -4
  rise <- function(...) var_at(jumped, ...) / var_at(news$y, ...) - 1
  expect_lt(rise(events = news$events), rise() / 2)
})

test_that("units and signs change no factor", {
  news <- with_news(500)
  factors <- function(times) {
    cqdar(transform(news$y, ret = times * ret), events = news$events)$factors
  }
  expect_equal(factors(-0.01), factors(1))
})

test_that("weekdays get their VaR beside a shut weekend", {
  days <- as.Date("2010-01-04") + 0:2803
  y <- with_pattern(days, rep(1:0, c(5, 2)))
  fit <- cqdar(y)
  expect_equal(var_at(fit), var_at(y$ret[y$ret != 0]), tolerance = 0.08)
  expect_identical(fit$skipped, which(y$ret == 0))
  set.seed(1)
  week <- var_at(fit, n.ahead = 4)
  expect_equal(week[3], week[1], tolerance = 0.02)
  expect_equal(week[4] / week[1], sqrt(2), tolerance = 0.08)
})

test_that("half a year is enough to find a shut weekend", {
  y <- with_pattern(as.Date("2010-01-04") + 0:179, rep(1:0, c(5, 2)))
  expect_lt(quietly(var_at(y)), quietly(var_at(y[1:179, ])) / 10)
})

test_that("the first bar of the day has its own VaR", {
  minutes <- rep(half_hours(60)[seq(1, 780, 13)], each = 24) + 0:23 * 300
  y <- with_pattern(minutes, c(8, rep(1, 23)))
  expect_equal(var_at(y) / var_at(y[1:1418, ]), 8, tolerance = 0.3)
  expect_equal(var_at(y[1:1417, ]) / var_at(y[1:1422, ]), 1, tolerance = 0.3)
})

test_that("within the day, an event marks its bar, or else its whole day", {
  bars <- half_hours(200)
  days <- working_days(205)[seq(5, 205, 7)]
  is_day <- as.Date(bars, "America/New_York") %in% days
  known <- function(pattern, events) {
    y <- with_pattern(bars, ifelse(pattern, 4, 1))
    cqdar(y, events = events, calendar = FALSE)$factors$known
  }
  is_bar <- is_day & format(bars, "%R") == "14:00"
  timed <- known(is_bar, paste(days, "13:55"))
  expect_equal(timed$days, c(28, 28))
  expect_equal(timed$factor, c(4, 1), tolerance = 0.25)
  elsewhere <- .POSIXct(as.double(bars[is_bar]), "Asia/Tokyo")
  expect_identical(known(is_bar, elsewhere), timed)
  whole <- known(is_day, days)
  expect_equal(whole$days, 13 * c(28, 28))
  expect_equal(whole$factor, c(4, 1), tolerance = 0.15)
})

test_that("a run forecasts what a fit to its window does", {
  news <- with_news(700)
  shut <- with_pattern(as.Date("2015-01-05") + 0:699, c(2, 1, 1, 1, 1, 0.2, 0))
  bars <- with_pattern(half_hours(54), c(4, rep(1, 12)))
  cases <- list(
    # One holiday comes before an event, and one falls on an event.
    list(news$y[-c(671, 693), ], news$events), list(shut, NULL),
    list(shut, shut$date[seq(4, 700, 11)]), list(
      bars, news$days[c(1:6, 9:18) * 3]
    ),
    list(bars, bars$date[seq(9, 700, 20)])
  )
  for (case in cases) {
    y <- case[[1]]
    for (window in list(NULL, 403)) {
      run <- quietly(roll_forecast(y,
        tau = 0.01, model = "cqdar", start = 668, window = window,
        events = case[[2]]
      ))
      fresh <- vapply(667:(nrow(y) - 1), function(last) {
        quietly(var_at(tail(y[1:last, ], window %||% last), events = case[[2]]))
      }, 0)
      expect_equal(-c(run$quantile), fresh)
    }
  }
})

test_that("no forecast of a run depends on later data, or on the threads", {
  news <- with_news(700)
  y <- transform(news$y, ret = ret * rep_len(c(3, 1, 1, 1, 1), 700))
  y$ret[640:650] <- 0
  later <- rbind(y[1:660, ], with_pattern(y$date[660] + 1:40, 9))
  roll <- function(y, threads = 1, ...) {
    set.seed(1)
    quietly(roll_forecast(y,
      model = "cqdar", start = 601, refit_every = 35, events = news$events,
      control = qdar_control(threads = threads), nsim = 200, ...
    ))$quantile[1:61]
  }
  expect_identical(roll(later, 2), roll(y))
  expect_identical(roll(later, n.ahead = 3), roll(y, n.ahead = 3))
})

test_that("a run is breached as often on events as on other days", {
  news <- with_news(12000)
  run <- roll_forecast(news$y,
    tau = 0.1, model = "cqdar", start = 1001, refit_every = 500,
    events = news$events
  )
  rates <- tapply(run$actual < run$quantile, run$time %in% news$events, mean)
  expect_lt(max(abs(rates - 0.1)), 0.03)
})
