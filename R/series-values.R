# The value columns of a container, as plain numbers.

#' Read one column as numbers.
#' @param x Any vector.
#' @param arg String: the argument's name.
#' @param column String or `NULL`: the column's name.
#' @param logical Flag: read `TRUE` and `FALSE` as 1 and 0?
#' @return A double vector without attributes. It may hold `NA` and `Inf`.
#' @noRd
as_values <- function(x, arg, column, logical) {
  if (is.numeric(x) || is.logical(x) && (logical || all(is.na(x)))) {
    return(plain_doubles(x))
  }
  if (!is.character(x) && !is.factor(x)) {
    qdar_abort(c(
      "{.arg {arg}} must hold numbers, not values of class {class(x)[1L]}.",
      i = if (!is.null(column)) "They are in the column {.val {column}}."
    ))
  }
  text <- clean_text(x)
  if (endsWith(arg, "xreg")) refuse_categories(x, text, arg, column)
  numbers <- numbers_from_text(text, arg)
  # A column stays text after its bad cells are removed, so it is read. A bare
  # vector of text is more likely a mistake.
  if (is.null(column)) {
    qdar_abort(c(
      "{.arg {arg}} must be numeric, but holds its numbers as text.",
      i = "Convert it with {.code as.numeric(as.character({arg}))}."
    ))
  }
  numbers
}

#' Refuse a regressor that holds categories, and not numbers that were misread.
#' @param x A factor or a character vector.
#' @param text Character: its cleaned cells.
#' @inheritParams as_values
#' @return `NULL`.
#' @noRd
refuse_categories <- function(x, text, arg, column) {
  labels <- unique(text[!is.na(text)])
  worded <- length(labels) > 0L && !any(grepl("^[^[:alpha:]]*[0-9]", labels))
  if (worded || is.factor(x) && is.null(column)) {
    qdar_abort(c(
      "{.arg {arg}} holds categories, such as {.val {labels[1L]}}, but a
       regressor must be numeric.",
      i = if (!is.null(column)) "They are in the column {.val {column}}.",
      i = "For a factor {.code f}, give its dummies:
           {.code {arg} = model.matrix(~f)[, -1]}.",
      i = if (!worded) {
        "If its labels are amounts, use {.code as.numeric(as.character(f))}."
      }
    ), c("qdar_error_factor", "qdar_error_text"))
  }
}

#' @param x A numeric or logical vector, of any class.
#' @return A double vector without attributes; `x` itself if it is one.
#' @noRd
plain_doubles <- function(x) {
  # The bits of an integer64 are nonsense unless its own method reads them.
  if (inherits(x, "integer64")) {
    need_package("bit64")
    return(as.double(x))
  }
  as.double(unclass(x))
}

#' @param text Character: cleaned cells.
#' @param arg String.
#' @return A double vector.
#' @noRd
numbers_from_text <- function(text, arg) {
  numbers <- suppressWarnings(as.double(gsub("\u2212", "-", text)))
  bad <- which(is.na(numbers) & !is.nan(numbers) & !is.na(text))
  if (length(bad) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} has text among its numbers, first {.val {text[bad[1L]]}} at
       position {bad[1L]}.",
      i = text_remedy(text[bad[1L]]),
      i = "{.fn read_series} reads most files as they come."
    ), "qdar_error_text")
  }
  numbers
}

#' Separators are never guessed: "1,234" is two different numbers.
#' @param cell String: text that is no number.
#' @return A cli string.
#' @noRd
text_remedy <- function(cell) {
  if (!grepl("[0-9]", cell) || startsWith(cell, "#")) {
    "If it marks a missing value, name it in {.arg na.strings} when you read
     the file. If it is a heading, {.arg skip} the lines above the header."
  } else if (grepl("^[(].*[)]$|[0-9]-$", cell)) {
    "If it is a negative number, write it with a minus sign in front."
  } else if (grepl("[0-9][. ][0-9]{3},[0-9]", cell)) {
    "Remove the marks between the thousands, then turn the decimal comma into a
     point."
  } else if (grepl("^[-+]?[0-9]*,[0-9]+(e[-+]?[0-9]+)?$", cell, TRUE)) {
    "For decimal commas, read the file with {.fn read.csv2} or
     {.code dec = \",\"}. If the commas mark thousands, remove them."
  } else {
    "Remove thousands separators and signs such as % or $, for example with
     {.fn gsub} or {.fn readr::parse_number}."
  }
}

#' Trim cells, whatever their encoding, and mark the empty ones as missing.
#' @param x Character vector or factor.
#' @return Character vector in UTF-8.
#' @noRd
clean_text <- function(x) {
  x <- as.character(x)
  if (anyDuplicated(x) > 0L) {
    return(by_kind(x, clean_text))
  }
  foreign <- which(grepl("[^\001-\177]", x, useBytes = TRUE, perl = TRUE))
  if (length(foreign) > 0L) {
    cells <- x[foreign]
    cells <- ifelse(validUTF8(cells),
      iconv(cells, "UTF-8", "UTF-8"), iconv(cells, "latin1", "UTF-8")
    )
    x[foreign] <- gsub("[\ufeff\u200b\u00a0\u202f]", " ", cells)
  }
  x <- gsub("^\\s+|\\s+$", "", x, perl = TRUE)
  replace(x, x %in% c("", "NA"), NA)
}

#' A long table repeats its dates and symbols, so work on each once.
#' @param x A vector.
#' @param f Function of a vector, which gives one value for each element.
#' @return `f(x)`.
#' @noRd
by_kind <- function(x, f) {
  kinds <- unique(as.vector(x))
  f(kinds)[match(x, kinds)]
}
