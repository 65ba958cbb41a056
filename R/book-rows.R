# The rows of a table of positions that are no securities: notes, cash and
# totals.

# A total may be this far from the sum of its rows, as a part of their gross
# amount, without a warning; and ten times as far without an error.
total_tolerance <- 0.005

#' @param table List from `split_labels()`.
#' @param keep Logical vector: some of its rows.
#' @param why String: why the others are left out.
#' @return `table`, with those rows alone.
#' @noRd
keep_rows <- function(table, keep, why) {
  if (all(keep)) {
    return(table)
  }
  input <- table$input
  if (!any(keep)) {
    qdar_abort("{.arg {input$arg}} has no positions: no row has an amount.")
  }
  input$notes <- c(input$notes, paste(row_list(!keep, input), "left out", why))
  table$input <- with_row_numbers(input, keep)
  table$own <- lapply(table$own, `[`, keep)
  table$labels <- lapply(table$labels, `[`, keep)
  table
}

#' @param at Integer or logical vector: rows of a table.
#' @inheritParams as_positions
#' @return String: such as "lines 4, 7".
#' @noRd
row_list <- function(at, input) {
  rows <- unique((input$lines %||% input$rows)[at])
  word <- if (is.null(input$lines)) "row" else "line"
  paste0(word, if (length(rows) > 1L) "s", " ", list_series(rows))
}

#' @inheritParams keep_rows
#' @return `table`, without the rows that have neither an amount nor an asset of
#'   the prices.
#' @noRd
without_notes <- function(table) {
  is_sized <- lapply(table$own[position_kinds], function(x) {
    if (is.character(x)) by_distinct(x, looks_like_number) else !is.na(x)
  })
  is_known <- table$own$asset %in% table$input$assets
  keep_rows(table, Reduce(`|`, is_sized, is_known), "for want of an amount")
}

#' A row is cash by its name, or by a label. It takes a label to tell cash in
#' USD from a fund with that ticker.
#' @inheritParams keep_rows
#' @return Logical vector.
#' @noRd
cash_rows <- function(table) {
  own <- table$own
  is_priced <- own$asset %in% table$input$assets
  is_called <- says_only(own$asset, "cash")
  is_money <- is_called | own$asset %in% currency_names(table)
  is_security <- is_priced & !is_money
  # A broker's "Cash" may be the type of the account, and stand in every row.
  labels <- Filter(function(cells) {
    !isTRUE(mean(says_only(cells[is_security], "cash")) > 0.5)
  }, c(table$labels, own["group"]))
  is_off_par <- (abs(own$value / own$quantity - 1) > 0.01) %in% TRUE
  is_called & !is_priced |
    label_says(labels, "cash") & (is_money | !is_priced & !is_off_par)
}

#' @inheritParams keep_rows
#' @return `table`, in which cash is called "cash", or "EUR cash" if it is
#'   foreign. What has the name of an exchange rate keeps it.
#' @noRd
with_cash_names <- function(table) {
  own <- table$own
  input <- table$input
  codes <- currency_names(table)
  at <- which(own$is_cash & !own$asset %in% intersect(input$rates, codes))
  if (length(at) == 0L) {
    return(table)
  }
  mark <- currency_marks(own$asset[at], table)
  own$currency[at] <- ifelse(mark %in% codes, mark, own$currency[at])
  named <- setdiff(own$currency, NA)
  # Without a base, the only currency that is named is the book's.
  home <- input$base %||% named[length(named) == 1L]
  is_home <- own$currency[at] %in% c(NA, home)
  own$currency[at[is_home]] <- intersect(home, own$currency[-at])[1L]
  name <- ifelse(is_home, "cash", paste(own$currency[at], "cash"))
  if (!identical(name, own$asset[at])) {
    table$input$notes <- c(input$notes, paste("cash in", row_list(at, input)))
  }
  own$asset[at] <- name
  own$price[at] <- NA
  replace(table, "own", list(own))
}

#' Warn of money in a ticker that cash may have for its name too.
#' @inheritParams keep_rows
#' @return `NULL`.
#' @noRd
warn_cash_tickers <- function(table) {
  input <- table$input
  held <- table$own$asset[table$own$kind %in% c("value", "weight")]
  names <- setdiff(c("CASH", input$base %||% "USD"), input$rates)
  tickers <- intersect(intersect(names, input$assets), held)
  if (length(tickers) > 0L) {
    qdar_warn(c(
      "{.val {tickers}} {?is/are} taken for the securit{?y/ies} of that name in
       the prices, and not for cash.",
      i = "Call cash {.val cash}, or give the security's {.field quantity}."
    ), "qdar_warning_cash")
  }
}

