# How good are a fund's hedges, and how fast is its daily run? From the
# package's source folder:
#
#   Rscript inst/bench/fund.R [part...]
#
# The parts are normal, hedges and speed. They take about ten minutes, and need
# qrmdata, xts and pandoc. No constant was chosen on these data.

library(qdar)
source("inst/bench/timing.R")
source("inst/bench/book-data.R")
options(qdar.threads = 1)
invisible(loadNamespace("xts"))

#' @return Data frame: over 300 normal samples, the mean standard deviation
#'   after a hedge over the least possible, and the largest relative bias of a
#'   trade.
normal_hedges <- function() {
  set.seed(1)
  size <- c(own = 2, a = 1, b = 1.5, c = 0.5) / 100
  covariance <- (0.6 + diag(0.4, 4)) * (size %o% size)
  exact <- -solve(covariance[-1, -1], covariance[-1, 1])
  deviation <- function(h) sqrt(sum(c(1, h) * covariance %*% c(1, h)))
  trades <- replicate(300, {
    returns <- matrix(rnorm(4000), 1000) %*% chol(covariance)
    book <- portfolio(returns = returns, positions = c(own = 1))
    hedge(book, names(exact))$value
  })
  round(data.frame(
    risk = mean(apply(trades, 2, deviation)) / deviation(exact),
    bias = max(abs(rowMeans(trades) / exact - 1))
  ), 4)
}

#' @param set String: stocks in qrmdata.
#' @param with Character: series in qrmdata.
#' @param held Double vector: the money in each of its first stocks.
#' @param book String: a name for these.
#' @return Data frame of one row: the ES and the standard deviation of the
#'   profits after both hedges, in percent of those without one.
real_hedges <- function(set, with, held, book) {
  stocks <- qrm(set)["2003/2015"]
  stocks <- stocks[, colMeans(is.na(stocks)) < 0.05]
  stocks <- stats::na.omit(zoo::na.locf(stocks, na.rm = FALSE))
  calm <- apply(abs(diff(log(zoo::coredata(stocks)))), 2, max) < 0.45
  stocks <- stocks[, which(calm)[seq_along(held)]]
  prices <- stats::na.omit(merge(stocks, qrm(with)))
  names(prices) <- c(names(stocks), with)
  values <- zoo::coredata(prices)
  returns <- values[-1, ] / values[-nrow(values), ] - 1
  profit <- c(returns[, names(stocks)] %*% held)
  moves <- returns[, with, drop = FALSE]
  first <- sum(zoo::index(prices) < "2007-01-01")
  after <- lapply(seq(first, nrow(returns) - 20, 20), function(t) {
    known <- portfolio(prices[1:(t + 1), ], setNames(held, names(stocks)))
    past <- t - 249:0
    trades <- cbind(
      none = 0, ours = hedge(known, with)$value,
      beta = -lm.fit(cbind(1, moves[past, ]), profit[past])$coefficients[-1]
    )
    profit[t + 1:20] + moves[t + 1:20, , drop = FALSE] %*% trades
  })
  after <- do.call(rbind, after)
  es <- apply(after, 2, function(x) mean(x[x <= quantile(x, 0.025)]))
  sizes <- setNames(apply(after, 2, sd), paste0(colnames(after), "_sd"))
  data.frame(book, with = toString(with), t(round(c(
    100 * es[-1] / es[1], 100 * sizes[-1] / sizes[1]
  ), 1)))
}

#' @return The rows of `real_hedges()` for three books in each of five markets.
all_hedges <- function() {
  markets <- list(
    US = list("DJ_const", "SP500"),
    US = list("SP500_const", c("SP500", "NASDAQ", "OIL_Brent", "GOLD")),
    euro = list("EURSTX_const", c("DAX", "CAC")),
    UK = list("FTSE_const", "FTSE"), "Hong Kong" = list("HSI_const", "HSI")
  )
  books <- list(
    "16 %s stocks" = rep(1, 16), "3 %s stocks" = rep(1, 3),
    "16 %s stocks, 6 of them short" = rep(c(1, -1), c(10, 6))
  )
  cases <- expand.grid(book = seq_along(books), market = seq_along(markets))
  do.call(rbind, Map(function(i, j) {
    name <- sprintf(names(books)[i], names(markets)[j])
    hushed(real_hedges(markets[[j]][[1]], markets[[j]][[2]], books[[i]], name))
  }, cases$book, cases$market))
}

#' @param youngest Integer: the young assets are listed within so many days.
#' @return Data frame of one row: the seconds to `build` a fund and forecast 20
#'   days; for all its `figures`; for the report of a `series`, for that of the
#'   `book` alone, and for that of the `fund` with its limits and scenarios.
time_day <- function(youngest) {
  prices <- factor_prices(2501, 500)
  for (j in seq(5, 500, 5)) prices[1:(2481 - sample(youngest, 1)), j] <- NA
  days <- as.Date("2010-01-04") + 0:4000
  date <- days[as.POSIXlt(days)$wday %in% 1:5][1:2501]
  prices <- data.frame(date, prices)
  positions <- data.frame(
    asset = names(prices)[-1], sector = paste("sector", 1:10),
    quantity = round(1e5 * rnorm(500, 0.7) / unlist(prices[2501, -1]))
  )
  indices <- paste0("asset", 1:3)
  book <- hushed(portfolio(prices, positions))
  fund <- hushed(update(book, nav = 5e7, benchmark = "asset1"))
  limits <- data.frame(
    measure = c("VaR_nav", "VaR_ratio", rep("VaR", 10)),
    limit = c(20, 2, rep(2e5, 10)), alpha = 0.01,
    n.ahead = c(20, 20, rep(1, 10)), sector = c(NA, NA, paste("sector", 1:10))
  )
  stress <- list(replay = date[c(900, 920)], shock = c("sector 1" = -0.2))
  figures <- function() {
    list(
      risk_forecast(fund, 0.01, 20), risk_limits(fund, limits),
      risk_forecast(fund, 0.01, model = "hs", window = 500), risk_change(fund),
      update(fund, as_of = date[2400]), contributions(fund), augment(fund),
      contributions(fund, by = "sector", n.ahead = 20), hedge(fund, indices),
      contributions(fund, by = "currency"), scenarios(fund, stress),
      contributions(fund, factors = indices)
    )
  }
  page <- tempfile(fileext = ".html")
  jobs <- list(
    build = function() {
      risk_forecast(portfolio(prices, positions), 0.01, 20)
    },
    figures = figures, series = function() risk_report(prices[1:2], page),
    book = function() risk_report(book, page),
    fund = function() {
      risk_report(fund, page, limits = limits, scenarios = stress)
    }
  )
  times <- race(lapply(jobs, \(job) \() length(hushed(job()))), rounds = 5)
  data.frame(youngest, t(setNames(times$seconds, times$method)))
}

parts <- list(
  normal = normal_hedges, hedges = all_hedges,
  speed = function() do.call(rbind, lapply(c(1500, 500, 230), time_day))
)
asked <- commandArgs(trailingOnly = TRUE)
for (name in if (length(asked) > 0) asked else names(parts)) {
  keep(parts[[name]](), paste0("fund-", name))
}
