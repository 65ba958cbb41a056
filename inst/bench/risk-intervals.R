# How often the 90% intervals of risk_forecast() hold the true VaR and ES. From
# the package's source folder:
#
#   Rscript inst/bench/risk-intervals.R [samples]
#
# It writes inst/bench/results/risk-intervals.csv, and takes about fifteen
# minutes with the default of 200 samples a row. The figures are for the next
# day, at 2.5%. The composite design is the fitted model's own form, and the
# others are not. The method was chosen on other samples of the first three
# designs. The errors have a mean absolute value of 1, or a variance of 1.

library(qdar)
samples <- as.integer(c(commandArgs(TRUE), 200)[1])

#' @param errors Numeric vector: the standardised innovations.
#' @param design String.
#' @return List of the series `y`, and the true `scale` of the day after it.
draw <- function(errors, design) {
  decay <- c(1, 0.5, 0.9, 0.97, 0.8, 0.95)
  shares <- c(0.25, 0.1, 0.1, 0.25, 0.1, 0.2)
  sums <- weights <- rep(10, 6)
  scale <- 1
  y <- errors
  for (t in seq_along(y)) {
    y[t] <- scale * errors[t]
    sums <- decay * sums + rep(c(abs(y[t]), 2 * max(-y[t], 0)), c(4, 2))
    weights <- decay * weights + 1
    scale <- sqrt(switch(design,
      composite = sum(shares * (sums / weights)^2),
      garch = 0.03 + 0.07 * y[t]^2 + 0.9 * scale^2,
      gjr = 0.03 + (0.02 + 0.1 * (y[t] < 0)) * y[t]^2 + 0.9 * scale^2,
      egarch = scale^1.94 *
        exp(0.14 * (abs(errors[t]) - 0.77) - 0.08 * errors[t]),
      tgarch = (0.04 + (0.04 + 0.09 * (y[t] < 0)) * abs(y[t]) + 0.89 * scale)^2
    ))
  }
  list(y = y, scale = scale)
}

cells <- expand.grid(
  n = c(500, 2000), df = c(5, 30), stringsAsFactors = FALSE,
  design = c("composite", "garch", "gjr", "egarch", "tgarch")
)
set.seed(1)
covered <- t(mapply(function(n, df, design) {
  size <- if (design == "composite") {
    mean(abs(qt(ppoints(1e5), df))) / 0.965
  } else {
    sqrt(df / (df - 2))
  }
  edge <- qt(0.975, df)
  truth <- c(edge, dt(edge, df) / 0.025 * (df + edge^2) / (df - 1)) / size
  rowMeans(replicate(samples, {
    drawn <- draw(rt(n, df) / size, design)
    risk <- suppressWarnings(risk_forecast(drawn$y, level = 0.9))
    c(VaR = risk$VaR_low, ES = risk$ES_low) <= drawn$scale * truth &
      drawn$scale * truth <= c(risk$VaR_high, risk$ES_high)
  }))
}, cells$n, cells$df, cells$design))
results <- cbind(cells, samples, round(100 * covered, 1))
utils::write.csv(results, "inst/bench/results/risk-intervals.csv",
  row.names = FALSE, quote = FALSE
)
print(results)
