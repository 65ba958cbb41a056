#' How often the intervals and tests are right
#'
#' A 95% interval should contain the true value in 95% of samples, which is its
#' *coverage*. A test at the 5% level should reject a true hypothesis in 5% of
#' samples, which is its *size*. The package stores both, measured by
#' simulation, for every call that gives an interval or a p-value. We aim at a
#' coverage from 91 to 98%, and a size of at most 8%. `vignette("inference")`
#' sums the table up, and says what to use where that aim is missed.
#'
#' The table has a row for each interval or test in each design, and these
#' columns:
#'
#' * `study` is what is simulated: a `fit` of one series, an irrelevant and
#'   persistent `regressor`, a `sum` of several steps, the tests of `scores`, an
#'   estimated `decay`, a `system` of two correlated series without spillovers,
#'   an `impulse` response, a forecast of `risk`, or a `backtest`. `sizes`,
#'   `size_scores` and `size_impulse` are for [caviar()] and the terms of
#'   [qar()], `regressor_means` for a regressor that matters, `distribution` for
#'   the tests of a run's whole distribution, and `joint_impulse` for the
#'   responses of a system.
#' * `model` is the function that fits, or a variant of it.
#' * `design`, `errors` and `phi` describe the series, which has the length `n`.
#'   Most follow \eqn{y_t = \phi y_{t-1} + \sigma_t \varepsilon_t}{y[t] = phi
#'   y[t-1] + sigma[t] e[t]}, with the scale that `design` names. The `skewed`
#'   errors are a mirrored exponential, and `t3` has no fourth moment.
#' * `horizon` is the number of observations in a sum, and `samples` the number
#'   of series. A design is `fresh` if it had no part in choosing the methods.
#' * `place` is the call, `kind` is `"coverage"` or `"size"`, and `term` and
#'   `tau` say of what. The plots of coefficients draw the intervals of
#'   `confint()`, and [risk_report()] prints the tests of `diagnose()` and
#'   `backtest()`.
#' * `rate` is the result in percent, and `met` says whether it meets the aim.
#'   `missing` is the percentage of samples without a result, and `marked` that
#'   in which the print puts a `!` on the level.
#'
#' In the package's sources, `Rscript inst/bench/inference.R` makes the file
#' again.
#'
#' @examples
#' path <- system.file("bench", "results", "inference.csv", package = "qdar")
#' rates <- subset(read.csv(path), marked < 50)
#' aggregate(rate ~ place + kind, rates, range)
#' @name qdar_accuracy
NULL
