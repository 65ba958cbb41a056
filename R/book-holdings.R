# When each position is held. A holding is a row of the positions, with the rows
# of the prices `from` whose close and `until` whose close it is held.

#' @param positions Data frame from `as_positions()`.
#' @param time The index of the prices, or `NULL`.
#' @param absent String or `NULL`: see [portfolio()].
#' @return Data frame: `positions`, with `from` and `until` in place of `date`.
#' @noRd
as_holdings <- function(positions, time, absent) {
  date <- positions[["date"]]
  positions$date <- NULL
  positions$from <- 0
  positions$until <- Inf
  if (is.null(date)) {
    return(positions)
  }
  # A row's step is the rank of its date. Step 1 is for undated rows, which are
  # held from the start.
  dates <- sort(unique(date))
  step <- match(unclass(date), unclass(dates), 0L) + 1L
  closes <- c(0, holding_closes(dates, time), Inf)
  positions$from <- closes[step]
  line <- data.table::frankv(positions[c("asset", "group")],
    ties.method = "dense"
  )
  key <- as.double(line) * length(closes) + step
  keys <- sort(unique(key))
  following <- c(keys, Inf)[findInterval(key, keys) + 1L] - key + step
  following <- pmin(following, length(closes))
  left <- step > 1L & following > step + 1L & positions$amount != 0 &
    is.finite(closes[step + 1L])
  if (identical(absent, "closed")) following[left] <- step[left] + 1L
  if (is.null(absent)) warn_absent(positions$asset[left], dates[step[left]])
  positions$until <- closes[following]
  warn_split_quantities(positions, key, length(closes), dates)
  without_future(positions, date, time)
}

#' Trades add up, so each is held for good, or until its position is closed.
#' @inherit as_holdings
#' @noRd
traded_holdings <- function(positions, time) {
  date <- positions[["date"]]
  positions$date <- NULL
  positions$from <- 0
  if (!is.null(date)) {
    positions$from <- replace(holding_closes(date, time), is.na(date), 0)
  }
  positions$until <- Inf
  positions <- without_future(positions, date, time)
  line <- data.table::frankv(positions[c("asset", "group", "kind")],
    ties.method = "dense"
  )
  for (own in split(seq_along(line), line)) {
    own <- own[order(positions$from[own])]
    amount <- positions$amount[own]
    closed <- which(abs(cumsum(amount)) <= 1e-12 * cumsum(abs(amount)))
    ends <- c(positions$from[own[closed]], Inf)
    positions$until[own] <- ends[findInterval(seq_along(own) - 1L, closed) + 1L]
  }
  if (all(is.finite(positions$until))) {
    qdar_abort("The {.arg trades} add up to no position.", "qdar_error_flat")
  }
  positions[positions$from < positions$until, ]
}

#' @param dates Date or POSIXct: those of the positions.
#' @inheritParams as_holdings
#' @return Double: the row of the prices from whose close each is held, which is
#'   infinite after the last.
#' @noRd
holding_closes <- function(dates, time) {
  if (!is_calendar(time)) {
    qdar_abort(c(
      "The positions have dates, but the prices have none.",
      i = "Give the prices their dates, or drop the column {.field date}."
    ), "qdar_error_dates")
  }
  days <- calendar_days(time)
  timed <- inherits(dates, "POSIXct") && anyDuplicated(days) > 0L
  known <- if (timed) as.double(time) else days
  at <- if (timed) as.double(dates) else calendar_days(dates)
  rows <- findInterval(at, known)
  # What is held on a holiday earns the next day's move. Between rarer prices,
  # part of the next move came before the position did.
  if (timed || stats::median(diff(days)) > 1) {
    rows <- rows + (rows > 0L & known[pmax(rows, 1L)] < at)
  }
  replace(as.double(rows), at > max(known), Inf)
}

