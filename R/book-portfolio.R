#' A book of positions
#'
#' A *book* is a set of positions, long and short. `portfolio()` joins the
#' positions with the prices of their assets. Pass the book to [risk_forecast()]
#' for its Value-at-Risk (VaR) and Expected Shortfall (ES), to [contributions()]
#' to see where the risk comes from, to [scenarios()] for stress tests, to
#' [roll_forecast()] for a backtest, or to [risk_report()] for a report on all
#' of these. [risk_limits()] checks limits, [risk_change()] says why the VaR
#' moved, and [hedge()] finds the trades that cut it most. `update()` gives the
#' book after a trade, or as it stood at an earlier close.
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
#' @section The market:
#' The prices and the exchange rates make up the *market*, in which each series
#' is one of three things, whether or not you hold it:
#'
#' * A *price* moves by returns. It must be positive.
#' * A *level*, such as a yield, a spread or a future that can be negative,
#'   moves by differences. Name it in `levels`. A series that is held by its
#'   `sensitivity` is a level without that.
#' * An *exchange rate* comes from `fx`.
#'
#' @section Positions:
#' The simplest positions are a named vector of amounts of money. A table or a
#' file names the `asset`, and gives the size of each position in one of
#' the five columns below. A short position is negative, and repeated rows are
#' added up.
#'
#' | column | holds |
#' |---|---|
#' | `value` | an amount of money, which stays the same as prices move |
#' | `quantity` | a number of units, each worth its price |
#' | `weight` | a fraction of the book; results are then in percent of it |
#' | `sensitivity` | the money earned when a level gains 1 |
#' | `contracts` | a number of futures, with the column `multiplier` |
#'
#' If yields are in percent, a bond that loses 800 for each basis point has a
#' sensitivity of -80,000. The `multiplier` of a future is what one contract
#' earns on a rise of 1, in the currency of its prices. A `quantity` with a
#' multiplier above 1 counts contracts. A bond's face amount has the multiplier
#' 0.01, if its price is in percent.
#'
#' The table may also have the columns `group`, `currency`, `proxy`, `side` and
#' `date`. Any other column is a *label*, by which [contributions()] and
#' [scenarios()] can split their figures, as by `group`.
#'
#' A row with a date is held from the close of that day until the next row for
#' the same asset and group. A row without one is held from the start. If dated
#' rows add up, as purchases and sales do, give them as `trades`. The prices are
#' adjusted for splits, so earlier quantities must be too: one that changes by
#' just the ratio of a split gets a warning.
#'
#' A *wide* table or an xts has dates, and a column for each asset. `kind` says
#' what its numbers are. An empty cell is a row that is not listed: see
#' `absent`.
#'
#' An export from a broker or a fund can be given as it is: see [qdar_exports].
#'
#' @section Currencies:
#' **Values and sensitivities are in the `base` currency**, as are all results.
#' The column `currency` gives the currency in which the asset's *prices* are
#' quoted, and an empty cell means `base`. Pence (`GBX` or `GBp`), `ZAc` and
#' `ILA` are taken as hundredths of their currencies.
#'
#' | position | is exposed to |
#' |---|---|
#' | a foreign asset | its price and its currency |
#' | a foreign future | its price; only its profit is converted |
#' | a sensitivity | its level |
#' | foreign cash, or a foreign bond's principal | its currency |
#' | cash in the `base` currency | nothing |
#'
#' To hold cash, give the name of its currency as the `asset`, or `"cash"`.
#'
#' A column of `fx` may be named as a pair, either way round: `EURUSD`,
#' `EUR/USD` and `EURUSD=X` all hold the price of 1 euro in dollars. A column
#' `EUR` holds the price of 1 euro in `base`. But if `base` has such a column
#' too, all of them are prices in a third currency, which is the dollar unless
#' that has a column. Rates are crossed as needed. Each date takes the last rate
#' known by then, for up to 10 days.
#'
#' Rates are compared with the usual values of 32 currencies, and one that is
#' upside down or for 100 units is refused. That cannot work for other
#' currencies, or for two of similar value, so the print gives each rate in
#' words. Use closing rates: daily averages, like those of the example, move
#' less from day to day, and understate the risk.
#'
#' @section A fund:
#' With `nav`, [risk_forecast()] also gives its figures in percent of the net
#' asset value. Positions that are weights are then fractions of `nav`, and so
#' give figures in money. With `benchmark`, it compares the book with a holding
#' of those weights that is worth `nav`:
#'
#' | column | holds |
#' |---|---|
#' | `VaR_nav`, `ES_nav` | the VaR and the ES in percent of `nav` |
#' | `VaR_ratio` | the book's VaR divided by the benchmark's |
#' | `VaR_active` | the VaR of the book less the benchmark, in money |
#' | `tracking_error` | the yearly volatility of that, in percent of `nav` |
#'
#' The tracking error is the standard deviation of what today's positions would
#' have earned beyond the benchmark on each day of the last year, scaled to a
#' year by the square root of time. It is the same in every row. Markets that
#' close at other hours than the benchmark's make it larger.
#'
#' @section Holidays, and prices that are late:
#' The days of a book follow its risk. Each series counts for the money in it
#' times the usual size of its moves. A date on which more than half of that
#' risk has no new price is no day of the book, and its moves join those of the
#' next day. So a book of stocks with a little of a coin has no weekends, and a
#' small position changes little. If most of the risk is priced only every two
#' weeks, each step of the book is that long, and a warning says so. Where a
#' coin comes to just half of the risk, weekends begin to count. The model then
#' allows for their being quieter, as far as the data show it ([qdar_events]).
#'
#' A repeated price is not new at a weekend, nor if it is repeated four times in
#' a row (or two or three times, in a series that hardly ever repeats itself).
#'
#' On the other days, a series without a new price is carried forward. That
#' would look like calm. So unless its move arrived within four closes, the
#' day's profit is scaled up before the model is fitted, by the usual size of
#' the whole book's profit over that of the part which was priced. This is done
#' for the last 250 days.
#'
#' If 1% or more of the risk has no new price at the last date of the prices,
#' you get a warning of class `qdar_warning_unpriced`, whose field `share` holds
#' that part. Prints and the report repeat it. A holiday cannot be told from a
#' late feed, so a scheduled script can choose how much to bear, as in the
#' examples.
#'
#' @section Faulty prices:
#' Every series that a figure uses gets the same checks, whether it is held, is
#' shocked, or is a main source of another's past. A price of 0 or less is an
#' error. A warning names a series that has no new price for eight weekdays,
#' jumps as if by a split, or has a move of 50 times its usual size.
#'
#' @section Recently listed assets:
#' A series that begins late has its earlier moves *filled* in from older ones,
#' which need not be held. The print and `tidy()` say from which. Its first
#' returns, 320 at most, are regressed on the mean return of the older series of
#' its kind, and on up to three single ones if the evidence for them is strong.
#' Its correlation with that mean and its volatility are shrunk towards those of
#' the older series, which have the weight of up to 60 days. The regression
#' predicts the missing returns, and its residuals are added in turn, without
#' random numbers. If there are over 200 older series, an evenly spaced sample
#' of them is used.
#'
#' To choose the source yourself, name an older series in the column `proxy`. An
#' asset with fewer than 10 returns takes its proxy's as they are. Without a
#' proxy it is taken to be as risky as the most volatile of the others.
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
#' prices, which comes to 400 MB for 5,000 assets over ten years, and more with
#' exchange rates or young assets. A rolling run needs as much again. For the
#' limits on files, see [qdar_limits].
#'
#' @param prices The closing prices, adjusted for splits and dividends: a wide
#'   or long table, a matrix or an xts with a column for each asset, the paths
#'   of files, or a named list of series. See [qdar_input].
#' @param positions A named vector, a table, or the path of a file.
#' @param fx The exchange rates, with dates, in any form that `prices` may have.
#'   Each column is named after a currency or a pair: see "Currencies".
#' @param base The name of the currency in which the book is valued, such as
#'   `"USD"`.
#' @param ... Must be empty.
#' @param returns Simple returns as decimals, in place of `prices`.
#' @param absent What happens to a dated position that is not listed at the next
#'   date: it is still `"held"`, or it is `"closed"`. `NULL` holds it, with a
#'   warning.
#' @param dec,date_order The decimal mark and the order of dates in the
#'   positions or the trades, as in [read_series()]. They are needed only if in
#'   doubt.
#' @param columns Your names for the columns of the positions, as in
#'   `c(asset = "Ticker", quantity = "Shares")`. `NA` says that there is no such
#'   column. See [qdar_exports].
#' @param kind What the numbers of a named vector or of a wide table are:
#'   `"value"`, `"quantity"`, `"weight"` or `"sensitivity"`.
#' @param trades Dated purchases and sales, in place of `positions` and in any
#'   of their forms. They add up to the positions, so they must begin with what
#'   was held at the start.
#' @param events Days that are known in advance to be different, such as those
#'   of each company's results: a table or a file with the columns `date` and
#'   `asset`. A row without an asset is for the whole book. See [qdar_events].
#' @param levels The names of the columns of `prices` that are levels, and not
#'   prices.
#' @param nav The fund's net asset value, in the money of the positions.
#' @param benchmark The name of one series of `prices`, or weights that sum to
#'   1, as in `c(SPY = 0.6, AGG = 0.4)`. A table or a file with the columns
#'   `asset` and `weight` may add a `currency` and labels. It needs `nav`,
#'   unless the positions are weights.
#' @return A list of class `qdar_book`. `tidy()` lists today's positions, with
#'   the columns `asset`, `group`, `currency`, `exposure` (the money held or, if
#'   `level` is `TRUE`, the sensitivity), `filled` (the number of days whose
#'   returns were filled in), `priced` (the date of the last new price) and
#'   `filled_from`, and then the labels. `plot()` draws the profit that these
#'   positions would have made on each past day.
#' @source The example's prices are from the R package qrmdata, by Marius
#'   Hofert, Kurt Hornik and Alexander J. McNeil (GPL-2 or GPL-3). Its
#'   exchange rates are daily averages, and not closes.
#' @examples
#' market <- system.file("extdata", "market.csv", package = "qdar")
#' positions <- system.file("extdata", "positions.csv", package = "qdar")
#' # Some markets were closed on the last day, which gets a warning
#' book <- portfolio(market, positions, fx = market, base = "USD")
#' book
#' risk_forecast(book, alpha = c(0.01, 0.025))
#'
#' # What if we sold a million of the S&P 500?
#' risk_forecast(update(book, trade = c(SP500 = -1e6)))
#'
#' portfolio(EuStockMarkets, c(DAX = 1e6, CAC = -8e5))
#'
#' # A scheduled run that stops if over a fifth of the risk has no last price
#' try(withCallingHandlers(
#'   portfolio(market, positions, fx = market, base = "USD"),
#'   qdar_warning_unpriced = function(w) if (w$share > 0.2) stop("Late prices")
#' ))
#' @export
portfolio <- function(prices, positions, fx = NULL, base = NULL, ...,
                      returns = NULL, absent = NULL, dec = NULL,
                      levels = NULL, columns = NULL, kind = "value",
                      trades = NULL, date_order = NULL, events = NULL,
                      nav = NULL, benchmark = NULL) {
  check_dots(...)
  if (missing(prices)) prices <- NULL
  if (missing(positions)) positions <- NULL
  priced <- !is.null(prices)
  if (priced != is.null(returns) || is.null(positions) == is.null(trades)) {
    qdar_abort(c(
      "Give either {.arg prices} or {.arg returns}, and either {.arg positions}
       or {.arg trades}.",
      i = if (!is.null(trades)) "List opening positions as the first trades."
    ))
  }
  check_level_names(levels, priced)
  if (!is.null(absent)) check_choice(absent, "absent", c("held", "closed"))
  input <- c(file_input(dec, date_order)[c("dec", "date_order")], list(
    arg = if (is.null(trades)) "positions" else "trades",
    options = names(formals(portfolio)), is_trades = !is.null(trades),
    columns = check_column_names(columns), absent = absent,
    kind = check_choice(kind, "kind", setdiff(position_kinds, "contracts"))
  ))
  with_noticed({
    panel <- if (priced) {
      as_panel(prices, "prices")
    } else {
      prices_of_returns(as_panel(returns, "returns"))
    }
    rates <- if (!is.null(fx)) {
      if (identical(fx, prices)) panel else as_panel(fx, "fx")
    }
    book <- with_positions(structure(list(
      format_version = format_version, prices = panel, priced = priced,
      fx = rates, base = if (!is.null(base)) check_base(base, NULL, fx),
      levels = levels
    ), class = "qdar_book"), positions %||% trades, input, nav, benchmark)
    with_events(book, events)
  })
}

#' @param book A list with all but the `holdings` that `with_history()` needs.
#' @inheritParams as_positions
#' @inheritParams portfolio
#' @return A `qdar_book`.
#' @noRd
with_positions <- function(book, x, input, nav, benchmark) {
  read <- as_positions(x, with_book_names(input, book))
  book["base"] <- list(check_base(book$base, read$rows$currency, book$fx))
  book$holdings <- if (input$is_trades) {
    traded_holdings(read$rows, book$prices$time)
  } else {
    as_holdings(read$rows, book$prices$time, read$table$input$absent)
  }
  check_stated(with_history(with_fund(book, nav, benchmark)), read$table)
}

#' @inheritParams with_positions
#' @return `input`, with what the positions may refer to.
#' @noRd
with_book_names <- function(input, book) {
  c(input, list(
    assets = book$prices$name, rates = book$fx$name, base = book$base,
    priced = book$priced
  ))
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
