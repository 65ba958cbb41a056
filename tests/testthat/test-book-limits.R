market <- small_market()
held <- data.frame(
  asset = c("a", "b", "c"), value = c(6e5, 3e5, -1e5),
  Sector = c("Tech", "Banks", "Tech"), country = c("US", "US", "UK")
)
fund <- book_of(market, held, nav = 1e6, benchmark = c(a = 0.5, b = 0.5))

test_that("each value is the forecast of those positions by themselves", {
  limits <- data.frame(
    measure = c("VaR", "ES_nav", "VaR", "VaR_ratio", "tracking_error", "VaR"),
    limit = c(1e4, 50, 1e6, 2, 1, 1e6), alpha = c(0.01, NA, NA, 0.05, NA, NA),
    n.ahead = c(NA, 3, 1, 1, NA, 1),
    sector = c(NA, NA, "tech", "Banks", NA, "Tech"),
    country = c(NA, NA, NA, NA, NA, "UK")
  )
  tested <- withr::with_seed(1, risk_limits(fund, limits))
  of <- function(rows, ...) risk_forecast(book_of(market, held[rows, ]), ...)
  value <- c(
    of(1:3, 0.01)$VaR, withr::with_seed(1, of(1:3, n.ahead = 3))$ES[3] / 1e4,
    of(c(1, 3))$VaR, 0.6, risk_forecast(fund)$tracking_error, of(3)$VaR
  )
  expect_equal(tested$value, value)
  expect_equal(tested$used, value / limits$limit)
  expect_identical(tested$breached, value > limits$limit)
  expect_match(printed(tested), "2 of 6 breached")
  expect_identical(withr::with_seed(1, risk_limits(fund, tested)), tested)
})

test_that("the UCITS test is one call", {
  risk <- withr::with_seed(1, risk_forecast(fund, 0.01, 20))[20, ]
  tested <- withr::with_seed(1, risk_limits(fund, "UCITS"))
  expect_equal(tested$used, c(risk$VaR_nav / 20, risk$VaR_ratio / 2))
  weights <- portfolio(market, c(a = 3), kind = "weight")
  expect_true(risk_limits(weights, "UCITS")$breached)
  expect_refused(risk_limits(book_of(market, held), "UCITS"), "needs the `nav`")
})

test_that("a limit on a currency is on its rate, net of hedges", {
  prices <- sample_market("2009-12-22")
  book <- book_of(prices, fx = prices, base = "USD", data.frame(
    asset = c("DAX", "FTSE", "EUR"), value = c(100, 50, -70),
    currency = c("EUR", "GBP", "EUR"), group = c("stocks", "stocks", "hedges")
  ))
  tested <- risk_limits(book, data.frame(
    measure = "VaR", limit = 1, alpha = 0.01, currency = "EUR",
    group = c(NA, "stocks")
  ))
  euro <- var_of(prices, c(EUR = 1), prices, "USD")
  expect_equal(tested$value, c(30, 100) * euro)
})

test_that("files as people save them give the same limits", {
  table <- data.frame(
    measure = c("VaR", "VaR_nav", "VaR_ratio"), limit = c(25000, 2.5, 1.5),
    alpha = c(0.01, 0.025, 0.025), n.ahead = 1L, sector = c("Tech", NA, NA)
  )
  written <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(table, written)
  files <- list(written, file_of(c(
    "Limits, approved in May", "", "Measure,Limit,Alpha,Horizon,SECTOR",
    "VaR,\"$25,000\",1%,1,Tech", "var nav,2.5%,,,", "VaR_ratio,150%,,,"
  )), file_of(c(
    "measure;limit;alpha;sector", "VaR;25.000,00;0,01;Tech", "VaR_nav;2,5;;",
    "VaR_ratio;1,5;;"
  )))
  for (file in files) {
    expect_identical(risk_limits(fund, file), risk_limits(fund, table))
  }
  names(held)[3] <- "asset class"
  spaced <- file_of(c("measure,limit,Asset class", "VaR,1,Tech"))
  expect_identical(
    risk_limits(book_of(market, held), utils::read.csv(spaced)),
    risk_limits(book_of(market, held), spaced)
  )
  long <- file_of(c("measure,limit", "VaR,1,000,000"))
  expect_refused(risk_limits(fund, long), "line 2")
})

test_that("a limit that might be misread is refused", {
  refused <- function(pattern, measure = "VaR", limit = 1, ...) {
    expect_refused(risk_limits(fund, data.frame(measure, limit, ...)), pattern)
  }
  refused("\"CVaR\" as the measure in row 2", c("ES", "CVaR"))
  refused("positive number: money", limit = c(1, NA))
  refused("money", limit = "5%")
  refused("multiple", "VaR_ratio", 200)
  refused("percentage", "VaR_nav", 5e6)
  refused("0.01 for the 99%", alpha = 0.99)
  refused("whole number", n.ahead = 0.5)
  refused("\"confidence\", which is unknown", confidence = 0.99)
  refused("\"sectr\"", sectr = "Tech")
  refused("meant \"Banks\"", sector = "Bank")
  refused("\"group\", which is unknown", group = "Tech")
  expect_refused(risk_limits(fund, data.frame(VaR = 1)), "measure and limit")
  expect_refused(risk_limits(fund), "table")
  index <- book_of(market, held[1:2, ], nav = 1e6, benchmark = "c")
  active <- data.frame(measure = "VaR_active", limit = 1, sector = "Tech")
  expect_refused(risk_limits(index, active), "\"c\" has no such label")
  expect_warning(
    none <- risk_limits(
      fund, data.frame(measure = "ES", limit = 1, asset = "x")
    ),
    class = "qdar_warning_limit"
  )
  expect_match(printed(none), "! A limit is for \"x\"")
})
