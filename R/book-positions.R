# The user's positions, from a vector, a table or a file to checked rows.

position_kinds <- c("value", "quantity", "weight", "sensitivity", "contracts")
position_numbers <- c(position_kinds, "multiplier")
position_columns <- c(
  "asset", position_numbers, "date", "group", "currency", "proxy"
)

#' @param x Any object: see [portfolio()].
#' @param arg String: the argument's name.
#' @param dec `NULL`, or the decimal mark of a file.
#' @param kind String: what the numbers of a named vector are.
#' @return Data frame of `asset`, `kind`, `amount`, `group`, `currency` and
#'   `proxy` (perhaps `NA`), and of `date` if `x` has one. Contracts count with
#'   their multiplier.
#' @noRd
as_positions <- function(x, arg, dec = NULL, kind = "value") {
  if (rlang::is_string(x)) x <- read_positions(x, dec)
  if (is.numeric(x) && length(dim(x)) < 2L && !is.null(names(x))) {
    x <- stats::setNames(data.frame(names(x), unname(c(x))), c("asset", kind))
  }
  if (!is.data.frame(x) || nrow(x) == 0L) {
    qdar_abort(c(
      "{.arg {arg}} must be a named vector, a table with rows or the path of a
       file, not {describe(x)}.",
      i = "For example, {.code c(AAPL = 1e6, SPY = -5e5)}."
    ))
  }
  x <- position_table(x, arg)
  labels <- function(name) as_labels(x[[name]] %||% rep(NA, length(x$asset)))
  asset <- labels("asset")
  if (anyNA(asset)) {
    qdar_abort("{.arg {arg}} names no asset in row {which.max(is.na(asset))}.")
  }
  new_table(c(list(asset = asset), position_amounts(x, asset, arg), list(
    group = labels("group"), currency = labels("currency"),
    proxy = labels("proxy"), date = position_dates(x[["date"]], arg)
  )))
}

#' @param x A data frame.
#' @inheritParams as_positions
#' @return Named list: its columns, with their names in lower case.
#' @noRd
position_table <- function(x, arg) {
  header <- tolower(clean_text(names(x)))
  known <- header[header %in% position_columns]
  unused <- names(x)[!header %in% position_columns]
  usable <- "asset" %in% known && any(position_kinds %in% known)
  if (!usable || anyDuplicated(known) > 0L) {
    qdar_abort(c(
      "{.arg {arg}} must have the column {.field asset} and one of
       {.or {.field {position_kinds}}}, and no column twice.",
      x = "Its columns are {.val {names(x)}}.",
      i = "Rename them. It may also have
           {.field {setdiff(position_columns[-1L], position_kinds)}}."
    ), "qdar_error_columns")
  }
  check_unsigned(
    as.list(x)[!header %in% known], as.list(x)[header %in% position_kinds], arg
  )
  if (length(unused) > 0L) {
    qdar_inform(c(
      i = "The {cli::qty(unused)}column{?s} {.val {unused}} of {.arg {arg}}
           {cli::qty(unused)}{?is/are} not used. The known ones are
           {.field {position_columns}}."
    ), "qdar_message_unused")
  }
  stats::setNames(as.list(x), header)[known]
}

#' Refuse a table that marks its short positions by a word, and not by a sign.
#' @param unused,amounts Lists: some of its columns.
#' @inheritParams as_positions
#' @return `NULL`.
#' @noRd
check_unsigned <- function(unused, amounts, arg) {
  sided <- vapply(unused, function(column) {
    words <- tolower(unique(column[!is.na(column)]))
    short <- c("short", "sell", "s")
    any(words %in% short) && all(words %in% c(short, "long", "buy", "l", "b"))
  }, NA)
  amounts <- unlist(Filter(is.numeric, amounts), use.names = FALSE)
  if (any(sided) && !any(amounts < 0, na.rm = TRUE)) {
    qdar_abort(c(
      "The column {.val {names(unused)[sided][1L]}} of {.arg {arg}} marks short
       positions, but no amount is negative.",
      i = "Give each short position a negative amount."
    ))
  }
}

