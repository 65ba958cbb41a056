# How near does the default search come to the lowest known loss? From the
# checkout, with qdar and qrmdata installed:
#
#   Rscript inst/bench/accuracy.R
#
# best-loss.csv holds what an independent implementation reached from about 200
# starts. The other series have no such reference, so theirs is the lowest of
# this search, one with 20 times the effort, and optim().
library(qdar)
timing <- new.env()
baseline <- new.env()
sys.source("inst/bench/timing.R", timing)
sys.source("inst/bench/baseline.R", baseline)

#' @param y Numeric vector.
#' @param p Integer: the order.
#' @param tau Number: the level.
#' @param effort Number: see `qdar_control()`.
#' @return Number: the loss reached.
loss <- function(y, p, tau, effort = 1) {
  control <- qdar_control(effort = effort)
  fit <- function() qdar(y, p, tau, se = "none", control = control)
  suppressMessages(suppressWarnings(fit()))$loss
}

#' @param name String: what the cases are.
#' @param cases Data frame of `series`, `p`, `tau` and perhaps the best `loss`.
#' @param series Named list of numeric vectors.
#' @return A data frame with a row for each method and kind of level.
assess <- function(name, cases, series) {
  y <- series[cases$series]
  reached <- list(
    qdar = mapply(loss, y, cases$p, cases$tau),
    optim = mapply(baseline$fit, Map(baseline$problem, y, cases$p), cases$tau)
  )
  best <- cases$loss
  if (is.null(best)) {
    deep <- mapply(loss, y, cases$p, cases$tau, 20)
    best <- pmin(deep, reached$qdar, reached$optim)
  }
  rows <- expand.grid(
    method = names(reached), levels = c("tail", "central"),
    stringsAsFactors = FALSE
  )
  gaps <- Map(function(method, levels) {
    tail <- cases$tau <= 0.25 | cases$tau >= 0.75
    (reached[[method]] / best - 1)[tail == (levels == "tail")]
  }, rows$method, rows$levels)
  bound <- ifelse(rows$levels == "tail", 1e-6, 1e-4)
  data.frame(
    series = name, rows[2:1], cases = lengths(gaps), bound,
    within = round(vapply(Map(`<=`, gaps, bound), mean, 0), 3),
    worst = signif(vapply(gaps, max, 0), 2), row.names = NULL
  )
}

stocks <- 100 * diff(log(EuStockMarkets))
reference <- list(
  sp500_weekly = sp500_weekly$ret - mean(sp500_weekly$ret),
  DAX = c(stocks[, "DAX"]), FTSE = c(stocks[, "FTSE"]),
  SMI_300 = stocks[1:300, "SMI"]
)

names <- c("EURSTOXX", "CSI", "SMI", "CAC", "GBP_USD", "CHF_USD", "CAD_USD")
returns <- lapply(stats::setNames(nm = names), function(name) {
  prices <- get(utils::data(list = name, package = "qrmdata"))
  100 * diff(log(stats::na.omit(as.numeric(prices))))
})
others <- expand.grid(
  series = names, p = c(1, 3, 5), tau = c(0.01, 1:19 / 20, 0.99),
  stringsAsFactors = FALSE
)

timing$keep(rbind(
  assess("reference", utils::read.csv("inst/bench/best-loss.csv"), reference),
  assess("others, n = 1500", others, lapply(returns, utils::tail, 1500)),
  assess("others, n = 300", others, lapply(returns, utils::head, 300))
), "accuracy")
