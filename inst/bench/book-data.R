# Prices for the benchmarks of books.

#' @param code An expression.
#' @return Its value, without remarks on the data.
hushed <- function(code) suppressMessages(suppressWarnings(code))

#' @param sets Character: data sets of qrmdata.
#' @return An xts of their columns.
qrm <- function(sets) {
  utils::data(list = sets, package = "qrmdata", envir = environment())
  do.call(merge, unname(mget(sets)))
}

#' @param days,assets Integers.
#' @return A matrix of prices with one factor.
factor_prices <- function(days, assets) {
  set.seed(1)
  moves <- matrix(rt(days * assets, 5), days) + rt(days, 5)
  prices <- 100 * exp(apply(moves / 130, 2, cumsum))
  dimnames(prices) <- list(NULL, paste0("asset", seq_len(assets)))
  prices
}
