# Reading a file, step 2: from lines to a grid of cells.
#
# A grid is the whole file cut into cells, with its titles and notes. It is a
# list: `cells` (a character matrix, `NA` where empty, with a row for each line
# of the file), `notes`, for text its `sep`, and for a workbook the
# `serial_offset` in days of its date system from that of 1900.

# The layout is judged by this many rows from the top.
probe_rows <- 1000L

# Of those that work, the first is taken: a file with semicolons may hold commas
# too, but hardly the reverse.
separators <- c(
  tabs = "\t", semicolons = ";", bars = "|", commas = ",",
  "aligned columns" = "  ", spaces = " "
)

#' @param text What `file_lines()` returned.
#' @param sep String or `NULL`.
#' @return A grid.
#' @noRd
text_grid <- function(text, sep) {
  lines <- text$lines
  start <- lines[grepl("\\S", lines, perl = TRUE)][1L]
  markup <- "(?i)^\\s*(<(!|[?]xml|html|table)|[{]\\s*(\"|$)|\\[\\s*([[{]|$))"
  if (grepl(markup, start, perl = TRUE)) {
    qdar_abort(c(
      "The file holds a web page, XML or JSON, not a table: it begins with
       {quote_cell(start)}.",
      i = "Download the data as csv or xlsx."
    ), "qdar_error_file")
  }
  lines <- join_quoted(lines)
  if (is.null(sep)) sep <- guess_separator(utils::head(lines, probe_rows))
  name <- c(names(separators)[separators == sep], quote_cell(sep))[1L]
  list(cells = split_lines(lines, sep), sep = sep, notes = c(text$notes, name))
}

#' The grid of a file or a workbook that is no table of dated numbers.
#' @param path String: a file that can be read.
#' @param input List: see R/series-table.R.
#' @param rank Function of cells: how well they suit what is to be read.
#' @param least Number: the rank that is enough for a sheet.
#' @return A grid, by the separator that ranks best.
#' @noRd
best_grid <- function(path, input, rank, least = 1) {
  if (is_workbook(path)) {
    return(workbook_grid(path, input, function(cells) rank(cells) >= least))
  }
  text <- file_lines(file_bytes(path), input)
  top <- utils::head(text$lines, probe_rows)
  marks <- separators[!startsWith(separators, " ")]
  ranks <- vapply(marks, function(sep) rank(split_lines(top, sep)), 0)
  text_grid(text, marks[[which.max(ranks)]])
}

#' Bring a cell that runs over two lines, as in a header, onto the first.
#' @param lines Character vector.
#' @return Character vector of the same length.
#' @noRd
join_quoted <- function(lines) {
  odd <- which(count_of("\"", lines) %% 2L == 1L)
  opens <- grepl("(^|[,;|\t])\"[^\"]*$", lines[odd], perl = TRUE)
  # A line that begins with a digit is more likely data than the rest of a cell.
  prose <- cumsum(grepl("^\\d", lines, perl = TRUE))
  joined <- 0L
  for (k in which(opens & c(diff(prose[odd]) == 0L, FALSE))) {
    if (odd[k] > joined) {
      joined <- odd[k + 1L]
      span <- odd[k]:joined
      lines[span] <- c(
        paste(lines[span], collapse = " "), character(length(span) - 1L)
      )
    }
  }
  lines
}

#' @param mark String: one character of ASCII.
#' @param lines Character vector.
#' @return Integer: how often each line holds it.
#' @noRd
count_of <- function(mark, lines) {
  rest <- gsub(mark, "", lines, fixed = TRUE, useBytes = TRUE)
  nchar(lines, "bytes") - nchar(rest, "bytes")
}

#' @param lines Character: the top of a file.
#' @return String: the separator under which most lines are dated numbers.
#' @noRd
guess_separator <- function(lines) {
  lines <- substr(lines[nzchar(lines)], 1L, 2000L)
  rows <- integer()
  for (sep in separators) {
    used <- any(grepl(sep, lines, fixed = TRUE))
    rows[sep] <- if (used) find_dates(split_lines(lines, sep))$count else 0L
    if (rows[sep] > length(lines) / 2) break
  }
  if (max(rows) == 0L) "," else names(rows)[which.max(rows > max(rows) / 2)]
}

#' @param lines Character vector.
#' @param sep String.
#' @return Character matrix with a row for each line.
#' @noRd
split_lines <- function(lines, sep) {
  if (startsWith(sep, " ")) {
    gap <- paste0("\"[^\"]*\"(*SKIP)(*FAIL)|[ \t]{", nchar(sep), ",}")
    lines <- gsub(gap, "\t", trimws(lines), perl = TRUE)
    sep <- "\t"
  }
  width <- max(count_of(sep, lines), 1L) + 1L
  check_cells(length(lines), width)
  # One stray quote, as in a title, would change how fread() treats them all.
  cell <- sprintf("(?: *+\"(?:[^\"]++|\"\")*+\" *+|[^\"\\%s]*+)", sep)
  quoted <- grep("\"", lines, fixed = TRUE)
  sound <- sprintf("^%s(?:\\%s%s)*+$", cell, sep, cell)
  stray <- quoted[!grepl(sound, lines[quoted], perl = TRUE)]
  lines[stray] <- gsub("\"", "", lines[stray], fixed = TRUE)
  # fread() takes the width from a sample, so the first line is the widest.
  edge <- paste(rep("x", width), collapse = sep)
  path <- tempfile()
  on.exit(unlink(path))
  writeLines(c(edge, lines, edge), path, useBytes = TRUE)
  table <- try_reader(data.table::fread(
    file = path, sep = sep, dec = ".", header = FALSE, skip = 0L, fill = TRUE,
    colClasses = "character", na.strings = NULL, encoding = "UTF-8",
    data.table = FALSE, showProgress = FALSE, nThread = 1L
  ))
  cells <- unlist(lapply(table, `[`, seq_along(lines) + 1L), use.names = FALSE)
  matrix(clean_cells(cells), ncol = ncol(table))
}

#' @param rows,columns Integers: the size of a grid.
#' @return `NULL`, if it is within the limits.
#' @noRd
check_cells <- function(rows, columns) {
  if (columns > limits$columns || rows > limits$cells / columns) {
    qdar_abort(c(
      "The file has {format_count(rows)} {cli::qty(rows)}line{?s} of up to
       {format_count(columns)} cells. The limit is
       {format_count(limits$columns)} columns and {format_count(limits$cells)}
       cells.",
      i = "Split it, or read it with {.fn data.table::fread}."
    ), "qdar_error_file")
  }
}

#' @param text Character vector.
#' @param quoted Flag: are its quotes doubled, as `fread()` leaves them?
#' @return Character: trimmed cells, `NA` where empty.
#' @noRd
clean_cells <- function(text, quoted = TRUE) {
  if (quoted) text <- gsub("\"\"", "\"", text, fixed = TRUE)
  # Users put an apostrophe or = before digits that are to stay text.
  sub("^['=](?=\\d)", "", clean_labels(text), perl = TRUE)
}
