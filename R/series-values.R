# The value columns of a container, as plain numbers.

#' Read one column as numbers.
#' @param x Any vector.
#' @param arg String: the argument's name.
#' @param column String or `NULL`: the column's name.
#' @inheritParams as_raw_series
#' @return A double vector without attributes. It may hold `NA` and `Inf`.
#' @noRd
as_values <- function(x, arg, column, is_regressor) {
  if (is.numeric(x) || is.logical(x) && (is_regressor || all(is.na(x)))) {
    return(plain_doubles(x))
  }
  if (!is.character(x) && !is.factor(x)) {
    qdar_abort(c(
      "{.arg {arg}} must hold numbers, not values of class {class(x)[1L]}.",
      i = if (!is.null(column)) "They are in the column {.val {column}}."
    ))
  }
  text_values(x, arg, column, is_regressor)
}

#' As `as_values()`, for text or a factor.
#' @inherit as_values
#' @noRd
text_values <- function(x, arg, column, is_regressor) {
  cells <- stats::setNames(list(tidy_cells(x)), column %||% arg)
  # The categories "R1" and "3M" could be read as amounts.
  categories <- is_regressor && is_label_column(cells[[1L]])
  read <- if (!categories) read_numbers(cells, list(arg = arg))
  values <- read$columns[[1L]]
  # A word may be a header that was read as a row, so only a mark is missing.
  words <- read$missing[!is_missing_mark(read$missing)]
  text <- clean_text(x)
  at <- c(match(words, text), which(!is.na(text)))[1L]
  # A bare vector of text is more likely a mistake than a column is.
  if (!is.numeric(values) || length(words) > 0L || is.null(column)) {
    qdar_abort(c(
      sprintf("{.arg {arg}} must be numeric, but holds text: {.val {text[at]}}
               at position %d.", at),
      i = if (is.null(column)) {
        "If it is numbers as text, use {.code as.numeric(as.character({arg}))}."
      } else {
        "It is in the column {.val {column}}. If it marks a missing value, set
         it to NA. {.fn read_series} reads most files as they come."
      },
      i = if (is_regressor) {
        "For categories in a factor {.code f}, give their dummies:
         {.code {arg} = model.matrix(~f)[, -1]}."
      }
    ), c(if (is_regressor) "qdar_error_factor", "qdar_error_text"))
  }
  values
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

#' Trim cells, whatever their encoding, and mark the empty ones as missing.
#' @param x Character vector or factor.
#' @return Character vector in UTF-8.
#' @noRd
clean_text <- function(x) {
  x <- as.character(x)
  if (anyDuplicated(x) > 0L) {
    return(by_distinct(x, clean_text))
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

#' As `clean_text()`, but NA is a ticker too.
#' @param x Character vector or factor.
#' @return Character vector.
#' @noRd
clean_labels <- function(x) {
  by_distinct(x, function(x) replace(clean_text(x), x %in% "NA", "NA"))
}

#' @param x A vector of names or of whole numbers.
#' @return Character vector.
#' @noRd
as_labels <- function(x) {
  if (!is.numeric(x)) {
    return(clean_labels(as.character(x)))
  }
  by_distinct(plain_doubles(x), function(x) {
    replace(sprintf("%.15g", x), is.na(x), NA)
  })
}

#' Apply a function to each distinct value once: a long table repeats its dates
#' and symbols.
#' @param x A vector.
#' @param f Function of a vector, which gives one value for each element.
#' @return `f(x)`.
#' @noRd
by_distinct <- function(x, f) {
  kinds <- unique(as.vector(x))
  f(kinds)[match(x, kinds)]
}
