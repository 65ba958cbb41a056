# How often do the warnings of faulty data fire on real series, and how many
# planted splits do they find? From the checkout, with qdar and qrmdata
# installed:
#
#   Rscript inst/bench/faults.R
#
# The series are the adjusted prices of every stock in qrmdata, over its whole
# history. Each then gets a split on a day drawn at random. `warned` counts
# series, and the dates of the warnings on the true prices are printed.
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
    data.frame(date = dates[known][-1], ret = 100 * diff(log(price[known])))
  }, simplify = FALSE)
}))
stocks <- stocks[vapply(stocks, nrow, 0) > 250 & !duplicated(names(stocks))]

#' @param returns Data frame of `date` and `ret`.
#' @return String: the first sentence of the first warning of a fit, or `NA`.
first_warning <- function(returns) {
  tryCatch(
    {
      qdar::qar(returns, 1, 0.25, se = "none")
      NA_character_
    },
    qdar_warning = function(w) sub("[.]\\s.*", "", conditionMessage(w))
  )
}

said <- vapply(stocks, first_warning, "")
writeLines(paste(names(said), gsub("\n", " ", said))[!is.na(said)])
clean <- stocks[is.na(said)]
set.seed(1)
ratios <- c("2 for 1" = 2, "4 for 1" = 4, "1 for 10" = 0.1)
found <- vapply(ratios, function(ratio) {
  sum(!is.na(vapply(clean, function(returns) {
    day <- sample(nrow(returns), 1)
    returns$ret[day] <- returns$ret[day] - 100 * log(ratio)
    first_warning(returns)
  }, "")))
}, 0)
kinds <- c(split = "split", padding = "padded", codes = "code")
timing$keep(data.frame(
  planted = c(rep("none", 3), names(ratios)),
  warning = c(names(kinds), rep("split", 3)),
  series = rep(c(length(stocks), length(clean)), each = 3),
  warned = c(vapply(kinds, function(word) sum(grepl(word, said)), 0), found)
), "faults")
