test_that("unequal orders, and high ones, fit their lags", {
  y <- paper_returns()
  for (p in list(c(1, 3), c(3, 1), c(0, 2), c(11, 11))) {
    model <- plain_model(y, max(p))
    model$x <- model$x[, seq_len(p[1]), drop = FALSE]
    model$z <- model$z[, 1:(p[2] + 1), drop = FALSE]
    fit <- qdar(y, p, 0.1, se = "none")
    expect_named(coef(fit), c(
      sprintf("phi%d", seq_len(p[1])), "b", sprintf("beta%d", seq_len(p[2]))
    ))
    expect_equal(deviance(fit), plain_loss(model, coef(fit), 0.1))
  }
  expect_equal(
    qdar(y, c(scale = 2, location = 1))$p, c(location = 1, scale = 2)
  )
})

test_that("every column of a rich design is what its name says", {
  y <- paper_returns()
  rate <- sin(seq_along(y))
  rv <- 2 + cos(seq_along(y) / 7)
  fit <- qdar(y, c(2, 1), 0.1,
    windows = c(4, 13), leverage = c(1, 6),
    xreg = cbind(rate), scale_xreg = cbind(rv)
  )
  t <- 14:length(y)
  falls <- function(x) pmin(x, 0)^2
  model <- list(
    x = cbind(phi1 = y[t - 1], phi2 = y[t - 2], xreg_rate = rate[t - 1]),
    z = cbind(
      b = 1, beta1 = y[t - 1]^2, window4 = plain_window(y, 4, t),
      window13 = plain_window(y, 13, t), leverage1 = falls(y[t - 1]),
      leverage6 = plain_window(y, 6, t, falls), scale_xreg_rv = rv[t - 1]
    )
  )
  expect_named(coef(fit), c(colnames(model$x), colnames(model$z)))
  expect_equal(model_problem(fit)[c("x", "z")], lapply(model, unname))
  expect_equal(fitted(fit), plain_quantile(model, coef(fit)))
})

test_that("the series as its own regressor is the first lag", {
  y <- paper_returns()
  outside <- qdar(y, 0, 0.1, weights = "none", xreg = y, scale_xreg = y^2)
  inside <- qdar(y, 1, 0.1, weights = "none")
  expect_named(coef(outside), c("xreg", "b", "scale_xreg"))
  expect_equal(unname(coef(outside)), unname(coef(inside)))
  expect_equal(predict(outside)$quantile, predict(inside)$quantile)
})

test_that("the last row of a regressor reaches the forecast, not the fit", {
  y <- paper_returns()
  x <- sin(seq_along(y))
  later <- replace(x, length(x), 0.123)
  fit <- qdar(y, 1, xreg = x, scale_xreg = x^2)
  changed <- qdar(y, 1, xreg = later, scale_xreg = later^2)
  expect_identical(coef(changed), coef(fit))
  expect_identical(fitted(changed), fitted(fit))
  expect_gt(abs(predict(changed)$quantile - predict(fit)$quantile), 1e-6)
})

test_that("dated regressors are matched by date", {
  x <- data.frame(date = sp500_weekly$date, rate = sin(1:1043))
  late <- sp500_weekly[101:1000, ]
  expect_identical(
    coef(qdar(late, 1, xreg = x)),
    coef(qdar(late$ret, 1, xreg = cbind(rate = x$rate[101:1000])))
  )
})

test_that("impossible models are refused with the cause", {
  y <- paper_returns()
  expect_refused(qdar(y, 1:3), "one order, or two")
  expect_refused(qdar(y, 1.5), "whole numbers")
  expect_refused(qdar(y, 3, windows = 2), "longer than the order")
  expect_refused(qdar(y, 1, windows = c(5, 5)), "more than once")
  expect_refused(qdar(y, 1, leverage = 0), "leverage")
  expect_refused(qdar(y, 1, leverage = 1:101), "limit")
  expect_refused(qdar(y, 100, leverage = 1:100), "301 coefficients")
  expect_refused(qdar(y[1:16], 3), "17 are needed")
  expect_refused(qdar(y, 1, xreg = 1:10), "xreg")
  expect_refused(qdar(y, 1, xreg = 2 * y), "xreg is a combination")
  expect_refused(qdar(y, 1, scale_xreg = y * 0 + 3), "scale_xreg is a")
  expect_refused(qdar(sign(y), 1), "beta1 is a combination")
})
