daily <- sp500_daily$ret

test_that("the estimate minimises the documented loss", {
  y <- daily[1:700]
  for (shrink in c(TRUE, FALSE)) {
    fit <- cqdar(y, shrink = shrink)
    expect_true(fit$converged)
    expect_equal(sum(fit$gamma), 1)
    expect_true(all(fit$gamma >= 0))
    loss <- function(phi, gamma) plain_composite_loss(y, phi, gamma, shrink)
    expect_equal(deviance(fit), loss(fit$phi, fit$gamma), tolerance = 1e-8)
    for (j in 1:6) {
      towards <- 0.99 * fit$gamma + 0.01 * (1:6 == j)
      expect_gte(loss(fit$phi, towards), deviance(fit) - 1e-6)
    }
    expect_gt(loss(fit$phi + 0.002, fit$gamma), deviance(fit))
    expect_gt(loss(fit$phi - 0.002, fit$gamma), deviance(fit))
  }
})

test_that("fitted quantiles are the model's, with a range and a market too", {
  data <- stock_data()
  times <- 11:600
  for (given in list("y", c("y", "range"), c("y", "market"), names(data))) {
    fit <- do.call(cqdar, c(data[given], tau = 0.01))
    z <- do.call(plain_composite_terms, data[given])[times - 1, ]
    expect_equal(
      fitted(fit),
      fit$phi * data$y[times - 1] +
        coef(fit)[["c0.01"]] * sqrt(c(z %*% fit$gamma))
    )
  }
})

test_that("a long series gives back the model that made it", {
  set.seed(1)
  size <- 0.949 # the mean of |t5|
  fit <- cqdar(composite_series(rt(40000, 5) / size), shrink = FALSE)
  expect_lt(abs(fit$phi - 0.05), 0.015)
  expect_lt(max(abs(fit$gamma - c(0.3, 0.1, 0.1, 0.2, 0.15, 0.15))), 0.09)
  expect_equal(unname(tail(coef(fit), 3)), qt(fit$tau, 5) / size,
    tolerance = 0.03
  )
})

test_that("the tails match the residuals' quantiles and mean excesses", {
  fit <- cqdar(daily[1:1010], shrink = FALSE)
  errors <- sort(residuals(fit, "standardised"))
  knots <- quantile(errors, 2:18 / 20, type = 5, names = FALSE)
  expect_equal(fit$innovations$knots, knots)
  beyond <- knots[1] - errors[1:100]
  expect_equal(fit$innovations$tail_mean[1], mean(beyond))
  expect_equal(
    fit$innovations$tail_shape[1], 2 - mean(beyond) / (mean(dist(beyond)) / 2)
  )
})

test_that("units, levels and leading zeros change nothing", {
  data <- stock_data()
  terms <- ~ intercept() + ewma(0.9) + sma(5, of = "falls", power = 1)
  fit <- cqdar(data$y, range = data$range, market = data$market)
  other <- cqdar(data$y / 100, range = 7 * data$range, market = data$market / 3)
  expect_equal(coef(other), coef(fit))
  expect_equal(
    fitted(cqdar(1e4 * data$y, terms = terms)),
    1e4 * fitted(cqdar(data$y, terms = terms))
  )
  plain <- cqdar(data$y)
  expect_identical(cqdar(data$y, tau = 0.9)$gamma, plain$gamma)
  expect_warning(padded <- cqdar(c(numeric(40), data$y)), "padded")
  expect_identical(fitted(padded), fitted(plain))
})

test_that("terms replace the means of returns, and keep the long run", {
  y <- daily[1:800]
  fit <- cqdar(y, 0.05, terms = ~ ewma(0.94) + sma(20, of = "falls"))
  expect_named(
    coef(fit), c("phi1", "long_run", "ewma0.94", "sma20_falls", "c0.05")
  )
  z <- cbind(
    filtered_ewma(y, 1, power = 1), filtered_ewma(y, 0.94),
    2 * filtered_sma(y, 20, "falls")
  )[20:799, ]
  expect_equal(
    fitted(fit), fit$phi * y[20:799] + coef(fit)[[5]] * sqrt(c(z %*% fit$gamma))
  )
  expect_lt(abs(mean(residuals(fit) < 0) - 0.05), 0.015)
})

