# The market of a book: a column for each price, level and exchange rate, and a
# row for each time of the prices. What is held changes none of its series. A
# position can only say what one of them is: a level, or a currency.

#' @param book A list with the `prices`, `fx`, `base`, `levels` and `holdings`
#'   of a `qdar_book`.
#' @return List of the matrix `values`, which is `NA` where a series has no
#'   quote, and the flag `is_weekend` for each row. For each series it has:
#'   * `name`, and the flags `is_level` and `is_rate`;
#'   * `peers`: "price", "level" or "rate", as the arguments alone have it, or
#'     `NA` if it must not serve to fill another's past;
#'   * `positive_until`: the last row up to which it could be a price;
#'   * what `summarise_series()` adds.
#'
#'   `columns` gives the series that each name means, and `rate_sources` the
#'   columns of `fx` from which each rate was made.
#' @noRd
new_market <- function(book) {
  prices <- book$prices
  check_known(book$levels, prices$name)
  rates <- exchange_rates(book)
  values <- prices$values
  if (length(rates$values) > 0L) {
    values <- cbind(values, do.call(cbind, rates$values))
  }
  name <- c(prices$name, names(rates$values))
  is_rate <- seq_along(name) > length(prices$name)
  is_level <- name %in% book$levels & !is_rate
  market <- summarise_series(list(
    values = values, is_weekend = weekend_rows(prices), name = name,
    is_level = is_level, is_rate = is_rate, rate_sources = rates$sources,
    peers = series_kinds(is_level, is_rate)
  ))
  market$positive_until <- ifelse(market$invalid > 0, market$invalid - 1, Inf)
  sensitive <- book$holdings$asset[book$holdings$kind == "sensitivity"]
  with_levels(
    with_rate_names(market, rates$copies, book$base),
    stats::na.omit(match(unique(sensitive), prices$name))
  )
}

#' @param is_level,is_rate Logical vectors.
#' @return Character: what each series is.
#' @noRd
series_kinds <- function(is_level, is_rate) {
  c("price", "level", "rate")[1L + is_level + 2L * is_rate]
}

#' @param market List from `new_market()`.
#' @return `market`, with these for each series: its `first` row, its first
#'   `invalid` one, the row of its `largest` move (each 0 if there is none), the
#'   `largest_size`, the `usual_size` of the others, and the flag `has_gaps`.
#' @noRd
summarise_series <- function(market) {
  found <- cpp_summarise_quotes(market, nrow(market$values))
  early <- found[, 2L] > 0 & (found[, 2L] < found[, 1L] | found[, 1L] == 0)
  market$first <- as.integer(ifelse(early, found[, 2L], found[, 1L]))
  market$invalid <- found[, 2L]
  market$largest <- found[, 3L]
  market$largest_size <- found[, 4L]
  market$usual_size <- found[, 5L]
  market$has_gaps <- found[, 6L] > 0
  market
}

#' @inheritParams summarise_series
#' @param columns Integer: series of the prices.
#' @return `market`, in which they are levels.
#' @noRd
with_levels <- function(market, columns) {
  if (all(market$is_level[columns])) {
    return(market)
  }
  market$is_level[columns] <- TRUE
  market$columns[market$name[columns]] <- columns
  summarise_series(market)
}

#' Let the name of an exchange rate mean that rate, even if the prices have a
#' copy of it. A share that happens to have a currency's name keeps it.
#' @inheritParams summarise_series
#' @param copies Named character vector: the currency of each such copy.
#' @param base String or `NULL`: the book's currency.
#' @return `market`, with its `columns`. The base currency is `NA` there.
#' @noRd
with_rate_names <- function(market, copies, base) {
  columns <- stats::setNames(seq_along(market$name), market$name)
  rates <- columns[market$is_rate]
  prices <- columns[!market$is_rate]
  copies <- copies[!market$is_level[prices[names(copies)]]]
  # Only a position can have said that an unknown name is a currency.
  known <- copies %in% c(names(usual_dollars), base) | copies != names(copies)
  market$peers[c(prices[names(copies)[known]], rates[copies[!known]])] <- NA
  prices[names(copies)] <- rates[copies]
  columns <- c(prices, rates, stats::setNames(rep(NA, length(base)), base))
  market$columns <- columns[!duplicated(names(columns))]
  market
}

