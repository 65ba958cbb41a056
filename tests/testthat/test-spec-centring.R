test_that("a regressor far from 0 is warned of, unless that is provided for", {
  y <- sp500_weekly$ret
  x <- withr::with_seed(1, rnorm(length(y), 20))
  expect_warning(qdar(y, 1, xreg = x), class = "qdar_warning_regressor")
  expect_silent(qdar(y, 1, xreg = x, center = "all"))
  expect_silent(qdar(y, 1, xreg = x - 20))
  expect_error(qdar(y, 1, center = "some"), "all", class = "qdar_error")
})

test_that("centring all is centring by hand, in later calls too", {
  y <- sp500_weekly$ret
  x <- withr::with_seed(1, rnorm(length(y), 20))
  fit <- qdar(y, 1, xreg = x, center = "all")
  hand <- qdar(y, 1, xreg = x - mean(x), center = TRUE)
  expect_equal(unname(fit$xreg_center), mean(x))
  expect_equal(coef(fit), coef(hand))
  expect_equal(coef(update(fit, tau = 0.1)), coef(update(hand, tau = 0.1)))
  expect_equal(
    predict(fit, newdata = 1, xreg = 21)$quantile,
    predict(hand, newdata = 1, xreg = 21 - mean(x))$quantile
  )
})

test_that("a factor regressor is told to become dummies", {
  f <- factor(rep_len(letters[1:5], nrow(sp500_weekly)))
  for (xreg in list(f, data.frame(f))) {
    expect_error(qdar(sp500_weekly$ret, 1, xreg = xreg), "model.matrix")
  }
})

test_that("only a model without an intercept is warned of a far mean", {
  y <- sp500_weekly$ret[1:400] + 5
  doubts <- function(code) grep("no intercept", capture_warnings(code))
  expect_length(doubts(qdar(y, 1)), 1)
  own <- ~ intercept()
  expect_length(doubts(qdar(y, 1, terms = own)), 0)
  expect_length(doubts(sqdar(y, 1, terms = own)), 0)
  expect_length(doubts(qdar_order(y, 2, 0.2, terms = own)), 0)
  expect_length(doubts(roll_forecast(y, 1, start = 400, terms = own)), 0)
})
