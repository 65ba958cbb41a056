# The tests of one case. Each part returns its columns and, as `note`, any
# sentences that explain them.

#' Do returns lie strictly beyond their forecasts, in each level's own tail?
#' @param actual Numeric vector.
#' @param forecast Numeric vector, or a matrix of times by levels.
#' @param tau Numeric vector of levels.
#' @return Logical, shaped like `forecast`; `NA` where that is.
#' @noRd
is_breach <- function(actual, forecast, tau) {
  rep(tail_sign(tau), each = length(actual)) * (actual - forecast) < 0
}

#' @param case One element of `new_cases()`.
#' @return Double vector: each day's check loss.
#' @noRd
check_losses <- function(case) {
  check_loss(case$actual - case$quantile, case$tau)
}

#' The row of one case
#' @param case One element of `new_cases()`.
#' @param lags Integer.
#' @return Named list of single values, and of any number of `note`s.
#' @noRd
test_case <- function(case, lags) {
  breach <- is_breach(case$actual, case$quantile, case$tau)
  row <- c(
    list(
      tau = case$tau, n.ahead = case$steps, note = input_hints(case, breach),
      loss = mean_or_na(check_losses(case))
    ),
    count_breaches(case, breach),
    breach_tests(case, breach, lags),
    if (!is.null(case$es)) shortfall_tests(case)
  )
  if (row$n > 0) {
    return(row)
  }
  c(row[names(row) != "note"], note = "There are no finite forecasts.")
}

#' @param case One element of `new_cases()`.
#' @param breach Logical vector, `NA` where there is no forecast.
#' @return List of the counts, the zone and `note`.
#' @noRd
count_breaches <- function(case, breach) {
  n <- sum(!is.na(breach))
  count <- sum(breach, na.rm = TRUE)
  hit <- case$actual < case$quantile
  alpha <- tail_probability(case$tau)
  list(
    n = n, hits = sum(hit, na.rm = TRUE), ecr = mean_or_na(hit),
    breaches = count, expected = n * alpha,
    zone = traffic_light(count %/% case$steps, ceiling(n / case$steps), alpha),
    note = c(
      if (anyNA(breach)) {
        paste0(
          "Missing or infinite forecasts left out: ", sum(is.na(breach)), "."
        )
      },
      if (case$steps == 1L) {
        basel_note(c(breach, rep(NA, length(case$unrealised))), alpha)
      },
      if (count == 0) "No breaches, so the tests see coverage only.",
      if (count == n) "Only breaches, so the tests see coverage only."
    )
  )
}

#' The Basel Committee's zones
#' @param count,n Whole numbers: breaches, among independent forecasts.
#' @param alpha Number: the probability of a breach.
#' @return A string, or `NA` without forecasts.
#' @noRd
traffic_light <- function(count, n, alpha) {
  if (n == 0) {
    return(NA_character_)
  }
  # In a short sample, 95% of correct models have no breach at all.
  share <- if (count > 0) stats::pbinom(count, n, alpha) else 0
  c("green", "yellow", "red")[findInterval(share, c(0.95, 0.9999)) + 1]
}

#' Run a test on each subsample of forecasts that do not overlap
#' @param case One element of `new_cases()`.
#' @param test Function of the positions of a subsample. It returns a matrix
#'   with a column for each of its tests, and the rows statistic, degrees of
#'   freedom, and one or more p-values.
#' @return Such a matrix. The p-values are Bonferroni's bounds, and the rest is
#'   from the subsample with the smallest of the last p-value.
#' @noRd
test_on_subsamples <- function(case, test) {
  days <- seq_along(case$actual)
  results <- lapply(split(days, (days - 1L) %% case$steps), test)
  worst <- results[[1]]
  last <- nrow(worst)
  for (result in results[-1]) {
    worse <- which(is.na(worst[last, ]) | result[last, ] < worst[last, ])
    worst[1:2, worse] <- result[1:2, worse]
    worst[-(1:2), ] <- pmin(worst[-(1:2), ], result[-(1:2), ], na.rm = TRUE)
  }
  worst[-(1:2), ] <- pmin(1, length(results) * worst[-(1:2), ])
  worst
}

#' The tests of coverage, of the dynamic quantile and of durations
#' @inheritParams count_breaches
#' @param lags Integer.
#' @return List of their columns and `note`.
#' @noRd
breach_tests <- function(case, breach, lags) {
  tests <- test_on_subsamples(case, function(days) {
    tests <- cpp_breach_tests(
      breach[days], case$quantile[days], tail_probability(case$tau), lags
    )
    limit <- stats::pchisq(tests[1, ], tests[2, ], lower.tail = FALSE)
    rbind(tests[1:2, ], limit, tests[3, ])
  })
  values <- as.list(c(tests[, 1:3], tests[-3, 4]))
  names(values) <- c(
    t(outer(c("uc", "cc", "dq"), c("_stat", "_df", "_p", "_exact_p"), paste0)),
    "duration_stat", "duration_df", "duration_p"
  )
  c(values, list(note = breach_test_notes(values, any(breach), lags, case)))
}

#' @param values List: the columns of the tests.
#' @param breached Flag or `NA`: was there a breach?
#' @inheritParams breach_tests
#' @return Character vector.
#' @noRd
breach_test_notes <- function(values, breached, lags, case) {
  in_a_row <- function(test, count) {
    sprintf("%s needs %d forecasts in a row.", test, count * case$steps + 1L)
  }
  c(
    if (is.na(values$cc_p)) in_a_row("CC", 1L),
    if (is.na(values$dq_p)) in_a_row("DQ", 2L * lags + 2L),
    if (isTRUE(values$dq_df < lags + 2L)) {
      sprintf(
        "DQ has %d of %d degrees of freedom: some regressors do not vary.",
        values$dq_df, lags + 2L
      )
    },
    if (is.na(values$duration_p) && isTRUE(breached)) {
      paste0("The duration test needs two breaches", in_a_subsample(case), ".")
    }
  )
}

#' @param case One element of `new_cases()`.
#' @return A string or `NULL`, to follow what a test needs.
#' @noRd
in_a_subsample <- function(case) {
  if (case$steps > 1) " in one subsample"
}
