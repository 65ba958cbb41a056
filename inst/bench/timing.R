# Timing shared by the speed benchmarks.

#' Time several functions in turn, so that all meet the same machine.
#' @param contenders Named list of functions without arguments, each of which
#'   returns the loss that it reached.
#' @param rounds Integer: how often each is timed.
#' @param least Number: a quick function is repeated for about so many seconds
#'   in each round.
#' @return A data frame of `method`, the median `seconds` of a call, and `loss`.
race <- function(contenders, rounds = 7, least = 0.2) {
  seconds <- function(run, times) {
    gc()
    begin <- Sys.time()
    for (i in seq_len(times)) run()
    as.numeric(Sys.time() - begin, units = "secs") / times
  }
  loss <- vapply(contenders, function(run) run(), 0)
  times <- pmax(1, round(least / vapply(contenders, seconds, 0, times = 1)))
  measured <- replicate(rounds, mapply(seconds, contenders, times))
  data.frame(
    method = names(contenders),
    seconds = signif(apply(rbind(measured), 1, stats::median), 3),
    loss = signif(loss, 11), row.names = NULL
  )
}

#' One contender for each number of threads.
#' @param run Function of a `qdar_control()`.
#' @return A named list of two functions without arguments.
with_threads <- function(run) {
  one <- qdar::qdar_control(threads = 1)
  two <- qdar::qdar_control(threads = 2)
  list(
    "qdar, 1 thread" = function() run(one),
    "qdar, 2 threads" = function() run(two)
  )
}

#' A double autoregression of order 1 with t5 errors. A fit of order 3 has two
#' betas that are truly 0, as users' often are, and that is the slow case.
#' @param n Integer: its length.
#' @param seed Integer: which sample.
#' @return A numeric vector.
long_series <- function(n, seed = 1) {
  set.seed(seed)
  b <- function(u) stats::qt(u, 5) * abs(stats::qt(u, 5))
  qdar::qdar_sim(n, phi = 0.1, b = b, beta = function(u) 0.2 * b(u))
}

#' Print a table of results, and keep it in inst/bench/results.
#' @param results Data frame.
#' @param name String: the name of the file, without its ending.
#' @return `NULL`.
keep <- function(results, name) {
  print(results, row.names = FALSE)
  file <- file.path("inst", "bench", "results", paste0(name, ".csv"))
  utils::write.csv(results, file, row.names = FALSE)
}
