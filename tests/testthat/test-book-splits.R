prices <- sample_market("2009-12-22")
abroad <- data.frame(
  asset = c("DAX", "FTSE", "SP500", "EUR"), value = c(100, 50, 80, -100),
  currency = c("EUR", "GBP", "USD", "EUR"), sector = c("x", "y", "x", NA)
)

test_that("the profits of each position are its value times its returns", {
  market <- small_market()
  book <- portfolio(market, c(a = 3, b = -2))
  expect_equal(augment(book), ignore_attr = TRUE, data.frame(
    date = rep(market$date[-1], each = 2), asset = c("a", "b"),
    profit = c(rbind(3 * simple(market$a), -2 * simple(market$b)))
  ))
  expect_named(augment(book, by = "book"), c("date", "profit"))
})

test_that("every split adds up, in profits and in risk, at any horizon", {
  book <- book_of(prices, abroad, prices, "USD")
  whole <- augment(book, by = "book")$profit
  risk <- withr::with_seed(1, risk_forecast(book, n.ahead = 3))[3, ]
  for (split in list(
    list(), list(by = "sector"), list(by = "currency"),
    list(factors = c("NASDAQ", "EUR", "GOLD"))
  )) {
    profits <- do.call(augment, c(list(book), split))
    expect_equal(c(rowsum(profits$profit, profits$date)), whole)
    parts <- withr::with_seed(
      1, do.call(contributions, c(list(book, n.ahead = 3), split))
    )
    expect_equal(c(sum(parts$VaR), sum(parts$ES)), figures_of(risk))
    weights <- 0.99^rev(seq_along(whole))
    by_hand <- matrix(profits$profit, nrow(parts)) %*% (weights * sign(whole))
    expect_equal(parts$share, c(by_hand) / sum(weights * abs(whole)))
  }
})

test_that("a hedge of a currency stands against the shares in it", {
  parts <- contributions(
    book_of(prices, abroad, prices, "USD"), by = "currency"
  )
  expect_identical(parts$currency, c("EUR", "GBP", "prices"))
  expect_identical(parts$exposure, c(0, 50, NA))
  expect_identical(c(parts$VaR[1], parts$alone[1]), c(0, 0))
  pounds <- book_of(prices, c(GBP = 50), prices, "USD")
  expect_equal(parts$alone[2], risk_forecast(pounds)$ES)
  # A future has no principal in its currency.
  future <- data.frame(
    asset = "DAX", contracts = 1, multiplier = 25, currency = "EUR"
  )
  parts <- contributions(
    book_of(prices, future, prices, "USD"), by = "currency"
  )
  expect_equal(parts$share, 1)
  only_cash <- contributions(pounds, by = "currency")
  expect_equal(only_cash$share, c(1, 0))
})

test_that("factors have the shares of their variance", {
  withr::local_seed(3)
  shares <- replicate(20, {
    x <- matrix(rnorm(1800, 0, 0.01), 600, dimnames = list(NULL, letters[1:3]))
    returns <- cbind(x, own = c(x %*% c(2, -1, 1)))
    book <- portfolio(returns = returns, positions = c(own = 1))
    parts <- contributions(book, factors = c("a", "b"))
    c(parts$share, parts$exposure[1:2])
  })
  expect_equal(rowMeans(shares), c(c(4, 1, 1) / 6, 2, -1), tolerance = 0.04)
})

test_that("factors are checked, and a young one is filled", {
  market <- small_market()
  market$c[1:250] <- NA
  book <- portfolio(market, c(a = 1, b = 1))
  exact <- contributions(book, factors = c("a", "b"))
  expect_named(exact[1:2], c("factor", "exposure"))
  expect_equal(exact$share, c(contributions(book)$share, 0))
  young <- augment(book, factors = "c")
  expect_gt(mean(young$profit != 0), 0.99)
  expect_refused(contributions(book, factors = "z"), "no prices")
  expect_refused(contributions(book, factors = "yield"), "levels")
  expect_refused(contributions(book, factors = c("a", "a")), "each once")
  expect_refused(contributions(book, by = "asset", factors = "a"), "not both")
})

test_that("an event within the horizon goes to its asset", {
  withr::local_seed(4)
  date <- working_days(1001)
  news <- seq(46, 1000, 60)
  moves <- cbind(a = rnorm(1001), b = rnorm(1001)) / 100
  moves[news, "a"] <- c(0.06, -0.06)
  book <- portfolio(data.frame(date, apply(1 + moves, 2, cumprod)),
    c(a = 1, b = 1),
    events = data.frame(asset = "a", date = c(date[news], max(date) + 7))
  )
  share <- function(steps) contributions(book, n.ahead = steps)$share[1]
  expect_equal(share(1), share(3))
  # Over five days, a variance of 5 + 35 beside one of 5.
  expect_equal(share(5), 40 / 45, tolerance = 0.1)
})

test_that("a label may be called book", {
  held <- data.frame(asset = c("a", "b"), value = 1, Book = c("x", "y"))
  parts <- contributions(book_of(small_market(), held), by = "book")
  expect_identical(parts$book, c("x", "y"))
})
