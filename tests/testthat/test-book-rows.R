test_that("cash is told from a security of the same name by a label", {
  lines <- c("asset,Class,value", "AAA,Equity,100", "USD,Cash,200")
  expect_equal(exported(lines), c(AAA = 100, cash = 200))
  expect_equal(
    book_profit(export_book(lines))$values, 100 * simple(export_market()$AAA)
  )
  expect_warning(
    expect_named(exported(sub("Cash", "Fund", lines)), c("AAA", "USD")),
    class = "qdar_warning_cash"
  )
})

test_that("no security is taken for cash", {
  account <- c("asset,Type,value", "AAA,Cash,1", "BBB,Cash,2")
  expect_equal(exported(account), c(AAA = 1, BBB = 2))
  expect_refused(exported(c(account, "ZZZ,Cash,3")), "no prices for .ZZZ")
  expect_refused(
    exported(c("asset,Type,qty,value", "AAA,Margin,1,100", "ZZZ,Cash,1,30")),
    "no prices for .ZZZ"
  )
})

test_that("foreign cash keeps its currency", {
  book <- export_book(c(
    "asset,qty,Ccy", "AAA,1,USD", "Cash,10,EUR", "JPY cash balance,300,",
    "Cash,7,USD"
  ), fx = export_rates(), base = "USD")
  expect_equal(
    money_in(book), c(AAA = 100, "EUR cash" = 11, "JPY cash" = 2, cash = 7)
  )
  expect_equal(book$changes[, 2], simple(export_rates()$EUR))
})

test_that("totals are left out, and must match their rows", {
  lines <- c(
    "asset,value", "Shares,", "AAA,600", "Total shares,600", "Total funds,400",
    "BBB,300", "FUT,100", ",1000"
  )
  money <- c(AAA = 600, BBB = 300, FUT = 100)
  expect_equal(expect_no_warning(exported(lines)), money)
  expect_refused(exported(lines[-7]), "line 5.*400.*300.*ratio of 1.33")
  expect_warning(
    exported(replace(lines, 8, "Total,1010")), class = "qdar_warning_total"
  )
  expect_refused(exported(c(lines[1:3], "Total Bond Fund,1")), "total in line")
  expect_refused(exported(c("asset,value", "AAA,5", ",5")), "no asset in")
})

test_that("a sum and its lots are not both held", {
  lines <- c(
    "Level,asset,qty", "Summary,AAA,10", "Lot,AAA,6", "Lot,AAA,4",
    "Summary,BBB,2"
  )
  expect_equal(exported(lines), c(AAA = 1000, BBB = 100))
  expect_no_warning(exported(c(lines, ",Total,12")))
  expect_refused(exported(lines[-4]), "add up to 6.*against its 10")
  expect_refused(exported(sub("Summary", "Top", lines)), "the sum or its parts")
  accounts <- c("Account,asset,qty", "x,AAA,10", "y,AAA,6", "z,AAA,4")
  expect_equal(exported(accounts), c(AAA = 2000))
  expect_equal(exported(sub("^x", "Total return", accounts)), c(AAA = 2000))
})
