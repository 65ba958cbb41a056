# The tests as the textbooks write them.
loglik <- function(x, p) sum(dbinom(x, 1, p, log = TRUE))

textbook_cc <- function(hit, tau) {
  before <- head(hit, -1)
  after <- hit[-1]
  uc <- 2 * (loglik(hit, mean(hit)) - loglik(hit, tau))
  ind <- 2 * (loglik(after, ave(after, before)) - loglik(after, mean(after)))
  pchisq(c(uc, uc + ind), 1:2, lower.tail = FALSE)
}

textbook_dq_stat <- function(hit, forecast, tau, lags) {
  rows <- na.omit(cbind(
    embed(hit - tau, lags + 1), 1, tail(forecast, length(hit) - lags)
  ))
  model <- lm.fit(rows[, -1], rows[, 1])
  c(sum(model$fitted.values^2) / (tau * (1 - tau)), model$rank)
}

expect_textbook <- function(actual, forecast, tau) {
  result <- backtest(actual, forecast, tau)
  hit <- as.numeric(actual < forecast)
  testthat::expect_equal(result$hits, sum(hit))
  testthat::expect_equal(result$ecr, mean(hit))
  testthat::expect_equal(c(result$uc_p, result$cc_p), textbook_cc(hit, tau))
  dq <- textbook_dq_stat(hit, forecast, tau, 4)
  testthat::expect_equal(result$dq_p, pchisq(dq[1], dq[2], lower.tail = FALSE))
  error <- actual - forecast
  loss <- pmax(tau * error, (tau - 1) * error)
  testthat::expect_equal(result$loss, mean(loss))
  invisible(result)
}

test_that("both tails agree with the textbook formulas", {
  for (tau in c(0.01, 0.05, 0.5, 0.9)) {
    case <- normal_forecasts(700, tau)
    result <- expect_textbook(case$actual, case$quantile, tau)
  }
  expect_identical(names(result)[1:9], c(
    "tau", "n", "hits", "ecr", "uc_p", "cc_p", "dq_p", "loss", "note"
  ))
  expect_identical(result$note, "")
  expect_identical(attr(result, "format_version"), format_version)
})

test_that("the tests agree with rugarch and ExactVaRTest", {
  stored <- read.csv(
    test_path("fixtures", "backtests-outside.csv"),
    comment.char = "#"
  )
  for (k in seq_len(nrow(stored))) {
    row <- stored[k, ]
    case <- smoothed_forecasts(row$n, row$tau, row$decay)
    result <- backtest(case$actual, case$quantile, row$tau)
    for (name in names(stored)[-(1:3)]) {
      # ExactVaRTest lets rounding split patterns whose statistics tie.
      tolerance <- if (name == "cc_exact_p") 5e-3 else 1e-6
      expect_equal(result[[name]] / row[[name]], 1, tolerance = tolerance)
    }
    expect_equal(c(result$uc_df, result$cc_df, result$dq_df), c(1, 2, 6))
  }
})

test_that("finite-sample p-values are the chances of all patterns as extreme", {
  n <- 11
  tau <- 0.3
  patterns <- as.matrix(expand.grid(rep(list(0:1), n)))
  count <- rowSums(patterns)
  chance <- tau^count * (1 - tau)^(n - count)
  forecast <- cos(1:n)
  limits <- apply(patterns, 1, function(hit) {
    c(textbook_cc(hit, tau), textbook_dq_stat(hit, forecast, tau, 1)[1])
  })
  for (k in c(1, 2, 8, 200, 683, 1100, 1541, 2048)) {
    result <- backtest(2 - 4 * patterns[k, ], forecast, tau, lags = 1)
    beyond <- limits[1:2, ] <= limits[1:2, k] * (1 + 1e-7)
    expect_equal(c(result$uc_exact_p, result$cc_exact_p), c(beyond %*% chance))
    dq <- sum(chance[limits[3, ] >= limits[3, k] - 1e-7])
    expect_lt(abs(result$dq_exact_p - dq), 0.1 * dq + 0.01)
  }
})

