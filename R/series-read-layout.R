# Reading a file, step 3: where in the grid of its cells the table lies. Its
# rows are those that have a date; titles, notes and totals are what is left.

#' Find the column of dates, by the top of a grid.
#' @param cells Character matrix.
#' @return A list: the `column`, its `kind` ("text" or "number"), and the
#'   `count` of rows that have both a date there and a number, perhaps 0.
#' @noRd
find_dates <- function(cells) {
  top <- utils::head(cells, probe_rows)
  # Dates stand near an edge of even the widest table.
  all <- seq_len(ncol(top))
  columns <- union(utils::head(all, 30L), utils::tail(all, 5L))
  top <- top[, columns, drop = FALSE]
  numeric <- looks_like_number(top)
  first <- which.max(colSums(numeric) > nrow(top) / 4)
  labels <- lapply(seq_along(columns), function(j) {
    utils::head(top[!numeric[, j] & !is.na(top[, j]), j], 50L)
  })
  owner <- rep(seq_along(labels), lengths(labels))
  labels <- unlist(labels)
  # In a file, an index is more likely a stock index.
  timed <- time_header(labels) != "" & !has_word(labels, "index", alone = TRUE)
  named <- seq_along(columns) %in% owner[timed]
  found <- data.table::rbindlist(lapply(seq_along(columns), function(j) {
    count_dates(top[rowSums(numeric) > numeric[, j], j], named[j], j == first)
  }))
  count <- found$count
  best <- order(
    count == 0, !found$varied, count <= max(count) / 2, found$kind != "text",
    !named
  )[1L]
  list(column = columns[best], kind = found$kind[best], count = count[best])
}

#' @param text Character: a column's cells in the rows that hold numbers.
#' @param named Flag: does a header call them times?
#' @param first Flag: is it the first column of numbers?
#' @return A list: the `count` and the `kind` of its dates, and if they
#'   `varied`.
#' @noRd
count_dates <- function(text, named, first) {
  dates <- text[is_dated(text, "text")]
  kind <- "text"
  # By chance a few volumes look like dates such as 20161230.
  if (length(dates) <= sum(looks_like_number(text)) / 2) {
    kind <- "number"
    dates <- text[is_dated(text, kind)]
    first <- first && length(dates) > max(2L, length(text) / 2)
    if (!may_be_times(as.double(dates), named, first)) dates <- character()
  }
  list(count = length(dates), kind = kind, varied = any(dates != dates[1L]))
}

#' @param text Character: cells.
#' @param kind String: "text", "number" or "either".
#' @return Logical vector.
#' @noRd
is_dated <- function(text, kind = "either") {
  if (kind == "text") {
    return(by_distinct(text, looks_like_date))
  }
  dated <- !is.na(time_unit(suppressWarnings(as.double(text))))
  short <- which(!dated & grepl("^\\d{6}([.]0+)?$", text, perl = TRUE))
  dated[short] <- looks_like_date(short_dates(as.double(text[short])))
  if (kind == "either") dated | is_dated(text, "text") else dated
}

