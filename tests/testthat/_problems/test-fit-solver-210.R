# Extracted from test-fit-solver.R:210

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "qdar", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
quiet_fit <- function(y, p, tau, ...) {
  suppressWarnings(qdar(y, p, tau, se = "none", ...), classes = "qdar_warning")
}
awkward_series <- function(seed, n = 200) {
  y <- plain_dar(n, seed)
  withr::with_seed(seed, list(
    plain = y,
    cauchy = rcauchy(n),
    illiquid = y * (runif(n) > 0.3),
    ticks = round(4 * y) / 4,
    short = y[1:30]
  ))
}

# test -------------------------------------------------------------------------
for (first in c(124, 244, 424)) {
    y <- sp500_weekly$ret[first + 0:299]
    now <- y[-1]
    before <- y[-300]
    loss <- function(theta) {
      residual <- now - theta[1] * before - theta[2] -
        plain_root(theta[3] + theta[4] * before^2)
      sum(residual * (0.05 - (residual < 0)) / (1 + abs(before)^3))
    }
    lowest <- min(sapply(seq(-3, 3, by = 0.25), function(root) {
      start <- c(0, quantile(y, 0.05) - root, root * abs(root) * c(1, 0.1))
      optim(start, loss, control = list(maxit = 1000))$value
    }))
    fit <- qdar(y, 1, 0.05, se = "none", terms = ~ intercept())
    expect_equal(deviance(fit), loss(unname(coef(fit))))
    expect_lt(deviance(fit), lowest * (1 + 1e-5))
    ones <- qdar(y, 1, 0.05, se = "none", xreg = rep(-2, 300))
    expect_lt(deviance(ones), lowest * (1 + 1e-5))
  }
