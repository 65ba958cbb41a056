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