test_that("stale prices and series unlike returns keep their coverage", {
  set.seed(2)
  y <- garch_series(3000)
  cases <- list(
    stale = y * rbinom(3000, 1, 0.5), ticks = round(y),
    skewed = 1 - rexp(3000), drift = y + 1.5, bounded = runif(3000, -1, 1)
  )
  for (name in names(cases)) {
    fit <- cqdar(cases[[name]], tau = c(0.01, 0.05))
    breaches <- colMeans(residuals(fit) < 0)
    expect_true(fit$converged, label = name)
    expect_lt(max(abs(breaches - fit$tau) / c(0.01, 0.02)), 1.001, label = name)
  }
})

test_that("a short series warns, and a shorter one is refused", {
  expect_no_warning(cqdar(daily[1:250]))
  expect_warning(cqdar(daily[1:249]), "249", class = "qdar_warning_short")
  expect_error(cqdar(daily[1:59]), "60 are needed", class = "qdar_error_short")
  expect_error(suppressWarnings(cqdar(c(numeric(300), daily[1:20]))), "zeros")
})

test_that("bad arguments are refused by name", {
  y <- daily[1:300]
  refused <- function(pattern, ...) {
    expect_error(cqdar(y, ...), pattern, class = "qdar_error")
  }
  refused("negative at position 2", range = c(1, -1, abs(y[-(1:2)])))
  refused("one series", market = cbind(a = y, b = y))
  refused("length 299", market = y[-1])
  refused("missing value", range = replace(abs(y), 100, NA))
  refused("constant", market = numeric(300))
  refused("decay", terms = ~ ewma())
  refused("more than once", terms = ~ ewma(0.9) + ewma(0.9))
  refused("shrink", shrink = NA)
  refused("shrink", shrnk = FALSE)
  expect_warning(cqdar(y, market = 500 + cumsum(y)), "prices")
})

test_that("standard errors match the spread over samples, and use no seed", {
  set.seed(3)
  fits <- replicate(60, simplify = FALSE, {
    cqdar(composite_series(rnorm(1000, sd = 1.25)), shrink = FALSE)
  })
  state <- .Random.seed
  errors <- sqrt(vapply(fits[1:12], \(fit) diag(vcov(fit)), numeric(10)))
  expect_identical(.Random.seed, state)
  ratio <- rowMeans(errors) / apply(vapply(fits, coef, numeric(10)), 1, sd)
  expect_true(all(ratio > 0.6 & ratio < 1.6))
  expect_identical(
    withr::with_options(list(qdar.threads = 1), vcov(fits[[1]])),
    withr::with_options(list(qdar.threads = 2), vcov(fits[[1]]))
  )
})

test_that("update() keeps what it is not told to change", {
  data <- stock_data()
  fit <- cqdar(data$y, range = data$range, terms = ~ ewma(0.9))
  expect_identical(
    coef(update(fit, shrink = FALSE)),
    coef(cqdar(data$y, range = data$range, terms = ~ ewma(0.9), shrink = FALSE))
  )
  expect_identical(
    coef(update(fit, range = NULL, terms = NULL)), coef(cqdar(data$y))
  )
})

test_that("diagnose() passes the model's own series and fails a missed lag", {
  set.seed(4)
  errors <- rnorm(2000, sd = 1.25)
  p_value <- function(errors) {
    tests <- diagnose(cqdar(composite_series(errors), 0.05), nsim = 999)$tests
    tests$p.value[tests$test == "Q"]
  }
  expect_gt(p_value(errors), 0.05)
  expect_lt(p_value(errors + 0.3 * c(0, 0, 0, head(errors, -3))), 0.01)
})
