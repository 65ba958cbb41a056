# A series whose standard deviation is the last value of a regressor.
spread_series <- function(n = 1500) {
  withr::with_seed(1, {
    x <- exp(as.double(arima.sim(list(ar = 0.9), n, sd = 0.2)))
    list(x = x, y = rnorm(n) * c(1, x[-n]))
  })
}

test_that("the shortfall grows with a regressor that stands in for scale", {
  data <- spread_series()
  fit <- qdar(data$y, 1, xreg = data$x, center = "all")
  for (x in c(1, 3)) {
    risk <- risk_forecast(fit, 0.05, newdata = 0, xreg = x)
    exact <- x * (dnorm(qnorm(0.05)) / 0.05 + qnorm(0.05))
    expect_equal((risk$ES - risk$VaR) / exact, 1, tolerance = 0.25)
  }
})

test_that("a regressor of the mean leaves the shortfall's distance alone", {
  x <- withr::with_seed(1, rnorm(1500))
  y <- withr::with_seed(2, rnorm(1500)) + 0.5 * c(0, x[-1500])
  fit <- qdar(y, 1, xreg = x)
  gaps <- vapply(c(-2, 2), function(x) {
    risk <- risk_forecast(fit, 0.05, newdata = 0, xreg = x)
    risk$ES - risk$VaR
  }, 0)
  expect_equal(gaps[1] / gaps[2], 1, tolerance = 0.2)
})

test_that("runs with a regressor match fresh fits, and flag no false flip", {
  data <- spread_series(600)
  exact <- qnorm(0.05) * data$x[400:599]
  expected <- c("qdar_warning_regressor", "qdar_warning_sign")
  quietly <- function(x) suppressWarnings(x, classes = expected)
  for (center in list(FALSE, "all")) {
    run <- quietly(roll_forecast(data$y, 1, 0.05, 401,
      refit_every = 100, center = center, es = TRUE, xreg = data$x
    ))
    fit <- quietly(qdar(data$y[1:500], 1, 0.05, center, xreg = data$x[1:500]))
    risk <- risk_forecast(fit, 0.05)
    expect_equal(-c(run$quantile[101], run$es[101]), c(risk$VaR, risk$ES))
    expect_false(any(run$flipped & run$quantile / exact > 0.25))
  }
})

test_that("a growth rate is taken neither for prices nor for flipped", {
  set.seed(1)
  y <- 3 + as.double(arima.sim(list(ar = 0.8), 300, sd = 0.5))
  expect_gt(min(y), 0)
  fit <- expect_silent(qdar(y, 1, center = TRUE))
  expect_lt(expect_silent(predict(fit, newdata = 0.2))$quantile, 0.5)
  expect_warning(
    qdar(exp(cumsum(y - 3) / 100), 1),
    class = "qdar_warning_prices"
  )
})
