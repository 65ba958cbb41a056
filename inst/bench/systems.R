# Sparse and low-rank systems, against the dense one and each series alone. From
# the checkout, with qdar and qrmdata installed:
#
#   Rscript inst/bench/systems.R
#
# systems.csv: the first complete columns of a market from 2009 on are fitted on
# 1000 days at order 1 and the level 0.05, and forecast over the rest. `loss` is
# the mean over the series of the check loss over that of qdar() on the series
# alone. The method was built on the first row's stocks.
#
# systems-links.csv: ten simulated series of which three pass their scale to
# another and two their location. The columns count a sample's links, on
# average.
library(qdar)
timing <- new.env()
sys.source("inst/bench/timing.R", timing)
invisible(loadNamespace("xts"))

methods <- list(
  dense = list(se = "none"), lasso = list(penalty = "lasso"),
  "rank one" = list(rank = 1)
)

#' @param market String: a data set of qrmdata.
#' @param columns Integer: which of its complete columns.
#' @return Numeric matrix of percent log returns.
market_returns <- function(market, columns) {
  prices <- get(utils::data(list = market, package = "qrmdata"))["2009/"]
  prices <- zoo::coredata(prices)
  prices <- prices[rowMeans(is.na(prices)) < 0.1, ]
  100 * diff(log(prices[, colSums(is.na(prices)) == 0][, columns]))
}

#' @param returns Numeric matrix: days by series.
#' @param coefficients Numeric matrix: terms by series, laid out as by mqdar().
#' @return Numeric vector: each series' check loss after day 1000.
later_losses <- function(returns, coefficients) {
  lags <- returns[1000:(nrow(returns) - 1), , drop = FALSE]
  location <- seq_len(ncol(returns))
  h <- cbind(1, lags^2) %*% coefficients[-location, ]
  miss <- returns[-(1:1000), ] - lags %*% coefficients[location, ] -
    sign(h) * sqrt(abs(h))
  colMeans(miss * (0.05 - (miss < 0)))
}

#' @inheritParams market_returns
#' @param tried Character: names of `methods`.
#' @return A data frame with a row for each.
compare <- function(market, columns, tried = names(methods)) {
  returns <- market_returns(market, columns)
  alone <- vapply(seq_along(columns), function(j) {
    fit <- qdar::qdar(returns[1:1000, j], 1, se = "none")
    later_losses(returns[, j, drop = FALSE], fit$coefficients)
  }, 0)
  do.call(rbind, lapply(tried, function(method) {
    seconds <- system.time(
      fit <- do.call(qdar::mqdar, c(list(returns[1:1000, ]), methods[[method]]))
    )[["elapsed"]]
    losses <- later_losses(returns, sapply(fit$equations, stats::coef))
    data.frame(
      market, columns = paste(range(columns), collapse = " to "), method,
      loss = round(mean(losses / alone), 3), seconds = signif(seconds, 2)
    )
  }))
}

timing$keep(suppressWarnings(rbind(
  compare("SP500_const", 1:30),
  compare("SP500_const", 101:200, names(methods)[-1]),
  compare("FTSE_const", 1:30, names(methods)[-1]),
  compare("EURSTX_const", 1:20, names(methods)[-1]),
  compare("HSI_const", 1:20, names(methods)[-1])
)), "systems")

phi <- diag(0.05, 10)
phi[cbind(c(7, 9), c(8, 10))] <- 0.3
beta <- diag(0.15, 10)
beta[cbind(c(1, 3, 5), c(2, 4, 6))] <- 0.3
links <- rbind(t(phi), 0, t(beta)) != 0
spills <- rbind(diag(10), 1, diag(10)) == 0

#' @param n Integer: the length of the series.
#' @param lambda Number or `NULL`: see mqdar().
#' @return Numeric vector: the true and the false links found in one sample.
count_links <- function(n, lambda) {
  y <- matrix(stats::rt(10 * (n + 100), 5) * sqrt(0.6), 10)
  for (t in 2:ncol(y)) {
    y[, t] <- phi %*% y[, t - 1] + y[, t] * sqrt(1 + beta %*% y[, t - 1]^2)
  }
  fit <- qdar::mqdar(t(y[, -(1:100)]), penalty = "lasso", lambda = lambda)
  found <- sapply(fit$equations, stats::coef) != 0 & spills
  c(true_found = sum(found & links), false_found = sum(found & !links))
}

set.seed(14)
cases <- expand.grid(n = c(1000, 4000), lambda = c(NA, 3))
counts <- mapply(function(n, lambda) {
  rowMeans(replicate(20, count_links(n, if (!is.na(lambda)) lambda)))
}, cases$n, cases$lambda)
cases <- cbind(cases, true = sum(links & spills), absent = sum(!links & spills))
timing$keep(cbind(cases, t(counts)), "systems-links")
