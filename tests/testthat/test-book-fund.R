market <- small_market()
mixed <- data.frame(
  asset = c("a", "b", "c", "yield"), value = c(6e5, NA, NA, NA),
  quantity = c(NA, 1e4, NA, NA), contracts = c(NA, NA, -20, NA),
  multiplier = c(NA, NA, 50, NA), sensitivity = c(NA, NA, NA, -2e4)
)
seeded <- function(book, ...) withr::with_seed(1, risk_forecast(book, ...))

test_that("a fund's figures are those of three books", {
  fund <- book_of(market, mixed, nav = 2e6, benchmark = c(a = 0.3, c = 0.7))
  passive <- data.frame(asset = c("a", "c"), value = 2e6 * c(0.3, 0.7))
  own <- book_of(market, mixed)
  active <- quietly(update(own, transform(passive, value = -value)))
  for (args in list(
    list(c(0.01, 0.05), 3, nsim = 2000), list(0.05, stressed = TRUE),
    list(0.05, 2, model = "hs")
  )) {
    of <- function(book) do.call(seeded, c(list(book), args))
    risk <- of(fund)
    expect_identical(figures_of(risk), figures_of(of(own)))
    expect_equal(c(risk$VaR_nav, risk$ES_nav), figures_of(risk) / 2e4)
    expect_equal(risk$VaR_ratio, risk$VaR / of(book_of(market, passive))$VaR)
    expect_equal(risk$VaR_active, of(active)$VaR)
  }
  profit <- augment(active, by = "book")
  year <- profit$profit[profit$date > max(profit$date) - 365]
  expect_equal(risk$tracking_error[1], sd(year) * sqrt(length(year)) / 2e4)
  expect_identical(tidy(fund), tidy(own))
  expect_match(printed(fund), "value: 2,000,000 Benchmark: a 30.0%, c 70.0%")
})

test_that("a fund that holds its benchmark has no active risk", {
  weights <- c(a = 0.1, b = 0.2, c = 0.7)
  risk <- seeded(book_of(market, 3e6 * weights, nav = 3e6, benchmark = weights),
    n.ahead = 2, nsim = 1000
  )
  expect_equal(risk$VaR_ratio, c(1, 1))
  expect_identical(c(risk$VaR_active, risk$tracking_error), numeric(4))
})

test_that("weights are parts of the net asset value, or else in percent", {
  fund <- function(...) {
    risk_forecast(book_of(market, c(a = 2), kind = "weight", ...))
  }
  percent <- fund(benchmark = "a")
  money <- fund(benchmark = "a", nav = 5e6)
  expect_equal(c(money$VaR_nav, money$VaR), percent$VaR * c(1, 5e4))
  expect_equal(c(money$VaR_ratio, percent$VaR_ratio), c(2, 2))
  expect_equal(money$tracking_error, percent$tracking_error)
  expect_named(fund(), c("horizon", "alpha", "VaR", "ES"))
})

test_that("the tracking error is yearly on any calendar", {
  withr::local_seed(1)
  for (step in c(1, 7)) {
    moves <- rnorm(700, 0, 0.1 * sqrt(step / 365))
    prices <- data.frame(
      date = as.Date("2005-01-03") + step * 1:700, a = cumprod(1 + moves)
    )
    fund <- book_of(prices, c(a = 2), nav = 1, benchmark = "a")
    expect_equal(risk_forecast(fund)$tracking_error, 10, tolerance = 0.2)
  }
})

test_that("a benchmark gets the checks of what is held", {
  fund <- function(benchmark, prices = market, nav = 1) {
    portfolio(prices, c(a = 1), nav = nav, benchmark = benchmark)
  }
  expect_refused(fund("b", nav = NULL), "needs `nav`")
  expect_refused(fund("b", nav = -1), "above 0")
  expect_refused(fund("B"), "nearest")
  expect_refused(fund(c(a = 60, b = 40)), "sum to 100")
  expect_refused(fund(data.frame(asset = "b", value = 1)), "weight")
  expect_warning(fund(c(b = 0.5)), class = "qdar_warning_benchmark")
  half <- suppressMessages(fund(c(a = 0.5, cash = 0.5)))
  expect_equal(risk_forecast(half)$VaR_ratio, 2)
  market$b[400:401] <- NA
  expect_warning(fund("b", market), "100.0% of the benchmark's risk")
  market$b[9] <- 0
  expect_refused(fund("b", market), "no price")
})

test_that("a currency hedge is no short, and cash is no long", {
  held <- data.frame(
    asset = c("DAX", "EUR", "USD"), value = c(100, -80, 50),
    currency = c("EUR", "EUR", "USD")
  )
  prices <- sample_market("2009-12-22")
  expect_match(
    printed(book_of(prices, held, prices, "USD")),
    "Long 100.0, short 0.0, net 100.0 In currencies, net: EUR 20.00"
  )
})
