test_that("dated forecasts are matched by date", {
  case <- normal_forecasts(100, 0.1)
  date <- as.Date("2020-01-01") + 1:100
  dated <- backtest(
    data.frame(date, case$actual), data.frame(date, case$quantile)[41:100, ],
    tau = 0.1
  )
  plain <- backtest(case$actual[41:100], case$quantile[41:100], 0.1)
  expect_equal(dated[1:8], plain[1:8])
})

test_that("monthly returns meet dated forecasts by period", {
  case <- normal_forecasts(120, 0.1)
  monthly <- ts(case$actual, 2000, frequency = 12)
  dated <- function(first) {
    data.frame(date = seq(as.Date(first), by = "month", length = 120), case[2])
  }
  late <- backtest(monthly, dated("2002-01-28"), 0.1)
  plain <- backtest(case$actual[25:120], case$quantile[1:96], 0.1)
  expect_equal(late[1:8], plain[1:8])
  expect_refused(backtest(monthly, dated("2020-01-28"), 0.1), "No dates match")
})

test_that("forecasts that miss every date are refused, with both spans", {
  late <- data.frame(date = sp500_weekly$date + 2, quantile = -4)
  expect_refused(
    backtest(sp500_weekly, late, 0.05), "No dates match.*1997-01-12.*1997-01-10"
  )
  late$quantile[3] <- -Inf
  expect_refused(backtest(sp500_weekly, late, 0.05), "No dates match")
  absent <- data.frame(date = sp500_weekly$date, quantile = NA_real_)
  expect_match(backtest(sp500_weekly, absent, 0.05)$note, "no finite forecasts")
})

test_that("positive losses get the tests of the negated quantiles", {
  case <- normal_forecasts(500, 0.01)
  expected <- backtest(case$actual, case$quantile, 0.01, case$es)
  var <- -case$quantile
  y <- case$actual
  expect_identical(backtest(y, VaR = var, ES = -case$es), expected)
  expect_identical(backtest(y, VaR = 2, alpha = 0.05), backtest(y, -2, 0.05))
  expect_refused(backtest(y, VaR = -var), "positive numbers")
  expect_refused(backtest(y, VaR = var, ES = case$es), "larger loss")
  expect_refused(backtest(y, VaR = var, alpha = 0.99), "write 0.01")
  expect_refused(backtest(y, VaR = var, alpha = 1:2 / 10), "level in `alpha`")
})

test_that("columns that are named for their levels are matched by name", {
  y <- sp500_weekly$ret[1:200]
  tau <- c(0.05, 0.01)
  expected <- backtest(y, c(-4, -7), tau)
  swapped <- cbind(rep(-7, 200), -4)
  labels <- list(
    c("tau=0.01", "tau=0.05"), c("tau.0.01", "tau.0.05"), c("1%", "5%"),
    c("q0.01", "q0.05"), c("alpha(1%)", "alpha(5%)")
  )
  for (names in labels) {
    colnames(swapped) <- names
    expect_message(result <- backtest(y, swapped, tau), "by name")
    expect_identical(result, expected)
  }
  losses <- c(`99% VaR` = 7, `95% VaR` = 4)
  expect_message(result <- backtest(y, VaR = losses, alpha = tau), "by name")
  expect_identical(result, expected)
  expect_warning(backtest(y, swapped, 1:2 / 10), class = "qdar_warning_levels")
  expect_silent(backtest(y, c(ewma0.94 = -4), 0.05))
})

test_that("negated forecasts may keep the other tail's names", {
  y <- sp500_weekly$ret[1:200]
  both <- quantile(y, c(0.05, 0.95))
  expect_silent(mirror <- backtest(-y, -both, c(0.95, 0.05)))
  expect_equal(mirror$breaches, c(10, 10))
  expect_message(swapped <- backtest(y, both, c(0.95, 0.05)), "by name")
  expect_equal(swapped$breaches, c(10, 10))
})

test_that("the sign of a VaR is judged by the outcomes, as for growth", {
  growth <- withr::with_seed(1, data.frame(
    date = seq(as.Date("1960-01-01"), by = "quarter", length.out = 240),
    gdp = 5 + c(arima.sim(list(ar = 0.4), 240))
  ))
  run <- roll_forecast(growth, 1, 0.05, start = 121, model = "qar")
  against <- function(var) {
    backtest(run, rival = data.frame(date = run$time, VaR = var), alpha = 0.05)
  }
  tests <- expect_silent(against(-run$quantile[, 1]))
  expect_equal(tests$loss[2], tests$loss[1])
  expect_warning(against(run$quantile[, 1]), "opposite sign")
  short <- \(var) backtest(-run$actual, VaR = var, alpha = 0.05, side = "short")
  expect_equal(expect_silent(short(-run$quantile[, 1]))$loss, tests$loss[1])
  expect_refused(
    backtest(run$actual - 5, VaR = run$quantile[, 1] - 5, alpha = 0.05),
    "most are negative"
  )
})
