# How time and memory grow with the length of the series, and what AVX2 gains.
# From the checkout, on Linux, with qdar and callr installed:
#
#   Rscript inst/bench/scaling.R
library(qdar)
timing <- new.env()
sys.source("inst/bench/timing.R", timing)

#' @param n Integer: the length of the series, or of the window.
#' @return A data frame with the time of each job at that length.
at_length <- function(n) {
  y <- timing$long_series(n + 200)
  first <- y[seq_len(n)]
  fit <- qdar(first, 3, 0.05)
  times <- timing$race(list(
    "qdar() with standard errors" = function() qdar(first, 3, 0.05)$loss,
    "qdar() with the order by BIC" = function() {
      if (n < 1e6) qdar(first)$loss else NA_real_
    },
    "diagnose()" = function() nrow(diagnose(fit)$tests),
    "200 moving windows" = function() {
      run <- suppressWarnings(roll_forecast(y, 3, 0.05, n + 1, window = n))
      sum(run$loss)
    }
  ), rounds = 3)
  times <- times[!is.na(times$loss), ]
  data.frame(job = times$method, n, seconds = times$seconds)
}
timing$keep(do.call(rbind, lapply(c(1e3, 1e4, 1e5, 1e6), at_length)), "scaling")

#' @param file String: an RDS file with a series to fit, or `NULL`.
#' @return Number: the most memory that the process has held, in MB.
peak_memory <- function(file) {
  if (!is.null(file)) qdar::qdar(readRDS(file), 3, 0.05, se = "none")
  line <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}
file <- tempfile()
saveRDS(timing$long_series(1e6), file)
memory <- callr::r(peak_memory, list(file)) - callr::r(peak_memory, list(NULL))

#' @return Number: the median seconds for 19 levels on one thread.
time_levels <- function() {
  control <- qdar::qdar_control(threads = 1)
  stats::median(replicate(31, system.time(
    qdar::qdar(qdar::sp500_weekly, 3, 1:19 / 20, TRUE, control = control)
  )[["elapsed"]]))
}
portable <- callr::r(time_levels, env = c(QDAR_PORTABLE = "1"))

processor <- grep("model name", readLines("/proc/cpuinfo"), value = TRUE)
timing$keep(data.frame(
  processor = sub(".*: ", "", processor[1]), cores = length(processor),
  r = as.character(getRversion()), megabytes = round(memory),
  avx2_gain = round(portable / callr::r(time_levels), 2)
), "machine")
