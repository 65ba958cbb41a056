# Reading a large plain file: its first lines settle the layout, and fread()
# reads the rest. A column that fread() cannot read as numbers comes as text,
# and is checked like that of any file.

#' @param path String.
#' @inheritParams tidy_table
#' @return As [read_series()]. `NULL` if the file is not so regular, and must be
#'   read as a grid: a row without a date may be a note or a heading.
#' @noRd
read_bulk <- function(path, input) {
  found <- tryCatch(sample_table(path, input), qdar_error = function(e) NULL)
  table <- if (!is.null(found)) fread_table(path, found)
  found <- if (is.data.frame(table)) bulk_table(table, found, input)
  rm(table)
  input$dec <- found$dec
  if (!is.null(found)) {
    tryCatch(tidy_table(found, input), qdar_error_dates = function(e) NULL)
  }
}

#' @inheritParams read_bulk
#' @param found What `sample_table()` returned.
#' @return A data frame, unless `fread()` complained.
#' @noRd
fread_table <- function(path, found) {
  iso <- "^\\d{4}-\\d\\d-\\d\\d([ T]\\d\\d:\\d\\d:\\d\\d([.]\\d+)?)?$"
  typed <- found$kind == "number" || all(grepl(iso, found$cells[, found$dates]))
  # Times of day and the codes of shares may begin with zeros.
  coded <- has_word(found$header, c("clock", "symbol", "id"), alone = TRUE)
  text <- union(found$labels, which(coded))
  text <- if (typed) setdiff(text, found$dates) else union(text, found$dates)
  regular <- TRUE
  # Leaving fread() at a warning would leave it unfit for its next call.
  table <- try(silent = TRUE, withCallingHandlers(
    data.table::fread(
      file = path, sep = found$sep, dec = c(found$dec, ".")[1L], header = FALSE,
      skip = found$first, fill = TRUE, colClasses = list(character = text),
      na.strings = found$missing, integer64 = "double", logical01 = FALSE,
      tz = "UTC", encoding = "UTF-8", data.table = FALSE, showProgress = FALSE,
      nThread = 1L
    ),
    warning = function(warning) {
      regular <<- FALSE
      invokeRestart("muffleWarning")
    }
  ))
  if (regular && NCOL(table) == length(found$columns)) table
}

#' @inheritParams read_bulk
#' @return As `find_table()` for the top of the file, with its `first` line, the
#'   mark `dec`, the columns of `labels`, and the cells taken for `missing`.
#'   `NULL` if that does not settle the layout.
#' @noRd
sample_table <- function(path, input) {
  bytes <- readBin(path, "raw", max(2^16, file.size(path) / 200))
  end <- max(0L, utils::head(which(bytes == 10L), 300L))
  text <- file_lines(bytes[seq_len(end)], list(encoding = "UTF-8"))
  found <- find_table(text_grid(text, input$sep), 1L)
  columns <- Map(parse_cells, found$columns, found$header, list(input$na))
  labels <- which(lengths(columns) == 0L)
  numbers <- setdiff(seq_along(columns), c(labels, found$dates))
  dec <- input$dec %||%
    intersect(c(".", ","), vapply(columns[numbers], shown_mark, ""))
  settled <- length(dec) == 1L || length(dec) == 0L && found$sep == ","
  if (settled && is.null(found$blocks) && !startsWith(found$sep, " ")) {
    kinds <- setdiff(found$cells[, numbers], NA)
    c(found, list(
      first = text$lines[found$lines[1L]], dec = if (length(dec) > 0L) dec,
      labels = labels, missing = kinds[is_missing_mark(kinds)]
    ))
  }
}

#' @param table What `fread_table()` returned.
#' @inheritParams fread_table
#' @inheritParams read_bulk
#' @return `found`, with the `columns` and `lines` of the whole file; or `NULL`.
#' @noRd
bulk_table <- function(table, found, input) {
  check_cells(nrow(table), ncol(table))
  columns <- Map(bulk_column, unname(table), seq_along(table), list(found))
  if (any(lengths(columns) == 0L)) {
    return(NULL)
  }
  below <- rows_below(columns, found)
  if (length(below) > 0L) {
    found$notes <- c(found$notes, "the lines below the table left out")
    columns <- lapply(columns, `[`, -below)
  }
  dates <- columns[[found$dates]]
  spare <- is.na(found$header) & colSums(!is.na(found$cells)) == 0L
  worded <- if (found$kind == "number" && is.character(dates)) {
    !is_dated(unique(dates), "number")
  }
  if (inherits(dates, "POSIXct")) {
    columns[[found$dates]] <- stamps_time(unix_stamps(as.double(dates)), input)
  }
  if (!any(anyNA(dates), worded, !is.na(unlist(columns[spare])))) {
    found$columns <- columns
    replace(found, "lines", list(found$lines[1L] - 1L + seq_along(dates)))
  }
}

#' @param columns List, from `bulk_column()`.
#' @inheritParams bulk_table
#' @return Integer: the last rows, if they are empty or hold a note alone.
#' @noRd
rows_below <- function(columns, found) {
  rows <- utils::tail(seq_along(columns[[1L]]), 50L)
  used <- lapply(columns, function(x) !is.na(x[rows]))
  dates <- columns[[found$dates]][rows]
  if (is.character(dates)) used[[found$dates]] <- is_dated(dates, found$kind)
  rows[rows > max(rows[Reduce(`|`, used)], rows[1L])]
}

#' @param x A column from `fread()`.
#' @param j Integer: its position.
#' @inheritParams bulk_table
#' @return Dates, doubles or cleaned cells. `NULL` if a ticker was taken for a
#'   missing value, if the encoding changes, or if a quote has swallowed lines.
#' @noRd
bulk_column <- function(x, j, found) {
  if (is.object(x) && j == found$dates) {
    return(x)
  }
  if (is.numeric(x) && !is.object(x)) {
    return(as.double(x))
  }
  text <- as.character(x)
  plain <- "^(?![ '=])[ !#-~]++(?<! )\\z"
  at <- which(!grepl(plain, text, perl = TRUE, useBytes = TRUE))
  odd <- text[at]
  misread <- is.na(odd) & j %in% found$labels | !validUTF8(odd) |
    grepl("\n", odd, fixed = TRUE, useBytes = TRUE)
  if (!any(misread)) replace(text, at, clean_cells(odd))
}
