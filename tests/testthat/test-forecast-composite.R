daily <- sp500_daily$ret

test_that("VaR and ES are those of one distribution", {
  fit <- cqdar(daily[1:500])
  alpha <- c(0.0001, 0.01, 0.1, 0.13, 0.5)
  risk <- expect_no_warning(risk_forecast(fit, alpha))
  expect_equal(risk$VaR, -predict(fit, tau = alpha)$quantile)
  distribution <- predictive(fit)()
  quantiles <- function(u) c(distribution$step(u, FALSE)$quantile)
  means <- vapply(alpha, function(level) {
    integrate(quantiles, 0, level, rel.tol = 1e-7)$value / level
  }, 0)
  expect_equal(risk$ES, -means, tolerance = 1e-5)
  upper <- rearrange_and_flag(distribution$step(0.8, TRUE), 0.8, TRUE, TRUE)$es
  expect_equal(c(upper), integrate(quantiles, 0.8, 1)$value / 0.2,
    tolerance = 1e-4
  )
  expect_true(all(diff(quantiles(1:9999 / 1e4)) > 0))
})

test_that("no last return gives the risk a wrong sign", {
  set.seed(1)
  y <- c(stats::filter(rnorm(500), -0.6, "recursive"))
  fit <- cqdar(y, c(0.01, 0.1, 0.9), terms = ~ sma(100), shrink = FALSE)
  for (last in c(-1e3, -30, 0, 30, 1e3)) {
    forecast <- predict(fit, 1, c(y, last))
    expect_identical(sign(forecast$quantile), c(-1, -1, 1))
  }
})

test_that("a series stands for its composite fit", {
  data <- stock_data()
  expect_identical(
    risk_forecast(data$y, market = data$market),
    risk_forecast(cqdar(data$y, market = data$market))
  )
  expect_error(risk_forecast(data$y, newdata = data$y), "needs a fit")
})

test_that("new data are read with their range and market", {
  data <- stock_data()
  fit <- cqdar(data$y, market = data$market)
  expect_equal(
    predict(fit, 1, data$y[1:599], market = data$market[1:599])$quantile,
    unname(fitted(fit)[590, ])
  )
  expect_error(predict(fit, 1, data$y), "market", class = "qdar_error")
  expect_error(predict(fit, market = data$market), "newdata")
  expect_error(predict(fit, 1, data$y, range = data$range), "has none")
  expect_error(
    predict(fit, 1, data$y[1:9], market = data$market[1:9]),
    class = "qdar_error_short"
  )
})

test_that("a path updates the terms as the fit does", {
  y <- daily[1:400]
  fit <- cqdar(y, terms = ~ ewma(0.9, "falls", 1) + sma(3))
  path <- simulate(fit, seed = 1, n = 5000, burn_in = 0)$sim_1
  seen <- tail(augment(update(fit, tau = 0.5), c(y, path)), 5000)
  # With other coefficients the same seed must give the same innovations.
  fit$gamma <- rev(fit$gamma)
  fit$tau <- 0.5
  other <- simulate(fit, seed = 1, n = 5000, burn_in = 0)$sim_1
  again <- tail(augment(fit, c(y, other)), 5000)
  expect_gt(sd(path - other), 0.01)
  expect_equal(seen$.resid / seen$.scale, again$.resid / again$.scale)
  expect_lt(abs(mean(seen$.hit) - 0.5), 0.025)
})

test_that("a path takes the market of the day with the same rank", {
  data <- stock_data()
  fit <- cqdar(data$y, market = data$market)
  track <- composite_filter(fit)
  day <- which.min(residuals(fit, "standardised"))
  # The first step is a crash, and then only the market of that day differs.
  second <- function(fit) {
    composite_paths(fit, fit, 2L, 1L, new_sampling(1), -20)[2]
  }
  market <- tail(track$scale, 1) * track$data[10 + day, 2] / track$scale[day]
  z <- plain_composite_terms(c(data$y, -20))[601, ]
  falls <- 4 * filtered_ewma(c(track$data[, 2], market), 0.9, "falls", 1)[601]
  calm <- fit
  calm$gamma <- c(1, numeric(6))
  calm$phi <- 0
  innovation <- second(calm) / sqrt(z[1])
  expect_equal(
    second(fit), -20 * fit$phi + innovation * sqrt(sum(fit$gamma * c(z, falls)))
  )
})

test_that("ten-day risk matches paths drawn in plain R", {
  y <- daily[1:1000]
  fit <- cqdar(y)
  set.seed(2)
  decay <- c(1, 0.5, 0.9, 0.97, 0.8, 0.95)
  weights <- vapply(decay, function(d) sum(d^(0:999)), 0)
  sums <- matrix(sqrt(plain_composite_terms(y)[1000, ]) * weights, 6, 40000)
  last <- y[1000]
  total <- 0
  for (step in 1:10) {
    errors <- cpp_innovation_tails(fit$innovations, runif(40000))$quantile
    scale <- sqrt(colSums(fit$gamma * (sums / weights)^2))
    last <- fit$phi * last + errors * scale
    total <- total + last
    sums <- decay * sums +
      rbind(abs(last), 2 * pmax(-last, 0))[rep(1:2, c(4, 2)), ]
    weights <- decay * weights + 1
  }
  risk <- risk_forecast(fit, 0.025, 10)[10, ]
  bound <- quantile(total, 0.025, names = FALSE)
  expect_equal(risk$VaR, -bound, tolerance = 0.03)
  expect_equal(risk$ES, -mean(total[total <= bound]), tolerance = 0.03)
})

test_that("paths obey the seed and ignore the threads", {
  fit <- do.call(cqdar, stock_data())
  draw <- function(threads) {
    withr::local_options(qdar.threads = threads)
    set.seed(3)
    risk_forecast(fit, n.ahead = 5, nsim = 20000)
  }
  expect_identical(draw(1), draw(2))
})
