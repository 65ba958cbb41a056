# The coverage of the 95% intervals of cqdar(shrink = FALSE), and the size of
# its 5% test in diagnose(). From the package's source folder:
#
#   Rscript inst/bench/daily-coverage.R [samples]
#
# It takes about three minutes, and writes
# inst/bench/results/daily-coverage.csv, in percent. The series come from the
# model's recursion in plain R, with the default terms. Their innovations are
# normal or Student's t with 5 degrees of freedom, so the Pareto tails are only
# an approximation to them.

library(qdar)

samples <- as.integer(c(commandArgs(trailingOnly = TRUE), 400)[1])
tau <- c(0.01, 0.025, 0.05)
phi <- -0.05
decays <- c(1, 0.5, 0.9, 0.97, 0.8, 0.95)
gamma <- c(0.2, 0.1, 0.15, 0.25, 0.15, 0.15)

#' @param errors Numeric matrix of innovations: samples by days.
#' @return Numeric matrix of returns, in the same shape.
composite_series <- function(errors) {
  y <- errors
  sums <- weights <- 0
  for (t in seq_len(ncol(y))[-1]) {
    last <- y[, t - 1]
    sizes <- rbind(abs(last), 2 * pmax(-last, 0))[c(1, 1, 1, 1, 2, 2), ]
    sums <- decays * sums + sizes
    weights <- decays * weights + 1
    scale <- sqrt(colSums(gamma * (sums / weights)^2))
    if (t > 10) y[, t] <- phi * last + scale * errors[, t]
  }
  y
}

#' @param df Number: the degrees of freedom, or `Inf`.
#' @param n Integer: the length of a series.
#' @return Data frame with one row.
study <- function(df, n) {
  set.seed(n)
  # Innovations of the usual mean size keep the scale from drifting.
  size <- mean(abs(qt(ppoints(1e5), df))) / 0.965
  truth <- c(phi, gamma, qt(tau, df) / size)
  series <- composite_series(matrix(rt(samples * n, df) / size, samples))
  found <- apply(series, 1, function(y) {
    fit <- cqdar(y, tau, shrink = FALSE)
    bounds <- confint(fit)
    tests <- diagnose(update(fit, tau = 0.05), nsim = 999)$tests
    c(
      bounds[, 1] <= truth & truth <= bounds[, 2],
      rejected = tests$p.value[tests$test == "Q"] <= 0.05
    )
  })
  data.frame(
    errors = if (is.finite(df)) paste0("t", df) else "normal", n = n,
    samples = samples, t(round(100 * rowMeans(found), 1))
  )
}

results <- do.call(rbind, Map(study, c(Inf, 5, 5), c(2000, 1000, 4000)))
print(results, row.names = FALSE)
utils::write.csv(results, "inst/bench/results/daily-coverage.csv",
  row.names = FALSE, quote = FALSE
)
