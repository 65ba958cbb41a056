# Rolls a book. Each forecast is made from the history of the positions then
# held, as that history was then known.

#' @param book A `qdar_book`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @param seen `NULL`, or an environment that keeps each day's history for
#'   further runs of this book from the same start.
#' @return A `qdar_roll` without its call, and with the `book`.
#' @noRd
roll_book <- function(book, args, seen = NULL) {
  closes <- rolling_closes(book)
  start <- book_start(book, closes, args$start)
  origins <- run_origins(book, closes, start)
  exposures <- book_exposures(book, origins$close, origins$held)
  flat <- c((exposures != 0) %*% has_risk(book$assets) == 0)[-nrow(exposures)]
  if (all(flat)) refuse_empty_run(book, closes[start])
  if (flat[1L]) {
    args$start <- start + which.min(flat) - 1L
    return(roll_book(book, args, seen))
  }
  warn_unheld(book, closes[start], sum(flat))
  market_at <- market_reader(book)
  earned <- function(steps) {
    rows <- closes[start:length(closes)]
    units <- unit_profits(book$market, book$assets, rows, steps)
    rowSums(units * exposures[seq_len(nrow(units)), , drop = FALSE])
  }
  before <- total_profit(
    market_at(closes[start], exposures[1L, ]), book$assets, exposures[1L, ],
    closes[seq_len(start)]
  )
  history_at <- function(time) {
    key <- as.character(time)
    history <- seen[[key]] %||% new_history(time)
    if (!is.null(seen)) seen[[key]] <- history
    history
  }
  new_history <- function(time) {
    exposure <- exposures[time - start + 1L, ]
    close <- origins$close[time - start + 1L]
    market <- market_at(close, exposure)
    history <- exposure_history(market, book$assets, exposure, close)
    list(
      values = profit_to_fit(market, history),
      time = book$prices$time[history$rows[history$fitted + 1L]],
      growth = growth_and_worth(book, exposure)$growth,
      events = if (identical(args$model, "cqdar")) {
        book$market <- market
        book_events(book, exposure, history, args$n.ahead)
      }
    )
  }
  run <- run_model(
    profit_series(book, c(before, earned(1L)), closes), start, args,
    history_at = history_at
  )
  run$actual <- earned(run$n.ahead)
  run$status[flat[seq_along(run$actual)], ] <- "no position"
  run$book <- book
  run$settings$events <- history_at(length(closes))$events["dates"]
  run_within_worth(run, apply(exposures, 1L, function(exposure) {
    growth_and_worth(book, exposure)$worth
  }))
}

#' @inheritParams roll_book
#' @param given Character: the names of those in the call.
#' @return `args`, with a book's own model where none was given.
#' @noRd
book_arguments <- function(book, args, given) {
  if (!"model" %in% given) args$model <- "cqdar"
  if (identical(args$model, "cqdar")) {
    args$asymmetry <- args[["asymmetry"]] %||% "either"
    args["events"] <- list(book[["events"]])
  }
  outside <- c("xreg", "scale_xreg", "range", "market", "horizon")
  outside <- names(Filter(length, args[intersect(outside, names(args))]))
  if (identical(args$model, "mqdar") || length(outside) > 0L) {
    qdar_abort(
      "A book is rolled by a model of one series, without {.arg {c(outside,
       'xreg')[1L]}}.", "qdar_error_argument"
    )
  }
  args
}

#' Where the forecasts of a run are made. The last is today's.
#' @inheritParams roll_book
#' @param closes Integer vector from `rolling_closes()`.
#' @param start Integer: the first of them that is wanted.
#' @return List of the row of each `close`, and of that at which its positions
#'   are `held`. What is held on a holiday earns the next day's move.
#' @noRd
run_origins <- function(book, closes, start = 1L) {
  last <- nrow(book$market$values)
  close <- utils::head(closes[start:length(closes)], -1L)
  held <- pmin(closes[-seq_len(start)] - 1L, close + stale_closes - 2L)
  list(close = c(close, last), held = c(held, last))
}

#' @inheritParams run_origins
#' @return Number: the first day of a run on which something is held.
#' @noRd
first_held_day <- function(book, closes = rolling_closes(book)) {
  origins <- run_origins(book, closes)
  first_held(book, origins$close, origins$held)
}

