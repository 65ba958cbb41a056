test_that("every forecast shows the date of its last observation", {
  weeks <- sp500_weekly[1:200, ]
  weeks$ret[200] <- NA
  fit <- qdar(weeks, 1, 0.1)
  forecasts <- list(
    predict(fit), predict(fit, 2, nsim = 100), risk_forecast(fit, 0.1),
    predict(dar(weeks, 1)), predict(qar(weeks, 1)),
    predict(roll_forecast(fit, start = 190)),
    predict(weekly_fit(), newdata = weeks)
  )
  for (forecast in forecasts) {
    expect_identical(attr(forecast, "origin")$time, weeks$date[199])
    expect_match(
      shown_text(forecast), paste("Last observation of ret:", weeks$date[199])
    )
  }
  shown <- function(y) shown_text(predict(fit, newdata = y))
  expect_match(shown(weeks$ret), "ret: number 199.")
  expect_match(shown(ts(weeks$ret[1:24], 2000, frequency = 12)), "Dec 2001")
  expect_match(shown(ts(weeks$ret[1:22], 2000, frequency = 4)), "2005 Q2")
})

test_that("a risk table states its signs, units and weights", {
  fit <- weekly_fit(p = 1)
  set.seed(1)
  risk <- risk_forecast(fit, n.ahead = 2, nsim = 1000)
  expect_s3_class(risk, c("qdar_risk", "data.frame"), exact = TRUE)
  expect_match(shown_text(risk), "losses, shown as positive numbers, in the")
  expect_match(shown_text(risk), "later steps use \"efficient\" weights")
  expect_no_match(shown_text(risk_forecast(fit)), "weights|sum of")
  unweighted <- update(fit, weights = "none")
  expect_no_match(
    shown_text(risk_forecast(unweighted, n.ahead = 2, nsim = 100)), "weights"
  )
  expect_match(shown_text(risk[2, c("VaR", "ES")]), "VaR ES [0-9]")
})

test_that("a negative VaR is explained by the quantile that it stands for", {
  growth <- withr::with_seed(1, rnorm(200, 7))
  fit <- qar(growth, 1, 0.05)
  expect_match(
    printed(risk_forecast(fit, 0.05)),
    sprintf("the series falls below %.4g with", predict(fit)$quantile)
  )
})
