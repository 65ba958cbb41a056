test_that("one step has the quantile and the interval of Corollary 2", {
  fit <- weekly_fit(c(0.05, 0.9))
  last <- rbind(rev(tail(paper_returns(), 3)))
  row <- list(x = last, z = cbind(1, last^2))
  forecast <- predict(fit, level = 0.9)
  expect_named(
    forecast, c("horizon", "tau", "quantile", "std.error", "lower", "upper")
  )
  for (k in 1:2) {
    quantile <- plain_quantile(row, coef(fit)[, k]) + mean(sp500_weekly$ret)
    gradient <- plain_gradient(row, coef(fit)[, k])
    error <- sqrt(drop(gradient %*% vcov(fit)[[k]] %*% t(gradient)))
    expect_equal(unlist(forecast[k, 3:6], use.names = FALSE), c(
      quantile, error, quantile + c(-1, 1) * qnorm(0.95) * error
    ))
  }
})

test_that("crossing quantiles are sorted, each with its standard error", {
  fit <- weekly_fit(c(0.7, 0.3, 0.4, 0.6, 0.5))
  raw <- predict(fit, newdata = c(0, 0, 15), rearrange = FALSE)
  sorted <- predict(fit, newdata = c(0, 0, 15))
  by_level <- order(fit$tau)
  expect_true(is.unsorted(raw$quantile[by_level]))
  expect_equal(sorted$tau, fit$tau)
  expect_equal(sorted$quantile[by_level], sort(raw$quantile))
  expect_equal(sorted$std.error[by_level], raw$std.error[order(raw$quantile)])
})

test_that("without standard errors there is a forecast but no interval", {
  forecast <- predict(weekly_fit(se = "none"))
  expect_equal(forecast$quantile, predict(weekly_fit())$quantile)
  expect_identical(forecast$lower, NA_real_)
  expect_no_match(shown_text(forecast), "confidence")
})

test_that("the print explains the interval, and where to doubt it", {
  text <- shown_text(predict(weekly_fit(c(0.05, 0.5)), level = 0.8))
  expect_match(text, "80% confidence interval for the quantile")
  expect_match(text, "cannot be trusted at tau = 0.5;")
})

test_that("bad arguments are refused", {
  fit <- weekly_fit()
  expect_refused(predict(fit, 0), "n.ahead")
  expect_refused(predict(fit, level = 95), "level")
  expect_refused(predict(fit, n_ahead = 2), "Did you mean `n.ahead`")
  expect_refused(predict(fit, newdata = rep(1e200, 3)), "too large")
})
