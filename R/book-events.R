# The events of a book. Those of the whole book are learnt from its profit, as a
# series' are. Those of an asset are learnt from its own moves, and add to the
# variance of the book's profit in proportion to the square of what is held.

#' @param book A `qdar_book`.
#' @param x Any object: the user's `events`.
#' @return That book, with those events.
#' @noRd
with_events <- function(book, x) {
  new <- as_events(x, book$prices$time)
  if (is.null(new)) {
    return(book)
  }
  columns <- book$market$columns
  unknown <- setdiff(new$dates$asset, c(names(columns), NA))
  # The filled past of a young series has none of its jumps.
  first <- book$market$first[columns[new$dates$asset]]
  is_quoted <- new$dates$clock > series_clock(book$prices$time)[first]
  new$dates <- new$dates[is.na(new$dates$asset) | is_quoted %in% TRUE, ]
  book$events <- with_later_events(book[["events"]], new)
  held <- held_events(book, held_series(book))
  without <- setdiff(
    book$assets$asset[!is.na(book$assets$series)], held$dates$asset
  )
  # A calendar of many companies is usual, but so is a ticker spelt otherwise.
  if (length(unknown) > 0L && length(without) > 0L) {
    qdar_warn(c(
      "{.arg events} has no dates for {list_series(without)}, but has some for
       {list_series(unknown)}, which {cli::qty(unknown)}ha{?s/ve} no prices.",
      i = "An asset must have the same name in both."
    ), "qdar_warning_events")
  }
  warn_few_events(held, book$prices$time, of_assets = TRUE)
  book
}

#' @inheritParams with_events
#' @param columns Integer: series of its market.
#' @return A `qdar_events`: those of these series and of the whole book.
#' @noRd
held_events <- function(book, columns) {
  dates <- book$events$dates
  is_held <- is.na(dates$asset) | book$market$columns[dates$asset] %in% columns
  replace(book$events, "dates", list(dates[is_held, ]))
}

#' The events of the profit that one set of exposures would have made.
#' @inheritParams book_history
#' @param history List from `exposure_history()`.
#' @param steps Integer: how many coming days are wanted.
#' @return `NULL`, or a `qdar_events` with the table `given`. That has a row for
#'   each series (`column`) and day (`clock`) that an event widens. `variance`
#'   is what it adds to the book's, as a part of an ordinary day's, and `error`
#'   is the variance of the estimate of half of that.
#' @noRd
book_events <- function(book, exposure, history = book_history(book, exposure),
                        steps = limits$horizon) {
  if (is.null(book[["events"]]) || length(history$fitted) < 2L) {
    return(NULL)
  }
  risk <- history$risk
  events <- held_events(book, risk$columns)
  dates <- events$dates
  own <- split(seq_len(nrow(dates)), book$market$columns[dates$asset])
  if (length(own) == 0L) {
    return(events)
  }
  columns <- as.integer(names(own))
  rows <- history$rows[c(history$fitted[1L], history$fitted + 1L)]
  clock <- with_coming(series_clock(book$prices$time[rows[-1L]]), steps)
  moves <- unit_profits(book$market, bare_series(columns), rows)
  held <- risk$exposure[match(columns, risk$columns)]
  given <- join_fields(join = c, lapply(seq_along(own), function(j) {
    times <- split(dates$clock[own[[j]]], dates$kind[own[[j]]])
    days <- event_days(held[j] * moves[, j], lapply(times, event_marks, clock))
    c(days, list(column = rep(columns[j], length(days$row))))
  }))
  ordinary <- history$profit[history$fitted]
  past <- given$row <= length(ordinary)
  at <- sort(unique(given$row[past]))
  ordinary[at] <- ordinary[at] - rowsum(given$news[past], given$row[past])
  usual <- event_sizes(ordinary, list(), length(clock))$size[given$row]
  part <- ifelse(usual > 0, (given$size / usual)^2, 0)
  events$given <- new_table(list(
    clock = clock[given$row], column = given$column,
    variance = part * (given$factor^2 - 1),
    error = (part * given$factor^2 * given$error)^2
  ))
  events
}

#' @param profit Double vector: that of one series on each past day.
#' @param marks List of vectors from `event_marks()`, for coming days too.
#' @param count Integer: the number of all those days.
#' @return List of each day's `factor`, the standard `error` of its logarithm,
#'   and the `size` of an ordinary day's profit then.
#' @noRd
event_sizes <- function(profit, marks, count = length(marks[[1L]])) {
  n <- length(profit)
  learnt <- cpp_day_factors(
    profit, composite_rows, day_table(rep(1, count), NULL, marks), 0L, 0
  )
  list(
    factor = learnt$factor, error = c(numeric(n), learnt$error),
    size = c(learnt$size, rep(learnt$size[n + 1L], count - n - 1L))
  )
}

#' @inheritParams event_sizes
#' @return As `event_sizes()`, for each `row` that is wider than usual, with the
#'   part of its profit that is `news`.
#' @noRd
event_days <- function(profit, marks) {
  learnt <- event_sizes(profit, marks)
  row <- which(learnt$factor > 1)
  learnt <- lapply(learnt, `[`, row)
  c(learnt, list(row = row, news = profit[row] * (1 - 1 / learnt$factor)))
}

#' What the events of a book's assets do to the split of its risk.
#' @inheritParams book_events
#' @return List of the `factors` of its past days, and of the coming days'
#'   `variance` over an ordinary day's, on average over the `steps`. For each
#'   asset, what events add to that for each unit of its exposure (`slopes`) and
#'   of the square of it (`squares`).
#' @noRd
event_shares <- function(book, exposure, history, steps) {
  events <- book_events(book, exposure, history, steps)
  given <- events[["given"]]
  if (is.null(given)) {
    return(list(factors = 1, variance = 1, slopes = 0, squares = 0 * exposure))
  }
  clock <- series_clock(book$prices$time[history$rows[-1L]])
  given <- given[given$clock > max(clock), ]
  columns <- unique(given$column)
  variance <- c(rowsum(given$variance, given$column, reorder = FALSE)) / steps
  held <- history$risk$exposure[match(columns, history$risk$columns)]
  assets <- book$assets
  of_assets <- function(x) {
    at <- function(series) c(0, x)[match(series, columns, 0L) + 1L]
    at(assets$series) + at(assets$rate) * assets$is_funded
  }
  list(
    factors = given_factors(events, clock), variance = 1 + sum(variance),
    slopes = of_assets(variance / held), squares = of_assets(variance / held^2)
  )
}
