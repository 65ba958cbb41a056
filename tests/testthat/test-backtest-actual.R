market <- small_market(600)
run <- roll_forecast(portfolio(market, c(a = 100)),
  tau = 0.01, start = 301, refit_every = 50
)
made <- data.frame(date = run$time, profit = run$actual - 0.8)
var <- data.frame(date = run$time, VaR = -run$quantile[, 1])

test_that("the same forecasts are tested on both kinds of profit", {
  tests <- backtest(run, actual = made)
  expect_identical(tests$model, c("hypothetical", "actual"))
  apart <- rbind(tidy(backtest(run)), tidy(backtest(made, VaR = var)))
  expect_equal(tidy(tests)[names(apart)], apart, ignore_attr = TRUE)
  expect_identical(backtest(actual = made$profit, run)$loss, tests$loss)
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(made, file, row.names = FALSE)
  expect_equal(quietly(backtest(run, actual = file))$loss, tests$loss)

  other <- quietly(update(run, model = "hs"))
  both <- backtest(list(a = run, b = other), actual = made)
  expect_identical(both$model[3:4], c("a, actual", "b, actual"))
  expect_identical(both$loss[c(1, 3)], tests$loss)
  expect_identical(is.na(both$dm_p), c(TRUE, FALSE, TRUE, FALSE))
})

test_that("a weekend's profit joins Monday's, and a missing one is a breach", {
  monday <- which(diff(made$date) > 1)[9] + 1
  saturday <- data.frame(date = made$date[monday] - 2, profit = -5)
  later <- rbind(made[-c(1:3, 200, 299), ], saturday)
  tests <- quietly(backtest(run, actual = later))
  expect_identical(tests$n, c(299L, 294L))
  breaches <- subset(tidy(tests, "breaches"), model == "actual")
  expect_equal(
    breaches$actual[breaches$time == made$date[monday]], made$profit[monday] - 5
  )
  light <- quietly(backtest(run, actual = later, by = "year"))
  expect_identical(tail(light$missing, 1), 1L)
})

test_that("profits that cannot be those of the run are not tested in silence", {
  expect_refused(backtest(run, actual = 1:7), "length 7")
  expect_refused(
    backtest(run, actual = transform(made, date = date + 7000)), "no profit"
  )
  expect_refused(backtest(run, actual = made[seq(1, 299, 5), ]), "fewer dates")
  sums <- quietly(update(run, model = "hs", n.ahead = 2))
  expect_refused(backtest(sums, actual = made), "one day")
  worth <- transform(made, profit = 1000 + cumsum(profit))
  expect_warning(backtest(run, actual = worth), "prices")
})
