# A fund: a book with a net asset value, and perhaps a benchmark. The
# benchmark's assets are among the book's, so its risk, and that of the
# difference, are those of two more sets of exposures.

#' @param book A `qdar_book`, perhaps without its history.
#' @inheritParams portfolio
#' @return `book`, with those that were given. It must be rebuilt.
#' @noRd
with_fund <- function(book, nav, benchmark) {
  if (!is.null(nav)) book$nav <- check_number(nav, "nav", 0, open = TRUE)
  if (is.null(benchmark)) {
    return(book)
  }
  if (is.null(book_nav(book))) {
    qdar_abort(c(
      "A {.arg benchmark} needs {.arg nav}, the fund's net asset value.",
      i = "The book is compared with a holding of the benchmark of that worth."
    ))
  }
  if (rlang::is_string(benchmark) && !utils::file_test("-f", benchmark)) {
    benchmark <- stats::setNames(1, benchmark)
  }
  rows <- further_positions(book, benchmark, "benchmark", "weight")$rows
  check_benchmark(rows)
  book$benchmark <- rows[names(rows) != "stated_row"]
  book
}

#' @param rows Data frame from `as_positions()`.
#' @return `NULL`, if they are weights of about the whole fund.
#' @noRd
check_benchmark <- function(rows) {
  if (any(rows$kind != "weight")) {
    qdar_abort("{.arg benchmark} needs the column {.field weight}, and no other
                size.")
  }
  total <- sum(rows$amount)
  if (abs(total - 1) > 0.01) {
    is_grave <- total <= 0 || total > 10
    (if (is_grave) qdar_abort else qdar_warn)(c(
      "The weights of {.arg benchmark} sum to {signif(total, 3)}, not to 1.",
      i = "Give them as fractions, and list any rest as {.val cash}."
    ), if (!is_grave) "qdar_warning_benchmark")
  }
}

#' @inheritParams with_fund
#' @return Number or `NULL`: what the whole fund is worth. Without a `nav`, a
#'   book of weights counts in percent.
#' @noRd
book_nav <- function(book) {
  book$nav %||% if (is_weighted(book)) 100
}

#' @inheritParams with_fund
#' @return Data frame: its holdings, and then those of any benchmark.
#' @noRd
all_holdings <- function(book) {
  if (is.null(book$benchmark)) {
    return(book$holdings)
  }
  bind_tables(book$holdings, book$benchmark)
}

#' @inheritParams with_fund
#' @return `book`, holding its benchmark. Ask it only for exposures and days.
#' @noRd
benchmark_of <- function(book) {
  replace(book, "holdings", list(book$benchmark))
}

#' @param risk A table of the `VaR` and the `ES` of `exposure`.
#' @inheritParams exposure_risk
#' @param benchmark `NULL`, or the same as `exposure` for the benchmark.
#' @return `risk`, with the columns that `?portfolio` lists for a fund.
#' @noRd
with_fund_figures <- function(risk, book, exposure, request, benchmark) {
  if (!is.null(book$nav)) {
    risk[c("VaR_nav", "ES_nav")] <- lapply(risk[c("VaR", "ES")], function(x) {
      100 * x / book$nav
    })
  }
  if (!is.null(benchmark)) {
    request$confidence <- NULL
    active <- less(exposure, benchmark)
    passive <- part_risk(book, benchmark, request)$VaR
    risk$VaR_ratio <- ifelse(risk$VaR == 0, 0, risk$VaR / passive)
    risk$VaR_active <- part_risk(book, active, request)$VaR
    risk$tracking_error <- 100 * yearly_deviation(book, active) / book_nav(book)
  }
  risk
}

#' @param a,b Double vectors of exposures.
#' @return Their difference, which is 0 where it is only rounding error.
#' @noRd
less <- function(a, b) {
  replace(a - b, abs(a - b) <= 1e-9 * max(abs(a)), 0)
}

#' @inheritParams exposure_risk
#' @return Number: the standard deviation of a year's profit, from the days of
#'   the last year.
#' @noRd
yearly_deviation <- function(book, exposure) {
  profit <- book_profit(book, exposure, whole = TRUE)
  count <- year_length(profit$time)
  if (is_calendar(profit$time)) {
    days <- calendar_days(book$prices$time[1L])
    days <- c(days, calendar_days(profit$time))
    count <- sum(days[-1L] > max(days) - 365) / min(diff(range(days)) / 365, 1)
  }
  stats::sd(utils::tail(profit$values, ceiling(count))) * sqrt(count)
}
