# The prints, the table and the plots of a book and of its contributions.

#' @rdname portfolio
#' @export
tidy.qdar_book <- function(x, ...) {
  check_method_dots("tidy", ...)
  x <- open_book(x)
  held <- current_positions(x)
  assets <- x$assets[held$column, ]
  currency <- assets$currency
  currency[is.na(currency)] <- x$base %||% NA
  own <- own_series(assets)
  last <- rep(nrow(x$market$values), length(own))
  last[!is.na(own)] <- last_quoted(x$market, own[!is.na(own)])
  from <- filled_from(x, assets$series)
  own <- list(
    asset = held$asset, group = held$group, currency = currency,
    exposure = held$exposure, level = assets$level, filled = assets$first - 1L,
    priced = series_time(x$prices, last),
    filled_from = ifelse(is.na(from), filled_from(x, assets$rate), from)
  )
  table <- c(own, lapply(label_columns(held), function(label) held[[label]]))
  new_table(stats::setNames(table, make.unique(names(table))))
}

#' @rdname portfolio
#' @export
print.qdar_book <- function(x, ...) {
  check_print_dots(...)
  book <- open_book(x)
  table <- tidy(book)
  table <- table[table$exposure != 0, ]
  cat_wrapped(exdent = 2L, c(
    paste0(
      "A book of ", format_count(nrow(table)), " position",
      if (nrow(table) != 1L) "s", " at the close of ",
      last_close(book), ", in ", book_unit(x)
    ),
    totals_in_words(book),
    paste("History:", format_sample(book_profit(book, whole = TRUE), 1L)),
    if (length(book$rates) > 0L) {
      paste("Rates:", toString(rates_in_words(
        book, rate_columns(book$market, names(book$rates))
      )))
    }
  ))
  if (nrow(table) == 0L) {
    return(invisible(x))
  }
  shown <- largest_rows(table, table$exposure)
  blank <- function(x) if (!all(is.na(x))) replace(x, is.na(x), "")
  cat("\n")
  print_table(new_table(list(
    asset = shown$asset, group = blank(shown$group),
    currency = blank(shown$currency), exposure = format_money(shown$exposure),
    ` ` = blank(ifelse(shown$level, "for a rise of 1", NA))
  )))
  cat_wrapped(c(hidden_rows_note(table), book_notes(book)), exdent = 2L)
  invisible(x)
}

#' @param book A `qdar_book`.
#' @return List of its `totals`: the money in prices that is `long`, `short` and
#'   `net`, which leaves out cash, currencies and sensitivities. Of the net
#'   money in each of its foreign `currencies`; and of the weights of any
#'   `benchmark`.
#' @noRd
book_totals <- function(book) {
  held <- current_positions(book)
  assets <- book$assets[held$column, ]
  money <- held$exposure[!assets$level & !is.na(assets$series)]
  net <- currency_exposures(book, c(book_exposures(book)))
  list(
    totals = colSums(
      cbind(long = pmax(money, 0), short = pmax(-money, 0), net = money)
    ),
    currencies = stats::setNames(net$exposures, book$market$name[net$columns]),
    benchmark = stats::setNames(book$benchmark$amount, book$benchmark$asset)
  )
}

#' @inheritParams book_totals
#' @return Character: lines of its print.
#' @noRd
totals_in_words <- function(book) {
  sums <- book_totals(book)
  listed <- function(title, x, text) {
    if (length(x) > 0L) paste0(title, list_series(paste(names(x), text)))
  }
  totals <- format_money(sums$totals)
  c(
    if (any(sums$totals != 0)) {
      sprintf("Long %s, short %s, net %s", totals[1L], totals[2L], totals[3L])
    },
    listed(
      "In currencies, net: ", sums$currencies, format_money(sums$currencies)
    ),
    if (!is.null(book$nav)) paste("Net asset value:", format_money(book$nav)),
    listed("Benchmark: ", sums$benchmark, format_percent(sums$benchmark))
  )
}

#' @param table Data frame.
#' @param size Double vector: a figure for each row.
#' @return The rows that a page holds, those with the largest figures first.
#' @noRd
largest_rows <- function(table, size) {
  rows <- utils::head(order(-abs(size)), page_rows)
  table[rows[order(-size[rows])], , drop = FALSE]
}

#' @inheritParams largest_rows
#' @return A sentence on the rows that are not shown, or `NULL`.
#' @noRd
hidden_rows_note <- function(table) {
  if (nrow(table) > page_rows) {
    sprintf(
      "These are the largest %d of %s rows; tidy() lists them all.", page_rows,
      format_count(nrow(table))
    )
  }
}

#' @param words Character: the title of a plot.
#' @inheritParams largest_rows
#' @return A string, which says if rows are left out.
#' @noRd
rows_title <- function(words, table) {
  paste(c(words, if (nrow(table) > page_rows) {
    sprintf("(the largest %d of %s)", page_rows, format_count(nrow(table)))
  }), collapse = " ")
}

