# Is the Expected Shortfall of qdar() right on real stocks? From the checkout,
# with qdar and qrmdata installed:
#
#   Rscript inst/bench/shortfall.R
#
# The stocks are rolled at the level 0.025 from their 1001st day since 2000 on,
# with a new fit every 125 days. `ratio` is the sum of the losses beyond the VaR
# over the sum of their forecast ES, averaged over the stocks. `rejected` counts
# the stocks whose `es_p` is below 0.05. The rule was chosen on Dow stocks.
library(qdar)
timing <- new.env()
sys.source("inst/bench/timing.R", timing)
invisible(loadNamespace("xts"))

models <- list(
  "order 3" = list(p = 3),
  "long memory" = list(
    p = c(1, 0), windows = 44, leverage = 10, weights = "volatility"
  )
)

#' @param market String: a data set of qrmdata.
#' @param model String: a name of `models`.
#' @return A data frame of one row.
assess <- function(market, model) {
  prices <- get(utils::data(list = market, package = "qrmdata"))["2000/"]
  stocks <- lapply(as.data.frame(prices), function(x) x[which(x > 0)])
  found <- vapply(stocks[lengths(stocks) > 2000], function(price) {
    run <- do.call(qdar::roll_forecast, c(models[[model]], list(
      y = 100 * diff(log(price)), tau = 0.025, start = 1001, refit_every = 125,
      es = TRUE
    )))
    beyond <- which(run$actual < run$quantile)
    c(sum(run$actual[beyond]) / sum(run$es[beyond]), qdar::backtest(run)$es_p)
  }, numeric(2))
  data.frame(market, model,
    stocks = ncol(found), ratio = round(mean(found[1, ]), 3),
    rejected = sum(found[2, ] < 0.05, na.rm = TRUE)
  )
}

cases <- expand.grid(
  model = names(models), market = c("DJ_const", "HSI_const"),
  stringsAsFactors = FALSE
)
rows <- suppressWarnings(Map(assess, cases$market, cases$model))
timing$keep(do.call(rbind, rows), "shortfall")
