test_that("the S&P 500 fit passes all nine tests", {
  tests <- withr::with_seed(1, diagnose(weekly_fit(), c(10, 20, 30)))$tests
  expect_named(tests, c("tau", "lags", "test", "statistic", "p.value"))
  expect_equal(tests$lags, rep(c(10, 20, 30), each = 3))
  expect_equal(tests$test, rep(c("Q1", "Q2", "Q"), 3))
  expect_equal(round(tests$statistic[1:2], 4), c(0.0724, 0.0807))
  expect_gt(min(tests$p.value), 0.7)
  expect_lt(max(abs(tests$p.value[c(3, 6, 9)] - c(0.76, 0.87, 0.97))), 0.02)
})

test_that("Imhof's integral gives the chi-squared tail", {
  expect_equal(imhof_tail(22, 2 * diag(8)), pchisq(11, 8, lower.tail = FALSE),
    tolerance = 1e-4
  )
})

test_that("QACFs, Pi and the p-values are those of Section 4", {
  model <- plain_model(paper_returns(), 3)
  expect_section_four(weekly_fit(), model, 1043)
  expect_section_four(weekly_fit(0.8, bandwidth = "bofinger"), model, 1043)
})

test_that("a long window does not inflate the tests", {
  y <- plain_dar(700, 3)
  t <- 301:700
  model <- list(
    y = y[t], x = cbind(y[t - 1]),
    z = cbind(1, y[t - 1]^2, plain_window(y, 300, t)), w = rep(1, 400)
  )
  fit <- qdar(y, 1, 0.2, weights = "none", windows = 300)
  expect_section_four(fit, model, 700)
})

test_that("each test finds the fault that it is meant for", {
  errors <- withr::with_seed(1, rnorm(3000))
  location <- c(filter(errors, c(0, 0.3), "recursive"))
  scale <- errors
  for (t in 3:3000) scale[t] <- errors[t] * sqrt(1 + 0.6 * scale[t - 2]^2)
  tests <- lapply(list(location, scale), function(y) {
    withr::with_seed(1, diagnose(qdar(y, 1, 0.25), 6, nsim = 999))$tests
  })
  expect_equal(tests[[1]]$p.value[1], 1 / 1000)
  expect_equal(tests[[2]]$p.value[2], 1 / 1000)
  expect_gt(tests[[1]]$statistic[1], tests[[1]]$statistic[2])
  expect_gt(tests[[2]]$statistic[2], tests[[2]]$statistic[1])
})

test_that("a result depends on the seed, and not on se, threads or company", {
  run <- function(fit, lags = 5, seed = 1) {
    force(fit)
    withr::with_seed(seed, diagnose(fit, lags, nsim = 2000))$tests$p.value
  }
  fit <- weekly_fit(c(0.05, 0.8))
  base <- run(fit)
  expect_false(identical(run(fit, seed = 2), base))
  expect_identical(run(update(fit, se = "none")), base)
  control <- qdar_control(threads = 1, draws = 5)
  expect_identical(run(update(fit, se = "bootstrap", control = control)), base)
  expect_equal(run(fit, c(12, 5))[c(4:6, 10:12)], base)
})

test_that("bad arguments are refused", {
  fit <- weekly_fit()
  expect_refused(diagnose(fit, 521), "at most 520")
  expect_refused(diagnose(fit, 0), "lags")
  expect_refused(diagnose(fit, nsim = 1e9), "nsim")
  expect_refused(diagnose(fit, nsims = 10), "Did you mean `nsim`")
  expect_refused(diagnose(1:3), "must be a fit")
})

test_that("a zero residual is a breach in neither tail", {
  y <- sp500_weekly$ret
  tests <- function(y, tau) {
    withr::local_seed(1)
    diagnose(qdar(y, 5, tau))$tests[c("statistic", "p.value")]
  }
  lower <- tests(y, 0.025)
  expect_equal(lower$p.value[3], 0.16, tolerance = 0.06)
  expect_equal(tests(-y, 0.975), lower, tolerance = 1e-6)
})
