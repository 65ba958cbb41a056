# From the user's limits, in a table or a file, to checked rows.

# What each measure needs of a book, and its unit; and in each unit, the largest
# limit that can be meant.
limit_measures <- data.frame(
  row.names = c(
    "VaR", "ES", "VaR_nav", "ES_nav", "VaR_ratio", "VaR_active",
    "tracking_error"
  ),
  needs = rep(c("holdings", "nav", "benchmark"), c(2L, 2L, 3L)),
  unit = c("money", "percent", "multiple")[c(1L, 1L, 2L, 2L, 3L, 1L, 2L)]
)
largest_limits <- c(money = Inf, percent = 100, multiple = 10)

limit_columns <- c("measure", "limit", "alpha", "n.ahead")
limit_remarks <- c("name", "note", "comment", "owner")

ucits_limits <- data.frame(
  measure = c("VaR_nav", "VaR_ratio"), limit = c(20, 2), alpha = 0.01,
  n.ahead = 20
)

#' @param x Any object: see [risk_limits()].
#' @param book A `qdar_book`.
#' @return List of the `table`, and of its `scope`: for each of its columns that
#'   picks positions, the column of the holdings, or "currency".
#' @noRd
as_limits <- function(x, book) {
  if (rlang::is_string(x) && toupper(x) == "UCITS") {
    x <- ucits_limits[c(TRUE, !is.null(book$benchmark)), ]
  }
  input <- list(arg = "limits", options = character())
  read <- if (rlang::is_string(x)) {
    read_limits(check_file(x), input)
  } else if (is.data.frame(x) && nrow(x) > 0L) {
    list(columns = as.list(x), input = input)
  } else {
    qdar_abort(c(
      "{.arg limits} must be a table with rows, the path of a file or
       {.val UCITS}, not {describe(x)}.",
      i = "For example, {.code data.frame(measure = \"VaR\", limit = 1e6)}."
    ))
  }
  scope <- c(
    Filter(\(label) !all(is.na(book$holdings[[label]])), naming_columns(book)),
    currency = if (length(book$rates) > 0L) "currency"
  )
  columns <- named_limit_columns(read$columns, names(scope))
  # NA may be a ticker or a region, and else marks an empty cell.
  columns <- Map(function(x, name) {
    held <- if (name %in% names(scope)) book$holdings[[scope[[name]]]]
    cells <- as_labels(x)
    cells[cells %in% setdiff(c("NA", "-"), held)] <- NA
    if (is.numeric(x) && name %in% limit_columns) x else cells
  }, columns, names(columns))
  text <- columns[!names(columns) %in% limit_columns]
  list(
    table = new_table(c(limit_figures(columns, read$input, book), text)),
    scope = scope[intersect(names(text), names(scope))]
  )
}

#' @param path String: a file that can be read.
#' @param input List: see R/series-table.R.
#' @return List of the named `columns`, and of `input` with what was learnt.
#' @noRd
read_limits <- function(path, input) {
  ranks <- function(cells) {
    rowSums(array(tolower(cells) %in% limit_columns, dim(cells)))
  }
  grid <- best_grid(path, input, function(cells) max(ranks(cells), 0), 2)
  cells <- grid$cells
  top <- which.max(ranks(cells))
  lines <- which(rowSums(!is.na(cells)) > 0L & seq_len(nrow(cells)) > top)
  if (length(lines) == 0L) {
    qdar_abort("The file of {.arg limits} has no rows.", "qdar_error_file")
  }
  input[c("lines", "sep")] <- list(lines, grid$sep)
  header <- cells[top, ]
  cells <- cells[lines, , drop = FALSE]
  check_row_lengths(cells, header, input)
  list(columns = stats::setNames(split_columns(cells), header), input = input)
}

