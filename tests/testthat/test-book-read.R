held <- c(AAA = 6e4, BBB = -39000)

# The book `held` and some cash, in a layout drawn at random.
random_export <- function() {
  draw <- function(...) sample(list(...), 1)[[1]]
  sep <- draw(",", ";", "\t", "|")
  dec <- draw(".", ",")
  big <- draw("", setdiff(c(".", ","), dec))
  form <- draw("%s", "$%s")
  number <- function(x, form = "%s") {
    text <- formatC(x, 2, format = "f", big.mark = big, decimal.mark = dec)
    replace(sprintf(form, text), is.na(x), draw("", "--"))
  }
  sided <- draw(TRUE, FALSE)
  sign <- if (sided) 1 else -1
  cells <- cbind(
    c(
      draw("asset", "Ticker", "SYMBOL", "Security ID"), "AAA", "BBB",
      draw("Cash", "Cash & Equivalents"), draw("Total", "Grand total")
    ),
    c(
      draw("Shares", "Qty", "Units Held"), number(c(600, sign * 780, NA, NA))
    ),
    c(
      draw("Market Value", "Mkt Val (USD)", "marketValue"),
      number(c(6e4, sign * 39000, 1000, 22000), form)
    ),
    draw(NULL, c("Last Price", number(c(100, 50, NA, NA), form))),
    draw(NULL, c("Name", "Total Alpha, Inc.", "Cash Cows", "", "")),
    draw(NULL, c("Cost Basis", number(c(1, 2, NA, 3)))),
    if (sided) c(draw("Side", "L/S"), draw("Long", "B"), "Short ", "", "")
  )
  cells <- cells[c(1, sample(2:4), draw(NULL, 5)), sample(ncol(cells))]
  quoted <- grepl(sep, cells, fixed = TRUE) | draw(TRUE, FALSE)
  cells[quoted] <- paste0("\"", cells[quoted], "\"")
  c(
    draw(NULL, "Holdings", paste0(c("Value", "Ticker:"), sep, c(22000, "FUT"))),
    apply(cells, 1, paste, collapse = sep),
    draw(NULL, c("", "Prices are late, and may change, at any time."))
  )
}

test_that("any layout of an export gives the same positions", {
  withr::local_seed(32)
  for (i in 1:30) {
    money <- expect_no_warning(exported(random_export()))
    expect_equal(money[c("AAA", "BBB", "cash")], c(held, cash = 1000))
  }
})

test_that("one message says how a file was read, and a plain table gets none", {
  file <- file_of(c(
    "Fund", "Ticker,Sector,Shares", "AAA,Tech,600", "Cash,,5", "See page two"
  ))
  said <- capture_messages(portfolio(export_market(), file))
  expect_length(said, 1)
  expect_match(gsub("\\s+", " ", said), paste(
    "asset from .Ticker., quantity from .Shares.; commas; header in line 2;",
    "line 5 left out .*; cash in line 4; only as labels, .Sector."
  ))
  expect_silent(portfolio(export_market(), held))
})

test_that("a row must fit its header, and a file hold one table", {
  expect_refused(exported(c("asset,value", "AAA,1,000,000")), "line 2 has more")
  expect_refused(exported(c("asset,value", "AAA,1", "Cash,1,000")), "line 3")
  again <- c("asset,value", "AAA,1", "", "asset,value", "BBB,2")
  expect_equal(exported(again), c(AAA = 1, BBB = 2))
  expect_refused(exported(replace(again, 4, "asset,qty")), "lines 1 and 4")
  expect_refused(exported(replace(again, 4, "Ticker,Dividend")), "1 and 4")
  expect_refused(exported(replace(again, 1, "Ref,Size")), "lines 2 and 4")
  expect_refused(exported(c("AAA,1", "BBB,2")), "below a header")
  expect_refused(exported(c("asset,value", "AAA,1", "BBB,")), "no finite")
})

test_that("a ticker may be NA, or be spelt another way", {
  prices <- withr::local_tempfile()
  utils::write.csv(export_market(), prices, row.names = FALSE)
  book <- book_of(prices, file_of(c("asset,qty", "NA,2", "BRK/B,1")))
  expect_equal(money_in(book), c("NA" = 20, "BRK-B" = 300))
})

