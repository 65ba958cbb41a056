# How long does a backtest of 1000 forecasts take, with its ES tests?
#
#   Rscript inst/bench/backtests-speed.R
#
# Forecasts that are rejected take longest, since a Monte Carlo test stops early
# only when its p-value is large. So the true ones are timed beside others that
# are 30% too mild. Times are the median CPU time of a call, on one thread.

library(qdar)
source("inst/bench/timing.R")

#' @param alpha,factor Numbers: the level, and the share of the true risk.
#' @param steps Integer.
#' @return A number: milliseconds.
milliseconds <- function(alpha, factor, steps) {
  set.seed(1)
  sigma <- exp(rnorm(1000, sd = 0.3))
  actual <- sigma * rowSums(embed(rnorm(999 + steps), steps)) / sqrt(steps)
  var <- -factor * sigma * qnorm(alpha)
  es <- factor * sigma * dnorm(qnorm(alpha)) / alpha
  seconds <- replicate(7, system.time(for (i in 1:5) {
    backtest(actual, VaR = var, ES = es, alpha = alpha, n.ahead = steps)
  })[["user.self"]])
  round(1000 * median(seconds) / 5, 1)
}

cases <- expand.grid(
  alpha = c(0.01, 0.025, 0.05), factor = c(1, 0.7), steps = c(1, 10)
)
cases$milliseconds <- do.call(mapply, c(milliseconds, cases))
keep(cases, "backtests-speed")
