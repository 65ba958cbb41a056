#' What a book would make in a scenario
#'
#' Computes the profit or loss of today's positions in scenarios of your choice.
#' A scenario either replays a period of the past, or gives shocks to some
#' assets and currencies. To find the worst year of the past, use
#' `stressed = TRUE` in [risk_forecast()].
#'
#' **Two dates** replay all moves in prices and exchange rates from the close of
#' the first date to the close of the second, on positions that are bought and
#' held. An asset that was not yet listed moves as its regression on the older
#' assets predicts (see [portfolio()]), without the residuals.
#'
#' **Shocks** are named numbers. For a price, -0.2 is a fall of 20% in the
#' asset's own currency. For a level, such as a yield that is held through its
#' sensitivity, the number is the change in that level. You can shock any asset
#' that has prices, whether or not it is held, and the currency of any position.
#' An asset that is not held is treated as a price if it was always positive,
#' and otherwise as a level.
#'
#' With `others = "related"`, every other price, level and exchange rate moves
#' as its regression on the shocked ones predicts. The regression uses five-day
#' changes over the last 1250 days, so that markets which close at different
#' hours are seen to move together. Bear in mind that markets often move
#' together more closely in a crisis than they did in that period.
#'
#' @inheritParams contributions
#' @param scenarios A named list. Each element is two dates, or named shocks.
#' @param by `"book"` for the total profit, or `"asset"` or `"group"` for its
#'   parts.
#' @param others What happens to the assets that are not shocked. With
#'   `"related"` they follow the shocked ones, and with `"still"` they do not
#'   move.
#' @return A data frame of class `qdar_scenarios`, with the `scenario`, the
#'   `asset` or `group` if `by` asks for it, and the `profit`, which is negative
#'   for a loss. `filled` is `TRUE` if the figure uses returns that were filled
#'   in for an asset that was not yet listed.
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
  check_book(book)
  check_scenarios(if (!missing(scenarios)) scenarios)
  by <- check_choice(by, "by", c("book", "asset", "group"))
  related <- check_choice(others, "others", c("related", "still")) == "related"
  lines <- book_lines(book)
  part <- if (by == "book") gl(1L, nrow(lines)) else line_parts(lines, by)
  delayedAssign("expected", fill_history(book, noise = FALSE))
  tables <- Map(function(scenario, name) {
    moves <- if (is.numeric(scenario) && !is.object(scenario)) {
      shocked_moves(book, check_shocks(scenario, name), related)
    } else {
      replayed_moves(book, expected, replayed_days(book, scenario, name))
    }
    filled <- moves$filled[lines$column] & lines$exposure != 0
    new_table(c(stats::setNames(list(if (by != "book") levels(part)), by), list(
      profit = c(rowsum(lines$exposure * moves$change[lines$column], part)),
      filled = c(rowsum(1 * filled, part)) > 0
    )))
  }, scenarios, names(scenarios))
  of_book(stack_tables(tables, "qdar_scenarios", "scenario"), book)
}

# Relations are estimated from sums of so many days, over so many.
relation_sums <- 5L
relation_days <- 1250L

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

#' Notice shocks to prices that seem to be in percent.
#' @param shocks Named double vector.
#' @return `NULL`.
#' @noRd
check_price_shocks <- function(shocks) {
  advice <- c(i = "Give shocks as decimals: -0.2 is a fall of 20%.")
  if (any(shocks < -1)) {
    qdar_abort(c(
      "{.val {names(shocks)[shocks < -1]}} cannot fall by more than 100%.",
      advice
    ))
  }
  if (any(shocks > 1)) {
    qdar_warn(c(
      "The shock to {.val {names(which.max(shocks))}} is a rise of
       {format_count(round(100 * max(shocks)))}%.",
      advice
    ), "qdar_warning_shock")
  }
}

#' @param book A `qdar_book`.
#' @param dates Any object: an element of the user's `scenarios`.
#' @inheritParams check_shocks
#' @return Integer: the changes between the closes of the two dates.
#' @noRd
replayed_days <- function(book, dates, name) {
  time <- book$prices$time[book$rows]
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
      i = "The prices run from {close_labels(book, 1L)} to
           {close_labels(book, length(days))}."
    ), "qdar_error_dates")
  }
  closes[1L]:(closes[2L] - 1L)
}

