#' Results in knitted documents
#'
#' In R Markdown and Quarto, a result that stands alone on a line of a chunk
#' comes out as formatted tables and sentences, with the same content as at the
#' console. Use `print(x)` to keep the look of the console, or `knitr::kable(x)`
#' for the single table of [tidy()][qdar-tables]. Names from your data are shown
#' as plain text, and are never read as markup.
#'
#' @return `knitr::knit_print()` gives Markdown of class `knit_asis`.
#' @seealso [qdar-autoplot], [qdar-interfaces]
#' @examplesIf requireNamespace("knitr", quietly = TRUE)
#' fit <- qdar(sp500_weekly, p = 1, tau = 0.05, center = TRUE)
#' cat(knitr::knit_print(summary(fit)))
#' knitr::kable(diagnose(fit), digits = 3)
#' @name qdar-documents
#' @evalNamespace sprintf("S3method(knitr::knit_print, %s, knit_result)",
#'   c(list_results, table_results, "qdar_roll", "qdar_map"))
NULL

# A page lists this many rows.
page_rows <- 20L

#' The `knit_print()` method of every result.
#' @param x A result.
#' @param ... What knitr passes to every method; unused.
#' @return Markdown; in other kinds of document, the console's print.
#' @noRd
knit_result <- function(x, ...) {
  format <- knitr::opts_knit$get("out.format")
  if (!is.null(format) && !format %in% c("markdown", "jekyll")) {
    return(invisible(print(x)))
  }
  medium$markdown <- TRUE
  on.exit(medium$markdown <- FALSE)
  lines <- utils::capture.output(print(x))
  if (!any(startsWith(lines, paste0(markdown_mark, "|")))) {
    lines <- c(lines, utils::capture.output(print_first_rows(x)))
  }
  marked <- startsWith(lines, markdown_mark) | !nzchar(lines)
  lines <- ifelse(marked, substring(lines, 2L), paste0("    ", lines))
  text <- paste(c("", "", lines, "", ""), collapse = "\n")
  knitr::asis_output(gsub("\n{3,}", "\n\n", text))
}

#' The table of a result whose print has none.
#' @inheritParams knit_result
#' @return `NULL`.
#' @noRd
print_first_rows <- function(x) {
  # What qdar_map() collects need not be tables.
  table <- tryCatch(tidy(x), qdar_error = function(error) NULL)
  if (!is.null(table)) {
    print_table(utils::head(table, page_rows), 4L)
  }
  if (NROW(table) > page_rows) {
    cat_wrapped(sprintf(
      "The first %d of %s rows.", page_rows, format_count(nrow(table))
    ))
  }
}
