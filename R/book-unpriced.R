# Warnings that part of a book has no new price: at the last close, or on most
# days.

# From this share of the risk on, a missing last price is a warning.
unpriced_warning_share <- 0.01

#' The series at risk that have no new quote at the last close. A weekend is no
#' fault in one that did not trade on the weekend before.
#' @inheritParams long_gaps
#' @param days List from `book_days()`.
#' @return List of their `columns`, their `share` of the risk, the `last` row of
#'   each, and the `weekdays` since; the largest share first.
#' @noRd
late_series <- function(market, days) {
  close <- nrow(market$values)
  risk <- days$risk
  gaps <- days$gaps
  open <- which(gaps$to == close)
  open <- open[order(-risk$share[gaps$series[open]])]
  from <- gaps$from[open]
  weekends <- which(market$is_weekend)
  before <- c(NA, weekends)[findInterval(from - 1L, weekends) + 1L]
  quote <- function(rows) market$values[cbind(rows, gaps$column[open])]
  traded <- quote(before) != quote(pmax(before - 1L, 1L))
  open <- open[weekdays_within(market, from, close) > 0L | traded %in% TRUE]
  list(
    columns = gaps$column[open], share = risk$share[gaps$series[open]],
    last = gaps$from[open] - 1L,
    weekdays = weekdays_within(market, gaps$from[open], close)
  )
}

#' @inheritParams check_book_data
#' @param late List from `late_series()`.
#' @param whose String: "book" or "benchmark".
#' @return `NULL`.
#' @noRd
warn_unpriced <- function(book, days, late = late_series(book$market, days),
                          whose = "book") {
  if (length(late$columns) == 0L) {
    return(NULL)
  }
  share <- sum(late$share)
  is_stale <- any(late$weekdays >= stale_closes)
  close <- nrow(book$market$values)
  message <- c(
    "{if (share < 0.001) 'Under 0.1%' else format_percent(share)} of the
     {whose}'s risk has no new price at the last close,
     {price_dates(book, close)}:
     {list_series(sprintf('%s (none since %s)',
     book$market$name[late$columns], price_dates(book, late$last)))}.",
    x = if (max(days$rows) < close) {
      "So the figures are those of {price_dates(book, max(days$rows))}, and know
       nothing of the moves since."
    },
    i = "Unless a market was closed, bring the prices up to date, or close a
         position that was delisted."
  )
  if (share < unpriced_warning_share && !is_stale) {
    return(qdar_inform(message, "qdar_message_unpriced"))
  }
  classes <- paste0("qdar_warning_", c("unpriced", if (is_stale) "stale"))
  qdar_warn(message, classes, share = share)
}

#' Warn if one step of the book usually spans several rows of the prices.
#' @inheritParams check_book_data
#' @inheritParams late_series
#' @return `NULL`.
#' @noRd
warn_sparse_days <- function(book, days) {
  rows <- utils::tail(days$rows, scaled_days)
  span <- stats::median(
    weekdays_within(book$market, rows[-length(rows)] + 1L, rows[-1L])
  )
  if (isTRUE(span >= 2)) {
    gaps <- days$gaps
    lacking <- rowsum(
      days$risk$share[gaps$series] * (gaps$to - gaps$from + 1), gaps$column
    )
    rownames(lacking) <- book$market$name[as.integer(rownames(lacking))]
    qdar_warn(c(
      "Most of the book's risk, above all
       {.val {rownames(lacking)[which.max(lacking)]}}, has a new price only
       about every {span} closes. So each step of its forecasts and backtests is
       that long.",
      i = "For figures of one day, hold a series with daily prices in its
           place."
    ), "qdar_warning_sparse")
  }
}
