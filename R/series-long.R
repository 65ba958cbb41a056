# Long tables: several series, one below the other, told apart by a column of
# symbols.

#' Find the column that tells the series of a long table apart.
#' @param columns Named list: the columns that are not times.
#' @param time An index or `NULL`.
#' @return Integer: its position, or none if the table holds one series.
#' @noRd
find_symbols <- function(columns, time) {
  if (is.null(time) || length(columns) < 2L) {
    return(integer())
  }
  text <- vapply(columns, is_label_column, NA)
  whole <- vapply(columns, function(x) {
    is.numeric(x) && all(x == trunc(x), na.rm = TRUE)
  }, NA)
  count <- integer(length(columns))
  count[text | whole] <- vapply(columns[text | whole], count_distinct, 0L)
  # An identifier such as CRSP's PERMNO outlasts a change of ticker.
  id <- which(count > 0L & has_word(names(columns), "id"))
  if (length(id) > 0L) {
    return(id[1L][count[id[1L]] > 1L])
  }
  named <- has_word(names(columns), "symbol")
  time <- as.double(unclass(time))
  again <- mean(duplicated(time, incomparables = NA))
  if (again == 0) {
    return(utils::head(which(text & named & count > 1L), 1L))
  }
  # Unlike a volume, a share's number comes again with every date.
  coded <- again > 0.1 & count <= length(time) / 3
  candidates <- which((text | named | coded) & count > 1L)
  repeats <- vapply(columns[candidates], function(x) {
    sum(data.table::rowidv(list(x, time)) > 1L & !is.na(time))
  }, 0L)
  ranked <- order(repeats, !named[candidates], count[candidates])
  usable <- repeats <= again * length(time) / 100 | named[candidates]
  utils::head(candidates[ranked][usable[ranked]], 1L)
}

#' @param x A vector.
#' @return Integer: how many different values it has, apart from `NA`.
#' @noRd
count_distinct <- function(x) sum(!is.na(unique(x)))

#' @param x A column.
#' @return A flag: is it text, and not numbers with a few marks among them?
#' @noRd
is_label_column <- function(x) {
  is.character(x) &&
    isTRUE(mean(grepl("\\p{L}", unique(x[!is.na(x)]), perl = TRUE)) > 0.5)
}

#' @param parts What `unpack()` returned for a long table.
#' @return Named list: each symbol's rows in time order, the symbols in the
#'   order of the table.
#' @noRd
symbol_rows <- function(parts) {
  arg <- parts$input$arg
  symbols <- parts$symbols
  lost <- which(is.na(symbols) & !is.na(parts$time))
  if (length(lost) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has no {.field {parts$symbol_name}} in row {lost[1L]}.",
      i = "Fill in the symbol, or remove the row."
    ))
  }
  check_swapped(parts$time, arg)
  rows <- order(parts$time)
  split(rows, factor(symbols, unique(symbols))[rows])
}

#' @param series A series that holds all the rows of a long table.
#' @param rows What `symbol_rows()` returned, or a part of it.
#' @param arg String: the argument's name.
#' @param f Function of one symbol's series, and of its name in messages.
#' @return Named list: what `f` returned for each symbol.
#' @noRd
map_symbols <- function(series, rows, arg, f) {
  Map(function(own, arg) {
    f(in_time_order(subset_series(series, own), arg), arg)
  }, rows, sprintf("%s (%s)", arg, names(rows)))
}

#' Cut a long table into a table for each symbol.
#' @param y Any object.
#' @param arg String: the argument's name.
#' @return A named list of data frames, oldest first, with the column `date` and
#'   the value columns. `NULL` if `y` is no long table.
#' @noRd
split_long <- function(y, arg) {
  parts <- if (is.data.frame(y)) unpack(y, arg)
  if (is.null(parts$symbols)) {
    return(NULL)
  }
  table <- c(list(date = parts$time), parts$columns)
  lapply(symbol_rows(parts), function(rows) {
    list2DF(lapply(table, `[`, rows))
  })
}

#' Give each symbol of a long table a column, over the times of all of them.
#' @inheritParams symbol_rows
#' @inheritParams as_raw_series
#' @return As `unpack()`.
#' @noRd
widen <- function(parts, several) {
  arg <- parts$input$arg
  if (!several) {
    qdar_abort(c(
      "{.arg {arg}} holds several series: its column
       {.field {parts$symbol_name}} has {.val {unique(parts$symbols)}}.",
      i = "Keep the rows of one, or see {.fn qdar_map} and {.fn mqdar}."
    ), "qdar_error_columns")
  }
  long <- gather_columns(parts, FALSE)
  time <- sort(parts$time[!duplicated(unclass(parts$time))])
  columns <- map_symbols(long, symbol_rows(parts), arg, function(one, ...) {
    one$values[match(unclass(time), unclass(one$time))]
  })
  c(list(columns = columns, time = time), parts[c("container", "input")])
}
