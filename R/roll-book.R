# Rolls a book. Each forecast is made from the history of the positions then
# held, as that history was then known.

#' @param book A `qdar_book`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @param given Character: the names of those in the call.
#' @return A `qdar_roll` without its call, and with the `book`.
#' @noRd
roll_book <- function(book, args, given) {
  args <- book_arguments(args, given)
  days <- nrow(book$changes)
  start <- book_start(book, args$start)
  exposures <- book_exposures(book, start:(days + 1L))
  flat <- (rowSums(exposures != 0) == 0L)[-nrow(exposures)]
  if (all(flat)) refuse_empty_run(book, start)
  if (flat[1L]) {
    args$start <- start + which.min(flat) - 1L
    return(roll_book(book, args, c(given, "model")))
  }
  warn_unheld(book, start, sum(flat))
  history <- history_reader(book, start, exposures)
  earned <- function(steps) held_profit(book, start, exposures, steps)
  series <- profit_series(book, c(history(start)$values, earned(1L)))
  first <- book$assets$first[book$assets$held]
  steady <- all(first == 1L | first + max(fill_spans) <= start) &&
    min(first[exposures[1L, book$assets$held] != 0], 2L) == 1L &&
    all(diff(exposures) == 0)
  if (!steady) args$refit_every <- refit_daily(args$refit_every)
  own <- roll_models()[[model_name(args$model)]]$prepare
  prepare <- function(series, plan, args) {
    # The model checks one book's history, and not a patchwork of many.
    series$values[start:days] <- (book$changes %*% exposures[1L, ])[start:days]
    model <- about_profit(own(series, plan, args))
    block <- model$block
    if (!steady) model$run <- NULL
    model$block <- function(known, times, plan) {
      then <- history(max(times))
      plan$values[seq_along(then$values)] <- then$values
      plan$growth <- then$growth
      if (any(then$values != 0)) block(known[known >= then$first], times, plan)
    }
    model
  }
  run <- run_model(series, start, args, prepare)
  run$actual <- earned(run$n.ahead)
  run$status[flat[seq_along(run$actual)], ] <- "no position"
  run$book <- book
  run_within_worth(run, apply(exposures, 1L, function(exposure) {
    book_limits(book, exposure)$worth
  }))
}

#' @inheritParams roll_book
#' @return `args`, with a book's own model where none was given.
#' @noRd
book_arguments <- function(args, given) {
  if (!"model" %in% given) args$model <- "cqdar"
  if (identical(args$model, "cqdar")) {
    args$asymmetry <- args[["asymmetry"]] %||% "either"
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

#' @inheritParams roll_book
#' @param start Any object: the user's argument.
#' @return Integer: the first change to forecast.
#' @noRd
book_start <- function(book, start) {
  days <- nrow(book$changes)
  at <- start_position(start, profit_series(book, numeric(days)))
  held <- first_held(book)
  if (held > days) refuse_empty_run(book, at)
  if (!is.null(start) && at < held) {
    qdar_abort(c(
      "The book holds nothing before the close of {close_labels(book, held)}.",
      i = "Use a later {.arg start}, or give the positions without their dates."
    ))
  }
  if (at < 2L) check_first_window(list(size = 0L, window = 0L), 1L)
  as.integer(max(at, held))
}

#' @inheritParams history_reader
#' @return Does not return.
#' @noRd
refuse_empty_run <- function(book, start) {
  qdar_abort(c(
    "The book holds nothing from {close_labels(book, start)} until its last
     close, so there is no profit to forecast.",
    i = "To test today's positions on the past, give them without their dates."
  ))
}

#' Name what is not held on some days of a run.
#' @inheritParams history_reader
#' @param flat Integer: the days without any position.
#' @return `NULL`.
#' @noRd
warn_unheld <- function(book, start, flat) {
  holdings <- book$holdings
  first <- book$assets$first[match(holdings$asset, book$assets$asset)]
  early <- first > pmax(start, book_close(book, holdings$from)) &
    book_close(book, holdings$until) > start & holdings$amount != 0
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
#' @param start Integer: the first close of the run.
#' @param exposures Double matrix from `book_exposures()`, from that close on.
#' @return Function of a close, to be called in time order. It gives the profit
#'   (`values`) that the positions then held would have made on each earlier
#'   day, the `first` of those days to fit, and their `book_limits()`.
#' @noRd
history_reader <- function(book, start, exposures) {
  first <- book$assets$first
  ages <- c(0L, fill_spans)
  stage <- function(close) findInterval(close - first, ages)
  young <- first > 1L & first <= max(first[book$assets$held])
  ends <- c(outer(first[young], ages, `+`), length(book$rows) + 1L)
  # The assets that are ever held come first.
  held <- seq_len(sum(book$assets$held))
  filled <- stage(length(book$rows))
  changes <- t(book$changes[, held, drop = FALSE])
  closes <- profits <- NULL
  advance <- function(close) {
    renewed <- first[young & first <= close & stage(close) != filled]
    if (length(renewed) > 0L) {
      book$changes <<- fill_history(book, close, first[first >= min(renewed)])
      own <- held[first[held] >= min(renewed)]
      changes[own, ] <<- t(book$changes[, own, drop = FALSE])
    }
    filled <<- stage(close)
    # One product serves many days, as long as no fill changes.
    closes <<- close:(min(ends[ends > close], close + 64L) - 1L)
    profits <<- exposures[closes - start + 1L, held, drop = FALSE] %*% changes
  }
  function(close) {
    if (!close %in% closes) advance(close)
    exposure <- exposures[close - start + 1L, ]
    c(book_limits(book, exposure), list(
      values = profits[match(close, closes), seq_len(close - 1L)],
      first = fitted_days(book, exposure, close)[1L]
    ))
  }
}

#' @inheritParams history_reader
#' @param steps Integer: the days for which each day's positions are kept.
#' @return Double vector: what they then earned.
#' @noRd
held_profit <- function(book, start, exposures, steps) {
  closes <- start:(nrow(book$changes) - steps + 1L)
  profit <- 0
  for (j in which(book$assets$held)) {
    change <- book$changes[, j]
    level <- book$assets$level[j]
    if (steps > 1L) {
      change <- period_sums(if (level) change else log1p(change), steps)
      if (!level) change <- expm1(change)
    }
    profit <- profit + exposures[closes - start + 1L, j] * change[closes]
  }
  profit
}

#' @param refit_every Any object: the user's argument.
#' @return 1.
#' @noRd
refit_daily <- function(refit_every) {
  if (check_count(refit_every, "refit_every") > 1L) {
    qdar_inform(c(
      i = "The history of this book changes with its positions, so it is fitted
           for every forecast, whatever {.arg refit_every} is."
    ), "qdar_message_refit")
  }
  1L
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
