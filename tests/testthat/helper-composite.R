# The composite model in plain R, from its help page.

# Row t holds the terms for time t + 1.
plain_composite_terms <- function(y, range = NULL, market = NULL) {
  in_units <- function(x) {
    sums <- function(v) c(stats::filter(abs(v), 0.99, "recursive"))
    x * sums(y) / sums(x)
  }
  size <- function(x, decay) filtered_ewma(x, decay, power = 1)
  falls <- function(x, decay) 4 * filtered_ewma(x, decay, "falls", 1)
  plain <- is.null(range)
  cbind(
    size(y, 1), if (plain) size(y, 0.5), if (plain) size(y, 0.9), size(y, 0.97),
    falls(y, 0.8), falls(y, 0.95), if (!plain) size(in_units(range), 0.5),
    if (!plain) size(in_units(range), 0.9),
    if (!is.null(market)) falls(in_units(market), 0.9)
  )
}

# The penalised loss of phi and gamma, at the best c for each level.
plain_composite_loss <- function(y, phi, gamma, shrink) {
  shares <- c(0.14, 0.06, 0.15, 0.3, 0.15, 0.2)
  times <- 11:length(y)
  z <- plain_composite_terms(y)[times - 1, ]
  w <- 1 / sqrt(c(z %*% shares))
  centred <- w * (y[times] - phi * y[times - 1])
  scale <- w * sqrt(c(z %*% gamma))
  levels <- c(0.025, 0.05, 0.1, 0.25, 0.75, 0.9, 0.95, 0.975)
  losses <- vapply(levels, function(tau) {
    stats::optimize(function(c) {
      r <- centred - c * scale
      rounded <- ifelse(abs(r) < 0.25, r^2 / 0.5, abs(r) - 0.125)
      sum((tau - 0.5) * r + rounded / 2)
    }, c(-10, 10), tol = 1e-9)$objective
  }, 0)
  mean(losses) +
    if (shrink) 100 * phi^2 - 5 * sum(shares * log(gamma / shares)) else 0
}

# A series from the model with these innovations, after ten of them.
composite_series <- function(errors, phi = 0.05,
                             gamma = c(0.3, 0.1, 0.1, 0.2, 0.15, 0.15)) {
  decay <- c(1, 0.5, 0.9, 0.97, 0.8, 0.95)
  y <- errors
  sums <- weights <- 0
  for (t in seq_along(y)[-1]) {
    last <- y[t - 1]
    sums <- decay * sums + c(rep(abs(last), 4), rep(2 * max(-last, 0), 2))
    weights <- decay * weights + 1
    scale <- sqrt(sum(gamma * (sums / weights)^2))
    if (t > 10) y[t] <- phi * last + y[t] * scale
  }
  y
}

# A stock, its market and its range, without zeros, after the jump of 1991.
stock_data <- function(n = 600) {
  returns <- 100 * diff(log(datasets::EuStockMarkets))
  returns <- returns[rowSums(returns == 0) == 0, ][40 + seq_len(n), ]
  y <- returns[, "SMI"]
  list(y = y, market = returns[, "DAX"], range = abs(y) + abs(returns[, "CAC"]))
}
