# Which rows of the market count as trading days of a book. The risk on a series
# is the money on it times the usual size of its moves. A row on which most of
# the risk has no new quote is skipped, and its moves count on the next day.

# The share of the risk that a day may leave unpriced.
most_unpriced <- 0.5

# Below this share, a part of the risk counts as none.
negligible_share <- 1e-3

# A gap of this many rows is more than a holiday.
stale_closes <- 5L

# Days before `least_listed` of the risk had real quotes are nearly all filled
# in. The fit uses them only as far as it needs to reach `least_history` days.
least_history <- 500L
least_listed <- 0.1

# Only so many of the latest days are scaled up for what they left unpriced.
scaled_days <- 250L

#' The days of one set of exposures, as they were known at a close.
#' @param market List from `new_market()`, with the past of its young series.
#' @param assets Data frame from `with_assets()`.
#' @param exposure Double vector: a row of `book_exposures()`.
#' @param close Integer: a row of the market.
#' @return List of the `rows` between which the days lie; the series' `risk`, as
#'   from `series_risk()`; their `gaps`; and the positions of the days that are
#'   to be `fitted`.
#' @noRd
exposure_days <- function(market, assets, exposure,
                          close = nrow(market$values)) {
  risk <- series_risk(market, assets, exposure, close)
  gaps <- market_gaps(market, risk$columns, close)
  gaps$series <- match(gaps$column, risk$columns)
  rows <- which(gap_sums(gaps, risk$share[gaps$series], close) <= most_unpriced)
  unlisted <- sum(rows < first_listed(market, risk), na.rm = TRUE)
  days <- seq_len(length(rows) - 1L)
  list(
    rows = rows, risk = risk, gaps = gaps,
    fitted = days[days > min(unlisted, length(days) - least_history)]
  )
}

#' @inheritParams exposure_days
#' @return As `exposure_days()`, with the `profit` of each day.
#' @noRd
exposure_history <- function(market, assets, exposure,
                             close = nrow(market$values)) {
  days <- exposure_days(market, assets, exposure, close)
  c(days, list(profit = total_profit(market, assets, exposure, days$rows)))
}

#' @inheritParams exposure_days
#' @param risk List from `series_risk()`.
#' @return Integer: the row by which `least_listed` of that risk has a quote; or
#'   that by which half has one, if only a holiday lies between the two.
#' @noRd
first_listed <- function(market, risk) {
  first <- market$first[risk$columns]
  listed <- cumsum(risk$share[order(first)])
  rows <- sort(first)[findInterval(c(least_listed, most_unpriced), listed) + 1L]
  rows[1L + (diff(rows) < stale_closes)][1L]
}

#' @inheritParams exposure_days
#' @return List of the `columns` of the series to which there is an `exposure`,
#'   and each one's `share` of the risk, before any offsets between them.
#' @noRd
series_risk <- function(market, assets, exposure, close) {
  net <- series_exposures(assets, exposure)
  exposure <- c(net$exposures)
  columns <- net$columns[exposure != 0]
  exposure <- exposure[exposure != 0]
  risk <- abs(exposure)
  # If all are quoted on all rows, their shares decide nothing.
  if (any(market$has_gaps[columns], market$first[columns] > 1L)) {
    risk <- risk * c(cpp_move_sizes(market, columns, close))
  }
  list(
    columns = columns, exposure = exposure,
    share = risk / max(sum(risk), .Machine$double.xmin)
  )
}

