# Coverage of the intervals, size of the portmanteau tests and power of anova(),
# by simulation.
#
#   Rscript inst/bench/inference.R [output.csv]
#
# Each row of the output is a rate in percent, with its Monte Carlo standard
# error and the range that it should lie in, where there is one. A replication
# without an interval or a p-value counts in `missing`.

library(qdar)
options(qdar.threads = 1)

errors <- list(normal = stats::qnorm, t5 = function(u) stats::qt(u, 5))

#' The paper's first design: y = -0.2 y[-1] + error * sqrt(1 + 0.4 y[-1]^2).
#' @param error String: a name of `errors`.
#' @param phi Vectorised function of the level.
#' @return List of two functions: `draw(n)` gives a series, and `truth(tau)` the
#'   coefficients of one level after another.
first_design <- function(error, phi = function(u) rep(-0.2, length(u))) {
  b <- function(u) errors[[error]](u) * abs(errors[[error]](u))
  beta <- function(u) 0.4 * b(u)
  list(
    draw = function(n) qdar::qdar_sim(n, phi, b, beta),
    truth = function(tau) c(rbind(phi(tau), b(tau), beta(tau)))
  )
}

#' Two series whose errors are joined by a normal copula. The scale spills over
#' from the second to the first, and not back.
#' @inherit first_design
system_design <- function(error) {
  phi <- rbind(c(0.2, 0.1), c(-0.1, 0.1))
  beta <- rbind(c(0.3, 0.1), c(0, 0.2))
  list(
    draw = function(n, burn_in = 200) {
      normals <- matrix(stats::rnorm(2 * (n + burn_in)), 2)
      normals[2, ] <- 0.5 * normals[1, ] + sqrt(0.75) * normals[2, ]
      y <- errors[[error]](stats::pnorm(normals))
      for (t in 2:ncol(y)) {
        last <- y[, t - 1]
        y[, t] <- phi %*% last + y[, t] * sqrt(1 + beta %*% last^2)
      }
      t(y[, -seq_len(burn_in)])
    },
    truth = function(tau) {
      b <- errors[[error]](tau) * abs(errors[[error]](tau))
      unlist(lapply(1:2, function(l) {
        lapply(b, function(b_tau) c(phi[l, ], b_tau, b_tau * beta[l, ]))
      }))
    }
  )
}

#' @param fit A `qdar` or an `mqdar`.
#' @param design List from `first_design()` or `system_design()`.
#' @return Logical vector, named as `study()` asks: which 95% intervals cover?
covers <- function(fit, design) {
  table <- qdar::tidy(fit, conf.int = TRUE, test = "wald")
  truth <- design$truth(fit$tau)
  what <- do.call(paste, table[intersect(c("series", "term"), names(table))])
  stats::setNames(
    table$conf.low <= truth & truth <= table$conf.high,
    paste0(what, "|", table$tau)
  )
}

#' Repeat an experiment, and take the rate of each of its outcomes.
#' @param name,error Strings: the labels of the rows.
#' @param n,replications,seed Whole numbers.
#' @param range Two numbers, or `NA`: the percentages aimed at.
#' @param once Function of `n` that returns a logical vector, whose names are
#'   "quantity|levels".
#' @return A data frame with a row for each outcome.
study <- function(name, error, n, replications, range, seed, once) {
  set.seed(seed)
  outcomes <- replicate(replications, once(n))
  rate <- rowMeans(outcomes, na.rm = TRUE)
  labels <- do.call(rbind, strsplit(rownames(outcomes), "|", fixed = TRUE))
  data.frame(
    study = name, errors = error, n = n, tau = labels[, 2],
    quantity = labels[, 1], replications = replications,
    missing = rowSums(is.na(outcomes)), rate = round(100 * rate, 1),
    mc_error = round(100 * sqrt(rate * (1 - rate) / replications), 1),
    lowest = range[1], highest = range[2], row.names = NULL
  )
}

