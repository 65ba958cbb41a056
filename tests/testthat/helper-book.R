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
