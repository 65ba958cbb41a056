# The user's positions, from a table's columns to checked rows.

#' @param x Any object: see [portfolio()].
#' @param input List: see R/book-read.R.
#' @return List of the `table` as it was read, and of a data frame of `rows`. It
#'   has `asset`, `kind`, `amount`, `group`, `currency`, `proxy`, the labels,
#'   perhaps `date`, and the `stated_row` of that table. Contracts count with
#'   their multiplier.
#' @noRd
as_positions <- function(x, input) {
  table <- without_notes(split_labels(position_table(x, input)))
  table <- with_numbers(with_currency_marks(table))
  table$own$is_cash <- cash_rows(table)
  table <- with_cash_names(without_totals(table))
  check_assets(table)
  table <- with_dates(with_amounts(with_sides(table)))
  check_labels(table)
  check_value_currency(table)
  warn_cash_tickers(table)
  note_reading(table, rlang::is_string(x))
  own <- table$own
  labels <- table$labels
  names(labels) <- sprintf("%s%s", label_prefix, names(labels))
  list(table = table, rows = new_table(c(
    own[c("asset", "kind", "amount", "group", "currency", "proxy")], labels,
    list(date = own$date, stated_row = seq_along(own$asset))
  )))
}

#' @param table List from `position_table()`.
#' @return List of its `own` columns, which are all of `position_columns`; the
#'   `header` of those that it really has; its `labels`, as text; and `input`.
#' @noRd
split_labels <- function(table) {
  columns <- table$columns
  input <- table$input
  at <- choose_columns(columns, input)
  own <- lapply(stats::setNames(nm = position_columns), function(role) {
    j <- at[role]
    x <- if (is.na(j)) rep(NA, length(columns[[1L]])) else columns[[j]]
    if (is.character(x) || is.factor(x)) clean_labels(x) else x
  })
  named <- c("asset", "side", "group", "currency", "proxy")
  own[named] <- lapply(own[named], function(x) {
    x <- as_labels(x)
    # NA and NAN are tickers.
    replace(x, by_distinct(x, function(x) {
      is_missing_mark(x) & !grepl("^[[:alpha:]]+$", x)
    }), NA)
  })
  own$asset <- priced_names(own$asset, input$assets)
  own$sign <- side_signs(own$side)
  labels <- lapply(columns[-at], as_labels)
  labels <- labels[!is.na(names(labels)) & !is_unnamed(names(labels))]
  names(labels) <- make.unique(as.character(names(labels)))
  header <- stats::setNames(names(columns)[at], names(at))
  list(own = own, header = header, labels = labels, input = input)
}

#' Vendors write one ticker as BRK.B, BRK-B, BRK/B and BRK B.
#' @param names,known Character: those of positions, and of the prices.
#' @return `names`, each as the prices spell it if there is just one such way.
#' @noRd
priced_names <- function(names, known) {
  plain <- function(x) gsub("[-./ ]", "-", x)
  spelt <- plain(known)
  spelt[spelt %in% spelt[duplicated(spelt)]] <- NA
  by_distinct(names, function(names) {
    at <- match(plain(names), spelt, incomparables = NA)
    ifelse(is.na(at), names, known[at])
  })
}

#' @inheritParams with_numbers
#' @return `NULL`, if every row names its asset.
#' @noRd
check_assets <- function(table) {
  at <- which(is.na(table$own$asset))[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "{.arg {table$input$arg}} names no asset in {row_name(at, table$input)}.",
      i = "Name it as the prices do. Call cash {.val cash}, and a total
           {.val total}.",
      i = if ("NA" %in% table$input$assets) {
        "If that is the ticker NA, give the path of the file, and not a table
         that was read from it."
      }
    ))
  }
}

#' Say how a file was read, or a table that is not laid out as the help has it.
#' @inheritParams with_numbers
#' @param is_file Flag.
#' @return `NULL`.
#' @noRd
note_reading <- function(table, is_file) {
  header <- table$header[intersect(position_columns, names(table$header))]
  is_renamed <- tolower(header) != names(header)
  columns <- paste0(
    names(header), ifelse(is_renamed, paste(" from", quote_cell(header)), "")
  )
  labels <- names(table$labels)
  notes <- c(
    if (is_file || any(is_renamed)) toString(columns), table$input$notes,
    if (length(labels) > 0L) {
      paste("only as labels,", list_series(quote_cell(labels)))
    }
  )
  if (length(notes) > 0L) {
    qdar_inform(
      "Read {format_count(length(table$own$asset))}
       {cli::qty(length(table$own$asset))}row{?s} of
       {.arg {table$input$arg}}: {paste(notes, collapse = '; ')}.",
      c("qdar_message_read", if (length(labels) > 0L) "qdar_message_unused")
    )
  }
}
