# Out-of-sample check loss of the recipe for daily data, against GARCH(1,1) and
# GJR-GARCH(1,1) with skewed-t errors. From the package's source folder:
#
#   Rscript inst/bench/daily.R [folder in which to keep the GARCH forecasts]
#
# It needs qrmdata, xts and fGarch, and writes inst/bench/results/daily.csv,
# whose columns recipe, smoothed, qdar3, garch and gjr are mean check losses.
# The GARCH fits take about ten minutes, and the rest a few seconds.
#
# Each series is taken from 2000 on, as percent log returns without the zeros.
# Its second half is forecast one day ahead, by models that are refitted to all
# earlier days every 500 days.

library(qdar)

tau <- c(0.01, 0.05, 0.95)
refit_every <- 500

# The recipe's settings were chosen on the group "choice" and on the stocks of
# DJ_const. The stocks of "fresh" are the first two of each data set that have
# 4000 prices.
groups <- list(
  test = c("SP500", "DAX", "FTSE", "GOLD", "EUR_USD"),
  choice = c(
    "NASDAQ", "SMI", "CAC", "HSI", "NIKKEI", "SSEC", "OIL_Brent", "GBP_USD",
    "JPY_USD", "CHF_USD"
  ),
  fresh = c(
    "EURSTOXX", "CSI", "CAD_USD", "FTSE_const:AAL.L", "FTSE_const:ABF.L",
    "EURSTX_const:AI.PA", "EURSTX_const:ALV.DE", "HSI_const:X0001.HK",
    "HSI_const:X0002.HK"
  )
)

#' @param name String: a data set of qrmdata, and after a colon its column.
#' @return Numeric vector.
daily_returns <- function(name) {
  loadNamespace("xts")
  name <- strsplit(name, ":")[[1]]
  store <- new.env()
  utils::data(list = name[1], package = "qrmdata", envir = store)
  column <- if (length(name) > 1) name[2] else 1
  prices <- as.numeric(store[[name[1]]]["2000/", column])
  returns <- 100 * diff(log(prices[!is.na(prices)]))
  returns[returns != 0]
}

#' One-step quantiles of `y[times]`, by a model fitted to all before them.
#' @param y Numeric vector.
#' @param times Consecutive integers.
#' @param leverage A flag: GJR-GARCH in place of GARCH?
#' @return Numeric matrix: times by levels.
garch_block <- function(y, times, leverage) {
  known <- times[1] - 1
  # fGarch warns of standard errors, which play no part here.
  fit <- suppressWarnings(fGarch::garchFit(
    if (leverage) ~ aparch(1, 1) else ~ garch(1, 1), y[seq_len(known)],
    delta = 2, include.delta = FALSE, cond.dist = "sstd", trace = FALSE
  ))
  theta <- as.list(fit@fit$coef)
  gamma <- if (leverage) theta$gamma1 else 0
  shock <- y[times - 1] - theta$mu
  variance <- stats::filter(
    theta$omega + theta$alpha1 * (abs(shock) - gamma * shock)^2, theta$beta1,
    method = "recursive", init = fit@h.t[known]
  )
  errors <- fGarch::qsstd(tau, nu = theta$shape, xi = theta$skew)
  theta$mu + outer(sqrt(as.numeric(variance)), errors)
}

#' @inheritParams garch_block
#' @param name,cache Strings: the series, and the folder that keeps the result.
#' @return List of two matrices as from `garch_block()`: `garch` and `gjr`.
garch_forecasts <- function(y, times, name, cache) {
  file <- file.path(cache, paste0(make.names(name), ".rds"))
  if (!file.exists(file)) {
    blocks <- split(times, (seq_along(times) - 1) %/% refit_every)
    saveRDS(lapply(c(garch = FALSE, gjr = TRUE), function(leverage) {
      do.call(rbind, lapply(blocks, garch_block, y = y, leverage = leverage))
    }), file)
  }
  readRDS(file)
}

#' An exponentially weighted mean of the values so far.
#' @param x Numeric vector.
#' @param decay Number between 0 and 1.
#' @return Numeric vector.
ewma <- function(x, decay) {
  c(stats::filter((1 - decay) * x, decay, "recursive", init = x[1]))
}

#' @param name,group,cache Strings.
#' @return Data frame with a row for each level.
compare <- function(name, group, cache) {
  y <- daily_returns(name)
  start <- length(y) %/% 2 + 1
  roll <- function(p, ...) {
    # Flipped forecasts are kept, and the recipe's are counted in the results.
    suppressWarnings(
      roll_forecast(y, p, tau, start, refit_every = refit_every, ...),
      classes = "qdar_warning_sign"
    )
  }
  runs <- list(
    recipe = roll(c(1, 0), windows = 44, leverage = 10, weights = "volatility"),
    smoothed = roll(c(1, 0),
      scale_xreg = cbind(ewma(y^2, 0.94), ewma(pmin(y, 0)^2, 0.85)),
      weights = "volatility"
    ),
    qdar3 = roll(3)
  )
  forecasts <- c(
    lapply(runs, `[[`, "quantile"),
    garch_forecasts(y, start:length(y), name, cache)
  )
  tests <- lapply(forecasts, function(q) backtest(runs$recipe$actual, q, tau))
  data.frame(
    series = sub(".*:", "", name), group = group, tau = tau,
    forecasts = tests$recipe$n,
    lapply(tests, function(test) signif(test$loss, 6)),
    recipe_coverage = round(tests$recipe$ecr, 4),
    garch_coverage = round(tests$garch$ecr, 4),
    recipe_flipped = colSums(runs$recipe$flipped), row.names = NULL
  )
}

cache <- c(commandArgs(trailingOnly = TRUE), tempdir())[1]
dir.create(cache, showWarnings = FALSE, recursive = TRUE)
results <- do.call(rbind, Map(
  compare, unlist(groups), rep(names(groups), lengths(groups)), cache
))
utils::write.csv(results, "inst/bench/results/daily.csv",
  row.names = FALSE, quote = FALSE
)

cat("Check loss as a share of GARCH's, averaged over levels and series\n")
ratios <- results[c("recipe", "smoothed", "gjr", "qdar3")] / results$garch
print(stats::aggregate(ratios, results["series"], mean), digits = 3)
print(stats::aggregate(ratios, results["group"], mean), digits = 4)
