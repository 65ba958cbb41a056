market <- export_market()
stated <- function(row, ...) {
  exported(c("Ticker,Shares,Price,Market Value", "AAA,1,100,100", row), ...)
}

test_that("a price or a value that disagrees is named, with its ratio", {
  expect_refused(stated("BBB,2,0.5,1"), "BBB. in line 3.*ratio of 0.01.*pence")
  expect_refused(stated("BBB,200,50,100"), "Market Value.*0.01.*face amount")
  expect_refused(stated("FUT,1,4000,200000"), "ratio of 50.*multiplier")
  expect_refused(stated("BBB,2,50,-100"), "ratio of -1.*short")
  expect_refused(stated("TKY,1,20,20"), "another currency")
  expect_warning(stated("BBB,2,50,115"), "ratio\\s+of\\s+1.15")
  expect_equal(expect_no_warning(stated("BBB,2,51,102"))[["BBB"]], 100)
  book <- book_of(market, c(AAA = 1))
  trade <- data.frame(asset = "BBB", quantity = 1, value = 5000)
  expect_refused(update(book, trade), "row 1 of `trade`")
})

test_that("each remedy gives the book that it promises", {
  bond <- "BBB,200,50,100"
  expect_equal(
    stated(bond, columns = c(value = "Market Value")), c(AAA = 100, BBB = 100)
  )
  expect_equal(stated(bond, columns = c(value = NA)), c(AAA = 100, BBB = 1e4))
  expect_warning(
    stated(bond, columns = c(quantity = "Shares")),
    class = "qdar_warning_stated"
  )
  pence <- c("asset,currency,qty,Close,Market Value", "BBB,GBX,200,0.5,100")
  expect_equal(expect_no_warning(exported(pence, base = "GBP")), c(BBB = 100))
})

test_that("they may be in either currency, and of the row's own day", {
  for (row in paste0("TKY,JPY,2,", c("3000,6000", "20,40", "3000,40"))) {
    expect_equal(expect_no_warning(exported(
      c("asset,Ccy,qty,Price,Market Value", row),
      fx = export_rates(), base = "USD"
    )), c(TKY = 40))
  }
  market$AAA[1:60] <- 0.8 * market$AAA[1:60]
  trades <- data.frame(
    date = market$date[c(20, 100)], asset = "AAA", quantity = c(4, -1),
    price = market$AAA[c(20, 100)]
  )
  trades$value <- -trades$quantity * trades$price
  book <- expect_no_warning(portfolio(market, trades = trades))
  expect_equal(money_in(book), c(AAA = 300))
  trades$price[1] <- 2 * trades$price[1]
  expect_refused(portfolio(market, trades = trades), "ratio of 2.*split")
})

test_that("a split cannot close a position in silence", {
  trades <- data.frame(
    date = market$date[c(20, 100, 100)], asset = c("AAA", "AAA", "BBB"),
    quantity = c(1, -1, 1), price = c(c(4, 1) * market$AAA[c(20, 100)], NA)
  )
  expect_warning(
    portfolio(market, trades = trades), "ratio\\s+of\\s+4",
    class = "qdar_warning_stated"
  )
  # The row that is an error is named, though another is further off.
  trades$price[3] <- 2 * market$BBB[100]
  expect_refused(portfolio(market, trades = trades), "BBB.*ratio of 2")
})
