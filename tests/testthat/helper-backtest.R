# Returns of changing scale, with their true quantile and ES.
normal_forecasts <- function(n, tau, seed = 1) {
  withr::local_seed(seed)
  sigma <- exp(rnorm(n, sd = 0.3))
  list(
    actual = sigma * rnorm(n), quantile = sigma * qnorm(tau),
    es = sign(tau - 0.5) * sigma * dnorm(qnorm(tau)) / min(tau, 1 - tau)
  )
}

# The last n daily returns, and normal quantiles from a smoothed variance.
smoothed_forecasts <- function(n, tau, decay) {
  y <- qdar::sp500_daily$ret
  variance <- stats::filter((1 - decay) * y^2, decay, "recursive", init = 1)
  list(
    actual = tail(y, n),
    quantile = qnorm(tau) * sqrt(tail(head(c(variance), -1), n))
  )
}

# A rolling run with the given forecasts of the weekly returns from `start` on.
run_of <- function(quantile, es = NULL, tau = 0.1, start = 544, y = NULL) {
  if (is.null(y)) y <- qdar::sp500_weekly
  run <- roll_forecast(y, 1, tau, start, "qar", refit_every = 1000)
  run$quantile[] <- quantile
  if (!is.null(es)) run$es <- replace(run$quantile, TRUE, es)
  run
}

# A backtest's columns, without the days that it keeps.
columns_of <- function(result) {
  lapply(result, identity)
}
