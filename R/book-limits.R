#' A book's risk against its limits
#'
#' Computes each figure that has a limit, the part of the limit that is used,
#' and whether it is breached. `risk_limits(book, "UCITS")` tests the limits of
#' a UCITS fund on its 99% Value-at-Risk (VaR) over 20 days: 20% of the net
#' asset value and, if the book has a benchmark, twice the benchmark's VaR. A
#' fund is bound by just one of the two.
#'
#' The table of limits has a row for each limit, and these columns:
#'
#' | column | holds |
#' |---|---|
#' | `measure` | the name of a figure: see below |
#' | `limit` | the most that it may be, in its own units |
#' | `alpha` | its tail probability, such as 0.01; if empty, 0.025 |
#' | `n.ahead` or `horizon` | its horizon in days; if empty, 1 |
#' | `asset`, `group`, `currency`, a label | its scope; if empty, all |
#' | `name`, `note`, `comment`, `owner` | any text, which is kept |
#'
#' The measures are the columns of [risk_forecast()]. `VaR`, `ES` and
#' `VaR_active` are in money. `VaR_nav`, `ES_nav` and `tracking_error` are in
#' percent, so 20% is 20. `VaR_ratio` is a multiple. [portfolio()] defines them.
#' Any other column is an error, since a limit that ignored it would be wrong.
#'
#' A limit for a label, such as one sector, is on those positions as a book of
#' their own, and not on their contribution. With several labels in one row, it
#' is on the positions that have them all. A limit for a `currency` is on the
#' risk of its exchange rate, net of hedges. A label's figures against the
#' benchmark use the benchmark's assets with that label, so all of those must
#' have one, or be held. A label that nothing has gets a warning, or an
#' error if it looks like a slip.
#'
#' Figures of several days are simulated. Each is the one that [risk_forecast()]
#' gives after the same [set.seed()], so set one in a scheduled script.
#'
#' @inheritParams contributions
#' @param limits A data frame, the path of a file, or `"UCITS"`.
#' @param x A result of `risk_limits()`.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_limit_check`: the table of limits, with
#'   the `alpha` and `n.ahead` that were used, each figure's `value`, the
#'   fraction of the limit that is `used`, and the flag `breached`, which is
#'   `TRUE` if the value is above the limit.
#' @examples
#' fund <- portfolio(EuStockMarkets, c(DAX = 2e6, SMI = 1e6, CAC = -5e5),
#'   nav = 2e6, benchmark = "FTSE"
#' )
#' set.seed(1)
#' risk_limits(fund, "UCITS")
#' risk_limits(fund, data.frame(
#'   measure = c("VaR", "ES_nav"), limit = c(1e5, 4), asset = c(NA, "DAX")
#' ))
#' @export
risk_limits <- function(book, limits, ...) {
  check_dots(...)
  book <- open_book(book)
  read <- as_limits(if (!missing(limits)) limits, book)
  table <- read$table
  scope <- stats::setNames(table[names(read$scope)], read$scope)
  rates <- rate_columns(book$market, names(book$rates))
  wide <- if ("currency" %in% read$scope) with_bare_series(book, rates)
  shared <- book_request(table$alpha[1L], max(table$n.ahead))
  keys <- c(scope, table[c("alpha", "n.ahead")])
  rows <- split(seq_len(nrow(table)), do.call(paste, c(keys, sep = "\n")))
  done <- with_noticed(list(value = unlist(lapply(rows, function(own) {
    asked <- table[own[1L], c("alpha", "n.ahead")]
    request <- replace(shared, c("alpha", "steps"), asked)
    labels <- Filter(Negate(is.na), lapply(scope, `[`, own[1L]))
    limit_values(wide %||% book, labels, table$measure[own], request)
  }))))
  table$value <- unname(done$value)[order(unlist(rows))]
  table$used <- table$value / table$limit
  table$breached <- table$value > table$limit
  table[table$measure == "tracking_error", c("alpha", "n.ahead")] <- NA
  with_book_notes(structure(new_table(table, "qdar_limit_check"),
    as_of = last_close(book), note = sprintf("! %s", unique(done$noticed))
  ), book)
}

