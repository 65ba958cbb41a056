# The tests as the textbooks write them.
textbook_cc <- function(hit, tau) {
  loglik <- function(x, p) sum(dbinom(x, 1, p, log = TRUE))
  before <- head(hit, -1)
  after <- hit[-1]
  uc <- 2 * (loglik(hit, mean(hit)) - loglik(hit, tau))
  ind <- 2 * (loglik(after, ave(after, before)) - loglik(after, mean(after)))
  pchisq(c(uc, uc + ind), 1:2, lower.tail = FALSE)
}

textbook_dq <- function(hit, forecast, tau) {
  lagged <- embed(hit - tau, 5)
  model <- lm.fit(cbind(1, lagged[, -1], forecast[-(1:4)]), lagged[, 1])
  statistic <- sum(model$fitted.values^2) / (tau * (1 - tau))
  pchisq(statistic, model$rank, lower.tail = FALSE)
}

expect_textbook <- function(actual, forecast, tau) {
  result <- backtest(actual, forecast, tau)
  hit <- as.numeric(actual < forecast)
  expect_equal(result$hits, sum(hit))
  expect_equal(result$ecr, mean(hit))
  expect_equal(c(result$uc_p, result$cc_p), textbook_cc(hit, tau))
  expect_equal(result$dq_p, textbook_dq(hit, forecast, tau))
  error <- actual - forecast
  expect_equal(result$loss, mean(pmax(tau * error, (tau - 1) * error)))
  invisible(result)
}

normal_forecasts <- function(n, tau, seed = 1) {
  set.seed(seed)
  sigma <- exp(rnorm(n, sd = 0.3))
  list(
    actual = sigma * rnorm(n), quantile = sigma * qnorm(tau),
    es = sign(tau - 0.5) * sigma * dnorm(qnorm(tau)) / min(tau, 1 - tau)
  )
}

test_that("both tails agree with the textbook formulas", {
  for (tau in c(0.01, 0.05, 0.5, 0.9)) {
    case <- normal_forecasts(700, tau)
    result <- expect_textbook(case$actual, case$quantile, tau)
  }
  expect_named(result, c(
    "tau", "n", "hits", "ecr", "uc_p", "cc_p", "dq_p", "loss", "note"
  ))
  expect_identical(result$note, "")
  expect_identical(attr(result, "format_version"), 1L)
})

test_that("mirroring returns and level changes no p-value or loss", {
  case <- normal_forecasts(500, 0.05)
  lower <- backtest(case$actual, case$quantile, 0.05, es = case$es)
  upper <- backtest(-case$actual, -case$quantile, 0.95, es = -case$es)
  same <- c("uc_p", "cc_p", "dq_p", "loss", "fz_loss", "es_p")
  expect_equal(upper[same], lower[same])
  expect_equal(upper$hits, 500 - lower$hits)
})

test_that("no hits and all hits have their closed forms", {
  actual <- sin(1:250)
  none <- expect_textbook(actual, cos(1:250) - 5, 0.01)
  expect_equal(none$cc_p, 0.99^250)
  expect_match(none$note, "No hits")
  all <- expect_textbook(actual, cos(1:250) + 5, 0.99)
  expect_equal(all$cc_p, 0.99^250)
  expect_match(all$note, "All hits")
  expect_match(backtest(actual, 5, 0.05)$note, "Check the sign")
})

test_that("lone hits, constant forecasts and long samples are right", {
  actual <- sin(1:200)
  actual[c(30, 77, 140, 200)] <- -9
  expect_textbook(actual, cos(1:200) - 3, 0.05)
  expect_textbook(actual[-(1:140)], cos(1:60) - 3, 0.05)
  constant <- expect_textbook(actual, rep(-3, 200), 0.05)
  expect_match(constant$note, "5 of 6 degrees")
  expect_equal(backtest(actual, -3, 0.05), constant)
  long <- normal_forecasts(1e5, 0.4)
  expect_gt(expect_textbook(long$actual, long$quantile, 0.4)$cc_p, 0.01)
})

test_that("a return equal to its forecast is no hit", {
  expect_equal(backtest(c(0, 0, -1, 1), 0, 0.25)$hits, 1)
})

test_that("what cannot be computed is NA with the reason, never NaN", {
  set.seed(2)
  for (n in rep(1:12, 3)) {
    forecast <- ifelse(runif(n) < 0.3, NA, -runif(n))
    result <- backtest(rnorm(n), cbind(forecast), 0.3, es = cbind(forecast - 1))
    values <- unlist(result[names(result) != "note"])
    expect_false(any(is.nan(values) | is.infinite(values)))
    expect_true(!anyNA(values) || nzchar(result$note))
  }
  expect_match(backtest(1:5, 2.5, 0.5)$note, "DQ needs 11 forecasts")
})

test_that("hits on either side of a missing forecast are not a pair", {
  actual <- rep(c(-1, 9, -1, 1, 1, 1, 1), 10)
  forecast <- ifelse(actual == 9, NA, 0)
  result <- backtest(actual, forecast, 1 / 3)
  expect_equal(result$n, 60)
  expect_match(result$note, "left out: 10")
  pairs <- rbind(c(30, 9), c(10, 0))
  independence <- loglin(pairs, list(1, 2), print = FALSE)$lrt
  expect_equal(result$cc_p, pchisq(independence, 2, lower.tail = FALSE))
})

