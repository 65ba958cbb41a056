# The result of backtest(): its columns, and the days that it keeps for plots.

# Those up to `note` were released in this order.
backtest_columns <- c(
  "model", "tau", "n", "hits", "ecr", "uc_p", "cc_p", "dq_p", "loss", "fz_loss",
  "es_p", "note", "n.ahead", "breaches", "expected", "zone", "uc_exact_p",
  "cc_exact_p", "dq_exact_p", "duration_p", "es_bias_p", "dm_p", "dm_fz_p",
  "mcs_p", "mcs_fz_p", "uc_stat", "uc_df", "cc_stat", "cc_df", "dq_stat",
  "dq_df", "duration_stat", "duration_df", "es_stat", "es_df", "es_bias_stat",
  "dm_stat", "dm_df", "dm_fz_stat", "dm_fz_df"
)

#' @param cases List of cases.
#' @param rows List, for each case, of its values and notes. A column that only
#'   other rows have is `NA`.
#' @return A `qdar_backtest`. Its attribute `days` has, for each row, a list of
#'   `time`, `breach`, and the `key` by which the row finds it.
#' @noRd
new_backtest <- function(cases, rows) {
  present <- intersect(backtest_columns, unlist(lapply(rows, names)))
  columns <- lapply(stats::setNames(nm = present), function(name) {
    unlist(lapply(rows, function(row) {
      values <- unlist(row[names(row) == name], use.names = FALSE)
      if (name == "note") values <- paste(unique(values), collapse = " ")
      values %||% NA_real_
    }))
  })
  result <- new_table(columns, "qdar_backtest")
  attr(result, "days") <- Map(function(case, key) {
    breach <- is_breach(case$actual, case$quantile, case$tau)
    kept <- names(case) %in% c("time", "actual", "quantile", "unrealised")
    c(list(key = key, breach = breach), case[kept])
  }, cases, row_keys(result))
  result
}

#' A key by which each row finds its days, after rows are picked or sorted
#' @param x A `qdar_backtest`.
#' @return Character vector.
#' @noRd
row_keys <- function(x) {
  sprintf("%s %d %d %.12g", level_labels(x$tau), x$n, x$breaches, x$loss)
}

#' @param x A `qdar_backtest`.
#' @return Character vector, such as "QDAR, tau = 0.05".
#' @noRd
row_labels <- function(x) {
  paste0(x[["model"]], if ("model" %in% names(x)) ", ", "tau = ", x$tau)
}

#' The running count of breaches, against that of correct forecasts
#' @param x A `qdar_backtest`.
#' @return Data frame with a row for each forecast of each row of `x`: `row`,
#'   `label`, `tau`, `time`, `breach`, the running `breaches` and `expected`,
#'   and `lower` and `upper`, a pointwise 95% band.
#' @noRd
breach_paths <- function(x) {
  days <- backtest_days(x)
  paths <- lapply(which(x$n > 0), function(row) {
    path <- breach_path(days[[row]], x$tau[row], x$n.ahead[row])
    cbind(row, label = row_labels(x)[row], tau = x$tau[row], path)
  })
  do.call(rbind, paths)
}

#' @param days List of `time` and `breach`.
#' @param tau Number.
#' @param steps Integer. The band is that of breaches which come `steps` at a
#'   time, the most that overlap can cluster them.
#' @return Data frame.
#' @noRd
breach_path <- function(days, tau, steps) {
  if (inherits(days$time, c("yearmon", "yearqtr"))) need_package("zoo")
  known <- which(!is.na(days$breach))
  n <- seq_along(known)
  alpha <- tail_probability(tau)
  bound <- function(p, trials) pmin(n, steps * stats::qbinom(p, trials, alpha))
  new_table(list(
    time = days$time[known], breach = days$breach[known],
    breaches = cumsum(days$breach[known]), expected = n * alpha,
    lower = bound(0.025, n %/% steps), upper = bound(0.975, ceiling(n / steps))
  ))
}

#' @param x A `qdar_backtest`, or some of its rows.
#' @param field String: an element that the days must have.
#' @return List: for each row, its `time`, `breach`, `actual` and `quantile`.
#' @noRd
backtest_days <- function(x, field = "breach") {
  days <- attr(x, "days")
  at <- match(row_keys(x), vapply(days, `[[`, "", "key"))
  if (length(at) == 0 || anyNA(at) || all(x$n == 0) ||
    is.null(days[[1]][[field]])) {
    qdar_abort(c(
      "This backtest does not hold the days of its breaches.",
      i = "They are lost when backtests are bound together or columns picked,
           and earlier versions did not keep them all. Run {.fn backtest}
           again."
    ))
  }
  days[at]
}

#' Stack a table for each row of a backtest, after that row's model and level.
#' @inheritParams backtest_days
#' @param table Function of a row's days and its level, which gives a data
#'   frame.
#' @param class Character or `NULL`: the classes of the result.
#' @return A data frame.
#' @noRd
stack_by_row <- function(x, table, class = NULL) {
  tables <- Map(table, backtest_days(x, "actual"), x$tau)
  rows <- stack_tables(tables, by = "row", labels = seq_along(tables))
  new_table(c(
    list(model = x[["model"]][rows$row], tau = x$tau[rows$row]), rows[-1]
  ), class)
}
