# Remakes rows of inst/bench/garch-loss.csv, the rivals' losses that daily.R
# reads. From the package's source folder:
#
#   Rscript inst/bench/garch-loss.R [groups, such as weekly earlier]
#
# It needs qrmdata, xts and fGarch. All the groups take about an hour.
#
# The rivals are GARCH(1,1) and GJR-GARCH(1,1), with a constant mean and skewed-t
# errors. The second half of each series is forecast one step ahead. `window` 0
# refits to all earlier days every 500 days; `window` 500 refits to the last 500
# every 250. A column such as garch0.01 is the mean check loss at that level.

source("inst/bench/daily-series.R")

#' One-step quantiles of `y[times]`, by a model fitted to the days before them.
#' @param times Consecutive integers.
#' @param y Numeric vector.
#' @param window Integer.
#' @param leverage A flag: GJR-GARCH in place of GARCH?
#' @return Numeric matrix: times by levels.
garch_block <- function(times, y, window, leverage) {
  known <- y[seq_len(times[1] - 1)]
  if (window > 0) known <- utils::tail(known, window)
  # fGarch warns of standard errors, which play no part here.
  fit <- suppressWarnings(fGarch::garchFit(
    if (leverage) ~ aparch(1, 1) else ~ garch(1, 1), known,
    delta = 2, include.delta = FALSE, cond.dist = "sstd", trace = FALSE
  ))
  theta <- as.list(fit@fit$coef)
  gamma <- if (leverage) theta$gamma1 else 0
  shock <- y[times - 1] - theta$mu
  variance <- stats::filter(
    theta$omega + theta$alpha1 * (abs(shock) - gamma * shock)^2, theta$beta1,
    method = "recursive", init = fit@h.t[length(known)]
  )
  errors <- fGarch::qsstd(levels, nu = theta$shape, xi = theta$skew)
  theta$mu + outer(sqrt(as.numeric(variance)), errors)
}

#' @param name,group Strings.
#' @param window Integer.
#' @return Numeric vector: the losses of GARCH, then those of GJR.
rival_losses <- function(name, group, window) {
  y <- bench_returns(name, group)$ret
  times <- (length(y) %/% 2 + 1):length(y)
  blocks <- split(times, (seq_along(times) - 1) %/% refit_interval(window))
  c(vapply(c(FALSE, TRUE), function(leverage) {
    quantiles <- lapply(blocks, garch_block, y, window, leverage)
    check_losses(y[times], do.call(rbind, quantiles))
  }, levels))
}

file <- "inst/bench/garch-loss.csv"
table <- utils::read.csv(file)
groups <- commandArgs(trailingOnly = TRUE)
for (i in which(length(groups) == 0 | table$group %in% groups)) {
  losses <- rival_losses(table$series[i], table$group[i], table$window[i])
  table[i, grep("^(garch|gjr)", names(table))] <- as.list(signif(losses, 5))
  utils::write.csv(table, file, row.names = FALSE, quote = FALSE)
}
