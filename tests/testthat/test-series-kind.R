moves <- sp500_daily$ret[1:400]
days <- sp500_daily$date[1:400]
prices <- 100 * exp(cumsum(moves) / 100)
yields <- 3 + cumsum(moves) / 50
named <- function(x, name) stats::setNames(data.frame(days, x), c("date", name))
reading <- function(y, values = NULL) {
  suppressMessages(read_as(y, values, FALSE))
}

test_that("returns are left as they are, whatever their sign or name", {
  for (y in list(
    named(abs(moves) + 0.1, "return"), named(yields, "Fund returns"),
    named(moves, "Close"), named(moves, "yield"), named(abs(moves) + 1, "x"),
    named(c(stats::filter(moves, 0.7, "recursive")), "Close")
  )) {
    expect_identical(reading(y)$series$values, y[[2]])
  }
})

test_that("prices give log returns, and levels their changes", {
  for (y in list(
    prices, named(prices, "SPY"), named(prices, "Total Return Index"),
    named(prices * c(1, 1, -1, 1), "PRC"), named(prices, "Close")[400:1, ]
  )) {
    expect_equal(reading(y)$series$values, moves[-1])
  }
  for (name in c("yield", "DGS10", "10y", "CreditSpread")) {
    read <- reading(named(yields - 3, name))
    expect_equal(read$series$values, moves[-1] / 50)
    expect_equal(read$series$time, days[-1])
  }
})

test_that("the user's word settles the reading", {
  table <- data.frame(days, Open = 1, Close = yields)
  expect_identical(reading(table)$values, "prices")
  expect_equal(reading(table, "levels")$series$values, moves[-1] / 50)
  expect_equal(reading(named(prices, "ret"), "prices")$series$values, moves[-1])
  expect_identical(reading(prices, "returns")$series$values, prices)
})

test_that("what the reader says of a file is not lost", {
  path <- system.file("extdata", "sp500.csv", package = "qdar")
  said <- capture_messages(read_as(read_series(path), NULL, FALSE))
  expect_match(said, "Read 2,", all = FALSE)
})

test_that("a faulty price does not turn prices into returns", {
  expect_refused(reading(named(replace(prices, 9, 0), "Close")), "positive")
  expect_refused(reading(replace(prices, 9, -99)), "Say which with `values`")
  expect_identical(guess_values(replace(prices, 9, 1e5), "y"), "prices")
  expect_refused(reading(3, "levels"), "two levels")
})
