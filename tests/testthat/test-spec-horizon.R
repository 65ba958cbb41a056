growth <- withr::with_seed(1, {
  x <- c(stats::filter(rnorm(200), 0.8, "recursive"))
  news <- 0.5 - 0.3 * c(0, x[-200]) + rnorm(200)
  y <- c(stats::filter(news, 0.3, "recursive"))
  data.frame(y, x)
})
sums <- sapply(2:197, function(t) sum(growth$y[t + 0:3]))

test_that("a direct fit is the regression of the sums on what preceded them", {
  skip_if_not_installed("quantreg")
  fit <- qar(growth$y, 1, 0.1, xreg = growth$x, horizon = 4)
  plain <- quantreg::rq(sums ~ y + x, 0.1, growth[1:196, ])
  expect_equal(coef(fit), coef(plain), ignore_attr = TRUE)
  expect_equal(fitted(fit), fitted(plain), ignore_attr = TRUE)
  expect_equal(augment(fit)$actual, sums)
  ahead <- unname(predict(plain, growth[200, ]))
  for (centred in list(fit, update(fit, center = TRUE))) {
    expect_equal(
      tidy(predict(centred))[c("horizon", "quantile")],
      data.frame(horizon = 4, quantile = ahead),
      ignore_attr = TRUE
    )
  }
  risk <- risk_forecast(fit, 0.1, n.ahead = 4)
  expect_equal(c(risk$horizon, risk$VaR), c(4, -ahead))
  expect_match(shown_text(fit), "196 observations; each the sum of 4")
})

test_that("a QDAR of sums minimises their loss, whatever its terms", {
  fit <- qdar(growth$y, 1, 0.25, center = TRUE, horizon = 4)
  lag <- growth$y[1:196] - mean(growth$y)
  loss <- function(theta) {
    u <- sums - 4 * mean(growth$y) - theta[1] * lag -
      signed_sqrt(theta[2] + theta[3] * lag^2)
    sum(u * (0.25 - (u < 0)) / (1 + abs(lag)^3))
  }
  expect_equal(deviance(fit), loss(coef(fit)), ignore_attr = TRUE)
  expect_gte(optim(coef(fit), loss)$value, deviance(fit) - 1e-8)
  decayed <- update(fit, terms = ~ ewma(), weights = "efficient")
  expect_equal(augment(decayed, newdata = growth$y)$.fitted, fitted(decayed))
})

test_that("standard errors grow by what the overlap of normal sums implies", {
  y <- withr::with_seed(2, rnorm(4000))
  fit <- qar(y, 0, c(0.5, 0.75), horizon = 4)
  # The signs of two normals with correlation r have 2 asin(r) / pi.
  inflation <- 1 + 2 * sum(2 * asin(1:3 / 4) / pi)
  plain <- qar(rowSums(embed(y, 4))[-1], 0, 0.5)
  expect_equal(c(vcov(fit, 0.5) / vcov(plain)), inflation, tolerance = 0.1)
  expect_equal(vcov(fit, joint = TRUE)[2, 2], c(vcov(fit, 0.75)))
})

test_that("a rolling run sees only the sums that have ended", {
  fit <- qar(growth$y, 1, 0.25, xreg = growth$x, horizon = 4)
  run <- roll_forecast(fit, start = 181, refit_every = 7)
  expect_equal(run$actual, sums[180:196])
  early <- qar(growth$y[1:194], 1, 0.25, xreg = growth$x[1:194], horizon = 4)
  expect_equal(
    c(run$quantile[15:17], predict(run)$quantile),
    c(cbind(1, as.matrix(growth[c(194:196, 200), ])) %*% coef(early))
  )
  expect_equal(backtest(run)$n.ahead, 4)
  expect_equal(update(run)$quantile, run$quantile)
})

test_that("what needs single steps or independent rows is refused", {
  fit <- qdar(growth$y, 1, 0.25, center = TRUE, horizon = 4)
  expect_refused(predict(fit, 2), "no model of the single steps")
  expect_refused(simulate(fit), "no model of the single steps")
  expect_refused(qdar_stationarity(fit), "no model of the single steps")
  expect_refused(roll_forecast(fit, n.ahead = 2), "no model of the single")
  expect_refused(diagnose(fit), "sums overlap")
  expect_refused(BIC(fit), "sums overlap")
  expect_refused(update(fit, se = "bootstrap"), "sums overlap")
  expect_refused(update(fit, horizon = 100), "too few observations")
  expect_refused(update(fit, horizon = 1.5), "horizon")
})

test_that("the overlap that is allowed for lasts as the residuals do", {
  withr::local_seed(1)
  lasting <- function(y) {
    lasting_overlap(model_problem(qar(y, 0, 0.5, horizon = 8, se = "none")))
  }
  expect_equal(lasting(rnorm(20000))$horizon, 8, tolerance = 0.15)
  # The long-run variance of sums of an AR(1), over their variance.
  expected <- 64 * (1.8 / 0.2) / sum(0.8^abs(outer(1:8, 1:8, "-")))
  y <- c(arima.sim(list(ar = 0.8), 20000))
  expect_equal(lasting(y)$horizon, expected, tolerance = 0.15)
})

test_that("a trend that the model misses does not make a regressor matter", {
  withr::local_seed(1)
  persistent <- \(rho) c(arima.sim(list(ar = rho), 200, sd = sqrt(1 - rho^2)))
  covered <- replicate(100, quietly({
    y <- persistent(0.95) + rnorm(200)
    fit <- qar(y, 1, 0.1, xreg = persistent(0.9), horizon = 8)
    covers <- \(...) findInterval(0, confint(fit, "xreg", ...)) == 1
    c(covers(), covers(method = "wald"))
  }))
  expect_gte(mean(covered[1, ]), 0.91)
  expect_lt(mean(covered[2, ]), 0.91)
})

test_that("the density of a sum is titled so", {
  fit <- sqdar(paper_returns(), 1, 0.05, se = "none", horizon = 4)
  expect_match(
    density_title(predict(fit, type = "density")), "sum of the next 4 obs"
  )
})

test_that("the forecast of a sum has Student's interval for few sums", {
  y <- withr::with_seed(1, diff(rnorm(203)))
  forecast <- predict(qar(y, 1, 0.25, horizon = 4))
  expect_equal(
    forecast$upper - forecast$quantile, qt(0.975, 198 / 12) * forecast$std.error
  )
})
