# Numbers that a table holds as text: their signs, their decimal mark, and the
# marks for a missing value.

# What a number is multiplied by for the letters after it.
magnitudes <- stats::setNames(
  c(1e3, 1e3, 1e6, 1e6, 1e6, 1e9, 1e9, 1e9, 1e12, 1e4, 1e4, 1e8, 1e8),
  c(
    "k", "K", "M", "Mio", "mn", "B", "Mrd", "bn", "T",
    "\u4e07", "\u842c", "\u4ebf", "\u5104"
  )
)

#' Take off what is written round a number: currency, percent sign, brackets.
#' @param text Character: cells.
#' @return A list: the `digits` with their sign, points and commas, and the
#'   `factor` to multiply them by.
#' @noRd
strip_number <- function(text) {
  factor <- rep(1, length(text))
  at <- which(!grepl("^-?[0-9.,]*$", text, perl = TRUE) & !is.na(text))
  if (length(at) == 0L) {
    return(list(digits = as.vector(text), factor = factor))
  }
  x <- ascii_digits(text[at])
  x <- gsub("[\u2212\u2012\u2013\u2014]", "-", x, perl = TRUE)
  money <- paste0(word_pattern("currency"), "[.]?(?<![$][.])|[\\p{Sc}%]")
  x <- trimws(gsub(money, "", x, perl = TRUE))
  x <- sub("^[(] *(.*?) *[)]$|^([0-9][0-9., ]*)-$", "-\\1\\2", x, perl = TRUE)
  x <- sub("^([-+]) +", "\\1", x, perl = TRUE)
  x <- gsub("(?<=\\d)[ '\u2019\u2009](?=\\d{3}(?!\\d))", "", x, perl = TRUE)
  suffix <- "(?<=\\d) ?(\\p{L}{1,3})[.]?$"
  size <- magnitudes[capture(suffix, x)[, 1L]]
  x[!is.na(size)] <- sub(suffix, "", x[!is.na(size)], perl = TRUE)
  factor[at[!is.na(size)]] <- size[!is.na(size)]
  list(digits = replace(as.vector(text), at, x), factor = factor)
}

#' @param digits Character, from `strip_number()`.
#' @param dec String: a decimal mark.
#' @return Logical vector: is it a number with that mark?
#' @noRd
is_number <- function(digits, dec) {
  # Groups of two are India's lakhs and crores.
  form <- "^[-+]?(?=D?\\d)(\\d*|[1-9]\\d{0,2}(G\\d{3})+|[1-9]\\d?(G\\d\\d)+G"
  form <- paste0(form, "\\d{3})(D\\d*)?([eE][-+]?\\d+)?$")
  form <- gsub("G", if (dec == ".") "," else "[.]", form, fixed = TRUE)
  form <- gsub("D", paste0("[", dec, "]"), form, fixed = TRUE)
  grepl(form, digits, perl = TRUE)
}

#' @param text Character vector or matrix: cells.
#' @return Logical, of the same shape: is it a number, with either decimal mark?
#' @noRd
looks_like_number <- function(text) {
  digits <- strip_number(text)$digits
  structure(is_number(digits, ".") | is_number(digits, ","), dim = dim(text))
}

#' @param text Character vector or matrix: cells.
#' @return Logical, of the same shape: is it empty, or a usual mark for that?
#' @noRd
is_missing_mark <- function(text) {
  structure(dim = dim(text), by_distinct(text, function(x) {
    !grepl("[\\p{L}\\p{N}]", x, perl = TRUE) |
      grepl("^#[A-Z/ ]+(0?!|[?]|[A-Za-z ]*)$", x) | has_word(x, "missing", TRUE)
  }))
}

#' Read the columns that hold numbers as text, and mark what `input$na` names as
#' missing. Labels stay text.
#' @inheritParams dated_series
#' @param is_label Logical: which columns are known to hold labels?
#' @return A list: the `columns`, the decimal `marks` that were used, and the
#'   cells that were taken for `missing`.
#' @noRd
read_numbers <- function(columns, input, is_label = FALSE) {
  at <- which(vapply(columns, is.character, NA) & !is_label)
  parsed <- Map(parse_cells, columns[at], names(columns)[at], list(input$na))
  at <- at[lengths(parsed) > 0L]
  parsed <- Filter(length, parsed)
  marks <- decimal_marks(parsed, input)
  read <- Map(cell_values, parsed, marks, names(parsed), list(input))
  read <- lapply(replace(columns, at, read), function(x) {
    na <- if (is.double(x)) suppressWarnings(as.double(input$na)) else input$na
    if (is.double(x) && anyNA(x)) na <- c(na, NaN)
    if (length(na) > 0L) replace(x, x %in% na, NA) else x
  })
  missing <- Map(function(cell, x) {
    if (anyNA(x)) as.character(unique(cell[is.na(x)]))
  }, columns, read)
  list(columns = read, marks = marks, missing = setdiff(unlist(missing), NA))
}

