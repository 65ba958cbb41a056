days <- sp500_daily[1:420, ]
market <- data.frame(date = days$date, index = rev(days$ret))
figures <- c("model", "p", "tau", "time", "quantile", "es", "coefficients")

test_that("a run is updated from what it holds, not from variables", {
  fit <- cqdar(days[1:400, ], 0.05, shrink = FALSE, asymmetry = "either")
  size <- 300
  run <- roll_forecast(fit, start = 391, window = size, es = TRUE)
  size <- fit <- NULL
  typed <- function(y, ...) {
    roll_forecast(y,
      model = "cqdar", start = 391, window = 300, es = TRUE, shrink = FALSE,
      asymmetry = "either", ...
    )[figures]
  }
  expect_identical(update(run, y = days)[figures], typed(days))
  expect_identical(
    update(run, tau = 0.1)[figures], typed(days[1:400, ], tau = 0.1)
  )
  # The first forecast keeps its date.
  expect_identical(update(run, y = days[-(1:50), ])$time[1], run$time[1])
  expect_identical(update(run, model = "hs")$model, "hs")
  expect_refused(update(run, windw = 1), "window")
})

test_that("regressors follow a new series, or are asked for", {
  x <- market
  fit <- qdar(days[1:400, ], 1, 0.2, xreg = x)
  run <- roll_forecast(days[1:400, ], 1, 0.2, start = 399, xreg = x)
  fresh <- function(rows) coef(qdar(days[rows, ], 1, 0.2, xreg = market))
  expect_identical(coef(update(fit, y = days)), fresh(1:420))
  expect_equal(
    predict(update(run, y = days))$quantile,
    predict(update(fit, y = days))$quantile
  )
  x$index <- rev(x$index)
  expect_identical(coef(update(fit, y = days[51:400, ])), fresh(51:400))
  x$index <- x$index + 1
  expect_identical(update(run)[figures], run[figures])
  expect_refused(update(fit, y = days), "Give `xreg`")
  expect_refused(update(run, y = days), "Give `xreg`")
})

test_that("a run of the user's function, or of an old release, is updated", {
  own <- function(history, tau) qnorm(tau, sd = sd(history))
  run <- update(roll_forecast(days, model = own, start = 420), tau = 0.1)
  expect_equal(c(run$quantile), own(days$ret[-420], 0.1))
  saved <- readRDS(test_path("fixtures", "results-0.2.0.rds"))$results
  for (run in saved[c("run", "composite_run")]) {
    expect_equal(update(run)[figures], run[figures])
  }
})
