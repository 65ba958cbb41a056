# Are the warm-started fits of roll_forecast() as low as fresh ones? From the
# checkout, with qdar installed:
#
#   Rscript inst/bench/follow.R
#
# Each series is rolled at order 3, on all earlier observations and on windows
# of 500, and every window is also fitted by qdar(). `as_low` is the percentage
# of rolling fits at most 1e-6 above the fresh loss, which is the accuracy of a
# fit in the tails. `lower` is that of those as far below it, and `worst` the
# greatest relative excess. The search was tuned on the series "tuned".
library(qdar)
timing <- new.env()
sys.source("inst/bench/timing.R", timing)

stocks <- 100 * diff(log(EuStockMarkets))
daily <- sp500_daily$ret
series <- list(
  tuned = c(
    list(sp500_weekly$ret, daily[1:1100], daily[3001:4100]),
    lapply(1:4, function(j) stocks[701:1800, j])
  ),
  fresh = c(
    list(daily[1101:2000], daily[2001:3000]),
    lapply(1:4, function(j) stocks[1:900, j])
  )
)
levels <- list(
  tail = c(0.01, 0.025, 0.05, 0.1, 0.9, 0.95, 0.99), central = c(0.4, 0.5)
)

#' @param y Numeric vector.
#' @param window Integer, or 0 for all earlier observations.
#' @param tau Numeric vector.
#' @return Numeric matrix: each rolling loss over the fresh one, less 1.
excess <- function(y, window, tau) {
  suppressWarnings({
    run <- qdar::roll_forecast(y, 3, tau, 501, window = if (window > 0) window)
    fresh <- vapply(500:(length(y) - 1), function(last) {
      first <- if (window > 0) last - window + 1 else 1
      qdar::qdar(y[first:last], 3, tau, se = "none")$loss
    }, tau)
  })
  run$loss / t(fresh) - 1
}

cases <- expand.grid(
  window = c(0, 500), levels = names(levels), series = names(series)
)
options(qdar.threads = 1)
rows <- parallel::mcmapply(function(window, tau, group) {
  gaps <- unlist(lapply(group, excess, window, tau))
  data.frame(
    fits = length(gaps), as_low = round(100 * mean(gaps < 1e-6), 2),
    lower = round(100 * mean(gaps < -1e-6), 2), worst = signif(max(gaps), 2)
  )
}, cases$window, levels[cases$levels], series[cases$series], SIMPLIFY = FALSE)
timing$keep(cbind(cases, do.call(rbind, rows)), "follow")
