# Coverage and width of the 95% profile intervals, beside Wald's, by simulation.
# From the checkout, with qdar installed:
#
#   Rscript inst/bench/profile.R [replications] [output.csv]
#
# Every sample is fitted with the defaults, and all its intervals are searched.
# Coverage is in percent, and widths are medians. `infinite` counts the profile
# intervals with an infinite end. The constants of the method were chosen on
# other samples of these designs.

library(qdar)
options(qdar.threads = 1)
arguments <- commandArgs(TRUE)
replications <- as.integer(c(arguments, 1000)[1])
tau <- c(0.05, 0.25, 0.4, 0.5, 0.6)

#' The paper's two designs, and one of order 3.
#' @param df Number: the degrees of freedom of the errors.
#' @return A named list of lists of `phi`, `b` and `beta`.
designs <- function(df) {
  b <- function(u) {
    error <- stats::qt(u, df)
    error * abs(error)
  }
  level <- function(value) function(u) rep(value, length(u))
  times_b <- function(factor) function(u) factor * b(u)
  list(
    first = list(phi = c(level(-0.2)), b = b, beta = c(times_b(0.4))),
    second = list(
      phi = c(function(u) 0.5 * u), b = b, beta = c(function(u) 0.5 * u * b(u))
    ),
    "order 3" = list(
      phi = lapply(c(0.1, -0.05, 0.05), level), b = b,
      beta = lapply(c(0.15, 0.1, 0.05), times_b)
    )
  )
}

#' @param design One of `designs()`.
#' @param n Whole number: the length of the series.
#' @return A matrix with a row for each level and term: the ends of the profile
#'   interval, and those of Wald's.
sample_intervals <- function(design, n) {
  y <- do.call(qdar::qdar_sim, c(n = n, design))
  suppressWarnings(classes = "qdar_warning", {
    fit <- qdar::qdar(y, length(design$phi), tau)
    cbind(
      do.call(rbind, stats::confint(fit, method = "profile")),
      do.call(rbind, stats::confint(fit))
    )
  })
}

#' @param design,errors Strings: the names of a design and of its errors.
#' @param n,seed Whole numbers.
#' @return A data frame with a row for each level and term.
study <- function(design, errors, n, seed) {
  set.seed(seed)
  model <- designs(c(normal = Inf, t3 = 3)[[errors]])[[design]]
  truth <- c(t(sapply(unlist(model), function(f) f(tau))))
  ends <- replicate(replications, sample_intervals(model, n))
  coverage <- function(k) {
    covered <- ends[, k, ] <= truth & truth <= ends[, k + 1, ]
    round(100 * rowMeans(covered, na.rm = TRUE), 1)
  }
  widths <- function(k) ends[, k + 1, ] - ends[, k, ]
  width <- function(k) {
    signif(apply(widths(k), 1, stats::median, na.rm = TRUE), 3)
  }
  data.frame(
    design, errors, n,
    tau = rep(tau, each = length(truth) / length(tau)), term = rownames(ends),
    replications, profile = coverage(1), wald = coverage(3),
    profile_width = width(1), wald_width = width(3),
    infinite = rowSums(is.infinite(widths(1))), row.names = NULL
  )
}

cells <- expand.grid(
  n = c(500, 1000), errors = c("normal", "t3"), design = names(designs(3)),
  stringsAsFactors = FALSE
)
results <- do.call(rbind, parallel::mcmapply(
  study, cells$design, cells$errors, cells$n, seq_len(nrow(cells)),
  SIMPLIFY = FALSE, mc.preschedule = FALSE
))
path <- c(arguments[-1], "inst/bench/results/profile.csv")[1]
utils::write.csv(results, path, row.names = FALSE, quote = FALSE)
print(stats::aggregate(cbind(profile, wald) ~ design + tau, results, range))
met <- results$profile >= 92 & results$profile <= 98
cat(sum(met), "of", length(met), "coverages are from 92 to 98%\n")
