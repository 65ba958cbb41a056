# From a vendor's file to a table. The steps have a file each: series-read-file,
# -cells, -layout and -header; -workbook and -bulk take the place of -cells for
# a workbook and a large file. The table is then read as any data frame is, by
# series-numbers and series-table.

#' Read a dated table from a file
#'
#' Reads a file of prices or returns as a data vendor or a spreadsheet wrote it.
#' It works out the format, and says in a one-line message what it assumed. If
#' the file can be read in more than one way, you get an error that names the
#' argument to set.
#'
#' @section What is read:
#' * **Files** may be text, plain or compressed as gz, bz2, xz or zip, or Excel
#'   workbooks (xlsx and xls), which need the package readxl. Text may be in
#'   UTF-8, UTF-16 or a Windows code page. The code page is recognised by which
#'   one yields sensible words.
#' * **Separators** may be commas, semicolons, tabs, bars or spaces.
#' * **The table** needs a row for each time, in any order, and may have any
#'   columns. Titles, notes, totals and empty rows are ignored. If there are
#'   several header rows, the one that names the columns is used, and the others
#'   serve to tell equal names apart. Without a header the columns are named
#'   `V2`, `V3` and so on, or `open`, `high`, `low` and `close` if the numbers
#'   behave like these. If each series has its own column of dates, they are
#'   joined by date.
#' * **Numbers** may have a decimal point or comma, any mark between thousands,
#'   and a currency sign. `(1.5)` is read as -1.5, `0.5%` as 0.5, and `8.2M`
#'   as 8200000. A cell that a workbook shows as 0.5% is read as 0.5 from an
#'   xlsx file, but as 0.005 from an old xls file.
#' * **Missing values** become `NA`. They are empty cells, and marks without a
#'   digit such as `null`, `.` and `#N/A`. Up to ten consecutive rows without
#'   any number are taken to be holidays, which [log_returns()] and
#'   [log_ranges()] skip. The attribute `holidays` lists them, and the class
#'   `qdar_holidays` keeps that attribute when you select columns.
#' * **Codes** such as -99.99 and -999 become `NA` only if you name them in
#'   `na`, or if a note in the file does, as in "Missing data are indicated by
#'   -99.99". Otherwise they could be true values, so they are kept. If they lie
#'   far from the column's other values, you get a warning of class
#'   `qdar_warning_codes`.
#' * **Dates** may have any form in [qdar_input]. The year, month, day and time
#'   of day may also be in separate columns. A month or a year is dated by its
#'   first day.
#'
#' @section Limits:
#' A file may hold up to `r limits$file_mb` MB when uncompressed, with up to
#' `r format_count(limits$cells)` cells and `r format_count(limits$columns)`
#' columns. The table must begin within the first `r format_count(probe_rows)`
#' lines. A large file is read many times faster if it is uncompressed, is in
#' UTF-8, and holds one table with no breaks between its rows.
#' `vignette("daily")` has timings.
#'
#' @param file The path of a file.
#' @param ... Must be empty.
#' @param dec The decimal mark, `"."` or `","`. It is needed only if every
#'   number can be read both ways, as `1,234` can.
#' @param date_order `"dmy"`, `"mdy"` or `"ymd"`. It is needed only if every
#'   date can be read in two ways, as `01/02/2023` can.
#' @param tz The market's time zone, one of [OlsonNames()]. Unix times and times
#'   with an offset are converted to it, and other times are taken to be in it
#'   already. By default, times stay as they are written.
#' @param na Further cells that mark a missing value, as text or numbers.
#' @param table Which table to read, if the file has several, one below the
#'   other.
#' @param sheet The name or number of a workbook's sheet. The default is the
#'   first visible one that holds a table.
#' @param sep,encoding The separator and the encoding (see [iconvlist()]) of a
#'   text file, should they be guessed wrongly.
#' @return A data frame with the oldest row first. It has the column `date`, and
#'   then the file's other columns in their order, with numbers converted from
#'   text. `date` is a `Date`, or a `POSIXct` if a day has several times. The
#'   message has the class `qdar_message_read`.
#' @source The example file holds the S&P 500 index from 2010 to 2018, from the
#'   same source as [sp500_daily].
#' @seealso [log_returns()] and [log_ranges()] for the next step.
#' @examples
#' prices <- read_series(system.file("extdata", "sp500.csv", package = "qdar"))
#' tail(log_returns(prices), 3)
#'
#' file <- tempfile()
#' writeLines(c(
#'   "Kurse in EUR", "", "Datum;Schlusskurs",
#'   "30.12.2016;11.481,06", "29.12.2016;11.451,05"
#' ), file)
#' read_series(file)
#' unlink(file)
#' @export
read_series <- function(file, ..., dec = NULL, date_order = NULL, tz = NULL,
                        na = NULL, table = 1, sheet = NULL, sep = NULL,
                        encoding = NULL) {
  check_dots(...)
  input <- file_input(dec, date_order, tz, na, sep, encoding, sheet)
  table <- check_count(table, "table")
  path <- check_file(file)
  if (is_workbook(path)) {
    grid <- workbook_grid(path, input, function(x) find_dates(x)$count > 1L)
    return(tidy_table(find_table(grid, table), input))
  }
  result <- if (file.size(path) > 1e6 && table == 1L && is.null(encoding)) {
    read_bulk(path, input)
  }
  result %||% tidy_table(
    find_table(text_grid(file_lines(file_bytes(path), input), sep), table),
    input
  )
}

