m <- sample_market()
n <- nrow(m)

test_that("a late feed leaves the last known risk, and is said", {
  whole <- sample_market("2015-08-24")
  late <- nrow(whole) - 0:2
  held <- c(SP500 = 5e6, GOLD = 1e5)
  for (stale in c(NA, whole$SP500[min(late) - 1])) {
    feed <- whole
    feed$SP500[late] <- stale
    said <- expect_warning(
      book <- portfolio(feed, held), class = "qdar_warning_unpriced"
    )
    expect_equal(said$share, 0.98, tolerance = 0.01)
    risk <- risk_forecast(book, 0.01)
    expect_equal(risk$VaR, var_of(whole[-late, ], held))
    for (result in list(book, risk)) {
      expect_match(printed(result), "98.*2015-08-24: SP500.*2015-08-19")
    }
  }
  expect_silent(portfolio(whole, held))
})

test_that("a trace without a last price is only mentioned", {
  expect_message(
    portfolio(m, c(SP500 = 1e6, DAX = 1)), class = "qdar_message_unpriced"
  )
})

test_that("the lesser part of a book is not calm while it lacks prices", {
  # The two move as one, so the whole book's profit can be recovered.
  twins <- small_market()[1:2]
  twins$copy <- twins$a
  held <- c(a = 6e5, copy = 4e5)
  full <- var_of(twins, held)
  twins$copy[382:401] <- NA
  expect_equal(var_of(twins, held), full)
  twins$copy[401] <- twins$a[401]
  profit <- book_profit(book_of(twins, held))$values
  expect_true(all(abs(profit) >= 0.9e6 * abs(simple(twins$a)))[-400])
})

test_that("one dollar, or none, changes neither a halt nor a holiday", {
  halted <- m
  halted$SP500[n - 12:1] <- m$SP500[n - 13]
  expect_warning(
    portfolio(halted, c(SP500 = 1e6, NASDAQ = 1)), "SP500",
    class = "qdar_warning_gap"
  )
  expect_equal(
    c(
      var_of(halted, c(SP500 = 1e6)),
      var_of(halted, c(SP500 = 1e6, NASDAQ = 1)),
      var_of(m, c(NIKKEI = 1e6, GOLD = 0)), var_of(m, c(NIKKEI = 1e6, GOLD = 1))
    ),
    c(31801, 31801, 29005, 29005),
    tolerance = 2e-5
  )
})

test_that("a position opened on the last day moves no past forecast", {
  positions <- data.frame(
    asset = c("NIKKEI", "GOLD"), value = c(1e6, 5e6), date = m$date[c(NA, n)]
  )
  for (refit_every in c(1, 7)) {
    runs <- lapply(list(positions[1, ], positions), function(positions) {
      run <- quietly(roll_forecast(
        portfolio(m, positions), start = "2015-11-02", refit_every = refit_every
      ))
      as.data.frame(run)
    })
    expect_identical(runs[[2]], runs[[1]])
  }
})

test_that("a little of a coin leaves a book of stocks on weekdays", {
  stocks <- small_market()[1:2]
  withr::local_seed(1)
  days <- seq(stocks$date[1], stocks$date[401], "day")
  coin <- cumprod(1 + rnorm(length(days), 0, 0.04))
  own <- match(days, stocks$date)
  profit <- 1e6 * simple(stocks$a) + 1e4 * simple(coin[!is.na(own)])
  # The weekends are blank, or repeat Friday's close.
  for (rows in list(own, findInterval(days, stocks$date))) {
    prices <- data.frame(date = days, a = stocks$a[rows], coin)
    book <- expect_silent(portfolio(prices, c(a = 1e6, coin = 1e4)))
    expect_equal(figures_of(risk_forecast(book)), risk_by_hand(profit))
    run <- roll_forecast(book, start = 371, n.ahead = 20, nsim = 200)
    expect_identical(run$time, stocks$date[372:382])
    expect_equal(
      run$actual[1],
      1e6 * (stocks$a[391] / stocks$a[371] - 1) +
        1e4 * (coin[own %in% 391] / coin[own %in% 371] - 1)
    )
    expect_length(book_profit(book_of(prices, c(a = 1, coin = 9)))$values, 560)
  }
})

test_that("a book that is marked every two weeks steps by two weeks", {
  prices <- small_market(2701)[1:3]
  marks <- seq(1, 2701, 10)
  profit <- 1e6 * simple(prices$a[marks]) + 1e5 * simple(prices$b[marks])
  for (rows in list(match(1:2701, marks), findInterval(1:2701, marks))) {
    marked <- replace(prices, "a", list(prices$a[marks][rows]))
    said <- warning_classes(book <- portfolio(marked, c(a = 1e6, b = 1e5)))
    expect_true("qdar_warning_sparse" %in% said)
    expect_equal(figures_of(risk_forecast(book)), risk_by_hand(profit))
    run <- roll_forecast(book, start = prices$date[2662])
    expect_equal(run$actual, tail(profit, 4))
  }
})

test_that("stale quotes are those of a plain reading of the rule", {
  stale <- function(values, hindsight = TRUE, weekend = integer()) {
    market <- list(
      values = cbind(values), is_level = FALSE, has_gaps = TRUE,
      is_weekend = seq_along(values) %in% weekend
    )
    gaps <- market_gaps(market, 1L, hindsight = hindsight)
    sequence(gaps$to - gaps$from + 1, gaps$from)
  }
  expect_equal(stale(c(NA, 1, NA, 2, 3, 3, 3, 3, 4)), 3)
  expect_equal(stale(c(1, 2, 2, 2, 2, 2, 3, 3, 4, 5, 5)), c(3:6, 8))
  expect_equal(stale(c(1, 2, 2, 2, 2, 2, 3), FALSE), 6)
  expect_equal(stale(c(1, 2, 2, 3, 4), weekend = 3:4), 3)
  expect_equal(stale(c(1:500, 500, 501, 501, 501, 501)), 503:505)
})
