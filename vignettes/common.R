# What the vignettes share.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 8, fig.height = 3.2, dpi = 72,
  fig.retina = 1, margins = TRUE
)
knitr::knit_hooks$set(margins = function(before) {
  if (before) par(mar = c(4, 4, 2, 1))
  NULL
})
options(knitr.kable.NA = "")
set.seed(1)

#' @param name String: a script in inst/bench.
#' @return A data frame: its stored results.
stored <- function(name) {
  file <- paste0(name, ".csv")
  read.csv(system.file("bench", "results", file, package = "qdar"))
}

#' @param x Numeric vector.
#' @param digits Integer: decimals.
#' @return A string: its range.
span <- function(x, digits = 1) {
  ends <- formatC(range(x, na.rm = TRUE), digits, format = "f")
  paste(unique(ends), collapse = " to ")
}

#' @param x A data frame.
#' @param columns Character: its columns to show, named by their headings.
#' @param ... Arguments of `knitr::kable()`.
#' @return A table for the page.
named_table <- function(x, columns, ...) {
  knitr::kable(x[columns], col.names = names(columns), row.names = FALSE, ...)
}

#' @param x Character: distributions, as the stored results name them.
#' @return Character: the same for a reader.
error_names <- function(x) sub("^t([0-9]+)$", "Student's t(\\1)", x)

#' @param ratio Numeric vector: errors, divided by those of a benchmark.
#' @return Character: the differences in percent, with their signs.
error_change <- function(ratio) sprintf("%+.1f%%", 100 * (ratio - 1))
