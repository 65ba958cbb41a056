# The checked series: what every function makes of a user's data.

#' Turn what a user holds into a checked series.
#' @param y Any object; see `?qdar_input`.
#' @param arg String: the argument's name.
#' @param na.rm Flag: drop missing values inside the series?
#' @param several Flag: allow several value columns?
#' @return A list of class `qdar_series`, in time order:
#'   * `values`: finite doubles; a matrix with column names if `several`.
#'   * `time`: the user's index, or `NULL`.
#'   * `name`: character, one for each column.
#'   * `rows`: where each value stood in the input.
#'   * `n_input`: the rows of the input.
#'   * `container`: a list whose `kind` tells `restore_index()` what to build.
#' @noRd
as_series <- function(y, arg = "y", na.rm = FALSE, several = FALSE) {
  if (inherits(y, "qdar_series")) {
    return(y)
  }
  check_flag(na.rm, "na.rm")
  complete_series(as_raw_series(y, arg, several), arg, na.rm)
}

#' @param series What `as_raw_series()` returned.
#' @inheritParams as_series
#' @return A `qdar_series`.
#' @noRd
complete_series <- function(series, arg, na.rm) {
  # One pass and no copy: the sum is finite only if every value is.
  if (!is.finite(sum(series$values)) || length(series$values) == 0L) {
    series <- drop_missing(series, arg, na.rm)
    at <- which(rowSums(is.infinite(as.matrix(series$values))) > 0L)
    if (length(at) > 0L) {
      qdar_abort(c(
        "{.arg {arg}} has an infinite value (Inf) at {locate(series, at[1L])}.",
        i = "A price of 0 gives such a return. Correct it, or set it to NA."
      ))
    }
  }
  class(series) <- "qdar_series"
  series
}

#' As `as_series()`, but keep missing and infinite values.
#' @inheritParams as_series
#' @param is_regressor Flag: are these regressors, weights or forecasts? Then
#'   `TRUE` and `FALSE` are 1 and 0.
#' @return An unclassed series.
#' @noRd
as_raw_series <- function(y, arg, several, is_regressor = FALSE) {
  parts <- unpack(y, arg, if (is_regressor) "regressors" else "returns")
  ordered_columns(parts, several)
}

#' As `gather_columns()`, but in time order, and with a column for each symbol
#' of a long table.
#' @inheritParams gather_columns
#' @return An unclassed series.
#' @noRd
ordered_columns <- function(parts, several) {
  if (!is.null(parts$symbols)) parts <- widen(parts, several)
  series <- in_time_order(gather_columns(parts, several), parts$input$arg)
  if (length(series$name) > 1L) warn_shifted_week(series)
  series
}

#' @param parts What `unpack()` returned.
#' @inheritParams as_raw_series
#' @return An unclassed series, in the order of the input.
#' @noRd
gather_columns <- function(parts, several) {
  arg <- parts$input$arg
  regressor <- parts$input$holds == "regressors"
  columns <- parts$columns
  if (length(columns) == 0L || length(columns) > 1L && !several) {
    refuse_columns(parts)
  }
  for (j in seq_along(columns)) {
    columns[[j]] <- as_values(columns[[j]], arg, names(columns)[j], regressor)
  }
  n <- length(columns[[1L]])
  name <- column_names(names(columns), length(columns), arg)
  values <- if (several) do.call(cbind, unname(columns)) else columns[[1L]]
  if (several) dimnames(values) <- list(NULL, name)
  list(
    values = values, time = parts$time, name = name, rows = seq_len(n),
    n_input = n, container = parts$container
  )
}

#' Give every column a name of its own.
#' @param given Character or `NULL`.
#' @param count Integer: the number of columns.
#' @param arg String: the stem of made-up names.
#' @return Character vector.
#' @noRd
column_names <- function(given, count, arg) {
  names <- if (count == 1L) arg else paste0(arg, seq_len(count))
  named <- !is.na(given) & nzchar(given)
  names[named] <- given[named]
  if (count > 1L) make.unique(names) else names
}