test_that("wide positions are the long ones", {
  market <- export_market()
  date <- market$date[c(50, 120)]
  wide <- data.frame(date, AAA = c(1, 600), BBB = c(2, -780), cash = c(NA, 5))
  long <- data.frame(
    date = date[c(1, 1, 2, 2, 2)], asset = names(wide)[c(2, 3, 2:4)],
    quantity = c(1, 2, 600, -780, 5)
  )
  file <- withr::local_tempfile()
  utils::write.csv(wide, file, na = "")
  named <- `rownames<-`(wide[-1], date)
  forms <- list(wide, file, named, as.matrix(named))
  forms <- c(forms, list(data.table::data.table(wide)))
  if (requireNamespace("xts", quietly = TRUE)) {
    forms <- c(forms, list(xts::xts(wide[-1], date)))
  }
  for (form in forms) {
    book <- book_of(market, form, kind = "quantity")
    expect_identical(book$holdings, book_of(market, long)$holdings)
  }
  expect_equal(money_in(book), c(held, cash = 5))
  expect_equal(money_in(book_of(market, c(AAA = 2), kind = "weight"))[[1]], 200)
  expect_refused(portfolio(market, wide[-1]), "no dates")
  expect_refused(portfolio(market, long, kind = "weight"), "no such column")
})

test_that("a percentage is a fraction, in a workbook and a table too", {
  weights <- c(AAA = 60, BBB = 40)
  lines <- c("asset,weight", "AAA,60%", "BBB,40%")
  expect_equal(exported(lines), weights)
  expect_equal(exported(c("Ticker,Weight (%)", "AAA,60", "BBB,40")), weights)
  table <- utils::read.csv(text = lines)
  expect_equal(money_in(portfolio(export_market(), table)), weights)
  expect_refused(exported(sub("weight", "value", lines)), "in percent")
  odd <- list(c("asset,weight", "AAA,7.1"), c("asset,Weight %", "AAA,1"))
  for (lines in odd) {
    expect_warning(exported(lines), class = "qdar_warning_percent")
  }
  skip_if_not_installed("readxl")
  prices <- stats::setNames(export_market()[1:5], c("date", 7201:7204))
  sheet <- sheet_of(list(Code = 7201:7204, Weight = 1:4 / 10), c(0, 3))
  notes <- sheet_of(list(Page = 1:4, Lines = 1:4), c(0, 0))
  book <- book_of(prices, workbook_of(c(notes, sheet)))
  expect_equal(unname(money_in(book)), 10 * 1:4)
})

test_that("a hint names only what the function takes", {
  book <- book_of(export_market(), held)
  files <- list(
    c("date,asset,value", "06/03/2020,AAA,1"), c("asset;value", "AAA;1.000"),
    c("date,asset,value", "soon,AAA,1"), c("asset,value", "AAA,1", "BBB,2x3"),
    c("asset,Type,value", "AAA,Short,1"), c("Ref,Size", "AAA,1"),
    c("asset,qty,price", "AAA,1,1"), c("<html>", "a")
  )
  named <- function(code) {
    text <- conditionMessage(expect_error(code, class = "qdar_error"))
    expect_no_match(text, "read_series|read[.]csv|as[.]Date")
    code <- regmatches(text, gregexpr("`[^`]+`", text))[[1]]
    sub("^`(\\w+).*", "\\1", gsub("\n", " ", code))
  }
  for (lines in files) {
    hinted <- named(exported(lines))
    expect_length(setdiff(hinted, names(formals(portfolio))), 0)
    hinted <- named(quietly(update(book, file_of(lines))))
    expect_length(setdiff(hinted, "trade"), 0)
  }
  expect_equal(exported(files[[1]], date_order = "dmy"), c(AAA = 1))
  expect_equal(exported(files[[2]], dec = ","), c(AAA = 1000))
  expect_equal(exported(c("asset,value", 'AAA,"60000,5"')), c(AAA = 60000.5))
  expect_equal(exported(c("asset,value", 'AAA,"60,000"')), c(AAA = 6e4))
})
