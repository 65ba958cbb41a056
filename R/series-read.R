# From a vendor's file to a table of dates and numbers. The steps have a file
# each: series-read-file, -cells, -table, -header, -times and -numbers;
# -workbook and -bulk take the place of -cells for a workbook and a large file.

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
#' * **Missing values** become `NA`. They are empty cells, marks without a digit
#'   such as `null`, `.` and `#N/A`, and negative codes such as -99.99 and -999
#'   that lie far from the column's other values. Up to ten consecutive rows
#'   without any number are taken to be holidays, which [log_returns()] and
#'   [log_ranges()] skip. The attribute `holidays` lists them, and the class
#'   `qdar_holidays` keeps that attribute when you select columns.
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
  check_reading_options(dec, date_order, tz, na, sep)
  table <- check_count(table, "table")
  path <- check_file(file)
  read <- function(found) {
    if (!is.null(found)) tidy_table(found, dec, date_order, tz, na)
  }
  if (is_workbook(path)) {
    return(read(find_table(workbook_grid(path, sheet), table)))
  }
  if (file.size(path) > 1e6 && table == 1L && is.null(encoding)) {
    # A row without a date may be a note or a heading, which the grid can tell.
    result <- tryCatch(read(bulk_table(path, sep, dec, na)),
      qdar_error_dates = function(error) NULL
    )
    if (!is.null(result)) {
      return(result)
    }
  }
  lines <- file_lines(file_bytes(path), encoding)
  read(find_table(text_grid(lines, sep), table))
}

#' @param found What `find_table()` or `bulk_table()` returned.
#' @inheritParams read_series
#' @return As [read_series()].
#' @noRd
tidy_table <- function(found, dec, date_order, tz, na) {
  header <- found$header
  if (is.null(dec)) dec <- found$dec
  headless <- all(is.na(header))
  read <- read_blocks(found, function(found, at) {
    times <- read_times(found, header[at], date_order, tz)
    others <- setdiff(seq_along(at), times$columns)
    values <- read_values(found, header[at], others, dec, na)
    list(
      time = times$time, columns = name_columns(values$columns, headless),
      notes = c(times$notes, values$notes)
    )
  })
  rows <- order(read$time)
  columns <- c(list(date = read$time), read$columns)
  names(columns) <- make.unique(names(columns))
  if (is.unsorted(rows)) columns <- lapply(columns, `[`, rows)
  result <- list2DF(columns)
  holidays <- find_holidays(result)
  note_reading(length(rows), c(
    found$notes, if (headless) "no header", read$notes,
    if (is.unsorted(rows)) "sorted oldest first",
    if (!is.null(holidays)) {
      cli::pluralize("{length(holidays)} holiday{?s} without values")
    }
  ))
  if (!is.null(holidays)) class(result) <- c("qdar_holidays", class(result))
  structure(result, holidays = holidays)
}

# Taking columns of a plain data frame would drop the attribute.
#' @export
`[.qdar_holidays` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "holidays") <- attr(x, "holidays")
  part
}

#' Read a table whole, or each series by its own dates.
#' @param found What `find_table()` returned.
#' @param read Function of such a table and of the columns to read. It returns
#'   their `time`, `columns` and `notes`.
#' @return As `read`.
#' @noRd
read_blocks <- function(found, read) {
  if (is.null(found$blocks)) {
    return(read(found, seq_len(ncol(found$cells))))
  }
  pieces <- lapply(found$blocks, function(at) {
    cells <- found$cells[, at, drop = FALSE]
    dated <- is_dated(cells[, 1L], found$kind)
    lost <- which(!dated)[holds_number(cells, which(!dated), 1L)][1L]
    if (!is.na(lost)) refuse_date(cells[lost, 1L], found$lines[lost])
    own <- list(
      cells = cells[dated, , drop = FALSE], lines = found$lines[dated],
      column = 1L,
      kind = if (any(is_dated(cells[, 1L], "text"))) "text" else "number"
    )
    read(replace(found, names(own), own), at)
  })
  c(join_by_date(pieces, "file"), list(notes = c(
    pieces[[1L]]$notes, paste(length(pieces), "series joined by date")
  )))
}

#' Some vendors keep a row for each day on which the market was shut.
#' @param table Data frame: `date` and the values, oldest first.
#' @return The dates of the short runs of rows without a number that lie inside
#'   the table, or `NULL`.
#' @noRd
find_holidays <- function(table) {
  numbers <- Filter(is.double, table[-1L])
  if (!all(vapply(numbers, anyNA, NA))) {
    return(NULL)
  }
  runs <- rle(rowSums(!is.na(numbers)) == 0L)
  # The longest regular closures, at the lunar new year, last a week or so.
  runs$values <- runs$values & runs$lengths <= 10L
  runs$values[c(1L, length(runs$values))] <- FALSE
  shut <- inverse.rle(runs)
  dates <- table$date[shut & !table$date %in% table$date[!shut]]
  if (length(dates) > 0L) unique(dates)
}

#' @inheritParams read_series
#' @return `NULL`, if they are sound.
#' @noRd
check_reading_options <- function(dec, date_order, tz, na, sep) {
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
}

#' @param count Integer: the rows that were read.
#' @param notes Character: what was assumed.
#' @return `NULL`.
#' @noRd
note_reading <- function(count, notes) {
  # Unwrapped, so that it stays one line in a log.
  rlang::inform(
    paste0(
      "Read ", format_count(count), if (count == 1L) " row: " else " rows: ",
      paste(notes, collapse = "; "), "."
    ),
    class = c("qdar_message_read", "qdar_message")
  )
}

#' @param cell Character: cells of the file.
#' @return Character: each in quotes, and cut to a length that suits a message.
#' @noRd
quote_cell <- function(cell) {
  long <- nchar(cell) > 40L
  paste0("\"", substr(cell, 1L, 40L), ifelse(long, "...", ""), "\"")
}
