test_that("a QAR is quantreg's fit, with about its standard errors", {
  skip_if_not_installed("quantreg")
  lags <- embed(paper_returns(), 4)
  fit <- qar(paper_returns(), 3, c(0.1, 0.5))
  for (tau in fit$tau) {
    theirs <- quantreg::rq(lags[, 1] ~ lags[, -1], tau = tau)
    expect_equal(coef(fit, tau), coef(theirs), ignore_attr = TRUE)
    errors <- suppressWarnings(summary(theirs, se = "nid"))$coefficients[, 2]
    expect_equal(sqrt(diag(vcov(fit, tau))), errors,
      tolerance = 0.1, ignore_attr = TRUE
    )
  }
  expect_named(coef(fit, 0.1), paste0("phi", 0:3))
})

test_that("a QAR of order 0 is the sample quantile", {
  y <- paper_returns()
  expect_equal(coef(qar(y, 0, 0.1)), c(phi0 = sort(y)[105]))
})

test_that("the order of a QDAR fit serves its rivals", {
  y <- paper_returns()
  expect_identical(qar(y, qdar(y, 2, se = "none")$p)$p, 2L)
  expect_refused(qar(y, c(1, 2)), "`p`")
})

test_that("a TQAR has the lowest loss of all splits, ties included", {
  skip_if_not_installed("quantreg")
  lowest <- function(y, tau) {
    lags <- embed(y, 3)
    x <- cbind(1, lags[, -1])
    regime <- function(rows) {
      usable <- sum(rows) >= 6 && qr(x[rows, ])$rank == 3
      if (usable) quantreg_loss(x[rows, ], lags[rows, 1], tau) else Inf
    }
    min(outer(1:2, unique(quantile(y, 10:90 / 100)), Vectorize(function(d, r) {
      regime(lags[, d + 1] <= r) + regime(lags[, d + 1] > r)
    })))
  }
  set.seed(1)
  cases <- list(
    paper_returns()[1:200], round(rt(150, 4)), rnorm(100) * (runif(100) > 0.3),
    rcauchy(40), replace(rnorm(100), 50, 1e6)
  )
  for (y in cases) {
    fit <- tqar(y, 2, c(0.2, 0.5), se = "none")
    expect_equal(fit$loss, c(lowest(y, 0.2), lowest(y, 0.5)), tolerance = 1e-8)
  }
})

test_that("a TQAR finds the regimes of a threshold process", {
  set.seed(2)
  y <- rnorm(1500)
  for (t in 3:1500) {
    y[t] <- y[t] + if (y[t - 2] <= 0.5) 1 + 0.5 * y[t - 1] else -0.5 * y[t - 1]
  }
  fit <- tqar(y, 2, 0.5)
  expect_identical(fit$delay, 2L)
  expect_lt(abs(fit$threshold - 0.5), 0.1)
  z <- (coef(fit) - c(1, 0.5, 0, 0, -0.5, 0)) / sqrt(diag(vcov(fit)))
  expect_lt(max(abs(z)), 3.5)
  expect_identical(tqar(y, 2, 0.5, delay = 1)$delay, 1L)
})

test_that("a TQAR follows the units, and not the threads", {
  y <- paper_returns()
  fit <- function(y, threads) {
    tqar(y, 2, c(0.1, 0.9), se = "none", control = qdar_control(threads))
  }
  base <- fit(y, 1)
  expect_identical(coef(fit(y, 2)), coef(base))
  for (unit in c(1e-6, 1e6)) {
    expect_equal(fitted(fit(y * unit, 1)) / unit, fitted(base))
  }
})

test_that("bad input is refused by name", {
  y <- paper_returns()
  expect_refused(qar(y), "`p` must be given")
  expect_refused(tqar(y, 0), "`p`")
  expect_refused(tqar(y, 2, delay = 3), "`delay`")
  expect_refused(tqar(y[1:15], 3), "too few")
  expect_refused(tqar(sign(y), 1), "No threshold")
  expect_refused(qar(rep(c(-1, 1), 50), 2), "full rank")
  expect_refused(qar(y, 1, weights = "cubic"), "weights")
})
