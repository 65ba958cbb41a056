# When each position is held, and what it is then worth. A holding is a row of
# the positions, with the rows of the prices `from` whose close and `until`
# whose close it is held.

#' @param positions Data frame from `as_positions()`.
#' @param time The index of the prices, or `NULL`.
#' @param absent Any object: see [portfolio()].
#' @return Data frame: `positions`, with `from` and `until` in place of `date`.
#' @noRd
as_holdings <- function(positions, time, absent) {
  if (!is.null(absent)) check_choice(absent, "absent", c("held", "closed"))
  date <- positions[["date"]]
  positions$date <- NULL
  positions$from <- 0
  positions$until <- Inf
  if (is.null(date)) {
    return(positions)
  }
  # Step 1 is the start, from which undated rows are held.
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
  without_future(positions, date, time)
}

#' @param dates Increasing Date or POSIXct: those of the positions.
#' @inheritParams as_holdings
#' @return Double: the row of the prices from whose close each is held, which is
#'   infinite after the last.
#' @noRd
holding_closes <- function(dates, time) {
  if (!is_calendar(time)) {
    qdar_abort(c(
      "{.arg positions} has dates, but the prices have none.",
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
           If it lists only what changed, give {.code absent = \"held\"}."
    ), "qdar_warning_absent")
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
      "{sum(late)} row{?s} of {.arg positions} {cli::qty(sum(late))}{?is/are}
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
  if (!priced && any(c("quantity", "sensitivity") %in% kinds)) {
    qdar_abort(c(
      "A {.field quantity} or a {.field sensitivity} needs {.arg prices}, not
       {.arg returns}.",
      i = "Give the prices or levels, or give each position's {.field value}."
    ))
  }
  level <- holdings$kind == "sensitivity"
  both <- intersect(holdings$asset[level], holdings$asset[!level])
  if (length(both) > 0L) {
    qdar_abort(c(
      "{.val {both[1L]}} is held both by a {.field sensitivity} and in money.",
      i = "Give all its positions, and any trade in it, as a table with the
           column {.field sensitivity}."
    ))
  }
  if ("weight" %in% kinds) warn_percent_weights(holdings)
}

#' @inheritParams without_future
#' @return `NULL`.
#' @noRd
warn_percent_weights <- function(holdings) {
  gross <- max(rowsum(abs(holdings$amount), holdings$from))
  if (gross > 20) {
    qdar_warn(c(
      "The weights make a book of {format_count(round(gross))} times its own
       worth, so they may be in percent.",
      i = "Give weights as fractions: 0.25 for a quarter of the book."
    ), "qdar_warning_percent")
  }
}

#' The money in each asset, or for a level the money that a rise of 1 earns.
#' @param book A `qdar_book`.
#' @param closes Increasing integer vector: positions among the book's closes.
#' @param by Integer: the column of the result for each of its holdings.
#' @return Double matrix, `closes` by assets. Weights count in percent. An asset
#'   has no exposure before its first price.
#' @noRd
book_exposures <- function(book, closes = length(book$rows),
                           by = match(book$holdings$asset, book$assets$asset)) {
  holdings <- book$holdings
  asset <- match(holdings$asset, book$assets$asset)
  before <- function(close) findInterval(close - 1L, closes)
  listed <- book$assets$first[asset]
  from <- before(pmax(book_close(book, holdings$from), listed))
  count <- pmax(before(book_close(book, holdings$until)) - from, 0L)
  row <- rep.int(seq_along(count), count)
  at <- sequence(count, from + 1L)
  amount <- holdings$amount[row] * if (is_weighted(book)) 100 else 1
  counted <- which((holdings$kind == "quantity")[row])
  for (own in split(counted, asset[row[counted]])) {
    j <- asset[row[own[1L]]]
    price <- in_base(book, j, carried(quoted_prices(book, j))[book$rows])
    amount[own] <- amount[own] * price[closes[at[own]]]
  }
  exposures <- matrix(0, length(closes), max(by, nrow(book$assets)))
  cell <- at + length(closes) * (by[row] - 1)
  again <- duplicated(cell)
  exposures[cell[!again]] <- amount[!again]
  if (any(again)) {
    cells <- unique(cell[again])
    exposures[cells] <- exposures[cells] +
      rowsum(amount[again], cell[again], reorder = FALSE)
  }
  exposures
}

#' @inheritParams book_exposures
#' @param rows Double: rows of the prices, perhaps infinite.
#' @return Double: the book's last close up to each.
#' @noRd
book_close <- function(book, rows) {
  replace(findInterval(rows, book$rows), is.infinite(rows), Inf)
}

#' @inheritParams book_exposures
#' @return A flag: are its positions weights?
#' @noRd
is_weighted <- function(book) {
  book$holdings$kind[1L] == "weight"
}

#' Today's positions, one for each asset within each group.
#' @inheritParams book_exposures
#' @return Data frame of `asset`, `group`, `exposure`, and the asset's `column`
#'   in `book$changes`.
#' @noRd
book_lines <- function(book) {
  book$holdings <- now <- book$holdings[is.infinite(book$holdings$until), ]
  key <- paste(match(now$asset, now$asset), now$group)
  first <- which(!duplicated(key))
  exposure <- book_exposures(book, by = match(key, key[first]))
  new_table(list(
    asset = now$asset[first], group = now$group[first],
    exposure = exposure[seq_along(first)],
    column = match(now$asset[first], book$assets$asset)
  ))
}

#' @inheritParams book_exposures
#' @return Number: the first close at which it holds an asset that has a price.
#' @noRd
first_held <- function(book) {
  holdings <- book$holdings[book$holdings$amount != 0, ]
  listed <- book$assets$first[match(holdings$asset, book$assets$asset)]
  min(pmax(book_close(book, holdings$from), listed), Inf)
}
