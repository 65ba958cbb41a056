y <- paper_returns()

test_that("a chosen order gives the specification of that order", {
  x <- sin(seq_along(y))
  chosen <- qdar(y,
    tau = 0.1, leverage = 2, xreg = x, terms = ~ intercept(),
    control = qdar_control(effort = 0.05)
  )
  expect_identical(update(chosen, p = chosen$p)$spec, chosen$spec)
})

test_that("the weights must cover the order that is chosen", {
  weights <- c(rep(NA, 10), rep(1, length(y) - 10))
  expect_refused(qdar(y, tau = 0.1, weights = weights), "missing value")
})
