market <- small_market()
n <- nrow(market)
euro <- data.frame(
  date = market$date, EUR = 1.1 + 0.05 * sin(seq_len(n)^1.5)
)
profit_of <- function(...) {
  book_profit(quietly(portfolio(...)), whole = TRUE)$values
}
rows <- function(...) data.frame(...)

test_that("every kind of position earns what plain R says", {
  positions <- rows(
    asset = c("a", "b", "yield", "a"), value = c(1e6, NA, NA, -4e5),
    quantity = c(NA, -300, NA, NA), sensitivity = c(NA, NA, -5e4, NA)
  )
  profit <- 6e5 * simple(market$a) - 300 * market$b[n] * simple(market$b) -
    5e4 * diff(market$yield)
  book <- portfolio(market, positions)
  expect_equal(figures_of(risk_forecast(book)), risk_by_hand(profit))
  expect_equal(
    figures_of(risk_forecast(book, side = "short")), risk_by_hand(-profit)
  )
  expect_equal(tidy(book)$exposure, c(6e5, -300 * market$b[n], -5e4))
  expect_equal(
    profit_of(market, rows(asset = "a", weight = 0.5)), 50 * simple(market$a)
  )
})

test_that("all forms of prices and positions give one book", {
  held <- c(a = 1e6, b = -2500.5)
  profit <- profit_of(market, held)
  long <- rows(
    date = market$date, symbol = rep(c("a", "b"), each = n),
    close = c(market$a, market$b)
  )
  file <- withr::local_tempfile()
  writeLines(c("Asset;Value", "a;1.000.000,00", "b;-2.500,50"), file)
  expect_equal(profit_of(long, held), profit)
  expect_equal(
    profit_of(list(a = market[1:2], b = market[c(1, 3)]), file), profit
  )
  expect_equal(profit_of(as.matrix(market[-1]), held), profit)
  returns <- rows(date = market$date[-1], lapply(market[2:3], simple))
  expect_equal(profit_of(returns = returns, positions = held), profit)
  writeLines(c("date,asset,value", "43836,a,1e6", "43836,b,-2500.5"), file)
  expect_equal(profit_of(market, file), profit)
  writeLines(character(), file)
  expect_refused(portfolio(market, file), "no positions")
  writeLines(c("asset,weight", "007,25%", "NA,-0.5"), file)
  names(market)[2:3] <- c("007", "NA")
  expect_equal(
    tidy(portfolio(as.matrix(market[-1]), file))$exposure, c(25, -50)
  )
})

test_that("a closed market is carried, and its exchange rate moves on", {
  closed <- market
  closed$a[c(100, n)] <- NA
  carried <- replace(market$a, c(100, n), market$a[c(99, n - 1)])
  rates <- replace(euro$EUR, 200, euro$EUR[199])
  positions <- rows(
    asset = c("a", "b", "EUR"), quantity = c(10, 500, -200),
    currency = c("EUR", "USD", NA)
  )
  prices <- cbind(carried * rates, market$b, rates)
  expect_equal(
    profit_of(closed, positions, euro[-200, ], "USD"),
    c(apply(prices, 2, simple) %*% (prices[n, ] * positions$quantity))
  )
})

test_that("the calendar of an asset that is not held changes nothing", {
  market <- market[-n, ]
  days <- seq(market$date[1], market$date[n - 1] + 2, "day")
  coin <- rows(date = days, coin = 2 + sin(seq_along(days)))
  book <- expect_silent(portfolio(list(market, coin), c(a = 1)))
  expect_equal(book_profit(book)$values, simple(market$a))
})

test_that("a trade gives the book of the new positions", {
  book <- portfolio(market, c(a = 1e6, b = 1e6))
  expect_equal(
    risk_forecast(update(book, trade = c(b = -1e6, c = -2e5))),
    risk_forecast(portfolio(market, c(a = 1e6, c = -2e5)))
  )
  expect_refused(
    risk_forecast(update(book, trade = c(a = -1e6, b = -1e6))), "no risk"
  )
})

test_that("dated rows replace each other, and none goes in silence", {
  positions <- rows(
    asset = c("a", "b", "a", "a", "a"), value = c(1, 2, 3, 4, 9),
    date = c(market$date[c(10, 10, 50, 50)], market$date[n] + 7)
  )
  now <- function(...) {
    with(
      tidy(quietly(portfolio(market, positions, ...))),
      setNames(exposure, asset)
    )
  }
  expect_equal(now(), c(b = 2, a = 7))
  expect_equal(now(absent = "closed"), c(a = 7))
  expect_warning(
    portfolio(market, positions[-5, ]), class = "qdar_warning_absent"
  )
  expect_warning(
    portfolio(market, positions, absent = "held"), class = "qdar_warning_future"
  )
})

