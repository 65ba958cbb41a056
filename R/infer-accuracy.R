#' How often the intervals and tests are right
#'
#' A 95% interval should contain the true value in 95% of samples, which is its
#' *coverage*. A test at the 5% level should reject a true hypothesis in 5% of
#' samples, which is its *size*. The package stores a table of both, measured by
#' simulation, and the example prints it.
#'
#' The series follow the first design of Zhu and Li (2022),
#' \eqn{y_t = -0.2 y_{t-1} + \varepsilon_t \sqrt{1 + 0.4 y_{t-1}^2}}{y[t] =
#' -0.2 y[t-1] + e[t] sqrt(1 + 0.4 y[t-1]^2)}, with normal or \eqn{t_5} errors,
#' and are fitted with one lag and the default settings. The column `study` says
#' what a row measures:
#'
#' * `"sandwich coverage"` and `"bootstrap coverage"` are the coverage of
#'   [confint()][confint.qdar] with each kind of standard error. At the median,
#'   the bootstrap's intervals for `b` and `beta` are too wide.
#' * `"portmanteau size"` is the size of the tests of [diagnose()], with six
#'   lags.
#' * `"anova power"` is how often [anova()][anova.qdar] finds a `phi` that rises
#'   with the level.
#' * `"mqdar coverage"` is the coverage for [mqdar()] on two correlated series.
#'   The second affects the scale of the first, but not the other way round.
#' * `"decay coverage"` is the coverage for the estimated decay of
#'   [`ewma()`][qdar_terms], and `"decay below the truth"` is how often that
#'   estimate is too low, which should be 50%. Both use GARCH(1,1) series.
#'
#' Each row has the length `n` of the series, the level `tau`, the `rate` in
#' percent, its standard error `mc_error`, and the range that we aimed at, from
#' `lowest` to `highest`. In the package's sources,
#' `Rscript inst/bench/inference.R` makes the file again.
#' `vignette("inference")` sums it up, and also has the coverage of the profile
#' intervals and the size and power of the [score tests][anova.qdar].
#'
#' @examples
#' path <- system.file("bench", "results", "inference.csv", package = "qdar")
#' rates <- read.csv(path)
#' rates$median <- rates$tau == "0.5"
#' aggregate(rate ~ study + n + median, rates, range)
#' @name qdar_accuracy
NULL
