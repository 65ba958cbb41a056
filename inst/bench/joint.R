# A system as a process: its forecasts of real banks, and the cost of its paths.
# From the checkout, with qdar and qrmdata installed:
#
#   Rscript inst/bench/joint.R
#
# It takes about six minutes on two cores.
#
# joint-banks.csv: five banks of one market, to 2015, at the level 0.05. The
# system is fitted to the first 1000 days, and again every 250 days to all that
# precede. `distress` counts the days on which a bank's loss exceeded its VaR,
# once for each other bank, and `covar` is the percentage of them on which that
# other's loss exceeded its CoVaR. `mes` is the loss on those days over the MES.
# `loss` is the check loss of the process's VaR over that of predict(), and the
# two last columns count the VaRs below 0. The method was chosen on the groups
# that are not `fresh`.
#
# joint-speed.csv: 10,000 paths of 10 steps, with the fits at further levels
# that they need. The series one by one are timed without and with the others as
# regressors, which are the cross terms.

library(qdar)
options(qdar.threads = 1)
source("inst/bench/timing.R")
invisible(loadNamespace("xts"))

groups <- list(
  "large US" = c("SP500_const", "JPM", "BAC", "C", "WFC", "GS"),
  "other US" = c("SP500_const", "USB", "PNC", "MS", "STI", "BBT"),
  "regional US" = c("SP500_const", "KEY", "FITB", "MTB", "CMA", "ZION"),
  "euro area" = c(
    "EURSTX_const", "BNP.PA", "GLE.PA", "DBK.DE", "SAN.MC", "BBVA.MC"
  ),
  British = c("FTSE_const", "BARC.L", "HSBA.L", "LLOY.L", "RBS.L", "STAN.L")
)
models <- list(
  "one lag" = list(), "own memory" = list(terms = ~ ewma(0.9)),
  "own memory, lasso" = list(terms = ~ ewma(0.9), penalty = "lasso")
)

#' @param group Character: a data set of qrmdata, and some of its columns.
#' @return Numeric matrix of percent log returns, from 2000 on.
returns_of <- function(group) {
  prices <- get(utils::data(list = group[1], package = "qrmdata"))
  100 * diff(log(stats::na.omit(zoo::coredata(prices["2000/", group[-1]]))))
}

#' @param fit A system.
#' @param history Numeric matrix: the returns before a day.
#' @param loss Numeric vector: the losses on that day.
#' @return Named numeric vector of what is summed over the days.
judge <- function(fit, history, loss) {
  risk <- risk_forecast(fit, 0.05, newdata = history)
  distress <- lapply(which(loss > risk$VaR), function(l) {
    given <- risk_forecast(fit, 0.05, newdata = history, given = risk$series[l])
    cbind(1, loss > given$CoVaR, loss, given$MES)[-l, ]
  })
  sums <- colSums(do.call(rbind, c(distress, list(matrix(0, 1, 4)))))
  c(
    stats::setNames(sums, c("distress", "beyond", "lost", "mes")),
    score(risk$VaR, loss)
  )
}

#' @param var,loss Numeric vectors: VaRs, and the losses that followed.
#' @return Named numeric vector.
score <- function(var, loss) {
  c(
    forecasts = length(var), breaches = sum(loss > var), gains = sum(var < 0),
    check = sum((loss - var) * (0.95 - (loss < var)))
  )
}

#' @param group,model Strings: names in `groups` and `models`.
#' @return A data frame of one row.
roll <- function(group, model) {
  y <- returns_of(groups[[group]])
  days <- 1001:nrow(y)
  sums <- rowSums(sapply(split(days, (days - 1001) %/% 250), function(block) {
    fit <- do.call(mqdar, c(list(y[seq_len(block[1] - 1), ]), models[[model]]))
    rowSums(sapply(block, function(t) judge(fit, y[t - 150:1, ], -y[t, ])))
  }))
  runs <- do.call(roll_forecast, c(models[[model]], list(
    y,
    model = "mqdar", tau = 0.05, start = 1001, refit_every = 250
  )))
  own <- score(-unlist(lapply(runs, `[[`, "quantile")), -c(y[days, ]))
  data.frame(
    group, model,
    fresh = match(group, names(groups)) > 2, days = length(days),
    var = round(100 * sums[["breaches"]] / sums[["forecasts"]], 1),
    distress = sums[["distress"]],
    covar = round(100 * sums[["beyond"]] / sums[["distress"]], 1),
    mes = round(sums[["lost"]] / sums[["mes"]], 2),
    loss = round(sums[["check"]] / own[["check"]], 3),
    gains_process = sums[["gains"]], gains_predict = own[["gains"]]
  )
}

#' @param count Integer: how many series.
#' @return A data frame from `race()`, with that count.
time_paths <- function(count) {
  y <- returns_of(c("SP500_const", unlist(lapply(groups[1:3], `[`, -1))))
  y <- utils::tail(y, 2000)[, seq_len(count)]
  ahead <- function(fit, ...) {
    sum(predict(fit, n.ahead = 10, nsim = 10000, ...)$quantile)
  }
  # Two fits take turns, since the process of the last system is kept.
  systems <- list(mqdar(y), mqdar(y, tau = 0.051))
  alone <- lapply(seq_len(count), function(l) qdar(y[, l], 1))
  crossed <- lapply(seq_len(count), function(l) {
    qdar(y[, l], 1, xreg = y[, -l], scale_xreg = y[, -l]^2)
  })
  future <- matrix(0, 9, 2 * (count - 1))
  data.frame(series = count, race(rounds = 3, list(
    system = function() ahead((systems <<- rev(systems))[[1]]),
    "one by one" = function() sum(sapply(alone, ahead)),
    "with cross terms" = function() {
      sum(sapply(crossed, ahead, future_xreg = future))
    }
  ))[1:2])
}

suppressWarnings({
  keep(do.call(rbind, lapply(c(2, 5, 15), time_paths)), "joint-speed")
  cases <- expand.grid(
    model = names(models), group = names(groups), stringsAsFactors = FALSE
  )
  keep(do.call(rbind, parallel::mcmapply(roll, cases$group, cases$model,
    SIMPLIFY = FALSE, mc.preschedule = FALSE
  )), "joint-banks")
})
