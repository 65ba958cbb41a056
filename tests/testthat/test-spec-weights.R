y <- paper_returns()
lags <- abs(embed(y, 3)[, -1])
weights_of <- function(...) weights(qdar(y, 2, 0.1, se = "none", ...))

test_that("cubic weights are the paper's, at any scale", {
  expect_equal(weights_of(), 1 / (1 + rowSums(lags^3)))
  expect_equal(weights_of(weight_scale = 3), 1 / (1 + rowSums((lags / 3)^3)))
  robust <- median(abs(y)) / qnorm(0.75)
  expect_equal(
    weights_of(weight_scale = "auto"), 1 / (1 + rowSums((lags / robust)^3))
  )
  t <- 11:length(y)
  expect_equal(
    weights_of(windows = 10),
    1 / (1 + abs(y[t - 1])^3 + abs(y[t - 2])^3 + plain_window(y, 10, t)^1.5)
  )
})

test_that("the other kinds follow their formulas", {
  limit <- quantile(abs(y), 0.95, names = FALSE)
  excess <- rowSums(lags * (lags > limit))
  expect_equal(
    weights_of(weights = "ling"), ifelse(excess == 0, 1, (limit / excess)^3)
  )
  expect_equal(weights_of(weights = "none"), rep(1, 1041))
  recent <- sapply(3:length(y), function(t) plain_window(y, min(22, t - 1), t))
  expect_equal(
    weights_of(weights = "volatility"), 1 / sqrt(0.1 + recent / mean(y^2))
  )
})

test_that("efficient weights invert the scale of a first fit, level by level", {
  model <- plain_model(y, 2)
  fit <- qdar(y, 2, c(0.1, 0.8), weights = "efficient")
  for (k in 1:2) {
    scale <- abs(plain_scale(model, coef(qdar(y, 2, fit$tau[k]))))
    model$w <- pmin(sqrt(median(scale) / scale), 2)
    expect_equal(weights(fit)[, k], model$w, tolerance = 1e-5)
    expect_equal(fit$loss[k], plain_loss(model, coef(fit)[, k], fit$tau[k]),
      tolerance = 1e-5
    )
    expect_equal(unname(vcov(fit)[[k]]), plain_covariance(model, fit, k),
      tolerance = 1e-4
    )
  }
  expect_equal(vcov(fit, joint = TRUE)[6:10, 6:10], vcov(fit)[[2]],
    ignore_attr = TRUE
  )
})

test_that("numeric weights may include the lags, and their size is free", {
  fit <- qdar(y, 2, 0.1)
  for (given in list(weights(fit), c(NA, NA, 1000 * weights(fit)))) {
    again <- qdar(y, 2, 0.1, weights = given)
    expect_equal(coef(again), coef(fit), tolerance = 1e-6)
    expect_equal(vcov(again), vcov(fit), tolerance = 1e-5)
  }
})

test_that("a weight of 0 leaves an observation out", {
  given <- rep(1:0, c(600, 443))
  expect_equal(
    coef(qdar(y, 1, weights = given)), coef(qdar(y[1:600], 1, weights = "none"))
  )
})

test_that("with an automatic scale, units change nothing else", {
  for (kind in weight_kinds) {
    base <- qdar(y, 1, weights = kind, weight_scale = "auto")
    for (unit in c(1e-6, 1e6)) {
      fit <- qdar(y * unit, 1, weights = kind, weight_scale = "auto")
      units <- c(1, unit^2, 1)
      expect_equal(coef(fit) / units, coef(base), tolerance = 1e-6)
      expect_equal(vcov(fit) / outer(units, units), vcov(base),
        tolerance = 1e-5
      )
    }
  }
})

test_that("wrong weights are refused", {
  expect_refused(weights_of(weights = "cubik"), "Did you mean `cubic`")
  expect_refused(weights_of(weights = 1:5), "length 5")
  expect_refused(weights_of(weights = y), "negative")
  expect_refused(weights_of(weights = 0 * y), "all 0")
  expect_refused(weights_of(weights = cbind(y^2, y^2)), "one column")
  expect_refused(weights_of(weight_scale = 0), "weight_scale")
})

test_that("a tiny effective sample and an extreme level are warned of", {
  expect_warning(qdar(y * 100, 3), "only 21", class = "qdar_warning_weights")
  expect_warning(qdar(y, 1, 0.001, se = "none"), class = "qdar_warning_extreme")
  expect_no_warning(suppressMessages(qdar(y / 100, 3)))
  expect_silent(qdar(y[1:100], 1, c(0.05, 0.95)))
  expect_equal(effective_size(c(1, 1, 2) * 1e-200), 16 / 6)
})

test_that("the core's median is R's, whatever the order and the ties", {
  withr::local_seed(1)
  for (n in c(1:20, 100, 1001, 20000)) {
    x <- rexp(n)
    peak <- pmin(1:n, n:1)
    for (y in list(x, sort(x), rev(sort(x)), ceiling(x), 1 + 0 * x, peak + 0)) {
      expect_equal(cpp_robust_scale(y), median(y) / qnorm(0.75))
    }
  }
})

test_that("a short sample is advised only a model that can serve it", {
  y <- withr::with_seed(1, rnorm(90))
  advice <- \(y) conditionMessage(rlang::catch_cnd(qar(y, 1, 0.05), "warning"))
  expect_match(advice(y), "cqdar")
  expect_match(advice(ts(y, 1990, frequency = 4)), "sqdar")
  expect_no_match(advice(ts(y, 1990, frequency = 4)), "cqdar")
  expect_no_match(advice(y[1:50]), "qdar")
})
