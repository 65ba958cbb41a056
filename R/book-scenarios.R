#' What a book would make in a scenario
#'
#' Computes the profit or loss of today's positions in scenarios of your choice.
#' A scenario either replays a period of the past, or gives shocks to some
#' assets and currencies. To find the worst year of the past, use
#' `stressed = TRUE` in [risk_forecast()].
#'
#' **Two dates** replay all moves in prices and exchange rates from the close of
#' the first date to the close of the second, on positions that are bought and
#' held. A series that had not yet begun moves as its regression on the older
#' ones predicts (see [portfolio()]), without the residuals.
#'
#' **Shocks** are named numbers. You can shock any series of the market, and a
#' shock means the same whether or not you hold it. For a price, -0.2 is a fall
#' of 20% in the asset's own currency. For a currency it is such a fall against
#' the book's, and it reaches every exposure to that currency; a pair such as
#' `USDJPY` may be named too. For a level, the number is the change in its own
#' units. A series is a level if [portfolio()] was told so, or if it has taken
#' three or more values below 0.
#'
#' A group or a label of the positions, as in `c(Tech = -0.2)`, shocks the price
#' or level of every asset that is held under it, but for those with a shock of
#' their own. If a series or another label has the same name, write
#' `c("sector: Tech" = -0.2)`.
#'
#' The print gives each shock as from and to. A warning names one that doubles
#' or wipes out a price, or moves a level by more than its whole range from 0,
#' as when basis points are given for percent.
#'
#' With `others = "related"`, every other price, level and exchange rate moves
#' as its regression on the shocked ones predicts, where the assets of a label
#' count as one, by their mean. The regression uses five-day
#' changes over the last 1250 days on which those were priced, so that markets
#' which close at different hours are seen to move together. Bear in mind that
#' markets often move together more closely in a crisis than in that period.
#'
#' @inheritParams contributions
#' @param scenarios A named list. Each element is two dates, or named shocks.
#' @param by `"book"` for the total profit, or `"asset"`, `"group"` or a label
#'   for its parts.
#' @param others What happens to the assets that are not shocked. With
#'   `"related"` they follow the shocked ones, and with `"still"` they do not
#'   move.
#' @return A data frame of class `qdar_scenarios`, with the `scenario`, the
#'   column that `by` asks for, and the `profit`, which is negative for a
#'   loss. `filled` is `TRUE` if the figure uses returns that were filled in
#'   for an asset that was not yet listed.
#' @examples
#' market <- system.file("extdata", "market.csv", package = "qdar")
#' book <- portfolio(market, c(SP500 = 5e6, NASDAQ = -2e6, GOLD = 1e6))
#' stress <- list(
#'   lehman = c("2008-09-12", "2008-10-10"), crash = c(SP500 = -0.2)
#' )
#' scenarios(book, stress)
#' scenarios(book, stress, by = "asset", others = "still")
#' @export
scenarios <- function(book, scenarios, ..., by = "book", others = "related") {
  check_dots(...)
  book <- open_book(book)
  check_scenarios(if (!missing(scenarios)) scenarios)
  column <- split_column(book, by, "book")
  related <- check_choice(others, "others", c("related", "still")) == "related"
  held <- current_positions(book, column)
  part <- position_labels(held, column)
  # The market with filled history as its regression predicts it, without noise.
  delayedAssign("expected", {
    plain <- without_filled(book$market)
    with_filled(plain, series_fills(book, plain, noise = FALSE))
  })
  moves <- Map(function(scenario, name) {
    if (is.numeric(scenario) && !is.object(scenario)) {
      return(shocked_moves(book, check_shocks(scenario, name), related))
    }
    rows <- replayed_rows(book, scenario, name)
    list(
      change = c(unit_profits(expected, book$assets, rows)),
      filled = book$assets$listed > rows[1L],
      in_words = paste(
        c("as from", "to"), price_dates(book, rows), collapse = " "
      )
    )
  }, scenarios, names(scenarios))
  tables <- lapply(moves, function(moves) {
    filled <- moves$filled[held$column] & held$exposure != 0
    new_table(c(stats::setNames(list(if (by != "book") levels(part)), by), list(
      profit = c(rowsum(held$exposure * moves$change[held$column], part)),
      filled = c(rowsum(1 * filled, part)) > 0
    )))
  })
  table <- stack_tables(tables, "qdar_scenarios", "scenario")
  attr(table, "shocks") <- vapply(moves, `[[`, "", "in_words")
  with_book_notes(table, book)
}

#' @param x Any object: the user's `scenarios`.
#' @return `NULL`, if it is a list with a name of its own for each element.
#' @noRd
check_scenarios <- function(x) {
  if (!is.list(x) || length(x) == 0L || !rlang::is_dictionaryish(x)) {
    qdar_abort(c(
      "{.arg scenarios} must be a list, with a name of its own for each.",
      i = "For example, {.code list(lehman = c(\"2008-09-12\", \"2008-10-10\"),
           crash = c(SPY = -0.2))}."
    ))
  }
}

#' @param shocks Numeric vector.
#' @param name String: the scenario's.
#' @return `shocks`.
#' @noRd
check_shocks <- function(shocks, name) {
  named <- length(shocks) > 0L && rlang::is_dictionaryish(shocks)
  if (!named || !all(is.finite(shocks))) {
    qdar_abort(c(
      "The shocks of {.val {name}} must be finite, and name each asset once.",
      i = "For example, {.code c(SPY = -0.2)} is a fall of 20%."
    ))
  }
  shocks
}

#' @param book A `qdar_book`.
#' @param dates Any object: an element of the user's `scenarios`.
#' @inheritParams check_shocks
#' @return Integer: the rows of the market that close on the two dates.
#' @noRd
replayed_rows <- function(book, dates, name) {
  time <- book$prices$time
  if (length(dates) != 2L || !is_calendar(time)) {
    qdar_abort("The scenario {.val {name}} must be named shocks, or else two
                dates of a book that has dates.")
  }
  days <- calendar_days(time)
  ends <- vapply(1:2, function(k) read_moment(dates[k], name)$days, 0)
  closes <- findInterval(ends, days)
  if (closes[1L] == 0L || diff(closes) <= 0L || ends[2L] > max(days) + 3) {
    qdar_abort(c(
      "The scenario {.val {name}} must run from one close of the book to a later
       one, not from {format(dates[1L])} to {format(dates[2L])}.",
      i = "The prices run from {price_dates(book, 1L)} to
           {price_dates(book, length(days))}."
    ), "qdar_error_dates")
  }
  closes
}
