# Reading a file, step 4: the names of the table's columns.

#' @param found What `find_table()` returned.
#' @return Character: a name for each column of the grid, or `NA`.
#' @noRd
read_header <- function(found) {
  above <- found$above
  above[grepl("^[-=_:. ]*$", above)] <- NA
  used <- colSums(!is.na(found$cells)) > 0L
  values <- replace(used, found$dates, FALSE)
  # A title fills the first cell alone; a lone name may head dates and a value.
  filled <- rowSums(!is.na(above[, used, drop = FALSE]))
  wide <- filled > sum(used) / 2 | filled == sum(values) & !is.na(above[, 2L])
  if (!any(wide)) {
    return(rep(NA_character_, length(used)))
  }
  # The likeliest header names prices, then the dates, and holds few numbers.
  rows <- which(wide)
  names <- lapply(rows, function(i) setdiff(above[i, values], NA))
  prices <- lapply(names, function(x) setdiff(price_fields(x), c("", "other")))
  words <- vapply(names, function(x) sum(!looks_like_number(x)), 0L)
  dated <- time_header(above[rows, found$dates[1L]]) != ""
  best <- rows[order(-lengths(prices), -dated, -words, -rows)[1L]]
  header <- align_header(above[best, ], found, used)
  for (i in rev(seq_len(nrow(above))[-best])) {
    header <- distinguish_names(header, above[i, ], values)
  }
  sub("^#\\s*", "", header)
}

#' Make sure that the names stand above their own columns.
#' @param header Character vector.
#' @inheritParams read_header
#' @param used Logical: which columns hold anything?
#' @return `header`, moved right if it lacks the name of the first column.
#' @noRd
align_header <- function(header, found, used) {
  named <- max(which(!is.na(header)))
  width <- max(which(used))
  beyond <- found$cells[, seq_along(header) > named, drop = FALSE]
  overfull <- which(rowSums(looks_like_number(beyond)) > 0L)
  # write.table() gives row names no name.
  if (width == named + 1L && time_header(header[found$dates[1L]]) == "" &&
        length(overfull) > nrow(beyond) / 2) {
    return(c(NA, header[-length(header)]))
  }
  if (length(overfull) > 0L || named > width && identical(found$sep, " ")) {
    refuse_row_length(
      named, if (named > width) "fewer" else "more", c(overfull, 1L)[1L],
      list(arg = "file", lines = found$lines)
    )
  }
  header
}

#' @param named Integer: the cells of a header.
#' @param other String: "more" or "fewer", which a row has.
#' @inheritParams row_name
#' @return Does not return.
#' @noRd
refuse_row_length <- function(named, other, at, input) {
  qdar_abort(c(
    "The header of {.arg {input$arg}} has {named} cell{?s}, but
     {row_name(at, input)} has {other}.",
    i = "A number or a name that holds the separator must stand in quotes. Save
         the file with semicolons or tabs, or name every column."
  ), "qdar_error_file")
}

#' Lengthen equal names by another row of the header, such as the tickers.
#' @param header,row Character vectors.
#' @param values Logical: which columns hold values?
#' @return Character vector.
#' @noRd
distinguish_names <- function(header, row, values) {
  twins <- values & header %in% header[values][duplicated(header[values])]
  # A merged cell stands in the first of its columns.
  row <- c(NA, row)[cummax(seq_along(row) * (!is.na(row))) + 1L]
  longer <- trimws(paste(
    replace(header, is.na(header), ""), replace(row, is.na(row), "")
  ))
  if (length(unique(longer[twins])) > length(unique(header[twins]))) {
    header[twins] <- longer[twins]
  }
  header
}

#' Name the prices of a file without a header, if their bounds show what they
#' are.
#' @param series What `dated_columns()` returned.
#' @return `series`.
#' @noRd
name_ohlc <- function(series) {
  at <- which(vapply(series$columns, is.double, NA))[1:4]
  bar <- unname(series$columns[at])
  bounded <- if (!anyNA(at)) {
    bar[[2L]] == do.call(pmax, bar) & bar[[3L]] == do.call(pmin, bar)
  }
  if (any(bounded, na.rm = TRUE) && mean(bounded, na.rm = TRUE) > 0.9) {
    names(series$columns)[at] <- c("open", "high", "low", "close")
  }
  series
}
