# From a table's columns to dated series. A file and a data frame both come
# here, with a list `input` that says what they are and how to read them:
#
# * `arg`: the argument's name, for messages.
# * `holds`: "returns", "prices" or "regressors".
# * `lines`: for a file, the line of each row. `rows`: the same for a table.
# * `options`: the arguments of the function that reads it, for hints.
# * `needs_dates`: `TRUE` if the times must be dates, and not mere numbers.
# * `keeps_hours`: `TRUE` to keep times of day that vary from day to day.
# * `keeps_clock`: `TRUE` to keep even one that all rows share.
# * `dec`, `date_order`, `tz`, `na`, `sep`, `encoding`, `sheet`: as in
#   `read_series()`.
# * `serial_offset`: the days to add to a workbook's day numbers.
#
# All but the first are optional.

#' @param columns Named list.
#' @param role Character, as from `choose_time_column()`.
#' @param blocks What `date_blocks()` returned.
#' @param input List: see above.
#' @return A list of what `dated_columns()` returns: one for the whole table, or
#'   one for each block.
#' @noRd
dated_series <- function(columns, role, blocks, input) {
  if (is.null(blocks)) {
    return(list(dated_columns(columns, role, input)))
  }
  lapply(blocks, function(at) {
    own <- lapply(columns[at], function(x) {
      if (is.character(x)) replace(x, is_missing_mark(x), NA) else x
    })
    own[[1L]] <- only_dates(own[[1L]])
    others <- replace(role, role == "time", "skip")[at[-1L]]
    series <- dated_columns(own, c("time", others), input)
    check_dated(series$time, Filter(is.numeric, series$columns), input)
    series
  })
}

#' @inheritParams dated_series
#' @return A list: the `time` of each row, the columns `time_from` that it was
#'   read from, and the `columns` of values.
#' @noRd
dated_columns <- function(columns, role, input) {
  at <- which(role == "time")
  if (length(at) > 1L || sum(role == "clock") > 1L) {
    qdar_abort(c(
      "{.arg {input$arg}} has several time columns:
       {.val {names(columns)[role %in% c('time', 'clock')]}}.",
      i = "Keep the one that dates the observations."
    ))
  }
  x <- columns[[at]]
  if (is.integer(x) && !is.object(x)) x <- as.double(x)
  fields <- month_and_day(columns, x, input)
  if (length(fields) > 0L) {
    ymd <- c(list(x), unname(columns[fields]), 1)[1:3]
    x <- replace(do.call(paste, c(ymd, sep = "-")), is.na(x), NA)
  }
  clock <- clock_column(columns, role, input)
  stamps <- date_stamps(x, names(columns)[at], input, length(clock) > 0L)
  if (is.null(stamps) || any(stamps$seconds != 0, na.rm = TRUE)) clock <- NULL
  if (length(clock) > 0L) stamps <- with_clock(stamps, columns[[clock]], input)
  role[c(fields, clock)] <- "time"
  list(
    time = if (is.null(stamps)) as_time(x) else stamps_time(stamps, input),
    time_from = columns[c(at, fields, clock)],
    columns = columns[role == "value"]
  )
}

#' @param x A column.
#' @return A flag.
#' @noRd
holds_dates <- function(x) {
  inherits(x, time_classes) ||
    isTRUE(mean(looks_like_date(as_labels(probe_cells(x)))) > 0.5)
}