#' @param text Character: a column's cells.
#' @param name String or `NA`: its header.
#' @inheritParams read_series
#' @return `NULL` for labels. Else a list: the `text`, what `strip_number()`
#'   returns, and which cells are numbers with a decimal `point` and with a
#'   decimal `comma`.
#' @noRd
parse_cells <- function(text, name, na) {
  column <- strip_number(replace(text, text %in% na, NA))
  column$point <- is_number(column$digits, ".")
  column$comma <- is_number(column$digits, ",")
  number <- column$point | column$comma
  words <- text[!number & !is.na(column$digits)]
  if (length(words) > 0L) words <- words[!is_missing_mark(words)]
  # The zeros that lead a share's code are part of it.
  code <- all(grepl("^\\d+$", text[number], perl = TRUE)) &&
    any(grepl("^0\\d", text, perl = TRUE)) &&
    !price_fields(name) %in% closing_fields
  # A few kinds of word may be marks for the time before a listing.
  textual <- length(words) > sum(number) &&
    length(unique(words)) >= length(unique(text[number])) / 2
  if (!textual && !code) c(column, list(text = text))
}

#' @param column What `parse_cells()` returned.
#' @return String: the decimal mark that its own cells show, "" if they do not
#'   need one, or `NA` if they can be read both ways.
#' @noRd
shown_mark <- function(column) {
  votes <- c(sum(column$point), sum(column$comma))
  if (any(column$point != column$comma) && length(stray_cells(column)) == 0L) {
    return(c(".", ",")[which.max(votes)])
  }
  digits <- column$digits[column$point & column$comma]
  marked <- grepl("[.,]", digits, perl = TRUE)
  if (!any(marked)) {
    return("")
  }
  # Beside 987, the mark in 1,003 is one between thousands.
  size <- abs(as.double(sub("[.,].*", "", digits)))
  usual <- c(stats::median(size[!marked]), stats::median(size[marked]))
  if (!isTRUE(usual[1L] > max(99, 10 * usual[2L]))) {
    return(NA_character_)
  }
  if (any(grepl(",", digits, fixed = TRUE))) "." else ","
}

#' One "1,5" must not turn a column of "1,482" into decimals. If they were
#' decimals without their trailing zeros, a tenth of the cells would be short.
#' @inheritParams shown_mark
#' @return Integer: such cells, if they are few and alone show the mark.
#' @noRd
stray_cells <- function(column) {
  sure <- which(column$point != column$comma)
  open <- column$digits[column$point & column$comma]
  marks <- gsub("[^.,]", "", grep("[.,]", open, value = TRUE, perl = TRUE))
  form <- sprintf("^[-+]?\\d*[%s](\\d{0,2}|\\d{4,})$", marks[1L])
  few <- length(sure) < 0.03 * length(marks)
  if (few && all(grepl(form, column$digits[sure], perl = TRUE))) sure
}

#' A column that does not show its decimal mark has that of the others.
#' @param columns Named list, from `parse_cells()`.
#' @inheritParams dated_series
#' @return Character: a mark for each column.
#' @noRd
decimal_marks <- function(columns, input) {
  marks <- input$dec %||% vapply(columns, shown_mark, "")
  shown <- intersect(c(".", ","), marks)
  if (length(shown) == 1L) {
    return(rep(shown, length(columns)))
  }
  for (column in columns[is.na(marks)]) {
    # Semicolons are the custom where the point marks thousands.
    both <- identical(input$sep, ";") || length(shown) > 1L
    doubt <- if (both) "[.,]" else ","
    at <- which(column$point & grepl(doubt, column$digits))[1L]
    if (!is.na(at)) {
      stray <- utils::head(stray_cells(column), 1L)
      qdar_abort(c(
        "The numbers of {.arg {input$arg}} are ambiguous: the mark in
         {quote_cell(column$text[at])} ({row_name(at, input)}) may stand before
         decimals or between thousands.",
        x = if (length(stray) > 0L) {
          "{quote_cell(column$text[stray])} ({row_name(stray, input)}) is unlike
           the rest of its column, and may be a slip."
        },
        i = "Write them without marks between thousands.",
        i = option_hint(input, "dec", "Or give the decimal mark as
          {.code dec = \".\"} or {.code dec = \",\"}")
      ), "qdar_error_text")
    }
  }
  replace(marks, !marks %in% ",", ".")
}

#' @inheritParams shown_mark
#' @param dec String: its decimal mark.
#' @param name String: its name.
#' @inheritParams dated_series
#' @return Double vector. A cell without a digit is `NA`.
#' @noRd
cell_values <- function(column, dec, name, input) {
  text <- column$text
  number <- if (dec == ".") column$point else column$comma
  thousands <- setdiff(c(".", ","), dec)
  digits <- gsub(thousands, "", column$digits[number], fixed = TRUE)
  if (dec == ",") digits <- sub(",", ".", digits, fixed = TRUE)
  values <- rep(NA_real_, length(text))
  values[number] <- as.double(digits) * column$factor[number]
  rest <- which(!number & !is.na(column$digits))
  endless <- grepl("(?i)^[-+]?(inf|infinity|\u221e)$", text[rest], perl = TRUE)
  values[rest[endless]] <- ifelse(grepl("^-", text[rest[endless]]), -Inf, Inf)
  rest <- rest[grepl("\\p{N}", text[rest], perl = TRUE)]
  bad <- rest[!is_missing_mark(text[rest])][1L]
  if (!is.na(bad)) {
    qdar_abort(c(
      "{.arg {input$arg}} has text among its numbers: {row_name(bad, input)} has
       {quote_cell(text[bad])} in the column {.val {name}}, whose decimal mark
       is {.val {dec}}.",
      i = "Correct it, or leave it empty if it marks a missing value.",
      i = if (looks_like_number(text[bad])) {
        option_hint(input, "dec", "Or give the other mark as {.arg dec}")
      } else {
        option_hint(input, "na", "Or name it in {.arg na}")
      }
    ), "qdar_error_text")
  }
  values
}
