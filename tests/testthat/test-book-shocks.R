m <- sample_market("2015-12-29")
n <- nrow(m)

test_that("a shock to a currency reaches every exposure to it", {
  held <- data.frame(
    asset = c("DAX", "EUR"), value = c(3e6, -1e6), currency = c("EUR", NA)
  )
  book <- book_of(m, held, m, "USD")
  for (shock in list(c(EUR = -0.1), c(EURUSD = -0.1), c(`USD/EUR` = 1 / 9))) {
    expect_equal(profit_in(book, shock, others = "still"), c(-3e5, 1e5))
  }
  expect_refused(profit_in(book, c(USD = 0.1)), "own currency")
  expect_refused(profit_in(book, c(EUR = 0.1, EURUSD = 0.1)), "twice")
})

test_that("a share keeps its name beside a currency of that name", {
  prices <- data.frame(date = m$date, NOK = m$DAX / 1000, OSLO = m$FTSE)
  held <- data.frame(
    asset = c("NOK", "OSLO"), value = 100, currency = c("USD", "NOK")
  )
  krone <- data.frame(date = m$date, NOK = m$EUR / 10)
  book <- book_of(prices, held, krone, "USD")
  expect_warning(scenarios(book, list(x = c(NOK = -0.1))), "NOKUSD")
  expect_equal(profit_in(book, c(NOK = -0.1), others = "still"), c(-10, 0))
  expect_equal(profit_in(book, c(NOKUSD = -0.1), others = "still"), c(0, -10))
})

test_that("a level is shocked in its own units, held or not", {
  bonds <- data.frame(
    asset = c("SP500", "US10Y"), value = c(1e6, NA), sensitivity = c(NA, -1e5)
  )
  book <- portfolio(m, bonds[1, ], levels = "US10Y")
  expect_equal(
    profit_in(portfolio(m, bonds), c(US10Y = 1)),
    c(profit_in(book, c(US10Y = 1)), -1e5)
  )
  shown <- expect_silent(scenarios(book, list(up = c(US10Y = 1, SP500 = -0.2))))
  expect_match(
    printed(shown),
    "US10Y from 2.412 to 3.412, SP500 from 2,078 to 1,663 \\(-20%"
  )
  expect_warning(scenarios(book, list(up = c(US10Y = 25))), "basis\\s+points")
  expect_warning(
    scenarios(portfolio(m, bonds[1, ]), list(up = c(US10Y = 1))), "`levels`"
  )
  expect_refused(portfolio(m, c(US10Y = 1), levels = "US10Y"), "sensitivity")
  expect_refused(portfolio(m, c(SP500 = 1), levels = "US10y"), "US10Y")
  expect_refused(portfolio(m, c(SP500 = 1), levels = 7), "must name")
})

test_that("a yield that has been below 0 is a level, and a faulty 0 is not", {
  market <- small_market()
  expect_equal(
    profit_in(portfolio(market, c(a = 1e6)), c(yield = 0.5)),
    profit_in(portfolio(market, c(a = 1e6), levels = "yield"), c(yield = 0.5))
  )
  crash <- c(SP500 = -0.2)
  expect_equal(
    profit_in(portfolio(sample_market(), c(NASDAQ = 1e6)), crash), -211185,
    tolerance = 1e-5
  )
  for (code in c(0, -99)) {
    m$SP500[100] <- code
    expect_refused(
      profit_in(portfolio(m, c(NASDAQ = 1e6)), crash), "SP500.*2007-05-18"
    )
  }
})

test_that("a label shocks its assets, and the rest follow their mean", {
  market <- small_market()
  book <- book_of(market, data.frame(
    asset = c("a", "c", "b", "yield"), value = c(1, 2, 4, NA),
    sensitivity = c(NA, NA, NA, 8), sector = c("Tech", "Tech", "a", "Bonds"),
    desk = c("X", "Y", "Y", "X"), style = c("Y", NA, NA, NA)
  ))
  still <- function(...) profit_in(book, c(...), others = "still")
  expect_equal(still(Tech = -0.2, Bonds = 0.5), c(-0.2, -0.4, 0, 4))
  expect_equal(still(Tech = -0.2, c = 0.1), c(-0.2, 0.2, 0, 0))
  expect_equal(still(a = 0.1, "sector: a" = -0.1), c(0.1, 0, -0.4, 0))
  sums <- lapply(market[2:4], function(x) rowSums(embed(simple(x), 5)))
  slope <- coef(lm(sums$b ~ I((sums$a + sums$c) / 2)))[[2]]
  expect_equal(profit_in(book, c(Tech = -0.2))[3], -0.8 * slope)
  expect_match(
    printed(scenarios(book, list(x = c(Tech = -0.2)))),
    "Tech \\(2 assets\\) by -20%"
  )
  expect_refused(still(Y = -0.1), "desk and style")
  expect_refused(still(X = -0.1), "prices and levels")
  expect_refused(still(Tech = -0.1, "desk: Y" = 0.1), "Two labels shock \"c\"")
  expect_refused(still(Tech = -20), "more than\\s+100%")
})
