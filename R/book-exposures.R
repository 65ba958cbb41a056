# From holdings to exposures: the series of the market that each asset depends
# on, and the money that is in it at each close.

#' @param book A `qdar_book` with its `market`.
#' @return That book, with a table of `assets`, and for each holding, and each
#'   of its benchmark, the `asset_row` there. An asset has one row, and another
#'   if it is also held as a future. A row has the `asset` and its `currency`;
#'   the columns of the market that are its `series`, its `rate` and its
#'   `proxy`, each perhaps `NA`; the flags `level` and `is_funded`; the part of
#'   its currency that is the `unit` of its prices; and the row from which it is
#'   `listed`.
#' @noRd
with_assets <- function(book) {
  market <- book$market
  holdings <- all_holdings(book)
  is_funded <- holdings$kind != "contracts"
  key <- 2L * match(holdings$asset, holdings$asset) + is_funded
  own <- !duplicated(key)
  asset <- holdings$asset[own]
  given <- asset_labels(holdings, asset, "currency")
  currency <- whole_currency(given, c(book$base, book$fx$name))
  unit <- ifelse(is.na(given) | currency == given, 1, 0.01)
  cash <- cash_currencies(book, asset, currency)
  currency[!is.na(cash)] <- cash[!is.na(cash)]
  series <- replace(unname(market$columns[asset]), !is.na(cash), NA)
  rate <- rate_columns(market, currency)
  refuse_absent_rates(book, setdiff(currency[is.na(rate)], c(NA, book$base)))
  proxy <- asset_labels(holdings, asset, "proxy")
  check_known(
    c(asset[is.na(cash) & !is_cash_name(asset, currency)], setdiff(proxy, NA)),
    names(market$columns)
  )
  level <- market$is_level[series] %in% TRUE
  # A sensitivity is in the book's currency, whatever that of the level.
  rate[level & is_funded[own]] <- NA
  rows <- match(key, key[own])
  held <- seq_len(nrow(book$holdings))
  book$holdings$asset_row <- rows[held]
  if (!is.null(book$benchmark)) book$benchmark$asset_row <- rows[-held]
  book$assets <- new_table(list(
    asset = asset, currency = currency, series = series, rate = rate,
    proxy = unname(market$columns[proxy]), level = level,
    is_funded = is_funded[own] | is.na(series), unit = unit,
    listed = pmax(market$first[series], market$first[rate], 1L, na.rm = TRUE)
  ))
  book
}

#' @inheritParams with_assets
#' @param asset,currency Character: assets, and the currencies of their prices.
#' @return Character: the currency of each that is named after one, else `NA`.
#' @noRd
cash_currencies <- function(book, asset, currency) {
  market <- book$market
  series <- market$columns[asset]
  is_own <- ifelse(
    asset %in% book$base, is.na(series), (asset == currency) %in% TRUE
  )
  ifelse(
    market$is_rate[series] %in% TRUE, market$name[series],
    replace(asset, !is_own, NA)
  )
}

#' @inheritParams cash_currencies
#' @return Logical: is each named as `with_cash_names()` names cash?
#' @noRd
is_cash_name <- function(asset, currency) {
  tolower(asset) == "cash" | asset == paste(currency, "cash")
}

#' @param holdings Data frame from `as_holdings()`.
#' @param assets Character: some of those that it holds.
#' @param label String: a column that describes an asset, and not a position.
#' @return Character: its value for each asset, or `NA` where none was given.
#' @noRd
asset_labels <- function(holdings, assets, label) {
  given <- !is.na(holdings[[label]])
  asset <- holdings$asset[given]
  value <- holdings[[label]][given]
  clash <- asset[value != value[match(asset, asset)]]
  if (length(clash) > 0L) {
    qdar_abort(c(
      "{.val {clash[1L]}} has more than one {.field {label}}.",
      i = if (label == "currency") {
        "Give the one in which its prices are quoted. Name cash after its
         currency."
      }
    ))
  }
  value[match(assets, asset)]
}

#' @param book A `qdar_book` with its `assets`.
#' @return Integer: the series of the market that its assets depend on.
#' @noRd
held_series <- function(book) {
  columns <- unique(c(book$assets$series, book$assets$rate))
  columns[!is.na(columns)]
}

