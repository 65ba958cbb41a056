# Several runs in one backtest: their common dates, and the tests of whether
# their losses differ.

#' @param runs List, for each run, of its cases.
#' @param labels Character vector, one for each run.
#' @param lags Integer.
#' @return List of all their `cases`, and of the `rows` of `new_backtest()`.
#' @noRd
compared_rows <- function(runs, labels, lags) {
  shared <- keep_common_dates(runs)
  cases <- unlist(shared$runs, recursive = FALSE)
  has_es <- !vapply(cases, function(case) is.null(case$es), NA)
  rows <- Map(
    function(case, label, lacks_es) {
      c(
        model = label, test_case(case, lags), note = shared$note,
        note = if (lacks_es) "The run carries no ES."
      )
    },
    cases, rep(labels, lengths(runs)), any(has_es) & !has_es
  )
  tau <- vapply(cases, `[[`, 0, "tau")
  level <- find_levels(tau, tau)
  for (group in split(seq_along(cases), level)) {
    compared <- if (shared$comparable) cases[group]
    tests <- compare_losses(lapply(compared, check_losses), cases[group], "")
    rows[group] <- Map(c, rows[group], tests)
    if (any(has_es)) {
      tests <- compare_losses(lapply(compared, fz_losses), cases[group], "_fz")
      rows[group] <- Map(c, rows[group], tests)
    }
  }
  list(cases = cases, rows = rows)
}

#' @inheritParams new_backtest
#' @return A `qdar_backtest`, with like levels next to each other.
#' @noRd
backtest_by_level <- function(cases, rows) {
  tau <- vapply(cases, `[[`, 0, "tau")
  at <- order(find_levels(tau, tau))
  new_backtest(cases[at], rows[at])
}

#' Cut runs on the same returns to the dates that all of them have
#' @inheritParams compared_rows
#' @return List of `runs`, the flag `comparable`, and `note`.
#' @noRd
keep_common_dates <- function(runs) {
  cases <- unlist(runs, recursive = FALSE)
  at <- do.call(cbind, lapply(cases, match_days, cases[[1]]))
  at <- at[stats::complete.cases(at), , drop = FALSE]
  obstacle <- comparison_obstacle(cases, at)
  if (!is.null(obstacle)) {
    note <- paste0("The runs ", obstacle, ", so they are not compared.")
    return(list(runs = runs, comparable = FALSE, note = note))
  }
  if (all(lengths(lapply(cases, `[[`, "actual")) == nrow(at))) {
    return(list(runs = runs, comparable = TRUE))
  }
  common <- list(values = at[, 1], time = cases[[1]]$time[at[, 1]])
  note <- paste0(
    "The runs cover different periods, so all are tested on their common ",
    "dates: ", format_sample(common, 1), "."
  )
  qdar_inform(c(i = "{note}"), "qdar_message_common_dates")
  cases <- Map(subset_case, cases, split_columns(at))
  runs <- unname(split(cases, rep(seq_along(runs), lengths(runs))))
  list(runs = runs, comparable = TRUE, note = note)
}

#' @param case,first Elements of `new_cases()`.
#' @return Integer: where each day of `first` is in `case`, or `NA`.
#' @noRd
match_days <- function(case, first) {
  # The same returns are the same days, even if one run has lost its dates.
  if (identical(case$actual, first$actual)) {
    return(seq_along(first$actual))
  }
  # Runs of different frequencies may stand side by side.
  at <- tryCatch(
    match_times(first$time, case$time, "..."),
    qdar_error = function(error) NULL
  )
  if (is.null(at)) rep(NA_integer_, length(first$actual)) else at
}

#' @param cases List of cases.
#' @param at Integer matrix, common days by cases: their positions in each.
#' @return `NULL`, or a string: why the runs cannot be compared.
#' @noRd
comparison_obstacle <- function(cases, at) {
  same <- vapply(seq_along(cases), function(k) {
    own <- cases[[k]]$actual[at[, k]]
    first <- cases[[1]]$actual[at[, 1]]
    all(abs(own - first) <= 1e-6 * mean(abs(first)))
  }, NA)
  if (length(unique(vapply(cases, `[[`, 0L, "steps"))) > 1) {
    "differ in n.ahead"
  } else if (nrow(at) == 0) {
    "have no dates in common"
  } else if (!all(same)) {
    "forecast different returns"
  }
}