test_that("duration_p is the share of placings that are as extreme", {
  n <- 24
  ratio <- function(days) {
    waits <- c(diff(days), days[1][days[1] > 1], (n - days[3])[days[3] < n])
    loglik <- function(shape) {
      scale <- (sum(waits^shape) / 2)^(1 / shape)
      sum(dweibull(waits[1:2], shape, scale, log = TRUE)) -
        sum((waits[-(1:2)] / scale)^shape)
    }
    best <- optimise(loglik, c(0.01, 10), maximum = TRUE, tol = 1e-8)$objective
    2 * (max(best, loglik(10)) - loglik(1))
  }
  all <- combn(n, 3, ratio)
  for (days in list(1:3, c(1, 2, 24), c(5, 12, 18), c(3, 9, 22))) {
    result <- backtest(replace(rep(1, n), days, -1), 0, 0.1)
    expect_equal(result$duration_stat, ratio(days), tolerance = 1e-6)
    share <- mean(all >= ratio(days) - 1e-6)
    expect_lt(abs(result$duration_p - share), 0.1 * share + 0.01)
  }
})

test_that("the draws repeat, and leave R's random numbers alone", {
  case <- normal_forecasts(400, 0.05)
  test <- function() backtest(case$actual, case$quantile, 0.05, case$es)
  withr::local_seed(1)
  before <- .Random.seed
  first <- test()
  expect_identical(.Random.seed, before)
  runif(1)
  expect_identical(test(), first)
})

test_that("the zones are those of Basel's table", {
  zone <- function(count, n = 250, alpha = 0.01) {
    backtest(-(seq_len(n) <= count), VaR = 0.5, alpha = alpha)$zone
  }
  expect_identical(
    vapply(0:11, zone, ""), rep(c("green", "yellow", "red"), c(5, 5, 2))
  )
  edges <- qbinom(c(0.95, 0.9999), 1000, 0.025)
  expect_identical(
    vapply(rep(edges, each = 2) - 1:0, zone, "", 1000, 0.025),
    c("green", "yellow", "yellow", "red")
  )
  expect_identical(zone(0, 3), "green")
})

test_that("every column mirrors between the tails, ties and overlap included", {
  for (seed in 1:4) {
    tau <- c(0.01, 0.025, 0.1, 0.3)[seed]
    case <- lapply(normal_forecasts(500, tau, seed), round, 1)
    case$actual[1:3] <- case$quantile[1:3]
    case$quantile[100 * seed] <- NA
    test <- function(sign, tau) {
      with(case, backtest(sign * actual, sign * quantile, tau, sign * es,
        n.ahead = 1 + seed %% 2
      ))
    }
    lower <- test(1, tau)
    same <- setdiff(names(lower), c("tau", "hits", "ecr"))
    expect_equal(test(-1, 1 - tau)[same], lower[same])
  }
})

test_that("a return equal to its forecast is a breach in neither tail", {
  result <- backtest(c(0, 0, -1, 1), c(0, 0), c(0.25, 0.75))
  expect_equal(result$breaches, c(1, 1))
  expect_equal(result$hits, c(1, 1))
})

test_that("a sample without breaches has its closed form", {
  actual <- sin(1:250)
  none <- expect_textbook(actual, cos(1:250) - 5, 0.01)
  expect_equal(none$cc_p, 0.99^250)
  expect_match(none$note, "No breaches")
  all <- expect_textbook(actual, cos(1:250) + 5, 0.99)
  expect_equal(all$cc_p, 0.99^250)
  expect_match(all$note, "No breaches")
  expect_match(backtest(actual, 5, 0.05)$note, "Only breaches")
})