#' @rdname portfolio
#' @export
plot.qdar_book <- function(x, ...) {
  dots <- plot_dots(...)
  book <- open_book(x)
  profit <- book_profit(book, whole = TRUE)
  time <- series_time(profit)
  held <- tidy(book)
  filled <- seq_along(time) <= max(held$filled[held$exposure != 0], 0L)
  line <- function(own, ...) {
    new_layer("line", x = time[own], y = profit$values[own], ...)
  }
  panel <- new_panel(
    list(
      line(!filled, colour = "grey35"),
      line(filled, colour = bar_colour, label = "partly filled")
    ), "What today's positions would have earned", time_title(time),
    paste("Profit, in", book_unit(x))
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' @rdname contributions
#' @export
print.qdar_contributions <- function(x, ...) {
  check_print_dots(...)
  if (is.null(attr(x, "alpha")) || is.null(x[["ES"]])) {
    print_table(tidy(x))
    return(invisible(x))
  }
  cat_wrapped(exdent = 2L, sprintf(
    "Contributions to the VaR and ES%s at alpha = %g, as of %s, in %s",
    over_days(x), attr(x, "alpha"), attr(x, "origin")$label, attr(x, "unit")
  ))
  shown <- in_money(largest_rows(tidy(x), x$ES), "exposure")
  shown <- in_money(shown, c("VaR", "ES", "alone"))
  if (!is.null(shown$share)) shown$share <- format_percent(shown$share)
  print_table(shown, 3L)
  totals <- format_money(c(sum(x$VaR), sum(x$ES)))
  cat_wrapped(exdent = 2L, c(
    hidden_rows_note(x),
    paste0("The rows sum to a VaR of ", totals[1L], " and an ES of ",
      totals[2L], "."
    ),
    paste0(
      "A negative part is a hedge. marginal is a row's ES per unit of ",
      "exposure, and only a rough guide to a trade: try one with update(). ",
      "alone is the ES of the row by itself",
      if (nrow(x) > most_standalone) " (estimated)", "."
    ),
    attr(x, "note")
  ))
  invisible(x)
}

#' @rdname contributions
#' @export
plot.qdar_contributions <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c(names(x)[1L], "ES", "alone"))
  shown <- largest_rows(tidy(x), x$ES)
  panel <- bars_panel(
    shown[[1L]], shown$ES, c("adds risk", "hedges"),
    rows_title(paste0(
      "Contributions to the ", confidence_label(attr(x, "alpha")), " ES",
      over_days(x)
    ), x),
    paste(c("Loss", attr(x, "unit")), collapse = ", in "),
    new_layer("points",
      x = shown$alone, y = row_ticks(shown[[1L]]), colour = "black",
      style = "hollow", label = "ES alone"
    )
  )
  show_picture(new_picture(list(panel)), dots, x)
}

#' @param x A table of results.
#' @return String: its horizon, if that is above 1, to follow "VaR".
#' @noRd
over_days <- function(x) {
  steps <- attr(x, "n.ahead")
  if (isTRUE(steps > 1L)) sprintf(" over %d days", steps) else ""
}

#' @param alpha Double vector of tail probabilities.
#' @return Character, such as "99%".
#' @noRd
confidence_label <- function(alpha) {
  sprintf("%g%%", 100 - 100 * alpha)
}

#' A bar for each name, from the top down.
#' @param names Character vector.
#' @param losses Double vector: the lengths of the bars.
#' @param labels Character: the key's words for losses and for gains.
#' @param more A further layer, or `NULL`.
#' @inheritParams new_panel
#' @param sign Number: -1 draws the losses to the left.
#' @param is_alert Logical: which bars have the first of the `labels`.
#' @return A panel.
#' @noRd
bars_panel <- function(names, losses, labels, main, xlab, more = NULL,
                       sign = 1, is_alert = losses >= 0) {
  long <- nchar(names) > 24L
  names[long] <- paste0(substr(names[long], 1L, 22L), "..")
  ticks <- row_ticks(names)
  bars <- function(own, colour, label) {
    new_layer("boxes",
      x = 0, xend = sign * losses[own], y = ticks[own] - 0.35,
      yend = ticks[own] + 0.35, colour = plot_colours[[colour]], label = label
    )
  }
  rows_panel(list(
    bars(is_alert, "alert", labels[1L]), bars(!is_alert, "fit", labels[2L]),
    more
  ), 0, ticks, main, xlab)
}

#' @rdname scenarios
#' @param x A result of `scenarios()`.
#' @export
print.qdar_scenarios <- function(x, ...) {
  check_print_dots(...)
  cat_wrapped(paste(c("Profit of today's positions", attr(x, "unit")),
    collapse = ", in "
  ))
  shown <- tidy(x)
  filled <- any(shown[["filled"]])
  shown$filled <- if (filled) ifelse(shown$filled, "yes", "no")
  print_table(in_money(shown, "profit"))
  shocks <- attr(x, "shocks")
  shocks <- shocks[names(shocks) %in% x[["scenario"]]]
  cat_wrapped(exdent = 2L, c(
    sprintf("%s: %s.", names(shocks), shocks),
    if (filled) "filled: an asset was not yet listed; its move is estimated.",
    attr(x, "note")
  ))
  invisible(x)
}

#' @rdname scenarios
#' @export
plot.qdar_scenarios <- function(x, ...) {
  dots <- plot_dots(...)
  check_columns(x, c("scenario", "profit"))
  shown <- largest_rows(tidy(x), -x$profit)
  if (anyDuplicated(x$scenario) > 0L) {
    shown <- shown[order(match(shown$scenario, x$scenario)), ]
  }
  panel <- bars_panel(
    do.call(paste, c(unname(Filter(is.character, shown)), sep = ": ")),
    -shown$profit, c("loss", "gain"), rows_title("Scenarios", x),
    paste(c("Profit", attr(x, "unit")), collapse = ", in "),
    sign = -1
  )
  show_picture(new_picture(list(panel)), dots, x)
}