#' @inheritParams replayed_days
#' @param changes Double matrix: the book's, filled without residuals.
#' @param days Integer: its rows to replay.
#' @return List with a value for each asset: its whole `change`, and whether
#'   that is `filled`.
#' @noRd
replayed_moves <- function(book, changes, days) {
  changes <- changes[days, , drop = FALSE]
  price <- !book$assets$level
  change <- colSums(changes)
  change[price] <- expm1(colSums(log1p(changes[, price, drop = FALSE])))
  list(change = change, filled = book$assets$first > days[1L])
}

#' @inheritParams replayed_days
#' @param shocks Named double vector.
#' @param related Flag: do the other assets follow?
#' @return As `replayed_moves()`.
#' @noRd
shocked_moves <- function(book, shocks, related) {
  currencies <- names(book$rates)
  count <- nrow(book$assets)
  check_known(names(shocks), c(currencies, book$prices$name))
  book <- add_assets(book, setdiff(names(shocks), currencies))
  assets <- book$assets
  # A currency comes first: its cash, and its column of the prices, follow it.
  at <- match(names(shocks), c(currencies, assets$asset))
  check_known(names(shocks), c(currencies, assets$asset))
  price <- c(!logical(length(currencies)), !assets$level)
  check_price_shocks(shocks[price[at]])
  rate <- replace(match(assets$currency, currencies), assets$level, NA)
  first <- c(vapply(book$rates, function(x) {
    sum(is.na(x[book$rows])) + 1L
  }, 0L), assets$first)
  days <- utils::tail(seq_len(nrow(book$changes)), relation_days)
  days <- days[days >= max(first[at])]
  moves <- numeric(length(price))
  if (related) moves <- related_moves(own_changes(book, days, rate), at, shocks)
  moves[at] <- shocks
  moves[price] <- pmax(moves[price], -1)
  own <- length(currencies) + seq_len(count)
  carry <- replace(moves[rate], is.na(rate), 0)[seq_len(count)]
  list(
    change = moves[own] + carry * (1 + moves[own]),
    filled = related & first[own] > min(days, Inf) & !own %in% at
  )
}

#' @inheritParams replayed_moves
#' @param rate Integer: each asset's place in `book$rates`, or `NA`.
#' @return Double matrix: the returns of those currencies on `days`, and then
#'   the changes of the assets in their own.
#' @noRd
own_changes <- function(book, days, rate) {
  currencies <- matrix(vapply(book$rates, function(x) {
    x[book$rows[days + 1L]] / x[book$rows[days]] - 1
  }, numeric(length(days))), length(days))
  currencies[is.na(currencies)] <- 0
  changes <- book$changes[days, , drop = FALSE]
  foreign <- !is.na(rate)
  changes[, foreign] <- (1 + changes[, foreign]) /
    (1 + currencies[, rate[foreign]]) - 1
  cbind(currencies, changes)
}

#' @param changes Double matrix, days by assets.
#' @param at Integer: the columns that are shocked.
#' @inheritParams shocked_moves
#' @return Double vector: the move to be expected of each column.
#' @noRd
related_moves <- function(changes, at, shocks) {
  enough <- nrow(changes) >= 50L + relation_sums * length(at)
  if (enough) {
    sums <- apply(changes[, at, drop = FALSE], 2L, period_sums, relation_sums)
    sums <- scale(sums, scale = FALSE)
  }
  if (!enough || qr(sums)$rank < length(at)) {
    qdar_abort(c(
      "The history cannot tell how the other assets follow
       {.val {names(shocks)}}: it is too short, or {?it does/they do} not
       move{?/ apart}.",
      i = "Shock fewer assets, or give {.code others = \"still\"}."
    ))
  }
  # The regression is linear in the others' changes, so it is a weight a day.
  weights <- sums %*% solve(crossprod(sums), shocks)
  edge <- numeric(relation_sums - 1L)
  c(crossprod(period_sums(c(edge, weights, edge), relation_sums), changes))
}
