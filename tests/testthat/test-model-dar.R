dar_terms_loglik <- function(theta, y, p) {
  lags <- embed(y, p + 1)
  x <- lags[, -1, drop = FALSE]
  sd <- sqrt(cbind(1, x^2) %*% theta[-(1:p)])
  c(dnorm(lags[, 1], x %*% theta[1:p], sd, log = TRUE))
}

central_differences <- function(f, theta, step = 1e-4) {
  sapply(seq_along(theta), function(j) {
    move <- step * (seq_along(theta) == j)
    (f(theta + move) - f(theta - move)) / (2 * step)
  })
}

test_that("BIC and the outer product reproduce the paper's equation 6.1", {
  fit <- dar(sp500_weekly, center = TRUE, se = "opg")
  expect_identical(fit$p, 3L)
  expect_length(fit$bic, 10)
  expect_named(coef(fit), c(paste0("phi", 1:3), "omega", paste0("beta", 1:3)))
  estimates <- c(-0.091, 0.051, -0.013, 2.583, 0.255, 0.132, 0.197)
  errors <- c(0.040, 0.036, 0.037, 0.193, 0.031, 0.039, 0.035)
  expect_lt(max(abs(coef(fit) - estimates)), 6e-4)
  expect_lt(max(abs(sqrt(diag(vcov(fit))) - errors)), 5e-4)
})

test_that("the likelihood and the sandwich agree with numerical derivatives", {
  y <- paper_returns()
  fit <- dar(y, 2)
  theta <- unname(coef(fit))
  terms <- function(theta) dar_terms_loglik(theta, y, 2)
  expect_equal(c(logLik(fit)), sum(terms(theta)))
  expect_equal(BIC(fit), -2 * sum(terms(theta)) + 5 * log(1041))
  scores <- function(theta) central_differences(terms, theta)
  expect_lt(max(abs(colSums(scores(theta)))), 1e-3)
  bread <- solve(central_differences(function(t) colSums(scores(t)), theta))
  expect_equal(unname(vcov(fit)), bread %*% crossprod(scores(theta)) %*% bread,
    tolerance = 1e-4
  )
})

test_that("the units of the series change only omega", {
  y <- paper_returns()
  fit <- dar(y, 2)
  for (unit in c(1e-6, 1e6)) {
    scaled <- dar(y * unit, 2)
    factor <- c(1, 1, unit^2, 1, 1)
    expect_equal(coef(scaled) / factor, coef(fit), tolerance = 1e-6)
    expect_equal(vcov(scaled) / tcrossprod(factor), vcov(fit), tolerance = 1e-6)
  }
})

test_that("awkward series give finite estimates within the bounds", {
  set.seed(1)
  awkward <- list(
    rnorm(30), rcauchy(300), replace(rnorm(300), 150, 1e6), round(rnorm(300)),
    rnorm(300) * (runif(300) > 0.3)
  )
  for (y in awkward) {
    fit <- expect_silent(dar(y, 2))
    expect_true(all(is.finite(vcov(fit))) && all(coef(fit)[3:5] >= 0))
    expect_gte(fit$loglik, sum(dar_terms_loglik(c(0, 0, var(y), 0, 0), y, 2)))
  }
  expect_output(print(summary(dar(sin(1:300 * 1:300), 3))), "bound of 0")
})

test_that("order 0 is the variance, and bad input is refused", {
  y <- paper_returns()
  expect_equal(coef(dar(y, 0)), c(omega = mean(y^2)))
  expect_refused(dar(sign(y), 1), "full rank")
  expect_refused(dar(sign(y)), "full rank")
  expect_refused(dar(y[1:10], 3), "too few")
  expect_refused(dar(y, 1.5), "`p`")
  expect_refused(dar(y, 1, se = "robust"), "`se`")
  expect_refused(vcov(dar(y, 1, se = "none")), "no standard errors")
})
