# Renders the template in inst/rmarkdown.

#' A risk report on one page
#'
#' Writes one self-contained HTML page: the next and the ten-step VaR and ES by
#' [cqdar()], their history with the breaches, a backtest beside historical
#' simulation, the diagnostics, and whatever was noticed in the data.
#'
#' The backtest covers the last 1000 observations at most, and needs a series of
#' 350. The page is the same each time, and R's random numbers are left alone.
#'
#' To change the page, start from its template, with
#' `rmarkdown::draft("risk.Rmd", "risk-report", "qdar")` or from RStudio's menu.
#' Both need the package rmarkdown and the program pandoc.
#'
#' @param y A series of returns (see [qdar_input]); or a table of prices, or the
#'   path of a file that [read_series()] can read. A table holds prices if a
#'   column is named as a close is, or if all its values are positive.
#' @param file The path of the page, ending in `.html`. One that exists is
#'   replaced.
#' @param ... Must be empty.
#' @param name What the page calls the series. `NULL` takes the name of the file
#'   or of the column.
#' @inheritParams log_returns
#' @return The path of the page, invisibly.
#' @examplesIf requireNamespace("rmarkdown") && rmarkdown::pandoc_available()
#' prices <- system.file("extdata", "sp500.csv", package = "qdar")
#' page <- risk_report(prices, tempfile(fileext = ".html"), name = "S&P 500")
#' if (interactive()) browseURL(page)
#' @export
risk_report <- function(y, file, ..., name = NULL, na.rm = FALSE) {
  check_dots(...)
  check_page(if (!missing(file)) file)
  if (!is.null(name) && !rlang::is_string(name)) {
    qdar_abort("{.arg name} must be one string, not {describe(name)}.")
  }
  need_package("rmarkdown")
  if (!rmarkdown::pandoc_available()) {
    qdar_abort(c(
      "A report needs the program pandoc, which was not found.",
      i = "Install it, or run this in RStudio, which includes it."
    ))
  }
  noticed <- list()
  note <- function(condition) {
    noticed[[class(condition)[1L]]] <<- conditionMessage(condition)
  }
  series <- withCallingHandlers(
    report_series(y, na.rm),
    qdar_warning = note, qdar_message = note
  )
  # What cannot be fitted is refused here, and not from within the page.
  suppressWarnings(cqdar(series), classes = "qdar_warning")
  render_report(file, list(
    y = series, noticed = noticed,
    name = c(name, if (rlang::is_string(y)) basename(y), series$name)[1L]
  ))
  invisible(file)
}

#' @param file Any object: the user's argument.
#' @return `NULL`, if a page may be written there.
#' @noRd
check_page <- function(file) {
  if (!rlang::is_string(file) || !grepl("(?i)[.]html?$", file, perl = TRUE)) {
    qdar_abort(c(
      "{.arg file} must be the path of the page to write, not
       {describe(file)}.",
      i = "It must end in {.val .html}, as {.val risk.html} does."
    ), "qdar_error_file")
  }
  folder <- dirname(file)
  if (dir.exists(file) || !dir.exists(folder) || file.access(folder, 2L) < 0) {
    qdar_abort(c(
      "{.arg file} cannot be written: {.val {file}}.",
      i = "Name a file in a folder that exists, and that you may write to."
    ), "qdar_error_file")
  }
}

#' @inheritParams risk_report
#' @return A `qdar_series` of returns.
#' @noRd
report_series <- function(y, na.rm) {
  if (rlang::is_string(y)) y <- read_series(y)
  columns <- suppressMessages(unpack(y, "y", prices = TRUE))$columns
  numbers <- unlist(Filter(is.numeric, columns), use.names = FALSE)
  named <- any(price_fields(as.character(names(columns))) %in% closing_fields)
  if (named || length(numbers) > 0L && all(numbers > 0, na.rm = TRUE)) {
    y <- log_returns(y, na.rm = na.rm)
  }
  series <- as_series(y, na.rm = na.rm)
  series$rows <- seq_along(series$rows)
  series
}

#' Render in a folder of its own, so that a failure leaves `file` as it was.
#' @inheritParams risk_report
#' @param params Named list: the parameters of the template.
#' @return `NULL`.
#' @noRd
render_report <- function(file, params) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  file.copy(system.file(
    "rmarkdown", "templates", "risk-report", "skeleton", "skeleton.Rmd",
    package = "qdar"
  ), folder)
  # A report may be made from within another document's chunk.
  old <- options(knitr.duplicate.label = "allow")
  on.exit(options(old), add = TRUE)
  page <- with_simulation_seed(1L, function() {
    rmarkdown::render(file.path(folder, "skeleton.Rmd"),
      params = params, envir = new.env(parent = globalenv()), quiet = TRUE
    )
  })
  if (!suppressWarnings(file.copy(page, file, overwrite = TRUE))) {
    qdar_abort("{.val {file}} cannot be written.", "qdar_error_file")
  }
}
