# What a table of positions says twice: beside a quantity, a price and a value
# must agree with the book's own.

# The log of the ratio may be `plain` plus `moves` times the asset's usual move
# without a warning, and `grave` more without an error. It may be `yearly` more
# for each year of its age, as adjusted prices fall behind by the dividends.
stated_tolerance <- list(plain = 0.02, moves = 3, grave = 0.25, yearly = 0.05)

#' @param book A `qdar_book`, whose new holdings have a `stated_row`.
#' @param table List: the `table` of `as_positions()`.
#' @return `book`, without that column, if today's positions agree with it. So
#'   must all trades: after a split, those that seem to cancel do not.
#' @noRd
check_stated <- function(book, table) {
  holdings <- book$holdings
  own <- table$own
  twice <- which(own$units != 0 & !(is.na(own$price) & is.na(own$value)))
  is_checked <- book$priced & holdings$stated_row %in% twice &
    (is.infinite(holdings$until) | table$input$is_trades) &
    !book$assets$level[holdings$asset_row]
  if (any(is_checked)) compare_stated(book, holdings[is_checked, ], table)
  book$holdings$stated_row <- NULL
  book
}

#' A table may quote in the unit of the prices, in their currency or in the
#' book's, and at its own close or the one before.
#' @inheritParams check_stated
#' @param holdings Data frame: those of the book that are to be checked.
#' @return `NULL`.
#' @noRd
compare_stated <- function(book, holdings, table) {
  row <- holdings$stated_row
  assets <- book$assets[holdings$asset_row, ]
  own <- table$own
  when <- stated_closes(book, own$priced_on[row] %||% rep(NA, length(row)))
  closes <- cbind(when$close, pmax(when$close - 1L, 1L))
  quote <- quotes_at(book$market, assets$series, closes)
  local <- quote * assets$unit
  worth <- cbind(local, local * quotes_at(book$market, assets$rate, closes))
  price <- replace(own$price[row], own$price[row] == 0, NA)
  # A future's value is often given as 0, and a sale's as its proceeds.
  value <- replace(own$value[row], own$value[row] == 0 & !assets$is_funded, NA)
  if (table$input$is_trades) value <- abs(value) * sign(own$units[row])
  found <- rbind(
    nearest_figures(price, cbind(quote, worth)),
    nearest_figures(value, worth * own$units[row])
  )
  usual <- pmax(book$market$usual_size[assets$series], 0, na.rm = TRUE)
  limit <- stated_tolerance
  excess <- found$distance -
    (limit$plain + limit$moves * usual + limit$yearly * when$years)
  if (any(excess > 0, na.rm = TRUE)) {
    rows <- rep(row, 2L)
    is_grave <- excess > limit$grave & !is_settled(table$input) &
      holdings$kind != "value" & is.infinite(holdings$until)
    at <- order(!is_grave %in% TRUE, -excess)[1L]
    complain_of_stated(
      table, rows[at], if (at > length(row)) "value" else "price", found[at, ],
      is_grave[at], length(unique(rows[which(excess > 0)])) - 1L
    )
  }
}

#' @inheritParams check_stated
#' @param date Vector: days, perhaps `NA`.
#' @return List of the `close` of each, which is the last for `NA`, and of its
#'   age in `years`.
#' @noRd
stated_closes <- function(book, date) {
  time <- book$prices$time
  last <- nrow(book$market$values)
  if (!is_calendar(time) || !is_calendar(date)) {
    return(list(close = rep(last, length(date)), years = 0))
  }
  days <- calendar_days(time)
  day <- pmin(calendar_days(date), days[last], na.rm = TRUE)
  # Before the first price there is nothing to compare with.
  years <- ifelse(day < days[1L], Inf, (days[last] - day) / 365)
  list(close = pmax(findInterval(day, days), 1L), years = years)
}

#' @param market List from `new_market()`.
#' @param columns Integer: a series for each row of `closes`, or `NA`.
#' @param closes Integer matrix: rows of the market.
#' @return Double matrix: the last quote at each, or 1 for no series.
#' @noRd
quotes_at <- function(market, columns, closes) {
  quotes <- array(1, dim(closes))
  for (own in split(seq_along(columns), columns)) {
    quotes[own, ] <- carried(market$values[, columns[own[1L]]])[closes[own, ]]
  }
  quotes
}

#' @param stated Double vector.
#' @param ours Double matrix: for each, the figures that it may equal.
#' @return Data frame of `stated`, the first of `ours`, and the `distance` to
#'   the nearest: the size of the log of their ratio.
#' @noRd
nearest_figures <- function(stated, ours) {
  distance <- abs(log(pmax(stated / ours, 0)))
  data.frame(
    stated = stated, ours = ours[, 1L],
    distance = do.call(pmin, c(split_columns(distance), na.rm = TRUE))
  )
}

#' @inheritParams check_stated
#' @param at Integer: the row that agrees least.
#' @param role String: "price" or "value".
#' @param found A row of `nearest_figures()`.
#' @param is_grave Flag: is it an error?
#' @param more Integer: how many other rows disagree.
#' @return `NULL`, after a warning.
#' @noRd
complain_of_stated <- function(table, at, role, found, is_grave, more) {
  input <- table$input
  header <- table$header
  ratio <- found$stated / found$ours
  (if (is_grave) qdar_abort else qdar_warn)(c(
    "The {.val {header[[role]]}} of {.val {table$own$asset[at]}} in
     {row_name(at, input)} of {.arg {input$arg}} is
     {format_quote(found$stated)}, but the prices make it
     {format_quote(found$ours)}: a ratio of {signif(ratio, 3)}.",
    x = if (more > 0L) "{more} more row{?s} disagree{?s/}.",
    i = ratio_meaning(ratio),
    i = paste(
      "If the prices and the quantity are right, remove that column.",
      columns_hint(input, "Or give", role)
    ),
    i = if ("value" %in% names(header) && "columns" %in% input$options) {
      columns_hint(input, "To hold the values as they stand, in the book's
        currency, give", "value", header[["value"]])
    }
  ), if (is_grave) "qdar_error_stated" else "qdar_warning_stated")
}

#' @param ratio Number: a stated figure over ours.
#' @return String: what that usually means.
#' @noRd
ratio_meaning <- function(ratio) {
  size <- max(abs(ratio), 1 / abs(ratio))
  paste("That usually means", if (ratio < 0) {
    "a short position. Give its quantity a minus sign."
  } else if (size > 80 && size < 125) {
    "prices in pence, or a bond whose price is in percent of its face amount.
     Give pence the {.field currency} GBX, and a bond the {.field multiplier}
     0.01."
  } else if (ratio == 0 || size > 1.9 && abs(size / round(size) - 1) < 0.03) {
    "a future, a split, or prices in another {.field currency}. Give a future
     its {.field multiplier}, and count shares as after the last split."
  } else {
    "that the prices are in another {.field currency} than the table says, or
     are those of another day or of another security."
  })
}
