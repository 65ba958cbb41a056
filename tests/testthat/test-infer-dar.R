skewed_dar <- function(n) {
  errors <- 1 - rexp(n)
  Reduce(\(last, e) e * sqrt(1 + 0.4 * last^2), errors, accumulate = TRUE)
}

test_that("the ends of a DAR's scale lie where the profile meets its cut-off", {
  y <- withr::with_seed(1, skewed_dar(400))
  fit <- dar(y, 1)
  u <- c(fit$residuals)
  loss <- function(omega, beta) {
    -sum(dnorm(u, sd = sqrt(omega + beta * y[-400]^2), log = TRUE))
  }
  surprises <- ((u / fit$sigma)^2 - 1)^2
  critical <- qt(0.95, 2 * 399 * mean(surprises)^2 / var(surprises))
  cut <- critical^2 * mean(surprises) / 4
  ends <- confint(fit, level = 0.9)
  lowest <- function(f) optimise(f, c(1e-3, 5), tol = 1e-9)$objective
  rises <- c(
    sapply(ends["omega", ], \(omega) lowest(\(beta) loss(omega, beta))),
    sapply(ends["beta1", ], \(beta) lowest(\(omega) loss(omega, beta)))
  ) + c(logLik(fit))
  expect_equal(unname(rises), rep(cut, 4), tolerance = 0.01)

  wald <- coef(fit) + sqrt(diag(vcov(fit))) %o% qnorm(c(0.05, 0.95))
  expect_equal(c(confint(fit, level = 0.9, method = "wald")), c(wald))
  expect_equal(unname(ends["phi1", ]), wald["phi1", ])
  table <- tidy(summary(fit), conf.int = TRUE, conf.level = 0.9)
  expect_equal(c(table$conf.low, table$conf.high), c(ends))
})

test_that("a DAR's intervals follow its units, and stop at 0", {
  y <- withr::with_seed(2, rnorm(300))
  ends <- confint(dar(y, 3))
  expect_equal(
    confint(dar(y / 100, 3)) * c(1, 1, 1, 1e4, 1, 1, 1), ends,
    tolerance = 1e-3
  )
  expect_identical(unname(ends[5:7, 1]), c(0, 0, 0))
  expect_true(all(ends[5:7, 2] > 0.02 & ends[5:7, 2] < 0.5))
  expect_true(all(is.finite(confint(dar(y, 0)))))
  expect_equal(confint(dar(y, 3, se = "none"), method = "profile"), ends)
})

test_that("with skewed errors a DAR's interval and test of uniformity hold", {
  withr::local_seed(3)
  found <- replicate(120, {
    fit <- dar(skewed_dar(250), 1)
    covers <- \(...) findInterval(0.4, confint(fit, "beta1", ...)) == 1
    c(
      profile = covers(), wald = covers(method = "wald"),
      rejects = diagnose(fit, 1, 1)$distribution$p.value < 0.05
    )
  })
  rates <- rowMeans(found)
  expect_gt(rates[["profile"]], 0.89)
  expect_lt(rates[["wald"]], 0.89)
  expect_lt(rates[["rejects"]], 0.14)
})
