# What a shock to some series of the market does to a book's assets. It means
# the same whatever is held.

# The other series are regressed on the shocked ones. The regression uses sums
# of so many days' moves, within so many of the latest days.
shock_sum_days <- 5L
shock_history_days <- 1250L

#' @param book A `qdar_book`.
#' @param shocks Named double vector.
#' @param related Flag: do the other series follow?
#' @return List with a value for each asset: the `change` of a unit of it, and
#'   whether that rests on `filled` history. `in_words` describes the shocks.
#' @noRd
shocked_moves <- function(book, shocks, related) {
  shocked <- shocked_series(book, shocks)
  at <- shocked$columns
  # A series with many negative values is a level, such as a yield. One with
  # only one or two is a price, with codes for missing values.
  negative <- Filter(function(j) {
    values <- book$market$values[, j]
    length(unique(values[which(values < 0)])) > 2L
  }, at[!book$market$is_rate[at]])
  book$market <- market <- with_levels(book$market, negative)
  refuse_bad_series(book, at)
  unheld <- setdiff(at, held_series(book))
  for (j in unheld[market$is_rate[unheld]]) check_rate_size(book, j)
  check_series(book, unheld)
  words <- describe_shocks(book, at, shocked$sizes)
  columns <- union(at, held_series(book))
  rows <- shock_history_rows(market, at)
  moves <- numeric(length(columns))
  if (related) {
    moves <- related_moves(
      unit_profits(market, bare_series(columns), rows), seq_along(at),
      shocked$sizes
    )
  }
  moves[seq_along(at)] <- shocked$sizes
  moves <- pmax(moves, ifelse(market$is_level[columns], -Inf, -1))
  # A pair such as USDJPY may be held as a price. It then moves by the shock as
  # given, and not by the inverse shock that its currency gets.
  own <- match(market$columns[names(shocks)], columns)
  moves[own[!is.na(own)]] <- shocks[!is.na(own)]
  filled <- related & market$first[columns] > rows[1L] & !columns %in% at
  assets <- book$assets
  of <- function(values, series) c(values, 0)[match(series, c(columns, NA))]
  list(
    change = of(moves, assets$series) +
      (assets$is_funded + of(moves, assets$series)) * of(moves, assets$rate),
    filled = of(filled, assets$series) | of(filled, assets$rate),
    in_words = words
  )
}

#' @inheritParams shocked_moves
#' @return List of the `columns` of the market that are shocked, and the named
#'   `sizes` of their shocks. A pair with the base currency, either way round,
#'   is the other currency's rate.
#' @noRd
shocked_series <- function(book, shocks) {
  market <- book$market
  name <- names(shocks)
  pairs <- currency_pairs(name, book$base)
  inverse <- pairs$unit %in% book$base
  rate <- rate_columns(market, ifelse(inverse, pairs$within, pairs$unit))
  rate[!inverse & !pairs$within %in% book$base] <- NA
  check_known(name[is.na(rate)], names(market$columns))
  columns <- ifelse(is.na(rate), market$columns[name], rate)
  if (anyNA(columns) || anyDuplicated(columns) > 0L) {
    qdar_abort(c(
      if (anyNA(columns)) {
        "{.val {book$base}} is the book's own currency, and cannot be shocked."
      } else {
        "{.val {market$name[columns[duplicated(columns)]]}} is shocked twice."
      },
      i = "Give each foreign currency one shock, to its price in {book$base}."
    ))
  }
  both <- name[!market$is_rate[columns] & !is.na(rate_columns(market, name))]
  if (length(both) > 0L) {
    qdar_warn(c(
      "{.val {both}} names both a price and a currency. The price is shocked.",
      i = "For the currency, shock {.val {paste0(both, book$base)}}."
    ), "qdar_warning_shock")
  }
  inverse <- inverse & !is.na(rate)
  shocks[inverse] <- ifelse(shocks > -1, 1 / (1 + shocks) - 1, shocks)[inverse]
  list(columns = unname(columns), sizes = shocks)
}

#' Describe each shock by the quote before and after it, and warn of one that
#' seems to be in the wrong units.
#' @inheritParams shocked_moves
#' @param columns Integer: the series that they move.
#' @return A string.
#' @noRd
describe_shocks <- function(book, columns, shocks) {
  market <- book$market
  is_level <- market$is_level[columns]
  advice <- c(i = "Shocks to prices are decimals: -0.2 is a fall of 20%. Those
                   to {.arg levels} are in their own units: for a yield in
                   percent, 25 basis points are 0.25.")
  if (any(shocks < -1 & !is_level)) {
    qdar_abort(c(
      "{.val {names(shocks)[shocks < -1 & !is_level]}} cannot fall by more than
       100%.", advice
    ))
  }
  from <- market$values[cbind(last_quoted(market, columns), columns)]
  to <- from + shocks * ifelse(is_level, 1, from)
  words <- paste0(
    market$name[columns],
    if (book$priced) {
      sprintf(" from %s to %s", format_quote(from), format_quote(to))
    },
    ifelse(is_level, "", sprintf(
      " (%s%s%%)", ifelse(shocks > 0, "+", ""), format_quote(100 * shocks)
    ))
  )
  # A shock to a level is plausible within the range of its history and 0.
  reach <- vapply(columns, function(j) {
    diff(range(0, market$values[, j], na.rm = TRUE))
  }, 0)
  absurd <- abs(shocks) >= ifelse(is_level, reach, 1)
  if (any(absurd)) {
    qdar_warn(c(
      "A shock seems too large to be meant: {words[absurd]}.", advice
    ), "qdar_warning_shock")
  }
  toString(words)
}

#' @param market List from `new_market()`.
#' @inheritParams describe_shocks
#' @return Integer: the latest rows on which any of the series has a new quote,
#'   and all have begun.
#' @noRd
shock_history_rows <- function(market, columns) {
  close <- nrow(market$values)
  gaps <- market_gaps(market, columns)
  rows <- which(gap_sums(gaps, gaps$from^0, close) < length(columns))
  utils::tail(rows[rows >= max(market$first[columns])], shock_history_days + 1L)
}

#' @param changes Double matrix, days by series.
#' @param at Integer: the columns that are shocked.
#' @inheritParams shocked_moves
#' @return Double vector: the move to be expected of each column.
#' @noRd
related_moves <- function(changes, at, shocks) {
  enough <- nrow(changes) >= 50L + shock_sum_days * length(at)
  if (enough) {
    sums <- apply(changes[, at, drop = FALSE], 2L, period_sums, shock_sum_days)
    sums <- scale(sums, scale = FALSE)
  }
  if (!enough || qr(sums)$rank < length(at)) {
    qdar_abort(c(
      "The history cannot tell how the other series follow
       {.val {names(shocks)}}: it is too short, or {?it does/they do} not
       move{?/ apart}.",
      i = "Shock fewer assets, or give {.code others = \"still\"}."
    ))
  }
  # The prediction is linear in a series' daily changes, so one set of weights
  # serves for all series.
  weights <- sums %*% solve(crossprod(sums), shocks)
  edge <- numeric(shock_sum_days - 1L)
  c(crossprod(period_sums(c(edge, weights, edge), shock_sum_days), changes))
}
