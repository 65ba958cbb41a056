test_that("later steps match the closed form of a Gaussian autoregression", {
  set.seed(1)
  y <- 3 + qdar_sim(6000, 0.5, normal_b, NULL)
  tau <- c(0.05, 0.8)
  fit <- qdar(y, p = c(1, 0), tau = tau, center = TRUE, weights = "none")
  forecast <- predict(fit, n.ahead = 4, newdata = c(3, 5), nsim = 20000)
  step <- rep(1:4, each = 2)
  exact <- qnorm(tau, 3 + 2 * 0.5^step, sqrt((1 - 0.25^step) / 0.75))
  expect_identical(forecast$horizon, step)
  expect_identical(forecast$tau, rep(tau, 4))
  expect_lt(max(abs(forecast$quantile - exact)), 0.1)
  expect_identical(is.na(forecast$std.error), step > 1)
  expect_equal(
    as.list(forecast[1:2, ]), as.list(predict(fit, newdata = c(3, 5))),
    ignore_attr = TRUE
  )
})

test_that("the fan chart covers its bands, also for parts of a forecast", {
  withr::local_pdf(NULL)
  fit <- qdar(sp500_weekly[1:400, ], p = 1, leverage = 5, center = TRUE)
  set.seed(2)
  forecast <- predict(fit, n.ahead = 5, nsim = 1000)
  bands <- attr(forecast, "fan")$quantiles
  expect_equal(bands[-1, 2], forecast$quantile[-1])
  before <- par("mfrow", "mar")
  expect_identical(plot(forecast, history = 0), forecast)
  expect_true(par("usr")[3] < min(bands) && par("usr")[4] > max(bands))
  expect_identical(par("mfrow", "mar"), before)
  expect_silent(plot(forecast[1:3, ]))
  expect_silent(plot(forecast[1:3]))
  expect_silent(plot(forecast[1, 1:3]))
  expect_silent(plot(predict(fit)))
  expect_error(plot(forecast[1:2]), "quantile", class = "qdar_error")
})
