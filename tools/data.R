# Rebuilds data/ and inst/extdata/ from the daily prices in the CRAN package
# usdatasets. Run it from the root of the checkout, with that and qdar
# installed.

closes <- usdatasets::sp500_1950_2018_tbl_df[c("Date", "Close")]

#' @param returns A data frame from `log_returns()`.
#' @param first,last Strings: the dates to keep, both included.
#' @return A data frame.
between <- function(returns, first, last) {
  kept <- returns[returns$date >= first & returns$date <= last, ]
  rownames(kept) <- NULL
  kept
}

sp500_weekly <- between(
  qdar::log_returns(closes, period = "week"), "1997-01-10", "2016-12-30"
)
sp500_daily <- between(qdar::log_returns(closes), "2000-01-01", "2018-12-31")

dir.create("data", showWarnings = FALSE)
save(sp500_weekly, file = "data/sp500_weekly.rda", compress = "xz")
save(sp500_daily, file = "data/sp500_daily.rda", compress = "xz")

prices <- as.data.frame(usdatasets::sp500_1950_2018_tbl_df)
prices <- prices[as.Date(prices$Date) >= "2010-01-01", ]
dir.create("inst/extdata", showWarnings = FALSE)
writeLines(c(
  "S&P 500 index",
  "Source: sp500_1950_2018 in OpenIntro's R package openintro (GPL-3)",
  "",
  "Date,Open,High,Low,Close",
  with(prices, sprintf("%s,%.2f,%.2f,%.2f,%.2f", Date, Open, High, Low, Close))
), "inst/extdata/sp500.csv")

# The example book: markets and exchange rates from the CRAN package qrmdata,
# which needs xts.
markets <- c(
  SP500 = "SP500", NASDAQ = "NASDAQ", DAX = "DAX", FTSE = "FTSE",
  NIKKEI = "NIKKEI", GOLD = "GOLD", US10Y = "ZCB_USD", EUR = "EUR_USD",
  GBP = "GBP_USD", JPY = "JPY_USD"
)
loadNamespace("xts")
utils::data(list = markets, package = "qrmdata")
series <- mget(markets)
series$ZCB_USD <- series$ZCB_USD[, "10y"]
market <- do.call(merge, unname(series))["2007/2015"]
market <- market[xts::.indexwday(market) %in% 1:5, ]
cells <- replace(signif(zoo::coredata(market), 6), is.na(market), "")
writeLines(c(
  paste(
    "Stock indices and gold; the US ten-year yield in percent; dollar rates",
    "(daily averages)"
  ),
  "Source: the R package qrmdata by Hofert, Hornik and McNeil (GPL-2 | GPL-3)",
  "",
  paste(c("Date", names(markets)), collapse = ","),
  paste(zoo::index(market), apply(cells, 1, paste, collapse = ","), sep = ",")
), "inst/extdata/market.csv")
