# What follows from a whole distribution, for any model that has one.

#' @param fit A fit of a model of location and scale.
#' @param tau Double vector of levels.
#' @return Double vector: the quantiles of its innovations.
#' @noRd
innovation_quantiles <- function(fit, tau) {
  ahead <- next_forecast(fit, tau)
  (c(ahead$quantile) - ahead$location) / ahead$scale
}

#' The probability integral transform.
#' @inheritParams fitted_values
#' @return Double vector: the level at which each observation fell.
#' @noRd
pit_values <- function(fit) {
  if (model_of(fit)$by_level) {
    qdar_abort(c(
      "A fit from {.fn {model_of(fit)$name}} has no probability integral
       transform.",
      i = "Its levels are fitted apart, and may cross. {.fn sqdar}, {.fn cqdar}
           and {.fn dar} give a whole distribution."
    ), "qdar_error_meaningless")
  }
  past <- fitted_values(fit)
  if (!model_of(fit)$one_scale) {
    quantiles <- fitted_values(fit, smooth_grid)$quantile
    return(cpp_grid_levels(quantiles, level_grid(smooth_grid), past$y))
  }
  # All times share one distribution, so its grid can be fine.
  fine <- stats::plogis(seq(-14, 14, by = 0.005))
  cpp_grid_levels(
    t(innovation_quantiles(fit, fine)), level_grid(fine),
    standardised_residuals(past)
  )
}

#' Diagnose a model with a whole distribution.
#' @param kept Logical: the times to test, if not those that the model fitted.
#' @param uniform Any fit of the same times: that whose levels are tested.
#' @param spread Function of `fitted_values()`: how volatile each time is.
#' @inherit diagnose_innovations
#' @noRd
diagnose_distribution <- function(
    fit, lags, nsim, tau, kept = NULL, uniform = fit,
    spread = function(past) past$quantile[, 2L] - past$quantile[, 1L]) {
  past <- fitted_values(fit, c(0.1, 0.9))
  kept <- kept %||% past$kept %||% TRUE
  levels <- pit_values(uniform)[kept]
  diagnosis <- if (model_of(fit)$one_scale) {
    errors <- standardised_residuals(past)[kept]
    quantiles <- function(levels) innovation_quantiles(fit, levels)
    diagnose_innovations(errors, quantiles, tau, lags, nsim)
  } else {
    # Without one scale, the normal scores of the levels are the innovations.
    scores <- stats::qnorm(pmin(pmax(levels, 1e-6), 1 - 1e-6))
    diagnose_innovations(scores, stats::qnorm, tau, lags, nsim)
  }
  diagnosis$distribution <- data.frame(
    test = "uniformity", uniformity_test(levels, spread(past)[kept])
  )
  diagnosis
}

#' Pearson's test that the levels are uniform, in calm and in wild times alike.
#'
#' An efficient fit makes its own levels nearly uniform over the whole sample,
#' which costs the test a degree of freedom for each bin but one.
#' @param levels Double vector from `pit_values()`.
#' @param spread Double vector: the width of the distribution at each time.
#' @param ends Increasing double vector from 0 to 1: those of the bins.
#' @param fitted Flag: are the levels those of the sample that was fitted?
#' @param groups Integer: into how many the times are sorted by their spread.
#' @return As `chi_squared_tests()`.
#' @noRd
uniformity_test <- function(levels, spread, ends = 0:10 / 10, fitted = TRUE,
                            groups = 3L) {
  rank <- rank(spread, ties.method = "first")
  group <- ceiling(groups * rank / length(spread))
  counts <- table(group, cut(levels, ends, include.lowest = TRUE))
  expected <- rowSums(counts) %o% diff(ends)
  df <- (groups - fitted) * (ncol(counts) - 1L)
  chi_squared_tests(sum(counts^2 / expected) - sum(counts), df)
}