#' @param series A series.
#' @param keep Integer: the positions to keep, in their new order.
#' @return A series.
#' @noRd
subset_series <- function(series, keep) {
  series$values <- if (is.matrix(series$values)) {
    series$values[keep, , drop = FALSE]
  } else {
    series$values[keep]
  }
  series["time"] <- list(series$time[keep])
  series$rows <- series$rows[keep]
  series
}

#' Drop empty rows, refuse repeated dates, and put the rest in time order.
#' @param series A series.
#' @param arg String.
#' @return A series.
#' @noRd
in_time_order <- function(series, arg) {
  if (is.null(series$time) || isTRUE(cpp_step_range(series$time)[1L] > 0)) {
    return(series)
  }
  check_swapped(series$time, arg)
  check_dated(
    series$time, split_columns(series$values), list(arg = arg), series$rows
  )
  series <- subset_series(series, which(!is.na(series$time)))
  time <- as.double(unclass(series$time))
  again <- anyDuplicated(time)
  if (again > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has a repeated date: {time_labels(series$time[again])} is in
       rows {series$rows[match(time[again], time)]} and {series$rows[again]}.",
      i = "Keep one row for each date. If the rows belong to several assets,
           add a column of their symbols."
    ))
  }
  if (is.unsorted(time)) {
    qdar_inform(c(i = paste(
      "The rows of {.arg {arg}}",
      if (is.unsorted(rev(time))) "were out of order;" else "ran newest first;",
      "they were sorted by date, oldest first."
    )), "qdar_message_sorted")
  }
  subset_series(series, order(time))
}

#' Trim missing values at the ends, and refuse or drop those inside.
#' @inheritParams as_series
#' @param series A series.
#' @return A series.
#' @noRd
drop_missing <- function(series, arg, na.rm) {
  absent <- is.na(series$values)
  if (is.matrix(absent)) absent <- rowSums(absent) > 0L
  keep <- which(!absent)
  if (length(keep) == 0L) {
    qdar_abort(c(
      "{.arg {arg}} has no observations.",
      i = if (length(absent) > 0L) "Every row has a missing value (NA)."
    ))
  }
  inside <- keep[length(keep)] - keep[1L] + 1L - length(keep)
  if (inside > 0L && !na.rm) {
    qdar_abort(c(
      "{.arg {arg}} has {inside} missing value{?s} (NA) inside the series, the
       first at {locate(series, keep[which.max(diff(keep) > 1L)] + 1L)}.",
      i = "Use {.code na.rm = TRUE} to drop them and join the rest, as suits
           market holidays."
    ), "qdar_error_missing")
  }
  subset_series(series, keep)
}

#' @param series A series.
#' @return String: what a message calls it.
#' @noRd
series_arg <- function(series) {
  series[["arg"]] %||% "y"
}

#' Say where an observation stood in the input, for a message.
#' @param series A series.
#' @param at Integer: one position in the series.
#' @return A string.
#' @noRd
locate <- function(series, at) {
  date <- if (is_calendar(series$time)) {
    paste0(" (", time_labels(series$time[at]), ")")
  } else if (isTRUE(periods_per_year(series$time) > 1L)) {
    month <- period_numbers(unclass(series$time)[at], 12L)
    sprintf(" (%d-%02d)", month %/% 12, month %% 12 + 1)
  }
  paste0("position ", series$rows[at], date)
}

#' The times of some observations.
#' @param series A series.
#' @param at Integer: positions in the series.
#' @return The user's index, or positions in the input if there is none.
#' @noRd
series_time <- function(series, at = seq_along(series$rows)) {
  if (is.null(series$time)) {
    return(series$rows[at])
  }
  # A saved result may be read where the methods of its index are not loaded.
  if (inherits(series$time, c("yearmon", "yearqtr"))) need_package("zoo")
  series$time[at]
}
