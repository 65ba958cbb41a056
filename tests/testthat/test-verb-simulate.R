test_that("a simulated series has the quantile process of its fit", {
  set.seed(1)
  y <- 5 + qdar_sim(2000, -0.2, normal_b, times_normal_b(0.4))
  fit <- qdar(y, 1, c(0.1, 0.8), center = TRUE, weights = "efficient")
  drawn <- simulate(fit, n = 40000)$sim_1 - fit$center
  last <- head(drawn, -1)
  for (k in 1:2) {
    theta <- coef(fit)[, k]
    h <- theta[["b"]] + theta[["beta1"]] * last^2
    below <- drawn[-1] < theta[["phi1"]] * last + sign(h) * sqrt(abs(h))
    expect_lt(abs(mean(below) - fit$tau[k]), 0.007)
    expect_lt(abs(mean(below[abs(last) > 1]) - fit$tau[k]), 0.012)
  }
})

test_that("series from the default fit are as volatile as the data", {
  fit <- qdar(sp500_weekly, p = 3, center = TRUE)
  drawn <- simulate(fit, 50, seed = 1)
  y <- sp500_weekly$ret
  expect_equal(median(vapply(drawn, sd, 0)), sd(y), tolerance = 0.1)
  tails <- c(0.01, 0.05, 0.95, 0.99)
  expect_equal(quantile(unlist(drawn), tails), quantile(y, tails),
    tolerance = 0.12
  )
})

test_that("seeds work as in stats, and threads change nothing", {
  y <- sp500_weekly$ret[1:300]
  fit <- qdar(y, p = 1, windows = 10, leverage = 5, se = "none")
  set.seed(2)
  state <- .Random.seed
  seeded <- simulate(fit, 3, seed = 9)
  expect_identical(.Random.seed, state)
  expect_named(seeded, paste0("sim_", 1:3))
  expect_identical(nrow(seeded), 300L)
  expect_identical(c(attr(seeded, "seed")), 9)
  expect_identical(attr(simulate(fit), "seed"), state)
  set.seed(9)
  withr::local_options(qdar.threads = 1)
  expect_identical(as.matrix(simulate(fit, 3)), as.matrix(seeded))
})

test_that("a fit with regressors is simulated given them", {
  set.seed(3)
  x <- rnorm(400)
  y <- c(0, 3 * x[-400]) + rnorm(400)
  fit <- qdar(y, p = 1, xreg = x, se = "none")
  drawn <- simulate(fit)$sim_1
  expect_identical(drawn[1], y[1])
  expect_gt(cor(drawn[-1], x[-400]), 0.9)
  expect_error(simulate(fit, n = 10), "observed", class = "qdar_error")
})

test_that("explosive fits and oversized requests are refused", {
  set.seed(4)
  y <- stats::filter(rnorm(100), 1.08, "recursive")
  fit <- suppressWarnings(qdar(y, p = c(1, 0), weights = "none", se = "none"))
  expect_error(simulate(fit), class = "qdar_error_explosive")
  expect_error(simulate(fit, 1e6, n = 1e6), "at most", class = "qdar_error")
  expect_error(simulate(fit, seed = "a"), "seed", class = "qdar_error")
  expect_error(simulate(fit, burnin = 1), "burn_in", class = "qdar_error")
})