#' @inherit study
sandwich_studies <- function(error) {
  design <- first_design(error)
  fit <- function(n) qdar::qdar(design$draw(n), 1, c(0.05, 0.25))
  rbind(
    study("sandwich coverage", error, 1000, 4000, c(92, 97.5), 1, function(n) {
      covers(fit(n), design)
    }),
    study("portmanteau size", error, 1000, 4000, c(3, 7.5), 2, function(n) {
      tests <- qdar::diagnose(fit(n), lags = 6)$tests
      stats::setNames(tests$p.value < 0.05, paste0(tests$test, "|", tests$tau))
    })
  )
}

#' @inherit study
bootstrap_study <- function(error) {
  design <- first_design(error)
  tau <- c(0.05, 0.25, 0.5)
  once <- function(n) {
    covers(qdar::qdar(design$draw(n), 1, tau, se = "bootstrap"), design)
  }
  rows <- study("bootstrap coverage", error, 500, 1000, c(91, 98), 5, once)
  rows[rows$tau == "0.5", c("lowest", "highest")] <- NA
  rows
}

#' @inherit study
system_study <- function(error) {
  design <- system_design(error)
  study("mqdar coverage", error, 2000, 2000, c(91, 98), 6, function(n) {
    covers(qdar::mqdar(design$draw(n), 1, c(0.05, 0.25)), design)
  })
}

#' A GARCH(1,1) whose variance has 0.1 on the last square and a decay of 0.85.
#' "decay below the truth" is near 50% if the estimates centre on it.
#' @inherit study
decay_study <- function(error) {
  unit <- c(normal = 1, t5 = sqrt(5 / 3))[[error]]
  rows <- study("decay coverage", error, 5000, 1000, c(90, 98), 7, function(n) {
    y <- errors[[error]](stats::runif(n + 200)) / unit
    variance <- 1
    for (t in seq_along(y)) {
      y[t] <- sqrt(variance) * y[t]
      variance <- 0.05 + 0.1 * y[t]^2 + 0.85 * variance
    }
    fit <- qdar::qdar(y[-(1:200)], 0, c(0.05, 0.1), terms = ~ ewma())
    table <- qdar::tidy(fit, conf.int = TRUE, test = "wald")
    table <- table[table$term == "ewma_decay", ]
    stats::setNames(
      c(table$conf.low < 0.85 & 0.85 < table$conf.high, table$estimate < 0.85),
      paste0(rep(c("ewma_decay|", "below|"), each = 2), table$tau)
    )
  })
  below <- rows$quantity == "below"
  rows[below, c("study", "lowest", "highest")] <-
    list("decay below the truth", 40, 60)
  rows
}

#' How often anova() finds a phi that rises with the level. scores.R has its
#' size.
#' @inherit study
anova_study <- function(error) {
  design <- first_design(error, phi = function(u) 0.5 * u)
  grids <- list(
    "0.1 0.25 0.75 0.9" = c(0.1, 0.25, 0.75, 0.9), "1:9/10" = 1:9 / 10
  )
  terms <- c("all phi", "all")
  study("anova power", error, 2000, 300, c(80, 100), 4, function(n) {
    fit <- qdar::qdar(design$draw(n), 1, c(1:9 / 10, 0.25, 0.75))
    unlist(lapply(names(grids), function(grid) {
      tests <- stats::anova(fit, tau = grids[[grid]])
      p <- tests$p.value[match(terms, tests$term)]
      stats::setNames(p < 0.05, paste0(terms, "|", grid))
    }))
  })
}

studies <- list(
  sandwich_studies, bootstrap_study, system_study, decay_study, anova_study
)
results <- do.call(rbind, lapply(studies, function(run) {
  do.call(rbind, lapply(names(errors), run))
}))
results$met <- results$lowest <= results$rate & results$rate <= results$highest

path <- c(commandArgs(TRUE), "inst/bench/results/inference.csv")[1]
utils::write.csv(results, path, row.names = FALSE)
print(stats::aggregate(rate ~ study + errors, results, range))
met <- stats::na.omit(results$met)
cat(sum(met), "of", length(met), "rates are in their range\n")
