# Labels, formats and small tables that prints and tidiers share.

#' Label the columns of a result by level.
#' @param tau Double vector of levels.
#' @return Character vector, such as `"tau=0.05"`.
#' @noRd
level_labels <- function(tau) {
  sprintf("tau=%.12g", tau)
}

#' List levels in a sentence, leaving out the middle of a long list.
#' @param tau Double vector of levels.
#' @return A string.
#' @noRd
format_levels <- function(tau) {
  shown <- sprintf("%.4g", tau)
  if (length(shown) > 8L) {
    shown <- c(shown[1:3], "...", shown[length(shown)])
  }
  toString(shown)
}

#' Check a confidence level.
#' @param confidence Any object.
#' @param arg String: the argument's name.
#' @return A double: the normal quantile of a two-sided interval.
#' @noRd
critical_value <- function(confidence, arg = "level") {
  stats::qnorm((1 + check_number(confidence, arg, 0, 1, open = TRUE)) / 2)
}

#' @param p Double vector of p-values.
#' @return Character vector with three decimals.
#' @noRd
format_p <- function(p) {
  ifelse(!is.na(p) & p < 0.001, "<0.001", sprintf("%.3f", p))
}

#' @param share Double vector of fractions.
#' @return Character vector of percentages.
#' @noRd
format_percent <- function(share) {
  sprintf("%.1f%%", 100 * share)
}

#' Build a data frame from columns of one length, without `data.frame()`'s cost.
#' @param columns Named list of vectors; a `NULL` is left out.
#' @param class Character or `NULL`: classes to put before `"data.frame"`.
#' @return A data frame stamped with the format version.
#' @noRd
new_table <- function(columns, class = NULL) {
  columns <- columns[!vapply(columns, is.null, NA)]
  structure(columns,
    class = c(class, "data.frame"),
    row.names = .set_row_names(length(columns[[1L]])),
    format_version = format_version
  )
}

#' The table of estimates and z tests that `printCoefmat()` prints.
#' @param estimate Named double vector.
#' @param std_error Double vector.
#' @return Double matrix with a row for each term.
#' @noRd
coefficient_table <- function(estimate, std_error) {
  z <- ifelse(std_error > 0, estimate / std_error, NA_real_)
  cbind(
    Estimate = estimate, `Std. Error` = std_error, `z value` = z,
    `Pr(>|z|)` = 2 * stats::pnorm(-abs(z))
  )
}

#' Find requested terms among those of a model.
#' @param parm Any object; `NULL` asks for all.
#' @param labels Character: the names of the terms.
#' @param arg String: the argument's name.
#' @return Integer vector of positions in `labels`.
#' @noRd
match_terms <- function(parm, labels, arg = "parm") {
  if (is.null(parm)) {
    return(seq_along(labels))
  }
  at <- match(parm, if (is.numeric(parm)) seq_along(labels) else labels)
  if (length(at) == 0L || anyNA(at)) {
    qdar_abort(c(
      "{.arg {arg}} must hold names or positions, not
       {describe(parm[is.na(at)])}.",
      i = "The names are {.val {labels}}."
    ))
  }
  at
}

#' Format each term with the decimals that its largest estimate needs, so that
#' an estimate near 0 does not widen a column.
#' @param values Double matrix: terms by levels.
#' @param digits Any object: the significant digits.
#' @param like Double matrix: the estimates that set the decimals.
#' @return Character matrix.
#' @noRd
format_terms <- function(values, digits, like = values) {
  digits <- check_digits(digits)
  largest <- apply(abs(like), 1L, max)
  magnitude <- ifelse(largest > 0, floor(log10(largest)), 0)
  style <- ifelse(magnitude < -5 | magnitude > 7,
    sprintf("%%.%de", digits - 1L),
    sprintf("%%.%df", as.integer(pmax(digits - 1 - magnitude, 0)))
  )
  array(sprintf(style, values), dim(values), dimnames(values))
}

