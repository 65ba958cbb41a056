# sqdar() beside qdar(): the error of its estimates, the coverage of its
# intervals, the size and power of its tests, its forecasts and its time. It
# needs qrmdata and xts. From the checkout, with qdar installed:
#
#   Rscript inst/bench/smooth.R [samples]
#
# All fits have the default weights and degree. The rule for the intervals was
# chosen on other samples of the first two designs and of "no scale".

library(qdar)
options(qdar.threads = 1)
source("inst/bench/timing.R")
source("inst/bench/daily-series.R")
samples <- as.integer(c(commandArgs(TRUE), 500)[1])
# The designs beyond the paper's, and the tests, get fewer.
fewer <- ceiling(0.4 * samples)
knots <- 1:19 / 20
quietly <- function(fit) suppressWarnings(fit, classes = "qdar_warning")

#' The paper's two designs, two more that have the smooth form, and two that do
#' not: phi with a step, and a beta that is positive where b is negative.
#' @param name String.
#' @param df Number: the degrees of freedom of the errors.
#' @return A list of functions of the level: lists `phi` and `beta`, and `b`.
design <- function(name, df) {
  b <- function(u) stats::qt(u, df) * abs(stats::qt(u, df))
  level <- function(value) function(u) value + 0 * u
  times_b <- function(factor) function(u) factor * b(u)
  parts <- switch(name,
    first = list(level(-0.2), times_b(0.4)),
    second = list(function(u) u / 2, function(u) u / 2 * b(u)),
    "no scale" = list(level(0.2), level(0)),
    "order 3" = list(
      lapply(c(0.1, -0.05, 0.05), level), lapply(c(0.15, 0.1, 0.05), times_b)
    ),
    step = list(function(u) 0.4 * (u < 0.3), times_b(0.4)),
    opposite = list(level(0), level(0.2))
  )
  list(phi = c(parts[[1]]), b = b, beta = c(parts[[2]]))
}

#' Simulate one cell.
#' @inheritParams design
#' @param n,samples Whole numbers: the length of each series, and how many.
#' @param tau Numeric vector of levels.
#' @param measure Function of a fit and of its true coefficients, which gives a
#'   numeric vector.
#' @param label Function of the means of those, and of the terms and levels,
#'   which gives a data frame.
#' @return That data frame, after the columns that describe the cell.
simulate_cell <- function(name, df, n, samples, tau, measure, label) {
  own <- design(name, df)
  truth <- c(t(vapply(unlist(own), function(f) f(tau), tau)))
  p <- length(own$phi)
  found <- replicate(samples, {
    y <- do.call(qdar_sim, c(n = n, own))
    measure(quietly(sqdar(y, p, tau)), truth)
  })
  terms <- c(paste0("phi", 1:p), "b", paste0("beta", 1:p))
  rows <- expand.grid(term = terms, tau = tau)
  errors <- if (is.finite(df)) paste0("t", df) else "normal"
  data.frame(design = name, errors, n, samples, label(rowMeans(found), rows))
}

#' @param cells Data frame of `name`, `df`, `n` and `samples`.
#' @param ... The other arguments of `simulate_cell()`.
#' @return The cells' data frames, stacked.
simulate_cells <- function(cells, ...) {
  do.call(rbind, unname(Map(
    simulate_cell, cells$name, cells$df, cells$n, cells$samples,
    MoreArgs = list(...)
  )))
}

# Root mean squared errors.
set.seed(24)
keep(simulate_cells(
  data.frame(
    name = c("second", "step", "opposite"), df = 5, n = 500,
    samples = c(samples, fewer, fewer)
  ),
  knots,
  function(fit, truth) {
    apart <- quietly(qdar(fit$series$values, 1, knots, se = "none"))
    (c(coef(fit), coef(apart)) - truth)^2
  },
  function(means, rows) {
    error <- matrix(sqrt(means), ncol = 2)
    cbind(rows, signif(data.frame(
      sqdar = error[, 1], qdar = error[, 2], ratio = error[, 1] / error[, 2]
    ), 3))
  }
), "smooth-error")

# The coverage of 95% intervals, in percent.
set.seed(25)
papers <- expand.grid(
  name = c("first", "second"), df = c(Inf, 5), n = c(500, 1000),
  samples = samples, stringsAsFactors = FALSE
)
others <- data.frame(
  name = c("no scale", "order 3", "first", "step", "opposite"),
  df = c(5, 5, 3, 5, 5), n = c(500, 1000, 200, 1000, 1000), samples = fewer
)
keep(simulate_cells(
  rbind(papers, others), c(0.01, 0.05, 0.25, 0.5, 0.95),
  function(fit, truth) {
    ends <- do.call(rbind, confint(fit))
    ends[, 1] <= truth & truth <= ends[, 2]
  },
  function(means, rows) cbind(rows, rate = round(100 * unname(means), 1))
), "smooth-coverage")

# The rejections of 5% tests, in percent.
set.seed(27)
keep(simulate_cells(
  rbind(transform(papers[1:2, ], samples = fewer), others), 0.5,
  function(fit, truth) {
    whole <- diagnose(fit, 1, 1)$distribution
    c(utils::tail(anova(fit)$p.value, 1), whole$p.value) < 0.05
  },
  function(means, rows) {
    tests <- c("anova", "uniformity", "form")
    data.frame(term = tests, rate = round(100 * means, 1))
  }
), "smooth-tests")

# Order 3 on the first half of a weekly series, judged on the second: the check
# loss over qdar()'s, and the percentage of dates on which its levels cross.
# The series are the weekly ones of garch-loss.csv, and the next 16 of the Dow.
known <- utils::read.csv("inst/bench/garch-loss.csv")
weekly <- unique(known$series[known$group == "weekly"])
utils::data("DJ_const", package = "qrmdata", envir = store)
more <- setdiff(paste0("DJ_const:", colnames(store$DJ_const)), weekly)
keep(do.call(rbind, lapply(c(weekly, more[1:16]), function(name) {
  y <- bench_returns(name, "weekly")$ret
  half <- length(y) %/% 2
  ahead <- function(model) {
    quietly(roll_forecast(y, 3, knots,
      start = half + 1, model = model, refit_every = length(y), center = TRUE,
      rearrange = FALSE, progress = FALSE
    ))$quantile
  }
  loss <- function(quantiles) {
    errors <- y[-seq_len(half)] - quantiles
    colMeans(errors) * knots - colMeans(pmin(errors, 0))
  }
  apart <- ahead("qdar")
  ratio <- loss(ahead("sqdar")) / loss(apart)
  data.frame(
    series = name, all = round(mean(ratio), 4),
    tails = round(mean(ratio[c(1, 19)]), 4),
    crossing = round(100 * mean(apply(apart, 1, is.unsorted)), 1)
  )
})), "smooth-forecasts")

# Order 3 on the weekly S&P 500, at 19 levels with standard errors: the seconds
# of processor time on one thread, as the median of rounds taken in turn.
seconds <- replicate(9, vapply(c(sqdar, qdar), function(model) {
  fit <- function() model(sp500_weekly, 3, knots, center = TRUE)
  time <- system.time(for (i in 1:5) fit())
  (time[["user.self"]] + time[["sys.self"]]) / 5
}, 0))
keep(data.frame(
  method = c("sqdar", "qdar"),
  seconds = signif(apply(seconds, 1, stats::median), 2)
), "smooth-speed")