test_that("a position between weekly prices waits for the next close", {
  fridays <- market$date[seq(5, n, 5)]
  expect_equal(holding_closes(fridays[3] + c(0, 5), fridays), c(3, 4))
  expect_equal(holding_closes(fridays[1] + 0:3, market$date), c(5, 5, 5, 6))
})

test_that("a young asset's past follows its relative, and is said to", {
  young <- market
  young$c[1:300] <- NA
  held <- c(a = -2e6, c = 1e6)
  expect_message(book <- portfolio(young, held), "c \\(300 of 400 days")
  filled <- book$changes[1:300, 2]
  expect_gt(cor(filled, simple(market$c)[1:300]), 0.98)
  # The hedge leaves only the residuals, which are neither lost nor inflated.
  expect_equal(sd(book_profit(book)$values[1:300]), 2000, tolerance = 0.25)
  expect_identical(
    quietly(portfolio(young, held["c"]))$changes[1:300, 1], filled
  )
  young$c[1:398] <- NA
  expect_warning(
    suppressMessages(book <- portfolio(young, c(c = 1))),
    class = "qdar_warning_young"
  )
  expect_gt(sd(book_profit(book)$values), 0.01)
})

test_that("stale prices, gaps and splits are named", {
  faulty <- market
  faulty$a[390:n] <- NA
  faulty$b[100:130] <- NA
  faulty$c[1:200] <- 4 * faulty$c[1:200]
  expect_warning(stale <- portfolio(faulty, c(a = 1)), "since\\s+2021-07-01")
  expect_identical(tidy(stale)$priced, market$date[389])
  expect_warning(
    portfolio(faulty[-4], c(b = 1, a = 0)), class = "qdar_warning_gap"
  )
  expect_warning(portfolio(faulty, c(c = 1)), class = "qdar_warning_split")
  market$b[1:50] <- market$b[50]
  expect_warning(portfolio(market, c(b = 1)), "stands\\s+still")
  sold <- rows(asset = "a", value = 1:0, date = market$date[c(1, 389)])
  expect_silent(portfolio(faulty, sold))
})

test_that("a long-only book never loses more than it is worth", {
  withr::local_seed(1)
  wild <- cbind(x = cumprod(exp(0.25 * stats::rt(400, 4))))
  book <- quietly(portfolio(wild, c(x = 100)))
  risk <- quietly(risk_forecast(book, c(1e-6, 0.01), n.ahead = 30, nsim = 2000))
  expect_lte(max(risk$ES), 100)
  expect_lt(risk$VaR[10], 100)
  paths <- matrix(c(-10, -20, 50, 5, -150, 30), 3)
  expect_equal(
    colSums(compounded(paths, 1 / 100)), c(100 * 0.9 * 0.8 * 1.5 - 100, -100)
  )
  expect_equal(
    sum(compounded(paths, -1 / 100)[, 1]), 100 - 100 * 1.1 * 1.2 * 0.5
  )
})

test_that("bad input is refused with its cause", {
  foreign <- rows(asset = "a", quantity = 1, currency = "JPY")
  yen <- rows(date = market$date, JPY = 110)
  names(market)[3] <- "{Apple}"
  expect_refused(portfolio(market, c(Aple = 1)), "nearest name.*\\{Apple\\}")
  expect_refused(portfolio(market, foreign, euro, "USD"), "no exchange rate")
  expect_refused(portfolio(market, foreign, yen), "`base`")
  expect_refused(portfolio(market, foreign, yen, "USD"), "upside down")
  expect_refused(portfolio(market, foreign, yen[1:300, ], "EUR"), "10 days")
  expect_refused(
    portfolio(
      returns = cbind(a = 100 * simple(market$a)), positions = c(a = 1)
    ),
    "look like percent"
  )
  expect_refused(portfolio(market, c(a = NA_real_)), "no finite amount")
  expect_refused(portfolio(market, c(yield = 1)), "sensitivity")
  expect_warning(portfolio(cbind(market, a = 1), c(a = 1)), "twice")
  foreign$currency <- "EUR"
  euro$EUR <- 1 / euro$EUR
  expect_warning(portfolio(market, foreign, euro, "USD"), "upside down")
  expect_refused(portfolio(market, 1:2), "named vector")
  expect_refused(
    portfolio(
      market, rows(asset = c("a", "c"), value = c(1, NA), weight = c(NA, 1))
    ),
    "mix weights"
  )
  expect_refused(
    risk_forecast(portfolio(market, c(a = 1)), newdata = 1:9), "book"
  )
})
