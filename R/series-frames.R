# Data frames: their times, their values, and the marks of a misread file.

#' Find the time column and the value columns of a data frame.
#' @inherit unpack
#' @inheritParams dated_series
#' @noRd
unpack_frame <- function(y, input) {
  columns <- unclass(y)
  container <- list(kind = "data.frame")
  if (is_date_and_value(columns)) {
    return(list(
      columns = columns[2L], time = as_time(columns[[1L]]),
      container = container
    ))
  }
  labels <- attr(y, "row.names")
  if (length(labels) == 0L && length(columns) > 0L) {
    qdar_abort("{.arg {input$arg}} has no observations: the table has no rows.")
  }
  columns <- tidy_columns(columns)
  check_misread(columns, labels, input$arg)
  role <- vapply(seq_along(columns), column_role, "", columns, input)
  # read.csv() renames a second "time" to "time.1".
  stem <- sub("[.]+\\d+$", "", names(columns))
  twin <- stem %in% stem[duplicated(stem)]
  dated <- role %in% c("time", "dates") | role == "count" & twin
  blocks <- date_blocks(columns, dated)
  role <- choose_time_column(role, columns, input)
  if (!is.null(blocks)) {
    return(join_by_date(dated_series(columns, role, blocks, input), input$arg))
  }
  parts <- if (any(role == "time")) {
    dated_columns(columns, role, input)
  } else {
    time <- if (is.character(labels)) dates_in_names(labels, input$arg)
    list(time = time, columns = columns[role == "value"])
  }
  with_symbols(y, c(parts, list(container = container)))
}

#' Move the symbols of a long table out of its value columns.
#' @param y A data frame.
#' @param parts Its parts, as from `unpack()`.
#' @return As `unpack()`.
#' @noRd
with_symbols <- function(y, parts) {
  at <- find_symbols(parts$columns, parts$time)
  if (length(at) == 0L) {
    return(parts)
  }
  parts$symbol_name <- names(parts$columns)[at]
  # As the user wrote them: "000001" is no number.
  symbols <- y[[parts$symbol_name]]
  if (is.null(symbols)) symbols <- parts$columns[[at]]
  parts$symbols <- as_labels(symbols)
  labels <- vapply(parts$columns, is_label_column, NA)
  parts$columns <- parts$columns[!replace(labels, at, TRUE)]
  parts
}

#' Is this the common layout that needs no search?
#' @param columns List.
#' @return A flag.
#' @noRd
is_date_and_value <- function(columns) {
  length(columns) == 2L && inherits(columns[[1L]], c("Date", "POSIXct")) &&
    is.double(columns[[2L]]) && is.null(attributes(columns[[2L]]))
}

#' Spread matrix columns, clean text, and drop the unnamed empty columns that
#' trailing separators leave.
#' @param columns Named list.
#' @return Named list of vectors.
#' @noRd
tidy_columns <- function(columns) {
  headers <- clean_labels(names(columns))
  # A byte-order mark, as read.csv() spells it in various locales.
  mark <- "^(\u00ef[.]{2}|X[.]{3}|X[.]U[.]FEFF[.])(?=\\D|$)"
  headers <- sub(mark, "", headers, perl = TRUE)
  headers[is.na(headers)] <- ""
  pieces <- lapply(unname(columns), split_columns)
  names <- as.list(headers)
  for (j in which(lengths(pieces) != 1L)) {
    own <- column_names(names(pieces[[j]]), length(pieces[[j]]), "")
    names[[j]] <- sprintf("%s %s", headers[j], own)
  }
  tidy <- lapply(unlist(pieces, recursive = FALSE), tidy_cells)
  names(tidy) <- unlist(names)
  empty <- vapply(tidy, function(x) all(is.na(x)), NA)
  tidy[!(empty & is_unnamed(names(tidy)))]
}

#' @param x A column.
#' @return `x`, with text cleaned, and read as numbers if every cell plainly is
#'   one. "1.003" is not: its point may mark the thousands.
#' @noRd
tidy_cells <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    return(if (inherits(x, "integer64")) plain_doubles(x) else x)
  }
  text <- clean_text(x)
  numbers <- suppressWarnings(by_distinct(text, as.double))
  plain <- identical(is.na(numbers), is.na(text)) &&
    (all(numbers == trunc(numbers), na.rm = TRUE) ||
       !all(grepl("^-?\\d{1,3}([.]\\d{3})?$", text) | is.na(text)))
  if (plain) numbers else text
}

#' Which headers did a reader make up for a column that had none?
#' @param header Character vector.
#' @return Logical vector.
#' @noRd
is_unnamed <- function(header) {
  grepl("^(|X|X[.]?[0-9]+|V[0-9]+|[.]{3}[0-9]+|Unnamed.*)$", header)
}

#' Catch files that were read with the wrong separator or a missing header.
#' @param columns Named list.
#' @param labels Row names.
#' @param arg String.
#' @return `NULL`.
#' @noRd
check_misread <- function(columns, labels, arg) {
  # read.csv() splits "2016-12-30;1,25" into a row name and the number 25.
  text <- c(
    if (is.character(labels)) clean_text(labels[1L]),
    if (length(columns) > 0L && is.character(columns[[1L]])) columns[[1L]][1L]
  )
  joined <- grep("[0-9\"] *[;\t|]|^[0-9]+[-/.][0-9]+[-/.][0-9]+,[-0-9]", text)
  if (length(joined) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has several fields in one cell: {.val {text[joined[1L]]}}.",
      i = "Read the file with {.fn read_series}, or with its own separator:
           {.fn read.csv} for commas, {.fn read.csv2} for semicolons,
           {.fn read.delim} for tabs."
    ))
  }
  header <- names(columns)[1L]
  dated <- grepl("^X?([0-9]{8}|[0-9]+[-/.][0-9]+[-/.][0-9]+)$", header)
  if (isTRUE(dated)) {
    qdar_abort(c(
      "The first column of {.arg {arg}} is named {.val {header}}: its first
       observation was taken for a header.",
      i = "Read the file with {.fn read_series}, or with
           {.code header = FALSE}."
    ))
  }
}

#' Refuse a container with no value column, or with too many.
#' @param parts What `unpack()` returned.
#' @param arg String: the argument's name.
#' @return Does not return.
#' @noRd
refuse_columns <- function(parts, arg = parts$input$arg) {
  priced <- parts$input$holds == "prices"
  count <- length(parts$columns)
  if (count == 0L) {
    qdar_abort("{.arg {arg}} has no column of numbers{if (priced) ' that holds
                a closing price' else ''}.")
  }
  found <- column_names(names(parts$columns), count, "column ")
  returns <- grep("^ret", found, ignore.case = TRUE)
  idle <- price_fields(found) == "volume" | vapply(parts$columns, function(x) {
    !is.numeric(x) || count_distinct(x) < 2L
  }, NA)
  pick <- c(returns, find_field(found, closing_fields), seq_len(count))
  pick <- as.double(pick[which.min(idle[pick])])
  if (identical(found, names(parts$columns))) {
    pick <- c(names(parts$time_from), parts$symbol_name, found[pick])
  }
  found <- clean_text(found)
  qdar_abort(c(
    "{.arg {arg}} must have one value column, but has {count}: {.val {found}}.",
    i = "Pick one, as in {.code {arg}[, {deparse1(pick)}]}. For several series,
         see {.fn qdar_map} and {.fn mqdar}.",
    i = if (!priced && any(price_fields(found) %in% closing_fields)) {
      "If these are prices, {.fn log_returns} makes returns from their close."
    }
  ), "qdar_error_columns")
}
