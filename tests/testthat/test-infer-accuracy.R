stored_rates <- function(file) {
  read.csv(system.file("bench", "results", file, package = "qdar"))
}

test_that("the stored simulations are complete and meet their targets", {
  rates <- stored_rates("inference.csv")
  expect_setequal(rates$study, c(
    "sandwich coverage", "portmanteau size", "bootstrap coverage",
    "mqdar coverage", "decay coverage", "decay below the truth", "anova power"
  ))
  expect_true(all(rates$missing == 0))
  # The scale is not identified at the median, which alone has no target.
  expect_identical(is.na(rates$lowest), rates$tau == 0.5)
  aimed <- rates[!is.na(rates$lowest), ]
  expect_true(all(aimed$lowest <= aimed$rate & aimed$rate <= aimed$highest))
  expect_gt(min(rates$rate[rates$study == "anova power"]), 80)
})

test_that("the stored size of anova() for one step meets its target", {
  rates <- stored_rates("scores.csv")
  expect_true(all(rates$missing == 0))
  size <- rates$size[startsWith(rates$test, "constancy") & rates$horizon == 1]
  expect_length(size, 11)
  expect_true(all(3 <= size & size <= 7))
})

test_that("the intervals cover in a fresh run of the first design", {
  covered <- sapply(1:300, function(seed) {
    bounds <- confint(qdar(plain_dar(1000, seed), 1, 0.25))
    truth <- c(-0.2, c(1, 0.4) * normal_b(0.25))
    bounds[, 1] <= truth & truth <= bounds[, 2]
  })
  expect_lt(max(abs(rowMeans(covered) - 0.95)), 3 * sqrt(0.95 * 0.05 / 300))
})
