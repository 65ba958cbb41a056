# The speed of cqdar(), against a GARCH(1,1) with skewed-t errors in rugarch.
# From the package's source folder, on an idle machine:
#
#   Rscript inst/bench/daily-speed.R
#
# It needs rugarch, qrmdata and xts, and writes
# inst/bench/results/daily-speed.csv. Times are medians, in seconds, on
# sp500_daily. rugarch's 1000 refits are not run: they count as 1000 fits.

library(qdar)
source("inst/bench/timing.R")
source("inst/bench/daily-series.R")

y <- sp500_daily$ret
alpha <- c(0.01, 0.025)
paths <- 50000
refits <- 1000
spec <- rugarch::ugarchspec(
  mean.model = list(armaOrder = c(0, 0)), distribution.model = "sstd"
)
garch <- rugarch::ugarchfit(spec, y)
fit <- cqdar(sp500_daily)
stocks <- stats::setNames(nm = {
  utils::data("SP500_const", package = "qrmdata", envir = store)
  colnames(store$SP500_const)
})
stocks <- lapply(stocks, function(name) {
  100 * diff(log(as.numeric(qrm_prices(paste0("SP500_const:", name), "/"))))
})

#' @param job String.
#' @param ours,theirs Functions without arguments; `theirs` may be `NULL`.
#' @param rounds Integer.
#' @return Data frame with one row.
time_job <- function(job, ours, theirs = NULL, rounds = 5) {
  quietly <- function(run, threads) {
    function() {
      old <- options(qdar.threads = threads)
      on.exit(options(old))
      run()
      0
    }
  }
  contenders <- list(one = quietly(ours, 1), two = quietly(ours, 2))
  if (!is.null(theirs)) contenders$rugarch <- quietly(theirs, 1)
  seconds <- race(contenders, rounds)$seconds
  data.frame(
    job = job, one_thread = seconds[1], two_threads = seconds[2],
    rugarch = seconds[3]
  )
}

results <- rbind(
  time_job(
    "one fit", function() cqdar(sp500_daily),
    function() rugarch::ugarchfit(spec, y)
  ),
  time_job(
    "ten-day VaR and ES from 50000 paths",
    function() risk_forecast(fit, alpha, n.ahead = 10, nsim = paths),
    function() {
      drawn <- rugarch::ugarchsim(garch,
        n.sim = 10, m.sim = paths, startMethod = "sample"
      )
      sums <- colSums(drawn@simulation$seriesSim)
      vapply(quantile(sums, alpha), function(x) mean(sums[sums <= x]), 0)
    }
  ),
  time_job("1000 daily refits at two levels with ES", function() {
    roll_forecast(sp500_daily,
      tau = alpha, start = length(y) - refits + 1, model = "cqdar", es = TRUE,
      progress = FALSE
    )
  }),
  time_job(paste("next VaR and ES of", length(stocks), "stocks"), function() {
    # The youngest stocks are too short to fit, and are reported as failures.
    suppressWarnings(qdar_map(stocks, risk_forecast, alpha = alpha))
  }, rounds = 3)
)
results$rugarch[3] <- refits * results$rugarch[1]
results$speedup <- round(results$rugarch / results$two_threads, 1)
keep(results, "daily-speed")
