# How often do the tests of backtest() reject, at the 5% level?
#
#   Rscript inst/bench/backtests.R
#
# Returns are GARCH(1,1) with t errors. Their true VaR and ES give the size of
# each test, and those of historical simulation on 250 days its power, for one
# day and for overlapping ten-day sums. Three equally noisy copies of the true
# forecasts give the size of the comparisons, and historical simulation against
# the truth their power. Rates are in percent; a test that the sample is too
# short for counts as no rejection. It takes about ten minutes.

library(qdar)
source("inst/bench/timing.R")

garch <- list(omega = 0.02, alpha = 0.08, beta = 0.9, df = 6)
levels <- c(0.01, 0.025, 0.05)
sizes <- c(250, 750, 2500)
window <- 250
tests <- c(
  "uc_p", "cc_p", "dq_p", "uc_exact_p", "cc_exact_p", "dq_exact_p",
  "duration_p", "es_p", "es_bias_p"
)

errors <- function(n) rt(n, garch$df) * sqrt(1 - 2 / garch$df)

next_variance <- function(variance, error) {
  garch$omega + (garch$alpha * error^2 + garch$beta) * variance
}

#' The true risk of a sum of returns, given the variance of the first.
#'
#' One step has a closed form. More take 400,000 paths from each of a grid of
#' variances, and interpolate.
#' @param steps Integer.
#' @return A function of variances. It gives a matrix with the quantiles at
#'   `levels` in its first columns, and the ES in the others.
true_risk <- function(steps) {
  if (steps == 1) {
    df <- garch$df
    edge <- qt(levels, df)
    unit <- c(edge, -dt(edge, df) / levels * (df + edge^2) / (df - 1))
    return(function(variance) outer(sqrt(variance * (1 - 2 / df)), unit))
  }
  draws <- matrix(errors(4e5 * steps), ncol = steps)
  grid <- garch$omega / (1 - garch$beta) * 1.6^(0:11)
  unit <- vapply(grid, function(start) {
    variance <- start
    total <- 0
    for (step in seq_len(steps)) {
      total <- total + sqrt(variance) * draws[, step]
      variance <- next_variance(variance, draws[, step])
    }
    sample_risk(total) / sqrt(start)
  }, numeric(2 * length(levels)))
  function(variance) {
    sqrt(variance) * apply(unit, 1, function(values) {
      approx(log(grid), values, log(variance), rule = 2)$y
    })
  }
}

#' @param x Numeric vector.
#' @return Its quantiles at `levels`, then its means up to them.
sample_risk <- function(x) {
  rank <- ceiling(length(x) * levels)
  x <- sort.int(x, partial = rank)
  c(x[rank], cumsum(x[seq_len(max(rank))])[rank] / rank)
}

#' A series with its forecasts.
#' @param steps Integer.
#' @param truth Function from `true_risk()`.
#' @param historical Logical: make historical simulation's forecasts too?
#' @return A list of `actual`, and the matrices `true` and `historical`.
draw_sample <- function(steps, truth, historical) {
  days <- 2 * window + seq_len(max(sizes))
  error <- errors(max(days) + steps)
  variance <- rep(1, length(error))
  for (t in seq_along(error)[-1]) {
    variance[t] <- next_variance(variance[t - 1], error[t - 1])
  }
  sums <- rowSums(embed(sqrt(variance) * error, steps))
  list(
    actual = sums[days], true = truth(variance[days]),
    historical = if (historical) {
      t(vapply(days, function(day) {
        sample_risk(sums[(day - window):(day - steps)])
      }, numeric(2 * length(levels))))
    }
  )
}

#' @param p Numeric array of p-values, whose last dimension is the samples.
#' @return The percentages below 0.05.
rejections <- function(p) {
  round(100 * rowMeans(!is.na(p) & p <= 0.05, dims = length(dim(p)) - 1), 2)
}

#' The rates of rejection of one kind of forecast.
#' @param forecasts String: `"true"` or `"historical"`.
#' @param steps,samples Integers.
#' @return A data frame with a row for each length and level.
test_rates <- function(forecasts, steps, samples) {
  truth <- true_risk(steps)
  own <- seq_along(levels)
  p <- replicate(samples, {
    sample <- draw_sample(steps, truth, forecasts == "historical")
    do.call(rbind, lapply(sizes, function(n) {
      risk <- sample[[forecasts]][1:n, ]
      as.matrix(backtest(
        sample$actual[1:n], risk[, own], levels, risk[, -own],
        n.ahead = steps
      )[tests])
    }))
  })
  data.frame(
    forecasts, steps, samples,
    n = rep(sizes, each = length(levels)), alpha = levels, rejections(p)
  )
}

#' The rates of rejection of the comparisons, at the 2.5% level.
#' @inheritParams test_rates
#' @param forecasts String: `"equal"`, or `"historical"` to make that the second
#'   of three runs and the truth the first.
#' @return A data frame with a row for each length. `mcs` is the rate at which
#'   the second run is left out of the 95% set.
comparison_rates <- function(forecasts, steps, samples) {
  truth <- true_risk(steps)
  p <- replicate(samples, {
    sample <- draw_sample(steps, truth, forecasts == "historical")
    factors <- replicate(3, {
      exp(arima.sim(list(ar = 0.9), max(sizes), sd = 0.08))
    })
    quantile <- sample$true[, 2] * factors
    es <- sample$true[, 5] * factors
    if (forecasts == "historical") {
      quantile[, 1:2] <- cbind(sample$true[, 2], sample$historical[, 2])
      es[, 1:2] <- cbind(sample$true[, 5], sample$historical[, 5])
    }
    t(vapply(sizes, function(n) {
      compare(sample$actual[1:n], quantile[1:n, ], es[1:n, ], steps)
    }, numeric(4)))
  })
  data.frame(forecasts, steps, samples, n = sizes, rejections(p))
}

#' The p-values of the second of three runs. It calls the package's comparisons
#' directly, as the other tests of a backtest would take most of the time.
#' @param actual Numeric vector.
#' @param quantile,es Numeric matrices, days by runs.
#' @param steps Integer.
#' @return A named numeric vector.
compare <- function(actual, quantile, es, steps) {
  cases <- qdar:::new_cases(
    NULL, actual, list(quantile = quantile, es = es), rep(levels[2], 3), steps
  )
  second <- function(loss, suffix) {
    qdar:::compare_losses(lapply(cases, loss), cases, suffix)[[2]]
  }
  row <- c(second(qdar:::check_losses, ""), second(qdar:::fz_losses, "_fz"))
  unlist(row[c("dm_p", "dm_fz_p", "mcs_p", "mcs_fz_p")])
}

set.seed(13)
keep(name = "backtests", rbind(
  test_rates("true", 1, 2000), test_rates("true", 10, 500),
  test_rates("historical", 1, 250), test_rates("historical", 10, 250)
))
keep(name = "backtests-comparisons", rbind(
  comparison_rates("equal", 1, 500), comparison_rates("equal", 10, 500),
  comparison_rates("historical", 1, 200),
  comparison_rates("historical", 10, 200)
))
