# risk_report(): checks its arguments, and renders the template in
# inst/rmarkdown with the figures of show-report-figures.R.

#' A risk report, with a first page for a committee
#'
#' Writes the risk of a series or of a book to a self-contained web page, a Word
#' document or a PDF. The first page of A4 begins with anything that is wrong
#' with the data. It gives the Value-at-Risk (VaR) and Expected Shortfall (ES)
#' from [cqdar()] in round amounts, beside the slower figure of historical
#' simulation on the last 500 observations, and ends with the traffic light. For
#' a book it adds the limits, the causes of the change, a picture of the
#' contributions, and the scenarios. An appendix has the figures in full, the
#' backtest with the dates of its breaches, and checks of the model.
#'
#' These are risk measures, and not a bank's capital requirement. There are no
#' liquidity horizons, and options are not priced.
#'
#' The backtest covers at most the last 1000 observations, and needs a series of
#' at least 350. The report is the same each time: it neither depends on nor
#' changes your workspace, options or random numbers.
#'
#' To change the report, start from its template, with
#' `rmarkdown::draft("risk.Rmd", "risk-report", "qdar")` or from RStudio's menu.
#' The template lays out the figures that `file = NULL` returns. Writing a file
#' needs the package rmarkdown and the program pandoc. A PDF also needs
#' pdflatex, which sets only Latin letters.
#'
#' @section A book:
#' The figures are in money, and are those that [risk_forecast()] gives after
#' `set.seed(1)`. Their change is measured from the book as it stood at the
#' previous close, or at `from`, and is split by [risk_change()]. The backtest
#' uses the positions that were held on each day. If their dates go back less
#' than 100 days, it uses today's positions throughout, and says so. To keep it
#' quick, a book of over 125 positions is tested on fewer days in proportion,
#' down to the 250 of the traffic light; [roll_forecast()] tests any span. A
#' table lists the 15 largest contributions, and the sum of the rest. The
#' amounts that are long, short and net leave out cash, currencies and
#' sensitivities, so a currency hedge is no short; the net amount in each
#' currency is given apart.
#'
#' @section Returns, prices or levels:
#' `y` may hold returns, prices, or levels such as yields. Say which with
#' `values`; the page states how it read the data.
#'
#' | `values` | the model is fitted to | a loss is shown in |
#' |---|---|---|
#' | `"returns"` | `y` itself | the units of `y` |
#' | `"prices"` | [log_returns()] of `y` | percent of the position |
#' | `"levels"` | the changes of `y`, as suits yields | the units of `y` |
#'
#' The figures are those that [risk_forecast()] gives for that series after
#' `set.seed(1)`. For prices, a loss of `x` in log returns is also converted to
#' percent of the position. That is `100 * (1 - exp(-x / 100))` for a long
#' position, which cannot reach 100, and `100 * (exp(x / 100) - 1)` for a short
#' one, which has no limit. The ES is the mean of those percentages beyond the
#' VaR, except that the outermost 3% of that tail is converted at its mean log
#' loss.
#'
#' If you leave out `values`, the first of these rules that applies decides. A
#' series is said to *wander* if each value is close to the one before.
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
#'   or levels, the path of a file that [read_series()] can read, or a book from
#'   [portfolio()].
#' @param file The path of the report, ending in `.html`, `.docx` or `.pdf`. One
#'   that exists is replaced. `NULL` writes nothing, and returns its figures.
#' @param ... Must be empty.
#' @param name What the page calls the series. `NULL` takes the name of the file
#'   or of the column.
#' @param values What `y` holds: `"returns"`, `"prices"` or `"levels"`. `NULL`
#'   guesses, by the rules below.
#' @param side `"long"` for a position that loses when `y` falls, or `"short"`
#'   for one that loses when it rises, as a bond does when its yield rises. For
#'   a book, `"short"` reverses every position.
#' @param alpha Tail probabilities, such as 0.01 for the 99% VaR. The first is
#'   the one that heads the page, is split into contributions, and is
#'   backtested.
#' @param n.ahead A whole number: the longer horizon to show beside the next
#'   period.
#' @param scenarios,limits,from For a book, `NULL` or as for [scenarios()],
#'   [risk_limits()] and [risk_change()].
#' @param by For a book, labels by which to split its [contributions()], besides
#'   any groups, the assets and any currencies. The first split is drawn.
#' @inheritParams log_returns
#' @inheritParams cqdar
#' @return The path of the report, invisibly. With `file = NULL`, a list of its
#'   figures, and of the `name`, `values`, `side`, `alpha` and `n.ahead` that
#'   they were made with:
#'
#' | element | holds |
#' |---|---|
#' | `guessed` | whether `values` was guessed |
#' | `n`, `span` | the number of observations, and their first and last dates |
#' | `period`, `year` | a word for one step, and the steps in a year |
#' | `fit`, `tau` | the model, and the quantile level of the first `alpha` |
#' | `risk` | `VaR` and `ES` by `horizon` and `alpha`, and a fund's figures |
#' | `slow` | the same by historical simulation, with its `window` |
#' | `known_days` | sentences on the events and the calendar ahead |
#' | `change` | the change of those figures since the period before |
#' | `stress` | those of the worst year, with `from`, `to` and any `note` |
#' | `backtest` | the `run`, its `tests` and its `breaches` |
#' | `diagnostics` | the p-values `p` of [diagnose()], and their `alpha` |
#' | `noticed` | warnings and messages about the data, named by class |
#' | `book` | its `unit`, `nav`, `positions`, `totals` and `currencies` |
#' | `contributions` | a book's [contributions()], for each split |
#' | `causes` | the result of [risk_change()] |
#' | `limits`, `scenarios` | those of [risk_limits()] and [scenarios()] |
#'
#' For prices, `risk` also has `log_VaR` and `log_ES`. Its `error` is the
#' relative standard error of a simulated ES. If the data cannot give `change`,
#' `causes`, `slow` or `stress`, it is a string with the reason. The `tests`
#' have a row for the model and one for historical simulation, and `recent` has
#' the same for the last year. If there are fewer observations than the backtest
#' `needs`, it has no `run`.
#' @examples
#' file <- system.file("extdata", "sp500.csv", package = "qdar")
#' prices <- tail(read_series(file), 400)
#' if (interactive()) {
#'   browseURL(risk_report(prices, tempfile(fileext = ".html"), name = "S&P"))
#' }
#'
#' # The figures alone
#' risk_report(prices, NULL, n.ahead = 1)$risk
#' @export
risk_report <- function(y, file, ..., name = NULL, na.rm = FALSE,
                        values = NULL, side = "long", asymmetry = "falls",
                        alpha = c(0.01, 0.025), n.ahead = 10,
                        scenarios = NULL, events = NULL, limits = NULL,
                        from = NULL, by = NULL) {
  check_dots(...)
  if (missing(file) || !is.null(file)) check_page(if (!missing(file)) file)
  check_flag(na.rm, "na.rm")
  if (!is.null(name) && !rlang::is_string(name)) {
    qdar_abort("{.arg name} must be one string, not {describe(name)}.")
  }
  if (!is.null(values)) {
    values <- check_choice(values, "values", c("returns", "prices", "levels"))
  }
  request <- list(
    side = check_side(side), alpha = check_alpha(alpha),
    n.ahead = check_steps(n.ahead)
  )
  # The page quotes messages, whose numbers would follow these options.
  rlang::local_options(OutDec = ".", digits = 7L, scipen = 0L)
  asked <- list(scenarios = scenarios, limits = limits, from = from, by = by)
  given <- names(Filter(Negate(is.null), asked))
  if (inherits(y, "qdar_book")) {
    refuse_for_book(c(values = values, asymmetry = if (!missing(asymmetry)) 1))
    report <- book_report(with_events(open_book(y), events), request, asked)
  } else if (length(given) == 0L) {
    report <- series_report(y, request, values, na.rm, asymmetry, events)
  } else {
    qdar_abort("You need a book from {.fn portfolio} for {.arg {given}}.")
  }
  report$name <- name %||% report$name
  if (is.null(file)) report else render_report(report, file)
}

