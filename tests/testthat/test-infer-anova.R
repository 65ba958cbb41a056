# The Wald statistic of g(theta) = 0, with a numerical Jacobian.
plain_wald <- function(g, theta, covariance) {
  jacobian <- sapply(seq_along(theta), function(i) {
    step <- replace(theta * 0, i, 1e-6)
    (g(theta + step) - g(theta - step)) / 2e-6
  })
  drop(g(theta) %*% solve(jacobian %*% covariance %*% t(jacobian), g(theta)))
}

test_that("each row is the Wald test of its hypothesis", {
  fit <- weekly_fit(c(0.1, 0.25, 0.8, 0.9), 2)
  model <- plain_model(paper_returns(), 2)
  typical <- apply(model$z, 2, weighted.mean, model$w)
  rows <- list(1, 2, 1:2, 4, 5, 4:5, c(1:2, 4:5))
  statistics <- sapply(rows, function(terms) {
    plain_wald(function(theta) {
      theta[3:5, ] <- t(t(theta[3:5, ]) / colSums(typical * theta[3:5, ]))
      c(theta[terms, -1] - theta[terms, 1])
    }, coef(fit), plain_joint_covariance(model, fit))
  })
  tests <- anova(fit)
  expect_equal(tests$term, c(
    "phi1", "phi2", "all phi", "beta1/b", "beta2/b", "all beta/b", "all"
  ))
  expect_equal(tests$statistic, statistics, tolerance = 1e-6)
  expect_equal(tests$df, 3 * lengths(rows))
  expect_equal(tests$p.value, 1 - pchisq(tests$statistic, tests$df))
  expect_equal(anova(update(fit, se = "none")), tests)
  expect_match(shown_text(tests), "not enough")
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

test_that("a bootstrap statistic is referred to Hotelling's distribution", {
  withr::local_seed(1)
  control <- qdar_control(draws = 40)
  fit <- weekly_fit(c(0.1, 0.9), 1, se = "bootstrap", control = control)
  difference <- unname(diff(coef(fit)["phi1", ]))
  t <- difference / sd(fit$draws[, 4] - fit$draws[, 1])
  expect_equal(anova(fit)$p.value[1], 2 * pt(-abs(t), 39))
  expect_refused(
    anova(update(fit, control = qdar_control(draws = 2))), "more than 2"
  )
})

test_that("what cannot be compared is refused", {
  fit <- weekly_fit(c(0.1, 0.9), 1)
  expect_refused(anova(fit, tau = 0.1), "at least two")
  expect_refused(anova(fit, fit), "one fit")
  expect_refused(anova(update(fit, p = 0)), "nothing to test")
})
