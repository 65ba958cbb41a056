# A book after a trade, or as it stood at an earlier close.

#' @rdname portfolio
#' @param object,x A book.
#' @param trade Positions to add, without dates. A named vector is money, or
#'   weights in a book of weights. In a dated book they are added at the last
#'   close. An asset that is held keeps its group, labels and currency.
#' @param as_of A date, or the number of a row of the prices. The book is cut to
#'   the prices and positions that were known at the last close on or before it,
#'   so its forecast is the one that [roll_forecast()] makes then. A date after
#'   the last price is an error, which makes this a test for a stale file. Give
#'   that day's `nav` too, or the book keeps today's.
#' @export
update.qdar_book <- function(object, trade, ..., as_of = NULL, nav = NULL,
                             benchmark = NULL) {
  check_method_dots("update", ...)
  if (missing(trade)) trade <- NULL
  if (is.null(trade %||% as_of %||% nav %||% benchmark)) {
    qdar_abort("Give the {.arg trade}, as in {.code trade = c(AAPL = -1e6)}; or
                {.arg as_of}, {.arg nav} or {.arg benchmark}.")
  }
  book <- open_book(object)
  if (!is.null(as_of)) book <- book_as_of(book, as_of, is.null(nav))
  before <- book$noticed
  book <- with_noticed(with_fund(book, nav, benchmark))
  book$noticed <- c(before, book$noticed)
  if (is.null(trade)) {
    return(rebuild_book(book))
  }
  counts_units <- any(c("quantity", "contracts") %in% book$holdings$kind)
  if (is.numeric(trade) && counts_units) {
    qdar_inform(c(i = "The {.arg trade} is taken as money. To trade units, give
                       a table of {.field asset} and {.field quantity}."))
  }
  read <- further_positions(book, trade, "trade")
  check_stated(rebuild_book(with_trade(book, read$rows)), read$table)
}

#' @inheritParams further_positions
#' @param as_of Any object: the user's argument.
#' @param keeps_nav Flag: was no `nav` given for that day?
#' @return As `cut_book()`.
#' @noRd
book_as_of <- function(book, as_of, keeps_nav) {
  close <- close_at(book, as_of, "as_of")
  if (keeps_nav && !is.null(book$nav) && close < max(book$rows)) {
    qdar_inform(c(i = "The net asset value is still that of {last_close(book)}.
      Give that of {price_dates(book, close)} as {.arg nav}."))
  }
  cut_book(book, close)
}

#' Read positions that come beside a book's own, and take their labels.
#' @param book A `qdar_book`, perhaps without its history.
#' @param x Any object: see [portfolio()].
#' @param arg String: the argument's name.
#' @param kind String: what the numbers of a named vector are.
#' @return As `as_positions()`, with rows that are held from the start.
#' @noRd
further_positions <- function(book, x, arg, kind = money_kind(book)) {
  read <- as_positions(x, with_book_names(
    list(arg = arg, options = arg, is_trades = FALSE, kind = kind), book
  ))
  rows <- read$rows
  if (!is.null(rows[["date"]])) {
    qdar_abort("{.arg {arg}} is for the last close, and has no dates.")
  }
  latest <- book$holdings[order(-book$holdings$until), ]
  for (label in c("group", label_columns(latest))) {
    kept <- latest[[label]][match(rows$asset, latest$asset)]
    rows[[label]] <- data.table::fcoalesce(rows[[label]] %||% kept, kept)
  }
  rows[c("from", "until")] <- list(0, Inf)
  warn_new_currencies(book, rows, arg)
  replace(read, "rows", list(rows))
}

#' @inheritParams further_positions
#' @return String: the kind of position that is an amount of its money.
#' @noRd
money_kind <- function(book) {
  if (is_weighted(book)) "weight" else "value"
}

#' @inheritParams further_positions
#' @param rows Data frame of positions.
#' @return `NULL`, after a warning if a new asset might be a foreign one.
#' @noRd
warn_new_currencies <- function(book, rows, arg) {
  held <- all_holdings(book)
  new <- setdiff(
    intersect(rows$asset[is.na(rows$currency)], book$prices$name),
    c(held$asset, book$base, if (!is.null(book$fx)) rate_quotes(book)$name)
  )
  if (!is.null(book$fx) && length(new) > 0L) {
    qdar_warn(c(
      "The prices of {.val {new}} are taken to be in {book$base}.",
      i = "To say otherwise, or to confirm it, give {.arg {arg}} as a table with
           the column {.field currency}."
    ), "qdar_warning_currency")
  }
}

#' @inheritParams warn_new_currencies
#' @return `book`, which holds those too, and must be rebuilt.
#' @noRd
with_trade <- function(book, rows) {
  rows$from <- if (is_dated_book(book)) nrow(book$prices$values) else 0
  book$holdings <- bind_tables(book$holdings, rows)
  book
}

#' @inheritParams further_positions
#' @param x Any object: the user's date, or the number of a row.
#' @return Integer: the row of the market at the last close on or before it.
#' @noRd
close_at <- function(book, x, arg) {
  time <- book$prices$time
  rows <- book$prices$rows
  if (is.numeric(x) && !is.object(x)) {
    x <- check_count(x, arg, max = max(rows))
    close <- if (is.unsorted(rows)) x else sum(rows <= x)
  } else {
    close <- count_before(x, time, arg, or_at = TRUE)
    last <- if (is_calendar(time)) max(calendar_days(time)) else Inf
    later <- last + seq_len(min(max(read_moment(x, arg)$days - last, 0), 7))
    if (any(as.POSIXlt(.Date(later))$wday %in% 1:5)) close <- 0L
  }
  if (close < 2L) {
    qdar_abort(c(
      "The book has no close for {.arg {arg}} = {format(x)}.",
      i = "Its history runs from {price_dates(book, 2L)} to
           {price_dates(book, length(rows))}."
    ), "qdar_error_dates")
  }
  close
}

#' @inheritParams further_positions
#' @param close Integer: a row of its market.
#' @return `book`, with what was known then. It must be rebuilt.
#' @noRd
cut_book <- function(book, close) {
  if (close < first_held(book)) {
    qdar_abort("The book held nothing at {price_dates(book, close)}.")
  }
  holdings <- book$holdings
  holdings$until[holdings$until > close] <- Inf
  listed <- book$assets$listed[holdings$asset_row]
  book$holdings <- holdings[holdings$from <= close & listed <= close, ]
  book$prices <- subset_series(book$prices, seq_len(close))
  book
}

#' @inheritParams close_at
#' @param from Any object: the user's argument. See [risk_change()].
#' @return A `qdar_book` of an earlier close. Its data are not checked again.
#' @noRd
earlier_book <- function(book, from = NULL) {
  if (inherits(from, "qdar_book")) {
    return(check_earlier(open_book(from), book))
  }
  close <- rev(book$rows)[2L]
  if (!is.null(from)) close <- close_at(book, from, "from")
  book$benchmark <- NULL
  with_unchecked_history(cut_book(book, close))
}

#' @param before,book Each a `qdar_book`.
#' @return `before`, if the figures of the two can be compared.
#' @noRd
check_earlier <- function(before, book) {
  ends <- lapply(list(before, book), function(x) utils::tail(x$prices$time, 1L))
  is_later <- is_calendar(ends[[1L]]) && is_calendar(ends[[2L]]) &&
    calendar_days(ends[[1L]]) > calendar_days(ends[[2L]])
  if (is_later || book_unit(before) != book_unit(book)) {
    qdar_abort(c(
      "{.arg from} must be a book in the same money, and of no later close.",
      x = "It is in {book_unit(before)} at {last_close(before)}, and
           {.arg book} is in {book_unit(book)} at {last_close(book)}."
    ))
  }
  before
}