#' @param digits Any object; R passes `NULL` when it prints a list.
#' @return An integer.
#' @noRd
check_digits <- function(digits) {
  if (is.null(digits)) 4L else check_count(digits, "digits", max = 22)
}

#' @param confidence Double: the confidence level.
#' @return Character: the names of the two ends.
#' @noRd
interval_labels <- function(confidence) {
  sprintf("%.6g %%", 50 * (1 + c(-confidence, confidence)))
}

#' Join tables, under a first column that holds their names.
#' @param tables Named list of data frames with the same columns.
#' @param class Character or `NULL`: the classes of the result.
#' @param by String: the name of that column.
#' @param labels Vector: its value for each table.
#' @return A data frame.
#' @noRd
stack_tables <- function(tables, class = NULL, by = "series",
                         labels = names(tables)) {
  first <- list(rep.int(labels, vapply(tables, nrow, 0L)))
  new_table(c(stats::setNames(first, by), join_fields(tables, c)), class)
}

#' @param ... Data frames. A column that one of them lacks is `NA` there.
#' @return A data frame with the rows of all.
#' @noRd
bind_tables <- function(...) {
  new_table(as.list(data.table::rbindlist(list(...), fill = TRUE)))
}

#' @param x Numeric or logical vector.
#' @return Number: the mean of what is not missing, or `NA` if all is.
#' @noRd
mean_or_na <- function(x) {
  if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
}

#' Write a whole number with its thousands marked.
#' @param x Numeric vector.
#' @return Character vector.
#' @noRd
format_count <- function(x) {
  format(x, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE)
}

#' @param results Named list: a result for each series.
#' @param problems Named list: the columns of the table of their problems.
#' @return A `qdar_map`.
#' @noRd
new_map <- function(results, problems = NULL) {
  none <- c(series = "", type = "", class = "", message = "")
  structure(results,
    problems = new_table(problems %||% lapply(none, `[`, 0L)),
    format_version = format_version, class = c("qdar_map", "list")
  )
}

#' @param name String: that of a series.
#' @param steps Integer: how many of its observations are summed.
#' @return A string: the label of an axis.
#' @noRd
sum_label <- function(name, steps) {
  if (steps == 1L) name else paste0(name, ", sum of ", steps)
}

#' Write amounts with separators, and with the decimals that the largest needs.
#' @param x Double vector.
#' @return Character vector.
#' @noRd
format_money <- function(x) {
  largest <- max(abs(x[is.finite(x)]), 0)
  decimals <- if (largest > 0) max(3 - floor(log10(largest)), 0) else 0
  formatC(round(x, decimals) + 0,
    format = "f", digits = decimals, big.mark = ",", decimal.mark = "."
  )
}

#' @param table Data frame.
#' @param columns Character: names of amounts, which it need not have.
#' @return `table`, with those columns as text, all with the same decimals.
#' @noRd
in_money <- function(table, columns) {
  columns <- intersect(columns, names(table))
  text <- format_money(as.double(unlist(table[columns], use.names = FALSE)))
  table[columns] <- as.data.frame(matrix(text, nrow(table), length(columns)))
  table
}

#' @param labels Character: names of series.
#' @return A string with the first few.
#' @noRd
list_series <- function(labels) {
  more <- length(labels) - 10L
  paste0(
    toString(utils::head(labels, 10L)),
    if (more > 0L) paste(" and", more, "more")
  )
}

#' @param x Double vector: prices, levels or rates.
#' @return Character: each with four significant digits, or all its whole ones.
#' @noRd
format_quote <- function(x) {
  trimws(formatC(x, 4L, format = "fg", big.mark = ",", decimal.mark = "."))
}

#' Join lists that have the same fields, field by field.
#' @param lists List of named lists.
#' @param join Function of the values of one field, such as `c` or `rbind`.
#' @param fields Character: the fields that are wanted.
#' @return A named list.
#' @noRd
join_fields <- function(lists, join, fields = names(lists[[1L]])) {
  lapply(stats::setNames(nm = fields), function(field) {
    do.call(join, lapply(unname(lists), `[[`, field))
  })
}
