# Out-of-sample forecasts of cqdar(), against GARCH(1,1) and GJR-GARCH(1,1) with
# skewed-t errors. From the package's source folder:
#
#   Rscript inst/bench/daily.R
#
# It needs qrmdata and xts, takes under a minute, and writes
# inst/bench/results/daily.csv. The rivals' losses are in garch-loss.csv, and
# garch-loss.R gives the protocol. Those of the 99 series that are not "fresh"
# come from an independent implementation of it. On the series CSI, garch-loss.R
# repeats them within 0.05% for `window` 0, but only within 6% for 500.
#
# The constants of cqdar() were chosen on the half "choice", every other series.
#
# `cqdar`, `gjr` and `market` (cqdar() with the S&P 500 as its market) are check
# losses over GARCH's, averaged over five levels. `hits1` and `hits2.5` are the
# percentages of breaches. `es` is the sum of the losses beyond the 2.5% VaR
# over the sum of their forecast ES. `wrong` counts forecasts of the wrong sign.

library(qdar)
source("inst/bench/daily-series.R")

#' @param case A row of garch-loss.csv.
#' @return Data frame with one row.
compare <- function(case) {
  returns <- bench_returns(case$series, case$group)
  rival <- function(name) unlist(case[paste0(name, levels)])
  roll <- function(...) {
    # Some of the series hold faulty prices, which stay in for all the models.
    suppressWarnings(classes = "qdar_warning", roll_forecast(returns$ret,
      tau = levels, model = "cqdar", es = TRUE, progress = FALSE,
      window = if (case$window > 0) case$window,
      refit_every = refit_interval(case$window), ...
    ))
  }
  share <- function(run) {
    mean(level_losses(run$actual, run$quantile) / rival("garch"))
  }
  run <- roll()
  stopifnot(run$status == "ok")
  hits <- run$actual < run$quantile
  with_market <- if (case$group == "us") {
    market <- index$ret[match(returns$date, index$date)]
    share(roll(market = replace(market, is.na(market), 0)))
  }
  figures <- c(
    cqdar = share(run), gjr = mean(rival("gjr") / rival("garch")),
    market = c(with_market, NA)[1],
    hits1 = 100 * mean(hits[, 1]), hits2.5 = 100 * mean(hits[, 2]),
    es = sum(run$actual[hits[, 2]]) / sum(run$es[hits[, 2], 2]),
    wrong = sum(t(run$quantile) * (levels - 0.5) <= 0)
  )
  cbind(case[c("series", "group", "half", "window")], t(round(figures, 4)))
}

index <- bench_returns("SP500", "index")
cases <- utils::read.csv("inst/bench/garch-loss.csv")
# Windows of 250 days have no rivals.
short <- transform(cases[cases$window == 500, ], window = 250)
short[grep("^(garch|gjr)", names(short))] <- NA
cases <- rbind(cases, short)
results <- do.call(rbind, lapply(split(cases, seq_len(nrow(cases))), compare))
utils::write.csv(results, "inst/bench/results/daily.csv",
  row.names = FALSE, quote = FALSE, na = ""
)

results$part <- ifelse(results$half == "fresh", results$group, results$half)
both <- transform(results[results$half != "fresh", ], part = "all 99")
parts <- split(rbind(both, results), ~ part + window, drop = TRUE)
print(round(t(vapply(parts, function(x) {
  c(
    colMeans(x[c("cqdar", "gjr", "hits1", "hits2.5", "es")]),
    worst = max(x$cqdar), ahead = mean(x$cqdar < x$gjr), wrong = sum(x$wrong),
    market = mean(x$cqdar - x$market, na.rm = TRUE)
  )
}, numeric(9))), 4))