#' A total has a word such as "Total" and no asset of the prices, or is the last
#' row and has no name.
#' @inheritParams keep_rows
#' @return `table`, without its totals, which must agree with their rows.
#' @noRd
without_totals <- function(table) {
  own <- table$own
  is_summary <- function(cells) {
    by_distinct(cells, function(cells) has_word(cells, "total"))
  }
  text <- c(table$labels, Filter(is.character, own[c("group", "side", "date")]))
  is_marked <- Reduce(`|`, lapply(text, is_summary))
  is_last <- seq_along(is_marked) == max(3L, length(is_marked))
  is_total <- is_summary(own$asset) & !own$asset %in% table$input$assets |
    is.na(own$asset) & !own$is_cash & (is_marked | is_last)
  is_sum <- lot_sums(table, label_says(text, "total"), is_total)
  table <- keep_rows(table, !is_sum, "as a sum of lots")
  if (any(is_total)) check_totals(table, is_total[!is_sum])
  keep_rows(table, !is_total[!is_sum], "as a total")
}

#' Compare each total with the rows between it and the nearest end of the table,
#' change of date or other total that suits it.
#' @inheritParams keep_rows
#' @param is_total Logical vector.
#' @return `NULL`.
#' @noRd
check_totals <- function(table, is_total) {
  own <- table$own
  kind <- intersect(position_kinds, names(table$header))[1L]
  x <- replace(own[[kind]], is_total | is.na(own[[kind]]), 0)
  signed <- ifelse(is.na(own$sign), x, abs(x) * own$sign)
  starts <- which(is_total | !duplicated(own$date) & !is.na(own$date))
  ends <- c(starts, length(x) + 1L, 1L)
  gross <- sum(abs(x)) / data.table::uniqueN(own$date[!is_total])
  # It may be net or gross, and with or without the cash.
  sums <- apply(rbind(0, cbind(signed, x, signed * !own$is_cash)), 2L, cumsum)
  for (i in which(is_total & !is.na(own[[kind]]))) {
    parts <- sweep(sums[ends, ], 2L, sums[i, ]) * sign(ends - i)
    parts <- c(parts[parts != 0 | own[[kind]][i] == 0], sums[nrow(sums), ])
    found <- parts[which.min(abs(parts - own[[kind]][i]))]
    complain_of_total(table, i, own[[kind]][i], found, gross)
  }
}

#' @inheritParams keep_rows
#' @param at Integer: the row of a total.
#' @param stated,found,gross Numbers: that total, the sum of its rows, and the
#'   gross amount of the book.
#' @return `NULL`, if the two are close.
#' @noRd
complain_of_total <- function(table, at, stated, found, gross) {
  miss <- abs(stated - found) / (total_tolerance * gross)
  if (isTRUE(miss > 1)) {
    # Amounts in several currencies need not add up.
    is_grave <- miss > 10 && !is_settled(table$input) &&
      length(setdiff(table$own$currency, NA)) < 2L
    (if (is_grave) qdar_abort else qdar_warn)(c(
      "The total in {row_name(at, table$input)} of {.arg {table$input$arg}} is
       {format_money(stated)}, but its rows add up to {format_money(found)}: a
       ratio of {signif(stated / found, 3)}.",
      i = "That usually means that rows are missing, or are listed twice. If
           only a part of the book is meant, remove the total. If the row is a
           position, give it a name that the prices have, or call it cash."
    ), if (is_grave) "qdar_error_total" else "qdar_warning_total")
  }
}

#' The rows that sum the other rows of their asset.
#' @inheritParams keep_rows
#' @param is_marked Logical: has a row a label such as "Summary"?
#' @inheritParams check_totals
#' @return Logical vector.
#' @noRd
lot_sums <- function(table, is_marked, is_total) {
  own <- table$own
  if (!any(is_marked) && length(table$labels) == 0L) {
    return(is_marked)
  }
  # A total or cash is no lot.
  apart <- seq_along(is_total) * (is_total | own$is_cash)
  key <- data.table::frankv(list(own$asset, own$date, apart),
    ties.method = "dense"
  )
  by_key <- function(x) rowsum(1 * x, key)[key]
  size <- abs(row_sizes(own)$amount)
  adds_up <- function(is_sum) {
    abs(by_key(size * (2 * is_sum - 1))) <= total_tolerance * by_key(size)
  }
  is_sum <- is_marked & by_key(!is_marked) > 0
  fault <- is_sum & !adds_up(is_sum)
  # Without such a word, it shows only in the amounts and in a label of two
  # kinds, one for the first row of each asset and one for the rest.
  count <- tabulate(key)[key]
  is_first <- !duplicated(key)
  if (!any(is_sum, table$input$is_trades) && any(count > 2L)) {
    tells_apart <- vapply(table$labels, function(cells) {
      cells <- cells[count > 1L]
      all((cells %in% cells[1L]) == is_first[count > 1L]) &&
        (is.na(cells[1L]) || length(unique(cells)) == 2L)
    }, NA)
    fault <- is_first & count > 2L & any(tells_apart) &
      all(adds_up(is_first)[count > 1L])
  }
  at <- which(fault)[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "{.val {own$asset[at]}} in {row_name(at, table$input)} of
       {.arg {table$input$arg}} seems to stand for its other rows, which add up
       to {format_money(by_key(size)[at] - size[at])} against its
       {format_money(size[at])}.",
      i = "Keep either the sum or its parts."
    ), "qdar_error_total")
  }
  is_sum
}
