# From prices to the changes on which positions earn. The book's closes are the
# `rows` of the prices on which one of its markets was open, and change `t` runs
# from close `t` to close `t + 1`.

# A price is stale once it has not moved for this many closes, and a gap in the
# prices is named from this length on.
stale_closes <- 5L
gap_closes <- 15L

#' Give a book its history.
#' @param book A `qdar_book` with its `prices`, `fx`, `base` and `holdings`.
#' @return That book, with its `rates` and `rows`; the matrix of `changes`, one
#'   column an asset; and the table of those `assets`: `asset`, its `column` in
#'   the prices, `currency`, `level` (a flag), `held` (ever), and its `first`
#'   close. Assets that are not held are there if a young one may need them.
#' @noRd
with_history <- function(book) {
  check_kinds(book$holdings, book$priced)
  book$assets <- held_assets(book)
  book$rates <- book_rates(book, book$assets$currency)
  book$rows <- book_rows(book)
  book$changes <- NULL
  book <- add_changes(book, seq_len(nrow(book$assets)))
  if (any(book$assets$first > 1L)) {
    book <- add_assets(book, book$prices$name)
    book$changes <- fill_history(book)
    note_filled(book)
  }
  note_base_amounts(book)
  book
}

#' @inheritParams with_history
#' @param close Integer: one of its closes.
#' @return The book as it stood then.
#' @noRd
book_at <- function(book, close) {
  if (close < first_held(book)) {
    qdar_abort("The book held nothing at {close_labels(book, close)}.")
  }
  holdings <- book$holdings
  holdings$until[book_close(book, holdings$until) > close] <- Inf
  book$holdings <- holdings[book_close(book, holdings$from) <= close &
    holdings$asset %in% book$assets$asset[book$assets$first <= close], ]
  book$prices <- subset_series(book$prices, seq_len(book$rows[close]))
  with_history(book)
}

#' @inheritParams with_history
#' @return Its table of `assets`, so far those that are ever held.
#' @noRd
held_assets <- function(book) {
  holdings <- book$holdings
  assets <- unique(holdings$asset)
  currency <- asset_currencies(book, assets)
  cash <- (assets == currency & !assets %in% book$base) %in% TRUE
  check_known(assets[!cash], book$prices$name)
  twins <- assets[paste0(assets, ".1") %in% setdiff(book$prices$name, assets)]
  if (length(twins) > 0L) {
    qdar_warn(c(
      "The prices seem to name {.val {twins}} twice. The first column is used.",
      i = "Give each column a name of its own."
    ), "qdar_warning_twice")
  }
  new_table(list(
    asset = assets, column = replace(match(assets, book$prices$name), cash, NA),
    currency = currency,
    level = assets %in% holdings$asset[holdings$kind == "sensitivity"],
    held = !logical(length(assets)), first = rep(NA_integer_, length(assets))
  ))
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
      i = "Correct the name, or add its prices. Leave out cash in the book's own
           currency, which has no risk."
    ), "qdar_error_asset")
  }
}

#' @inheritParams with_history
#' @return Integer: the rows of the prices on which a held asset has one. Before
#'   the first of those, any asset counts.
#' @noRd
book_rows <- function(book) {
  values <- book$prices$values
  open <- logical(nrow(values))
  for (column in stats::na.omit(book$assets$column)) {
    open <- open | !is.na(values[, column])
    if (all(open)) break
  }
  early <- which(cumsum(open) == 0L)
  open[early] <- rowSums(!is.na(values[early, , drop = FALSE])) > 0L
  if (sum(open) < 2L) refuse_one_price(NULL)
  which(open)
}

#' Add assets that are not held. One that is not always positive is a level.
#' @inheritParams with_history
#' @param names Character: columns of its prices.
#' @return That book.
#' @noRd
add_assets <- function(book, names) {
  column <- match(setdiff(names, book$assets$asset), book$prices$name)
  least <- vapply(column, function(j) {
    prices <- book$prices$values[, j]
    if (any(is.infinite(prices))) Inf else min(prices, Inf, na.rm = TRUE)
  }, 0)
  column <- column[is.finite(least)]
  if (length(column) == 0L) {
    return(book)
  }
  known <- nrow(book$assets)
  book$assets <- rbind(book$assets, data.frame(
    asset = book$prices$name[column], column = column, currency = NA_character_,
    level = least[is.finite(least)] <= 0, held = FALSE, first = NA_integer_
  ))
  add_changes(book, known + seq_along(column))
}

#' @inheritParams with_history
#' @param new Integer: the rows of `book$assets` that have no changes yet.
#' @return That book, with their simple returns or their changes of level. These
#'   are 0 before the `first` close.
#' @noRd
add_changes <- function(book, new) {
  assets <- as.list(book$assets)
  earlier <- seq_len(length(book$rows) - 1L)
  later <- earlier + 1L
  whole <- length(book$rows) == nrow(book$prices$values)
  changes <- matrix(0, length(earlier), length(new))
  doubted <- integer()
  for (k in seq_along(new)) {
    j <- new[k]
    quoted <- quoted_prices(book, j)
    prices <- carried(quoted)
    if (!whole) prices <- prices[book$rows]
    if (length(book$rates) > 0L) prices <- in_base(book, j, prices)
    change <- if (assets$level[j]) {
      prices[later] - prices[earlier]
    } else {
      prices[later] / prices[earlier] - 1
    }
    if (assets$held[j] && is_doubtful(quoted, change)) doubted <- c(doubted, j)
    assets$first[j] <- if (is.na(prices[1L])) sum(is.na(prices)) + 1L else 1L
    change[seq_len(min(assets$first[j] - 1L, length(change)))] <- 0
    changes[, k] <- change
  }
  book$assets$first <- assets$first
  check_assets(book, doubted)
  book$changes <- if (new[1L] > 1L) cbind(book$changes, changes) else changes
  book
}

#' @inheritParams in_base
#' @return Double vector: its prices as they were given. Cash costs 1.
#' @noRd
quoted_prices <- function(book, j) {
  column <- book$assets$column[j]
  values <- book$prices$values
  if (is.na(column)) rep(1, nrow(values)) else values[, column]
}

#' @param x Double vector.
#' @return `x`, with the last known value in each gap. The start stays `NA`.
#' @noRd
carried <- function(x) {
  if (anyNA(x)) data.table::nafill(x, "locf") else x
}

#' @inheritParams with_history
#' @param values Double vector: a profit for each of its first changes.
#' @return A `qdar_series`.
#' @noRd
profit_series <- function(book, values) {
  rows <- seq_along(values)
  structure(list(
    values = values, time = book$prices$time[book$rows[rows + 1L]],
    name = "the book", rows = rows, n_input = length(rows),
    container = list(kind = "data.frame")
  ), class = "qdar_series")
}

#' @inheritParams with_history
#' @param closes Integer: positions among its closes.
#' @return Character: their dates, or their rows in the prices.
#' @noRd
close_labels <- function(book, closes) {
  price_dates(book, book$rows[closes])
}

#' @inheritParams with_history
#' @param rows Integer: rows of its prices.
#' @return Character: their dates, or else their numbers.
#' @noRd
price_dates <- function(book, rows) {
  time <- book$prices$time
  if (is.object(time)) {
    return(time_labels(time[rows]))
  }
  paste("row", book$prices$rows[rows])
}
