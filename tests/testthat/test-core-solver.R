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

test_that("the default search reaches the best known losses", {
  known <- read.csv(system.file("bench", "best-loss.csv", package = "qdar"))
  stocks <- 100 * diff(log(EuStockMarkets))
  series <- list(
    sp500_weekly = paper_returns(), DAX = stocks[, "DAX"],
    FTSE = stocks[, "FTSE"], SMI_300 = stocks[1:300, "SMI"]
  )
  fits <- Map(quiet_fit, series[known$series], known$p, known$tau)
  gap <- vapply(fits, deviance, 0) / known$loss - 1
  tail <- known$tau <= 0.25 | known$tau >= 0.75

  expect_length(gap, 126)
  expect_true(all(vapply(fits, `[[`, NA, "converged")))
  expect_gte(mean(gap[tail] <= 1e-6), 0.95)
  expect_lte(max(gap[tail]), 2e-4)
  expect_gte(mean(gap[!tail] <= 1e-4), 0.9)
  expect_lte(max(gap[!tail]), 5e-4)
})

test_that("the simplex agrees with quantreg, on ties too", {
  skip_if_not_installed("quantreg")
  withr::local_seed(1)
  control <- qdar_control(threads = 1)
  for (case in 1:60) {
    n <- sample(c(15, 60, 500), 1)
    tied <- case %% 2 == 0
    draw <- function(k) if (tied) round(rnorm(k)) else rnorm(k)
    x <- cbind(1, matrix(draw(3 * n), n))
    y <- x[, 2] + draw(n)
    w <- if (case %% 3 == 0) rep(1, n) else runif(n)
    tau <- sample(c(0.02, 0.25, 0.5, 0.9), 1)

    fit <- cpp_solve(y, x, x[, 0], w, tau, control, NULL)
    expect_true(fit$converged)
    expect_equal(fit$loss, quantreg_loss(x * w, y * w, tau), tolerance = 1e-9)
    if (!tied && case %% 3 != 0) {
      theirs <- quantreg::rq.fit(x * w, y * w, tau)$coefficients
      expect_equal(drop(fit$coefficients), unname(theirs), tolerance = 1e-8)
    }
  }
})

test_that("the loss is that of the estimates, and no nearby point is lower", {
  withr::local_seed(2)
  for (seed in 1:4) {
    for (y in awkward_series(seed)) {
      p <- sample(3, 1)
      tau <- runif(1, 0.03, 0.97)
      fit <- quiet_fit(y, p, tau)
      model <- plain_model(y, p)
      loss <- plain_loss(model, coef(fit), tau)
      nearby <- replicate(60, {
        moved <- runif(2 * p + 1) < 0.7
        shift <- moved * rnorm(2 * p + 1) * 10^runif(1, -8, -3)
        plain_loss(model, coef(fit) + shift, tau)
      })
      expect_true(fit$converged)
      expect_equal(unname(deviance(fit)), loss, tolerance = 1e-8)
      expect_gte(min(nearby), loss * (1 - 1e-8))
    }
  }
})

test_that("mirroring the series and the level mirrors the fit", {
  tau <- c(0.05, 0.2, 0.45, 0.6)
  for (seed in 1:3) {
    for (y in awkward_series(seed)) {
      fit <- quiet_fit(y, 2, tau)
      mirror <- quiet_fit(-y, 2, rev(1 - tau))
      expect_equal(rev(mirror$loss), fit$loss, tolerance = 1e-8)
      expect_equal(coef(mirror)[, 4:1] * c(1, 1, -1, -1, -1), coef(fit),
        tolerance = 1e-4, ignore_attr = TRUE
      )
    }
  }
})

test_that("the loss never rises with the order on a common sample", {
  tau <- c(0.05, 0.3, 0.5, 0.9)
  for (seed in 1:2) {
    for (y in awkward_series(seed, 300)[1:4]) {
      loss <- suppressWarnings(qdar_order(y, 4, tau))$loss
      expect_true(all(diff(loss) <= 1e-9 * loss[-1, ]))
    }
  }
  # Separate fits share no starting point, so this tests the search.
  y <- plain_dar(400, 9)
  w <- c(numeric(4), plain_model(y, 4)$w)
  loss <- sapply(1:4, function(p) quiet_fit(y, p, tau, weights = w)$loss)
  expect_true(all(diff(t(loss)) <= 0))
})

test_that("the search is the same in any units", {
  tau <- c(0.01, 0.35, 0.5, 0.8)
  y <- paper_returns()
  fit <- quiet_fit(y, 3, tau, weight_scale = "auto")
  for (unit in c(1e-6, 0.01, 7, 1e6)) {
    scaled <- quiet_fit(unit * y, 3, tau, weight_scale = "auto")
    expect_equal(scaled$loss / unit, fit$loss, tolerance = 1e-10)
    expect_equal(coef(scaled) / c(1, 1, 1, unit^2, 1, 1, 1), coef(fit),
      tolerance = 1e-6
    )
  }
})

