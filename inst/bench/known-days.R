# What cqdar() gains from known days, out of sample. From the package's source
# folder:
#
#   Rscript inst/bench/known-days.R FOLDER [PART...]
#
# FOLDER holds closes.csv (`date`, and a column of adjusted closes for each
# stock) and dates.csv (`asset` and `date`: the days of their results). The
# stored figures are from 60 US stocks of 2015 to 2025, which may not be
# distributed with the package. The dates are those of their 8-K filings, from
# the public repository AlbertPerez7/stocks-earnings-dates, and the closes are
# from dsturdy/Factor_Attribution.
#
# Each PART writes inst/bench/results/known-days-PART.csv. They are `stocks`,
# `sums`, `books`, `calendar` and `speed`, and all together take about 15
# minutes on two cores. `calendar` needs qrmdata and xts.
#
# The second half of each series is forecast, with a refit every 250 days; books
# are refitted daily. A loss is the check loss over that of the same model
# without the known days, averaged over five levels. The constants were chosen
# on every other stock and on four exchange rates, which are marked "choice".

library(qdar)
source("inst/bench/daily-series.R")

arguments <- commandArgs(TRUE)
closes <- read_series(file.path(arguments[1], "closes.csv"))
results <- utils::read.csv(file.path(arguments[1], "dates.csv"))
results$date <- as.Date(results$date)
stocks <- names(closes)[-1]
cores <- if (.Platform$OS.type == "unix") parallel::detectCores() else 1

#' @param cases A vector or a list.
#' @param f Function of one, which gives a data frame. Each has its own seed.
#' @return Those data frames, one below the other.
for_each <- function(cases, f) {
  rows <- parallel::mclapply(seq_along(cases), mc.cores = cores, function(k) {
    set.seed(k)
    suppressMessages(suppressWarnings(f(cases[[k]]), classes = "qdar_warning"))
  })
  stopifnot(vapply(rows, is.data.frame, NA))
  do.call(rbind, rows)
}

#' @param y A series or a book.
#' @param ... Passed to `roll_forecast()`.
#' @param tau,refit_every As there.
#' @return A run of the composite model.
roll <- function(y, ..., tau = levels, refit_every = 250) {
  roll_forecast(y, ...,
    tau = tau, model = "cqdar", refit_every = refit_every, progress = FALSE,
    control = qdar_control(threads = 1)
  )
}

#' @param run,plain Runs, with the known days and without.
#' @return Numeric vector: the ratio of their losses at each level.
loss_ratios <- function(run, plain) {
  level_losses(run$actual, run$quantile) /
    level_losses(plain$actual, plain$quantile)
}

#' @inheritParams loss_ratios
#' @param marked Logical: the forecasts that span a known day.
#' @return Data frame of one row: the counts of forecasts and of breaches at the
#'   first level, on those days and on the others.
breaches <- function(run, plain, marked) {
  count <- function(run, days) sum((run$actual < run$quantile[, 1])[days])
  data.frame(
    days = sum(marked), hits = count(run, marked),
    plain_hits = count(plain, marked), other_days = sum(!marked),
    other_hits = count(run, !marked), plain_other_hits = count(plain, !marked)
  )
}

#' @param stock String.
#' @return List of its `half`, its returns `y`, its `events`, and `is_event`,
#'   which marks each one's day and the next.
stock_data <- function(stock) {
  y <- log_returns(stats::na.omit(closes[c("date", stock)]))
  events <- results$date[results$asset == stock]
  at <- findInterval(events[events >= y$date[1]] - 1, y$date) + 1
  list(
    half = if (match(stock, stocks) %% 2 == 1) "choice" else "held out",
    y = y, events = events, is_event = seq_len(nrow(y)) %in% c(at, at + 1)
  )
}

parts <- list()

# `made_up` is the loss with as many dates that are drawn at random.
parts$stocks <- function() {
  for_each(stocks, function(stock) {
    data <- stock_data(stock)
    plain <- roll(data$y)
    run <- roll(data$y, events = data$events)
    made_up <- roll(data$y, events = sample(data$y$date, length(data$events)))
    data.frame(
      stock, half = data$half, loss = mean(loss_ratios(run, plain)),
      loss1 = loss_ratios(run, plain)[1],
      made_up = mean(loss_ratios(made_up, plain)),
      breaches(run, plain, run$time %in% data$y$date[data$is_event])
    )
  })
}

