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
#' @param level Any object.
#' @param arg String: the argument's name.
#' @return A double: the normal quantile of a two-sided interval.
#' @noRd
critical_value <- function(level, arg = "level") {
  stats::qnorm((1 + check_number(level, arg, 0, 1, open = TRUE)) / 2)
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

#' Describe the stretch of a series that was fitted.
#' @param series A `qdar_series`.
#' @param first Integer: the first time that was fitted.
#' @return A string, such as "1,040 observations, 1997-01-31 to 2016-12-30".
#' @noRd
format_sample <- function(series, first) {
  n <- NROW(series$values)
  span <- if (!is.null(series$time)) {
    ends <- series_time(series, c(first, n))
    ends <- time_labels(if (is.object(ends)) ends else round(ends, 3L))
    paste0(", ", ends[1L], " to ", ends[2L])
  }
  paste0(format_count(n - first + 1L), " observations", span)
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

#' The same as the columns that `tidy()` starts with.
#' @param table Double matrix from `coefficient_table()`.
#' @inheritParams tidy.qdar
#' @return Named list of vectors, with normal intervals on request.
#' @noRd
coefficient_columns <- function(table, conf.int, conf.level) {
  column <- function(j) unname(table[, j])
  margin <- critical_value(conf.level, "conf.level") * column(2L)
  c(
    list(
      term = rownames(table), estimate = column(1L), std.error = column(2L),
      statistic = column(3L), p.value = column(4L)
    ),
    if (check_flag(conf.int, "conf.int")) {
      list(conf.low = column(1L) - margin, conf.high = column(1L) + margin)
    }
  )
}

#' Normal confidence intervals, laid out as `confint()` does.
#' @inheritParams coefficient_table
#' @param parm Names or positions of terms, or `NULL` for all.
#' @param level Any object: the confidence level.
#' @return Double matrix with a row for each term.
#' @noRd
normal_intervals <- function(estimate, std_error, parm, level) {
  margin <- critical_value(level) * std_error
  bounds <- cbind(estimate - margin, estimate + margin)
  dimnames(bounds) <- list(names(estimate), interval_labels(level))
  bounds[match_terms(parm, names(estimate)), , drop = FALSE]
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