#' @inheritParams summarise_series
#' @param currencies Character vector.
#' @return Integer: the column of each one's rate, or `NA`.
#' @noRd
rate_columns <- function(market, currencies) {
  which(market$is_rate)[match(currencies, market$name[market$is_rate])]
}

#' The runs of rows on which series have no new quote. The rule is in
#' src/core/market/series.h.
#' @inheritParams summarise_series
#' @param columns Integer: some of its series.
#' @param close Integer: the last row that is known.
#' @param hindsight Flag: is the start of a run of stale quotes stale too?
#' @return List of the `column` of each gap, and of its rows `from` and `to`.
#' @noRd
market_gaps <- function(market, columns, close = nrow(market$values),
                        hindsight = TRUE) {
  cpp_find_gaps(market, columns[market$has_gaps[columns]], close, hindsight)
}

#' @param gaps List from `market_gaps()`.
#' @param weights Double: one for each gap.
#' @param rows Integer: how many the market has.
#' @return Double: for each row, the sum of the weights of the gaps over it.
#' @noRd
gap_sums <- function(gaps, weights, rows) {
  up_to <- function(ends) {
    c(0, cumsum(weights[order(ends)]))[cumsum(tabulate(ends, rows)) + 1L]
  }
  up_to(gaps$from) - up_to(gaps$to + 1L)
}

#' @inheritParams market_gaps
#' @return Integer: the last row on which each series has a new quote.
#' @noRd
last_quoted <- function(market, columns) {
  close <- nrow(market$values)
  gaps <- market_gaps(market, unique(columns))
  open <- gaps$to == close
  last <- gaps$from[open][match(columns, gaps$column[open])] - 1L
  replace(last, is.na(last), close)
}

#' What a unit of each asset earns from each row to the next. An asset has a
#' `series`, a `rate` or both, and `is_funded` unless it is a future.
#' @inheritParams summarise_series
#' @param assets List of those three vectors.
#' @param rows Integer: rows of the market.
#' @param steps Integer: how many of those a period spans.
#' @return Double matrix, periods by assets.
#' @noRd
unit_profits <- function(market, assets, rows, steps = 1L) {
  cpp_profits(
    market, assets, rep(1, length(assets$series)), utils::head(rows, -steps),
    rows[-seq_len(steps)], FALSE
  )
}

#' @inheritParams unit_profits
#' @param exposure Double: the money in each asset.
#' @return Double vector: the profit of all of them in each period.
#' @noRd
total_profit <- function(market, assets, exposure, rows) {
  c(cpp_profits(market, assets, exposure, rows[-length(rows)], rows[-1L], TRUE))
}

#' @inheritParams market_gaps
#' @return The `assets` of `unit_profits()` whose profits are just the moves of
#'   those series.
#' @noRd
bare_series <- function(columns) {
  list(
    series = columns, rate = rep(NA_integer_, length(columns)),
    is_funded = !logical(length(columns))
  )
}

#' @param x Double vector.
#' @return `x`, with the last known value in each gap. The start stays `NA`.
#' @noRd
carried <- function(x) {
  if (anyNA(x)) data.table::nafill(x, "locf") else x
}

#' @param x Any object.
#' @param arg String: the argument's name.
#' @return `x`, if it can name some series, each once.
#' @noRd
check_series_names <- function(x, arg) {
  if (!is.character(x) || length(x) == 0L || anyNA(x) || anyDuplicated(x)) {
    qdar_abort(c(
      "{.arg {arg}} must name series of the prices, each once, not
       {describe(x)}.",
      i = "For example, {.code c(\"SPY\", \"TLT\")}."
    ))
  }
  unname(x)
}

#' @param assets,known Character: the names that were asked for, and those that
#'   have prices.
#' @return `NULL`, if all are known.
#' @noRd
check_known <- function(assets, known) {
  unknown <- setdiff(assets, known)
  if (length(unknown) > 0L) {
    distance <- utils::adist(unknown[1L], known, ignore.case = TRUE)
    distance <- distance / (nchar(unknown[1L]) + nchar(known))
    qdar_abort(c(
      "There are no prices for {.val {unknown}}.",
      i = "The nearest name to {.val {unknown[1L]}} is
           {.val {known[which.min(distance)]}}.",
      i = "Correct the name, or add its prices.",
      i = if (any(unknown %in% names(usual_dollars))) {
        "A currency must be the book's {.arg base}, or have a rate in
         {.arg fx}."
      }
    ), "qdar_error_asset")
  }
}