test_that("lone hits, constant forecasts and long samples are right", {
  actual <- sin(1:200)
  actual[c(30, 77, 140, 200)] <- -9
  expect_textbook(actual, cos(1:200) - 3, 0.05)
  expect_textbook(actual[-(1:140)], cos(1:60) - 3, 0.05)
  constant <- expect_textbook(actual, rep(-3, 200), 0.05)
  expect_match(constant$note, "5 of 6 degrees")
  expect_equal(backtest(actual, -3, 0.05), constant)
  long <- normal_forecasts(2e4, 0.1)
  result <- expect_textbook(long$actual, long$quantile, 0.1)
  expect_lt(abs(result$cc_exact_p - result$cc_p), 0.02)
  expect_lt(abs(result$dq_exact_p - result$dq_p), 0.1)
  expect_match(backtest(long$actual, -99, 0.05)$note, "1 of 6 degrees")
})

test_that("the regression is the textbook's with any lags and missing days", {
  withr::local_seed(4)
  for (trial in 1:40) {
    n <- sample(60:150, 1)
    lags <- sample(0:7, 1)
    tau <- runif(1, 0.02, 0.5)
    forecast <- qnorm(tau) + rnorm(n, sd = trial %% 3 / 10)
    forecast[sample(n, trial %% 4)] <- NA
    actual <- rnorm(n)
    result <- backtest(actual, forecast, tau, lags = lags)
    expect_equal(
      c(result$dq_stat, result$dq_df),
      textbook_dq_stat(actual < forecast, forecast, tau, lags)
    )
  }
})

test_that("what cannot be computed is NA with the reason, never NaN", {
  withr::local_seed(2)
  for (n in rep(1:12, 3)) {
    forecast <- ifelse(runif(n) < 0.3, NA, -runif(n))
    result <- backtest(rnorm(n), cbind(forecast), 0.3, cbind(forecast - 1),
      n.ahead = sample(4, 1)
    )
    values <- unlist(Filter(is.numeric, result))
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

test_that("with a gap, cc_exact_p is still the chance of patterns as extreme", {
  patterns <- as.matrix(expand.grid(rep(list(0:1), 8)))
  chance <- 0.3^rowSums(patterns) * 0.7^rowSums(1 - patterns)
  statistic <- apply(patterns, 1, function(hit) {
    before <- hit[-c(4, 8)]
    after <- hit[-c(1, 5)]
    2 * (loglik(hit, mean(hit)) - loglik(hit, 0.3) +
      loglik(after, ave(after, before)) - loglik(after, mean(after)))
  })
  for (k in c(4, 16, 25, 171)) {
    actual <- append(1 - 2 * patterns[k, ], 0, 4)
    result <- backtest(actual, append(rep(0, 8), NA, 4), 0.3)
    share <- sum(chance[statistic >= statistic[k] - 1e-7])
    expect_lt(abs(result$cc_exact_p - share), 0.1 * share + 0.01)
  }
})

test_that("overlapping forecasts get Bonferroni's bound over subsamples", {
  withr::local_seed(5)
  sums <- rowSums(embed(rnorm(1004), 5))
  var <- rep(3.1, 1000) + runif(1000, 0, 0.1)
  result <- backtest(sums, VaR = var, ES = var + 0.8, alpha = 0.05, n.ahead = 5)
  parts <- do.call(rbind, lapply(split(1:1000, 1:5), function(days) {
    backtest(sums[days], -var[days], 0.05, -var[days] - 0.8)
  }))
  for (name in grep("_p$", names(parts), value = TRUE)) {
    expect_equal(result[[name]], min(1, 5 * parts[[name]]))
  }
  expect_equal(result$uc_stat, max(parts$uc_stat))
  expect_equal(result$breaches, sum(parts$breaches))
  expect_equal(result$loss, mean(parts$loss))
})

test_that("correct ten-day forecasts pass, and too mild ones fail", {
  withr::local_seed(6)
  rejected <- replicate(20, {
    sums <- rowSums(embed(rnorm(1009), 10)) / sqrt(10)
    test <- function(var) backtest(sums, VaR = var, n.ahead = 10)
    c(test(qnorm(0.99))$cc_exact_p, test(1.3)$uc_exact_p) < 0.05
  })
  expect_lte(sum(rejected[1, ]), 2)
  expect_gte(sum(rejected[2, ]), 18)
})
