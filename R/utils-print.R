# Prints go through these functions, which write text at the console and
# Markdown in a knitted document, so that no result words its print twice.

# `markdown` is set while a result prints itself for a document.
medium <- list2env(list(markdown = FALSE))

# It tells lines of Markdown from whatever else a print writes.
markdown_mark <- "\001"

# A page holds this many columns of figures.
page_columns <- 8L

#' Print paragraphs, wrapped to the console.
#' @param text Character vector or `NULL`: a paragraph in each element.
#' @param exdent Integer: the indent of the lines after the first.
#' @return `NULL`.
#' @noRd
cat_wrapped <- function(text, exdent = 0L) {
  if (medium$markdown) {
    return(write_markdown(rbind(escape_markdown(text), "")))
  }
  width <- min(getOption("width"), 80L)
  writeLines(strwrap(text, width = width, exdent = exdent))
}

#' Print a table.
#' @param x A data frame, whose row names are left out; a matrix, whose row
#'   names are shown; or a named vector.
#' @param digits Integer or `NULL`: the significant digits of numbers.
#' @return `NULL`.
#' @noRd
print_table <- function(x, digits = NULL) {
  if (medium$markdown) {
    write_table(x, digits)
  } else if (is.data.frame(x)) {
    print.data.frame(x, digits = digits, row.names = FALSE)
  } else {
    print(x, digits = digits, quote = FALSE, right = TRUE)
  }
  invisible(NULL)
}

#' Print estimates with their tests.
#' @param table Double matrix from `coefficient_table()`.
#' @param digits Integer.
#' @return `NULL`.
#' @noRd
print_coefficients <- function(table, digits) {
  if (!medium$markdown) {
    stats::printCoefmat(table, digits = digits, signif.stars = FALSE)
    return(invisible(NULL))
  }
  estimates <- table[, 1:2, drop = FALSE]
  known <- replace(estimates, is.na(estimates), 0)
  shown <- cbind(
    format_terms(estimates, digits, like = known),
    sprintf("%.2f", table[, 3L]), format_p(table[, 4L])
  )
  print_table(array(shown, dim(table), dimnames(table)))
}

#' @inheritParams print_table
#' @return `NULL`.
#' @noRd
write_table <- function(x, digits) {
  if (is.data.frame(x)) {
    return(write_cells(as.matrix(format.data.frame(x, digits = digits))))
  }
  cells <- format(if (is.matrix(x)) x else t(x), digits = digits)
  columns <- seq_len(ncol(cells))
  for (block in split(columns, (columns - 1L) %/% page_columns)) {
    write_cells(cbind(rownames(cells), cells[, block, drop = FALSE]))
  }
}

#' @param cells Character matrix with column names.
#' @return `NULL`.
#' @noRd
write_cells <- function(cells) {
  figures <- grepl("^\\s*([-<(]?[0-9.]|NA\\b|-?Inf\\b|$)", cells)
  right <- colSums(array(!figures, dim(cells))) == 0L
  text <- array(escape_markdown(cells), dim(cells))
  write_markdown(knitr::kable(text, "pipe",
    col.names = escape_markdown(colnames(cells)),
    align = ifelse(right, "r", "l")
  ))
}

#' @param lines Character vector: a block of Markdown.
#' @return `NULL`.
#' @noRd
write_markdown <- function(lines) {
  writeLines(paste0(markdown_mark, c("", lines, "")))
}

#' Keep text from being read as markup.
#'
#' It uses character references, since R Markdown reads `\[` as mathematics.
#' @param text Character vector or `NULL`.
#' @return Character vector, each element on one line.
#' @noRd
escape_markdown <- function(text) {
  text <- trimws(gsub("[[:space:][:cntrl:]]+", " ", as.character(text)))
  markup <- gregexpr(paste(
    "[][\\\\`*|$#~^@&{}]", "<(?![0-9= ])", "^[>:+]", "^-(?= )",
    "(?<![[:alnum:]])_|_(?![[:alnum:]])",
    sep = "|"
  ), text, perl = TRUE)
  regmatches(text, markup) <- lapply(regmatches(text, markup), function(marks) {
    sprintf("&#%d;", vapply(marks, utf8ToInt, 0L))
  })
  text
}
