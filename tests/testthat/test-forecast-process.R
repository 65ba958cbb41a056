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

test_that("quantiles follow the stated rule", {
  set.seed(1)
  levels <- grid_levels(1000)
  expect_equal(levels, c(0.01, 0.025, 1:19 / 20, 0.975, 0.99))
  u <- c(1e-9, 0.004, 0.01, 0.033, 0.5, 0.77, 0.99, 1 - 1e-6)
  for (i in 1:10) {
    crossing <- qt(levels, 4) + rnorm(length(levels), sd = 0.3)
    expect_equal(
      c(cpp_grid_tails(t(crossing), level_grid(levels), u, FALSE)$quantile),
      rule_quantile(crossing, levels, u)
    )
  }
})

test_that("paths follow every kind of term step by step", {
  terms <- bind_terms(
    order_terms(c(2, 1)), shorthand_terms(list(windows = 5, leverage = 3)),
    ewma_terms("ewma", 0.97, "falls", 1), sma_terms("sma", 4, "rises", 1),
    regressor_terms("xreg", "scale_xreg")
  )
  theta <- c(0.3, -0.2, 0.5, 1, 0.1, 0.2, 0.4, 0.6, 0.3, -0.7)
  set.seed(1)
  data <- matrix(rnorm(3 * 37), ncol = 3)
  follow <- function(first) {
    y <- c(data[1:30, 1], first)
    for (t in (length(y) + 1):38) {
      h <- 1 + 0.1 * y[t - 1]^2 + 0.2 * mean(y[t - 1:5]^2) +
        0.4 * mean(pmin(y[t - 1:3], 0)^2) - 0.7 * data[t - 1, 3] +
        0.6 * filtered_ewma(y, 0.97, "falls", 1)[t - 1] +
        0.3 * filtered_sma(y, 4, "rises", 1)[t - 1]
      y[t] <- 0.3 * y[t - 1] - 0.2 * y[t - 2] + 0.5 * data[t - 1, 2] +
        sign(h) * sqrt(abs(h))
    }
    y[31:38]
  }
  # With the same coefficients at each level, a path is not random.
  draw <- function(first) {
    grid <- level_grid(c(0.3, 0.7))
    cpp_paths(
      data, terms, cbind(theta, theta), grid, 30, first, 0, 8, 2,
      new_sampling(1), 1
    )
  }
  expect_equal(draw(numeric()), matrix(follow(NULL), 8, 2))
  expect_equal(draw(c(-4, 2)), cbind(follow(-4), follow(2)))
})

test_that("draws have the grid's distribution, for any number of threads", {
  levels <- 1:9 / 10
  draw <- function(threads) {
    b <- t(qlogis(levels) * abs(qlogis(levels)))
    cpp_paths(
      numeric(), order_terms(c(0, 0)), b, level_grid(levels), 0, numeric(), 0,
      4, 5000, new_sampling(7), threads
    )
  }
  expect_gt(ks.test(c(draw(1)), plogis)$p.value, 0.01)
  expect_identical(draw(1), draw(2))
})
