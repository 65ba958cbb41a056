# From a file, a table or a vector of positions to named columns with a row for
# each position. Positions are read with the `input` of R/series-table.R, which
# here also has:
#
# * `assets`, `rates`: the names of the prices, and of the exchange rates.
# * `absent`, `base`, `columns`, `kind`: as in `portfolio()`.
# * `is_trades`: `TRUE` if dated rows add up.
# * `priced`: `FALSE` if the book has only returns.
# * `notes`: what to tell the user of how the table was read.

#' @param x Any object: see [portfolio()].
#' @param input List: see above.
#' @return List of the `columns`, and of `input` with what was learnt.
#' @noRd
position_table <- function(x, input) {
  if (rlang::is_string(x)) {
    return(lengthened(read_positions(check_file(x), input)))
  }
  columns <- if (is.data.frame(x)) {
    days <- dates_in_names(rownames(x), input$arg)
    single <- Filter(function(column) NCOL(column) == 1L, as.list(x))
    c(list(date = days)[!is.null(days)], single)
  } else if (is.numeric(x) && !is.null(colnames(x))) {
    parts <- unpack(x, input$arg)
    c(list(date = parts$time)[!is.null(parts$time)], parts$columns)
  } else if (is.numeric(x) && !is.null(names(x))) {
    stats::setNames(list(names(x), unname(c(x))), c("asset", input$kind))
  }
  if (is.null(names(columns)) || NROW(x) == 0L) {
    qdar_abort(c(
      "{.arg {input$arg}} must be a named vector, a table with rows and named
       columns, or the path of a file, not {describe(x)}.",
      i = "For example, {.code c(AAPL = 1e6, SPY = -5e5)}."
    ))
  }
  names(columns) <- clean_labels(names(columns))
  input$rows <- seq_len(NROW(x))
  lengthened(list(columns = columns, input = input))
}

#' @param path String: a file that can be read.
#' @inherit position_table
#' @noRd
read_positions <- function(path, input) {
  rank <- function(cells) max(header_ranks(cells, input), 0)
  grid <- best_grid(path, input, rank, least = 2)
  cells <- grid$cells
  ranks <- header_ranks(cells, input)
  top <- which.max(ranks)
  header <- cells[top, ]
  check_one_table(cells, ranks, input)
  lines <- which(rowSums(!is.na(cells)) > 0L & seq_along(ranks) > top)
  if (all(ranks == 0) || length(lines) == 0L) {
    qdar_abort(c(
      "The file of {.arg {input$arg}} holds no positions below a header.",
      i = "It needs a line that names the columns, such as {.val asset,value}."
    ), "qdar_error_file")
  }
  cells <- cells[lines, , drop = FALSE]
  input[c("lines", "sep", "serial_offset")] <-
    list(lines, grid$sep, grid$serial_offset)
  input$notes <- c(grid$notes, if (top > 1L) paste("header in line", top))
  if (!is.null(grid$sep)) check_row_lengths(cells, header, input)
  list(columns = stats::setNames(split_columns(cells), header), input = input)
}

#' How much each row of a grid looks like the header of positions.
#' @param cells Character matrix.
#' @inheritParams position_table
#' @return Double: 2 for naming a size or the assets of a wide table, 1 for
#'   naming a column of assets, and a little for each cell. It is 0 for a row
#'   with a number.
#' @noRd
header_ranks <- function(cells, input) {
  count <- function(flags) rowSums(matrix(flags, nrow(cells)))
  is_asset <- cells %in% input$assets
  filled <- count(!is.na(cells))
  rows <- filled > 1L &
    count(by_distinct(cells, looks_like_number) & !is_asset) == 0L
  role <- array(NA_character_, dim(cells))
  role[rows, ] <- header_roles(cells[rows, ], input)
  is_sized <- count(role %in% position_kinds) > 0L
  is_named <- count(role %in% "asset") > 0L
  is_wide <- count(is_asset) >= filled / 2 & !is_named
  rows * (filled / (filled + 1) + 2 * (is_sized | is_wide) + is_named)
}

#' Refuse a second table: other positions, or other figures for known assets.
#' The header may come again, as on each page.
#' @inheritParams header_ranks
#' @param ranks What that returned.
#' @return `NULL`.
#' @noRd
check_one_table <- function(cells, ranks, input) {
  top <- which.max(ranks)
  data <- intersect(row(cells)[cells %in% input$assets], which(ranks == 0))
  named <- which(floor(ranks) == 1)
  other <- Find(function(i) !identical(cells[i, ], cells[top, ]), c(
    which(ranks >= 3), named[named > top & named < max(data, 0L)],
    data[data < top & rowSums(!is.na(cells))[data] > 1L]
  ))
  if (!is.null(other)) {
    qdar_abort(c(
      "The file of {.arg {input$arg}} has tables with different columns, at
       lines {sort(c(top, other))}.",
      i = "Keep one, or give them the same columns."
    ), "qdar_error_file")
  }
}

#' Refuse a row of data that is longer than the header. A note may be.
#' @inheritParams header_ranks
#' @param header Character vector, `NA` where empty.
#' @return `NULL`.
#' @noRd
check_row_lengths <- function(cells, header, input) {
  named <- max(which(!is.na(header)))
  beyond <- col(cells) > named & !is.na(cells)
  is_data <- row(cells) %in% row(cells)[cells %in% input$assets]
  at <- row(cells)[beyond][is_data[beyond] | looks_like_number(cells[beyond])]
  if (length(at) > 0L) refuse_row_length(named, "more", min(at), input)
}

#' Give a wide table, with a column for each asset, a row for each of its cells.
#' @param table List from `position_table()`.
#' @return Such a list. A table that is not wide is unchanged.
#' @noRd
lengthened <- function(table) {
  input <- table$input
  if (!any(names(table$columns) %in% input$assets)) {
    return(table)
  }
  columns <- Filter(function(x) !all(is.na(x)), table$columns)
  header <- names(columns)
  is_asset <- header %in% input$assets
  role <- replace(header_roles(header, input), is_asset, NA)
  if (!any(is_asset) || any(role %in% c("asset", position_kinds))) {
    return(table)
  }
  is_index <- is.na(header) | is_unnamed(header) & !is_asset
  is_time <- vapply(columns, holds_dates, NA)
  date <- c(which(role %in% "date"), which(is_time & !is_asset))[1L]
  cells <- columns[!is_index & !seq_along(columns) %in% date]
  if (is.na(date) && length(cells[[1L]]) > 1L) {
    qdar_abort("{.arg {input$arg}} has a column for each asset and several rows,
                but no dates.", "qdar_error_dates")
  }
  amount <- do.call(rbind, lapply(cells, function(x) {
    if (is.factor(x)) as.character(x) else x
  }))
  given <- which(!is.na(amount))
  row <- col(amount)[given]
  long <- list(
    date = if (!is.na(date)) columns[[date]][row],
    asset = names(cells)[row(amount)[given]]
  )
  long[[input$kind]] <- amount[given]
  input <- with_row_numbers(input, row)
  input$columns <- NULL
  input$notes <- c(input$notes, paste0(
    "a column of each asset's ", input$kind,
    if ("kind" %in% input$options) " (see `kind`)"
  ))
  list(columns = Filter(length, long), input = input)
}

#' @inheritParams position_table
#' @param keep Integer or logical vector: rows of the table.
#' @return `input`, by which messages still name those rows as the user would.
#' @noRd
with_row_numbers <- function(input, keep) {
  replace(input, c("lines", "rows"), list(input$lines[keep], input$rows[keep]))
}