#' @param x List from `position_table()`.
#' @param asset Character: the asset of each row.
#' @inheritParams as_positions
#' @return List of the `kind` and the `amount` of each row.
#' @noRd
position_amounts <- function(x, asset, arg) {
  kinds <- intersect(position_kinds, names(x))
  amounts <- do.call(cbind, lapply(kinds, function(kind) {
    as_fractions(as_values(x[[kind]], arg, kind, FALSE), x[[kind]])
  }))
  given <- !is.na(amounts)
  amount <- rowSums(replace(amounts, !given, 0))
  bad <- which(rowSums(given) != 1L | !is.finite(amount))[1L]
  if (!is.na(bad)) {
    found <- kinds[given[bad, ]]
    qdar_abort(c(
      sprintf(
        "Row {bad} of {.arg {arg}}, for {.val {asset[bad]}}, has %s.",
        if (length(found) > 1L) "both {.field {found}}" else "no finite amount"
      ),
      i = "Give each row exactly one of {.or {.field {position_kinds}}}, and
           leave the others empty."
    ))
  }
  kind <- kinds[max.col(given, "first")]
  list(kind = kind, amount = amount * multipliers(x, kind, asset, arg))
}

#' @inheritParams position_amounts
#' @param kind Character: that of each row.
#' @return Double: the size of a contract in each row of futures, else 1.
#' @noRd
multipliers <- function(x, kind, asset, arg) {
  size <- rep_len(
    as_values(x[["multiplier"]] %||% NA_real_, arg, "multiplier", FALSE),
    length(kind)
  )
  is_future <- kind == "contracts"
  bad <- which(is_future & !(is.finite(size) & size > 0) |
    kind == "quantity" & size != 1)[1L]
  if (!is.na(bad)) {
    qdar_abort(c(
      paste(
        "Row {bad} of {.arg {arg}}, for {.val {asset[bad]}}, has",
        if (is_future[bad]) {
          "{.field contracts}, but no positive {.field multiplier}."
        } else {
          "a {.field multiplier} beside a {.field quantity}."
        }
      ),
      i = "Give a future as {.field contracts}, with the money that one of them
           earns on a rise of 1 as its {.field multiplier}. A {.field quantity}
           counts units that are each worth their price."
    ))
  }
  replace(size, !is_future, 1)
}

#' @param date A column, or `NULL`.
#' @inheritParams as_positions
#' @return A Date or a POSIXct, perhaps with `NA`; or `NULL`.
#' @noRd
position_dates <- function(date, arg) {
  if (all(is.na(date))) {
    return(NULL)
  }
  input <- list(arg = arg, keeps_hours = TRUE)
  date <- dated_columns(list(date = tidy_cells(date)), "time", input)$time
  if (!is_calendar(date)) {
    qdar_abort("The column {.field date} of {.arg {arg}} must hold days, such as
                {.val 2015-12-31}.", "qdar_error_dates")
  }
  date
}

#' @param file String: a path.
#' @inheritParams as_positions
#' @return A data frame: the amounts as numbers, and all else as text.
#' @noRd
read_positions <- function(file, dec) {
  grid <- positions_grid(check_file(file))
  cells <- grid$cells
  lines <- which(rowSums(!is.na(cells)) > 0L)
  if (length(lines) == 0L) {
    qdar_abort("The file {.val {file}} holds no positions.", "qdar_error_file")
  }
  top <- c(row(cells)[tolower(cells) %in% "asset"], lines)[1L]
  lines <- lines[lines > top]
  header <- cells[top, ]
  cells <- cells[lines, , drop = FALSE]
  columns <- stats::setNames(split_columns(cells), header)
  at <- which(tolower(header) %in% position_numbers)
  if (length(at) > 0L && length(lines) > 0L) {
    if (is.null(dec) && identical(grid$sep, ",")) dec <- "."
    input <- list(arg = "file", lines = lines, sep = grid$sep, dec = dec)
    amounts <- read_numbers(columns[at], input)$columns
    columns[at] <- Map(as_fractions, amounts, columns[at])
  }
  list2DF(columns[!is.na(header) | colSums(!is.na(cells)) > 0L])
}

#' @param x A column of amounts, as it was read.
#' @param cells The same, as it was written.
#' @return `x`, with "5%" as 0.05.
#' @noRd
as_fractions <- function(x, cells) {
  if (is.numeric(cells) || !is.numeric(x)) x else x / 100^grepl("%", cells)
}

#' @param path String: a file that can be read.
#' @return A grid of cells, as from `text_grid()`.
#' @noRd
positions_grid <- function(path) {
  if (is_workbook(path)) {
    return(workbook_grid(path, 1L))
  }
  text <- file_lines(file_bytes(path), NULL)
  header <- grep("(?i)\\basset\\b", text$lines, perl = TRUE, value = TRUE)
  marks <- c("\t", ";", "|", ",")
  used <- vapply(marks, function(mark) any(count_of(mark, header) > 0L), NA)
  text_grid(text, c(marks[used], ",")[1L])
}
