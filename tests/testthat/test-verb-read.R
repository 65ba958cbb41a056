test_that("one level gives vectors and matrices", {
  fit <- weekly_fit(p = 1)
  expect_named(coef(fit), c("phi1", "b", "beta1"))
  expect_equal(dimnames(vcov(fit)), rep(list(names(coef(fit))), 2))
  expect_equal(confint(fit, level = 0.9), confint.default(fit, level = 0.9))
  expect_equal(confint(fit, 2), confint.default(fit, "b"))
  expect_equal(nobs(fit), 1042)
  expect_equal(nobs(fit, use.fallback = TRUE), 1042)
  expect_equal(unname(fitted(fit) + residuals(fit)), sp500_weekly$ret[-1])
  expect_named(weights(fit), format(sp500_weekly$date[-1]))
  expect_named(coef(weekly_fit(p = 0)), "b")
})

test_that("several levels give a column or an element for each", {
  fit <- weekly_fit(c(0.05, 0.1 + 0.2), 1)
  labels <- c("tau=0.05", "tau=0.3")
  expect_equal(colnames(coef(fit)), labels)
  expect_equal(colnames(fitted(fit)), labels)
  expect_equal(dim(residuals(fit)), c(1042, 2))
  expect_named(deviance(fit), labels)
  expect_named(confint(fit), labels)
  expect_identical(coef(fit, 0.3), coef(fit)[, 2])
  expect_identical(vcov(fit, 0.3), vcov(fit)[[2]])
  expect_identical(confint(fit, tau = 0.3), confint(fit)[[2]])
})

test_that("a ts keeps its times", {
  y <- ts(paper_returns(), start = 1997, frequency = 52)
  expect_equal(tsp(fitted(qdar(y, 2))), c(time(y)[3], tsp(y)[2:3]))
})

test_that("the accessors refuse what they cannot give", {
  fit <- weekly_fit(se = "none")
  expect_refused(vcov(fit), "no standard errors")
  expect_refused(confint(fit), "update")
  expect_refused(coef(fit, 0.1), "not a level")
  for (method in c(coef, fitted, residuals, weights, nobs, deviance)) {
    expect_refused(method(fit, typo = 1), "typo")
  }
})

test_that("the verbs of a fit tell a book and a run what serves instead", {
  book <- book_of(small_market(), c(a = 1000))
  for (verb in c(predict, coef, residuals, confint, simulate, glance)) {
    expect_refused(verb(book), "has no meaning for a book")
  }
  expect_refused(predict(book, n.ahead = 5), "risk_forecast")
  run <- roll_forecast(sp500_weekly, 1, start = 1040)
  expect_refused(confint(run), "`confint\\(\\)` has no meaning for a run")
})
