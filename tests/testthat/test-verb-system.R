y <- index_returns()
fit <- mqdar(y, 1, c(0.05, 0.9), center = TRUE)
ftse <- fit$equations$FTSE

test_that("the accessors gather the equations", {
  expect_equal(dim(coef(fit)), c(5, 2, 2))
  expect_equal(coef(fit)[, "FTSE", ], coef(ftse))
  expect_equal(coef(fit, 0.9)[, "FTSE"], coef(ftse, 0.9))
  for (method in c(vcov, confint, fitted, residuals, weights, deviance)) {
    expect_identical(method(fit)$FTSE, method(ftse))
  }
  expect_equal(nobs(fit), 799)
})

test_that("the tables start with the series", {
  for (method in c(tidy, glance, augment, anova, predict)) {
    table <- method(fit)
    expect_equal(names(table)[1], "series")
    expect_equal(table[table$series == "FTSE", -1], method(ftse),
      ignore_attr = TRUE
    )
  }
  check <- diagnose(fit, 4, nsim = 100)
  expect_equal(
    check$tests$statistic[7:12], diagnose(ftse, 4, nsim = 1)$tests$statistic
  )
  expect_match(shown_text(check), "2 series.*FTSE 0.90 4")
})

test_that("a forecast from the past alone is the fitted value", {
  past <- y[1:500, ]
  expected <- c(fitted(fit)$DAX[500, ], fitted(fit)$FTSE[500, ])
  for (newdata in list(past, past[, 2:1], unname(past))) {
    expect_equal(predict(fit, newdata = newdata)$quantile, unname(expected))
  }
})

test_that("update() refits the system", {
  expect_identical(
    coef(update(fit, p = 2)), coef(mqdar(y, 2, fit$tau, center = TRUE))
  )
})

test_that("the prints show every equation", {
  expect_match(shown_text(fit), "means subtracted.*of DAX.*of FTSE phi1_DAX")
  expect_match(shown_text(summary(fit)), "Equation of FTSE --- tau = 0.05")
  expect_match(shown_text(predict(fit)), "FTSE 1 0.90.*95% confidence")
  expect_match(shown_text(anova(fit)), "FTSE all phi")
})

test_that("what needs the whole system is refused", {
  expect_refused(predict(fit, newdata = cbind(DAX = 1, CAC = 1)), "FTSE")
  expect_refused(predict(ftse, newdata = 1), "One equation")
  expect_refused(update(ftse, tau = 0.1), "One equation")
})
