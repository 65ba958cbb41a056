# The next event is three days ahead.
news <- with_news(4197)
fit <- cqdar(news$y, events = data.frame(date = news$events, kind = "results"))

test_that("paths widen at the step of an event", {
  set.seed(1)
  expect_equal(
    risk_forecast(fit, 0.05, 5)$VaR, qnorm(0.95) * sqrt(
      cumsum(c(1, 1, 16, 1, 1))
    ),
    tolerance = 0.12
  )
  each <- predict(fit, n.ahead = 5, tau = 0.05)$quantile
  expect_equal(each / each[1], c(1, 1, 4, 1, 1), tolerance = 0.1)
  paths <- simulate(fit, 3000, n = 4, burn_in = 0, seed = 1)
  sizes <- unname(apply(paths, 1, sd))
  expect_equal(sizes / sizes[1], c(1, 1, 4, 1), tolerance = 0.1)
  series <- simulate(fit, seed = 1)$sim_1
  is_event <- news$y$date %in% news$events
  expect_equal(sd(series[is_event]) / sd(series[!is_event]), 4, tolerance = 0.2)
})

test_that("a path that begins with an event is not inflated by it", {
  set.seed(1)
  each <- predict(fit, 3, with_news(4199)$y, tau = 0.05)$quantile
  expect_equal(each / each[3], c(4, 1, 1), tolerance = 0.1)
})

test_that("a range and a market are simulated on an ordinary day's scale", {
  y <- with_news(1047)$y
  ranged <- cqdar(y, range = abs(y$ret) + 0.2, events = news$events)
  set.seed(1)
  each <- predict(ranged, n.ahead = 5, tau = 0.05)$quantile
  expect_equal(each[4:5] / each[2], c(1, 1), tolerance = 0.15)
})

test_that("residuals and fitted values have the factor", {
  is_event <- tail(news$y$date, nobs(fit)) %in% news$events
  levels <- residuals(fit, type = "pit")
  expect_equal(sd(levels[is_event]), sqrt(1 / 12), tolerance = 0.1)
  quantiles <- fitted(fit)[, 1]
  expect_equal(mean(quantiles[is_event]) / mean(quantiles[!is_event]), 4,
    tolerance = 0.1
  )
})

test_that("an interval allows for the error of the factor", {
  width <- function(n) {
    risk <- risk_forecast(with_news(n)$y, events = news$events, level = 0.9)
    log(risk$VaR_high / risk$VaR_low)
  }
  # The mean of 19 sizes is off by about a fifth.
  expect_equal(sqrt(width(419)^2 - width(418)^2), 0.7, tolerance = 0.2)
})

test_that("a forecast says which events it spans", {
  date <- news$days[4200]
  say <- function(n, steps = 1) {
    printed(risk_forecast(fit, 0.01, steps, with_news(n)$y, nsim = 100))
  }
  expect_match(say(4197), paste0(
    "No event.*ends on ", news$days[4198], ". The next is on ", date
  ))
  expect_match(say(4197, 3), paste0(
    "Events in the horizon: ", date, " \\(results\\).*by [34][.0-9]* on ", date
  ))
  expect_match(say(4200), paste("day after an event:", date))
  expect_match(say(4270), "No event is listed after")
  expect_match(printed(predict(fit, 3, nsim = 100)), "Events in the horizon")
  run <- roll_forecast(fit, start = 4190, n.ahead = 3, nsim = 100)
  expect_match(printed(run), "known in advance")
  expect_match(printed(predict(run)), "Events in the horizon")
})

test_that("the print and the summary show each kind's factor", {
  small <- cqdar(with_news(420)$y, events = data.frame(
    date = news$events, kind = "{a}*b"
  ))
  expect_match(
    printed(small), "with events.* \\{a\\}\\*b 20 [345]\\.\\d\\d after"
  )
  summary <- summary(small)
  expect_equal(summary$known_days$days, c(20, 19))
  expect_match(printed(summary), "Known days")
  expect_null(cqdar(news$y)$factors)
})

test_that("a history that cannot show the known days says so", {
  expect_warning(
    risk <- var_at(fit, newdata = with_news(4199)$y$ret), "with its dates"
  )
  expect_lt(risk, 4)
  y <- with_pattern(working_days(500), c(4, 1, 1, 1, 1))
  expect_warning(predict(cqdar(y), newdata = tail(y, 90)), "whole history")
})

test_that("the report has the events in its figures and its backtest", {
  y <- with_news(419)$y
  report <- risk_report(
    y, NULL, n.ahead = 1, alpha = 0.01, events = news$events
  )
  expect_identical(report$risk$VaR, var_at(y, events = news$events))
  expect_equal(
    report$change$VaR, report$risk$VaR - var_at(y[-419, ], events = news$events)
  )
  expect_equal(-c(report$backtest$run$ahead$quantile), report$risk$VaR)
  expect_match(report$known_days[1], "Events in the horizon")
})

test_that("an interval from a single past event stays above 0", {
  y <- with_news(419)$y
  events <- news$events[news$events >= y$date[390]]
  risk <- quietly(risk_forecast(y, events = events, level = 0.95))
  expect_gt(risk$VaR_low, 0)
  expect_gt(risk$VaR_high, 2 * risk$VaR)
})
