test_that("only the central levels of the S&P 500 are marked", {
  fit <- weekly_fit(1:19 / 20, se = "none")
  reason <- unreliable_reasons(fit)
  expect_equal(reason[8:12], rep("scale near 0", 5))
  expect_true(all(is.na(reason[c(1:6, 14:19)])))
})

test_that("the median is marked despite a drift and tied returns", {
  for (name in colnames(EuStockMarkets)) {
    returns <- 100 * diff(log(EuStockMarkets[, name]))
    fit <- qdar(returns, 1, c(0.05, 0.5, 0.95), se = "none")
    reason <- unreliable_reasons(fit)
    expect_equal(reason, c(NA, "scale near 0", NA))
  }
})

test_that("the mark follows the scale part, not the level", {
  # The zero of these errors lies at their 0.2 quantile.
  y <- withr::with_seed(1, rnorm(2000, qnorm(0.8)))
  fit <- qdar(y, c(0, 1), c(0.2, 0.5), se = "none")
  expect_equal(unreliable_reasons(fit), c("scale near 0", NA))
})

test_that("a scale part that vanishes for the calm times is near 0", {
  residuals <- qnorm(ppoints(1000)) - qnorm(0.1)
  near_zero <- function(h) scale_near_zero(h, residuals, rep(1, 1000), 0.1)
  expect_false(near_zero(rep(-2, 1000)))
  expect_true(near_zero(rep(c(0, -2), c(20, 980))))
})

test_that("levels with few observations beyond them are marked", {
  fit <- qdar(plain_dar(150, 1), 1, c(0.05, 0.15))
  expect_equal(unreliable_reasons(fit), c("few beyond", NA))
  expect_match(
    explain_caveats(fit$tau, unreliable_reasons(fit)),
    "tau = 0.05 cannot.*too few"
  )
})