#' @param found What `find_table()` or `bulk_table()` returned.
#' @param input What `file_input()` returned.
#' @return As [read_series()].
#' @noRd
tidy_table <- function(found, input) {
  learnt <- c("lines", "sep", "serial_offset")
  input[learnt] <- found[learnt]
  input$na <- c(input$na, found$codes)
  read <- file_columns(found, input)
  series <- dated_series(read$columns, read$role, found$blocks, input)
  headless <- all(is.na(found$header))
  if (headless) series <- lapply(series, name_ohlc)
  table <- series[[1L]]
  if (length(series) > 1L) table <- join_by_date(series, "file")
  check_swapped(table$time, "file")
  rows <- order(table$time)
  columns <- c(list(date = table$time), table$columns)
  names(columns) <- make.unique(names(columns))
  if (is.unsorted(rows)) columns <- lapply(columns, `[`, rows)
  result <- list2DF(columns)
  n <- nrow(result)
  holidays <- find_holidays(result)
  notes <- c(
    found$notes, if (headless) "no header", time_notes(series[[1L]]),
    read$notes,
    if (length(series) > 1L) paste(length(series), "series joined by date"),
    if (is.unsorted(rows)) "sorted oldest first",
    if (!is.null(holidays)) {
      cli::pluralize("{length(holidays)} holiday{?s} without values")
    }
  )
  count <- cli::pluralize("{format_count(n)} {cli::qty(n)}row{?s}")
  # Unwrapped, so that it stays one line in a log.
  rlang::inform(sprintf("Read %s: %s.", count, paste(notes, collapse = "; ")),
    class = c("qdar_message_read", "qdar_message")
  )
  dated <- list(time = result$date, rows = seq_len(n))
  warn_negative_codes(dated, "file", columns[-1L])
  if (!is.null(holidays)) class(result) <- c("qdar_holidays", class(result))
  structure(result, holidays = holidays)
}

#' Make of a file's cells the columns that a data frame would have.
#' @inheritParams tidy_table
#' @return A list: the named `columns`, the `role` of each, and `notes`.
#' @noRd
file_columns <- function(found, input) {
  columns <- found$columns
  at <- seq_along(columns)
  names(columns) <- ifelse(is.na(found$header), paste0("V", at), found$header)
  role <- replace(rep("value", length(at)), found$dates, "time")
  # Empty columns, and the row numbers before the dates, have no name.
  role[Filter(function(j) {
    x <- columns[[j]]
    all(is.na(x)) || j < found$dates[1L] &&
      isTRUE(all(abs(diff(suppressWarnings(as.double(x)))) == 1))
  }, which(is_unnamed(names(columns)) & role == "value"))] <- "skip"
  at <- which(role == "value")
  read <- read_numbers(columns[at], input, at %in% found$labels)
  columns[at] <- read$columns
  missing <- union(found$missing, read$missing)
  if (found$kind == "number") {
    columns[found$dates] <- lapply(columns[found$dates], as.double)
  }
  list(columns = columns, role = role, notes = c(
    if ("," %in% c(input$dec, read$marks)) "decimal comma" else "decimal point",
    if (length(missing) > 0L) {
      more <- if (length(missing) > 4L) " and more"
      shown <- toString(quote_cell(utils::head(missing, 4L)))
      paste0(shown, more, " for missing")
    }
  ))
}

#' @param series What `dated_columns()` returned.
#' @return Character: how its times were read.
#' @noRd
time_notes <- function(series) {
  time <- series$time
  # The latest day of a month shows the order of the fields best.
  shown <- which.max(as.POSIXlt(utils::head(time, probe_rows))$mday)
  written <- series$time_from[[1L]][shown]
  written <- if (is.object(written)) "" else format(written, scientific = FALSE)
  read <- time_labels(time[shown])
  c(
    if (!startsWith(read, written)) paste(quote_cell(written), "is", read),
    if (inherits(time, "POSIXct")) paste("times in", attr(time, "tzone"))
  )
}

#' @inheritParams read_series
#' @return The `input` of R/series-table.R.
#' @noRd
file_input <- function(dec, date_order, tz = NULL, na = NULL, sep = NULL,
                       encoding = NULL, sheet = NULL) {
  if (!is.null(dec)) check_choice(dec, "dec", c(".", ","))
  if (!is.null(date_order)) {
    check_choice(date_order, "date_order", c("dmy", "mdy", "ymd"))
  }
  if (!is.null(tz) && !rlang::is_string(tz, OlsonNames())) {
    qdar_abort(c(
      "{.arg tz} must be a time zone, not {describe(tz)}.",
      i = "{.fn OlsonNames} lists them; one is {.val Asia/Tokyo}."
    ))
  }
  if (!any(is.null(na), is.character(na), is.numeric(na))) {
    qdar_abort("{.arg na} must be text or numbers, not {describe(na)}.")
  }
  plain <- rlang::is_string(sep) && grepl("^[\t !#-&*,/:;@^_|~]$", sep)
  if (!is.null(sep) && !plain) {
    qdar_abort("{.arg sep} must be one mark, such as {.val ;}, not
                {describe(sep)}.")
  }
  list(
    arg = "file", needs_dates = TRUE, dec = dec, date_order = date_order,
    tz = tz, na = na, sep = sep, encoding = encoding, sheet = sheet,
    options = names(formals(read_series))
  )
}

#' @param cell Character: cells of the file.
#' @return Character: each in quotes, and cut to a length that suits a message.
#' @noRd
quote_cell <- function(cell) {
  long <- nchar(cell) > 40L
  paste0("\"", substr(cell, 1L, 40L), ifelse(long, "...", ""), "\"")
}