#' @param date A column that dates positions or events.
#' @inheritParams dated_series
#' @return A Date or a POSIXct, perhaps with `NA`; or `NULL`.
#' @noRd
column_dates <- function(date, input) {
  if (is.character(date)) date[is_missing_mark(date)] <- NA
  if (all(is.na(date))) {
    return(NULL)
  }
  input$keeps_hours <- TRUE
  date <- dated_columns(list(date = tidy_cells(date)), "time", input)$time
  if (!is_calendar(date)) {
    qdar_abort("The dates of {.arg {input$arg}} must be days, such as
                {.val 2015-12-31}.", "qdar_error_dates")
  }
  date
}

#' Find the month and the day, if the time column holds only the year.
#' @inheritParams dated_series
#' @param x The time column.
#' @return Integer: the month's column and perhaps the day's, or `NULL`. Among
#'   regressors they are regressors too.
#' @noRd
month_and_day <- function(columns, x, input) {
  if (!identical(input$holds, "regressors") && date_unit(x[1L]) == "year") {
    at <- vapply(c("month", "day"), function(field) {
      match(TRUE, has_word(names(columns), field, alone = TRUE))
    }, 0L)
    if (!is.na(at[1L])) at[!is.na(at)]
  }
}

#' Find a time of day that has a column of its own.
#' @inheritParams dated_series
#' @return Integer: that column, or `NULL`.
#' @noRd
clock_column <- function(columns, role, input) {
  dates <- which(role == "time")
  # Without a name, 000001 is a share's code. Among regressors, it is a trend.
  named <- has_word(names(columns), "clock", alone = TRUE)
  digits <- named & !identical(input$holds, "regressors")
  beside <- seq_along(role) == dates + 1L
  Find(function(j) {
    x <- columns[[j]]
    is_clock(x, digits[j]) && all(is.na(columns[[dates]][is.na(x)]))
  }, which(role == "clock" | role == "value" & (named | beside)))
}

#' @param x A column.
#' @param digits Flag: may 09:30 be written as 930 or 093000?
#' @return A flag: does it hold times of day?
#' @noRd
is_clock <- function(x, digits = FALSE) {
  text <- if (digits) clock_text(probe_cells(x)) else probe_cells(x)
  shaped <- grepl(paste0("^", clock_pattern), text, perl = TRUE)
  any(shaped) && all(shaped, !digits | !is.na(read_clock(text)$seconds))
}

#' @param x A column of times of day.
#' @return Character: each with its colons.
#' @noRd
clock_text <- function(x) {
  by_distinct(as_labels(x), function(text) {
    at <- grep("^\\d{1,6}$", text)
    form <- if (any(nchar(text[at]) > 4L)) "%06d" else "%04d"
    digits <- sprintf(form, as.integer(text[at]))
    replace(text, at, gsub("(\\d\\d)(?=\\d)", "\\1:", digits, perl = TRUE))
  })
}

#' @param stamps What `date_stamps()` returned: days without a time.
#' @param clock A column of times of day.
#' @inheritParams dated_series
#' @return `stamps`, at those times.
#' @noRd
with_clock <- function(stamps, clock, input) {
  text <- clock_text(clock)
  stamps[c("seconds", "offset", "zoned")] <- read_clock(text)
  bad <- which(!is.na(stamps$days) & is.na(stamps$seconds))[1L]
  if (!is.na(bad)) refuse_date(text[bad], bad, input)
  stamps
}

#' Refuse a row that has a value but no date.
#' @param time An index.
#' @param columns List of vectors.
#' @inheritParams dated_series
#' @param rows Integer: where each time stood in the table.
#' @return `NULL`.
#' @noRd
check_dated <- function(time, columns, input, rows = seq_along(time)) {
  undated <- which(is.na(time))
  filled <- Reduce(`|`, lapply(columns, function(x) !is.na(x[undated])))
  lost <- rows[undated][filled][1L]
  if (!is.na(lost)) refuse_date(NA, lost, input)
}

#' @param at Integer: rows of a table.
#' @inheritParams dated_series
#' @return Character: what a message calls each.
#' @noRd
row_name <- function(at, input) {
  if (is.null(input$lines)) {
    paste("row", input$rows[at] %||% at)
  } else {
    paste("line", input$lines[at])
  }
}

#' Advise an argument only where the user can give it. A data frame of series
#' has no `options`, but can be read again from its file.
#' @inheritParams dated_series
#' @param option String: an argument of [read_series()].
#' @param advice String: a sentence on it, without its full stop.
#' @return A string or `NULL`.
#' @noRd
option_hint <- function(input, option, advice) {
  if (is.null(input$options)) {
    paste(advice, "in {.fn read_series}.")
  } else if (option %in% input$options) {
    paste0(advice, ".")
  }
}
