# What each column of a table of positions means. The words for that are in
# inst/words.txt. A column without a meaning is a label.

position_kinds <- c("value", "quantity", "weight", "sensitivity", "contracts")
position_numbers <- c(position_kinds, "multiplier", "price")
position_columns <- c(
  "asset", position_numbers, "side", "date", "group", "currency", "proxy"
)

#' @param columns Any object: the user's argument.
#' @return A named character vector, perhaps empty.
#' @noRd
check_column_names <- function(columns) {
  columns <- unlist(columns) %||% character()
  is_valid <- length(columns) == 0L || rlang::is_dictionaryish(columns) &&
    all(names(columns) %in% c(position_columns, "option")) &&
    all(is.character(columns) | is.na(columns))
  if (!is_valid) {
    qdar_abort(c(
      "{.arg columns} must give your names for some of the columns
       {.field {position_columns}}.",
      i = "For example, {.code c(asset = \"Ticker\", quantity = \"Shares\")}."
    ))
  }
  stats::setNames(as.character(columns), names(columns))
}

#' @param header Character vector.
#' @inheritParams position_table
#' @return Character: which of `position_columns` each header means, or `NA`.
#' @noRd
header_roles <- function(header, input) {
  meanings <- c(
    asset = "symbol", value = "worth", quantity = "quantity", weight = "weight",
    multiplier = "multiplier", price = "quote", side = "side", date = "asof",
    currency = "denomination"
  )
  by_distinct(header, function(header) {
    role <- position_columns[match(tolower(header), position_columns)]
    for (name in names(meanings)) {
      also <- list(date = c("execution", "lot"), price = "execution")[[name]]
      is_meant <- says_only(header, meanings[[name]], also[input$is_trades])
      role[is.na(role) & is_meant] <- name
    }
    role[role %in% "currency" & has_word(header, "base")] <- NA
    role[role %in% names(input$columns)] <- NA
    named <- match(header, input$columns, incomparables = NA)
    ifelse(is.na(named), role, names(input$columns)[named])
  })
}

