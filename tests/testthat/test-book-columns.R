in_dollars <- function(...) exported(..., fx = export_rates(), base = "USD")

test_that("the asset is the column that the prices use", {
  lines <- c("ISIN,Name,Ticker,Shares", "US01,Alpha,AAA,2")
  expect_equal(exported(lines), c(AAA = 200))
  lines <- c("Ref,Size", "AAA,2")
  expect_refused(exported(lines), "Its columns are .Ref. and .Size.")
  expect_equal(exported(lines, columns = c(quantity = "Size")), c(AAA = 200))
  expect_refused(exported(lines, columns = c(value = "{x}")), "names .[{]x[}]")
  expect_refused(exported(lines, columns = "Size"), "your names")
})

test_that("our own names keep their meaning beside others", {
  lines <- c("asset,weight,Shares,Price", "AAA,0.5,7,high")
  expect_equal(exported(lines), c(AAA = 50))
  expect_equal(exported(sub("asset", "Ticker", lines)), c(AAA = 700))
  expect_warning(
    expect_equal(exported(c("asset,value,Shares", "AAA,5,7")), c(AAA = 5)),
    class = "qdar_warning_stated"
  )
})

test_that("every way to write a side gives the short position", {
  sides <- list(
    c("Long", "Short "), c("BOT", "SLD"), c("1", "-1"), c("Buy", "Sell Short"),
    c("", "S"), c("BUY TO COVER", "SELL_TO_OPEN")
  )
  for (side in sides) {
    for (sign in c(1, -1)) {
      rows <- paste(c("AAA", "BBB"), side, c(1, sign * 2), sep = ",")
      money <- exported(c("asset,Side,qty", rows))
      expect_equal(money, c(AAA = 100, BBB = -100))
    }
  }
  expect_refused(exported(c("asset,side,qty", "AAA,2,1")), "neither long")
  expect_refused(exported(c("asset,side,qty", "AAA,Long,-1")), "contradicts")
})

test_that("a label that would change the meaning must be settled", {
  lines <- c("asset,Term,value", "AAA,Long,1", "BBB,Short,2")
  expect_refused(exported(lines), "Short.*Term.*line 3")
  expect_equal(exported(lines, columns = c(side = "Term"))[["BBB"]], -2)
  expect_equal(exported(lines, columns = c(side = NA))[["BBB"]], 2)
  lines <- c("asset,Quoted,qty", "AAA,USD,1", "TKY,JPY,1")
  expect_refused(in_dollars(lines), "JPY.*Quoted")
  expect_equal(
    in_dollars(lines, columns = c(currency = "Quoted")), c(AAA = 100, TKY = 20)
  )
  options <- list(
    c("putCall", "Put"), c("Put/Call", "C"), c("Strike", "95"),
    c("Class", "Equity Options")
  )
  for (option in options) {
    lines <- c(paste0(c("asset,value,", "AAA,2,"), option), "AAA,1,")
    expect_refused(exported(lines), "line 2.*Options are not priced")
  }
  fund <- c("asset,value,Name", "AAA,1,Covered Call Fund")
  expect_equal(exported(fund), c(AAA = 1))
})

test_that("an amount is never taken in the wrong currency", {
  lines <- c("Ticker,Market Value,Ccy", "AAA,100,USD", "TKY,20,JPY")
  money <- c(AAA = 100, TKY = 20)
  expect_refused(in_dollars(lines), "line 3.*may be in JPY")
  expect_equal(in_dollars(lines, columns = c(value = "Market Value")), money)
  expect_equal(in_dollars(sub("Value", "Value (USD)", lines)), money)
  expect_refused(in_dollars(sub("Value", "Value (EUR)", lines)), "in EUR")
  marked <- c("asset,value,currency", "AAA,$100,USD", "TKY,\u00a53000,JPY")
  expect_refused(in_dollars(marked), "line 3.*must be in USD")
  expect_refused(
    exported(c("asset,value", "AAA,$100", "TKY,\u00a53000")), "several curr"
  )
  expect_refused(
    in_dollars(c("asset,qty,Currency,Market Currency", "TKY,1,USD,JPY")),
    "several columns that may be the currency"
  )
})

test_that("a multiplier makes a future, or a bond's face amount", {
  lines <- c("asset,Qty,Mult", "AAA,2,1", "FUT,-1,50", "BBB,1000,0.01")
  book <- export_book(lines)
  expect_equal(money_in(book), c(AAA = 200, FUT = -2e5, BBB = 500))
  expect_identical(book$assets$is_funded, c(TRUE, FALSE, TRUE))
  expect_warning(
    exported(c("asset,Qty,Type", "FUT,1,Future")), class = "qdar_warning_units"
  )
})

test_that("labels split the risk as a group does, and outlast a trade", {
  market <- export_market()
  table <- data.frame(
    asset = c("AAA", "BBB", "AAA"), value = c(5, -3, 2),
    Desk = c("x", "x", "y"), level = c("u", "v", "u")
  )
  book <- book_of(market, table)
  expect_identical(tidy(book)$Desk, c(NA, "x"))
  expect_identical(tidy(book)$level.1, c("u", "v"))
  grouped <- book_of(market, cbind(table[1:2], group = table$Desk))
  expect_equal(
    unname(as.list(tidy(quietly(contributions(book, by = "desk"))))),
    unname(as.list(tidy(quietly(contributions(grouped, by = "group")))))
  )
  traded <- update(book, c(BBB = 1, FUT = 4))
  shocks <- list(fall = c(AAA = -0.1, BBB = -0.1, FUT = -0.1))
  expect_equal(scenarios(traded, shocks, by = "Desk")$profit, -c(3, 2, 4) / 10)
})
