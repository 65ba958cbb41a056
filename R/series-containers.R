# The containers that a series comes in, taken apart and put together again.

#' Take a container apart.
#' @param y Any object.
#' @param arg String: the argument's name.
#' @param holds String: "returns", "prices" or "regressors".
#' @return A list: `columns` (a list of unchecked value columns), `time` (an
#'   index or `NULL`, in the input's order), `container`, and the `input` of
#'   R/series-table.R. A long table also has `symbols` (character, one for each
#'   row) and `symbol_name`.
#' @noRd
unpack <- function(y, arg, holds = "returns") {
  input <- list(arg = arg, holds = holds)
  parts <- if (inherits(y, "data.frame")) {
    unpack_frame(if (holds == "prices") without_holidays(y) else y, input)
  } else if (!is.atomic(y) || is.null(y) || length(dim(y)) > 2L) {
    qdar_abort(c(
      "{.arg {arg}} must be a numeric vector, a time series or a data frame, not
       {if (is.array(y)) 'an array' else describe(y)}.",
      i = "See {.code ?qdar_input} for what is accepted."
    ))
  } else if (inherits(y, "zoo")) {
    unpack_zoo(y, arg)
  } else if (inherits(y, "timeSeries")) {
    unpack_time_series(y)
  } else if (inherits(y, "ts")) {
    list(
      columns = split_columns(unclass(y)), time = as.double(stats::time(y)),
      container = list(kind = "ts", frequency = stats::frequency(y))
    )
  } else {
    labels <- if (is.matrix(y)) rownames(y) else names(y)
    list(
      columns = split_columns(y), time = dates_in_names(labels, arg),
      container = list(kind = "vector")
    )
  }
  c(parts, list(input = input))
}

#' @param x A vector or a matrix.
#' @return A list of its columns.
#' @noRd
split_columns <- function(x) {
  if (!is.matrix(x)) {
    return(list(x))
  }
  stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x))
}

#' @inherit unpack
#' @noRd
unpack_zoo <- function(y, arg) {
  kind <- if (inherits(y, "xts")) "xts" else "zoo"
  need_package(kind)
  list(
    columns = split_columns(zoo::coredata(y)),
    time = as_time(zoo::index(y), arg),
    container = list(kind = kind, frequency = attr(y, "frequency"))
  )
}

#' @inherit unpack
#' @noRd
unpack_time_series <- function(y) {
  need_package("timeSeries")
  list(
    columns = split_columns(y@.Data),
    time = if (length(y@positions) > 0L) from_time_date(stats::time(y)),
    container = list(
      kind = "timeSeries", positions = as.double(y@positions),
      centre = y@FinCenter
    )
  )
}

#' Put results into the kind of container that the series came in.
#' @param values A vector, or a matrix with a row for each of `at`.
#' @param series A series.
#' @param at Integer: positions in the series, in time order.
#' @return A ts, zoo, xts or timeSeries; otherwise `values`, named by date if
#'   the series has an index.
#' @noRd
restore_index <- function(values, series, at = seq_along(series$rows)) {
  if (is.null(series$time)) {
    return(values)
  }
  time <- series_time(series, at)
  container <- series$container
  if (container$kind %in% c("zoo", "xts", "timeSeries")) {
    need_package(container$kind)
  }
  switch(container$kind,
    ts = restore_ts(values, series$rows[at], time[1L], container$frequency),
    zoo = zoo::zoo(values, time, frequency = container$frequency),
    xts = xts::xts(values, time),
    timeSeries = timeSeries::timeSeries(
      as.matrix(values), .POSIXct(container$positions[series$rows[at]], "GMT"),
      zone = "GMT", FinCenter = container$centre,
      # The default is the present time, so no two results would be identical.
      documentation = ""
    ),
    if (is.matrix(values)) {
      `rownames<-`(values, time_labels(time))
    } else {
      `names<-`(values, time_labels(time))
    }
  )
}

#' A ts has no gaps, so rows that `na.rm` dropped come back as `NA`.
#' @param values A vector or a matrix.
#' @param rows Integer: their rows in the input.
#' @param start,frequency Numbers.
#' @return A ts.
#' @noRd
restore_ts <- function(values, rows, start, frequency) {
  at <- match(seq(rows[1L], rows[length(rows)]), rows)
  values <- if (is.matrix(values)) values[at, , drop = FALSE] else values[at]
  stats::ts(values, start = start, frequency = frequency)
}

#' Load a suggested package, or say how to get it.
#' @param package String.
#' @return `NULL`.
#' @noRd
need_package <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) {
    qdar_abort(c(
      "This needs the package {.pkg {package}}, which is not installed.",
      i = "Run {.code install.packages(\"{package}\")}."
    ))
  }
}
