#' The trades that cut a book's risk most
#'
#' Finds how much of each given instrument to buy or sell so that the book's
#' profit varies least, and forecasts the Value-at-Risk (VaR) and Expected
#' Shortfall (ES) before and after. Make the trades with
#' `update(book, trade = hedge(book, with))`.
#'
#' The trades minimise the mean absolute daily profit, with the weights on
#' recent days that [contributions()] uses. That is a weighted median regression
#' of the book's profit on the instruments' moves, which is solved exactly. For
#' normal and other elliptical returns its target is the usual hedge of least
#' variance, which also has the least VaR and ES at every level and horizon, but
#' one extreme day moves it far less. After the trades, one more unit of an
#' instrument adds about nothing to the risk.
#'
#' The weights count like 200 days, so the trades have a sampling error, and the
#' risk after them is somewhat understated, the more so with many instruments.
#' `vignette("book")` measures the saving out of sample. There are no costs or
#' bounds: an instrument that is most of the book is simply sold. Daily moves
#' understate the hedge in a market that closes at other hours.
#'
#' @inheritParams contributions
#' @param with The names of the instruments, which are series of the book's
#'   market and need not be held: prices, levels or currencies. One that is
#'   quoted in a foreign currency is exposed to that too. If it is not held,
#'   give a data frame with the columns `asset` and `currency`.
#' @param alpha,n.ahead The tail probability and the horizon of the risk that is
#'   reported. The trades do not depend on them.
#' @param x A result of `hedge()`.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_hedge`, with the `asset` and the `value`
#'   to buy, which is negative for a sale. A level has a `sensitivity` in its
#'   place, and in a book of weights the column is `weight`. The attribute
#'   `risk` is a table of the `VaR` and the `ES`, `"before"` and `"after"`.
#' @examples
#' book <- portfolio(EuStockMarkets, c(SMI = 1e6, CAC = 5e5))
#' trades <- hedge(book, with = c("DAX", "FTSE"))
#' trades
#' risk_forecast(update(book, trade = trades))
#' @export
hedge <- function(book, with, ..., alpha = 0.025, n.ahead = 1) {
  check_dots(...)
  book <- open_book(book)
  request <- book_request(alpha, n.ahead)
  if (missing(with)) with <- NULL
  asset <- if (is.data.frame(with)) as_labels(with[["asset"]]) else with
  trades <- new_table(list(
    asset = check_series_names(asset, "with"),
    currency = if (is.data.frame(with)) with[["currency"]]
  ))
  is_level <- book$market$is_level[book$market$columns[asset]] %in% TRUE
  sized <- function(size) {
    sizes <- list(
      replace(size / weight_unit(book), is_level, NA),
      sensitivity = replace(size, !is_level, NA)
    )
    names(sizes)[1L] <- money_kind(book)
    sizes <- sizes[c(TRUE, any(is_level))]
    new_table(c(trades[1L], sizes, trades[-1L]), "qdar_hedge")
  }
  rows <- further_positions(book, sized(numeric(length(asset))), "with")$rows
  wide <- with_unchecked_history(with_trade(book, rows))
  added <- nrow(book$holdings) + seq_along(asset)
  columns <- wide$holdings$asset_row[added]
  size <- best_hedge(wide, columns, "with")
  hedged <- less(c(book_exposures(wide)), by_asset(wide, -size, columns))
  wide$holdings$amount[added] <- size / weight_unit(book)
  after <- rebuild_book(wide)
  before <- exposure_risk(book, c(book_exposures(book)), request)
  risk <- lapply(list(before, part_risk(after, hedged, request)), function(x) {
    x[request$steps, c("VaR", "ES")]
  })
  with_book_notes(structure(sized(size),
    risk = stack_tables(risk, by = "book", labels = c("before", "after")),
    alpha = request$alpha, n.ahead = request$steps, as_of = last_close(book)
  ), after)
}

#' The exposures to some assets that make a book's mean absolute profit least.
#' @param book A `qdar_book`.
#' @param columns Integer: rows of its `assets`.
#' @param arg String: the argument that named them.
#' @return Double vector.
#' @noRd
best_hedge <- function(book, columns, arg) {
  past <- risk_shares(book, c(book_exposures(book)))
  days <- past$weight > 1e-6 * max(past$weight)
  check_enough(sum(days), 10L * length(columns), "for so many series",
    c(i = "Name fewer in {.arg {arg}}."), "The book"
  )
  moves <- past$changes[days, columns, drop = FALSE]
  solution <- cpp_solve(
    -past$profit[days], moves, moves[, 0L, drop = FALSE], past$weight[days],
    0.5, check_control(qdar_control())
  )
  if (!solution$full_rank) {
    qdar_abort(c(
      "The history cannot tell apart {.val {book$assets$asset[columns]}}: one
       does not move, or moves as others do.",
      i = "Leave it out of {.arg {arg}}."
    ), "qdar_error_rank")
  }
  c(solution$coefficients)
}
