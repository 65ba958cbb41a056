# Faults in the series that a book's figures use. Prices, levels and exchange
# rates get the same checks, whether they are held, shocked or fill a past.

# A series without a new quote for this many weekdays gets a warning.
gap_closes <- 8L

# So does one with a move of this many times its usual size.
jump_ratio <- 50

#' @param book A `qdar_book` with its `market`.
#' @param columns Integer: some of that market's series.
#' @return `NULL`, if moves can be taken of all of them.
#' @noRd
refuse_bad_series <- function(book, columns) {
  market <- book$market
  rates <- columns[market$is_rate[columns]]
  for (name in unique(unlist(market$rate_sources[market$name[rates]]))) {
    check_rate_source(book, name)
  }
  bad <- market$invalid[columns] > 0 | market$first[columns] == 0L
  for (j in columns[bad]) {
    check_quotes(
      market$values[, j], book$prices, sprintf("prices (%s)", market$name[j]),
      market$is_level[j], !market$is_rate[j]
    )
  }
}

#' Check series that a figure uses, though they may not be held.
#' @inherit refuse_bad_series params return
#' @noRd
check_used_series <- function(book, columns) {
  refuse_bad_series(book, columns)
  unheld <- setdiff(columns, held_series(book))
  for (j in unheld[book$market$is_rate[unheld]]) check_rate_size(book, j)
  check_series(book, unheld)
}

#' @param values Double vector, perhaps with `NA`: one column of `panel`.
#' @param panel List from `as_panel()`.
#' @param arg String: what a message calls the column.
#' @param is_level,may_be_level Flags: is it a level, and could it be one?
#' @return `NULL`, if moves can be taken.
#' @noRd
check_quotes <- function(values, panel, arg, is_level = FALSE,
                         may_be_level = FALSE) {
  if (all(is.na(values))) {
    qdar_abort("{.arg {arg}} has only missing values.", "qdar_error_asset")
  }
  at <- which(is.infinite(values) | !is_level & values <= 0)[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "{.arg {arg}} has {signif(values[at], 4)} at {locate(panel, at)}, which is
       no price.",
      i = "If it marks a missing price, set it to NA.",
      i = if (may_be_level) {
        "Name a yield, or a future that can be negative, in {.arg levels}, and
         hold it by its {.field sensitivity}. Give returns as {.arg returns}."
      }
    ))
  }
}

#' Give every warning and message about a book's data.
#' @param book A `qdar_book`.
#' @param days List from `book_days()`.
#' @return `NULL`.
#' @noRd
check_book_data <- function(book, days) {
  market <- book$market
  assets <- book$assets
  warn_repeated_names(assets$asset, book$prices$name)
  if (!is.null(book$fx) && all(is.na(assets$rate))) {
    qdar_warn(c(
      "{.arg fx} is not used, as no position has a foreign {.field currency}.",
      i = "Name the currency of each asset's prices in that column of
           {.arg positions}."
    ), "qdar_warning_fx")
  }
  for (j in rate_columns(market, names(book$rates))) check_rate_size(book, j)
  late <- late_series(market, days)
  until <- used_until(book)
  until[late$columns] <- late$last
  check_series(book, which(until > 0), until[until > 0])
  warn_unpriced(book, days, late)
  if (!is.null(book$benchmark)) {
    warn_unpriced(book, book_days(benchmark_of(book)), whose = "benchmark")
  }
  warn_sparse_days(book, days)
  note_filled(book)
  note_base_amounts(book)
}

#' @inheritParams check_book_data
#' @return Double: for each series of its market, the last row on which it is
#'   held or fills another's past; 0 if there is none.
#' @noRd
used_until <- function(book) {
  holdings <- all_holdings(book)
  held <- holdings$amount != 0
  asset <- holdings$asset_row[held]
  # A series that only fills a holiday at the start of the prices is not used.
  fills <- Filter(function(fill) {
    book$market$first[fill$column] > stale_closes
  }, book$fills)
  sources <- lapply(fills, `[[`, "sources")
  columns <- c(
    book$assets$series[asset], book$assets$rate[asset], unlist(sources)
  )
  until <- c(
    rep(holdings$until[held], 2L),
    rep(vapply(fills, `[[`, 0, "until"), lengths(sources))
  )
  # Of several values for one series, the last is kept.
  latest <- order(replace(until, is.na(columns), NA), na.last = NA)
  replace(numeric(length(book$market$name)), columns[latest], until[latest])
}