# Sums of ten days, from 2000 paths each.
parts$sums <- function() {
  for_each(stocks, function(stock) {
    data <- stock_data(stock)
    plain <- roll(data$y, n.ahead = 10, nsim = 2000)
    run <- roll(data$y, n.ahead = 10, nsim = 2000, events = data$events)
    spans <- rowSums(stats::embed(data$is_event, 10)) > 0
    data.frame(
      stock, half = data$half, loss = mean(loss_ratios(run, plain)),
      breaches(run, plain, spans[match(run$time, data$y$date)])
    )
  })
}

# Ten random books of each design, with equal amounts in each stock.
parts$books <- function() {
  designs <- list(
    pair = c(1, -1), "neutral, 10" = rep(c(1, -1), 5), "long, 3" = rep(1, 3),
    "long, 20" = rep(1, 20)
  )
  for_each(rep(names(designs), 10), function(design) {
    held <- 1e6 * designs[[design]]
    names(held) <- sample(stocks, length(held))
    prices <- stats::na.omit(closes[c("date", names(held))])
    plain <- roll(portfolio(prices, held), refit_every = 1)
    run <- roll(portfolio(prices, held, events = results), refit_every = 1)
    data.frame(
      design, loss = mean(loss_ratios(run, plain)),
      hits = 100 * mean(run$actual < run$quantile[, 1])
    )
  })
}

#' Returns of GARCH with t errors, times a pattern that repeats.
#' @param time Their dates.
#' @param pattern Numeric vector, which is recycled.
#' @return Data frame of `date` and `ret`.
patterned <- function(time, pattern) {
  errors <- stats::rt(length(time), 5) * sqrt(0.6)
  variance <- Reduce(function(variance, error) {
    0.02 + variance * (0.9 + 0.08 * error^2)
  }, errors[-length(errors)], 1, accumulate = TRUE)
  data.frame(date = time, ret = errors * sqrt(variance) * pattern)
}

# The days that are marked are weekends, or the first bar of each day.
parts$calendar <- function() {
  days <- as.Date("2010-01-04") + 0:3499
  open <- as.POSIXct(paste(days[!format(days, "%u") %in% 6:7][1:400], "09:30"),
    tz = "America/New_York"
  )
  bars <- function(n) rep(open, each = n) + (1:n - 1) * 23400 / n
  simulated <- list(
    "shut at weekends" = \() patterned(days, rep(1:0, c(5, 2))),
    "half hours" = \() patterned(bars(13), c(3.5, rep(1, 12))),
    "five minutes" = \() patterned(bars(78), c(8, 1 + exp(-1:-77 / 6)))
  )
  rates <- paste0(c("EUR", "GBP", "CHF", "JPY", "CAD", "CNY"), "_USD")
  real <- lapply(stats::setNames(nm = rates), bench_returns, "markets")
  for_each(c(rates, rep(names(simulated), 4)), function(series) {
    y <- if (series %in% rates) real[[series]] else simulated[[series]]()
    plain <- roll(y, calendar = FALSE)
    run <- roll(y)
    marked <- grepl("^[67]|09:30", format(run$time, "%u %R"))
    data.frame(
      series, half = if (series %in% rates[1:4]) "choice" else "held out",
      loss = mean(loss_ratios(run, plain)), breaches(run, plain, marked)
    )
  })
}

# Milliseconds for a fit to daily returns, with an event every 63 days.
parts$speed <- function() {
  set.seed(1)
  do.call(rbind, lapply(c(1000, 2500, 25000, 250000), function(n) {
    y <- patterned(
      as.Date("1700-01-01") + seq_len(n), rep_len(c(4, rep(1, 62)), n)
    )
    time <- function(events) {
      count <- ceiling(1e5 / n)
      seconds <- replicate(7, system.time(
        for (k in seq_len(count)) suppressWarnings(cqdar(y, events = events))
      )[["elapsed"]])
      1000 * min(seconds) / count
    }
    data.frame(n, plain = time(NULL), events = time(y$date[seq(1, n, 63)]))
  }))
}

for (part in if (length(arguments) > 1) arguments[-1] else names(parts)) {
  table <- parts[[part]]()
  figures <- vapply(table, is.double, NA)
  table[figures] <- round(table[figures], 4)
  path <- sprintf("inst/bench/results/known-days-%s.csv", part)
  utils::write.csv(table, path, row.names = FALSE)
  cat("Wrote", path, "\n")
}