#' The money in each asset, or for a level the money that a rise of 1 earns.
#' @inheritParams held_series
#' @param closes Increasing integer vector: the rows of the market at whose
#'   prices it is valued. The last row stands for the book's last day.
#' @param held The same: the rows at which it is held.
#' @param by Integer: the column of the result for each of its holdings.
#' @return Double matrix, `closes` by assets. Weights count as parts of
#'   `book_nav()`. An asset has no exposure before it is listed.
#' @noRd
book_exposures <- function(book, closes = nrow(book$market$values),
                           held = closes, by = asset) {
  holdings <- book$holdings
  assets <- book$assets
  asset <- holdings$asset_row
  from <- closes_before(book, closes, held)
  count <- pmax(findInterval(holdings$until - 1, held) - from, 0L)
  row <- rep.int(seq_along(count), count)
  at <- sequence(count, from + 1L)
  amount <- holdings$amount[row] * weight_unit(book)
  values <- book$market$values
  closes[closes == nrow(values)] <- book[["close"]] %||% nrow(values)
  quotes <- function(column) {
    if (is.na(column)) {
      return(1)
    }
    rows <- pmax.int(closes, book$market$first[column])
    known <- values[rows, column]
    if (anyNA(known)) carried(values[, column])[rows] else known
  }
  counted <- which(holdings$kind[row] %in% c("quantity", "contracts"))
  for (own in split(counted, asset[row[counted]])) {
    j <- asset[row[own[1L]]]
    worth <- assets$unit[j] * quotes(assets$rate[j]) *
      if (assets$level[j]) 1 else quotes(assets$series[j])
    amount[own] <- amount[own] * rep_len(worth, length(closes))[at[own]]
  }
  exposures <- matrix(0, length(closes), max(by, nrow(assets)))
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
#' @return Integer: how many of the closes come before each holding counts.
#' @noRd
closes_before <- function(book, closes, held) {
  pmax(
    findInterval(book$holdings$from - 1, held),
    findInterval(book$assets$listed - 1L, closes)[book$holdings$asset_row]
  )
}

#' @inheritParams book_exposures
#' @return Number: the first of the closes at which it holds a listed asset.
#' @noRd
first_held <- function(book, closes = seq_len(nrow(book$market$values)),
                       held = closes) {
  min(closes_before(book, closes, held)[book$holdings$amount != 0] + 1, Inf)
}

#' @param assets Data frame from `with_assets()`.
#' @return Logical: does each depend on the market? Cash in the base currency
#'   does not.
#' @noRd
has_risk <- function(assets) {
  !is.na(assets$series) | !is.na(assets$rate)
}

#' @inheritParams has_risk
#' @return Integer: the series that quotes each asset, which for foreign cash is
#'   its rate; `NA` for cash in the base currency.
#' @noRd
own_series <- function(assets) {
  ifelse(is.na(assets$series), assets$rate, assets$series)
}

#' The net money on each series of the market.
#' @inheritParams has_risk
#' @param exposures Double matrix, assets by closes; or a vector for one close.
#' @return List of the `columns` of those series, and of the matrix of their
#'   `exposures`, series by closes.
#' @noRd
series_exposures <- function(assets, exposures) {
  exposures <- as.matrix(exposures)
  columns <- c(assets$series, replace(assets$rate, !assets$is_funded, NA))
  used <- which(!is.na(columns))
  own <- exposures[(used - 1L) %% nrow(exposures) + 1L, , drop = FALSE]
  list(
    columns = unique(columns[used]),
    exposures = unname(rowsum(own, columns[used], reorder = FALSE))
  )
}

#' @inheritParams held_series
#' @return A flag: are its positions weights?
#' @noRd
is_weighted <- function(book) {
  book$holdings$kind[1L] == "weight"
}

#' @inheritParams held_series
#' @return Number: the exposure of a position of 1 in its `money_kind()`.
#' @noRd
weight_unit <- function(book) {
  if (is_weighted(book)) book_nav(book) else 1
}

#' @inheritParams held_series
#' @return A flag: do its positions change with the date?
#' @noRd
is_dated_book <- function(book) {
  any(book$holdings$from > 0)
}

#' Today's positions, one for each asset within each group.
#' @inheritParams held_series
#' @param by String or `NULL`: a column of the holdings that splits them too.
#' @return Data frame of `asset`, `group`, `exposure`, the asset's `column` in
#'   `book$changes`, which is its row in `book$assets`, and the labels. A label
#'   is `NA` where the rows of one position differ in it.
#' @noRd
current_positions <- function(book, by = NULL) {
  book$holdings <- now <- book$holdings[is.infinite(book$holdings$until), ]
  column <- now$asset_row
  key <- data.table::frankv(now[union(c("asset_row", "group"), by)],
    ties.method = "dense"
  )
  first <- which(!duplicated(key))
  position <- match(key, key[first])
  labels <- lapply(now[label_columns(now)], function(cells) {
    kind <- match(cells, cells)
    replace(cells[first], position[kind != kind[first][position]], NA)
  })
  new_table(c(list(
    asset = now$asset[first], group = now$group[first],
    exposure = book_exposures(book, by = position)[seq_along(first)],
    column = column[first]
  ), labels))
}

#' Refuse money in a level, which has no returns.
#' @inheritParams held_series
#' @return `NULL`.
#' @noRd
check_held_levels <- function(book) {
  holdings <- all_holdings(book)
  at <- which(book$assets$level[holdings$asset_row] &
    !holdings$kind %in% c("sensitivity", "contracts"))[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "{.val {holdings$asset[at]}} is a level, but is held by its
       {.field {holdings$kind[at]}}.",
      i = "Give all its positions, and any trade in it, as a table with the
           column {.field sensitivity}."
    ))
  }
}
