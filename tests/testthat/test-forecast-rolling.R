test_that("a rolled forecast is that of a fresh fit to its own window", {
  data <- stock_data(400)
  tau <- c(0.01, 0.025)
  for (window in list(NULL, 250)) {
    run <- expect_no_warning(roll_forecast(data$y,
      tau = tau, start = 391, model = "cqdar", window = window, es = TRUE,
      range = data$range, market = data$market
    ))
    for (time in c(391, 400)) {
      known <- tail(seq_len(time - 1), min(window, time))
      fit <- do.call(cqdar, c(lapply(data, `[`, known), list(tau = tau)))
      risk <- risk_forecast(fit, tau)
      expect_equal(unname(run$quantile[time - 390, ]), -risk$VaR,
        tolerance = 1e-13
      )
      expect_equal(unname(run$es[time - 390, ]), -risk$ES, tolerance = 1e-13)
      expect_equal(
        unname(run$coefficients[, time - 390, 2]), unname(coef(fit)[-9])
      )
    }
  }
})

test_that("between refits the coefficients stay and the terms move on", {
  y <- stock_data(400)$y
  run <- roll_forecast(cqdar(y, shrink = FALSE), start = 381, refit_every = 50)
  fit <- cqdar(y[1:380], shrink = FALSE)
  expect_equal(unname(run$quantile[20, ]), predict(fit, 1, y[1:399])$quantile)
  expect_equal(predict(run)$quantile, predict(fit, 1, y)$quantile)
})

test_that("a rolled sum is that of risk_forecast()", {
  data <- stock_data(310)
  set.seed(1)
  run <- roll_forecast(data$y,
    tau = 0.025, start = 301, model = "cqdar", n.ahead = 5, nsim = 2000,
    es = TRUE, market = data$market
  )
  set.seed(1)
  risk <- risk_forecast(data$y[1:302], 0.025, 5,
    nsim = 2000, market = data$market[1:302]
  )
  expect_equal(c(run$quantile[[3]], run$es[[3]]), -c(risk$VaR[5], risk$ES[5]))
})

test_that("a window that never moves fails alone", {
  y <- stock_data(600)$y
  y[101:400] <- 0
  classes <- warning_classes(
    run <- roll_forecast(y, model = "cqdar", start = 251, window = 250)
  )
  expect_identical(classes, c("qdar_warning_halt", "qdar_warning_failed"))
  # A fit needs 60 days of trading in its window.
  expect_identical(is.na(run$quantile[, 1]), 251:600 %in% 292:460)
})

test_that("windows of 250 days hold their level, on any number of threads", {
  roll <- function(threads) {
    roll_forecast(sp500_daily,
      tau = 0.01, start = 251, model = "cqdar", window = 250, refit_every = 5,
      es = TRUE, control = qdar_control(threads = threads)
    )
  }
  run <- roll(2)
  expect_identical(run$es, roll(1)$es)
  expect_lt(mean(run$actual < run$quantile), 0.016)
  expect_true(all(run$es < run$quantile & run$quantile < 0))
})
