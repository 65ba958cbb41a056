# The currency in which a table of positions gives its amounts.

currency_signs <- c(
  USD = "$", CAD = "$", AUD = "$", NZD = "$", SGD = "$", HKD = "$", TWD = "$",
  MXN = "$", CLP = "$", BRL = "$", EUR = "\u20ac", GBP = "\u00a3",
  JPY = "\u00a5", CNY = "\u00a5", CNH = "\u00a5"
)

#' @param table List from `split_labels()`.
#' @return Character: all that may name a currency.
#' @noRd
currency_names <- function(table) {
  setdiff(c(names(usual_dollars), table$input$base, table$own$currency), NA)
}

#' @param text Cells or headers.
#' @inheritParams currency_names
#' @return Character: the first code or sign of a currency in each, or `NA`.
#' @noRd
currency_marks <- function(text, table) {
  marks <- rep(NA_character_, length(text))
  at <- if (is.character(text)) grep("[^-0-9.,]", text, perl = TRUE)
  codes <- grep("^[A-Z]{3}$", currency_names(table), value = TRUE)
  marks[at] <- capture(sprintf(
    "(\\p{Sc}|(?<![A-Z])(?:%s)(?![A-Z]))", paste(codes, collapse = "|")
  ), as.character(text[at]))[, 1L]
  replace(marks, marks %in% "", NA)
}

#' @inheritParams currency_names
#' @return `table`, with the `mark` of a currency that is written beside or
#'   above each value. Marks alone must not tell the currencies apart.
#' @noRd
with_currency_marks <- function(table) {
  input <- table$input
  marks <- lapply(table$own[c("value", "price")], currency_marks, table)
  is_told <- "currency" %in% c(names(table$header), names(input$columns))
  for (kinds in lapply(marks, setdiff, NA)) {
    if (length(kinds) > 1L && !is_told) {
      qdar_abort(c(
        "{.arg {input$arg}} has amounts in several currencies: {.val {kinds}}.",
        i = "Add the column {.field currency}, with the currency of each asset's
             prices, and give each its {.field quantity}."
      ), "qdar_error_columns")
    }
  }
  above <- currency_marks(table$header["value"], table)
  table$own$mark <- replace(marks$value, is.na(marks$value), above)
  table
}

#' Refuse a value that is not known to be in the book's currency. Without a
#' mark, that of a foreign asset is known to be only by its column's name.
#' @inheritParams currency_names
#' @return `NULL`.
#' @noRd
check_value_currency <- function(table) {
  input <- table$input
  own <- table$own
  header <- table$header["value"]
  is_in_base <- tolower(header) %in% "value" || header %in% input$columns ||
    has_word(header, "base")
  currency <- own$mark
  if (!is_in_base) currency[is.na(currency)] <- own$currency[is.na(currency)]
  home <- c(NA, input$base, currency_signs[input$base])
  at <- which(!whole_currency(currency) %in% home & own$kind == "value")[1L]
  if (!is.na(at) && !is.null(input$base)) {
    qdar_abort(c(
      "{.val {header}} in {row_name(at, input)} of {.arg {input$arg}} may be in
       {currency[at]}, but values must be in {input$base}.",
      i = "Convert it, or give the {.field quantity}.",
      i = if (is.na(own$mark[at])) {
        paste(
          "If it is in {input$base}, name the column {.field value}.",
          columns_hint(input, "Or give", "value", header)
        )
      }
    ), "qdar_error_columns")
  }
}
