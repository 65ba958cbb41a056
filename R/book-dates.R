# What the dates of a table of positions mean. A later row replaces an earlier
# one, but trades add up, and so a table of trades must not pass for positions.

#' @param table List from `split_labels()`.
#' @return `table`, with the day on which each row was `priced_on`, and the
#'   `date` from which it is held: each a Date, a POSIXct or `NULL`. Under a
#'   header such as "As of", each date lists the whole book.
#' @noRd
with_dates <- function(table) {
  input <- table$input
  date <- column_dates(table$own$date, input)
  table$own[c("date", "priced_on")] <- list(date)
  if (is.null(date) || input$is_trades) {
    return(table)
  }
  header <- table$header[["date"]]
  is_named <- header %in% input$columns
  is_as_of <- !is_named && !has_word(header, "date", alone = TRUE)
  if (is_as_of && length(unique(date[!is.na(date)])) == 1L) {
    # One such day is that of the export, and not that of a purchase.
    table$own["date"] <- list(NULL)
  } else if (any(is_redated(table$own$asset, date))) {
    if (!any(is_as_of, is_named)) check_no_trades(table)
    table$input <- with_replacing(input, is_as_of)
  }
  table
}

#' @inheritParams as_positions
#' @param is_as_of Flag: does each date list the whole book?
#' @return `input`, with what a later date replaces, and a note of it.
#' @noRd
with_replacing <- function(input, is_as_of) {
  if (is_as_of) input$absent <- input$absent %||% "closed"
  what <- if (identical(input$absent, "closed")) "the book" else "a position"
  if (is_as_of || !is.null(input$lines)) {
    input$notes <- c(input$notes, paste("a later date replaces", what))
  }
  input
}

#' @param asset,date Vectors of one length.
#' @return Logical: is a row's date another than its asset's first?
#' @noRd
is_redated <- function(asset, date) {
  asset[is.na(date)] <- NA
  (date != date[match(asset, asset)]) %in% TRUE
}

#' @inheritParams with_dates
#' @param meanings Character: the words that speak of trades.
#' @return Character: the headers of the columns that do so, by name or by the
#'   word "Buy" in their cells.
#' @noRd
trade_marks <- function(table, meanings = c("dealt", "cost")) {
  columns <- c(table$labels, list(table$own$side))
  header <- c(names(table$labels), table$header["side"])
  buys <- vapply(columns, function(cells) {
    any(says_only(cells, "buy")) && mean(is.na(side_signs(cells))) < 0.5
  }, NA)
  unname(header[buys | has_word(header, meanings)])
}

#' A cost is as usual in a history of the whole book as among trades, and there
#' it gets only a warning.
#' @inheritParams with_dates
#' @return `NULL`, unless its rows seem to be trades or lots.
#' @noRd
check_no_trades <- function(table) {
  marks <- trade_marks(table)
  if (length(marks) == 0L) {
    return(NULL)
  }
  own <- table$own
  input <- table$input
  is_grave <- length(trade_marks(table, "dealt")) > 0L ||
    !anyDuplicated(own$date)
  (if (is_grave) qdar_abort else qdar_warn)(c(
    "{.arg {input$arg}} lists
     {.val {own$asset[is_redated(own$asset, own$date)][1L]}} on several dates,
     and a later row replaces an earlier one. But the column {.val {marks[1L]}}
     suggests trades or lots, which add up.",
    i = trades_hint(input),
    i = paste("If they do replace each other, remove that column.",
              columns_hint(input, "Or give", "date", table$header[["date"]]))
  ), if (is_grave) "qdar_error_trades" else "qdar_warning_trades")
}

#' @inheritParams as_positions
#' @return String: how to give rows that add up.
#' @noRd
trades_hint <- function(input) {
  if ("trades" %in% input$options) {
    "If the rows add up, give them as {.code trades =}."
  } else {
    "If the rows add up, leave out their dates."
  }
}
