# How does a book cope with prices that are not there? From the package's source
# folder:
#
#   Rscript inst/bench/book-gaps.R
#
# It needs qrmdata and xts, and takes a few minutes. No constant was chosen on
# these data.

library(qdar)
source("inst/bench/timing.R")
source("inst/bench/book-data.R")
invisible(loadNamespace("xts"))
utils::data(list = c("SP500_const", "crypto"), package = "qrmdata")
stocks <- SP500_const["2003/2015"]
stocks <- stocks[, colSums(is.na(stocks)) == 0]
stocks <- data.frame(date = zoo::index(stocks), zoo::coredata(stocks))
coin <- stats::na.omit(crypto["/2015", "BTC"])
coin <- coin[!duplicated(zoo::index(coin))]

#' @param count Integer.
#' @return A data frame of `date` and of so many stocks, drawn at random.
some_stocks <- function(count) stocks[c(1, 1 + sample(ncol(stocks) - 1, count))]

#' Each of 25 stocks is cut to its last returns, and a crash is replayed.
#' @param returns Integer: how many are left.
#' @return Data frame of one row, over eight such markets: the mean true loss
#'   and the mean error in percent, and the percent of the replays that lose
#'   under a third of the truth.
replay <- function(returns) {
  set.seed(1)
  crash <- as.Date(c("2008-09-12", "2008-10-10"))
  losses <- do.call(cbind, replicate(8, simplify = FALSE, {
    market <- some_stocks(25)[seq_len(nrow(stocks) - sample(0:900, 1)), ]
    vapply(names(market)[-1], function(asset) {
      prices <- market[[asset]][match(crash, market$date)]
      market[[asset]][seq_len(nrow(market) - returns - 1)] <- NA
      book <- portfolio(market, stats::setNames(100, asset))
      replayed <- scenarios(book, list(crash = crash))$profit
      -c(100 * diff(prices) / prices[1], replayed)
    }, c(0, 0))
  }))
  round(data.frame(
    returns, truth = mean(losses[1, ]), error = mean(abs(diff(losses))),
    missed = 100 * mean(losses[2, ] < losses[1, ] / 3)
  ), 1)
}

#' @param case String.
#' @param make Function without arguments, which draws a book.
#' @return Data frame of one row, over ten such books from 2012 on: the
#'   forecasts, those of them at weekends, and the percent of weekdays on which
#'   the 1% and the 5% VaR are breached.
breaches <- function(case, make) {
  set.seed(1)
  days <- do.call(rbind, replicate(10, simplify = FALSE, {
    run <- roll_forecast(make(), tau = c(0.01, 0.05), start = "2012-01-01")
    cbind(as.POSIXlt(run$time)$wday %in% c(0, 6), run$actual < run$quantile)
  }))
  rates <- round(100 * colMeans(days[!days[, 1], -1]), 2)
  data.frame(
    case, forecasts = nrow(days), weekends = sum(days[, 1]),
    breaches1 = rates[1], breaches5 = rates[2]
  )
}

#' @param part Number: the part of the book that is in Bitcoin.
#' @return A function for `breaches()`.
with_coin <- function(part) {
  function() {
    market <- some_stocks(10)
    held <- stats::setNames(rep((1 - part) / 10, 10), names(market)[-1])
    portfolio(list(market, BTC = coin), c(held, BTC = part))
  }
}

#' @param part Number: the part of the book in a stock whose price is repeated
#'   for nine days in ten.
#' @return A function for `breaches()`.
with_marks <- function(part) {
  function() {
    market <- some_stocks(6)
    market[[2]] <- market[[2]][10 * ((seq_len(nrow(market)) - 1) %/% 10) + 1]
    held <- c(part, rep((1 - part) / 5, 5))
    portfolio(market, stats::setNames(held, names(market)[-1]))
  }
}

keep(hushed(do.call(rbind, lapply(c(25, 60, 200), replay))), "book-replay")
cases <- list(
  "1% in Bitcoin" = with_coin(0.01), "10% in Bitcoin" = with_coin(0.1),
  "50% in Bitcoin" = with_coin(0.5),
  "10% marked every two weeks" = with_marks(0.1),
  "50% marked every two weeks" = with_marks(0.5),
  "All marked every two weeks" = with_marks(1)
)
rates <- hushed(do.call(rbind, Map(breaches, names(cases), cases)))
keep(rates, "book-calendars")
