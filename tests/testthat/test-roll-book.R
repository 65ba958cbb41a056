market <- small_market(341)
n <- nrow(market)

test_that("each forecast is that of the book as it was then known", {
  market$b[1:305] <- NA
  market$c[c(1:250, 320)] <- NA
  euro <- data.frame(date = market$date, EUR = 1.1 + 0.01 * sin(seq_len(n)^1.5))
  positions <- data.frame(
    asset = c("a", "c", "b", "a"), quantity = c(100, -20, 50, 30),
    currency = c("EUR", "USD", "USD", "EUR"),
    date = market$date[c(1, 260, 307, 325)]
  )
  known <- function(last) {
    quietly(portfolio(market[1:last, ], positions, euro[1:last, ], "USD"))
  }
  run <- quietly(roll_forecast(known(n), tau = 0.025, start = 301, es = TRUE))
  for (close in c(301, 307, 315, 316, 325, 326, 330, 331)) {
    expect_equal(
      -c(run$quantile[close - 300], run$es[close - 300]),
      figures_of(quietly(risk_forecast(known(close))))
    )
  }
  expect_equal(-predict(run)$es, quietly(risk_forecast(known(n)))$ES)
  worth <- cbind(market$a * euro$EUR, market$b, market$c)
  expect_equal(run$actual[c(24, 25)], c(
    sum(diff(worth[324:325, ]) * c(100, 50, -20)),
    sum(diff(worth[325:326, ]) * c(30, 50, -20))
  ))
  expect_identical(run$time[1], market$date[302])
  expect_identical(backtest(run)$n, 40L)
  expect_equal(
    quietly(update(run, start = 339))$quantile, tail(run$quantile, 2
  ),
    ignore_attr = TRUE
  )
})

test_that("a steady book rolls as its profit does", {
  book <- portfolio(market, c(a = 1e6, b = -1e6))
  profit <- 1e6 * (simple(market$a) - simple(market$b))
  expect_equal(
    roll_forecast(book, start = 321, refit_every = 7)$quantile,
    roll_forecast(profit,
      start = 321, refit_every = 7, model = "cqdar", asymmetry = "either"
    )$quantile
  )
})

test_that("benchmarks and the user's function see each day's positions", {
  book <- portfolio(market, data.frame(asset = "a", quantity = 10))
  first <- function(history, tau) -abs(history[1])
  for (model in list("hs", "riskmetrics", first)) {
    roll <- function(y) roll_forecast(y, start = 331, model = model)$quantile
    expect_equal(roll(book), 10 * market$a[331:340] * roll(simple(market$a)))
  }
})

test_that("positions are kept for all the days of a sum", {
  book <- portfolio(market, c(a = 100))
  withr::local_seed(1)
  run <- roll_forecast(book, start = 335, n.ahead = 5, nsim = 500)
  expect_equal(run$actual, 100 * (market$a[340:341] / market$a[335:336] - 1))
  withr::local_seed(1)
  expect_equal(
    -predict(run)$quantile, risk_forecast(book, 0.05, 5, nsim = 500)$VaR[5]
  )
})

test_that("days without positions or prices are named", {
  late <- data.frame(asset = "a", value = 1, date = market$date[335])
  expect_refused(
    roll_forecast(portfolio(market, late), start = 300), "nothing before"
  )
  expect_identical(roll_forecast(portfolio(market, late))$start, 335L)
  paused <- data.frame(
    asset = "a", value = c(1, 0, 2), date = market$date[c(1, 320, 330)]
  )
  paused <- portfolio(market, paused)
  expect_warning(run <- roll_forecast(paused, start = 311), "nothing on 10")
  expect_identical(backtest(run)$n, 20L)
  expect_identical(roll_forecast(paused, start = 325)$start, 330L)
  market$b[1:330] <- NA
  book <- quietly(portfolio(market, c(a = 1, b = 1)))
  expect_warning(
    run <- roll_forecast(book, start = 329), class = "qdar_warning_unlisted"
  )
  expect_equal(run$actual[1:2], simple(market$a)[329:330])
})
