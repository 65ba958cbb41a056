m <- sample_market()
market <- small_market()
n <- nrow(market)
dollars <- data.frame(
  date = market$date, EUR = 1.1 * (market$b / 20)^0.3,
  JPY = 0.009 * (market$c / 90)^0.2
)
shares <- data.frame(
  asset = c("a", "b", "c"), quantity = c(100, 200, 9000),
  currency = c("USD", "EUR", "JPY")
)
profit_of <- function(...) book_profit(book_of(...), whole = TRUE)$values
by_hand <- function(rate) {
  worth <- market[2:4] * cbind(1, dollars[-1]) * rate
  c(sapply(worth, simple) %*% unlist(worth[n, ] * shares$quantity))
}

test_that("rates are crossed, and pairs are read either way round", {
  expect_equal(profit_of(market, shares, dollars, "USD"), by_hand(1))
  expect_equal(
    profit_of(market, shares, cbind(dollars, USD = 1), "USD"), by_hand(1)
  )
  ftse <- data.frame(asset = "FTSE", quantity = 120, currency = "GBP")
  expect_equal(var_of(m, ftse, m, "JPY"), 4474161, tolerance = 1e-6)
  expect_message(
    portfolio(market, shares[1, ], dollars, "JPY"), "1 USD = [0-9.]+ JPY"
  )
  pairs <- with(dollars, list(
    dollars, data.frame(date, EURUSD = EUR, USDJPY = 1 / JPY),
    list2DF(list(date = date, `USD/EUR` = 1 / EUR, `EUR/JPY` = EUR / JPY)),
    list2DF(list(date = date, `EURUSD=X` = EUR, `JPY=X` = 1 / JPY))
  ))
  for (fx in pairs) {
    expect_equal(profit_of(market, shares, fx, "USD"), by_hand(1))
    expect_equal(profit_of(market, shares, fx, "JPY"), by_hand(1 / dollars$JPY))
  }
})

test_that("a rate in the wrong units is refused, or else said in words", {
  dollars$JPY <- 100 * dollars$JPY
  expect_refused(portfolio(market, shares, dollars, "USD"), "JPY.*100 units")
  lira <- data.frame(date = market$date, TRY = 30 * market$b / market$b[n])
  held <- data.frame(asset = "a", quantity = 1, currency = "TRY")
  expect_message(book <- portfolio(market, held, lira, "USD"), "right way")
  expect_match(printed(book), "1 TRY = 30 USD")
  names(lira)[2] <- "USDTRY"
  book <- book_of(market, held, lira, "USD")
  expect_match(printed(book), "1 TRY = 0.03333 USD")
})

test_that("only the profit of a future is in its currency", {
  future <- data.frame(
    asset = "c", contracts = -3, multiplier = 500, currency = "JPY"
  )
  notional <- -1500 * market$c[n] * dollars$JPY[n]
  expect_equal(
    profit_of(market, future, dollars, "USD"),
    notional * simple(market$c) * (1 + simple(dollars$JPY))
  )
  # A share and its future leave the share's currency.
  both <- transform(future[c(1, 1), ],
    contracts = c(-3, NA), multiplier = c(500, NA), quantity = c(NA, 1500)
  )
  expect_equal(
    profit_of(market, both, dollars, "USD"), -notional * simple(dollars$JPY)
  )
  expect_length(contributions(book_of(market, both, dollars, "USD"))$ES, 1)
  future$asset <- "yield"
  expect_equal(
    profit_of(market, future, dollars, "USD", levels = "yield"),
    -1500 * dollars$JPY[n] * diff(market$yield) * (1 + simple(dollars$JPY))
  )
  nikkei <- data.frame(
    asset = "NIKKEI", contracts = 10, multiplier = 1000, currency = "JPY"
  )
  expect_equal(var_of(m, nikkei, m, "USD"), 46123, tolerance = 2e-5)
  expect_refused(portfolio(market, future[-3]), "no positive multiplier")
  names(nikkei)[2] <- "quantity"
  expect_equal(var_of(m, nikkei, m, "USD"), 46123, tolerance = 2e-5)
})

test_that("cash in the book's own currency has no risk", {
  risk <- function(...) {
    withr::local_seed(1)
    book <- portfolio(market, c(a = 1e6, ...), base = "USD")
    figures_of(risk_forecast(book, n.ahead = 3, nsim = 500))
  }
  expect_equal(risk(USD = 5e6), risk())
  expect_equal(risk(Cash = -5e6), risk())
  book <- portfolio(market, c(a = 1e6, USD = 5e6), base = "USD")
  expect_identical(contributions(book)$ES[2], 0)
  expect_identical(profit_in(book, c(a = -0.2)), c(-2e5, 0))
  expect_refused(portfolio(market, c(a = 1, USD = 1)), "`base`")
})

test_that("pence are hundredths of a pound", {
  pounds <- data.frame(date = market$date, GBP = dollars$EUR * 1.2)
  held <- function(currency, quantity) {
    data.frame(asset = "a", currency, quantity)
  }
  for (pence in c("GBX", "GBp")) {
    expect_equal(
      profit_of(market, held(pence, 1000), pounds, "USD"),
      profit_of(market, held("GBP", 10), pounds, "USD")
    )
    book <- portfolio(market, held(pence, 1000), base = "GBP")
    expect_equal(tidy(book)$exposure, 10 * market$a[n])
  }
})

test_that("rates that begin late cost an asset none of its own past", {
  late <- m[m$date >= "2013-01-01", c("date", "EUR")]
  held <- data.frame(asset = "DAX", value = 1e6, currency = "EUR")
  book <- book_of(m[c("date", "DAX")], held, late, "USD")
  lehman <- c("2008-09-12", "2008-10-10")
  own <- 1e6 * simple(m$DAX[format(m$date) %in% lehman])
  expect_equal(profit_in(book, lehman), own, tolerance = 0.05)
  expect_true(scenarios(book, list(lehman = lehman))$filled)
})
