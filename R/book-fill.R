# Backfills the history of a recently listed ("young") series, by regression on
# older series. The regression uses only its first returns, so the filled
# history soon stops changing. It never reads beyond the close at which it is
# made, and does not depend on what else is held. The regression itself is in
# the C++ core, in market/fill.h.

# The sample sizes of the regression: it takes the largest that the young series
# has reached. Below the smallest, the most volatile older series is regressed
# in its place, on the `peer_days` before the young one begins.
fill_spans <- c(
  10L, 12L, 16L, 20L, 25L, 32L, 40L, 50L, 60L, 80L, 100L, 120L, 160L, 200L,
  250L, 320L
)
peer_days <- 60L

# The most older series that are candidates, and the most of them that enter the
# regression singly, beside their mean.
fill_candidates <- 200L
most_single_series <- 3L

#' @param book A `qdar_book` with its `assets`.
#' @param market List from `new_market()`, without any filled past.
#' @param close Integer: the row at which the fills are made.
#' @param columns Integer: the series to fill, if they begin late.
#' @param noise Flag: add residuals to the predicted moves?
#' @return List of what `fill_series()` gives for each.
#' @noRd
series_fills <- function(book, market = book$market,
                         close = nrow(market$values),
                         columns = held_series(book), noise = TRUE) {
  assets <- book$assets
  own <- replace(own_series(assets), is.na(assets$proxy), NA)
  lapply(columns[market$first[columns] > 1L], function(column) {
    fill_series(market, column, close, assets$proxy[match(column, own)], noise)
  })
}

#' @inheritParams series_fills
#' @param fills List from `series_fills()`.
#' @return `market`, with those values before each series' first quote.
#' @noRd
with_filled <- function(market, fills) {
  for (fill in fills) {
    market$values[seq_along(fill$values), fill$column] <- fill$values
    market$has_gaps[fill$column] <- TRUE
  }
  market
}

#' @param market List from `new_market()`, perhaps with filled history.
#' @return That market, with `NA` in its place.
#' @noRd
without_filled <- function(market) {
  for (column in which(market$first > 1L & !is.na(market$values[1L, ]))) {
    market$values[seq_len(market$first[column] - 1L), column] <- NA
  }
  market
}

#' @inheritParams fill_series
#' @return Integer: the rows up to `close` on which the series is quoted, but
#'   for repeats at weekends.
#' @noRd
quoted_rows <- function(market, column, close = nrow(market$values)) {
  rows <- which(!is.na(market$values[seq_len(close), column]))
  is_new <- c(TRUE, diff(market$values[rows, column]) != 0)
  rows[is_new | !market$is_weekend[rows]]
}

#' @inheritParams series_fills
#' @param column Integer: a series that begins late.
#' @param proxy Integer: the series that the user named for it, or `NA`.
#' @param singles Integer: the most single series among the regressors.
#' @return List of that `column` and its `values` on the rows before its first;
#'   the series that are the main `sources` of these, and the row `until` which
#'   they were read; a `label` for them; and the flag `is_guess`.
#' @noRd
fill_series <- function(market, column, close, proxy = NA, noise = TRUE,
                        singles = most_single_series) {
  first <- market$first[column]
  is_level <- market$is_level[column]
  days <- quoted_rows(market, column, close)
  span <- max(0L, fill_spans[fill_spans < length(days)])
  days <- days[seq_len(span + 1L)]
  until <- max(days)
  # A level is explained by the differences of all series.
  if (is_level || is.na(proxy)) {
    as_levels <- is_level | market$peers %in% "level"
    if (any(as_levels != market$is_level)) market$tables <- NULL
    market$is_level <- as_levels
  }
  older <- older_series(market, column, until, proxy)
  start <- market$values[first, column]
  fill <- list(
    column = column, values = replace(rep(NA, first - 1L), 1L, start),
    sources = integer(), until = as.double(until), label = "nothing",
    is_guess = span == 0L && is.na(proxy)
  )
  if (length(older$peers) == 0L) {
    return(fill)
  }
  if (span == 0L) {
    column <- most_volatile_peer(market, older$peers, first)
    days <- union(quoted_rows(market, column, first), first)
    days <- utils::tail(days, peer_days + 1L)
  }
  singles <- min(singles, ceiling(span / 20))
  past <- regressed_past(market, column, older, days, first, singles, noise)
  fill$values[past$rows] <- quotes_from_moves(start, past$moves, is_level)
  fill$sources <- union(past$chosen, older$peers[length(older$peers) <= 10L])
  fill$label <- fill_label(market, past$chosen, older$peers)
  fill
}

