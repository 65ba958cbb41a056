#' How well the intervals and tests keep their level
#'
#' Simulated coverage of the 95% intervals, and rejection rates of the 5% tests,
#' are stored with the package. The example prints them.
#'
#' The series follow the paper's first design,
#' \eqn{y_t = -0.2 y_{t-1} + \varepsilon_t \sqrt{1 + 0.4 y_{t-1}^2}}{y[t] =
#' -0.2 y[t-1] + e[t] sqrt(1 + 0.4 y[t-1]^2)}, with normal or \eqn{t_5} errors,
#' and are fitted at order one with the default settings. The studies are:
#'
#' * `"sandwich coverage"` and `"bootstrap coverage"`: [confint()][confint.qdar]
#'   after each `se`. At the median, the bootstrap's intervals for `b` and
#'   `beta` are too wide.
#' * `"portmanteau size"`: [diagnose()] with six lags.
#' * `"mqdar coverage"`: [mqdar()] on two correlated series, one of whose
#'   spillovers is 0.
#' * `"decay coverage"` and `"decay below the truth"`: the estimated decay of
#'   [`ewma()`][qdar_terms], on GARCH(1,1) series in place of that design.
#'
#' Each row has a `rate` in percent, its Monte Carlo standard error `mc_error`,
#' and the range aimed at, `lowest` to `highest`. In the package's sources,
#' `Rscript inst/bench/inference.R` makes the file again.
#' `vignette("inference")` sums it up, and has the coverage of the profile
#' intervals and the size and power of the [score tests][anova.qdar].
#'
#' @examples
#' path <- system.file("bench", "results", "inference.csv", package = "qdar")
#' rates <- read.csv(path)
#' rates$median <- rates$tau == "0.5"
#' aggregate(rate ~ study + n + median, rates, range)
#' @name qdar_accuracy
NULL
