# From a book's prices and holdings to the profits that it would have made.

#' Give a book its market and its history.
#' @param book A list with the `prices`, `priced`, `fx`, `base`, `levels` and
#'   `holdings` of a `qdar_book`.
#' @param check Function of the book and of its `book_days()`, which warns of
#'   faults in the data.
#' @return That book, with its `market` and its `assets`; the `fills` of its
#'   young series; the `rates` that it uses, by currency; the `rows` of the
#'   market that close the days of today's positions, and the `close` at which
#'   these are valued; and the matrix of `changes`, which a unit of each asset
#'   earned on each of those days.
#' @noRd
with_history <- function(book, check = check_book_data) {
  check_kinds(book$holdings, book$priced)
  if (nrow(book$prices$values) < 2L) refuse_one_price(NULL)
  book$market <- new_market(book)
  book <- with_assets(book)
  assets <- book$assets
  check_held_levels(book)
  refuse_bad_series(book, c(held_series(book), stats::na.omit(assets$proxy)))
  rates <- unique(stats::na.omit(assets$rate))
  book$rates <- lapply(
    stats::setNames(rates, book$market$name[rates]),
    function(column) carried(book$market$values[, column])
  )
  fills <- series_fills(book)
  book$market <- with_filled(book$market, fills)
  book$fills <- lapply(fills, function(fill) fill[names(fill) != "values"])
  book$close <- nrow(book$market$values)
  days <- book_days(book)
  # If the last row is no day of the book, the positions are valued earlier.
  if (max(days$rows) < book$close) {
    book$close <- max(days$rows)
    days <- book_days(book)
  }
  book$rows <- days$rows
  book$changes <- unit_profits(book$market, assets, book$rows)
  book$assets$first <- findInterval(assets$listed - 1L, book$rows) + 1L
  # Fields of format 2, for programs that read them.
  book$assets$column <- assets$series
  book$assets$held <- TRUE
  check(book, days)
  book
}

#' @inherit with_history params return
#' @noRd
with_unchecked_history <- function(book) {
  with_history(book, function(book, days) NULL)
}

# The classes of warning and message that `rebuild_book()` checks for again.
history_classes <- c(
  paste0("qdar_warning_", c(
    "unpriced", "stale", "gap", "split", "jump", "sparse", "young", "fx",
    "percent", "twice"
  )),
  paste0("qdar_message_", c("unpriced", "filled", "base", "rate"))
)

#' Rebuild a book's history. Earlier warnings and messages are not repeated.
#' @param book A `qdar_book`.
#' @inheritParams with_history
#' @return A `qdar_book`.
#' @noRd
rebuild_book <- function(book, check = check_book_data) {
  before <- book$noticed
  is_old <- function(text) text %in% before
  book <- with_noticed(with_history(book, check), is_old)
  book$noticed <- c(before[!names(before) %in% history_classes], book$noticed)
  book
}

#' Every function of a book begins here. One that was saved in format 2 has no
#' market, and is rebuilt from its prices and holdings.
#' @param book Any object.
#' @return A `qdar_book` of today's format.
#' @noRd
open_book <- function(book) {
  if (!inherits(book, "qdar_book")) {
    qdar_abort(
      "{.arg book} must come from {.fn portfolio}, not {describe(book)}."
    )
  }
  if (book$format_version > 2L) {
    return(book)
  }
  book$format_version <- format_version
  book$holdings$proxy <- NA_character_
  # It must open even with rates that would now be refused.
  rebuild_book(book, function(book, days) {
    tryCatch(check_book_data(book, days), qdar_error_fx = function(error) {
      qdar_warn("{condition_text(error)}", "qdar_warning_fx")
    })
  })
}

#' @param book A `qdar_book`.
#' @return List from `exposure_days()`, for today's positions.
#' @noRd
book_days <- function(book) {
  exposure_days(book$market, book$assets, c(book_exposures(book)))
}

#' @inheritParams book_days
#' @param exposure Double vector: a row of `book_exposures()`.
#' @return List from `exposure_history()`, at the last close.
#' @noRd
book_history <- function(book, exposure = c(book_exposures(book))) {
  exposure_history(book$market, book$assets, exposure)
}

#' @inheritParams book_history
#' @param whole Flag: give the plain profit of every day, and not the series
#'   from which risk is forecast?
#' @return A `qdar_series`: what the exposure would have earned.
#' @noRd
book_profit <- function(book, exposure = c(book_exposures(book)),
                        whole = FALSE) {
  history <- book_history(book, exposure)
  series <- profit_series(book, history$profit, history$rows)
  if (whole) {
    return(series)
  }
  series <- subset_series(series, history$fitted)
  series$values <- profit_to_fit(book$market, history)
  series
}

#' @inheritParams book_days
#' @param values Double vector: a profit for each day.
#' @param closes Integer: the rows of the market between which the days lie.
#' @return A `qdar_series`. Its sources have been checked, so it needs no search
#'   for splits or stale prices.
#' @noRd
profit_series <- function(book, values, closes) {
  structure(list(
    values = values, time = book$prices$time[closes[-1L]], name = "the book",
    rows = seq_along(values), n_input = length(values),
    container = list(kind = "data.frame"), arg = "the book's profit",
    is_checked = TRUE
  ), class = "qdar_series")
}

#' @inheritParams book_days
#' @param rows Integer: rows of its market.
#' @return Character: their dates, or else their numbers.
#' @noRd
price_dates <- function(book, rows) {
  time <- book$prices$time
  if (is.object(time)) {
    return(time_labels(time[rows]))
  }
  paste("row", book$prices$rows[rows])
}

#' @inheritParams book_days
#' @return String: the close of its last day.
#' @noRd
last_close <- function(book) {
  price_dates(book, max(book$rows))
}