#' @param grid A grid.
#' @param table Integer: which of the grid's tables.
#' @return A list:
#'   * `cells` as a matrix and as a list of `columns`, and their `lines`;
#'   * `above`: the rows before it, back to the last empty one;
#'   * `dates`: the columns that date the rows, and their `kind`;
#'   * `blocks`, as from `date_blocks()`, and the `header`;
#'   * `codes`: the numbers that the file itself declares to be missing values;
#'   * the grid's `sep` and `serial_offset`, and `notes`.
#' @noRd
find_table <- function(grid, table) {
  cells <- grid$cells
  dates <- find_dates(cells)
  if (dates$count == 0L) refuse_no_table(cells)
  blocks <- grid_blocks(cells, dates)
  if (!is.null(blocks)) {
    dates <- list(column = vapply(blocks, `[`, 0L, 1L), kind = "either")
  }
  role <- row_roles(cells, dates)
  tables <- split_tables(cells, role, dates$column)
  if (table > length(tables)) {
    qdar_abort("{.arg table} is {table}, but {.arg file} has only
                {length(tables)} table{?s}.")
  }
  lines <- tables[[table]]
  check_undated_rows(cells, role, lines, dates$column[1L])
  start <- max(0L, unlist(tables[seq_len(table - 1L)]))
  above <- rows_above(role, lines[1L], start)
  left <- sum(role[lines[1L]:length(role)] != "empty") - length(lines)
  found <- list(
    cells = cells[lines, , drop = FALSE], lines = lines,
    above = cells[above, , drop = FALSE], dates = dates$column,
    kind = dates$kind, blocks = blocks, sep = grid$sep,
    serial_offset = grid$serial_offset,
    codes = declared_codes(cells[role == "text", ]),
    notes = c(grid$notes, if (length(tables) > 1L) {
      paste0(
        if (table == 1L) "the first" else paste("number", table), " of ",
        length(tables), " tables (see `table`)"
      )
    } else if (left > 0L) {
      cli::pluralize("{left} line{?s} without a date left out")
    })
  )
  found$columns <- split_columns(found$cells)
  c(found, list(header = read_header(found)))
}

#' @param notes Character: cells outside the table, such as "Missing data are
#'   indicated by -99.99 or -999."
#' @return Double: the usual codes for a missing value that they name as such.
#' @noRd
declared_codes <- function(notes) {
  notes <- grep("(?i)\\bmissing\\b", notes, value = TRUE, perl = TRUE)
  numbers <- regmatches(notes, gregexpr("-\\d+([.]\\d+)?", notes))
  intersect(as.double(unlist(numbers)), missing_codes)
}

#' @inheritParams row_roles
#' @return As `date_blocks()`.
#' @noRd
grid_blocks <- function(cells, dates) {
  rows <- seq_len(min(nrow(cells), probe_rows))
  rows <- rows[is_dated(cells[rows, dates$column], dates$kind)]
  header <- cells[max(1L, rows[1L] - 1L), ]
  spread <- round(seq(1, length(rows)^0.5, length.out = 20L)^2)
  top <- cells[rows[unique(spread)], , drop = FALSE]
  hits <- array(is_dated(top, dates$kind), dim(top))
  twins <- header %in% header[dates$column] &
    time_header(header[dates$column]) != ""
  hits[, twins] <- is_dated(top[, twins])
  dated <- colSums(hits) > 0.8 * colSums(!is_missing_mark(top))
  # Volumes can look like dates too, but they do not only rise or only fall.
  for (j in which(dated)) {
    x <- suppressWarnings(as.double(top[hits[, j], j]))
    dated[j] <- anyNA(x) || is_monotone(x)
  }
  body <- function() split_columns(cells[rows[1L]:nrow(cells), , drop = FALSE])
  date_blocks(stats::setNames(body(), header), dated)
}

#' @param cells Character matrix.
#' @param dates What `find_dates()` returned, perhaps with several columns.
#' @return Character, for each row: "data" (a date), "numbers" (but no date),
#'   "text" or "empty".
#' @noRd
row_roles <- function(cells, dates) {
  role <- ifelse(rowSums(!is.na(cells)) > 0L, "text", "empty")
  for (j in dates$column) role[is_dated(cells[, j], dates$kind)] <- "data"
  rest <- which(role == "text")
  role[rest[holds_number(cells, rest, dates$column)]] <- "numbers"
  role
}

#' @param cells Character matrix.
#' @param rows Integer vector.
#' @param column Integer: the column of dates, which does not count.
#' @return Logical, for each of `rows`.
#' @noRd
holds_number <- function(cells, rows, column) {
  found <- logical(length(rows))
  others <- seq_len(ncol(cells))[-column]
  # Most rows have a number early on, so look at 1, 2, 4, ... columns at a time.
  for (j in split(others, ceiling(log2(seq_along(others))))) {
    open <- cells[rows[!found], j, drop = FALSE]
    found[!found] <- rowSums(looks_like_number(open)) > 0L
  }
  found
}

#' Cut the dated rows into tables. After a gap a table goes on, as over a page
#' break, unless a new heading stands there or the dates begin again.
#' @param cells Character matrix.
#' @param role What `row_roles()` returned.
#' @param column Integer: the column of dates.
#' @return List of integer vectors: the rows of each table.
#' @noRd
split_tables <- function(cells, role, column) {
  data <- which(role == "data")
  valued <- holds_number(cells, data, column)
  gap <- c(FALSE, diff(data) > 1L)
  if (any(gap)) {
    text <- which(role == "text")
    rows <- cells[text, , drop = FALSE]
    heading <- rowSums(!is_missing_mark(rows[, -column, drop = FALSE])) > 0L
    unseen <- data.table::rowidv(split_columns(rows)) == 1L
    in_gap <- function(lines) c(FALSE, diff(findInterval(data, lines)) > 0L)
    # In a long table the same date comes again under another symbol.
    sample <- cells[data[which.max(valued)], ]
    keys <- union(column, which(!looks_like_number(sample) & !is.na(sample)))
    again <- data.table::rowidv(split_columns(cells[data, keys])) > 1L
    gap <- gap & (again | in_gap(text[heading]) & in_gap(text[unseen]))
  }
  # A date in a title, with or without a number beside it, is no table.
  group <- cumsum(gap) + 1L
  size <- tabulate(group[valued], max(group))
  unname(split(data, group)[size >= min(2L, max(size))])
}

#' @param role What `row_roles()` returned.
#' @param first Integer: the first row of a table.
#' @param start Integer: the last row of the table before it, or 0.
#' @return Integer: the rows that may hold its header.
#' @noRd
rows_above <- function(role, first, start) {
  rows <- start + seq_len(first - 1L - start)
  filled <- rows[role[rows] != "empty"]
  block <- cumsum(c(TRUE, diff(filled) > 1L))[seq_along(filled)]
  filled[block == max(block, 0L)]
}

#' Refuse a row of the table whose date is missing or unreadable.
#' @inheritParams split_tables
#' @param lines Integer: the table's dated rows.
#' @return `NULL`.
#' @noRd
check_undated_rows <- function(cells, role, lines, column) {
  first <- lines[1L]
  last <- lines[length(lines)]
  rows <- which(role == "numbers")
  # Rows of numbers that adjoin the table belong to it, if their first cell has
  # the shape of a date.
  run <- cumsum(role != "numbers")[rows]
  ends <- cumsum(role != "numbers")[c(first, last)] - c(1L, 0L)
  date <- cells[rows, column]
  shaped <- grepl("^\\W*\\p{L}{0,9}\\W*\\d.*\\d", date, perl = TRUE) &
    nchar(date) <= max(nchar(cells[lines, column])) + 2L
  inside <- rows > first & rows < last
  bad <- rows[inside | run %in% ends & shaped]
  total <- has_word(cells[bad, ], c("total", "summary"))
  dim(total) <- c(length(bad), ncol(cells))
  bad <- bad[rowSums(total) == 0L][1L]
  if (!is.na(bad)) {
    refuse_date(cells[bad, column], 1L, list(arg = "file", lines = bad))
  }
}

#' @param cells Character matrix: a grid without a table.
#' @return Does not return.
#' @noRd
refuse_no_table <- function(cells) {
  filled <- which(rowSums(!is.na(cells)) > 0L)
  if (length(filled) == 0L) {
    qdar_abort(c("{.arg file} is empty.", i = "Download or save it again."),
      class = "qdar_error_file"
    )
  }
  long <- nrow(cells) > probe_rows
  cells <- cells[filled[ceiling(length(filled) / 2)], ]
  qdar_abort(c(
    "{.arg file} has no rows of data with both a date and a number. One line
     reads {quote_cell(toString(stats::na.omit(cells)))}.",
    i = if (length(filled) == 1L) {
      "That is its only line. Download or save it again."
    } else {
      "{.code ?qdar_input} lists the forms of dates. If the separator is an
       unusual one, give {.arg sep}. For a table without dates, use
       {.fn read.csv}."
    },
    i = if (long) {
      "The table must begin within {format_count(probe_rows)} lines. If it
       begins later, delete the lines above it."
    }
  ), "qdar_error_dates")
}
