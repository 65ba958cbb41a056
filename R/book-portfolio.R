#' A book of positions
#'
#' Joins positions, long and short, with the prices of their assets. The book
#' goes to [risk_forecast()] for its VaR and ES, to [contributions()] for where
#' they come from, to [scenarios()], to [roll_forecast()] for a backtest, and to
#' [risk_report()]. `update()` gives the book after a trade.
#'
#' Today's positions are applied to the whole history of simple returns, and
#' [cqdar()] with `asymmetry = "either"` is fitted to the profit that they would
#' have made each day. No covariance matrix is estimated, so the cost grows in
#' proportion to the assets and to the days. `vignette("book")` measures the
#' forecasts against DCC-GARCH.
#'
#' These are risk measures, and not a bank's capital figure: there are no
#' liquidity horizons, and no options.
#'
#' @section Positions:
#' A table or a file has the column `asset`, and in each row one of these four.
#' A short position is negative, and repeated rows add up.
#'
#' | column | holds |
#' |---|---|
#' | `value` | money, which stays the same as prices move |
#' | `quantity` | units, each worth its price. Allow for a contract's size |
#' | `weight` | a fraction of the book. Results are then in percent of it |
#' | `sensitivity` | the money that a rise of 1 in a level earns |
#'
#' A sensitivity suits yields, spreads and futures that can be negative. With
#' yields in percent, a bond that loses 800 for each basis point has -80,000.
#'
#' There may also be a `group`, for [contributions()]; a `currency`; and a
#' `date`. A dated row is held from that close until the next row of its asset
#' and group. An undated one is held from the start.
#'
#' @section Currencies:
#' **All money is in the `base` currency**, values and sensitivities included.
#' The column `currency` says in which the asset's *prices* are quoted; an empty
#' one means `base`. Those prices are converted at the last rate known on each
#' date, so the position carries its exchange risk. A sensitivity has none. For
#' foreign cash, or the principal of a foreign bond, hold an asset that is named
#' as the currency is in `fx`.
#'
#' A rate that is far on the wrong side of 1 is refused as upside down, and one
#' that is a little so gets a warning. This rests on the usual worth of 32
#' currencies, and cannot be seen for two of like worth, such as the Swiss franc
#' and the dollar. Before a currency's first rate, its assets count as young.
#'
#' @section Calendars and young assets:
#' The book has a day whenever one of the assets that it ever holds has a price.
#' A closed market's price is carried, and its move arrives on its next day. A
#' warning names a held asset whose price has stopped for five days, has a long
#' gap or standstill, or jumps as if by a split. If only a small part of the
#' book trades at weekends, drop those days from the prices: they would make
#' every Monday follow a calm.
#'
#' The past of an asset that was listed late is filled. Its first 320 returns,
#' or as many as it has of 10, 20, 40, 80 and 160, are regressed on the mean of
#' the older assets and on up to three of them. These need not be held, so add
#' the prices of a close relative if you have one; of more than 200, an even
#' sample is searched. The residuals are replayed on top, without random
#' numbers. An asset with fewer than 10 returns is taken to be as risky as the
#' most volatile of the others.
#'
#' @section Several days ahead:
#' A book that is all long or all short compounds its daily profits, as one that
#' is bought and held does. So a long-only book never loses more than it is
#' worth. A market-neutral book, or one with sensitivities, adds them up. One in
#' between compounds in proportion to its net exposure over its gross. The
#' stressed figures of [risk_forecast()] always add them up.
#'
#' @section Size:
#' Only memory limits a book: allow four times that of the prices, which is 400
#' MB for 5,000 assets over ten years. For files, see [qdar_limits].
#'
#' @param prices The closing prices, adjusted for splits and dividends: a wide
#'   or long table, a matrix or an xts with a column for each asset, the paths
#'   of files, or a named list of series. See [qdar_input].
#' @param positions A named vector of money, a table, or the path of a file.
#' @param fx The price of each foreign currency in the `base` currency, dated,
#'   in any form of `prices`. Each column is named as its currency.
#' @param base String: the currency in which the book is counted.
#' @param ... Must be empty.
#' @param returns Simple returns as decimals, in place of `prices`.
#' @param absent What becomes of a dated position that the next date does not
#'   list: it is `"held"` on, or `"closed"`. `NULL` holds it, with a warning.
#' @param dec The decimal mark of a file of positions, if it cannot be told.
#' @return A list of class `qdar_book`. `tidy()` lists today's positions: each
#'   `asset`, its `group` and `currency`, its `exposure` in money (or its
#'   sensitivity, where `level` is `TRUE`), the days that were `filled`, and
#'   when it was last `priced`. `plot()` draws the profit that they would have
#'   made on each past day.
#' @source The example's prices are from the R package qrmdata, by Marius
#'   Hofert, Kurt Hornik and Alexander J. McNeil (GPL-2 or GPL-3).
#' @examples
#' market <- system.file("extdata", "market.csv", package = "qdar")
#' positions <- system.file("extdata", "positions.csv", package = "qdar")
#' book <- portfolio(market, positions, fx = market, base = "USD")
#' book
#' risk_forecast(book, alpha = c(0.01, 0.025))
#'
#' # What if we sold a million of the S&P 500?
#' risk_forecast(update(book, trade = c(SP500 = -1e6)))
#'
#' portfolio(EuStockMarkets, c(DAX = 1e6, CAC = -8e5))
#' @export
portfolio <- function(prices, positions, fx = NULL, base = NULL, ...,
                      returns = NULL, absent = NULL, dec = NULL) {
  check_dots(...)
  priced <- !missing(prices) && !is.null(prices)
  if (priced == !is.null(returns) || missing(positions)) {
    qdar_abort("Give {.arg positions}, and either {.arg prices} or
                {.arg returns}.")
  }
  if (!is.null(dec)) check_choice(dec, "dec", c(".", ","))
  noting(function() {
    positions <- as_positions(positions, "positions", dec)
    panel <- if (priced) {
      as_panel(prices, "prices")
    } else {
      prices_of_returns(as_panel(returns, "returns"))
    }
    same <- priced && identical(fx, prices)
    with_history(structure(list(
      format_version = format_version, prices = panel, priced = priced,
      fx = if (same) panel else if (!is.null(fx)) as_panel(fx, "fx"),
      base = check_base(base, positions$currency, fx),
      holdings = as_holdings(positions, panel$time, absent)
    ), class = "qdar_book"))
  })
}

# The remarks that `with_history()` makes anew after a trade.
history_remarks <- c(
  paste0("qdar_warning_", c(
    "stale", "gap", "split", "young", "fx", "percent", "twice"
  )),
  paste0("qdar_message_", c("filled", "base"))
)

#' @rdname portfolio
#' @param object,x A book.
#' @param trade Positions to add, without dates. A named vector is money, or
#'   weights in a book of weights. In a dated book they are added at the last
#'   close. An asset that is held keeps its group and its currency.
#' @export
update.qdar_book <- function(object, trade, ...) {
  check_method_dots("update", ...)
  if (missing(trade)) {
    qdar_abort("Give the {.arg trade}, as in {.code trade = c(AAPL = -1e6)}.")
  }
  holdings <- object$holdings
  kind <- if (is_weighted(object)) "weight" else "value"
  trade <- as_positions(trade, "trade", kind = kind)
  if (!is.null(trade[["date"]])) {
    qdar_abort("A {.arg trade} is made at the last close, and has no dates.")
  }
  latest <- holdings[order(-holdings$until), ]
  kept <- latest$group[match(trade$asset, latest$asset)]
  trade$group <- ifelse(is.na(trade$group), kept, trade$group)
  trade$from <- if (any(holdings$from > 0)) nrow(object$prices$values) else 0
  trade$until <- Inf
  check_new_currencies(object, trade)
  object$holdings <- rbind(holdings, trade)
  book <- noting(function() with_history(object), object$noticed)
  kept <- object$noticed[!names(object$noticed) %in% history_remarks]
  book$noticed <- c(kept, book$noticed)
  book
}

#' @param book A `qdar_book`.
#' @param trade Data frame from `as_positions()`.
#' @return `NULL`, unless a new asset might be a foreign one.
#' @noRd
check_new_currencies <- function(book, trade) {
  new <- setdiff(
    intersect(trade$asset[is.na(trade$currency)], book$prices$name),
    c(book$holdings$asset, if (!is.null(book$base)) names(book$rates))
  )
  if (length(book$rates) > 0L && length(new) > 0L) {
    qdar_warn(c(
      "The prices of {.val {new}} are taken to be in {book$base}.",
      i = "To say otherwise, or to confirm it, give {.arg trade} as a table with
           the column {.field currency}."
    ), "qdar_warning_currency")
  }
}