#' The profits from which risk is forecast. A day that leaves some of the risk
#' unpriced would look calm. After a holiday the next day makes up for that. Any
#' other such day is scaled up, by the usual size of the whole book's profit
#' over that of the part that was priced.
#' @inheritParams exposure_days
#' @param history List from `exposure_history()`.
#' @return Double vector: a profit for each of its days that are fitted.
#' @noRd
profit_to_fit <- function(market, history) {
  profit <- history$profit
  profit[nearly_flat_days(market, history)] <- 0
  ends <- history$rows[-1L]
  gaps <- history$gaps
  is_open <- gaps$to >= max(history$rows)
  from <- findInterval(gaps$from - 1L, ends) + 1L
  to <- findInterval(gaps$to, ends)
  recent <- pmax(from, length(ends) - scaled_days + 1L)
  is_long <- gaps$to - gaps$from + 1L >= stale_closes
  own <- which(recent <= to & (is_open | is_long))
  if (length(own) == 0L) {
    return(profit[history$fitted])
  }
  series <- unique(gaps$series[own])
  # A matrix of days by those series, which is 1 within some of the gaps.
  within <- function(at, from) {
    count <- to[at] - from[at] + 1L
    cells <- cbind(
      sequence(count, from[at]), rep(match(gaps$series[at], series), count)
    )
    replace(matrix(0, length(ends), length(series)), cells, 1)
  }
  share <- history$risk$share[series]
  lacking <- within(own, recent)
  unpriced <- c(lacking %*% share)
  cases <- unique(unpriced[unpriced > 0])
  lacking <- t(lacking[match(cases, unpriced), , drop = FALSE])
  moves <- unit_profits(
    market, bare_series(history$risk$columns[series]), history$rows
  )
  priced <- profit - moves %*% (lacking * history$risk$exposure[series])
  # The usual sizes leave out the days of a gap that lasts to the final close.
  weights <- 1 - within(own[is_open[own]], from) %*%
    (lacking * outer(share, cases, "/"))
  ratio <- sqrt(colSums(weights * profit^2) / colSums(weights * priced^2))
  factor <- c(1, ifelse(is.finite(ratio), pmax(ratio, 1), 1))
  (profit * factor[match(unpriced, cases, 0L) + 1L])[history$fitted]
}

#' Days whose profit is to count as exactly 0. The model allows for the share of
#' such days, which a position of one dollar must not change.
#' @inheritParams profit_to_fit
#' @return Integer: the days on which only a negligible part of the risk moved.
#' @noRd
nearly_flat_days <- function(market, history) {
  size <- abs(history$profit)
  days <- which(size > 0 & size < negligible_share * mean(size))
  if (length(days) == 0L) {
    return(days)
  }
  risk <- history$risk
  moves <- cpp_profits(
    market, bare_series(risk$columns), risk$share, history$rows[days],
    history$rows[days + 1L], FALSE
  )
  days[(moves != 0) %*% risk$share < negligible_share]
}

#' The trading days of a rolling run. Each row is judged without hindsight, by
#' the positions held on it. If there were none, the last ones before it serve,
#' or else the book's first.
#' @param book A `qdar_book`.
#' @return Integer: rows of its market.
#' @noRd
rolling_closes <- function(book) {
  market <- without_filled(book$market)
  closes <- seq_len(nrow(market$values))
  gaps <- market_gaps(market, held_series(book), hindsight = FALSE)
  count <- gaps$to - gaps$from + 1L
  cells <- sequence(count, gaps$from)
  rows <- sort(unique(cells))
  first <- first_held(book)
  if (length(rows) == 0L || is.infinite(first)) {
    return(closes)
  }
  net <- series_exposures(
    book$assets, t(book_exposures(book, pmax(c(first, rows - 1L), first)))
  )
  is_held <- colSums(net$exposures != 0) > 0
  held <- pmax(cummax(seq_along(is_held) * is_held), 1L)[-1L]
  risk <- abs(t(net$exposures[, held, drop = FALSE])) *
    cpp_move_sizes(market, net$columns, rows)
  cells <- cbind(
    match(cells, rows), rep(match(gaps$column, net$columns), count)
  )
  cells <- cells[!is.na(cells[, 2L]), , drop = FALSE]
  unpriced <- rowSums(replace(0 * risk, cells, risk[cells]))
  setdiff(closes, rows[unpriced > most_unpriced * rowSums(risk)])
}
