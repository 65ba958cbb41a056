# Renders the template in inst/rmarkdown.

#' A risk report on one page
#'
#' Writes one self-contained HTML page: the next and the ten-step VaR and ES by
#' [cqdar()], their history with the breaches, a backtest beside historical
#' simulation, the diagnostics, and whatever was noticed in the data.
#'
#' The backtest covers the last 1000 observations at most, and needs a series of
#' 350. The page is written by a separate R process, so it is the same each
#' time: it neither sees nor changes your workspace, options or random numbers.
#'
#' To change the page, start from its template, with
#' `rmarkdown::draft("risk.Rmd", "risk-report", "qdar")` or from RStudio's menu.
#' Both need the package rmarkdown and the program pandoc.
#'
#' @section Returns, prices or levels:
#' The page says how it read `y`, and `values` settles it.
#'
#' | `values` | the model is fitted to | a loss is shown in |
#' |---|---|---|
#' | `"returns"` | `y` itself | the units of `y` |
#' | `"prices"` | [log_returns()] of `y` | percent of the position |
#' | `"levels"` | the changes of `y`, as suits yields | the units of `y` |
#'
#' The figures are those of [risk_forecast()] on that series, after
#' `set.seed(1)`. For prices, a log loss of `x` is also turned into percent of
#' the position: `100 * (1 - exp(-x / 100))` if it is long, which is below 100,
#' and `100 * (exp(x / 100) - 1)` if it is short, which has no limit. The ES is
#' the mean of those percentages beyond the VaR, with the outermost 3% of that
#' tail taken at its mean log loss.
#'
#' Without `values`, the first of these rules that fits decides. A series
#' *wanders* if each value is close to the last.
#'
#' 1. A column with a name such as `return` or `change` holds returns.
#' 2. A series that wanders, with a name such as `yield` or `spread`, holds
#'    levels.
#' 3. Positive values are prices if they wander, or have a name such as `Close`.
#' 4. A series that wanders far, and is not always positive, is refused.
#' 5. Anything else holds returns.
#'
#' So yields under another name are taken for prices: give `values = "levels"`.
#'
#' @param y A series of returns (see [qdar_input]), a series or table of prices
#'   or levels, or the path of a file that [read_series()] can read.
#' @param file The path of the page, ending in `.html`. One that exists is
#'   replaced.
#' @param ... Must be empty.
#' @param name What the page calls the series. `NULL` takes the name of the file
#'   or of the column.
#' @param values What `y` holds: `"returns"`, `"prices"` or `"levels"`. `NULL`
#'   guesses, by the rules below.
#' @param side `"long"` for a position that loses when `y` falls, or `"short"`
#'   for one that loses when it rises, as a bond does when its yield rises.
#' @inheritParams log_returns
#' @inheritParams cqdar
#' @return The path of the page, invisibly.
#' @examplesIf requireNamespace("rmarkdown") && rmarkdown::pandoc_available()
#' prices <- system.file("extdata", "sp500.csv", package = "qdar")
#' page <- risk_report(prices, tempfile(fileext = ".html"), name = "S&P 500")
#' if (interactive()) browseURL(page)
#' @export
risk_report <- function(y, file, ..., name = NULL, na.rm = FALSE,
                        values = NULL, side = "long", asymmetry = "falls") {
  check_dots(...)
  check_page(if (!missing(file)) file)
  check_flag(na.rm, "na.rm")
  if (!is.null(name) && !rlang::is_string(name)) {
    qdar_abort("{.arg name} must be one string, not {describe(name)}.")
  }
  if (!is.null(values)) {
    values <- check_choice(values, "values", c("returns", "prices", "levels"))
  }
  side <- check_side(side)
  need_package("rmarkdown")
  if (!rmarkdown::pandoc_available()) {
    qdar_abort(c(
      "A report needs the program pandoc, which was not found.",
      i = "Install it, or run this in RStudio, which includes it."
    ))
  }
  noticed <- NULL
  note <- function(remark) {
    text <- conditionMessage(remark)
    noticed <<- c(noticed, stats::setNames(text, class(remark)[1L]))
  }
  read <- withCallingHandlers(
    read_as(if (rlang::is_string(y)) read_series(y) else y, values, na.rm),
    qdar_warning = note, qdar_message = note
  )
  # What cannot be fitted is refused here. The page lists the rest.
  suppressMessages(suppressWarnings(
    cqdar(read$series, asymmetry = asymmetry),
    classes = "qdar_warning"
  ))
  render_report(file, list(
    y = read$series, values = read$values, guessed = is.null(values),
    side = side, asymmetry = asymmetry, noticed = noticed,
    name = c(name, if (rlang::is_string(y)) basename(y), read$name)[1L]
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

#' Render in a process and a folder of its own. No state of R or of knitr is
#' then shared with the caller, and a failure leaves `file` as it was.
#' @inheritParams risk_report
#' @param params Named list: the parameters of the template.
#' @return `NULL`.
#' @noRd
render_report <- function(file, params) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  inside <- function(name) file.path(folder, name)
  saveRDS(list(
    params = params, threads = getOption("qdar.threads"),
    libraries = c(dirname(find.package("qdar")), .libPaths()),
    pandoc = dirname(rmarkdown::pandoc_exec()),
    characters = Sys.getlocale("LC_CTYPE")
  ), inside("job.rds"))
  script <- system.file("rmarkdown", "render.R", package = "qdar")
  status <- system2(file.path(R.home("bin"), "Rscript"),
    c("--vanilla", shQuote(c(script, folder))),
    stdout = inside("log"), stderr = inside("log")
  )
  if (status != 0L) {
    qdar_abort(c(
      "The page could not be made, and {.arg file} was left as it was.",
      x = "{paste(readLines(inside('log'), warn = FALSE), collapse = ' ')}"
    ))
  }
  page <- inside("skeleton.html")
  if (!suppressWarnings(file.copy(page, file, overwrite = TRUE))) {
    qdar_abort("{.val {file}} cannot be written.", "qdar_error_file")
  }
}
