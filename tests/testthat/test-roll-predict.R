y <- sp500_weekly$ret[1:241]

# What release 0.1.0 kept of a run.
as_released <- function(run) {
  run[c("ahead", "n.ahead", "error")] <- NULL
  run$settings[c("rearrange", "nsim", "terms", "xreg", "scale_xreg")] <- NULL
  run
}

test_that("the next forecast is the one that a longer run makes", {
  for (model in c("qdar", "dar", "qar", "tqar")) {
    # The next forecast has a fit of its own after 10, but not after 7.
    for (every in c(7, 10)) {
      roll <- function(n) {
        roll_forecast(y[1:n], 1, c(0.1, 0.9), 221, model, 200, every, TRUE,
          es = TRUE
        )
      }
      run <- roll(240)
      longer <- roll(241)
      forecast <- predict(run)
      expect_equal(forecast$quantile, unname(longer$quantile[21, ]))
      expect_equal(forecast$es, unname(longer$es[21, ]))
      expect_equal(predict(as_released(run)), forecast)
    }
  }
})

test_that("a run of release 0.1.0 forecasts, given its regressors again", {
  saved <- readRDS(test_path("fixtures", "results-0.1.0.rds"))$results$run
  fit <- qdar(sp500_weekly[1:120, ], 1, 0.2)
  expect_equal(predict(saved)$quantile, predict(fit)$quantile)
  expect_equal(predict(saved)$es, -risk_forecast(fit, 0.2)$ES)

  x <- rev(y)
  run <- roll_forecast(y, 1, 0.1, 240, xreg = x, windows = 5)
  expect_refused(predict(as_released(run)), "Give `xreg` again")
  expect_equal(predict(as_released(run), xreg = x), predict(run))
  expect_refused(predict(run, xreg = x), "needs no regressors")
})
