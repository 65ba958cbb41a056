data <- stock_data()
fit <- cqdar(data$y, market = data$market)

test_that("the print names the model, its terms and the next quantiles", {
  shown <- paste(capture.output(print(fit)), collapse = "\n")
  expect_match(shown, "Composite quantile double autoregression, with market")
  expect_match(shown, "590 observations")
  expect_match(shown, "market_ewma0.9_falls")
  expect_match(shown, sprintf("%.3f", predict(fit)$quantile[1]), fixed = TRUE)
  expect_output(print(summary(fit)), "Std. Error")
})

test_that("the tidiers agree with the other methods", {
  table <- tidy(fit, conf.int = TRUE, conf.level = 0.9)
  expect_identical(stats::setNames(table$estimate, table$term), coef(fit))
  expect_equal(table$std.error, unname(sqrt(diag(vcov(fit, complete = TRUE)))))
  expect_equal(table$conf.low, unname(confint(fit, level = 0.9)[, 1]))
  expect_true(all(table$conf.low[table$part == "scale"] >= 0))
  expect_identical(glance(fit)$nobs, 590L)
  days <- augment(fit)
  expect_equal(days$.fitted, c(fitted(fit)))
  expect_identical(days$.hit, c(residuals(fit) < 0))
  expect_true(all(days$.es < days$.fitted))
  expect_error(tidy(fit, conf.lvl = 0.9), class = "qdar_error")
})

test_that("the response to a shock is that of the terms", {
  fit <- cqdar(data$y, terms = ~ ewma(0.9, power = 1))
  fit$phi <- 0
  means <- cbind(1 + 4 / (600 + 1:20), 1 + 0.4 * 0.9^(0:19))
  expect_equal(
    shock_response(fit, 0.01, -5, 20), sqrt(c(means^2 %*% fit$gamma))
  )
})

test_that("each plot draws what it names", {
  picture <- function(...) plot(fit, ..., .render = \(picture, dots) picture)
  lines <- picture(tau = 0.01)$panels[[1]]$layers
  expect_equal(lines[[2]]$data$y, fitted(fit, 0.01))
  after <- picture("response")$panels[[2]]$layers
  expect_true(all(after[[2]]$data$y > after[[3]]$data$y))
  points <- picture("tails")$panels[[1]]$layers[[2]]$data
  expect_equal(points$y, sort(residuals(fit, "standardised")))
  expect_error(plot(fit, "ratio"), class = "qdar_error")
})
