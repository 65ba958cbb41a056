# qdar against optim() and quantreg. From the checkout, with qdar installed:
#
#   Rscript inst/bench/speed.R
library(qdar)
timing <- new.env()
baseline <- new.env()
sys.source("inst/bench/timing.R", timing)
sys.source("inst/bench/baseline.R", baseline)

y <- sp500_weekly$ret - mean(sp500_weekly$ret)
levels <- 1:19 / 20

#' The jobs. In each the first contender is the baseline.
#' @return A data frame from `race()`.
one_fit <- function() {
  problem <- baseline$problem(y, 3)
  timing$race(c(
    list(optim = function() baseline$fit(problem, 0.05)),
    timing$with_threads(function(control) {
      qdar(sp500_weekly, 3, 0.05, TRUE, se = "none", control = control)$loss
    }),
    list(
      nlrq = function() baseline$nlrq(problem, 0.05),
      "rq (linear), br" = function() baseline$linear(problem, 0.05, "br"),
      "rq (linear), fn" = function() baseline$linear(problem, 0.05, "fn")
    )
  ))
}

#' Standard errors take two more fits for each level.
#' @inherit one_fit return
all_levels <- function() {
  problem <- baseline$problem(y, 3)
  h <- quantreg::bandwidth.rq(levels, length(y))
  timing$race(c(
    list(optim = function() {
      fitted <- c(levels, levels - h, levels + h)
      sum(vapply(fitted, baseline$fit, 0, problem = problem)[seq_along(levels)])
    }),
    timing$with_threads(function(control) {
      sum(qdar(sp500_weekly, 3, levels, TRUE, control = control)$loss)
    }),
    list("qdar, with all profile intervals" = function() {
      fit <- qdar(sp500_weekly, 3, levels, TRUE)
      suppressWarnings(confint(fit, method = "profile"))
      sum(fit$loss)
    })
  ), rounds = 5)
}

#' @inherit one_fit return
all_orders <- function() {
  problems <- lapply(1:10, baseline$problem, y = y, max_p = 10)
  timing$race(c(
    list(optim = function() {
      sum(sapply(problems, function(problem) {
        sapply(levels, baseline$fit, problem = problem)
      }))
    }),
    timing$with_threads(function(control) {
      sum(qdar_order(sp500_weekly, center = TRUE, control = control)$loss)
    })
  ))
}

#' @inherit one_fit return
rolling <- function() {
  tau <- c(0.05, 0.1, 0.9, 0.95)
  timing$race(c(
    list(optim = function() {
      sum(sapply(500:1042, function(n) {
        sapply(tau, baseline$fit, problem = baseline$problem(y[1:n], 3))
      }))
    }),
    timing$with_threads(function(control) {
      sum(roll_forecast(y, 3, tau, start = 501, control = control)$loss)
    })
  ), rounds = 3, least = 3)
}

#' Of eight samples, the one on which two threads gain least.
#' @param n Integer: the length of the series.
#' @param tau Number: the level.
#' @inherit one_fit return
long_fit <- function(n, tau = 0.05) {
  races <- lapply(1:8, function(seed) {
    series <- timing$long_series(n, seed)
    problem <- baseline$problem(series, 3)
    timing$race(c(
      list(optim = function() baseline$fit(problem, tau)),
      timing$with_threads(function(control) {
        qdar(series, 3, tau, se = "none", control = control)$loss
      })
    ), rounds = 3, least = 0.4)
  })
  gains <- vapply(races, function(race) race$seconds[1] / race$seconds[3], 0)
  races[[which.min(gains)]]
}

jobs <- list(
  "one fit" = one_fit,
  "19 levels with standard errors" = all_levels,
  "10 orders by 19 levels" = all_orders,
  "543 origins by 4 levels" = rolling,
  "n = 1e5" = function() long_fit(1e5),
  "n = 1e6" = function() long_fit(1e6),
  "n = 1e6, at the median" = function() long_fit(1e6, 0.5)
)
results <- Map(function(name, job) {
  message(name)
  times <- job()
  speedup <- signif(times$seconds[1] / times$seconds, 3)
  cbind(job = name, times, speedup)
}, names(jobs), jobs)
timing$keep(do.call(rbind, results), "speed")
