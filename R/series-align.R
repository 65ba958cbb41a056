# Regressors, weights and forecasts, lined up with their series.

#' Line up regressors, weights or forecasts with a series.
#' @param x Any object that `as_series()` takes, with any number of columns.
#' @param series A series.
#' @param arg String: the name of the argument `x`.
#' @param from Integer: the first position that needs a value.
#' @return A double matrix with column names and a row for each observation of
#'   `series`, finite from row `from` on.
#' @noRd
align_to_series <- function(x, series, arg, from = 1L) {
  other <- as_raw_series(x, arg, several = TRUE, is_regressor = TRUE)
  at <- match_regressor(series, other, arg, from)
  values <- other$values[at, , drop = FALSE]
  if (!is.finite(sum(values))) {
    bad <- which(rowSums(!is.finite(values)) > 0L)
    bad <- bad[bad >= from]
    if (length(bad) > 0L) refuse_uncovered(series, other, at, bad, arg)
    values[is.infinite(values)] <- NA
  }
  warn_negative_codes(subset_series(other, at), arg)
  values
}

#' @inheritParams match_series
#' @param at What `match_series()` returned.
#' @param bad Integer: the positions of `series` that have no finite value.
#' @return Does not return.
#' @noRd
refuse_uncovered <- function(series, other, at, bad, arg) {
  what <- if (is.na(at[bad[1L]])) {
    "no row for"
  } else if (anyNA(other$values[at[bad[1L]], ])) {
    "a missing value (NA) at"
  } else {
    "an infinite value (Inf) at"
  }
  qdar_abort(c(
    paste("{.arg {arg}} has", what, "{locate(series, bad[1L])} of the series."),
    i = "It lacks {length(bad)} value{?s} in all. Supply {?it/them}, or shorten
         the series to the times that {.arg {arg}} covers.",
    if (is_calendar(series$time) && is_calendar(other$time)) {
      days <- lapply(list(series$time, other$time), calendar_days)
      shifted_week(days, c("the series", paste0("`", arg, "`")))
    }
  ), "qdar_error_uncovered")
}

#' Drop the observations that come before the regressors begin.
#'
#' A regressor may begin with `NA`, or lack the very first date, as `diff()`
#' leaves it. One that starts later still is left for `align_to_series()` to
#' refuse, since its dates may be wrong.
#' @param series A `qdar_series`.
#' @param regressors Named list: the user's arguments, any of them `NULL`.
#' @return `series`, perhaps shorter.
#' @noRd
trim_to_regressors <- function(series, regressors) {
  late <- vapply(names(Filter(length, regressors)), function(arg) {
    # Its messages come when the regressor is aligned.
    other <- suppressMessages(as_raw_series(regressors[[arg]], arg, TRUE, TRUE))
    at <- suppressMessages(match_regressor(series, other, arg, 1L))
    known <- stats::complete.cases(other$values)[at]
    if (is.na(at[2L])) 0L else match(TRUE, known, nomatch = 1L) - 1L
  }, 0L)
  if (any(late > 0.05 * length(series$rows))) {
    qdar_inform(c(
      i = "{.arg {names(which.max(late))}} begins at
           {locate(series, max(late) + 1L)}, so the {max(late)} observation{?s}
           before it {?was/were} left out."
    ), "qdar_message_trimmed")
  }
  subset_series(series, which(seq_along(series$rows) > max(late, 0L)))
}

#' Model a series whole if its regressors allow, and else from where they begin.
#'
#' The first values of a regressor are not read if they fall among the lags. How
#' many those are may be known only when the order has been chosen.
#' @param series A `qdar_series`.
#' @param arguments Named list: the arguments of the user's call.
#' @param model Function of a series, which must align its regressors before it
#'   warns of anything, since it may be called twice.
#' @return What `model` returns.
#' @noRd
with_covered_rows <- function(series, arguments, model) {
  regressors <- list(
    xreg = arguments[["xreg"]], scale_xreg = arguments[["scale_xreg"]],
    range = arguments[["range"]], market = arguments[["market"]]
  )
  if (all(lengths(regressors) == 0L)) {
    return(model(series))
  }
  tryCatch(model(series), qdar_error_uncovered = function(error) {
    model(trim_to_regressors(series, regressors))
  })
}

#' Match two indexes: by day, by instant, or by month, quarter or year.
#' @param time,other Increasing indexes, or `NULL`.
#' @param arg String: the argument that `other` dates.
#' @return Integer: where each of `time` is in `other`. `NULL` if the two cannot
#'   be compared.
#' @noRd
match_times <- function(time, other, arg) {
  if (is.null(time) || is.null(other)) {
    return(NULL)
  }
  if (is_calendar(time) != is_calendar(other)) {
    return(match_periods(time, other, arg))
  }
  times <- list(time, other)
  same <- identical(class(time), class(other)) &&
    all(unclass(time) %in% unclass(other))
  if (is_calendar(time) && !same) times <- comparable_times(times)
  nearest_within(unclass(times[[1L]]), unclass(times[[2L]]), 1e-5)
}

#' As `match()`, but allow for the rounding error in the times of a ts.
#' @param x Double vector.
#' @param table Increasing double vector.
#' @param tolerance Number.
#' @return Integer vector.
#' @noRd
nearest_within <- function(x, table, tolerance) {
  at <- match(x, table)
  loose <- which(is.na(at))
  near <- findInterval(x[loose] + tolerance, table)
  close <- c(-Inf, table)[near + 1L] >= x[loose] - tolerance
  replace(at, loose[close], near[close])
}

#' As `match_series()`, for values of which a period may have several.
#' @inherit match_series
#' @noRd
match_regressor <- function(series, other, arg, from) {
  match_last_in_period(series$time, other$time, arg, series$spacing) %||%
    match_series(series, other, arg, from)
}

#' Pair rows by their times, or else by their position in the input.
#' @param series,other Series.
#' @inheritParams align_to_series
#' @return Integer: the row of `other` for each observation of `series`.
#' @noRd
match_series <- function(series, other, arg, from) {
  at <- match_times(series$time, other$time, arg)
  if (!is.null(at)) {
    return(at)
  }
  given <- length(other$rows)
  n <- length(series$rows)
  resorted <- is.unsorted(series$rows)
  if (resorted && !is.null(other$time)) {
    qdar_abort(c(
      "The times of {.arg {arg}} cannot be compared with those of the series.",
      i = "Give both the same kind of dates."
    ))
  }
  if (given == series$n_input) {
    return(series$rows)
  }
  # What a fit returns has already lost the trimmed rows, and perhaps the lags.
  if (!resorted && given %in% c(n, n - from + 1L)) {
    return(c(rep(NA_integer_, n - given), seq_len(given)))
  }
  qdar_abort(c(
    "{.arg {arg}} has length {given}, but the series has {series$n_input}.",
    i = "Give one value or row for each observation, or give both dates, so
         that they are matched by date."
  ))
}