#' @param assets Character: those that a later date does not list.
#' @param dates Vector: that date for each.
#' @return `NULL`.
#' @noRd
warn_absent <- function(assets, dates) {
  if (length(assets) > 0L) {
    qdar_warn(c(
      "Some positions are not listed again on the next date of {.arg positions},
       and are taken to be still held: {.val {unique(assets)}}. The first has no
       row on {time_labels(dates[1L])}.",
      i = "If each date lists the whole book, give {.code absent = \"closed\"}.
           If it lists only what changed, give {.code absent = \"held\"}. If the
           rows are purchases and sales, give them as {.arg trades}."
    ), "qdar_warning_absent")
  }
}

#' Warn of a quantity that changes by the ratio of a split. Adjusted prices are
#' per share of today, and so earlier quantities must be adjusted too.
#' @inheritParams as_holdings
#' @param key Double: for each row, its position times `steps`, plus its step.
#' @param steps Integer: more than there are steps.
#' @inheritParams holding_closes
#' @return `NULL`.
#' @noRd
warn_split_quantities <- function(positions, key, steps, dates) {
  counted <- which(positions$kind == "quantity")
  keys <- sort(unique(key[counted]))
  amount <- c(rowsum(positions$amount[counted], key[counted]))
  ratio <- amount[-1L] / amount[-length(amount)]
  size <- pmax(ratio, 1 / ratio)
  at <- which(diff(keys %/% steps) == 0 & round(size) %in% split_ratios &
    abs(size / round(size) - 1) < 1e-3)
  if (length(at) > 0L) {
    qdar_warn(c(
      "{length(at)} quantit{?y/ies} change{?s/} by the ratio of a split:
       {list_series(sprintf('%s (times %.3g on %s)',
       positions$asset[match(keys[at + 1L], key)], ratio[at],
       time_labels(dates[keys[at + 1L] %% steps - 1])))}.",
      i = "If that was a split and no trade, multiply the earlier quantities by
           it, as the prices are adjusted. Today's figures do not depend on
           it, but a backtest does."
    ), "qdar_warning_quantity")
  }
}

#' @param holdings Data frame with `from` and `until`.
#' @param date Vector: the date of each row.
#' @inheritParams as_holdings
#' @return The rows that are held at some close.
#' @noRd
without_future <- function(holdings, date, time) {
  late <- is.infinite(holdings$from)
  if (any(late)) {
    complain <- if (all(late)) qdar_abort else qdar_warn
    complain(c(
      "{sum(late)} position{?s} {?is/are}
       dated after the last price, of {time_labels(time[length(time)])}, and so
       not yet held: the first on {time_labels(min(date[late]))}.",
      i = "To hold them now, give them the date of that price."
    ), if (all(late)) "qdar_error_dates" else "qdar_warning_future")
  }
  holdings[holdings$from < holdings$until, ]
}

#' Refuse positions that cannot be added up.
#' @inheritParams without_future
#' @param priced Flag: were prices given, and not returns?
#' @return `NULL`.
#' @noRd
check_kinds <- function(holdings, priced) {
  kinds <- unique(holdings$kind)
  if ("weight" %in% kinds && length(kinds) > 1L) {
    qdar_abort(c(
      "A book cannot mix weights with {.field {setdiff(kinds, 'weight')}}.",
      i = "Multiply the weights by the book's worth, and give that as
           {.field value}."
    ))
  }
  if (!priced && any(!kinds %in% c("value", "weight"))) {
    qdar_abort(c(
      "A position by {.field {setdiff(kinds, 'value')[1L]}} needs {.arg prices},
       not {.arg returns}.",
      i = "Give the prices or levels, or give each position's {.field value}."
    ))
  }
  if ("weight" %in% kinds) warn_percent_weights(holdings)
}

#' @inheritParams without_future
#' @return `NULL`.
#' @noRd
warn_percent_weights <- function(holdings) {
  amount <- holdings$amount
  sums <- rowsum(cbind(abs(amount), amount), holdings$from)
  gross <- max(sums[, 1L])
  if (gross > 10 || max(abs(sums[, 2L])) > 3) {
    qdar_warn(c(
      "The weights make a book of {format_count(round(gross))} times its own
       worth, so they may be in percent.",
      i = "Give weights as fractions: 0.25 for a quarter of the book."
    ), "qdar_warning_percent")
  }
}
