test_that("update() changes what it is told to, and nothing else", {
  make <- function(tau) {
    y <- c(NA, paper_returns())
    x <- cbind(rate = sin(seq_along(y)))
    qdar(y, c(1, 2), tau,
      center = TRUE, weights = 2 + x[, 1], bandwidth = "bofinger", windows = 8,
      leverage = 3, xreg = x, scale_xreg = x[, 1]^2
    )
  }
  updated <- update(make(0.05), tau = 0.2)
  fresh <- make(0.2)
  expect_identical(coef(updated), coef(fresh))
  expect_identical(vcov(updated), vcov(fresh))
  expect_identical(updated$call$tau, 0.2)
  expect_false("window8" %in% names(coef(update(fresh, windows = NULL))))
})

test_that("update() keeps the regressors of rows that were sorted", {
  backwards <- sp500_weekly[1043:1, ]
  expect_message(fit <- qdar(backwards, 1, xreg = sin(1:1043)), "newest first")
  expect_identical(coef(update(fit)), coef(fit))
})

test_that("a new series takes its regressors from the call", {
  y <- paper_returns()
  x <- sin(seq_along(y))
  fit <- qdar(y, 1, weight_scale = "auto", xreg = x)
  expect_identical(
    coef(update(fit, y = rev(y))),
    coef(qdar(rev(y), 1, weight_scale = "auto", xreg = x))
  )
})

test_that("a chosen order is chosen again", {
  fit <- qdar(plain_dar(100, 1))
  expect_s3_class(update(fit, tau = 0.1)$order, "qdar_order")
  expect_null(update(fit, p = 2)$order)
})

test_that("update() can return the call, and refuses a misspelling", {
  fit <- qdar(sp500_weekly, 1)
  expect_equal(
    update(fit, p = 2, evaluate = FALSE), quote(qdar(y = sp500_weekly, p = 2))
  )
  expect_refused(update(fit, taus = 0.1), "Did you mean `tau`")
  expect_refused(update(fit, 0.1), "unnamed")
})
