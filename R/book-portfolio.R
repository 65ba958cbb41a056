#' A book of positions
#'
#' A *book* is a set of positions, long and short. `portfolio()` joins the
#' positions with the prices of their assets. Pass the book to [risk_forecast()]
#' for its Value-at-Risk (VaR) and Expected Shortfall (ES), to [contributions()]
#' to see where the risk comes from, to [scenarios()] for stress tests, to
#' [roll_forecast()] for a backtest, or to [risk_report()] for all of these on
#' one page. `update()` gives the book after a trade.
#'
#' The risk is found by applying today's positions to the whole history of
#' simple returns. That gives the profit that they would have made on each past
#' day, to which [cqdar()] is fitted with `asymmetry = "either"`. No covariance
#' matrix is estimated, so the time grows only in proportion to the numbers of
#' assets and days. `vignette("book")` has an example, and compares the
#' forecasts with those of DCC-GARCH.
#'
#' These are risk measures, and not a bank's capital requirement. There are no
#' liquidity horizons, and options are not priced.
#'
#' @section Positions:
#' The simplest positions are a named vector of amounts of money. A table or a
#' file needs the column `asset`, and gives the size of each position in one of
#' the four columns below. A short position is negative, and repeated rows are
#' added up.
#'
#' | column | holds |
#' |---|---|
#' | `value` | an amount of money, which stays the same as prices move |
#' | `quantity` | a number of units, each worth its price |
#' | `weight` | a fraction of the book; results are then in percent of it |
#' | `sensitivity` | the money earned when a level, such as a yield, gains 1 |
#'
#' For futures, multiply the `quantity` by the size of the contract yourself.
#' Use a sensitivity for yields, for spreads, and for futures whose price can be
#' negative. For example, if yields are in percent, a bond that loses 800 for
#' each basis point has a sensitivity of -80,000.
#'
#' The table may also have the columns `group`, for [contributions()],
#' `currency` and `date`. A row with a date is held from the close of that day
#' until the next row for the same asset and group. A row without one is held
#' from the start.
#'
#' @section Currencies:
#' **All amounts of money are in the `base` currency**, including values and
#' sensitivities. The column `currency` gives the currency in which the asset's
#' *prices* are quoted, and an empty cell means `base`. Those prices are
#' converted at the last rate known on each date, so the position carries its
#' exchange risk. A sensitivity carries none. To hold foreign cash, or the
#' principal of a foreign bond, add a position whose asset has the name of that
#' currency in `fx`. Prices in pence, as in London, must be divided by 100.
#'
#' It is easy to give a rate upside down, so rates are compared with the usual
#' values of 32 currencies. One that is far on the wrong side of 1 is an error,
#' and one that is slightly so gets a warning. This check cannot work for two
#' currencies of similar value, such as the Swiss franc and the dollar. Before a
#' currency's first rate, its assets are treated as not yet listed.
#'
#' @section Holidays and recently listed assets:
#' The book has a day whenever any asset that it ever holds has a price. If a
#' market is closed, its last price is carried forward, and the move arrives on
#' its next trading day. A warning names any held asset whose price has not been
#' updated for five days, has a long gap or standstill, or jumps as if by a
#' split. If only a small part of the book trades at weekends, drop those days
#' from the prices, or every Monday will seem to follow two calm days.
#'
#' An asset that was listed after the history begins has its earlier returns
#' *filled* in from those of older assets. Its first 320 returns (or, if it has
#' fewer, the first 160, 80, 40, 20 or 10) are regressed on the mean return of
#' the older assets and on up to three of them singly. The regression predicts
#' the missing returns, and its residuals are added in turn, without random
#' numbers. The older assets need not be held, so add the prices of a close
#' relative if you have one. If there are more than 200, an evenly spaced sample
#' of them is searched. An asset with fewer than 10 returns is taken to be as
#' risky as the most volatile of the others.
#'
#' @section Several days ahead:
#' If a book is all long or all short, its daily profits are compounded, as they
#' are when positions are bought and held. A long-only book therefore never
#' loses more than it is worth. If it is market-neutral, or has sensitivities,
#' they are added up. A book in between is compounded in proportion to its net
#' exposure divided by its gross exposure. The same holds for stressed figures.
#'
#' @section Size:
#' Only memory limits the size of a book. Allow four times the memory of the
#' prices, which comes to 400 MB for 5,000 assets over ten years. For the limits
#' on files, see [qdar_limits].
#'
#' @param prices The closing prices, adjusted for splits and dividends: a wide
#'   or long table, a matrix or an xts with a column for each asset, the paths
#'   of files, or a named list of series. See [qdar_input].
#' @param positions A named vector of money, a table, or the path of a file.
#' @param fx The exchange rates, with dates, in any form that `prices` may have.
#'   Each column is named after a foreign currency, and holds the price of one
#'   unit of it in the `base` currency.
#' @param base The name of the currency in which the book is valued, such as
#'   `"USD"`.
#' @param ... Must be empty.
#' @param returns Simple returns as decimals, in place of `prices`.
#' @param absent What happens to a dated position that is not listed at the next
#'   date: it is still `"held"`, or it is `"closed"`. `NULL` holds it, with a
#'   warning.
#' @param dec The decimal mark in a file of positions. It is needed only if the
#'   file leaves it in doubt.
#' @return A list of class `qdar_book`. `tidy()` lists today's positions, with
#'   the columns `asset`, `group`, `currency`, `exposure` (the money held or, if
#'   `level` is `TRUE`, the sensitivity), `filled` (the number of days whose
#'   returns were filled in) and `priced` (the date of the last price). `plot()`
#'   draws the profit that these positions would have made on each past day.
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
                      returns = NULL, absent = NULL, dec = NULL,
                      levels = NULL) {
  check_dots(...)
  priced <- !missing(prices) && !is.null(prices)
  if (priced == !is.null(returns) || missing(positions)) {
    qdar_abort("Give {.arg positions}, and either {.arg prices} or
                {.arg returns}.")
  }
  if (!is.null(dec)) check_choice(dec, "dec", c(".", ","))
  check_level_names(levels, priced)
  noting(function() {
    positions <- as_positions(positions, "positions", dec)
    panel <- if (priced) {
      as_panel(prices, "prices")
    } else {
      prices_of_returns(as_panel(returns, "returns"))
    }
    same <- priced && identical(fx, prices)
    check_book_data(with_history(structure(list(
      format_version = format_version, prices = panel, priced = priced,
      fx = if (same) panel else if (!is.null(fx)) as_panel(fx, "fx"),
      base = check_base(base, positions$currency, fx), levels = levels,
      holdings = as_holdings(positions, panel$time, absent)
    ), class = "qdar_book")))
  })
}

#' @param levels Any object: the user's argument.
#' @param priced Flag: were prices given, and not returns?
#' @return `NULL`, if it can name series that are levels.
#' @noRd
check_level_names <- function(levels, priced) {
  if (length(levels) > 0L && !(is.character(levels) && priced)) {
    qdar_abort(
      "{.arg levels} must name columns of {.arg prices}, as
       {.code levels = \"US10Y\"} does."
    )
  }
}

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
  object <- open_book(object)
  holdings <- object$holdings
  kind <- if (is_weighted(object)) "weight" else "value"
  if (is.numeric(trade) && any(c("quantity", "contracts") %in% holdings$kind)) {
    qdar_inform(c(i = "The {.arg trade} is taken as money. To trade units, give
                       a table of {.field asset} and {.field quantity}."))
  }
  trade <- as_positions(trade, "trade", kind = kind)
  if (!is.null(trade[["date"]])) {
    qdar_abort("A {.arg trade} is made at the last close, and has no dates.")
  }
  latest <- holdings[order(-holdings$until), ]
  kept <- latest$group[match(trade$asset, latest$asset)]
  trade$group <- ifelse(is.na(trade$group), kept, trade$group)
  trade$from <- if (any(holdings$from > 0)) nrow(object$prices$values) else 0
  trade$until <- Inf
  trade$asset_row <- NA_integer_
  check_new_currencies(object, trade)
  object$holdings <- rbind(holdings, trade)
  rebuild_book(object)
}

#' @param book A `qdar_book`.
#' @param trade Data frame from `as_positions()`.
#' @return `NULL`, unless a new asset might be a foreign one.
#' @noRd
check_new_currencies <- function(book, trade) {
  new <- setdiff(
    intersect(trade$asset[is.na(trade$currency)], book$prices$name),
    c(book$holdings$asset, book$market$name[book$market$is_rate], book$base)
  )
  if (length(book$rates) > 0L && length(new) > 0L) {
    qdar_warn(c(
      "The prices of {.val {new}} are taken to be in {book$base}.",
      i = "To say otherwise, or to confirm it, give {.arg trade} as a table with
           the column {.field currency}."
    ), "qdar_warning_currency")
  }
}
