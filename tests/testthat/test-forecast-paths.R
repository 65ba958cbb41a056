test_that("paths follow windows, leverage and regressors step by step", {
  terms <- bind_terms(
    order_terms(c(2, 1)), shorthand_terms(list(windows = 5, leverage = 3)),
    regressor_terms("xreg", "scale_xreg")
  )
  theta <- c(0.3, -0.2, 0.5, 1, 0.1, 0.2, 0.4, -0.7)
  set.seed(1)
  data <- matrix(rnorm(3 * 12), ncol = 3)
  # With the same coefficients at each level, a path is not random.
  paths <- cpp_paths(
    data, terms, cbind(theta, theta), level_grid(c(0.3, 0.7)), 5, 0, 8, 2, 1, 1
  )
  y <- data[1:5, 1]
  for (t in 6:13) {
    h <- 1 + 0.1 * y[t - 1]^2 + 0.2 * mean(y[t - 1:5]^2) +
      0.4 * mean(pmin(y[t - 1:3], 0)^2) - 0.7 * data[t - 1, 3]
    y[t] <- 0.3 * y[t - 1] - 0.2 * y[t - 2] + 0.5 * data[t - 1, 2] +
      sign(h) * sqrt(abs(h))
  }
  expect_equal(paths, matrix(y[6:13], 8, 2))
})

test_that("draws have the grid's distribution, for any number of threads", {
  levels <- 1:9 / 10
  draw <- function(threads) {
    b <- t(qlogis(levels) * abs(qlogis(levels)))
    cpp_paths(
      numeric(), order_terms(c(0, 0)), b, level_grid(levels), 0, 0, 4, 5000, 7,
      threads
    )
  }
  expect_gt(ks.test(c(draw(1)), plogis)$p.value, 0.01)
  expect_identical(draw(1), draw(2))
})

test_that("future regressors are matched by name, or else by position", {
  labels <- c("xreg_a", "scale_xreg_b")
  read <- function(x) unname(future_regressors(x, labels, 3L))
  expected <- cbind(1:2, 3:4)
  expect_equal(read(expected), expected)
  expect_equal(read(data.frame(b = c(3, 4, NA), a = c(1, 2, NA))), expected)
  expect_equal(read(cbind(scale_xreg_b = 3:4, xreg_a = 1:2)), expected)
  expect_error(read(cbind(a = 1:2, c = 3:4)), "for b", class = "qdar_error")
  for (bad in list(1:2, cbind(1, 2), cbind(c(1, NA), 1:2), "a", sum)) {
    expect_error(read(bad), "2 rows", class = "qdar_error")
  }
  expect_error(future_regressors(1, NULL, 2L), "no regressors")
})
