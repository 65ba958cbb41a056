weekly_fit <- qdar(sp500_weekly, p = 1, tau = 0.025, center = TRUE)

test_that("one step is exact, and its VaR is minus the forecast", {
  set.seed(1)
  state <- .Random.seed
  risk <- risk_forecast(weekly_fit, alpha = c(0.05, 0.025))
  expect_identical(.Random.seed, state)
  expect_named(risk, c("horizon", "alpha", "VaR", "ES"))
  expect_equal(risk$VaR[2], -predict(weekly_fit)$quantile, tolerance = 1e-6)
  expect_true(all(risk$ES > risk$VaR) && risk$ES[2] > risk$ES[1])
  expect_equal(risk$ES[2], risk_forecast(weekly_fit)$ES, tolerance = 1e-6)
})

test_that("risk matches the closed form of a Gaussian autoregression", {
  set.seed(2)
  y <- 3 + qdar_sim(30000, 0.5, normal_b, NULL)
  fit <- qdar(y, p = c(1, 0), center = TRUE, weights = "none", se = "none")
  risk <- risk_forecast(fit, n.ahead = 5, newdata = c(3, 1), nsim = 20000)
  mean <- 3 * 1:5 - 2 * cumsum(0.5^(1:5))
  sd <- sqrt(cumsum(cumsum(0.5^(0:4))^2))
  expect_lt(max(abs((risk$VaR + mean) / sd - 1.959964)), 0.1)
  expect_lt(max(abs((risk$ES + mean) / sd - 2.337803)), 0.1)
})

test_that("seeds rule the later steps, and threads change nothing", {
  run <- function(seed, threads) {
    withr::local_options(qdar.threads = threads)
    set.seed(seed)
    risk_forecast(weekly_fit, c(0.01, 0.05), n.ahead = 3, nsim = 2000)
  }
  risk <- run(1, 1)
  expect_identical(risk, run(1, 2))
  expect_identical(risk$horizon, rep(1:3, each = 2))
  expect_identical(risk$VaR == run(2, 2)$VaR, risk$horizon == 1)
})

test_that("regressors need their future, and enter one step later", {
  set.seed(3)
  x <- rnorm(1000)
  y <- c(0, 2 * x[-1000]) + rnorm(1000)
  fit <- qdar(y, p = 0, xreg = x, se = "none")
  expect_identical(nrow(risk_forecast(fit)), 1L)
  expect_error(risk_forecast(fit, n.ahead = 3), "future", class = "qdar_error")
  run <- function(future) {
    set.seed(4)
    risk_forecast(fit, 0.25, 3, future_xreg = future, nsim = 2000)$VaR
  }
  shift <- run(c(0, 0)) - run(c(0, 1))
  expect_identical(shift[1:2], c(0, 0))
  expect_equal(shift[3], 2, tolerance = 0.1)
})

test_that("bad requests are refused, and thin tails are flagged", {
  refused <- function(message, ...) {
    expect_error(risk_forecast(...), message, class = "qdar_error")
  }
  refused("must be a fit", roll_forecast(weekly_fit, start = 1043))
  refused("`range`", weekly_fit, range = 1)
  refused("write 0.025", weekly_fit, alpha = 0.975)
  refused("alpha", weekly_fit, alpha = 0)
  refused("n.ahead", weekly_fit, n.ahead = 0)
  refused("50,000 paths", weekly_fit, n.ahead = 1000, nsim = 1e6)
  refused("alpha", weekly_fit, aplha = 0.01)
  refused("too large", weekly_fit, newdata = 1e200)
  refused("too large", weekly_fit, newdata = 1e200, n.ahead = 2)
  expect_warning(risk_forecast(weekly_fit, 1e-3), class = "qdar_warning")
})

test_that("a grid that did not converge is reported", {
  hasty <- suppressWarnings(
    update(weekly_fit, p = 3, control = qdar_control(max_iterations = 1))
  )
  expect_warning(risk_forecast(hasty), class = "qdar_warning_convergence")
  expect_warning(simulate(hasty, n = 5), class = "qdar_warning_convergence")
})

test_that("a level that is too extreme is warned about under its own name", {
  fit <- qdar(sp500_weekly[1:300, ], p = 1)
  expect_warning(risk_forecast(fit, alpha = 0.005), "`alpha` = 0.005",
    class = "qdar_warning_extreme"
  )
})
