# The loss and the tests of forecasts of the Expected Shortfall.

#' Mirror a case into the lower tail
#' @param case One element of `new_cases()`, with an ES.
#' @return List of `alpha` and the vectors `actual`, `quantile`, `es` and
#'   `excess`, the distance by which the quantile was breached. All the
#'   forecasts of a day are `NA` if one is.
#' @noRd
lower_tail <- function(case) {
  known <- ifelse(is.na(case$quantile + case$es), NA, tail_sign(case$tau))
  tail <- lapply(case[c("actual", "quantile", "es")], `*`, known)
  tail$excess <- pmax(tail$quantile - tail$actual, 0)
  tail$alpha <- tail_probability(case$tau)
  tail
}

#' @param case One element of `new_cases()`.
#' @return Double vector: each day's Fissler-Ziegel loss. `NULL` if there is no
#'   ES, or one on the wrong side of 0, where the loss is not defined.
#' @noRd
fz_losses <- function(case) {
  tail <- if (!is.null(case$es)) lower_tail(case)
  if (all(is.na(tail$es)) || any(tail$es >= 0, na.rm = TRUE)) {
    return(NULL)
  }
  (tail$quantile - tail$excess / tail$alpha) / tail$es + log(-tail$es) - 1
}

#' The Fissler-Ziegel loss, McNeil and Frey's test and the two-sided one
#' @param case One element of `new_cases()`, with an ES.
#' @return List of their columns and `note`.
#' @noRd
shortfall_tests <- function(case) {
  tail <- lower_tail(case)
  losses <- fz_losses(case)
  tests <- matrix(NA_real_, 3, 2)
  wrong <- sum(tail$es >= 0, na.rm = TRUE)
  absent <- all(is.na(tail$es))
  if (!absent) {
    tail$unit <- excess_units(tail)
    tests <- test_on_subsamples(case, function(days) {
      excess_tests(tail, days[!is.na(tail$es[days])])
    })
  }
  note <- c(
    if (wrong > 0L) {
      paste0(
        "fz_loss is NA, as that loss is not defined for ES forecasts on the ",
        "wrong side of 0: ", wrong, " here. Compare the check losses instead."
      )
    },
    if (absent) {
      "The ES forecasts are all missing."
    } else if (is.na(tests[3, 1])) {
      paste0(
        "The one-sided ES test needs three breaches", in_a_subsample(case),
        ", not all alike."
      )
    }
  )
  list(
    fz_loss = mean_or_na(losses), es_stat = tests[1, 1], es_df = tests[2, 1],
    es_p = tests[3, 1], es_bias_stat = tests[1, 2], es_bias_p = tests[3, 2],
    note = note
  )
}

#' What each day's excess is divided by, so that volatile days do not dominate
#' @param tail List from `lower_tail()`.
#' @return Positive doubles: the size of the ES. Where that can lie on either
#'   side of 0, as for growth rates, its distance from the quantile.
#' @noRd
excess_units <- function(tail) {
  for (unit in list(-tail$es, tail$quantile - tail$es)) {
    if (all(unit > 0, na.rm = TRUE)) {
      return(unit)
    }
  }
  rep(1, length(unit))
}

#' Both tests, on some days
#' @param tail List from `lower_tail()`, with the `unit` of each day.
#' @param days Integer vector: positions that have forecasts.
#' @return Matrix: the statistic, the degrees of freedom and the p-value of the
#'   one-sided test, and of the two-sided one.
#' @noRd
excess_tests <- function(tail, days) {
  breached <- days[tail$excess[days] > 0]
  unit <- tail$unit
  expected <- tail$alpha * sum(((tail$quantile - tail$es) / unit)[days])
  cbind(
    positive_mean_test(((tail$es - tail$actual) / unit)[breached]),
    cpp_shortfall_bias_test(
      (tail$excess / unit)[breached], expected, length(days),
      tail$alpha
    )
  )
}

#' A one-sided t test with Hall's correction for skewness
#'
#' Losses beyond a quantile are few and skewed to the right, where the plain
#' test rejects far too seldom.
#' @param x Numeric vector.
#' @return Double vector: the statistic, its degrees of freedom, and the p-value
#'   against a positive mean; or three `NA`.
#' @noRd
positive_mean_test <- function(x) {
  n <- length(x)
  if (n < 3 || all(x == x[1])) {
    return(rep(NA_real_, 3))
  }
  ratio <- mean(x) / stats::sd(x)
  skewness <- mean((x - mean(x))^3) / stats::sd(x)^3
  corrected <- ratio + skewness * ratio^2 / 3 + skewness^2 * ratio^3 / 27 +
    skewness / (6 * n)
  statistic <- sqrt(n) * corrected
  c(statistic, n - 1, stats::pt(statistic, n - 1, lower.tail = FALSE))
}
