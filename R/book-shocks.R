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
  labelled <- labelled_series(book, names(shocks))
  is_label <- lengths(labelled) > 0L
  single <- shocked_series(book, shocks[!is_label])
  sets <- c(as.list(single$columns), label_sets(
    book, labelled[is_label], single$columns
  ))
  sizes <- c(single$sizes, shocks[is_label])
  at <- unlist(sets)
  # A series with many negative values is a level, such as a yield. One with
  # only one or two is a price, with codes for missing values.
  negative <- Filter(function(j) {
    values <- book$market$values[, j]
    length(unique(values[which(values < 0)])) > 2L
  }, at[!book$market$is_rate[at]])
  book$market <- market <- with_levels(book$market, negative)
  check_used_series(book, at)
  words <- describe_shocks(book, sets, sizes, sum(is_label))
  columns <- union(at, held_series(book))
  rows <- shock_history_rows(market, sets)
  moves <- numeric(length(columns))
  if (related) {
    moves <- related_moves(
      unit_profits(market, bare_series(columns), rows), lengths(sets), sizes
    )
  }
  moves[seq_along(at)] <- rep(sizes, lengths(sets))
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
#' @param names Character: those of shocks.
#' @return Named list: for each, the prices and levels of today's positions that
#'   have it as a label; or `NULL` if it is no label, or is the name of a
#'   series.
#' @noRd
labelled_series <- function(book, names) {
  now <- book$holdings[is.infinite(book$holdings$until), ]
  series <- book$assets$series[now$asset_row]
  labels <- naming_columns(book)[-1L]
  lapply(stats::setNames(nm = names), function(name) {
    found <- Filter(length, Map(function(column, label) {
      cells <- now[[column]]
      is_named <- cells == name | paste0(label, ": ", cells) == name
      unique(series[which(is_named & !is.na(cells))])
    }, labels, names(labels)))
    if (name %in% names(book$market$columns) || length(found) == 0L) {
      return(NULL)
    }
    if (length(unique(found)) > 1L) {
      qdar_abort(c(
        "{.val {name}} is in the labels {.field {names(found)}}.",
        i = "Say which, as in {.val {paste0(names(found)[1L], ': ', name)}}."
      ))
    }
    found[[1L]]
  })
}

#' @inheritParams shocked_moves
#' @param labelled Named list from `labelled_series()`, without its `NULL`s.
#' @param single Integer: the series that have a shock of their own.
#' @return List of integer vectors: the series that each label's shock moves.
#' @noRd
label_sets <- function(book, labelled, single) {
  market <- book$market
  sets <- lapply(labelled, setdiff, c(single, NA))
  kinds <- vapply(sets, function(set) length(unique(market$is_level[set])), 0L)
  at <- unlist(sets, use.names = FALSE)
  fault <- c(
    "The label {.val {names(sets)[kinds == 0L][1L]}} has no price that is left
     to shock. Shock a currency by its name.",
    "The label {.val {names(sets)[kinds == 2L][1L]}} has both prices and levels,
     whose shocks are in different units. Shock its levels by their names.",
    "Two labels shock {.val {market$name[unique(at[duplicated(at)])]}}. Give
     {?it a shock of its/them shocks of their} own."
  )[c(any(kinds == 0L), any(kinds == 2L), anyDuplicated(at) > 0L)]
  if (length(fault) > 0L) qdar_abort(fault[1L])
  unname(sets)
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
#' @param sets List of integer vectors: the series that each moves.
#' @param labels Integer: how many of the shocks, at their end, are to labels.
#' @return A string.
#' @noRd
describe_shocks <- function(book, sets, shocks, labels) {
  market <- book$market
  columns <- vapply(sets, `[`, 0L, 1L)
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
  size <- paste0(
    ifelse(shocks > 0, "+", ""), format_quote(shocks * 100^!is_level),
    ifelse(is_level, "", "%")
  )
  words <- paste0(
    market$name[columns],
    if (book$priced) {
      sprintf(" from %s to %s", format_quote(from), format_quote(to))
    },
    ifelse(is_level, "", sprintf(" (%s)", size))
  )
  words <- ifelse(rev(seq_along(sets)) > labels, words, sprintf(
    "%s (%d asset%s) by %s", names(shocks), lengths(sets),
    ifelse(lengths(sets) > 1L, "s", ""), size
  ))
  # A shock to a level is plausible within the range of its history and 0.
  reach <- vapply(sets, function(set) {
    diff(range(0, market$values[, set], na.rm = TRUE))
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
#'   and one of each set has begun.
#' @noRd
shock_history_rows <- function(market, sets) {
  close <- nrow(market$values)
  columns <- unlist(sets)
  first <- max(vapply(sets, function(set) min(market$first[set]), 0L))
  gaps <- market_gaps(market, columns)
  rows <- which(gap_sums(gaps, gaps$from^0, close) < length(columns))
  utils::tail(rows[rows >= first], shock_history_days + 1L)
}

#' @param changes Double matrix, days by series.
#' @param counts Integer: how many columns each shock moves. They come first.
#' @inheritParams shocked_moves
#' @return Double vector: the move to be expected of each column.
#' @noRd
related_moves <- function(changes, counts, shocks) {
  enough <- nrow(changes) >= 50L + shock_sum_days * length(shocks)
  if (enough) {
    shock <- rep(seq_along(counts), counts)
    shocked <- changes[, seq_along(shock), drop = FALSE]
    means <- rowsum(t(shocked), shock) / counts
    sums <- scale(apply(means, 1L, period_sums, shock_sum_days), scale = FALSE)
  }
  if (!enough || qr(sums)$rank < length(shocks)) {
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
