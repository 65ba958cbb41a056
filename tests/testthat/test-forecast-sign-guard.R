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

test_that("an unusual sign inside the fitted range raises no warning", {
  x <- withr::with_seed(1, rnorm(1000))
  y <- plain_dar(1000, 2) + 2 * c(0, x[-1000])
  forecast <- expect_silent(predict(qdar(y, 1, xreg = x), 1, 0.5, xreg = 2))
  expect_gt(forecast$quantile, 0)
})

test_that("central levels may take either sign", {
  expect_equal(
    scale_flipped(c(0.05, 0.2, 0.25, 0.95), 1, c(-1, -1, -1, 1)),
    c(TRUE, TRUE, FALSE, FALSE)
  )
})
