date <- as.Date("2020-01-01") + 0:365
# A loss of 2 on the first `count` of every tenth day, against a VaR of 1.
losing <- function(count) {
  data.frame(date, ret = replace(sin(1:366) / 2, 120 + 10 * seq_len(count), -2))
}

test_that("the light follows Basel's table", {
  last <- do.call(rbind, lapply(4:11, function(count) {
    tail(tidy(backtest(losing(count), VaR = 1, by = "quarter")), 1)
  }))
  expect_identical(last$breaches, 4:11)
  expect_identical(last$zone, rep(c("green", "yellow", "red"), c(1, 5, 2)))
  expect_identical(last$plus_factor, c(0, 0.4, 0.5, 0.65, 0.75, 0.85, 1, 1))
  expect_identical(last$multiplier, c(1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2, 2))
})

test_that("each period looks back on its own 250 days", {
  light <- backtest(losing(20), VaR = 1, alpha = 0.025, by = "quarter")
  expect_identical(light$time, as.Date(c("2020-09-30", "2020-12-31")))
  expect_identical(light$breaches, c(15L, 20L))
  expect_identical(light$zone, rep(NA_character_, 2))
  expect_identical(c(light$limit, light$passed), c(30L, 30L, 1L, 1L))
  expect_refused(backtest(losing(1)$ret, VaR = 1, by = "year"), "without dates")
  expect_refused(backtest(losing(1), VaR = 1, by = "week"), "quarter")
})

test_that("a missing VaR is a breach, and the released zone says so", {
  var <- replace(rep(1, 366), 301:306, NA)
  light <- backtest(losing(4), VaR = var, by = "year")
  expect_identical(list(light$breaches, light$missing), list(10L, 6L))
  expect_identical(light$zone, "red")
  released <- backtest(losing(4)[117:366, ], VaR = var[117:366])
  expect_identical(released$zone, "green")
  expect_match(released$note, "missing VaR as a breach.*red")
  expect_match(backtest(losing(4), VaR = 1, alpha = 0.025)$note, "limit of 30")
})

test_that("a day without a profit is a breach", {
  days <- losing(0)
  days$ret[seq(301, 351, 10)] <- NA
  var <- data.frame(date, VaR = 1)
  table <- data.frame(time = date, tau = 0.01, actual = days$ret, quantile = -1)
  lights <- list(
    backtest(days, VaR = 1, na.rm = TRUE, by = "year"),
    backtest(days, VaR = var$VaR, na.rm = TRUE, by = "year"),
    backtest(na.omit(days), VaR = var, by = "year"),
    backtest(table, na.rm = TRUE, by = "year")
  )
  for (light in lights) {
    expect_identical(list(light$missing, light$zone), list(6L, "yellow"))
  }
  expect_match(backtest(days, VaR = 1, na.rm = TRUE)$note, "missing profit")
  # A holiday has neither, and tomorrow has no profit yet.
  var <- data.frame(date = c(na.omit(days)$date, date[366] + 1), VaR = 1)
  expect_identical(
    backtest(days, VaR = var, na.rm = TRUE, by = "year")$missing, 0L
  )
})

test_that("no profit is found missing where none was due", {
  days <- losing(3)
  weeks <- data.frame(date = date[1] + 7 * 0:51, ret = 0)
  light <- backtest(weeks, VaR = data.frame(date, VaR = 1), by = "year")
  expect_identical(list(light$missing, light$zone), list(0L, "green"))
  expect_identical(backtest(as_series(days), VaR = 1)$breaches, 3L)
  table <- data.frame(
    time = date - date[1], tau = 0.01, actual = days$ret, quantile = -1
  )
  expect_identical(backtest(table)$breaches, 3L)
})

test_that("the year of weekly forecasts has 52 of them", {
  weeks <- data.frame(date = date[1] + 7 * 0:103, ret = sin(1:104) / 2)
  weeks$ret[c(10, 20, 30, 100)] <- -2
  light <- backtest(weeks, VaR = 1, by = "year")
  expect_identical(light$breaches, c(3L, 1L))
  expect_identical(light$zone, c("yellow", "green"))
  expect_identical(light$plus_factor, rep(NA_real_, 2))
  expect_output(print(light), "52 periods")
})

test_that("the breaches are listed with their dates and sizes", {
  listed <- tidy(backtest(losing(3), VaR = 1.5), "breaches")
  expect_identical(listed$time, date[c(130, 140, 150)])
  expect_identical(listed$excess, rep(0.5, 3))
  expect_identical(nrow(tidy(backtest(losing(0), VaR = 1), "breaches")), 0L)
})

test_that("a desk's table or file is tested beside a run, on common dates", {
  days <- sp500_daily[1:700, ]
  run <- roll_forecast(days, tau = 0.01, model = "riskmetrics", es = TRUE)
  desk <- data.frame(date = days$date, VaR = 2.5 + cos(1:700) / 4, ES = 3.5)
  desk <- desk[401:690, ]
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(desk, path, row.names = FALSE)
  alone <- backtest(days[401:690, ], VaR = desk[1:2], ES = 3.5)
  for (given in list(desk, path)) {
    both <- suppressMessages(backtest(ours = run, desk = given))
    expect_identical(both$n, c(290L, 290L))
    expect_equal(both[2, c("loss", "fz_loss")], alone[c("loss", "fz_loss")],
      ignore_attr = TRUE
    )
    expect_false(is.na(both$dm_p[2]))
  }
  light <- suppressMessages(backtest(list(run, desk), by = "year"))
  expect_setequal(light$model, c("RISKMETRICS", "desk"))
  expect_refused(backtest(run, desk, alpha = 0.05), "run has only 0.01")
  expect_refused(backtest(run, desk[-2]), "no column named")
})

test_that("a desk's VaR of a short position is breached by rises", {
  days <- sp500_daily[1:700, ]
  run <- roll_forecast(days, tau = c(0.01, 0.99), model = "riskmetrics")
  desk <- data.frame(date = days$date, VaR = 2)
  for (side in c("long", "short")) {
    tests <- suppressMessages(backtest(run, desk, side = side))
    losses <- run$actual * if (side == "long") -1 else 1
    expect_identical(tests$breaches[tests$model == "desk"], sum(losses > 2))
    listed <- suppressMessages(backtest(list(run, desk), side = side))
    expect_identical(listed, tests)
  }
  expect_refused(backtest(run, desk), "side = \"short\"")
  expect_refused(backtest(run, side = "short"), "only runs")
  expect_refused(roll_forecast(days, side = "short"), "tau = 0.99")
})
