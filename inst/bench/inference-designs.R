# The series on which inference.R measures, and what is true of each.

# Quantile functions of errors with a mean of 0 and a variance of 1. The skewed
# ones are a mirrored exponential, with a skewness of -2 and a kurtosis of 9.
errors <- list(
  normal = stats::qnorm,
  t5 = function(u) stats::qt(u, 5) * sqrt(0.6),
  t3 = function(u) stats::qt(u, 3) / sqrt(3),
  skewed = function(u) 1 - stats::qexp(1 - u)
)

# Each gives the next scale, from the last value and its scale.
scales <- list(
  independent = function(y, scale) 1 + 0 * y,
  DAR = function(y, scale) sqrt(1 + 0.4 * y^2),
  GARCH = function(y, scale) sqrt(0.05 + 0.1 * y^2 + 0.85 * scale^2),
  "long GARCH" = function(y, scale) sqrt(0.01 + 0.1 * y^2 + 0.89 * scale^2),
  GJR = function(y, scale) {
    sqrt(0.03 + (0.02 + 0.1 * (y < 0)) * y^2 + 0.9 * scale^2)
  },
  EGARCH = function(y, scale) {
    scale^0.97 * exp((0.07 * abs(y) - 0.04 * y) / scale - 0.054)
  },
  TGARCH = function(y, scale) {
    0.04 + (0.04 + 0.09 * (y < 0)) * abs(y) + 0.89 * scale
  },
  "linear GARCH" = function(y, scale) 0.08 + 0.15 * abs(y) + 0.8 * scale,
  "falls only" = function(y, scale) 0.06 + 0.25 * pmax(-y, 0) + 0.85 * scale,
  "linear DAR" = function(y, scale) 0.7 + 0.4 * abs(y)
)

composite_shares <- c(0.2, 0.1, 0.15, 0.25, 0.15, 0.15)

#' @param errors Numeric vector.
#' @inheritParams draw
#' @return Errors of the mean size that keeps a composite scale from drifting.
composite_errors <- function(errors, cell) {
  errors * 0.965 / mean(abs(spread_errors(cell, 1)))
}

# Each makes a series from its errors, and has no scale of the form above.
other_designs <- list(
  # The recursion of cqdar(), in plain R. The warm-up is part of it.
  composite = function(errors, cell) {
    y <- composite_errors(errors, cell)[seq_len(cell$n)]
    decays <- c(1, 0.5, 0.9, 0.97, 0.8, 0.95)
    sums <- weights <- 0
    for (t in seq_along(y)[-1]) {
      last <- y[t - 1]
      sums <- decays * sums + rep(c(abs(last), 2 * max(-last, 0)), c(4, 2))
      weights <- decays * weights + 1
      scale <- sqrt(sum(composite_shares * (sums / weights)^2))
      if (t > 10) y[t] <- cell$phi * last + scale * y[t]
    }
    y
  },
  "S&P 500 paths" = local({
    delayedAssign("fit", qdar::cqdar(qdar::sp500_daily))
    function(errors, cell) stats::simulate(fit, n = cell$n)[[1]]
  }),
  # A persistent trend with the autocorrelation phi, plus noise of its size.
  trend = function(errors, cell) errors + persistent(length(errors), cell$phi),
  # After a fall the intercept is 1 and the slope phi; after a rise, 0 and -phi.
  threshold = function(errors, cell) {
    for (t in seq_along(errors)[-1]) {
      errors[t] <- errors[t] - cell$phi * abs(errors[t - 1]) +
        (errors[t - 1] < 0)
    }
    errors
  }
)

#' A series y = phi y[-1] + scale * error.
#' @param cell List of `design` and `errors`, which are names in the lists
#'   above, and of the numbers `phi` and `n`.
#' @param u Numeric vector: the levels of the errors, 100 more than `n`.
#' @return List of `y`, and of the `scale` of each value.
draw <- function(cell, u = stats::runif(cell$n + 100)) {
  y <- errors[[cell$errors]](u)
  if (cell$design %in% names(other_designs)) {
    return(list(y = utils::tail(other_designs[[cell$design]](y, cell), cell$n)))
  }
  next_scale <- scales[[cell$design]]
  scale <- rep(1, length(y))
  for (t in seq_along(y)[-1]) {
    scale[t] <- next_scale(y[t - 1], scale[t - 1])
    y[t] <- cell$phi * y[t - 1] + scale[t] * y[t]
  }
  list(y = y[-(1:100)], scale = scale[-(1:100)])
}

#' @inheritParams draw
#' @param tau Numeric vector of levels.
#' @return Numeric matrix: phi, b and beta of a DAR or of independent values, by
#'   levels.
true_coefficients <- function(cell, tau) {
  b <- errors[[cell$errors]](tau) * abs(errors[[cell$errors]](tau))
  rbind(cell$phi, b, 0.4 * b * (cell$design == "DAR"))
}

#' Go on from the end of a series.
#' @inheritParams draw
#' @param series List from `draw()`.
#' @param drawn Numeric matrix of errors: paths by steps.
#' @param shock Number: what is added to the last value first.
#' @return The values, in the shape of `drawn`.
true_paths <- function(cell, series, drawn, shock = 0) {
  y <- utils::tail(series$y, 1) + shock
  scale <- utils::tail(series$scale, 1)
  for (step in seq_len(ncol(drawn))) {
    scale <- scales[[cell$design]](y, scale)
    drawn[, step] <- y <- cell$phi * y + scale * drawn[, step]
  }
  drawn
}

#' @inheritParams draw
#' @param steps Whole number.
#' @return Numeric matrix for `true_paths()`: each column has the same 40,000
#'   evenly spread errors, in an order of its own.
spread_errors <- function(cell, steps) {
  even <- errors[[cell$errors]](stats::ppoints(40000))
  replicate(steps, sample(even))
}

#' @param n Whole number.
#' @param rho Number.
#' @return A normal AR(1) with that autocorrelation and a variance of 1.
persistent <- function(n, rho = 0.9) {
  c(stats::arima.sim(list(ar = rho), n, n.start = 200, sd = sqrt(1 - rho^2)))
}