#' @inheritParams fill_series
#' @param older List from `older_series()`.
#' @param days Integer: the rows between which the moves are regressed.
#' @param first Integer: the row up to which the past is wanted.
#' @return List of the `rows` on which its `moves` begin, and of the single
#'   series that were `chosen` to explain them.
#' @noRd
regressed_past <- function(market, column, older, days, first, singles, noise) {
  until <- max(days)
  x <- unit_profits(market, bare_series(older$columns), days)
  peers <- x[, older$columns %in% older$peers, drop = FALSE]
  index <- cumsum(c(0, if (isTRUE(older$is_proxy)) {
    filled_moves(older$peers, market, seq_len(until), until, noise)
  } else {
    mean_moves(market, older$peers, colMeans(abs(peers)), until)
  }))
  known <- diff(index[days])
  fit <- cpp_fill_regression(
    c(unit_profits(market, bare_series(column), days)), cbind(known, x),
    singles, peers, older$prior %||% NA
  )
  chosen <- older$columns[fit$singles]
  rows <- rows_to_fill(market, which(diff(index) != 0) + 1L, days, first)
  past <- diff(index[rows])
  moves <- c(fit$slopes %*% do.call(rbind, c(
    list(past), lapply(chosen, filled_moves, market, rows, until, noise)
  )))
  if (noise && length(known) > 0L) {
    moves <- moves + cpp_recycled_residuals(fit$residuals, past, known)
  }
  list(rows = rows[-length(rows)], moves = moves, chosen = chosen)
}

#' @inheritParams fill_series
#' @param until Integer: the last row that is read.
#' @return List of the `columns` that may explain the series; those of them that
#'   are its `peers`, whose mean is taken; and the `prior` of its correlation
#'   with that mean, unless the peers' own is to serve. A proxy has `is_proxy`.
#' @noRd
older_series <- function(market, column, until, proxy) {
  is_level <- market$is_level[column]
  is_older <- market$first > 0L & market$first < market$first[column]
  if (!is.na(proxy)) {
    if (!is_older[proxy]) {
      qdar_abort(c(
        "{.val {market$name[proxy]}} cannot be the {.field proxy} of
         {.val {market$name[column]}}, as its prices begin no earlier.",
        i = "Name a similar series with a longer past."
      ), "qdar_error_asset")
    }
    prior <- if (market$is_level[proxy] == is_level) 1 else 0
    return(list(columns = proxy, peers = proxy, prior = prior, is_proxy = TRUE))
  }
  columns <- which(is_older & !is.na(market$peers) &
    (market$is_level | market$positive_until >= until))
  columns <- columns[unique(round(seq(1, length(columns),
    length.out = min(length(columns), fill_candidates)
  )))]
  kind <- series_kinds(is_level, market$is_rate[column])
  peers <- columns[market$peers[columns] == kind]
  if (length(peers) == 0L) {
    return(list(columns = columns, peers = columns, prior = 0))
  }
  list(columns = columns, peers = peers)
}

#' A series with too few returns to regress is taken to be as risky as the most
#' volatile of its peers.
#' @inheritParams fill_series
#' @param peers Integer: older series.
#' @param first Integer: the row at which the young one begins.
#' @return Integer: that peer, if there is any.
#' @noRd
most_volatile_peer <- function(market, peers, first) {
  rows <- max(first - peer_days, 1L):first
  peers[which.max(colSums(abs(unit_profits(market, bare_series(peers), rows))))]
}

