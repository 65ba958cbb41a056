y <- sp500_weekly$ret
x <- cbind(rate = sin(seq_along(y)), spread = cos(seq_along(y) / 3))
fit <- qdar(y, 2, 0.1,
  center = TRUE, windows = 9, leverage = 4, xreg = x, scale_xreg = x[, 1]^2
)
from <- function(rows, xreg = x[rows, ]) {
  predict(fit, newdata = y[rows], xreg = xreg, scale_xreg = x[rows, 1]^2)
}

test_that("a forecast from the past alone is the fitted value of its time", {
  for (t in c(10, 500, 1043)) {
    expect_equal(from(seq_len(t - 1))$quantile, fitted(fit)[t - 9])
    expect_equal(from(t - 9:1)$quantile, fitted(fit)[t - 9])
  }
  expect_equal(from(1:1043), predict(fit))
})

test_that("new regressors are matched by name, or else by position", {
  expect_equal(from(1:20, x[1:20, 2:1]), from(1:20))
  expect_equal(from(1:20, unname(x[1:20, ])), from(1:20))
})

test_that("a history that does not suit the fit is refused", {
  expect_refused(from(1:8), "looks back 9")
  expect_refused(from(1:20, NULL), "xreg_rate")
  expect_refused(from(1:20, cbind(a = 1:20, b = 1:20)), "It holds")
  expect_refused(predict(fit, xreg = x), "need `newdata`")
  expect_refused(predict(qdar(y, 1), newdata = 1, xreg = 1), "has none")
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
