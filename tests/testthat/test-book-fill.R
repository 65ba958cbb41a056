#' Stocks with a beta of 1 and as much risk of their own, and an early crash.
crashed_market <- function() {
  common <- replace(rnorm(600, 0, 0.01), 101:120, -0.02)
  prices <- replicate(12, cumprod(1 + common + rnorm(600, 0, 0.012)))
  data.frame(date = small_market(600)$date, prices)
}

test_that("a young stock falls in the replay of a crash", {
  withr::local_seed(1)
  losses <- replicate(30, {
    market <- crashed_market()
    market$X1[1:574] <- NA
    -profit_in(book_of(market, c(X1 = 1)), market$date[c(100, 120)])
  })
  truth <- 1 - 0.98^20
  expect_gt(min(losses), truth / 3)
  expect_lt(mean(abs(losses - truth)), 0.08)
})

test_that("a wild young asset keeps its own volatility", {
  withr::local_seed(2)
  market <- crashed_market()
  market$coin <- c(rep(NA, 559), cumprod(1 + rnorm(41, 0, 0.08)))
  profit <- book_profit(book_of(market, c(coin = 1)), whole = TRUE)$values
  expect_equal(sd(profit[200:559]) / sd(profit[560:599]), 1, tolerance = 0.2)
})

test_that("a proxy gives a young asset its past, and is shown", {
  market <- small_market()
  market$c[1:398] <- NA
  held <- data.frame(asset = "c", value = 1, proxy = "b")
  expect_message(
    book <- portfolio(market, held), "398 of 400\\s+days,\\s+from\\s+b"
  )
  expect_identical(tidy(book)$filled_from, "b")
  expect_equal(book_profit(book)$values[1:398], simple(market$b)[1:398])
  expect_identical(
    tidy(book_of(market, c(a = 1, c = 1)))$filled_from,
    c(NA, "the mean of 2 older series")
  )
  # A proxy may be young itself, but must be the older.
  market$b[1:200] <- NA
  profit <- book_profit(book_of(market, held))$values
  expect_gt(cor(profit[1:199], simple(market$a)[1:199]), 0.3)
  expect_refused(
    portfolio(market, data.frame(asset = "b", value = 1, proxy = "c")),
    "earlier"
  )
  expect_refused(portfolio(market, transform(held, proxy = "B")), "nearest")
})

test_that("a young yield follows an older one, whatever is held", {
  market <- small_market()
  market$long <- replace(0.8 * market$yield + 1, 1:300, NA)
  book <- book_of(market, data.frame(asset = "long", sensitivity = 1))
  expect_equal(book_profit(book)$values, 0.8 * diff(market$yield))
})

test_that("blank rows before the first price are no days", {
  market <- small_market()[1:2]
  market$a[1:20] <- NA
  expect_equal(var_of(market, c(a = 1)), var_of(market[-(1:20), ], c(a = 1)))
})
