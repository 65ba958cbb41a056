test_that("the intervals cover in a fresh run of the first design", {
  covered <- sapply(1:300, function(seed) {
    bounds <- confint(qdar(plain_dar(1000, seed), 1, 0.25))
    truth <- c(-0.2, c(1, 0.4) * normal_b(0.25))
    bounds[, 1] <= truth & truth <= bounds[, 2]
  })
  expect_lt(max(abs(rowMeans(covered) - 0.95)), 3 * sqrt(0.95 * 0.05 / 300))
})
