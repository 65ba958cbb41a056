market <- small_market()
n <- nrow(market)
faults <- list(
  gap = function(x) replace(x, 101:300, x[100]),
  unpriced = function(x) replace(x, 202:n, x[201]),
  split = function(x) replace(x, n, x[n] / 100),
  jump = function(x) replace(x, 300:n, 13.5 * x[300:n])
)

#' @return Named character vector: the warnings of `code`, by their class.
warnings_of <- function(code) {
  suppressMessages(suppressWarnings(with_noticed(list(code))$noticed))
}

for_each("every series gets the same checks", faults, function(fault, kind) {
  prices <- market[1:3]
  prices$a <- fault(market$a)
  fx <- data.frame(date = market$date, EUR = fault(1.1 * (market$c / 90)^0.1))
  said <- list(
    a = warnings_of(risk_forecast(portfolio(prices, c(a = 1, b = 1)))),
    EUR = warnings_of(risk_forecast(portfolio(market, c(EUR = 1), fx, "USD")))
  )
  if (kind != "unpriced") {
    young <- cbind(prices, c = replace(market$c, 1:80, NA))
    said <- c(said, list(
      a = warnings_of(
        scenarios(portfolio(prices, c(b = 1)), list(x = c(a = 0.1)))
      ),
      a = warnings_of(
        portfolio(young, data.frame(asset = "c", value = 1, proxy = "a"))
      )
    ))
  }
  for (k in seq_along(said)) {
    expect_match(
      said[[k]][paste0("qdar_warning_", kind)],
      paste0(": ", names(said)[k], " \\(")
    )
    expect_no_match(said[[k]], "`y`")
  }
})

test_that("a level that changes its units is named", {
  market$yield[n] <- 100 * market$yield[n]
  expect_warning(
    portfolio(market, data.frame(asset = "yield", sensitivity = 1)), "yield",
    class = "qdar_warning_jump"
  )
})

test_that("what a model says of a book calls it a book", {
  expect_refused(
    risk_forecast(portfolio(market[1:30, ], c(a = 1))), "book's profit"
  )
})

test_that("quantities that jump as by a split are named", {
  dated <- function(quantity) {
    data.frame(asset = "a", quantity, date = market$date[c(1, 100, 200)])
  }
  expect_warning(
    portfolio(market, dated(c(70, 100, 1000))),
    "times\\s+10\\s+on\\s+2020-10-09",
    class = "qdar_warning_quantity"
  )
  expect_warning(portfolio(market, dated(c(800, 100, 90))), "0.125")
  expect_silent(portfolio(market, dated(c(100, 130, -130))))
})

test_that("books that 0.3.0 saved give the figures that they gave", {
  # Made by that release: a dated book with a currency and a level, what it
  # gave, and a book whose rates are now refused.
  saved <- readRDS(test_path("fixtures", "books-0.3.0.rds"))
  book <- saved$run$book
  past <- format(book$prices$time[c(20, 60)])
  expect_equal(figures_of(risk_forecast(book)), figures_of(saved$risk))
  expect_equal(c(contributions(book)), c(saved$contributions))
  expect_equal(
    c(scenarios(book, list(past = past, crash = c(a = -0.2, EUR = -0.1)))),
    c(saved$replay)
  )
  fields <- c("time", "actual", "quantile", "ahead")
  expect_equal(update(saved$run)[fields], saved$run[fields])
  traded <- update(book, data.frame(asset = "a", quantity = 1))
  expect_equal(traded$changes, book$changes)
  expect_warning(risk_forecast(saved$per_100_yen), "100\\s+units")
})

test_that("a fault in a series that no figure uses is passed over", {
  market$a[1] <- NA
  market$b <- faults$gap(market$b)
  market$c[50] <- 0
  expect_silent(portfolio(market, c(a = 1)))
})
