test_that("bad input is refused by name", {
  y <- sin(1:50)
  expect_refused(backtest(), "nothing to backtest")
  expect_refused(backtest(y, y - 1), "`tau` is missing")
  expect_refused(backtest(y, y[-1], 0.05), "quantile")
  expect_refused(backtest(y, y - 1, c(0.05, 0.1)), "one column for each level")
  expect_refused(backtest(y, y - 2, 0.05, es = 3 - y), "further out")
  expect_refused(backtest(y, y - 1, 0.05, n.ahead = 0), "n.ahead")
  expect_refused(backtest(y, VaR = 1, tau = 0.05), "`VaR` cannot.*`tau`")
  expect_refused(backtest(y, 1, alpha = 0.05), "`alpha` cannot.*`quantile`")
  expect_refused(backtest(y, ES = 1), "`VaR` is missing")
  expect_refused(backtest(y, y - 1, 0.05, lagz = 2), "lagz")
  expect_refused(backtest(y, y - 1, 0.05, lags = -1), "lags")
  expect_refused(backtest(y, y - 1, 0.05, lags = 251), "lags.*250")
})

test_that("rolling runs stand side by side, under their names", {
  roll <- function(model, ...) {
    roll_forecast(sp500_weekly, 1, c(0.1, 0.9), 901, model, ...)
  }
  linear <- roll("qar")
  scaled <- roll("dar", refit_every = 50, es = TRUE)
  alone <- backtest(linear)
  expect_equal(
    columns_of(alone),
    columns_of(backtest(linear$actual, linear$quantile, linear$tau))
  )
  both <- backtest(a = linear, scaled)
  expect_identical(both$model, c("a", "DAR", "a", "DAR"))
  expect_identical(both$dq_p[c(1, 3)], alone$dq_p)
  expect_identical(is.na(both$fz_loss), c(TRUE, FALSE, TRUE, FALSE))
  expect_identical(backtest(list(a = linear, scaled)), both)
  expect_identical(backtest(linear, linear)$model[1:2], c("QAR", "QAR_1"))
  expect_output(print(both), "carries\\s+no\\s+ES")
  expect_refused(backtest(linear, lagz = 2), "lagz")
  expect_refused(backtest(linear, 0.05), "Number 2")
  expect_identical(backtest(lags = 2, linear), backtest(linear, lags = 2))
  expect_identical(summary(linear), alone)
  expect_refused(backtest(qar(sp500_weekly, 1)), "roll_forecast")
})

test_that("a run's table is tested as the run is, whole or in part", {
  run <- roll_forecast(sp500_weekly, 1, c(0.9, 0.1), 901, "qar", es = TRUE)
  rows <- as.data.frame(run)
  expect_identical(backtest(rows), backtest(run))
  expect_identical(backtest(rows[order(rows$actual), ]), backtest(run))
  late <- run$time >= "2015-01-01"
  expect_identical(
    columns_of(backtest(rows[rows$time >= "2015-01-01", 1:4], lags = 2)),
    columns_of(
      backtest(run$actual[late], run$quantile[late, ], run$tau, lags = 2)
    )
  )
  expect_refused(backtest(rbind(rows, rows)), "twice")
  expect_refused(backtest(rows[0, ]), "`tau`")
  rows$time[3] <- NA
  expect_refused(backtest(rows), "no date")
})

test_that("a short position is breached when the return exceeds its VaR", {
  y <- sp500_weekly$ret
  var <- cbind(`97.5%` = 4 + sin(seq_along(y)), `99%` = 6)
  test <- function(y, ...) {
    backtest(y, VaR = var, ES = var + 2, alpha = c(0.025, 0.01), ...)
  }
  short <- expect_silent(test(y, side = "short"))
  expect_equal(short$tau, c(0.975, 0.99))
  expect_equal(short$breaches, unname(colSums(y > var)))
  same <- setdiff(names(short), c("tau", "hits", "ecr"))
  expect_equal(as.list(short)[same], as.list(test(-y))[same])
  expect_output(print(short), "A breach is a return above its forecast")

  short_of <- function(...) backtest(y, ..., side = "short")
  expect_equal(short_of(VaR = 5)$breaches, sum(y > 5))
  expect_match(short_of(VaR = 0.05)$note, "Check the units")
  expect_refused(short_of(VaR = -5), "positive numbers")
  expect_refused(short_of(VaR = 5, ES = 4), "larger loss")
  expect_equal(short_of(VaR = 1, alpha = 0.5)$breaches, sum(y > 1))
  expect_refused(short_of(5, 0.99), "`side` cannot.*`quantile`")
  expect_refused(backtest(y, VaR = 5, side = "sell"), "`side` must")
})

test_that("a code for missing among the returns is warned of, and counted", {
  y <- replace(sin(1:300), 150, -99.99)
  expect_warning(
    result <- backtest(y, VaR = 2, alpha = 0.01), "`actual` holds -99.99",
    class = "qdar_warning_codes"
  )
  expect_equal(result$breaches, 1)
})
