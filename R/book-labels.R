# The labels of positions: the columns that have no other meaning. One whose
# cells would change what a position is must not pass as a label.

# The columns of a book's holdings that are labels have names that begin so.
label_prefix <- "label:"

#' @param holdings Data frame.
#' @return Character: its columns of labels, named as the user has them.
#' @noRd
label_columns <- function(holdings) {
  columns <- names(holdings)[startsWith(names(holdings), label_prefix)]
  stats::setNames(columns, substring(columns, nchar(label_prefix) + 1L))
}

#' Refuse a label that seems to hold options, sides, currencies or dates. The
#' user overrules that by naming the role in `columns`.
#' @param table List from `split_labels()`.
#' @return `NULL`.
#' @noRd
check_labels <- function(table) {
  input <- table$input
  tests <- list(
    option = option_cells, side = side_cells, currency = currency_cells,
    date = date_cells
  )
  known <- c(names(table$header), names(input$columns))
  for (role in setdiff(names(tests), known)) {
    for (name in names(table$labels)) {
      cells <- table$labels[[name]]
      at <- which(tests[[role]](cells, name, table))[1L]
      if (!is.na(at)) refuse_label(role, name, cells[at], at, input)
    }
  }
  warn_units(table)
}

label_faults <- c(
  option = "Options are not priced. Remove them, or give each as the
            {.field value} of the underlying that it stands for.",
  side = "If that marks a short position, make its amount negative.",
  currency = "If that is the currency of its prices, name the column
              {.field currency}.",
  date = "The asset has rows on several dates. If the latest replace the
          others, name the column {.field date}."
)

#' @param role String: a name of `label_faults`.
#' @param name,cell Strings: a label's header, and the cell at fault.
#' @param at Integer: its row.
#' @inheritParams position_table
#' @return Does not return.
#' @noRd
refuse_label <- function(role, name, cell, at, input) {
  qdar_abort(c(
    "{.arg {input$arg}} has {.val {cell}} in the column {.val {name}}, in
     {row_name(at, input)}.",
    i = paste(label_faults[[role]], if (role != "option") {
      columns_hint(input, "Or give", role, name)
    }),
    i = paste(
      "If the column is only a label, remove it.",
      columns_hint(input, "Or give", role),
      if (role == "date") trades_hint(input)
    )
  ), "qdar_error_columns")
}

#' The cells of a label that seem to have a role.
#' @param cells Character vector.
#' @param name String: its header.
#' @inheritParams check_labels
#' @return Logical vector, or `FALSE`.
#' @noRd
option_cells <- function(cells, name, table) {
  if (says_only(name, c("option", "strike"))) {
    !is_missing_mark(cells) & !grepl("^([0.,]+|no?|false)$", tolower(cells))
  } else {
    says_only(cells, "option")
  }
}

side_cells <- function(cells, name, table) {
  sign <- side_signs(cells)
  # Among trades there may be other actions, such as dividends.
  is_sided <- table$input$is_trades || !anyNA(sign[!is_missing_mark(cells)])
  sign %in% -1 & is_sided & all(table$own$amount[!table$own$is_cash] >= 0)
}

currency_cells <- function(cells, name, table) {
  codes <- replace(whole_currency(cells), table$own$is_cash, NA)
  is_code <- codes %in% currency_names(table)
  home <- c(table$input$base, codes[is_code])[1L]
  is_code & cells != home & sum(is_code) > sum(!is.na(codes)) / 2 &
    cells != table$own$asset
}

date_cells <- function(cells, name, table) {
  adds_up <- table$input$is_trades || has_word(name, c("lot", "maturity")) ||
    is_settled(table$input) && length(trade_marks(table)) > 0L
  is_dates <- !adds_up && holds_dates(cells)
  if (is_dates) is_redated(table$own$asset, cells) else FALSE
}

#' Warn of bonds and futures that are counted as shares are, unless a value in
#' the table will show whether that is right.
#' @inheritParams check_labels
#' @return `NULL`.
#' @noRd
warn_units <- function(table) {
  rows <- table$own
  is_odd <- label_says(table$labels, "unit") & rows$kind == "quantity" &
    is.na(rows$value) & is.na(rows$multiplier)
  if (any(is_odd)) {
    qdar_warn(c(
      "{.val {unique(rows$asset[is_odd])}} {?is a bond or a future/are bonds or
       futures}, by the labels, but each unit of the {.field quantity} is taken
       to be worth its price.",
      i = "Add the column {.field multiplier}: 0.01 for the face amount of a
           bond, the size of a contract for a future, or else 1."
    ), "qdar_warning_units")
  }
}

#' @param labels List of character vectors.
#' @inheritParams says_only
#' @return Logical vector: does any label of a row say just that? `FALSE` if
#'   there are no labels.
#' @noRd
label_says <- function(labels, meanings) {
  Reduce(`|`, lapply(labels, says_only, meanings), FALSE)
}
