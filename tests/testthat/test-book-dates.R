market <- export_market()
dated <- function(header, ...) c(header, paste0(market$date[c(10, 60)], c(...)))

test_that("trades add up on every day, as plain R has it", {
  withr::local_seed(5)
  trades <- data.frame(
    date = market$date[sample(120, 40, TRUE)],
    asset = sample(c("AAA", "BBB"), 40, TRUE), quantity = sample(2, 40, TRUE),
    side = sample(c("Buy", "Sell"), 40, TRUE)
  )
  book <- portfolio(market, trades = trades)
  signed <- with(trades, ifelse(side == "Buy", quantity, -quantity))
  for (j in 1:2) {
    asset <- book$assets$asset[j]
    units <- outer(market$date, trades$date, ">=") %*%
      (signed * (trades$asset == asset))
    expect_equal(book_exposures(book, 1:120)[, j], c(units) * market[[asset]])
  }
})

test_that("a position that was traded away is no longer held", {
  lines <- dated("Trade Date,asset,qty", ",AAA,4", ",AAA,-4")
  expect_refused(exported(lines, arg = "trades"), "add up to no position")
  expect_equal(exported(c(lines, ",BBB,1"), arg = "trades"), c(BBB = 50))
  expect_refused(exported(lines, trades = c(AAA = 1)), "opening positions")
})

test_that("trades and lots do not pass for positions", {
  for (lines in list(
    dated("date,asset,qty,Buy/Sell", ",AAA,3,BUY", ",AAA,7,BUY"),
    dated("date,asset,qty,Purchase price", ",AAA,3,9", ",AAA,7,9"),
    dated("date,asset,qty,Cost", ",AAA,3,9", ",AAA,7,9"),
    dated("Trade date,asset,qty", ",AAA,3", ",AAA,7")
  )) {
    expect_refused(exported(lines), "give them as `trades =`")
    expect_equal(exported(lines, arg = "trades"), c(AAA = 1000))
    header <- sub(",.*", "", lines[1])
    expect_equal(exported(lines, columns = c(date = header)), c(AAA = 700))
    expect_equal(exported(lines, columns = c(date = NA)), c(AAA = 1000))
  }
  lots <- dated("Date acquired,asset,qty", ",AAA,4", ",AAA,1")
  expect_equal(exported(lots), c(AAA = 500))
})

test_that("snapshots replace each other", {
  lines <- c(
    dated("As of,asset,qty", ",AAA,1.3", ",AAA,1"),
    paste0(market$date[10], ",BBB,2")
  )
  expect_equal(expect_no_warning(exported(lines)), c(AAA = 100))
  expect_equal(exported(lines, absent = "held"), c(AAA = 100, BBB = 100))
  expect_refused(exported(sub("As of", "When", lines)), "several dates")
  expect_refused(exported(lines, columns = c(quantity = "qty")), "As of")
  tomorrow <- c("Report Date,asset,qty", paste0(max(market$date) + 1, ",AAA,1"))
  expect_equal(expect_no_warning(exported(tomorrow)), c(AAA = 100))
})
