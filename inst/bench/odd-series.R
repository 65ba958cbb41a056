# How cqdar() behaves on real series that are one step off the usual path. From
# the package's source folder:
#
#   Rscript inst/bench/odd-series.R
#
# It needs qrmdata and xts, takes about a minute, and writes
# inst/bench/results/odd-series.csv. The stocks are those of the S&P 500 in
# qrmdata with 1000 prices or more from 2000 on. No constant was chosen on them.

library(qdar)
source("inst/bench/daily-series.R")

quiet <- function(code) suppressWarnings(code, classes = "qdar_warning")

#' @param code Any call.
#' @return Character: the classes of its warnings.
warning_classes <- function(code) {
  seen <- character()
  withCallingHandlers(code, qdar_warning = function(w) {
    seen <<- c(seen, class(w))
    invokeRestart("muffleWarning")
  })
  seen
}

#' @param y Numeric vector of returns.
#' @param ... Passed to `roll_forecast()`.
#' @return A run of the composite model over the second half.
roll <- function(y, ...) {
  quiet(roll_forecast(y, model = "cqdar", progress = FALSE, ...))
}

invisible(qrm_prices("SP500_const:AAPL", "/"))
columns <- colnames(store$SP500_const)
columns <- columns[colSums(!is.na(store$SP500_const["2000/"])) >= 1000]
stocks <- lapply(paste0("SP500_const:", columns), function(name) {
  quiet(log_returns(qrm_prices(name, "2000/")))
})
values <- lapply(stocks, as.numeric)

warned <- lapply(stocks, function(y) warning_classes(cqdar(y)))
kinds <- c("asymmetry", "jump", "halt", "regime")
rates <- vapply(paste0("qdar_warning_", kinds), function(class) {
  100 * mean(vapply(warned, function(seen) class %in% seen, NA))
}, 0)
calendar <- vapply(stocks, function(y) !is.null(quiet(cqdar(y))$factors), NA)
mirrored <- vapply(values, function(y) {
  "qdar_warning_asymmetry" %in% warning_classes(cqdar(-y))
}, NA)

# The losses beyond the 2.5% VaR, over their forecast ES.
shortfall <- function(window) {
  sums <- rowSums(vapply(values, function(y) {
    run <- roll(y, tau = 0.025, es = TRUE, window = window, refit_every = 250)
    hits <- run$actual < run$quantile
    c(sum(run$actual[hits]), sum(run$es[hits]))
  }, numeric(2)))
  sums[1] / sums[2]
}

# A halt of 60 days is put in at four dates of each stock.
after_halt <- unlist(lapply(values, function(y) {
  lapply(round(length(y) * c(0.6, 0.7, 0.8, 0.9)), function(day) {
    halted <- c(y[(day - 499):day], numeric(60), y[day + 1:5])
    run <- roll(halted, tau = 0.01, start = 561)
    run$actual < run$quantile
  })
}))

cases <- utils::read.csv("inst/bench/garch-loss.csv")
cases <- cases[cases$half != "fresh", ]
either <- vapply(split(cases, seq_len(nrow(cases))), function(case) {
  y <- bench_returns(case$series, case$group)$ret
  loss <- function(asymmetry) {
    run <- roll(y,
      tau = levels, window = if (case$window > 0) case$window,
      refit_every = refit_interval(case$window), asymmetry = asymmetry
    )
    garch <- unlist(case[paste0("garch", levels)])
    mean(level_losses(run$actual, run$quantile) / garch)
  }
  loss("either") - loss("falls")
}, 0)

results <- data.frame(
  measure = c(
    "stocks", paste("percent of stocks with the warning", kinds),
    "percent of stocks with an allowance for the weekday",
    "percent of negated stocks with the warning asymmetry",
    "realised over forecast ES; all earlier days",
    "realised over forecast ES; window 500",
    "percent of breaches of the 1% VaR in the five days after a halt",
    "loss of either less that of falls on the 99 series; all earlier days",
    "loss of either less that of falls on the 99 series; window 500"
  ),
  value = round(c(
    length(stocks), rates, 100 * mean(calendar), 100 * mean(mirrored),
    shortfall(NULL), shortfall(500), 100 * mean(after_halt),
    tapply(either, cases$window, mean)
  ), 4)
)
utils::write.csv(results, "inst/bench/results/odd-series.csv",
  row.names = FALSE, quote = FALSE
)
print(results, right = FALSE)
