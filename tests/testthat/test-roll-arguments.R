test_that("a fit rolls its own data and specification", {
  weeks <- sp500_weekly[1:230, ]
  weeks$ret[1] <- NA
  x <- data.frame(date = weeks$date, rate = sp500_weekly$ret[301:530])
  models <- list(
    qdar = list(
      p = c(1, 0), tau = c(0.1, 0.9), center = TRUE, leverage = 3, xreg = x,
      terms = ~ ewma(0.9), weights = 1:230
    ),
    dar = list(p = 2, center = TRUE), qar = list(p = 2, tau = 0.2),
    tqar = list(p = 2, tau = 0.2, delay = 2)
  )
  figures <- c("model", "p", "tau", "time", "quantile", "coefficients")
  for (model in names(models)) {
    fit <- do.call(model, c(list(weeks), models[[model]]))
    typed <- c(list(weeks, model = model, start = 225), models[[model]])
    expect_equal(
      roll_forecast(fit, start = 225)[figures],
      do.call(roll_forecast, typed)[figures]
    )
  }
})

test_that("given arguments replace a fit's, but for its model", {
  fit <- qdar(sp500_weekly[1:230, ], tau = 0.1)
  expect_identical(roll_forecast(fit, start = 229)$p, fit$p)
  run <- roll_forecast(fit, p = 0, tau = 0.2, start = 229)
  expect_identical(c(unname(run$p), run$tau), c(0, 0, 0.2))
  expect_refused(roll_forecast(fit, model = "hs"), "cannot be another")
  expect_refused(roll_forecast(fit, delay = 1), "tqar")
  expect_refused(roll_forecast(fit, strat = 229), "Did you mean `start`")
})

test_that("the models agree with roll_forecast() on their defaults", {
  defaults <- model_options()
  defaults <- defaults[!duplicated(names(defaults))]
  named <- names(defaults) %in% names(formals(roll_forecast))
  expect_identical(
    defaults[named], as.list(formals(roll_forecast))[names(defaults)[named]]
  )
})
