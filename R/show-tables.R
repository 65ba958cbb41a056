# Every result as one plain data frame. Fits have theirs in verb-tidy.R.

# The classes of result: lists, and data frames with a print of their own.
list_results <- c(
  "qdar", fit_classes, "summary.qdar", "summary.qdar_dar", "summary.mqdar",
  "summary.cqdar", "qdar_diagnosis", "qdar_order", "qdar_stationarity",
  "qdar_control", "qdar_book"
)
table_results <- c(
  "qdar_contributions", "qdar_scenarios", "qdar_change", "qdar_hedge",
  "qdar_limit_check",
  "qdar_forecast", "mqdar_forecast", "qdar_risk", "qdar_anova", "qdar_backtest",
  "qdar_light", "qdar_stability", "qdar_impulse", "qdar_uniformity",
  "qdar_density"
)

#' Any result as a data frame
#'
#' `tidy()` turns every result into a plain data frame. `as.data.frame()` and
#' `knitr::kable()` take the same table.
#'
#' * A fit, or its summary, has a row for each term and level; see
#'   [tidy.qdar()].
#' * [diagnose()] gives the table that `component` names. Its `tests` and `qacf`
#'   have the column `reliable`, which is `FALSE` where they cannot be trusted.
#' * [qdar_order()] has a row for each `order`, with its `BIC`, its distance
#'   from the lowest (`above_best`), the number of levels at which it is lowest
#'   (`levels_won`), and the flags `best` and `near_tie`.
#' * [qdar_stationarity()] has one row, with `condition`, `order`, `value`,
#'   `kappa`, `holds` and `log_moment`.
#' * [roll_forecast()] has a row for each time and level; see
#'   [plot.qdar_roll()].
#' * [portfolio()] has a row for each of today's positions.
#' * [qdar_map()] stacks the tables of its results, with the column `series`.
#' * [qdar_control()] has each `setting` and its `value`.
#' * Results that are tables already, such as forecasts, tests and backtests,
#'   keep their own columns and any that you added.
#'
#' @param x A result.
#' @param component `"tests"`, `"qacf"` or `"distribution"`: which table of a
#'   diagnosis.
#' @inheritParams tidy.qdar
#' @return A data frame.
#' @seealso [qdar-documents], [qdar-interfaces]
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = 0.05, center = TRUE)
#' tidy(diagnose(fit))
#' tidy(qdar_order(sp500_weekly, max_p = 4, tau = 0.05, center = TRUE))
#' as.data.frame(qdar_stationarity(fit))
#' @name qdar-tables
#' @evalNamespace sprintf("S3method(as.data.frame, %s, tidy_as_data_frame)",
#'   list_results)
#' @evalNamespace sprintf("S3method(tidy, %s, data_frame_as_tidy)",
#'   setdiff(c(table_results, "qdar_roll", "qdar_map"), "qdar_backtest"))
NULL

#' The `as.data.frame()` method of the results that are lists.
#' @param x A result.
#' @param row.names,optional As in the generic; `optional` is unused.
#' @param ... Only the generic's customary arguments.
#' @return A data frame.
#' @noRd
tidy_as_data_frame <- function(x, row.names = NULL, optional = FALSE, ...) {
  check_method_dots("as.data.frame", ...)
  as.data.frame(tidy(x), row.names = row.names)
}

#' The `tidy()` method of the results that already have a data frame.
#' @inheritParams tidy_as_data_frame
#' @return That data frame, without the attributes that prints and plots read.
#' @noRd
data_frame_as_tidy <- function(x, ...) {
  check_method_dots("tidy", ...)
  table <- as.data.frame(x)
  new_table(table[names(table)])
}

#' @rdname qdar-tables
#' @export
tidy.qdar_diagnosis <- function(x, component = "tests", ...) {
  check_method_dots("tidy", ...)
  tables <- intersect(c("tests", "qacf", "distribution"), names(x))
  table <- x[[check_choice(component, "component", tables)]]
  if (component == "distribution") {
    return(table)
  }
  level <- function(rows) paste(rows[["series"]], level_labels(rows$tau))
  table$reliable <- is.na(x$levels$reason)[match(level(table), level(x$levels))]
  table
}

#' @export
tidy.qdar_order <- function(x, ...) {
  check_method_dots("tidy", ...)
  orders <- seq_along(x$bic)
  new_table(list(
    order = orders, BIC = unname(x$bic),
    above_best = unname(x$bic - x$bic[x$p]),
    levels_won = tabulate(apply(x$bic_by_level, 2L, which.min), length(orders)),
    best = orders == x$p, near_tie = orders %in% x$near_ties
  ))
}

#' @export
tidy.qdar_stationarity <- function(x, ...) {
  check_method_dots("tidy", ...)
  new_table(c(
    list(condition = x$condition, order = length(x$by_lag)),
    x[c("value", "kappa", "holds", "log_moment")]
  ))
}

#' @export
tidy.qdar_control <- function(x, ...) {
  check_method_dots("tidy", ...)
  settings <- unlist(check_control(x)[names(x) != "format_version"])
  new_table(list(setting = names(settings), value = unname(settings)))
}
