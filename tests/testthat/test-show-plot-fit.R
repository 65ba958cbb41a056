fit <- weekly_fit(c(0.9, 0.1, 0.25, 0.5, 0.75), 1)

test_that("the series is drawn on its dates, with its quantiles and hits", {
  calls <- drawn_calls(plot(fit, tau = c(0.1, 0.9)))
  lines <- drawn_xy(calls, "l")
  dates <- as.double(sp500_weekly$date[-1])
  expect_equal(lines[[1]]$x, dates)
  expect_equal(lines[[2]]$y, unname(fitted(fit)[, 2]))
  hit <- residuals(fit)[, 2] < 0 | residuals(fit)[, 1] > 0
  expect_equal(drawn_xy(calls, "p")[[1]]$x, dates[hit])
})

test_that("many levels give coefficient functions with their intervals", {
  calls <- drawn_calls(plot(fit, level = 0.9))
  expect_length(calls_to(calls, "plot_new"), 3)
  sorted <- order(fit$tau)
  bounds <- unname(sapply(confint(fit, "phi1", 0.9), c)[, sorted])
  expect_equal(drawn_xy(calls, "l")[[1]]$y, unname(coef(fit)[1, sorted]))
  expect_equal(
    unname(calls_to(calls, "polygon")[[1]][[2]]),
    c(bounds[1, ], rev(bounds[2, ]))
  )
  bare <- drawn_calls(plot(update(fit, se = "none"), parm = "b"))
  expect_length(calls_to(bare, "plot_new"), 1)
  expect_length(calls_to(bare, "polygon"), 0)
})

test_that("ratios have Fieller's or Wald's bands, and a gap at the median", {
  curves <- ratio_curves(fit, 1:5, NULL, NULL, 0.95, NULL)
  theta <- coef(fit, 0.1)
  expect_equal(curves$estimate[2], theta[[3]] / theta[[2]])
  z <- vapply(c(curves$lower[2], curves$upper[2]), function(ratio) {
    contrast <- c(0, -ratio, 1)
    sum(contrast * theta) / sqrt(drop(contrast %*% vcov(fit, 0.1) %*% contrast))
  }, 0)
  expect_equal(z, qnorm(c(0.025, 0.975)))
  delta <- ratio_curves(fit, 1:5, NULL, NULL, 0.95, "wald")
  gradient <- c(0, -theta[[3]] / theta[[2]]^2, 1 / theta[[2]])
  expect_equal(
    ((delta$upper - delta$estimate)[2] / qnorm(0.975))^2,
    drop(gradient %*% vcov(fit, 0.1) %*% gradient)
  )
  expect_equal(c(is.na(curves$estimate)), fit$tau == 0.5)
  expect_length(calls_to(drawn_calls(plot(fit, "ratio")), "polygon"), 2)
})

test_that("a DAR is drawn across", {
  plain <- dar(sp500_weekly, 1, center = TRUE)
  across <- function(which) {
    calls <- drawn_calls(plot(fit, which, dar = plain))
    unlist(lapply(calls_to(calls, "abline")[2:3], `[[`, 3), use.names = FALSE)
  }
  expect_equal(across("coefficients"), unname(c(
    coef(plain)["phi1"], confint(plain)["phi1", ]
  )))
  expect_equal(
    across("ratio")[1], coef(plain)[["beta1"]] / coef(plain)[["omega"]]
  )
})

test_that("what cannot be drawn is refused", {
  expect_refused(plot(fit, "ratio", tau = 0.5), "no ratios")
  expect_refused(plot(fit, "ratios"), "Did you mean `ratio`")
  expect_refused(plot(fit, dar = fit), "dar")
})