test_that("the Fissler-Ziegel loss is FZ0, and lowest at the truth", {
  case <- normal_forecasts(20000, 0.025)
  loss <- function(a, b) {
    backtest(case$actual, a * case$quantile, 0.025, es = b * case$es)$fz_loss
  }
  fz0 <- with(case, {
    -(actual <= quantile) * (quantile - actual) / (0.025 * es) +
      quantile / es + log(-es) - 1
  })
  expect_equal(loss(1, 1), mean(fz0))
  expect_lt(loss(1, 1), min(loss(0.9, 1), loss(1.1, 1), loss(1, 1.2)))
})

test_that("the ES test holds its size and finds too mild an ES", {
  rejects <- vapply(1:400, function(seed) {
    case <- normal_forecasts(1000, 0.05, seed)
    p <- function(es) shortfall_tests(case$actual, case$quantile, es, 0.05)$es_p
    c(p(case$es), p(0.88 * case$es)) < 0.05
  }, logical(2))
  expect_gt(mean(rejects[1, ]), 0.02)
  expect_lt(mean(rejects[1, ]), 0.08)
  expect_gt(mean(rejects[2, ]), 0.95)
})

test_that("dated forecasts are matched by date", {
  case <- normal_forecasts(100, 0.1)
  date <- as.Date("2020-01-01") + 1:100
  dated <- backtest(
    data.frame(date, case$actual), data.frame(date, case$quantile)[41:100, ],
    tau = 0.1
  )
  plain <- backtest(case$actual[41:100], case$quantile[41:100], 0.1)
  expect_equal(dated[1:8], plain[1:8])
})

test_that("bad input is refused by name", {
  y <- sin(1:50)
  expect_refused(backtest(), "nothing to backtest")
  expect_refused(backtest(y, y - 1), "`tau` is missing")
  expect_refused(backtest(y, y[-1], 0.05), "quantile")
  expect_refused(backtest(y, y - 1, c(0.05, 0.1)), "one column for each level")
  expect_refused(backtest(y, y - 2, 0.05, es = 3 - y), "further out")
  expect_refused(backtest(y, y - 1, 0.05, lagz = 2), "lagz")
  expect_refused(backtest(y, y - 1, 0.05, lags = -1), "lags")
  expect_refused(backtest(y, y - 1, 0.05, lags = 251), "lags.*250")
})

test_that("the print marks rejections and gives the notes", {
  result <- backtest(sin(1:250), c(-5, 0), c(0.05, 0.5))
  expect_output(print(result), "0.05 +250 +0 +0.00% +<0.001\\*")
  expect_output(print(result), "tau = 0.05: No hits")
  expect_output(print(result[c("tau", "ecr")]), "ecr")
})

test_that("rolling runs stand side by side, under their names", {
  roll <- function(model, ...) {
    roll_forecast(sp500_weekly, 1, c(0.1, 0.9), 901, model, ...)
  }
  linear <- roll("qar")
  scaled <- roll("dar", refit_every = 50, es = TRUE)
  alone <- backtest(linear)
  expect_equal(alone, backtest(linear$actual, linear$quantile, linear$tau))
  both <- backtest(a = linear, scaled)
  expect_identical(both$model, c("a", "DAR", "a", "DAR"))
  expect_identical(both$dq_p[c(1, 3)], alone$dq_p)
  expect_identical(is.na(both$fz_loss), c(TRUE, FALSE, TRUE, FALSE))
  expect_identical(backtest(list(a = linear, scaled)), both)
  expect_identical(backtest(linear, linear)$model[1:2], c("QAR", "QAR_1"))
  expect_output(print(both), "carries\\s+no\\s+ES")
  expect_refused(backtest(linear, lagz = 2), "lagz")
  expect_refused(backtest(linear, 0.05), "Number 2")
  expect_identical(backtest(lags = 2, linear), backtest(linear, lags = 2))
  expect_identical(summary(linear), alone)
  expect_refused(backtest(qar(sp500_weekly, 1)), "roll_forecast")
})

test_that("a run's table is tested as the run is, whole or in part", {
  run <- roll_forecast(sp500_weekly, 1, c(0.9, 0.1), 901, "qar", es = TRUE)
  rows <- as.data.frame(run)
  expect_identical(backtest(rows), backtest(run))
  expect_identical(backtest(rows[order(rows$actual), ]), backtest(run))
  late <- run$time >= "2015-01-01"
  expect_identical(
    backtest(rows[rows$time >= "2015-01-01", 1:4], lags = 2),
    backtest(run$actual[late], run$quantile[late, ], run$tau, lags = 2)
  )
  expect_refused(backtest(rbind(rows, rows)), "twice")
  expect_refused(backtest(rows[0, ]), "`tau`")
})

test_that("a long series gets the textbook DQ test, though it goes by blocks", {
  withr::local_seed(3)
  actual <- rnorm(50000)
  forecast <- qnorm(0.05) + rnorm(50000, sd = 0.02)
  expect_equal(
    backtest(actual, forecast, 0.05)$dq_p,
    textbook_dq(actual < forecast, forecast, 0.05)
  )
  expect_match(backtest(actual, -1.6, 0.05)$note, "5 of 6 degrees")
  expect_match(backtest(actual, -99, 0.05)$note, "1 of 6 degrees")
})