#' @param columns Named list: those of the user's table.
#' @param labels Character: the names by which the book's positions are picked.
#' @return Those that are used, named as the package and the book name them.
#' @noRd
named_limit_columns <- function(columns, labels) {
  header <- clean_labels(names(columns))
  known <- c(limit_columns, labels, limit_remarks)
  words <- function(x) sub("^horizon$", "n ahead", tolower(header_words(x)))
  at <- match(words(header), words(known))
  # Row names, empty columns and the figures of an earlier result say nothing.
  is_idle <- is.na(at) & (header %in% c("value", "used", "breached") |
    vapply(columns, function(x) all(is.na(as_labels(x))), NA) |
    seq_along(at) == 1L & (is.na(header) | is_unnamed(header)))
  fault <- header[is.na(at) & !is_idle | duplicated(at, incomparables = NA)]
  if (length(fault) > 0L || !all(1:2 %in% at)) {
    qdar_abort(c(
      if (all(1:2 %in% at)) {
        "{.arg limits} has the column{?s} {.val {fault}}, which {?is/are}
         unknown or repeated."
      } else {
        "{.arg limits} needs the columns {.field measure} and {.field limit},
         but has {.val {header}}."
      },
      i = "For this book, its columns may be {.field {known}}."
    ), "qdar_error_columns")
  }
  stats::setNames(columns, known[at])[!is_idle]
}

#' @param columns List from `named_limit_columns()`.
#' @inheritParams read_limits
#' @inheritParams as_limits
#' @return List of the checked `limit_columns`.
#' @noRd
limit_figures <- function(columns, input, book) {
  refuse <- function(is_wrong, column, advice) {
    at <- which(is_wrong)[1L]
    if (!is.na(at)) {
      qdar_abort(c(
        "{.arg limits} has {.val {columns[[column]][at]}} as the
         {.field {column}} in {row_name(at, input)}.",
        i = advice
      ))
    }
  }
  measures <- rownames(limit_measures)
  measure <- chartr(" ", "_", tolower(columns$measure))
  measure <- measures[match(measure, tolower(measures))]
  refuse(is.na(measure), "measure", "It must be {.or {.val {measures}}}.")
  needs <- limit_measures[measure, "needs"]
  refuse(
    lengths(c(list(nav = book_nav(book)), book)[needs]) == 0L, "measure",
    "That needs the {.arg {needs[at]}} of {.fn portfolio}."
  )
  unit <- limit_measures[measure, "unit"]
  if (book_unit(book) == "percent of the book") {
    unit[unit == "money"] <- "percent"
  }
  cells <- columns[intersect(limit_columns[-1L], names(columns))]
  if (identical(input$sep, ",")) input$dec <- comma_mark(cells)
  read <- read_numbers(cells, input)$columns
  number <- function(column, default, is_percent = FALSE) {
    x <- cells[[column]] %||% rep(NA, length(measure))
    value <- suppressWarnings(as.double(read[[column]] %||% x))
    value <- value / 100^(grepl("%", x, fixed = TRUE) & !is_percent)
    ifelse(is.na(x), default, value)
  }
  limit <- number("limit", NA, unit == "percent")
  refuse(
    !(limit > 0 & limit <= largest_limits[unit]) %in% TRUE |
      unit == "money" & grepl("%", cells$limit, fixed = TRUE), "limit",
    "A limit on {.field {measure[at]}} is a positive number: {c(money = 'money',
     percent = 'a percentage, up to 100', multiple = 'a multiple, up to 10')[
     unit[at]]}."
  )
  alpha <- number("alpha", formals(risk_forecast)$alpha)
  refuse(
    !(alpha > 0 & alpha <= 0.5) %in% TRUE, "alpha",
    "It is the probability of the tail: 0.01 for the 99% VaR."
  )
  steps <- number("n.ahead", 1)
  refuse(
    !steps %in% seq_len(limits$horizon), "n.ahead",
    "It must be a whole number of days, up to {limits$horizon}."
  )
  list(
    measure = measure, limit = limit, alpha = alpha, n.ahead = as.integer(steps)
  )
}