#' @param columns Named list.
#' @inheritParams position_table
#' @return Integer: the column for each of `position_columns` that the table
#'   has, named by these.
#' @noRd
choose_columns <- function(columns, input) {
  header <- names(columns)
  absent <- setdiff(input$columns, c(header, NA))
  if (length(absent) > 0L) {
    refuse_header("{.arg columns} names {.val {x}}, which {?is/are} not in
                   {.arg {input$arg}}.", absent, header, input)
  }
  role <- header_roles(header, input)
  is_named <- header %in% stats::na.omit(input$columns)
  guessable <- if (is_settled(input)) position_numbers else "price"
  is_own <- is_named |
    (tolower(header) == role & !role %in% guessable) %in% TRUE
  guessed <- which(role %in% position_numbers & !is_own)
  role[guessed[!vapply(columns[guessed], holds_numbers, NA)]] <- NA
  role[!is_named & role %in% overruled_roles(role, is_own, input)] <- NA
  asset <- asset_column(columns, role, is_own, input)
  role <- replace(replace(role, role %in% "asset", NA), asset, "asset")
  if (length(asset) == 0L || !any(role %in% position_kinds)) {
    refuse_header(
      "{.arg {input$arg}} needs the column {.field asset}, and one of
       {.or {.field {x}}}.", position_kinds, header, input
    )
  }
  if (!input$kind %in% c("value", role) && "kind" %in% input$options) {
    refuse_header("{.arg kind} is {.val {x}}, but {.arg {input$arg}} has no such
                   column.", input$kind, header, input)
  }
  vapply(split(seq_along(role), role), function(at) {
    one_column(columns, at, role, is_own, input)
  }, 0L)
}

#' @param x A column.
#' @return A flag: are most of its cells numbers, if there are any?
#' @noRd
holds_numbers <- function(x) {
  cells <- unique(as_labels(probe_cells(x)))
  cells <- cells[!is_missing_mark(cells)]
  length(cells) > 0L && mean(looks_like_number(cells)) >= 0.5
}

#' A size that the user names leaves no other, but for a value that checks it.
#' Nor does a `weight` or a `sensitivity` beside `asset`. Any other weight
#' counts only if there is no other size.
#' @param role Character, from `header_roles()`.
#' @param is_own Logical: has a column the name of its role, or the user's?
#' @inheritParams position_table
#' @return Character: the roles whose columns are only labels.
#' @noRd
overruled_roles <- function(role, is_own, input) {
  own <- role[is_own]
  sizes <- intersect(own, position_kinds)
  if (is_settled(input)) {
    checks <- if (any(sizes %in% c("quantity", "contracts"))) "value"
    c(setdiff(position_kinds, checks), if (!input$is_trades) "date")
  } else if ("asset" %in% own && any(sizes %in% c("weight", "sensitivity"))) {
    setdiff(position_kinds, sizes)
  } else if (any(role %in% setdiff(position_kinds, "weight"))) {
    "weight"
  }
}

#' @inheritParams position_table
#' @return A flag: has the user named the column of sizes?
#' @noRd
is_settled <- function(input) {
  any(!is.na(input$columns[position_kinds]))
}

#' Of a ticker, a name and an ISIN, the asset is the one that the prices use.
#' @inheritParams choose_columns
#' @inheritParams overruled_roles
#' @return Integer: its column, if there is one.
#' @noRd
asset_column <- function(columns, role, is_own, input) {
  is_asset <- role %in% "asset"
  open <- which(if (any(is_asset & is_own)) is_asset & is_own else is.na(role) |
    is_asset)
  known <- vapply(columns[open], function(x) {
    sum(as_labels(x) %in% input$assets)
  }, 0L)
  best <- order(known == 0L, !is_asset[open], -known)
  utils::head(open[best][(known > 0L | is_asset[open])[best]], 1L)
}

#' @param at Integer: the columns that have one role.
#' @inheritParams asset_column
#' @return Integer: the one to use. For a mere check, the first will do.
#' @noRd
one_column <- function(columns, at, role, is_own, input) {
  name <- role[at[1L]]
  if (name != "currency" && any(is_own[at])) at <- at[is_own[at]]
  only_checks <- name == "price" || name == "value" && "quantity" %in% role
  is_open <- length(at) > 1L && !only_checks
  if (is_open && length(unique(lapply(columns[at], as_labels))) > 1L) {
    qdar_abort(c(
      "{.arg {input$arg}} has several columns that may be the {.field {name}}:
       {.val {names(columns)[at]}}.",
      i = paste("Keep one.", columns_hint(input, "Or name it:", name,
                                          names(columns)[at[length(at)]]))
    ), "qdar_error_columns")
  }
  at[1L]
}

#' @param text String: the fault, which may interpolate `x` and `input`.
#' @param x Character vector.
#' @param header Character: the names of the table's columns.
#' @inheritParams position_table
#' @return Does not return.
#' @noRd
refuse_header <- function(text, x, header, input) {
  qdar_abort(c(
    text,
    x = "Its columns are {.val {header[!is.na(header)]}}.",
    i = paste("Rename them.", columns_hint(
      input, "Or say which they are, as in", c("asset", "quantity"),
      c("Ticker", "Shares")
    ))
  ), "qdar_error_columns")
}

#' @inheritParams position_table
#' @param words String: the start of a sentence.
#' @param roles,headers Character: some of `position_columns`, and what the user
#'   is to give for each.
#' @return String: that sentence, for cli, if the function has `columns`.
#' @noRd
columns_hint <- function(input, words, roles, headers = NA_character_) {
  given <- toString(paste(roles, "=", encodeString(headers, quote = "\"")))
  code <- gsub("([{}])", "\\1\\1", sprintf("`columns = c(%s)`.", given))
  if ("columns" %in% input$options) paste(words, code) else ""
}
