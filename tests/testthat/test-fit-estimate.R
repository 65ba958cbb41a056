test_that("the loss and the residuals are those of the coefficients", {
  model <- plain_model(paper_returns(), 3)
  fit <- weekly_fit(c(0.1, 0.5, 0.95), se = "none")
  for (k in 1:3) {
    theta <- coef(fit)[, k]
    expect_equal(fit$loss[k], plain_loss(model, theta, fit$tau[k]))
    expect_equal(fit$residuals[, k], model$y - plain_quantile(model, theta),
      tolerance = 1e-6
    )
  }
})

test_that("with a constant scale, the fit is a linear quantile regression", {
  skip_if_not_installed("quantreg")
  model <- plain_model(paper_returns(), 2)
  linear <- coef(quantreg::rq(model$y ~ model$x, 0.1, weights = model$w))
  theta <- coef(weekly_fit(0.1, c(2, 0)))
  expect_equal(c(plain_root(theta[3]), theta[1:2]), linear,
    ignore_attr = TRUE, tolerance = 1e-7
  )
})

test_that("without any lag, the fit is the sample quantile", {
  y <- paper_returns()
  expect_equal(
    predict(qdar(y, 0, 0.1))$quantile, unname(quantile(y, 0.1, type = 1))
  )
})

test_that("a refit at other levels keeps the model", {
  fit <- weekly_fit(weights = "efficient", windows = 10)
  other <- refit_levels(fit, c(0.1, 0.9))
  fresh <- weekly_fit(c(0.1, 0.9), weights = "efficient", windows = 10)
  expect_equal(coef(other), coef(fresh))
  expect_null(other$covariance)
})

test_that("a search that is cut short warns once, and is marked", {
  control <- qdar_control(max_iterations = 1, effort = 0)
  warnings <- capture_warnings(
    fit <- weekly_fit(c(0.1, 0.25), control = control)
  )
  expect_length(warnings, 1)
  expect_match(warnings, "did not converge")
  expect_true("not converged" %in% summary(fit)$levels$reason)
  expect_match(shown_text(fit), "! The search did not converge")
})
