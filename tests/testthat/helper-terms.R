# The moving means by stats::filter(). Element t is the term for time t + 1.

plain_sizes <- function(y, of, power) {
  abs(y * switch(of, all = 1, falls = y < 0, rises = y > 0))^power
}

filtered_ewma <- function(y, decay, of = "all", power = 2) {
  sums <- function(x) c(stats::filter(x, decay, "recursive"))
  (sums(plain_sizes(y, of, power)) / sums(y^0))^(2 / power)
}

filtered_sma <- function(y, k, of = "all", power = 2) {
  means <- stats::filter(plain_sizes(y, of, power), rep(1 / k, k), sides = 1)
  c(means)^(2 / power)
}

garch_series <- function(n, decay = 0.85, shock = 0.1) {
  y <- stats::rnorm(n + 200)
  variance <- 1
  for (t in seq_along(y)) {
    y[t] <- sqrt(variance) * y[t]
    variance <- 1 - decay - shock + shock * y[t]^2 + decay * variance
  }
  y[-(1:200)]
}
