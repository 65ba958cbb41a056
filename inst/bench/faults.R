# How often do the warnings of faulty data fire on real series, and how many
# planted splits do they find? From the checkout, with qdar and qrmdata
# installed:
#
#   Rscript inst/bench/faults.R
#
# The series are the adjusted prices of every stock in qrmdata, over its whole
# history: daily, and at the end of each week. `warned` counts the series on
# which log_returns() or a fit gives a warning of that class, and the warnings
# are printed, to be judged. Each clean stock then gets a split on a day drawn
# at random.
library(qdar)
timing <- new.env()
sys.source("inst/bench/timing.R", timing)
invisible(loadNamespace("xts"))

markets <- paste0(c("SP500", "EURSTX", "FTSE", "HSI", "DJ"), "_const")
stocks <- unlist(recursive = FALSE, lapply(markets, function(name) {
  prices <- get(utils::data(list = name, package = "qrmdata"))
  dates <- zoo::index(prices)
  apply(zoo::coredata(prices), 2, function(price) {
    known <- which(price > 0)
    data.frame(date = dates[known], close = price[known])
  }, simplify = FALSE)
}))
stocks <- stocks[vapply(stocks, nrow, 0) > 250 & !duplicated(names(stocks))]

kinds <- c("split", "padding", "codes", "halt", "gap", "partial", "rate")

#' @param prices Data frame of `date` and `close`.
#' @return Character: the first sentence of each warning, named by its kind.
warnings_of <- function(prices) {
  said <- character()
  withCallingHandlers(
    qar(log_returns(prices), 1, 0.25, se = "none"),
    qdar_warning = function(w) {
      kind <- sub("qdar_warning_", "", class(w)[1])
      said[kind] <<- gsub("\n", " ", sub("[.]\\s.*", "", conditionMessage(w)))
      invokeRestart("muffleWarning")
    }
  )
  said[names(said) %in% kinds]
}

#' @param said List of what `warnings_of()` returned.
#' @param prices,planted Strings: what was tried.
#' @param kinds Character: the warnings to count.
#' @return Data frame.
count <- function(said, prices, planted, kinds) {
  warned <- table(factor(unlist(lapply(said, names)), kinds))
  data.frame(
    prices, planted, warning = kinds, series = length(said), warned = c(warned)
  )
}

# Whole weeks only: the data end on a Thursday, before a holiday.
weekly <- lapply(stocks, function(prices) {
  week <- cut(prices$date, "week")
  prices[!duplicated(week, fromLast = TRUE) & week != week[length(week)], ]
})
said <- lapply(list(daily = stocks, weekly = weekly), lapply, warnings_of)
writeLines(paste(names(unlist(said)), unlist(said)))
clean <- stocks[lengths(said$daily) == 0]
set.seed(1)
ratios <- c("2 for 1" = 2, "4 for 1" = 4, "1 for 10" = 0.1)
planted <- lapply(ratios, function(ratio) {
  lapply(clean, function(prices) {
    after <- seq_len(nrow(prices)) > sample(nrow(prices) - 1, 1)
    prices$close[after] <- prices$close[after] / ratio
    warnings_of(prices)
  })
})
timing$keep(do.call(rbind, c(
  Map(count, said, names(said), "none", list(kinds)),
  Map(count, planted, "daily", names(ratios), "split")
)), "faults")
