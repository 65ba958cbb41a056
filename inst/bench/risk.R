# How near is risk_forecast() to the truth on simulated DAR series?
#
#   Rscript inst/bench/risk.R [output file]
#
# Each of 200 series of length 5000 a design is fitted with the defaults, and
# forecast from its end. Errors are relative to the true conditional value, in
# percent: `mean_error` keeps their sign, and `mean_absolute_error` does not.
# `efficient_absolute_error` is the latter after `weights = "efficient"`.

library(qdar)

replications <- 200
n <- 5000
alpha <- 0.025
horizon <- 10
designs <- data.frame(
  phi = rep(c(-0.2, 0.1), each = 2), beta = rep(c(0.4, 0.2), each = 2),
  df = c(Inf, 5)
)

#' One step of y[t] = phi y[t-1] + e[t] sqrt(1 + beta y[t-1]^2).
#' @param design A row of `designs`.
#' @param last,errors Numeric vectors.
#' @return A numeric vector.
advance <- function(design, last, errors) {
  design$phi * last + errors * sqrt(1 + design$beta * last^2)
}

#' The true risk: a closed form for one step, and plain simulation for ten.
#' @inheritParams advance
#' @param errors Matrix of draws, paths by steps.
#' @return VaR and ES at one step, then VaR and ES at ten.
true_risk <- function(design, last, errors) {
  df <- design$df
  edge <- qt(alpha, df)
  tail_mean <- -dt(edge, df) / alpha *
    if (is.finite(df)) (df + edge^2) / (df - 1) else 1
  first <- advance(design, last, c(edge, tail_mean))
  total <- 0
  for (step in seq_len(horizon)) {
    last <- advance(design, last, errors[, step])
    total <- total + last
  }
  bound <- quantile(total, alpha, names = FALSE)
  -c(first, bound, mean(total[total <= bound]))
}

#' @inheritParams advance
#' @return A data frame with a row for each measure and horizon.
measure <- function(design) {
  errors <- matrix(rt(4e5 * horizon, design$df), ncol = horizon)
  relative <- replicate(replications, {
    y <- Reduce(function(last, error) advance(design, last, error),
      rt(n + 500, design$df), 0,
      accumulate = TRUE
    )
    y <- tail(y, n)
    fit <- qdar(y, p = 1, se = "none")
    risk <- risk_forecast(fit, alpha, horizon, nsim = 20000)[c(1, horizon), ]
    # Paths come from the efficient weights already, so only step one changes.
    efficient <- rbind(
      risk_forecast(update(fit, weights = "efficient"), alpha), risk[2L, ]
    )
    forecasts <- vapply(list(risk, efficient), function(x) {
      c(rbind(x$VaR, x$ES))
    }, numeric(4L))
    100 * (forecasts / true_risk(design, y[n], errors) - 1)
  })
  absolute <- round(rowMeans(abs(relative), dims = 2L), 2)
  relative <- relative[, 1L, ]
  data.frame(design[c("phi", "beta")],
    errors = if (is.finite(design$df)) paste0("t", design$df) else "normal",
    horizon = rep(c(1, horizon), each = 2), measure = c("VaR", "ES"),
    mean_error = round(rowMeans(relative), 2),
    std_error = round(apply(relative, 1, sd) / sqrt(replications), 2),
    mean_absolute_error = absolute[, 1L],
    efficient_absolute_error = absolute[, 2L], row.names = NULL
  )
}

set.seed(20)
results <- do.call(rbind, lapply(seq_len(nrow(designs)), function(i) {
  measure(designs[i, ])
}))
print(results, row.names = FALSE)
output <- c(commandArgs(trailingOnly = TRUE), "inst/bench/results/risk.csv")[1]
write.csv(results, output, row.names = FALSE, quote = FALSE)