#' @param assets,known Character: those that are held, and those with prices.
#' @return `NULL`.
#' @noRd
warn_repeated_names <- function(assets, known) {
  twins <- unique(assets[paste0(assets, ".1") %in% setdiff(known, assets)])
  if (length(twins) > 0L) {
    qdar_warn(c(
      "The prices seem to name {.val {twins}} twice. The first column is used.",
      i = "Give each column a name of its own."
    ), "qdar_warning_twice")
  }
}

series_faults <- list(
  gap = c(
    "{length(cases)} series {?is/are} missing or stand{?s/} still for long:
     {cases}.",
    i = "The whole move across such a gap counts as that of one day. If the
         asset was not yet listed, set those prices to NA."
  ),
  split = c(
    "{length(cases)} series jump{?s/} as if by a split or a change of units:
     {cases}.",
    i = "If it is no true move, it distorts the risk. Use adjusted closes, in
         the same units throughout."
  ),
  jump = c(
    "{length(cases)} series ha{?s/ve} a move of over {jump_ratio} times the
     usual size: {cases}.",
    i = "If it is no true move, it distorts the risk. Correct it, or set it to
         NA."
  )
)

#' Warn of long gaps, seeming splits and extreme moves.
#' @inheritParams refuse_bad_series
#' @param until Double: the last row of each that is used.
#' @return `NULL`.
#' @noRd
check_series <- function(book, columns, until = Inf) {
  market <- book$market
  until <- pmin(rep_len(until, length(columns)), nrow(market$values))
  splits <- split_rows(market, columns)
  is_jump <- market$largest_size > jump_ratio * market$usual_size &
    market$usual_size > 0
  rows <- list(
    gap = long_gaps(market, columns, until) - 1L, split = splits,
    jump = ifelse(is_jump[columns] & is.na(splits), market$largest[columns], NA)
  )
  for (kind in names(rows)) {
    found <- which(rows[[kind]] <= until)
    if (length(found) > 0L) {
      cases <- sprintf(
        "%s (%s %s)", market$name[columns[found]],
        if (kind == "gap") "after" else "at",
        price_dates(book, rows[[kind]][found])
      )
      qdar_warn(
        series_faults[[kind]], paste0("qdar_warning_", kind),
        list2env(list(cases = cases))
      )
    }
  }
  if (length(columns) > 0L) {
    gaps <- find_gaps(book$prices)
    warn_gaps(gaps[gaps > min(market$first[columns])], book$prices, "prices")
  }
}

#' @param market List from `new_market()`.
#' @inheritParams check_series
#' @return Integer: the first row of the last long gap of each series, or `NA`.
#' @noRd
long_gaps <- function(market, columns, until) {
  gaps <- market_gaps(market, columns)
  to <- pmin(gaps$to, until[match(gaps$column, columns)])
  long <- rev(which(gaps$from > market$first[gaps$column] &
    weekdays_within(market, gaps$from, to) >= gap_closes))
  gaps$from[long][match(columns, gaps$column[long])]
}

#' Weekends are not counted, or an asset that trades on them would make the
#' holidays of the others look long.
#' @inheritParams long_gaps
#' @param from,to Integer: rows of the market.
#' @return Integer: how many rows from each to each are not at a weekend.
#' @noRd
weekdays_within <- function(market, from, to) {
  counts <- c(0L, cumsum(!market$is_weekend))
  counts[to + 1L] - counts[from]
}

#' @inheritParams long_gaps
#' @return Integer: the row of the first seeming split of each series, or `NA`.
#' @noRd
split_rows <- function(market, columns) {
  may_split <- 100 * market$largest_size > smallest_split & !market$is_level
  found <- rep(NA_integer_, length(columns))
  for (k in which(may_split[columns])) {
    rows <- which(market$values[, columns[k]] > 0)
    rows <- rows[rows >= market$first[columns[k]]]
    returns <- 100 * diff(log(market$values[rows, columns[k]]))
    splits <- if (length(rows) > 10L) {
      find_splits(returns, max(abs(returns)), NULL, TRUE)$at
    }
    found[k] <- rows[c(splits, NA_integer_)[1L] + 1L]
  }
  found
}
