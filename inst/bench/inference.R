# How often each of the package's 95% intervals covers, and each of its 5% tests
# rejects a true hypothesis. From the checkout, with qdar installed:
#
#   Rscript inst/bench/inference.R [studies] [share of the samples] [seed]
#
# It takes over half an hour on two cores, and writes
# inst/bench/results/inference.csv; ?qdar_accuracy describes the columns. Given
# a pattern of studies, it replaces their rows alone. The methods were chosen on
# other samples, and the cells that are `fresh` had no part in that.

library(qdar)
options(qdar.threads = 1)
source("inst/bench/inference-designs.R")
source("inst/bench/inference-studies.R")
given <- commandArgs(TRUE)
given <- replace(c(".", 1, 7000), seq_along(given), given)

cells <- utils::read.table(header = TRUE, text = "
  study     model      design          errors   phi    n horizon samples fresh
  fit       qdar       DAR             normal  -0.2 1000       1     600 FALSE
  fit       qdar       DAR             t5       0    500       1     600 FALSE
  fit       qdar       DAR             skewed   0.3  250       1     600 FALSE
  fit       qdar       independent     t3       0    500       1     600 TRUE
  fit       bootstrap  DAR             t5       0    500       1     400 FALSE
  fit       qar        independent     t3       0.5  250       1     600 TRUE
  fit       tqar       threshold       t5       0.4  500       1     600 TRUE
  fit       sqdar      DAR             t5       0    500       1     400 FALSE
  fit       sqdar      independent     skewed   0.3  250       1     400 TRUE
  fit       dar        DAR             t5       0    250       1     600 FALSE
  fit       dar        DAR             t5       0   1000       1     600 FALSE
  fit       dar        DAR             skewed   0    250       1     600 FALSE
  fit       dar        DAR             skewed   0   1000       1     600 FALSE
  fit       dar        DAR             t3       0.5  500       1     600 TRUE
  fit       dar        independent     skewed   0    500       1     600 TRUE
  fit       cqdar      GJR             t5       0.1  500       1     300 TRUE
  fit       cqdar      independent     t5       0   1000       1     300 FALSE
  fit       cqdar      independent     normal   0   1000       1     300 FALSE
  fit       cqdar      'S&P 500 paths' normal   0   1000       1     600 TRUE
  fit       cqdar      independent     skewed   0    500       1     300 FALSE
  fit       cqdar      composite       t5     -0.05 1000       1     300 FALSE
  regressor qdar       DAR             t5       0.3  300       1     600 FALSE
  regressor qar        independent     normal   0.4  200       1     600 TRUE
  regressor sqdar      DAR             t5       0.3  200       1     400 FALSE
  regressor qar        independent     normal   0.4  200       4     600 FALSE
  regressor qar        trend           normal   0.95 200       8     600 FALSE
  regressor qar        trend           t3       0.9  150       4     600 FALSE
  regressor qar        trend           skewed   0.98 300      12     400 TRUE
  regressor qdar       GJR             t5       0    500      10     400 TRUE
  regressor qdar       trend           normal   0.95 200       8     400 FALSE
  regressor sqdar      independent     normal   0.4  200       4     400 FALSE
  regressor sqdar      trend           normal   0.95 200       8     400 FALSE
  sum       qar        independent     normal   0.4  200       4     600 FALSE
  sum       qdar       independent     normal   0.4  200       4     400 TRUE
  sum       sqdar      independent     normal   0.4  200       4     400 TRUE
  scores    qdar       DAR             t3       0.3  300       1     500 FALSE
  scores    qar        independent     t5       0.4  200       4     500 FALSE
  scores    sqdar      DAR             skewed   0.3  300       1     400 TRUE
  decay     qdar       GARCH           t5       0   2000       1     300 FALSE
  decay     qdar       GARCH           skewed   0   1000       1     300 TRUE
  system    mqdar      DAR             t5       0.2 1000       1     500 TRUE
  system    mqdar      GJR             t5       0   2000       1     500 TRUE
  system    mqdar+ewma GJR             t5       0   2000       1     500 TRUE
  system    mqdar      'long GARCH'    normal   0   2000       1     500 TRUE
  system    mqdar+ewma 'long GARCH'    normal   0   2000       1     500 TRUE
  system    lasso      DAR             t5       0.2 1000       1     300 TRUE
  impulse   dar        DAR             t5       0.3  500       1     200 FALSE
  impulse   qdar       DAR             t5       0.3  500       1     200 FALSE
  impulse   sqdar      DAR             t5       0.3  500       1     200 FALSE
  impulse   cqdar      GJR             t5       0   1000       1     200 FALSE
  impulse   cqdar      independent     normal   0    500       1     200 FALSE
  impulse   cqdar      TGARCH          t3       0    750       1     200 TRUE
  impulse   cqdar      EGARCH          skewed   0.1  500       1     200 TRUE
  impulse   qdar       DAR             skewed   0    300       1     200 TRUE
  impulse   qar        independent     t3       0.5  250       1     200 TRUE
  impulse   tqar       independent     t5       0.3  400       1     100 TRUE
  risk      cqdar      GARCH           t5       0   2000       1     300 FALSE
  risk      cqdar      GJR             t5       0    500       1     300 FALSE
  risk      cqdar      TGARCH          normal   0   2000       1     300 FALSE
  risk      cqdar      GARCH           skewed   0    500       1     300 FALSE
  risk      cqdar      EGARCH          t3       0   1000       1     300 TRUE
  risk      cqdar      GJR             t5       0   1000      10     200 TRUE
  risk      events     GARCH           t5       0   1500       1     200 TRUE
  risk      book       GJR             t5       0   1000       1     200 TRUE
  backtest  truth      GARCH           t5       0    250       1     600 FALSE
  backtest  truth      GJR             skewed   0   1000       1     600 TRUE
  backtest  truth      independent     t3       0    750      10     400 TRUE
  sizes     caviar     'linear GARCH'  t5       0   2000       1     300 FALSE
  sizes     caviar     'falls only'    normal   0   1000       1     300 FALSE
  sizes     caviar     GARCH           t5       0   2000       1     300 FALSE
  sizes     qar+sma    'linear DAR'    t5       0.3  500       1     300 FALSE
  sizes     caviar     TGARCH          t3       0   3000       1     300 TRUE
  sizes     caviar     'linear GARCH'  skewed   0    500       1     300 TRUE
  sizes     qar+ewma   'linear GARCH'  skewed   0   1500       1     300 TRUE
  size_scores qar+sma  'linear DAR'    t5       0.3  500       1     400 FALSE
  size_scores caviar   'linear GARCH'  t5       0   1000       1     400 FALSE
  size_scores caviar   TGARCH          t3       0   1500       1     400 TRUE
  size_impulse caviar  'linear GARCH'  t5       0   1000       1     150 TRUE
  regressor_means qar  independent     t5       0.4  300       1     300 FALSE
  distribution truth   GARCH           t5       0    100       1     300 TRUE
  distribution truth   independent     skewed   0    120       4     300 TRUE
  distribution coarse  GJR             t3       0   1000       1     300 TRUE
  joint_impulse mqdar  independent     normal   0.4 1000       1     150 FALSE
  joint_impulse mqdar  DAR             t5       0.2 1000       1     150 FALSE
  joint_impulse lasso  DAR             skewed   0.2  600       1     150 TRUE
  joint_impulse mqdar+ewma GARCH       t5       0   1500       1     150 TRUE
")
cells$samples <- ceiling(as.double(given[2]) * cells$samples)

#' @param i Integer: a row of `cells`.
#' @return A data frame with a row for each interval and test of its study.
measure <- function(i) {
  cell <- as.list(cells[i, ])
  set.seed(as.integer(given[3]) + i)
  found <- do.call(rbind, replicate(cell$samples, simplify = FALSE, {
    tryCatch(suppressMessages(suppressWarnings(studies[[cell$study]](cell))),
      qdar_error_explosive = function(error) NULL
    )
  }))
  keys <- c("place", "kind", "term", "tau")
  key <- do.call(paste, found[keys])
  percent <- function(x) {
    c(round(100 * tapply(x, factor(key, unique(key)), mean, na.rm = TRUE), 1))
  }
  rows <- data.frame(
    replace(cell, "samples", sum(key == key[1])), found[!duplicated(key), keys],
    missing = percent(is.na(found$event)), marked = percent(found$marked),
    rate = percent(found$event), row.names = NULL
  )
  rows$met <- ifelse(
    rows$kind == "size", rows$rate <= 8, rows$rate >= 91 & rows$rate <= 98
  )
  rows
}

measured <- parallel::mclapply(
  grep(given[1], cells$study), measure,
  mc.preschedule = FALSE
)
stopifnot(vapply(measured, is.data.frame, NA))
results <- do.call(rbind, measured)
path <- "inst/bench/results/inference.csv"
if (file.exists(path)) {
  kept <- utils::read.csv(path)
  results <- rbind(kept[!kept$study %in% results$study, ], results)
  results <- results[order(match(results$study, cells$study)), ]
}
utils::write.csv(results, path, row.names = FALSE)
print(stats::aggregate(rate ~ model + place + kind, results, range))
cat(sum(results$met, na.rm = TRUE), "of", nrow(results), "rates are in range\n")
