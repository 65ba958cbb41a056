# A small market for the tests of books.

#' Prices of four assets on weekdays: three stocks with a common factor, of
#' which `c` follows `a` closely, and a yield.
#' @param n Integer: the days.
#' @return A data frame of `date`, `a`, `b`, `c` and `yield`.
small_market <- function(n = 401) {
  withr::local_seed(22)
  days <- as.Date("2020-01-06") + 0:(2 * n)
  common <- stats::rnorm(n, 0, 0.01)
  a <- common + stats::rnorm(n, 0, 0.01)
  data.frame(
    date = days[as.POSIXlt(days)$wday %in% 1:5][seq_len(n)],
    a = 50 * cumprod(1 + a),
    b = 20 * cumprod(1 + common + stats::rnorm(n, 0, 0.01)),
    c = 90 * cumprod(1 + 2 * a + stats::rnorm(n, 0, 0.002)),
    yield = cumsum(stats::rnorm(n, 0, 0.05))
  )
}

#' @param prices Double vector.
#' @return Its simple returns.
simple <- function(prices) {
  prices[-1] / prices[-length(prices)] - 1
}

#' @param profit Double vector.
#' @param ... Passed to `risk_forecast()`.
#' @return Double vector: the VaR and ES of the model that a book uses.
risk_by_hand <- function(profit, ...) {
  figures_of(risk_forecast(cqdar(profit, asymmetry = "either"), ...))
}

#' @param risk A table with the columns `VaR` and `ES`.
#' @return Double vector of both.
figures_of <- function(risk) {
  c(risk$VaR, risk$ES)
}

#' @param last String: the last date.
#' @return The sample market, as a data frame.
sample_market <- function(last = "2015-12-31") {
  file <- system.file("extdata", "market.csv", package = "qdar")
  market <- suppressMessages(read_series(file))
  names(market)[1] <- "date"
  market[market$date <= last, ]
}

#' @param ... Passed to `portfolio()`.
#' @return The book, without remarks.
book_of <- function(...) {
  quietly(portfolio(...))
}

#' @inheritParams book_of
#' @return The 1% VaR of the book.
var_of <- function(...) {
  quietly(risk_forecast(portfolio(...), 0.01))$VaR
}

#' @param book A book.
#' @param scenario Two dates, or shocks.
#' @param ... Passed to `scenarios()`.
#' @return Double vector: the profit of each asset.
profit_in <- function(book, scenario, ...) {
  quietly(scenarios(book, list(one = scenario), by = "asset", ...))$profit
}

#' @param x Any object.
#' @return Its print, as one line.
printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

#' Prices whose last closes are round, with tickers that could be mistaken.
#' @return A data frame.
export_market <- function() {
  market <- small_market(120)
  at <- function(x, last) x / x[length(x)] * last
  data.frame(
    date = market$date, AAA = at(market$a, 100), BBB = at(market$b, 50),
    FUT = at(market$c, 4000), TKY = at(rev(market$b), 3000),
    USD = at(rev(market$a), 30), "BRK-B" = at(rev(market$c), 300),
    "NA" = at(market$a * market$b, 10), check.names = FALSE
  )
}

#' @param lines Character: a file of positions.
#' @param ... Passed to `portfolio()`.
#' @param arg String: the argument that takes the file.
#' @return The book, without messages.
export_book <- function(lines, ..., arg = "positions") {
  file <- stats::setNames(list(file_of(lines)), arg)
  suppressMessages(do.call(portfolio, c(list(export_market(), ...), file)))
}

#' @param book A book.
#' @return Double vector: today's money in each asset, by its name.
money_in <- function(book) {
  stats::setNames(tidy(book)$exposure, tidy(book)$asset)
}

#' @inheritParams export_book
#' @return As `money_in()`.
exported <- function(...) {
  money_in(export_book(...))
}

#' @return Exchange rates for `export_market()`: at last, 150 yen to the dollar.
export_rates <- function() {
  wave <- 1 + 0.01 * sin((119:0)^1.5)
  data.frame(date = export_market()$date, JPY = wave / 150, EUR = 1.1 * wave)
}
