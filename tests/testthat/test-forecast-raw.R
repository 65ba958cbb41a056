test_that("the mean excess follows the stated rule", {
  set.seed(1)
  h <- -rexp(400)
  for (shift in c(1.5, 4)) {
    residuals <- replace(rnorm(400) + shift, 1:5, 1e-16)
    floor <- mean(abs(residuals)) / 2
    depths <- sort(-(residuals / pmax(sqrt(-h), floor))[-(1:5)], TRUE)
    multiple <- if (shift == 4) {
      mean(depths[1:10]) - depths[11]
    } else {
      mean(depths[depths > 0])
    }
    expect_identical(sum(depths > 0) < 10, shift == 4)
    excess <- cpp_mean_excess(residuals, h, rep(1, 400), 0.05, c(0, -100))
    expect_equal(excess, multiple * c(floor, 10))
    expect_equal(
      cpp_mean_excess(
        c(-residuals, 99), c(-h, 1), c(runif(400), 0), 0.95, c(0, 100)
      ),
      excess
    )
  }
})

test_that("the tails of a sample are at rank alpha (n + 1)", {
  set.seed(2)
  paths <- matrix(rt(3 * 500, 4), 3)
  tau <- c(0.05, 0.9, 0.005, 0.5)
  for (step in 1:3) {
    sums <- colSums(paths[1:step, , drop = FALSE])
    raw <- sample_forecast(sums, tau)
    tails <- mapply(function(tau, sign) {
      sign * lower_tail(sign * sums, min(tau, 1 - tau))
    }, tau, c(1, -1, 1, 1))
    expect_equal(raw$quantile[1, ], tails[1, ])
    expect_equal(raw$excess[1, ], abs(tails[1, ] - tails[2, ]))
  }
  expect_equal(c(sample_forecast(sums, 0.001)$quantile), min(sums))
  # Ties at the edge leave nothing beyond the quantile.
  expect_gt(sample_forecast(rep(c(-1, 0, 1), 30), 0.05)$excess, 0)
})

test_that("a new value passes a sample's VaR as often as it should", {
  set.seed(1)
  chances <- replicate(2000, c(sample_forecast(runif(250), 0.01)$quantile))
  expect_equal(100 * mean(chances), 1, tolerance = 0.05)
})

test_that("sorted figures are ordered and mirror, whatever crosses", {
  set.seed(3)
  tau <- c(0.05, 0.99, 0.01, 0.6, 0.3, 0.9)
  quantile <- replace(matrix(rnorm(600), 100), c(1, 102, 202), NA)
  excess <- matrix(rexp(600), 100)
  raw <- raw_forecasts(quantile, excess)
  sorted <- rearrange_and_flag(raw, tau, FALSE, TRUE)
  expect_identical(is.na(sorted$es), is.na(quantile))
  rising <- function(x) !any(apply(x, 1, is.unsorted, na.rm = TRUE))
  expect_true(rising(sorted$quantile[, order(tau)]))
  expect_true(rising(sorted$es[, c(3, 1, 5)]))
  expect_true(rising(sorted$es[, c(4, 6, 2)]))
  beyond <- sweep(sorted$es - sorted$quantile, 2, sign(tau - 0.5), "*")
  expect_gt(min(beyond, na.rm = TRUE), 0)
  raw <- raw_forecasts(-quantile, excess)
  mirror <- rearrange_and_flag(raw, 1 - tau, FALSE, TRUE)
  expect_equal(mirror$es, -sorted$es)
  expect_identical(mirror$flipped, sorted$flipped)
  plain <- rearrange_and_flag(raw_forecasts(quantile), tau, FALSE)
  expect_identical(plain$quantile, quantile)
})

test_that("a shock that meets a wrong-signed scale term is warned of, once", {
  fit <- weekly_fit(c(0.05, 0.2))
  expect_gt(coef(fit)["beta1", 2], 0)
  expect_silent(predict(fit, newdata = c(0, 0, -3)))
  warnings <- capture_warnings(predict(fit, newdata = c(0, 0, -40)))
  expect_length(warnings, 1)
  expect_match(warnings, "`tau` = 0.2 has the opposite")
  expect_warning(predict(weekly_fit(0.25), newdata = c(0, 0, -40)), "beta1")
})

test_that("an extreme regressor cannot flip the location unnoticed", {
  x <- withr::with_seed(1, rnorm(1000))
  y <- plain_dar(1000, 2) + 0.3 * c(0, x[-1000])
  fit <- qdar(y, 1, xreg = x)
  expect_silent(predict(fit, newdata = 0, xreg = 2))
  expect_silent(predict(fit, newdata = 0, xreg = -50))
  expect_warning(
    forecast <- predict(fit, newdata = 0, xreg = 50), "term xreg outside",
    class = "qdar_warning_sign"
  )
  expect_gt(forecast$quantile, 0)
})

test_that("a side that the sample often has raises no warning", {
  x <- withr::with_seed(1, rnorm(1000))
  y <- plain_dar(1000, 2) + 2 * c(0, x[-1000])
  forecast <- expect_silent(predict(qdar(y, 1, xreg = x), 1, 0.5, xreg = 2))
  expect_gt(forecast$quantile, 0)
})

test_that("central levels may take either sign", {
  tau <- c(0.05, 0.25, 0.3, 0.75, 0.95)
  expect_identical(is_flipped(tau, rep(1, 5), -1, FALSE), tau != 0.3)
  expect_identical(is_flipped(tau, rep(1, 5), 1, TRUE), abs(tau - 0.5) > 0.3)
  expect_false(any(is_flipped(tau, rep(1, 5), -0.5, FALSE)))
})

test_that("one guard serves predict(), risk_forecast() and a run", {
  for (sign in c(1, -1)) {
    y <- sign * sp500_daily$ret[1986:2236]
    tau <- 0.5 - sign * 0.45
    fit <- qdar(y[-251], 3, tau)
    expect_warning(forecast <- predict(fit), class = "qdar_warning_sign")
    expect_warning(
      run <- roll_forecast(y, 3, tau, 251),
      class = "qdar_warning_sign"
    )
    expect_true(run$flipped)
    expect_equal(c(run$quantile), forecast$quantile)
    expect_gt(sign * forecast$quantile, 0)
  }
  expect_warning(
    risk_forecast(qdar(-y[-251], 3), 0.05), "`alpha` = 0.05",
    class = "qdar_warning_sign"
  )
  for (rival in list(dar, qar, tqar)) {
    fit <- rival(sp500_weekly$ret + 30, 1, center = TRUE)
    expect_silent(predict(fit))
    warnings <- capture_warnings(for (x in c(-1, 1)) predict(fit, 1, x * 1e4))
    expect_match(warnings, "opposite of its usual sign")
  }
})