#' @inheritParams exposure_risk
#' @param labels Named list: a value for some columns of the holdings, or for
#'   `currency`.
#' @param measures Character: names in `limit_measures`.
#' @return Double vector: those figures, for the positions with the labels.
#' @noRd
limit_values <- function(book, labels, measures, request) {
  exposure <- labelled_exposure(book, labels)
  if (is.null(exposure)) {
    warn_unheld_labels(book, labels)
    exposure <- numeric(nrow(book$assets))
  }
  benchmark <- if (any(limit_measures[measures, "needs"] == "benchmark")) {
    labelled_benchmark(book, labels)
  }
  book$nav <- book_nav(book)
  risk <- (if (length(labels) > 0L) part_risk else risk_or_none)(
    book, exposure, request
  )
  risk <- with_fund_figures(risk, book, exposure, request, benchmark)
  vapply(risk[measures], `[`, 0, request$steps)
}

#' A label may have been sold out, but a slip in one would hide a breach.
#' @inheritParams limit_values
#' @return `NULL`, after a warning, unless a label is nearly one that is held.
#' @noRd
warn_unheld_labels <- function(book, labels) {
  near <- unlist(Map(function(label, column) {
    held <- setdiff(book$holdings[[column]], NA)
    is_known <- tolower(label) %in% tolower(held)
    if (nchar(label) > 3L && !is_known && !is.null(suggest(label, held))) {
      held[which.min(utils::adist(label, held, ignore.case = TRUE))]
    }
  }, labels, names(labels)))
  (if (is.null(near)) qdar_warn else qdar_abort)(c(
    "A limit is for {.val {toString(labels)}}, which no position has.",
    i = if (is.null(near)) {
      "Its risk is taken as 0. Check that it is spelt as in the positions."
    } else {
      "If you meant {.val {near}}, correct it. Else list a position of 0 in it."
    }
  ), if (is.null(near)) "qdar_warning_limit")
}

#' @inheritParams limit_values
#' @return Double vector: today's exposures of the holdings with those labels,
#'   or `NULL` if there never were any. The exposure to a currency is on the
#'   book's last asset of that name, which `with_bare_series()` added.
#' @noRd
labelled_exposure <- function(book, labels) {
  is_meant <- !logical(nrow(book$holdings))
  for (column in setdiff(names(labels), "currency")) {
    is_meant <- is_meant &
      tolower(book$holdings[[column]]) %in% tolower(labels[[column]])
  }
  book$holdings$amount[!is_meant] <- 0
  exposure <- if (any(is_meant)) c(book_exposures(book))
  if (is.null(labels[["currency"]]) || is.null(exposure)) {
    return(exposure)
  }
  rate <- rate_columns(book$market, toupper(labels[["currency"]]))
  row <- utils::tail(which(book$assets$series == rate), 1L)
  net <- currency_exposures(book, exposure)
  if (length(row) > 0L) {
    replace(0 * exposure, row, sum(net$exposures[net$columns == rate]))
  }
}

#' @inherit labelled_exposure
#' @noRd
labelled_benchmark <- function(book, labels) {
  benchmark <- benchmark_of(book)
  columns <- setdiff(names(labels), "currency")
  is_risky <- has_risk(book$assets)[book$benchmark$asset_row]
  known <- all_holdings(book)[-seq_len(nrow(book$holdings)), ][is_risky, ]
  unlabelled <- known$asset[rowSums(is.na(known[columns])) > 0L]
  if (length(unlabelled) > 0L) {
    qdar_abort(c(
      "A limit compares {.val {toString(labels)}} with the benchmark, in which
       {.val {unlabelled}} ha{?s/ve} no such label.",
      i = "Give {.arg benchmark} as a table with that column."
    ))
  }
  labelled_exposure(benchmark, labels) %||% numeric(nrow(book$assets))
}
