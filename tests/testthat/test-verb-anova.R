test_that("each hypothesis has its row, whatever the standard errors", {
  fit <- weekly_fit(c(0.1, 0.25, 0.8, 0.9), 2)
  tests <- anova(fit)
  expect_equal(tests$term, c(
    "phi1", "phi2", "all phi", "beta1/b", "beta2/b", "all beta/b", "all"
  ))
  expect_equal(tests$df, 3 * c(1, 1, 2, 1, 1, 2, 4))
  expect_identical(anova(update(fit, se = "none")), tests)
  expect_match(shown_text(tests), "not enough")
})

test_that("for a linear model, constancy agrees with quantreg's Wald test", {
  skip_if_not_installed("quantreg")
  y <- plain_dar(5000, 3, 0.3, 0)
  fits <- quantreg::rq(y[-1] ~ y[-5000], c(0.25, 0.75))
  expect_equal(
    anova(qar(y, 1, c(0.25, 0.75)))$p.value[1], anova(fits)$table$pvalue,
    tolerance = 0.2
  )
})

test_that("constancy and symmetry keep their size in the paper's design", {
  p <- vapply(1:60, function(seed) {
    fit <- qdar(plain_dar(400, seed), 2, c(0.1, 0.3, 0.9), se = "none")
    c(tail(anova(fit)$p.value, 1), anova(fit, test = "symmetry")$p.value)
  }, numeric(2))
  expect_lte(max(rowSums(p <= 0.05)), 7)
  expect_equal(rowMeans(p), c(0.5, 0.5), tolerance = 0.2)
})

test_that("symmetry is about any centre, and skewness breaks it", {
  y <- withr::with_seed(1, rexp(1000))
  skewed <- anova(qar(y, 1, 0.1), test = "symmetry")
  expect_lt(skewed$p.value, 0.001)
  expect_match(shown_text(skewed), "the tails differ")
  mirrored <- anova(qar(-y, 1, 0.9), test = "symmetry")
  expect_equal(mirrored$statistic, skewed$statistic)
  shifted <- qar(plain_dar(1000, 1, beta = 0) + 3, 1, 0.1)
  expect_gt(anova(shifted, test = "symmetry")$p.value, 0.05)
})

test_that("it accepts a DAR, and rejects a phi that changes with the level", {
  tau <- c(0.1, 0.25, 0.75, 0.9)
  tests <- anova(qdar(plain_dar(2000, 1), 1, tau))
  expect_match(shown_text(tests), "does not reject")
  y <- withr::with_seed(1, {
    qdar_sim(4000, function(u) 0.5 * u, normal_b, times_normal_b(0.2))
  })
  expect_lt(anova(qdar(y, 1, tau))$p.value[1], 0.001)
})

test_that("the ratios leave out the central levels", {
  fit <- weekly_fit(c(0.1, 0.5, 0.9), 1)
  tests <- anova(fit)
  expect_equal(tests$levels, c(3, 3, 2, 2, 3))
  expect_equal(tests$statistic[3], anova(fit, tau = c(0.1, 0.9))$statistic[3])
  half <- anova(fit, tau = c(0.1, 0.5))
  expect_equal(is.na(half$p.value), c(FALSE, FALSE, TRUE, TRUE, FALSE))
  expect_match(shown_text(half), "ratios are not tested")
})

test_that("units do not matter", {
  run <- function(unit) {
    anova(qdar(paper_returns() * unit, 1, c(0.1, 0.9), weight_scale = "auto"))
  }
  expect_equal(run(1e-6), run(1e6), tolerance = 1e-4)
})

test_that("what cannot be compared is refused", {
  fit <- weekly_fit(c(0.1, 0.9), 1)
  expect_refused(anova(fit, tau = 0.1), "at least two")
  expect_refused(anova(update(fit, tau = 0.5), test = "symmetry"), "mirror")
  expect_refused(anova(update(fit, p = 0)), "nothing to test")
})
