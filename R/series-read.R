# From a vendor's file to a table of dates and numbers. The steps have a file
# each: series-read-file, -cells, -table, -header, -times and -numbers;
# -workbook and -bulk take the place of -cells for a workbook and a large file.

#' Read a dated table from a file
#'
#' Reads prices or returns as a vendor or a spreadsheet wrote them, and says in
#' one line what it assumed. What the file leaves open is an error that names
#' the argument to set.
#'
#' @section What is read:
#' * **Files**: text, perhaps packed as gz, bz2, xz or zip, and workbooks (xlsx
#'   and xls; these need readxl). Text may be in UTF-8, UTF-16 or a Windows code
#'   page, which is told by the words that it makes.
#' * **Separators**: comma, semicolon, tab, bar or spaces.
#' * **Layout**: a row for each time, in any order, with any columns. Titles,
#'   notes, totals and empty rows are passed over. Of several header rows, the
#'   one that names the columns is taken, and the others tell equal names apart.
#'   Without a header the columns are `V2`, `V3` and so on, or `open`, `high`,
#'   `low` and `close` where the numbers bear that out.
#'   Series that each stand beside their own dates are joined by date.
#' * **Numbers**: with a decimal point or comma, any mark between thousands, and
#'   a currency; `(1.5)` is -1.5, `0.5%` is 0.5, and `8.2M` is 8200000. In
#'   an xlsx file, a cell shown as 0.5% is 0.5 too; in an old xls file it is
#'   0.005.
#' * **Missing values**: empty cells, marks without a digit such as `null`, `.`
#'   and `#N/A`, and negative codes such as -99.99 and -999 that lie far from
#'   the column's other values. They become `NA`. Up to ten rows running that
#'   hold no number at all are taken for holidays, which [log_returns()] and
#'   [log_ranges()] pass over; the attribute `holidays` lists them, and the
#'   class `qdar_holidays` keeps it when you take columns.
#' * **Dates**: those of [qdar_input]; a year, a month, a day and a time of day
#'   may also stand in columns of their own. A month or a year gets its first
#'   day.
#'
#' @section Limits:
#' A file may hold `r limits$file_mb` MB when unpacked, and
#' `r format_count(limits$cells)` cells in `r format_count(limits$columns)`
#' columns. The table must begin within `r format_count(probe_rows)` lines. A
#' large file is read many times faster if it is unpacked, in UTF-8, and holds
#' one table whose rows follow one another without a break.
#'
#' @param file The path of a file.
#' @param ... Must be empty.
#' @param dec The decimal mark, `"."` or `","`. It is needed only if every
#'   number can be read both ways, as `1,234` can.
#' @param date_order `"dmy"`, `"mdy"` or `"ymd"`. It is needed only if every
#'   date can be read in two ways, as `01/02/2023` can.
#' @param tz The market's time zone, one of [OlsonNames()]. Unix times and times
#'   with an offset are moved to it, and other times are taken to be in it. By
#'   default times keep the clock on which they are written.
#' @param na Further cells that mark a missing value, as text or numbers.
#' @param table Which of several tables, one below the other, to read.
#' @param sheet The name or number of a workbook's sheet. The default is the
#'   first visible one that holds a table.
#' @param sep,encoding The separator and the encoding (see [iconvlist()]) of a
#'   text file, should they be guessed wrongly.
#' @return A data frame, oldest first: `date`, then the file's other columns in
#'   their order, with numbers as numbers. `date` is a `Date`, or a `POSIXct` if
#'   a day has several times. The message has the class `qdar_message_read`.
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
