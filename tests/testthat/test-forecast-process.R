# The stated rule, written out in plain R.
rule_quantile <- function(quantiles, levels, u) {
  sorted <- sort(quantiles)
  x <- qlogis(levels)
  last <- length(levels)
  low <- which.min(abs(log(levels / (5 * levels[1]))))
  high <- which.min(abs(log((1 - levels) / (5 * (1 - levels[last])))))
  slope <- function(i, j) (sorted[j] - sorted[i]) / (x[j] - x[i])
  approx(x, sorted, qlogis(u), rule = 2)$y +
    slope(1, low) * pmin(qlogis(u) - x[1], 0) +
    slope(high, last) * pmax(qlogis(u) - x[last], 0)
}

test_that("quantiles and tail means follow the stated rule", {
  set.seed(1)
  levels <- c(0.01, 0.025, 1:19 / 20, 0.975, 0.99)
  u <- c(1e-9, 0.004, 0.01, 0.033, 0.5, 0.77, 0.99, 1 - 1e-6)
  for (i in 1:10) {
    crossing <- qt(levels, 4) + rnorm(length(levels), sd = 0.3)
    rule <- function(u) rule_quantile(crossing, levels, u)
    grid <- level_grid(levels)
    expect_equal(c(cpp_grid_quantiles(t(crossing), grid, u)), rule(u))
    expect_equal(
      c(cpp_tail_means(t(crossing), grid, u[2:4])),
      vapply(u[2:4], function(alpha) {
        integrate(rule, 0, alpha, rel.tol = 1e-7)$value / alpha
      }, 0),
      tolerance = 1e-5
    )
  }
})

test_that("true quantiles give nearly the true shortfall", {
  shortfall <- function(quantile, n) {
    levels <- shortfall_levels(0.025, n)
    expected_shortfall(t(quantile(levels)), levels, 0.025)
  }
  logistic <- log(0.025) + 0.975 * log(0.975) / 0.025
  expect_equal(shortfall(qlogis, 100), logistic)
  t5 <- function(u) qt(u, 5)
  expect_equal(shortfall(qnorm, 5000), -2.337803, tolerance = 0.005)
  expect_equal(shortfall(t5, 5000), -3.521577, tolerance = 0.01)
  expect_equal(shortfall(qnorm, 1000), -2.337803, tolerance = 0.02)
  expect_equal(shortfall(t5, 1000), -3.521577, tolerance = 0.03)
})

test_that("the levels suit the sample, and hold alpha once", {
  expect_equal(shortfall_levels(0.025, 1000), c(0.01, 0.025, 0.05))
  expect_equal(shortfall_levels(0.025, 5000), c(0.0025, 0.005, 0.01, 0.025))
  for (n in c(10, 300, 1e6)) {
    for (alpha in c(1e-6, 0.001, 1 - 0.975, 0.03, 1 - 0.9, 0.5)) {
      levels <- shortfall_levels(alpha, n)
      expect_true(alpha %in% levels && all(diff(log(levels)) > 1e-3))
      expect_gte(length(levels), 2)
    }
  }
})

test_that("the shortfall is beyond the quantile, and missing with it", {
  quantiles <- rbind(c(-3, -9, -2.9), c(-3, NA, -1), c(-1, -1, -1))
  shortfall <- expected_shortfall(quantiles, c(0.01, 0.025, 0.05), 0.025)
  expect_lte(shortfall[1], -9)
  expect_equal(shortfall[2:3], c(NA, -1))
})
