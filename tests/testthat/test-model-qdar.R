test_that("the S&P 500 fit has the known estimates, loss and errors", {
  fit <- expect_silent(weekly_fit())
  expect_equal(deviance(fit), 22.72985781, tolerance = 1e-9)
  expect_equal(coef(fit), c(
    phi1 = 0.1062435, phi2 = 0.3722740, phi3 = 0.2718162, b = -6.8503954,
    beta1 = -0.2522741, beta2 = -0.3784327, beta3 = -1.3755959
  ), tolerance = 1e-6)
  measured <- c(0.202, 0.138, 0.142, 1.792, 0.705, 0.426, 0.520)
  expect_lt(max(abs(sqrt(diag(vcov(fit))) / measured - 1)), 0.01)
  expect_equal(sum(residuals(fit) == 0), 7)
  expect_true(fit$converged)
  printed <- c(0.091, 0.379, 0.260, -6.951, -0.261, -0.367, -1.346)
  model <- plain_model(paper_returns(), 3)
  expect_lt(deviance(fit), plain_loss(model, printed, 0.05))
})

test_that("center subtracts the mean, and the results get it back", {
  fit <- weekly_fit()
  bare <- qdar(paper_returns(), 3)
  shift <- mean(sp500_weekly$ret)
  expect_equal(coef(fit), coef(bare))
  expect_equal(unname(fitted(fit)), fitted(bare) + shift)
  expect_equal(predict(fit)$quantile, predict(bare)$quantile + shift)
  expect_identical(bare$center, 0)
})

test_that("levels keep their order, and each equals its own fit", {
  tau <- c(0.9, 0.05, 0.2)
  fit <- weekly_fit(tau)
  for (k in 1:3) {
    single <- weekly_fit(tau[k])
    expect_equal(coef(fit)[, k], coef(single), tolerance = 1e-5)
    expect_equal(vcov(fit)[[k]], vcov(single), tolerance = 1e-4)
  }
})

test_that("without p, the combined BIC picks an order that suits the length", {
  y <- plain_dar(130, 1)
  fit <- qdar(y, tau = 0.25)
  expect_equal(fit$order, qdar_order(y, max_p = 4))
  expect_equal(coef(fit), coef(qdar(y, fit$order$p, 0.25)))
  expect_equal(qdar(y[1:29], tau = 0.25)$p, c(location = 1, scale = 1))
  expect_length(qdar(y, tau = 0.25, windows = 3)$order$bic, 2)
})

test_that("fitting leaves the random numbers alone", {
  withr::local_seed(1)
  before <- .Random.seed
  predict(weekly_fit())
  expect_identical(.Random.seed, before)
})

test_that("bad settings are refused by name", {
  y <- paper_returns()
  expect_refused(qdar(y, 1, se = "sandwhich"), "Did you mean `sandwich`")
  expect_refused(qdar(y, 1, bandwidth = "silverman"), "bandwidth")
  expect_refused(qdar(y, 1, center = NA), "center")
  expect_refused(qdar(y, 1, control = list()), "qdar_control")
  expect_refused(qdar(y, 1, taus = 0.1), "Did you mean `tau`")
})
