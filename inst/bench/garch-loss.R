# Remakes the rivals' losses on the fresh series in inst/bench/garch-loss.csv,
# which daily.R reads. From the package's source folder:
#
#   Rscript inst/bench/garch-loss.R
#
# It needs qrmdata, xts and fGarch, and takes about two minutes.
#
# The rivals are GARCH(1,1) and GJR-GARCH(1,1), with a constant mean and
# skewed-t errors, by maximum likelihood. The second half of each series is
# forecast one step ahead. `window` 0 refits to all earlier days every 500 days;
# `window` 500 refits to the last 500 every 250. A column such as garch0.01 is
# the mean check loss at that level.
#
# The rows of the other 99 series come from fGarch::garchFit(), which is too
# slow to rerun. As a check, the script prints its own losses over those on a
# tenth of them.

source("inst/bench/daily-series.R")

# `rise` and `fall` weigh the last squared shock by its sign. The t distribution
# has 1 / `tail` degrees of freedom.
parameters <- rbind(
  start = c(
    mu = 0, omega = 0.03, beta = 0.89, skew = 1, tail = 0.15, rise = 0.08,
    fall = 0.08
  ),
  lower = c(-1, 1e-6, 0, 0.1, 0.01, 0, 0),
  upper = c(1, 10, 1, 10, 0.48, 1, 2)
)

#' @param theta Named numeric vector; without `fall` it is a plain GARCH.
#' @param y Numeric vector, whose fitted part has variance 1.
#' @return Numeric vector: the standard deviation of each of `y`, given the
#'   past.
garch_scale <- function(theta, y) {
  shock <- y[-length(y)] - theta[["mu"]]
  # The last parameter is `fall` if there is one.
  weight <- theta[c(6, length(theta))][1 + (shock < 0)]
  news <- c(1, theta[["omega"]] + weight * shock^2)
  sqrt(c(stats::filter(news, theta[["beta"]], "recursive")))
}

#' @inheritParams garch_scale
#' @return Number: minus the log-likelihood, with fGarch's skewed t density.
garch_deviance <- function(theta, y) {
  nu <- 1 / theta[["tail"]]
  xi <- theta[["skew"]]
  size <- 2 * sqrt(nu - 2) / (nu - 1) / beta(0.5, nu / 2)
  spread <- sqrt((1 - size^2) * (xi^2 + xi^-2) + 2 * size^2 - 1)
  scale <- garch_scale(theta, y)
  z <- (y - theta[["mu"]]) / scale * spread + size * (xi - 1 / xi)
  z <- z * c(1 / xi, xi)[1 + (z < 0)]
  peak <- fGarch::dstd(0, nu = nu) * 2 * spread / (xi + 1 / xi)
  sum(log(scale / peak) + (nu + 1) / 2 * log1p(z^2 / (nu - 2)))
}

#' One-step quantiles of `y[times]`, by a model fitted to the days before them.
#' @param times Consecutive integers.
#' @param y Numeric vector.
#' @param window Integer.
#' @param leverage A flag: GJR-GARCH in place of GARCH?
#' @return Numeric matrix: times by levels.
garch_block <- function(times, y, window, leverage) {
  known <- seq_len(times[1] - 1)
  if (window > 0) known <- utils::tail(known, window)
  unit <- stats::sd(y[known])
  free <- parameters[, seq_len(6 + leverage)]
  theta <- stats::nlminb(free["start", ], garch_deviance,
    y = y[known] / unit, lower = free["lower", ], upper = free["upper", ],
    scale = c(1, 5, 3, 1, 1, 3, 3)[seq_len(ncol(free))],
    control = list(rel.tol = 1e-7)
  )$par
  scale <- garch_scale(theta, y[c(known, times)] / unit)[-seq_along(known)]
  errors <- fGarch::qsstd(levels, 0, 1, 1 / theta[["tail"]], theta[["skew"]])
  unit * (theta[["mu"]] + outer(scale, errors))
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
    level_losses(y[times], do.call(rbind, quantiles))
  }, levels))
}

file <- "inst/bench/garch-loss.csv"
table <- utils::read.csv(file)
columns <- grep("^(garch|gjr)", names(table))
losses <- function(rows) {
  cases <- table[rows, ]
  t(mapply(rival_losses, cases$series, cases$group, cases$window))
}
fresh <- table$half == "fresh"
table[fresh, columns] <- signif(losses(fresh), 5)
utils::write.csv(table, file, row.names = FALSE, quote = FALSE)

tenth <- unique(table$series[!fresh])[1:10 * 10 - 5]
checked <- table$series %in% tenth & !fresh
ratios <- rowMeans(losses(checked) / table[checked, columns])
print(round(tapply(ratios, table[checked, c("series", "window")], mean), 4))
