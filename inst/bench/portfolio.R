# How long does qdar_map() take over a portfolio of 500 series?
#
#   Rscript inst/bench/portfolio.R [output file]
#
# The series are 1000 draws each from double autoregressions with t5 errors.
# Each job runs in a plain loop on one thread, and through qdar_map() in this
# process and on two workers. Times are in seconds, the median of five runs for
# the fits and of three for the backtests, and leave out the start of the
# workers. `identical` compares the results with those of the loop.

library(qdar)

count <- 500
n <- 1000

set.seed(5)
#' @param u Numeric vector of levels.
#' @return Numeric vector: b(u) for t5 errors.
t5_b <- function(u) qt(u, 5) * abs(qt(u, 5))
returns <- replicate(count, {
  beta <- runif(1, 0.05, 0.3)
  qdar_sim(n, runif(1, -0.2, 0.2), t5_b, function(u) beta * t5_b(u))
})
colnames(returns) <- paste0("asset", seq_len(count))

jobs <- list(
  "fit, 1 level" = function(y) tidy(qdar(y, p = 3, tau = 0.05)),
  "backtest, 250 origins" = function(y) {
    backtest(suppressWarnings(
      roll_forecast(y, p = 3, tau = 0.05, start = 751, progress = FALSE),
      classes = "qdar_warning_sign"
    ))
  }
)
repeats <- setNames(c(5, 3), names(jobs))

#' @param run Function of a job, which returns a list of results.
#' @param plan String: how it runs them.
#' @return A list: `times` (a data frame) and `results` (one for each job).
measure <- function(run, plan) {
  results <- list()
  seconds <- vapply(names(jobs), function(job) {
    median(replicate(repeats[[job]], {
      system.time(results[[job]] <<- unname(c(run(jobs[[job]]))))[["elapsed"]]
    }))
  }, 0)
  times <- data.frame(job = names(jobs), plan, series = count, seconds)
  list(times = times, results = results)
}

#' @param job Function of one series.
#' @return A list with a result for each series.
in_loop <- function(job) lapply(seq_len(count), function(j) job(returns[, j]))
mapped <- function(job) qdar_map(returns, job, progress = FALSE)

options(qdar.threads = 1)
runs <- list(measure(in_loop, "loop"), measure(mapped, "sequential"))
future::plan("multisession", workers = 2)
runs <- c(runs, list(measure(mapped, "2 workers")))
future::plan("sequential")

results <- do.call(rbind, lapply(runs, function(run) {
  transform(run$times,
    seconds = round(seconds, 2),
    speedup = round(runs[[1]]$times$seconds / seconds, 2),
    identical = mapply(identical, run$results, runs[[1]]$results)
  )
}))
results <- results[order(match(results$job, names(jobs))), ]
print(results, row.names = FALSE)
output <- c(commandArgs(TRUE), "inst/bench/results/portfolio.csv")
write.csv(results, output[1], row.names = FALSE)
