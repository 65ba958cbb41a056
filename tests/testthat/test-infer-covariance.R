test_that("the sandwich is Theorem 2, for both bandwidths", {
  model <- plain_model(paper_returns(), 3)
  for (rule in c("hall-sheather", "bofinger")) {
    fit <- weekly_fit(bandwidth = rule)
    h <- plain_bandwidth(0.05, 1040, rule)
    expect_equal(fit$neighbours$bandwidth, h)
    expect_equal(
      cbind(fit$neighbours$lower, fit$neighbours$upper),
      unname(coef(weekly_fit(0.05 + c(-h, h), se = "none"))),
      tolerance = 1e-4
    )
    expect_equal(unname(vcov(fit)), plain_covariance(model, fit))
  }
})

test_that("the density survives fits that cross", {
  crossed <- 0
  for (seed in 1:25) {
    y <- plain_dar(300, seed)
    fit <- qdar(y, 1)
    model <- plain_model(y, 1)
    crossed <- crossed + any(plain_expansion(model, fit)$gap <= 0)
    expect_equal(unname(vcov(fit)), plain_covariance(model, fit),
      tolerance = 1e-3
    )
  }
  expect_gt(crossed, 2)
})

test_that("the bandwidth keeps both neighbouring levels inside (0, 1)", {
  fit <- qdar(plain_dar(100, 1), 1, c(0.05, 0.95))
  expect_gt(plain_bandwidth(0.05, 99), 0.045)
  expect_equal(fit$neighbours$bandwidth, c(0.045, 0.045))
  expect_true(all(standard_errors(fit) > 0))
})

test_that("the joint covariance links the levels", {
  fit <- weekly_fit(c(0.9, 0.1, 0.25), 1)
  joint <- vcov(fit, joint = TRUE)
  expect_equal(
    unname(joint), plain_joint_covariance(plain_model(paper_returns(), 1), fit)
  )
  expect_equal(rownames(joint)[4], "phi1 tau=0.1")
  kept <- c(7:9, 1:3)
  expect_equal(vcov(fit, c(0.25, 0.9), joint = TRUE), joint[kept, kept])
})

test_that("a level without a density has NA, a warning and a mark", {
  y <- plain_dar(400, 1)
  y[abs(y) < 1] <- 0
  expect_warning(fit <- qdar(y, 1, c(0.05, 0.5)), "density")
  expect_true(all(is.finite(vcov(fit, 0.05))))
  expect_true(all(is.na(vcov(fit, 0.5)) & !is.nan(vcov(fit, 0.5))))
  expect_equal(summary(fit)$levels$reason[2], "no density")
  expect_refused(vcov(fit, joint = TRUE), "no joint covariance")
  expect_warning(check <- diagnose(fit, nsim = 100), "no tests")
  expect_match(shown_text(check), "no test")
})

long_dar <- plain_dar(2000, 1)
bootstrap_fit <- function(seed, threads = 1, draws = 30, tau = c(0.1, 0.75)) {
  control <- qdar_control(threads = threads, draws = draws)
  withr::with_seed(
    seed, qdar(long_dar, 1, tau, se = "bootstrap", control = control)
  )
}

test_that("the bootstrap obeys set.seed(), whatever the threads", {
  fit <- bootstrap_fit(1)
  expect_identical(bootstrap_fit(1, threads = 2)$draws, fit$draws)
  expect_false(identical(bootstrap_fit(2)$draws, fit$draws))
  expect_identical(coef(fit), coef(update(fit, se = "none")))
  expect_equal(unname(vcov(fit, 0.75)), cov(fit$draws[, 4:6]))
  expect_equal(unname(vcov(fit, joint = TRUE)), cov(fit$draws))
})

test_that("the bootstrap has the spread of refits with exponential weights", {
  fit <- bootstrap_fit(1, draws = 300, tau = 0.25)
  refits <- withr::with_seed(1, replicate(300, {
    coef(update(fit, se = "none", weights = weights(fit) * rexp(1999)))
  }))
  errors <- sqrt(diag(vcov(fit)))
  expect_lt(max(abs(log(errors / apply(refits, 1, sd)))), 0.2)
  sandwich <- sqrt(diag(vcov(update(fit, se = "sandwich"))))
  expect_lt(max(abs(log(errors / sandwich))), 0.35)
})

test_that("too large a covariance is refused before it is made", {
  expect_refused(bootstrap_fit(1, draws = 1e6, tau = 1:40 / 41), "limit")
  fit <- sqdar(sp500_weekly, 1, degree = 0)
  expect_refused(vcov(fit, 1:400 / 401, joint = TRUE), "1200 coef.*limit")
})