#' @inheritParams most_volatile_peer
#' @inheritParams older_series
#' @param sizes Double: the usual size of each peer's moves.
#' @return Double: from each row to the next, the mean move of the peers that
#'   are listed, each in units of its size.
#' @noRd
mean_moves <- function(market, peers, sizes, until) {
  peers <- peers[sizes > 0]
  listed <- cumsum(tabulate(market$first[peers], until - 1L))
  units <- 1 / sizes[sizes > 0]
  total_profit(market, bare_series(peers), units, 1:until) / pmax(listed, 1L)
}

#' @inheritParams fill_series
#' @param rows Integer: rows of the market.
#' @return Double: the moves of an older series between those rows. Its own past
#'   is filled from the mean of those that are older still.
#' @noRd
filled_moves <- function(column, market, rows, close, noise) {
  own <- list(
    values = market$values[, column, drop = FALSE],
    is_level = market$is_level[column]
  )
  if (market$first[column] > rows[1L]) {
    past <- fill_series(market, column, close, NA, noise, 0L)$values
    own$values[seq_along(past)] <- past
  }
  c(unit_profits(own, bare_series(1L), rows))
}

#' The rows on which a young series would have been quoted: those on which its
#' peers moved, thinned to its own frequency, and without weekends if it has no
#' weekend quotes.
#' @inheritParams most_volatile_peer
#' @param moved Integer: the rows on which its peers moved.
#' @param days Integer: the rows on which it is quoted.
#' @return Increasing integer vector, from 1 to `first`.
#' @noRd
rows_to_fill <- function(market, moved, days, first) {
  if (!any(market$is_weekend[days])) moved <- moved[!market$is_weekend[moved]]
  step <- max(round(stats::median(diff(findInterval(days, moved)))), 1)
  moved <- moved[moved < first]
  c(1L, moved[rev(seq_along(moved)) %% step == 0], first)
}

#' @param last Number: a quote.
#' @param moves Double vector: those that led up to it.
#' @param is_level Flag.
#' @return Double vector: the quote before each move.
#' @noRd
quotes_from_moves <- function(last, moves, is_level) {
  if (is_level) {
    return(last - rev(cumsum(rev(moves))))
  }
  last / rev(cumprod(rev(1 + pmax(moves, -0.99))))
}

#' @inheritParams most_volatile_peer
#' @param chosen Integer: the single series that explain a young one.
#' @return A string: what its past is filled from.
#' @noRd
fill_label <- function(market, chosen, peers) {
  mean <- if (length(peers) == 1L) {
    market$name[peers]
  } else {
    sprintf("the mean of %d older series", length(peers))
  }
  paste(union(market$name[chosen], mean), collapse = " and ")
}

#' @param book A `qdar_book`.
#' @param columns Integer: series of its market, or `NA`.
#' @return Character: what each one's past was filled from, or `NA`.
#' @noRd
filled_from <- function(book, columns) {
  filled <- vapply(book$fills, `[[`, 0L, "column")
  vapply(book$fills, `[[`, "", "label")[match(columns, filled)]
}

#' Say how much of the history was filled, and from what.
#' @inheritParams filled_from
#' @return `NULL`.
#' @noRd
note_filled <- function(book) {
  market <- book$market
  columns <- vapply(book$fills, `[[`, 0L, "column")
  days <- findInterval(market$first[columns] - 1L, book$rows)
  # A series that only missed a holiday at the start is not reported.
  young <- order(-days)[sort(days, TRUE) >= stale_closes]
  if (length(young) == 0L) {
    return()
  }
  qdar_inform(c(
    i = "The history before the first quote was filled for
         {list_series(sprintf('%s (%s of %s days, from %s)',
         market$name[columns[young]], format_count(days[young]),
         format_count(length(book$rows) - 1L),
         filled_from(book, columns[young])))}."
  ), "qdar_message_filled")
  is_guess <- vapply(book$fills[young], `[[`, NA, "is_guess")
  if (any(is_guess)) {
    qdar_warn(c(
      "The risk of {.val {market$name[columns[young][is_guess]]}} is a guess:
       with fewer than {fill_spans[1L]} returns, it is that of the most volatile
       older series.",
      i = "For a better one, name a similar series in the column {.field proxy}
           of the positions."
    ), "qdar_warning_young")
  }
}
