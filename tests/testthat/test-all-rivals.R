rival_fits <- function() {
  list(
    dar(sp500_weekly, 2, center = TRUE),
    qar(sp500_weekly, 2, c(0.1, 0.5), center = TRUE),
    tqar(sp500_weekly, 2, c(0.1, 0.5), delay = 2, center = TRUE)
  )
}

test_that("the accessors and tidiers of each rival agree with each other", {
  for (fit in rival_fits()) {
    expect_identical(nobs(fit), 1041L)
    total <- as.matrix(fitted(fit) + residuals(fit))
    expect_equal(unname(total[, 1]), sp500_weekly$ret[-(1:2)])
    expect_identical(rownames(total)[1], "1997-01-24")
    expect_equal(augment(fit)$.fitted, as.vector(fitted(fit)))
    table <- tidy(fit, conf.int = TRUE)
    expect_equal(table$estimate, as.vector(coef(fit)))
    bounds <- confint(fit)
    if (is.list(bounds)) bounds <- do.call(rbind, bounds)
    expect_equal(table$conf.low, unname(bounds[, 1]))
    expect_identical(glance(fit)$nobs[1], 1041L)
    expect_output(print(fit), "autoregression of order 2")
    expect_output(print(summary(fit)), "Std. Error")
    expect_refused(summary(fit, level = 2), "level")
  }
})

test_that("a linear fit has no scale part to be doubted", {
  expect_true(all(glance(qar(sp500_weekly, 1, c(0.1, 0.5)))$reliable))
})

test_that("update() needs only the fit", {
  for (fit in rival_fits()) {
    copy <- unserialize(serialize(fit, NULL))
    expect_identical(coef(update(copy, se = "none")), coef(fit))
    expect_identical(update(copy, p = 3)$p, 3L)
  }
})

test_that("a forecast from a past history is that time's fitted quantile", {
  past <- sp500_weekly$ret[1:600]
  for (fit in rival_fits()[-1]) {
    forecast <- predict(fit, newdata = past, rearrange = FALSE)
    expect_equal(forecast$quantile, unname(fitted(fit)[599, ]))
    expect_refused(predict(fit, newdata = 1), "looks back 2")
  }
  fit <- qar(past, 1, 0.1)
  row <- c(1, past[600])
  expect_equal(predict(fit)$std.error, sqrt(c(row %*% vcov(fit) %*% row)))
})

test_that("a DAR's forecast is its mean plus a multiple of its deviation", {
  fit <- rival_fits()[[1]]
  rows <- augment(fit)
  forecast <- function(...) {
    predict(fit, newdata = sp500_weekly[1:600, ], tau = 0.1, ...)$quantile
  }
  expect_equal(
    forecast(innovations = "normal"),
    qnorm(0.1, rows$.fitted[599], rows$.sigma[599])
  )
  error <- (forecast() - rows$.fitted[599]) / rows$.sigma[599]
  expect_equal(mean(rows$.std.resid < error), 0.1, tolerance = 0.01)
})

test_that("diagnose() finds the scale that a QAR leaves out", {
  set.seed(1)
  tests <- diagnose(qar(sp500_daily, 1, c(0.05, 0.95)), nsim = 2000)$tests
  expect_identical(tests$tau, rep(c(0.05, 0.95), each = 3))
  expect_lt(max(tests$p.value[tests$test == "Q2"]), 0.05)
})

test_that("plots return the fit and restore par()", {
  withr::local_pdf(NULL)
  layout <- par(c("mfrow", "mar"))
  fits <- rival_fits()
  for (fit in fits) {
    expect_identical(expect_invisible(plot(fit)), fit)
  }
  plot(fits[[3]], "coefficients")
  expect_identical(par(c("mfrow", "mar")), layout)
  expect_refused(plot(fits[[2]], "ratio"), "which")
})
