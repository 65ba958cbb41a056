fit <- weekly_fit(c(0.05, 0.5), 1)

test_that("tidy() repeats the summary and the intervals", {
  table <- tidy(fit, conf.int = TRUE, conf.level = 0.9)
  expect_equal(table$term, rep(c("phi1", "b", "beta1"), 2))
  expect_equal(table$tau, rep(c(0.05, 0.5), each = 3))
  expect_equal(table$reliable, table$tau == 0.05)
  expect_equal(
    as.matrix(table[c("estimate", "std.error", "statistic", "p.value")]),
    do.call(rbind, summary(fit)$coefficients),
    ignore_attr = TRUE
  )
  expect_equal(
    cbind(table$conf.low, table$conf.high),
    unname(do.call(rbind, confint(fit, level = 0.9)))
  )
  expect_null(tidy(fit)$conf.low)
  expect_true(all(is.na(tidy(update(fit, se = "none"))$std.error)))
})

test_that("glance() has a row for each level", {
  table <- glance(fit)
  expect_equal(table$deviance, unname(deviance(fit)))
  expect_equal(table$BIC, 2084 * log(table$deviance / 1042) + 3 * log(1042))
  expect_equal(table$df.residual, c(1039, 1039))
})

test_that("augment() has a dated row for each observation and level", {
  table <- augment(fit)
  expect_equal(table$time, rep(sp500_weekly$date[-1], 2))
  expect_equal(table$.fitted, c(fitted(fit)))
  expect_equal(table$actual, table$.fitted + table$.resid)
  expect_equal(table$.hit, table$actual < table$.fitted)
  expect_equal(table$.weights, rep(unname(weights(fit)), 2))
})

test_that("augment() of a composite model says what it takes a table for", {
  fit <- cqdar(tail(sp500_daily, 500))
  table <- tail(sp500_daily, 500)
  expect_message(unnamed <- augment(fit, table), "taken as `newdata`")
  expect_identical(expect_silent(augment(fit, newdata = table)), unnamed)
  table$label <- "a"
  expect_true("label" %in% names(expect_silent(augment(fit, data = table))))
})