#' @inheritParams run_origins
#' @param start Any object: the user's argument.
#' @return Integer: the first day to forecast.
#' @noRd
book_start <- function(book, closes, start) {
  days <- length(closes) - 1L
  at <- start_position(start, profit_series(book, numeric(days), closes))
  held <- first_held_day(book, closes)
  if (held > days) refuse_empty_run(book, closes[at])
  if (!is.null(start) && at < held) {
    qdar_abort(c(
      "The book holds nothing before the close of
       {price_dates(book, closes[held])}.",
      i = "Use a later {.arg start}, or give the positions without their dates."
    ))
  }
  if (at < 2L) check_first_window(list(size = 0L, window = 0L), 1L)
  as.integer(max(at, held))
}

#' @inheritParams roll_book
#' @param close Integer: the row of the market at which the run begins.
#' @return Does not return.
#' @noRd
refuse_empty_run <- function(book, close) {
  qdar_abort(c(
    "The book holds nothing from {price_dates(book, close)} until its last
     close, so there is no profit to forecast.",
    i = "To test today's positions on the past, give them without their dates."
  ))
}

#' Name what is not held on some days of a run.
#' @inheritParams refuse_empty_run
#' @param flat Integer: the days without any position.
#' @return `NULL`.
#' @noRd
warn_unheld <- function(book, close, flat) {
  holdings <- book$holdings
  early <- book$assets$listed[holdings$asset_row] > pmax(close, holdings$from) &
    holdings$until > close & holdings$amount != 0
  if (any(early)) {
    qdar_warn(c(
      "{.val {unique(holdings$asset[early])}} had no price yet on some days of
       the run.",
      i = "Until its first price, an asset is left out of both the forecast and
           the profit."
    ), "qdar_warning_unlisted")
  }
  if (flat > 0L) {
    qdar_warn(
      "The book holds nothing on {flat} day{?s}, which get{?s/} no forecast.
       {.fn backtest} leaves {?it/them} out.", "qdar_warning_flat"
    )
  }
}

#' @inheritParams roll_book
#' @return Function of a close and of the exposures then. It gives the market,
#'   in which the past of their young series is filled as it could then be.
#'   That past is in its `tables`, which the C++ core reads in place of its
#'   `values`, so that no day copies the market or computes its moves again.
#' @noRd
market_reader <- function(book) {
  market <- book$market
  plain <- without_filled(market)
  table_of <- function(column, past = NULL) {
    values <- replace(plain$values[, column], seq_along(past), past)
    cpp_tabulate_quotes(values, plain$is_level[column])
  }
  held <- held_series(book)
  plain$tables <- vector("list", length(plain$name))
  plain$tables[held] <- lapply(held, table_of)
  young <- vapply(book$fills, `[[`, 0L, "column")
  market$tables <- replace(plain$tables, young, lapply(young, function(column) {
    table_of(column, market$values[, column])
  }))
  # The closes from which each fill reads more days.
  stages <- vapply(young, function(column) {
    quoted_rows(plain, column)[fill_spans + 1L]
  }, fill_spans)
  stage_at <- function(close) colSums(stages <= close, na.rm = TRUE)
  filled <- stage_at(Inf)
  function(close, exposure) {
    used <- c(book$assets$series, book$assets$rate)[exposure != 0]
    stage <- stage_at(close)
    due <- stage != filled & young %in% used
    for (fill in series_fills(book, plain, close, young[due])) {
      market$tables[[fill$column]] <<- table_of(fill$column, fill$values)
    }
    filled[due] <<- stage[due]
    market
  }
}

#' @param run A `qdar_roll`.
#' @param worth Double vector: the most that can be lost after each close from
#'   its start on.
#' @return `run`, with no forecast of a larger loss.
#' @noRd
run_within_worth <- function(run, worth) {
  for (field in c("quantile", if (!is.null(run[["es"]])) "es")) {
    run[[field]] <- pmax(run[[field]], -worth[seq_along(run$actual)])
    run$ahead[[field]] <- pmax(run$ahead[[field]], -worth[length(worth)])
  }
  run
}