#' Compare the runs at one level by one loss
#' @param losses List: each case's daily losses, or `NULL`. It is empty if the
#'   cases cannot be compared.
#' @param cases List of cases.
#' @param suffix String: marks the names of the columns.
#' @return List, for each case, of its columns.
#' @noRd
compare_losses <- function(losses, cases, suffix) {
  steps <- cases[[1]]$steps
  known <- which(vapply(losses, function(loss) !all(is.na(loss)), NA))
  losses <- do.call(cbind, losses[known])
  tests <- matrix(NA_real_, length(cases), 4)
  colnames(tests) <- sprintf(
    c("dm%s_stat", "dm%s_df", "dm%s_p", "mcs%s_p"), suffix
  )
  if (length(known) > 1) losses <- stats::na.omit(losses)
  # Fewer independent days than this say nothing of a standard error.
  needed <- 10L * steps
  enough <- length(known) > 1 && nrow(losses) >= needed
  if (enough) {
    losses <- loss_differences(losses)
    tests[known[-1], 1:3] <- t(
      apply(losses[, -1, drop = FALSE], 2, diebold_mariano, steps)
    )
    if (ncol(losses) > 2) tests[known, 4] <- model_confidence_set(losses, steps)
  }
  note <- if (length(known) > 1 && !enough) {
    sprintf("Comparisons need %d forecasts in common.", needed)
  }
  if (length(cases) < 3) tests <- tests[, 1:3, drop = FALSE]
  lapply(seq_along(cases), function(k) c(as.list(tests[k, ]), note = note))
}

#' @param losses Double matrix, days by runs.
#' @return The same less its first column, in units of the mean loss. What is
#'   only rounding error is 0, or a test could find it significant.
#' @noRd
loss_differences <- function(losses) {
  size <- max(mean(abs(losses)), .Machine$double.xmin)
  differences <- (losses - losses[, 1]) / size
  differences[, colMeans(abs(differences)) < 1e-10] <- 0
  differences
}

#' The lags over which differences in loss may be correlated
#'
#' Newey and West's rule, plus twice the overlap of the forecasts. With the
#' overlap alone, Bartlett's weights would halve the covariances that it causes.
#' @param n,steps Integers: the days, and the periods that a forecast covers.
#' @return A whole number.
#' @noRd
newey_west_lags <- function(n, steps) {
  floor(4 * (n / 100)^(2 / 9)) + 2 * (steps - 1)
}

#' Diebold and Mariano's test
#' @param difference Double vector: one run's losses less another's.
#' @param steps Integer.
#' @return Double vector: the statistic, its degrees of freedom, and the
#'   two-sided p-value.
#' @noRd
diebold_mariano <- function(difference, steps) {
  n <- length(difference)
  lags <- newey_west_lags(n, steps)
  covariances <- stats::acf(difference, lags, "covariance", plot = FALSE)$acf
  variance <- sum(c(1, 2 - 2 * seq_len(lags) / (lags + 1)) * covariances)
  # The floor keeps a difference that never varies finite.
  error <- max(sqrt(max(variance, 0) / n), .Machine$double.eps)
  statistic <- mean(difference) / error
  df <- n %/% steps - 1
  c(statistic, df, 2 * stats::pt(-abs(statistic), df))
}

#' The p-values of Hansen, Lunde and Nason's model confidence set
#'
#' Each round tests that the remaining runs are equally good, and drops the one
#' that is most standard errors above their mean loss. A run's p-value is the
#' largest of the rounds up to that which drops it.
#' @param losses Double matrix, days by runs.
#' @param steps Integer.
#' @return Double vector, one for each run.
#' @noRd
model_confidence_set <- function(losses, steps) {
  block <- newey_west_lags(nrow(losses), steps) + 1
  # The first row is the sample itself, and the rest are its resampled errors.
  means <- rbind(
    colMeans(losses), cpp_resampled_mean_errors(losses, block, 4999L)
  )
  p <- rep(1, ncol(losses))
  left <- seq_along(p)
  largest <- 0
  while (length(left) > 1) {
    excess <- means[, left] - rowMeans(means[, left])
    error <- pmax(sqrt(colMeans(excess[-1, ]^2)), .Machine$double.eps)
    ratio <- sweep(excess, 2, error, "/")
    worst <- max.col(ratio, "first")
    statistic <- ratio[cbind(seq_along(worst), worst)]
    largest <- max(largest, mean(statistic >= statistic[1]))
    p[left[worst[1]]] <- largest
    left <- left[-worst[1]]
  }
  p
}
