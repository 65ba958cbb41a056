# Splits of a book's profit that add up. Each part is a set of exposures, so it
# has profits, a share of the risk and a risk of its own, as the book has.

#' @param book A `qdar_book`.
#' @param by,factors Any objects: the user's arguments, or `NULL`.
#' @param others Character: what else `by` may be.
#' @return List of the `book`, with any further assets that the split needs; the
#'   `name` of the split, which is `NULL` for the whole book; its `parts`, a
#'   table of the factor `part`, the `column` of an asset and the `exposure` to
#'   it; the `net` money in each part, where that has a meaning; and perhaps a
#'   `note`.
#' @noRd
split_book <- function(book, by, factors = NULL, others = NULL) {
  if (!is.null(factors)) {
    if (!is.null(by)) qdar_abort("Give {.arg by} or {.arg factors}, not both.")
    return(split_by_factor(book, factors))
  }
  by <- by %||% "asset"
  column <- split_column(book, by, c(others, "currency"))
  if (by == "currency") {
    net <- currency_exposures(book, c(book_exposures(book)))
    return(split_by_series(book, net, by, "prices", paste(
      "A currency's row is the risk of its exchange rate, net of hedges.",
      "prices is the rest."
    )))
  }
  today <- current_positions(book, column)
  part <- position_labels(today, column)
  net <- c(rowsum(today$exposure, part))
  is_level <- book$assets$level[today$column]
  net[rowsum(1 * is_level, part) > 0 & rowsum(1 * !is_level, part) > 0] <- NA
  parts <- c(list(part = part), today[c("column", "exposure")])
  name <- if (!is.null(column)) by
  list(book = book, name = name, parts = new_table(parts), net = net)
}

#' @inherit split_book
#' @noRd
split_by_factor <- function(book, factors) {
  columns <- book$market$columns[check_series_names(factors, "factors")]
  check_known(factors, names(book$market$columns))
  if (anyNA(columns)) {
    qdar_abort("{.val {book$base}} is the book's own currency, and no factor.")
  }
  check_used_series(book, columns)
  wide <- with_bare_series(book, columns)
  rows <- nrow(book$assets) + seq_along(columns)
  net <- list(
    columns = unname(columns), exposures = -best_hedge(wide, rows, "factors")
  )
  split_by_series(
    book, net, "factor", "specific",
    "specific is what the factors do not explain.", factors, wide
  )
}

#' Set apart exposures to single series of the market, and keep the rest whole.
#' @inheritParams split_book
#' @param net List of the series' `columns`, and the `exposures` to them.
#' @param name,rest,note Strings: the name of the split, that of the rest, and a
#'   sentence on them.
#' @param labels Character: the names of the series.
#' @param wide `book`, with an asset for each of them.
#' @return As `split_book()`.
#' @noRd
split_by_series <- function(book, net, name, rest, note,
                            labels = book$market$name[net$columns],
                            wide = with_bare_series(book, net$columns)) {
  held <- c(book_exposures(book))
  rows <- length(held) + seq_along(labels)
  part <- c(seq_along(labels), rep(length(labels) + 1L, nrow(wide$assets)))
  parts <- list(
    part = factor(part, labels = make.unique(c(labels, rest))),
    column = c(rows, seq_len(nrow(wide$assets))),
    exposure = c(net$exposures, held, -net$exposures)
  )
  list(
    book = wide, name = name, parts = new_table(parts),
    net = c(net$exposures, NA), note = note
  )
}

#' @inheritParams book_history
#' @return As `series_exposures()`, for the exchange rates that are held.
#' @noRd
currency_exposures <- function(book, exposure) {
  is_held <- exposure != 0
  net <- series_exposures(book$assets[is_held, ], exposure[is_held])
  lapply(net, `[`, book$market$is_rate[net$columns])
}

#' @inheritParams split_book
#' @param columns Integer: series of its market.
#' @return `book`, with a further asset for each, which moves as it alone does.
#' @noRd
with_bare_series <- function(book, columns) {
  market <- book$market
  book$market <- with_filled(market, series_fills(
    book, without_filled(market),
    columns = setdiff(columns, held_series(book))
  ))
  new <- c(bare_series(unname(columns)), list(
    asset = market$name[columns], level = market$is_level[columns],
    listed = market$first[columns]
  ))
  book$changes <- cbind(book$changes, unit_profits(book$market, new, book$rows))
  book$assets <- bind_tables(book$assets, new)
  book
}

#' @inheritParams split_book
#' @param exposure,column Vectors: amounts, and the asset that each is in.
#' @return Double vector, like a row of `book_exposures()`.
#' @noRd
by_asset <- function(book, exposure, column) {
  sums <- rowsum(exposure, column, reorder = FALSE)
  replace(numeric(nrow(book$assets)), unique(column), sums)
}

#' @param split List from `split_book()`.
#' @return A list of one column: the names of its parts. The whole book has
#'   none.
#' @noRd
part_names <- function(split) {
  names <- list(levels(split$parts$part))[!is.null(split$name)]
  stats::setNames(names, split$name)
}

#' @rdname contributions
#' @export
augment.qdar_book <- function(x, ..., by = "asset", factors = NULL) {
  check_method_dots("augment", ...)
  split <- split_book(open_book(x), if (!missing(by)) by, factors, "book")
  book <- split$book
  parts <- split$parts
  profit <- t(book$changes[, parts$column, drop = FALSE]) * parts$exposure
  profit <- rowsum(profit, parts$part)
  date <- series_time(profit_series(book, profit[1L, ], book$rows))
  new_table(c(
    list(date = rep(date, each = nrow(profit))),
    lapply(part_names(split), rep, length(date)), list(profit = c(profit))
  ))
}

# The label of the positions that are in no group.
no_group <- "(no group)"

#' @param book A `qdar_book`.
#' @param by Any object: the user's argument.
#' @param others Character: what else it may be.
#' @return String: the column of the holdings that it names, or `NULL`.
#' @noRd
split_column <- function(book, by, others = NULL) {
  columns <- naming_columns(book)
  if (!rlang::is_string(by, tolower(names(columns)))) {
    check_choice(by, "by", c(others, names(columns)))
  }
  columns <- c(columns, stats::setNames(columns, tolower(names(columns))))
  if (!by %in% others) columns[[by]]
}

#' @inheritParams split_column
#' @return Character: the columns of its holdings that name or label them, by
#'   the user's names.
#' @noRd
naming_columns <- function(book) {
  c(asset = "asset", group = "group", label_columns(book$holdings))
}

#' @param today Data frame from `current_positions()`.
#' @param by String: one of its columns, or `NULL` for the whole book.
#' @return A factor: the asset or group to which each position belongs.
#' @noRd
position_labels <- function(today, by) {
  if (is.null(by)) {
    return(gl(1L, nrow(today)))
  }
  labels <- today[[by]]
  if (by == "group" && all(is.na(labels))) {
    qdar_abort(c(
      "The positions have no groups.",
      i = "Give {.arg positions} as a table with the column {.field group}."
    ))
  }
  labels[is.na(labels)] <- no_group
  factor(labels, unique(labels))
}
