daily <- sp500_daily$ret
risk_of <- function(y, ...) {
  risk <- suppressWarnings(risk_forecast(y, 0.01, ...))
  c(risk$VaR, risk$ES)
}

test_that("a series without odd features keeps its released fit", {
  expect_equal(
    unname(coef(expect_silent(cqdar(sp500_daily)))[c(1, 2, 7, 8)]),
    c(-0.03545565808, 0.11012665974, 0.37192537892, -3.43907779784)
  )
})

test_that("a short position has the risk of the upper tail", {
  fit <- cqdar(daily[sp500_daily$date <= as.Date("2015-08-25")])
  risk <- risk_forecast(fit, 0.01, side = "short")
  expect_equal(risk$VaR, predict(fit, tau = 0.99)$quantile)
  expect_equal(risk$VaR, 5.87, tolerance = 1e-3)
  beyond <- predict(fit, tau = 1 - 0.01 * ppoints(90))$quantile
  expect_equal(risk$ES, mean(beyond), tolerance = 0.01)
  expect_output(print(risk), "short position")
  expect_error(risk_of(fit, side = "sell"), "short", class = "qdar_error")
})

test_that("the asymmetries are mirror images", {
  y <- tail(daily, 800)
  for (pair in list(c("either", "either"), c("falls", "rises"))) {
    fit <- cqdar(y, asymmetry = pair[1])
    mirror <- cqdar(-y, asymmetry = pair[2])
    expect_equal(risk_of(fit), risk_of(mirror, side = "short"))
    expect_equal(fit$phi, mirror$phi)
    expect_identical(coef(update(mirror)), coef(mirror))
  }
  run <- function(y, tau) {
    roll_forecast(y,
      tau = tau, model = "cqdar", asymmetry = "either", refit_every = 100
    )$quantile
  }
  expect_equal(c(run(y, 0.01)), -c(run(-y, 0.99)))
})

test_that("an asymmetry that the data contradict is warned of", {
  expect_warning(cqdar(-daily), "rises", class = "qdar_warning_asymmetry")
  expect_warning(cqdar(daily, asymmetry = "rises"), "\"falls\"")
  expect_silent(cqdar(-daily, asymmetry = "either"))
})

test_that("a peg that has ended or begun is left out", {
  set.seed(1)
  peg <- replace(numeric(1500), seq(1, 1500, 40), rnorm(38, 0, 0.01))
  float <- rt(1000, 5) * 0.2
  y <- c(peg, float)
  expect_true("qdar_warning_regime" %in% warning_classes(cqdar(y)))
  expect_lt(max(abs(risk_of(y) / risk_of(tail(y, 900)) - 1)), 0.15)
  band <- rnorm(400, 0, 0.005)
  expect_lt(max(abs(risk_of(c(float, band)) / risk_of(band) - 1)), 0.15)
})

test_that("the risk does not spike as a new regime comes to count", {
  risk <- vapply(44:70, function(k) {
    set.seed(4)
    risk_of(rnorm(1500) * rep(c(1, 30), c(1500 - k, k)))[1]
  }, 0)
  expect_true(all(abs(log(risk / qnorm(0.99, sd = 30))) < log(1.5)))
  expect_lt(max(abs(diff(log(risk)))), log(1.3))
})

test_that("one old jump of any size has a bounded influence, and is named", {
  y <- tail(daily, 500)
  for (jump in c(-20, -50, 20)) {
    side <- if (jump < 0) "long" else "short"
    jumped <- risk_of(replace(y, 100, jump), side = side)
    change <- abs(jumped / risk_of(y, side = side) - 1)
    expect_true(all(change < c(0.1, 0.3)), label = jump)
  }
  expect_warning(
    cqdar(replace(y, 100, -20)), "position\\s+100",
    class = "qdar_warning_jump"
  )
})

test_that("a halt changes no forecast, and is named", {
  y <- tail(daily, 1000)
  for (after in c(500, 999)) {
    halted <- append(y, numeric(20), after)
    expect_warning(cqdar(halted), "20 obs", class = "qdar_warning_halt")
    expect_equal(risk_of(halted), risk_of(y))
  }
  # Interest that accrues on a stale price is a halt too.
  expect_equal(risk_of(append(y, rep(0.01, 20), 999)), risk_of(y))
  last <- function(y) {
    run <- suppressWarnings(roll_forecast(y,
      tau = 0.01, model = "cqdar", start = 901, refit_every = 500
    ))
    tail(c(run$quantile), 5)
  }
  expect_equal(last(append(y, numeric(60), 995)), last(y))
})

test_that("shrinkage yields to a persistent series", {
  set.seed(1)
  figures <- replicate(30, {
    y <- c(arima.sim(list(ar = 0.4), 300))
    fit <- cqdar(y)
    spread <- sqrt(sum(((1 - 0.4^(1:12)) / 0.6)^2))
    truth <- -y[300] * sum(0.4^(1:12)) - qnorm(0.025) * spread
    c(fit$phi, risk_forecast(fit, n.ahead = 12, nsim = 4000)$VaR[12] / truth)
  })
  expect_gt(mean(figures[1, ]), 0.3)
  expect_lt(abs(mean(figures[2, ]) - 1), 0.12)
  # The 1% quantile of a very persistent series is often above 0.
  y <- c(arima.sim(list(ar = 0.9), 2000))
  error <- fitted(cqdar(y, 0.01)) - (0.9 * y[10:1999] + qnorm(0.01))
  expect_lt(mean(abs(error)), 0.25)
})
