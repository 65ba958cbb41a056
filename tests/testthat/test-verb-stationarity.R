integral <- function(f, lower = 0, upper = 1) {
  integrate(f, lower, upper, rel.tol = 1e-7, subdivisions = 1000)$value
}

test_that("Theorem 1 agrees with adaptive integration", {
  phi <- list(function(u) 0.1 * u, function(u) -0.3 + 0 * u)
  beta <- list(function(u) 0.1 * u * normal_b(u), times_normal_b(0.05))
  expected <- mapply(function(location, scale) {
    max(vapply(c(-1, 1), function(side) {
      integral(function(u) abs(location(u) + side * sqrt(abs(scale(u))))^0.7)
    }, 0))
  }, phi, beta)
  result <- qdar_stationarity(phi, beta, kappa = 0.7)
  expect_equal(result$by_lag, expected, tolerance = 1e-5)
  expect_equal(result$value, sum(expected), tolerance = 1e-5)
  expect_identical(result$holds, sum(expected) < 1)
  expect_identical(result$log_moment, NA_real_)
  expect_equal(qdar_stationarity(c(0.2, -0.1), 0.09, kappa = 1)$value, 0.6)
})

test_that("Corollary 1 has the closed forms of normal and Cauchy errors", {
  left_side <- function(...) qdar_stationarity(0, 0.25, ...)$value
  expect_equal(left_side(1, qnorm), 0.5 * sqrt(2 / pi), tolerance = 1e-6)
  expect_equal(left_side(0.9, qcauchy), 0.5^0.9 / cos(0.45 * pi),
    tolerance = 1e-4
  )
  expect_identical(left_side(1, qcauchy), Inf)
  expect_true(qdar_stationarity(0, 0.25, errors = qcauchy)$holds)
})

test_that("the best kappa is no worse than any on a grid", {
  at <- function(kappa) qdar_stationarity(0.5, 1.5, kappa, qnorm)$value
  best <- qdar_stationarity(0.5, 1.5, errors = qnorm)
  expect_lte(best$value, min(vapply(1:20 / 20, at, 0)))
  expect_true(best$holds)
  expect_gt(at(1), 1)
  expect_identical(qdar_stationarity(0.5, NULL)$kappa, 1)
})

test_that("the log moment is the growth rate of a large value", {
  edge <- 2 * exp(-digamma(1))
  expect_lt(abs(qdar_stationarity(0, edge, errors = qnorm)$log_moment), 1e-3)
  expect_equal(qdar_stationarity(-0.5, 0)$log_moment, log(0.5))
  expect_identical(qdar_stationarity(0, 0)$log_moment, -Inf)

  set.seed(1)
  u <- runif(1e5)
  beta <- function(u) 3 * (u - 0.3)
  terms <- order_terms(c(1, 1))[c("phi1", "beta1"), ]
  simulated <- mean(cpp_growth_rates(terms, cbind(0.5 * u, beta(u))))
  computed <- qdar_stationarity(function(u) 0.5 * u, beta)$log_moment
  expect_lt(abs(computed - simulated), 0.01)
})

test_that("a fit is checked over a grid of levels", {
  y <- sp500_weekly$ret
  fit <- qdar(y, p = 2, tau = 19:1 / 20, se = "none")
  theta <- coef(fit)
  weight <- c(0.075, rep(0.05, 17), 0.075)
  expected <- vapply(1:2, function(i) {
    phi <- theta[paste0("phi", i), ]
    scale <- sqrt(abs(theta[paste0("beta", i), ]))
    max(sum(weight * abs(phi - scale)), sum(weight * abs(phi + scale)))
  }, 0)
  expect_equal(qdar_stationarity(fit, kappa = 1)$by_lag, expected)
  one_level <- qdar_stationarity(qdar(y, p = 2, se = "none"), kappa = 1)
  expect_equal(one_level$by_lag, expected, tolerance = 0.02)
  expect_output(print(one_level), "fitted at 19 levels")

  gaussian <- dar(y, p = 1)
  expect_equal(
    qdar_stationarity(gaussian),
    qdar_stationarity(
      coef(gaussian)[["phi1"]], coef(gaussian)[["beta1"]],
      errors = qnorm
    )
  )
})

test_that("windows are spread over their lags, and regressors are refused", {
  y <- sp500_weekly$ret
  fit <- qdar(y, p = c(1, 0), windows = 4, tau = 1:9 / 10, se = "none")
  scale <- sqrt(abs(coef(fit)[3, ]) / 4)
  expect_equal(
    qdar_stationarity(fit, kappa = 1)$by_lag[2:4],
    rep(sum(c(0.15, rep(0.1, 7), 0.15) * scale), 3)
  )
  outside <- qdar(y, p = 1, scale_xreg = abs(y), se = "none")
  expect_error(qdar_stationarity(outside), "regressors", class = "qdar_error")
})

test_that("the print says that the condition is only sufficient", {
  expect_output(print(qdar_stationarity(0.2, 0.1)), "sufficient,\\snot")
  expect_output(print(qdar_stationarity(0.9, 0.9)), "only\\ssufficient")
})

test_that("bad arguments are refused", {
  refused <- function(message, ...) {
    expect_error(qdar_stationarity(...), message, class = "qdar_error")
  }
  refused("both", 0.5)
  refused("kappa", 0.5, 0.1, kappa = 0)
  refused("kappa", 0.5, 0.1, kappa = 2)
  refused("quantile function", 0.5, 0.1, errors = "normal")
  refused("decreases", 0.5, 0.1, errors = dnorm)
  refused("not negative", 0.5, -0.1, errors = qnorm)
  refused("must be numbers", identity, 0.1, errors = qnorm)
})

test_that("the plotted regions have their known edges", {
  withr::local_pdf(NULL)
  par(mfrow = c(2, 2), cex = 0.9)
  before <- par("mfrow", "cex", "mar")
  curves <- plot(qdar_stationarity(0.5, 1.5, errors = qnorm))
  expect_identical(par("mfrow", "cex", "mar"), before)
  variance <- curves[curves$curve == "kappa = 2", ]
  expect_equal(variance$beta, 1 - variance$phi^2, tolerance = 1e-6)
  top <- tapply(curves$beta, curves$curve, max)
  expect_equal(top[["log moment"]], 3.5621, tolerance = 1e-3)
  expect_equal(top[["Cauchy"]], cos(0.05 * pi)^20, tolerance = 1e-2)
  expect_false(is.unsorted(top[c("Cauchy", "t3", "t5", "normal")]))
})
