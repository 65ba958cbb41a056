test_that("a linear model's response is the power of its slope", {
  withr::local_seed(1)
  y <- plain_dar(2000, 1, 0.6, 0)
  fit <- qar(y, 1, c(0.1, 0.5, 0.9))
  found <- impulse_response(fit, 2, 4, draws = 0)
  expect_equal(found$response, 2 * 0.6^found$horizon, tolerance = 0.1)
  middle <- impulse_response(fit, 2, 1, tau = 0.5, draws = 100)
  # The standard error of a median regression's slope, for normal errors.
  error <- sqrt(pi / 2 * (1 - 0.6^2) / 2000)
  expect_equal(middle$std.error / (2 * error), 1, tolerance = 0.2)
  expect_equal((middle$upper - middle$lower) / (2 * middle$std.error), 1.96,
    tolerance = 0.1
  )
})

test_that("the first response is the change in the model's quantile", {
  y <- plain_dar(300, 1)
  fit <- qdar(y, 1, c(0.1, 0.9))
  after <- function(last) {
    theta <- unname(coef(fit))
    theta[1, ] * last + plain_root(theta[2, ] + theta[3, ] * last^2)
  }
  found <- impulse_response(fit, -3, 1, draws = 0)
  expect_equal(found$response, c(after(y[300] - 3) - after(y[300])))
  calm <- impulse_response(fit, -3, 1, draws = 0, newdata = c(y, 0))
  expect_equal(calm$response, c(after(-3) - after(0)))
  expect_identical(impulse_response(fit, 0, 3, draws = 0)$response, numeric(6))
  expect_refused(impulse_response(fit), "shock")
  expect_refused(impulse_response(fit, c(VIX = 10)), '"y", not "VIX"')
  expect_refused(impulse_response(update(fit, horizon = 2), 1), "single steps")
})

test_that("a name that ends in a percent sign is still a series' name", {
  y <- sp500_weekly$ret[1:200]
  other <- cbind("rate %" = sp500_weekly$ret[201:400])
  respond <- function(fit, shock) {
    impulse_response(fit, shock, 1, draws = 0)$response
  }
  fit <- qar(y, 1, 0.25, xreg = other)
  slopes <- unname(coef(fit))
  expect_equal(respond(fit, c("rate %" = 2)), 2 * slopes[3])
  expect_equal(respond(fit, quantile(c(2, 2), 0.025)), 2 * slopes[2])
  system <- function(x) mqdar(cbind(y, x), tau = 0.25, weight_scale = "auto")
  expect_equal(
    respond(system(other), c("rate %" = 2)),
    respond(system(cbind(rate = c(other))), c(rate = 2))
  )
})