# The format of rmarkdown for each ending of a file's name.
report_formats <- c(
  html = "html_document", htm = "html_document", docx = "word_document",
  pdf = "pdf_document"
)

#' @param file Any object.
#' @return String: its format among `report_formats`, or `NA`.
#' @noRd
report_format <- function(file) {
  ending <- if (rlang::is_string(file)) sub("^.*[.]|^[^.]*$", "", tolower(file))
  unname(report_formats[c(ending, "")[1L]])
}

#' @param file Any object: the user's argument.
#' @return `NULL`, if a page may be written there.
#' @noRd
check_page <- function(file) {
  if (is.na(report_format(file))) {
    qdar_abort(c(
      "{.arg file} must be the path of the report to write, not
       {describe(file)}.",
      i = "It must end in {.val .html}, {.val .docx} or {.val .pdf}."
    ), "qdar_error_file")
  }
  folder <- dirname(file)
  if (dir.exists(file) || !dir.exists(folder) || file.access(folder, 2L) < 0) {
    qdar_abort(c(
      "{.arg file} cannot be written: {.val {file}}.",
      i = "Name a file in a folder that exists, and that you may write to."
    ), "qdar_error_file")
  }
  need_package("rmarkdown")
  if (!rmarkdown::pandoc_available()) {
    qdar_abort(c(
      "A report needs the program pandoc, which was not found.",
      i = "Install it, or run this in RStudio, which includes it."
    ))
  }
}

#' Render in a process and a folder of its own. No state of R or of knitr is
#' then shared with the caller, and a failure leaves `file` as it was.
#' @inheritParams risk_report
#' @param report List from `series_report()` or `book_report()`.
#' @return `file`, invisibly.
#' @noRd
render_report <- function(report, file) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  inside <- function(name) file.path(folder, name)
  saveRDS(list(
    report = report, format = report_format(file),
    threads = getOption("qdar.threads"),
    libraries = c(dirname(find.package("qdar")), .libPaths()),
    pandoc = dirname(rmarkdown::pandoc_exec()),
    characters = Sys.getlocale("LC_CTYPE")
  ), inside("job.rds"), compress = FALSE)
  script <- system.file("rmarkdown", "render.R", package = "qdar")
  status <- system2(file.path(R.home("bin"), "Rscript"),
    c("--vanilla", shQuote(c(script, folder))),
    stdout = inside("log"), stderr = inside("log")
  )
  if (status != 0L) {
    qdar_abort(c(
      "The report could not be made, and {.arg file} was left as it was.",
      i = if (report_format(file) == "pdf_document") {
        "A PDF needs the program pdflatex, and names in Latin letters. Without
         those, write {.val .html} or {.val .docx}, and print that to a PDF."
      },
      x = "{paste(readLines(inside('log'), warn = FALSE), collapse = ' ')}"
    ))
  }
  if (!suppressWarnings(file.copy(inside("report"), file, overwrite = TRUE))) {
    qdar_abort("{.val {file}} cannot be written.", "qdar_error_file")
  }
  invisible(file)
}