test_that("minima off a vertex are reached in few steps", {
  fit <- quiet_fit(paper_returns(), 3, c(0.1, 0.25, 0.35, 0.65))
  expect_true(all(colSums(fit$residuals == 0) < 7))
  expect_true(all(fit$converged))
  expect_lte(max(fit$iterations), 20)
})

test_that("a search that is cut short says so", {
  control <- qdar_control(max_iterations = 1, effort = 0)
  fit <- quiet_fit(paper_returns(), 3, 0.35, control = control)
  expect_false(fit$converged)
  expect_identical(fit$starts, 1L)
  expect_gt(fit$loss, quiet_fit(paper_returns(), 3, 0.35)$loss)
})

test_that("a median among exact zeros gives coefficients of exactly 0", {
  y <- awkward_series(1, 1000)$illiquid
  expect_identical(unname(coef(quiet_fit(y, 2, 0.5))), numeric(5))
})

test_that("a series too long to be sketched whole is still solved exactly", {
  skip_if_not_installed("quantreg")
  y <- plain_dar(40000, 3)
  model <- plain_model(y, 1)
  fit <- quiet_fit(y, 1, 0.1)
  loss <- function(theta) plain_loss(model, theta, 0.1)
  expect_equal(unname(deviance(fit)), loss(coef(fit)))

  # At a minimum, the linearised problem has next to nothing to gain.
  error <- model$y - plain_quantile(model, coef(fit))
  gradient <- plain_gradient(model, coef(fit))
  linear <- quantreg_loss(model$w * gradient, model$w * error, 0.1)
  expect_equal(linear, loss(coef(fit)), tolerance = 1e-8)
})

test_that("a thinned series gets its exact descent at any effort", {
  y <- plain_dar(20000, 3)
  loss <- quiet_fit(y, 1, 0.1)$loss
  for (effort in c(0, 0.01)) {
    control <- qdar_control(effort = effort)
    expect_equal(quiet_fit(y, 1, 0.1, control = control)$loss, loss)
    run <- roll_forecast(c(y, 0, 0), 1, 0.1, 20001, control = control)
    expect_equal(unname(run$loss[1, 1]), loss)
  }
})

test_that("a rolling run keeps up with fresh fits, within the same bounds", {
  y <- paper_returns()[1:700]
  tau <- c(0.05, 0.5, 0.9)
  origins <- 605:700
  for (window in list(NULL, 300)) {
    run <- suppressWarnings(roll_forecast(y, 3, tau, 605, window = window))
    fresh <- t(vapply(origins, function(origin) {
      past <- tail(y[seq_len(origin - 1)], c(window, origin)[1])
      quiet_fit(past, 3, tau)$loss
    }, tau))
    gap <- run$loss / fresh - 1
    expect_gte(mean(gap[, -2] <= 1e-6), 0.99)
    expect_lte(max(gap[, -2]), 2e-4)
    expect_gte(mean(gap[, 2] <= 1e-4), 0.9)
    expect_lte(max(gap[, 2]), 5e-4)
  }
})

test_that("a rolling run leaves a minimum that a new one has undercut", {
  run <- roll_forecast(sp500_weekly[1:987, ], 3, 0.025, start = 501)
  fresh <- qdar(sp500_weekly[1:986, ], 3, 0.025)
  expect_equal(run$loss[[487]], deviance(fresh), ignore_attr = TRUE)
  expect_equal(run$quantile[[487]], -7.692, tolerance = 1e-4)
})

test_that("a fit with an intercept is as low as optim() from all its valley", {
  for (first in c(124, 244, 424)) {
    y <- sp500_weekly$ret[first + 0:299]
    model <- plain_model(y, 1)
    model$x <- cbind(model$x, 1)
    loss <- function(theta) plain_loss(model, theta, 0.05)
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
})

test_that("a regressor in both parts, or far from 0, hides no lower minimum", {
  y <- index_returns("DAX")[201:600]
  later <- as.numeric(seq_along(y) > 200)
  for (x in list(later, 20 + abs(index_returns("FTSE")[201:600]))) {
    fit <- suppressWarnings(
      qdar(y, 1, 0.05, se = "none", xreg = x, scale_xreg = later),
      classes = "qdar_warning_regressor"
    )
    model <- plain_model(y, 1)
    model$x <- cbind(model$x, x[-400])
    model$z <- cbind(model$z, later[-400])
    model$w <- weights(fit)
    loss <- function(theta) plain_loss(model, theta, 0.05)
    lowest <- min(sapply(seq(-3, 3, by = 0.25), function(root) {
      start <- c(0, (-1.5 - root) / max(x), -2, -0.1, 2 + root * abs(root))
      optim(start, loss, control = list(maxit = 1000))$value
    }))
    expect_equal(deviance(fit), loss(unname(coef(fit))))
    expect_lt(deviance(fit), lowest * (1 + 1e-5))
  }
})
