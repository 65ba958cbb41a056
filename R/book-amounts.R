# The size of each position: its number, its sign and its kind.

#' @param table List from `split_labels()`.
#' @return `table`, whose `position_numbers` are doubles, with 5% as 0.05.
#' @noRd
with_numbers <- function(table) {
  input <- table$input
  kinds <- intersect(position_numbers, names(table$header))
  cells <- stats::setNames(table$own[kinds], table$header[kinds])
  if (identical(input$sep, ",")) input$dec <- input$dec %||% comma_mark(cells)
  read <- read_numbers(cells, input)
  if ("," %in% read$marks) table$input$notes <- c(input$notes, "decimal comma")
  table$own[position_numbers] <- list(rep(NA_real_, length(cells[[1L]])))
  for (j in seq_along(kinds)) {
    header <- names(cells)[j]
    x <- read$columns[[j]]
    # In a column that is mostly words, they are missing amounts.
    if (is.character(x)) x <- suppressWarnings(as.double(x))
    x <- as_values(x, input$arg, header, FALSE)
    is_percent <- percent_amounts(x, cells[[j]], kinds[j], header, input)
    table$own[[kinds[j]]] <- x / 100^is_percent
  }
  table
}

#' @param columns List: cells of a file with commas between them.
#' @return String: the decimal mark, a point unless every comma must be one.
#' @noRd
comma_mark <- function(columns) {
  digits <- strip_number(grep(",", unlist(columns), value = TRUE))$digits
  is_decimal <- is_number(digits, ",") & !is_number(digits, ".")
  if (length(digits) > 0L && all(is_decimal)) "," else "."
}

#' @param x,cells A column of amounts: as it was read, and as it was written.
#' @param kind,header Strings: its role and its name.
#' @inheritParams as_positions
#' @return Logical: is each amount in percent?
#' @noRd
percent_amounts <- function(x, cells, kind, header, input) {
  has_sign <- grepl("%", if (is.character(cells)) cells else "", fixed = TRUE)
  if (any(has_sign) && kind %in% setdiff(position_kinds, "weight")) {
    qdar_abort(c(
      "{.arg {input$arg}} gives a {.field {kind}} in percent.",
      i = "Only a {.field weight} can be: name the column so.",
      i = if ("kind" %in% input$options) {
        "For a column of each asset, give {.code kind = \"weight\"}."
      }
    ))
  }
  if (any(has_sign, kind != "weight", !has_word(header, "percent"))) {
    return(has_sign)
  }
  if (sum(abs(x), na.rm = TRUE) < 2.5) {
    qdar_warn(c(
      "The column {.val {header}} is taken to be in percent, but then holds
       under 2.5% of the book.",
      i = "If its weights are fractions, name it {.field weight}."
    ), "qdar_warning_percent")
  }
  TRUE
}

#' @param cells Character vector.
#' @return Double: 1 for a long position or a purchase, -1 for a short position
#'   or a sale, and else `NA`.
#' @noRd
side_signs <- function(cells) {
  by_distinct(cells, function(cells) {
    sign <- c(1, -1)[match(suppressWarnings(as.double(cells)), c(1, -1))]
    sign[says_only(cells, c("long", "buy"))] <- 1
    replace(sign, says_only(cells, c("short", "sell")), -1)
  })
}

#' @inheritParams with_numbers
#' @return `table`, with the sign of its side on each amount.
#' @noRd
with_sides <- function(table) {
  own <- table$own
  input <- table$input
  sign <- sign(row_sizes(own)$amount)
  is_signed <- any(sign[!own$is_cash] < 0, na.rm = TRUE)
  unclear <- !is.na(own$side) & is.na(own$sign)
  if (is_signed) unclear <- own$sign == -sign
  at <- which(unclear & !own$is_cash)[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "The side {.val {own$side[at]}} in {row_name(at, input)} of
       {.arg {input$arg}} {if (is_signed) 'contradicts the sign of its
       amount' else 'is neither long nor short'}.",
      i = "Write Long or Short, or Buy or Sell, in the column
           {.val {table$header[['side']]}}, beside a positive amount.",
      i = paste(
        "If the signs of the amounts say it all, remove that column.",
        columns_hint(input, "Or give", "side")
      )
    ), "qdar_error_columns")
  }
  sided <- which(own$sign == -1)
  table$own[position_kinds] <- lapply(own[position_kinds], function(x) {
    replace(x, sided, -abs(x[sided]))
  })
  table
}

#' @param own List: the `own` columns of a table.
#' @param first Character: the kinds that count before a value.
#' @return List of the `kind` and the `amount` of each row; `NA` if it has none.
#' @noRd
row_sizes <- function(own, first = c("contracts", "quantity")) {
  kinds <- union(first, position_kinds)
  amounts <- do.call(cbind, own[kinds])
  at <- max.col(!is.na(amounts), "first")
  list(kind = kinds[at], amount = amounts[cbind(seq_along(at), at)])
}

#' A quantity counts before its value, unless there are no prices to value it or
#' only the value has our own name. With a multiplier above 1, it is a number of
#' contracts.
#' @inheritParams with_numbers
#' @return `table`, with the `kind` and the `amount` of each row, and the
#'   `units` of the asset if it says so.
#' @noRd
with_amounts <- function(table) {
  own <- table$own
  input <- table$input
  own_names <- intersect(tolower(table$header), names(table$header))
  is_valued <- !input$priced || all(
    c("asset", "value") %in% own_names, !"quantity" %in% own_names,
    !is_settled(input), !input$is_trades
  )
  size <- row_sizes(own, c("contracts", if (!is_valued) "quantity"))
  is_counted <- size$kind %in% c("quantity", "contracts")
  multiplier <- replace(own$multiplier, own$is_cash, 1)
  multiplier[size$kind != "contracts" & is.na(multiplier)] <- 1
  table$own$units <- data.table::fcoalesce(own$contracts, own$quantity) *
    multiplier
  multiplier[!is_counted] <- 1
  faults <- cbind(
    "no finite amount" = !is.finite(size$amount),
    "no positive {.field multiplier}" = !is.finite(multiplier) |
      multiplier <= 0,
    "a {.field sensitivity} and another size" = !is.na(own$sensitivity) &
      rowSums(!is.na(do.call(cbind, own[position_kinds]))) > 1L
  )
  at <- which(rowSums(faults) > 0L)[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      paste0("{.val {own$asset[at]}}, in {row_name(at, input)} of
             {.arg {input$arg}}, has ", names(which(faults[at, ]))[1L], "."),
      i = "Give each row one of {.or {.field {position_kinds}}}. A future also
           needs its {.field multiplier}: what a contract earns on a rise of 1."
    ))
  }
  table$own$kind <- replace(size$kind, multiplier > 1, "contracts")
  table$own$amount <- size$amount * multiplier
  table
}
