# Faults in the prices and the returns of a book's assets.

#' A quick look, so that few of thousands of assets need a close one.
#' @param quoted,change Double vectors: an asset's prices and their changes.
#' @return A flag.
#' @noRd
is_doubtful <- function(quoted, change) {
  n <- length(quoted)
  weeks <- quoted[c(seq.int(1L, max(n - 2L, 1L), gap_closes %/% 2L), n - 1:0)]
  !isFALSE(any(
    anyNA(quoted), quoted[1L] <= 0, weeks[-1L] == weeks[-length(weeks)],
    max(change) > 0.5, min(change) < -0.35
  ))
}

#' Refuse prices that give no returns, and name those that would mislead.
#' @param book A `qdar_book` with its `assets`.
#' @param doubted Integer: the rows of that table to look at.
#' @return `NULL`.
#' @noRd
check_assets <- function(book, doubted) {
  doubted <- doubted[!is.na(book$assets$column[doubted])]
  open <- book$holdings[book$holdings$amount != 0, c("asset", "until")]
  ends <- tapply(open$until, open$asset, max)
  found <- vapply(doubted, function(j) {
    asset_faults(book, j, ends[match(book$assets$asset[j], names(ends))])
  }, c(stale = "", gap = "", split = ""))
  messages <- list(
    stale = c(
      "The book still holds {length(cases)} asset{?s} whose price has stopped:
       {cases}.",
      i = "Such a position counts as riskless from then on. Bring its prices up
           to date, or close it if it was delisted. {.fn tidy} of the book has
           the date of each last price."
    ),
    gap = c(
      "The book holds {length(cases)} asset{?s} whose price is missing or stands
       still for long: {cases}.",
      i = "Such a gap counts as calm, and its whole move as that of one day. If
           the asset was not yet listed, set those prices to NA."
    ),
    split = c(
      "The book holds {length(cases)} asset{?s} whose price jumps as if by a
       split: {cases}.",
      i = "If it is no true move, it distorts the risk. Use the adjusted close."
    )
  )
  for (kind in names(messages)) {
    cases <- found[kind, !is.na(found[kind, ])]
    if (length(cases) > 0L) {
      qdar_warn(messages[[kind]], paste0("qdar_warning_", kind))
    }
  }
}

#' @inheritParams in_base
#' @param until Number: the row of the prices until which it is held, or `NA`.
#' @return Character: its name and a date, or `NA`, for each kind of fault.
#' @noRd
asset_faults <- function(book, j, until) {
  name <- book$assets$asset[j]
  level <- book$assets$level[j]
  quoted <- quoted_prices(book, j)
  check_levels(quoted, book$prices, sprintf("prices (%s)", name), level)
  rows <- which(!is.na(quoted))
  quoted <- quoted[rows]
  moves <- rows[c(TRUE, diff(quoted) != 0)]
  moved <- max(moves)
  # A market that never closes must not make another's holidays look stale.
  still <- setdiff(seq_len(min(until, nrow(book$prices$values), na.rm = TRUE)),
    seq_len(moved)
  )
  if (is_calendar(book$prices$time)) {
    still <- still[!calendar_days(book$prices$time[still]) %% 7 %in% 2:3]
  }
  gaps <- diff(findInterval(moves, book$rows))
  splits <- if (!level && length(rows) > 10L) {
    returns <- 100 * diff(log(quoted))
    find_splits(returns, max(abs(returns)), NULL, TRUE)$at
  }
  at <- c(
    if (!is.na(until) && length(still) >= stale_closes) moved else NA,
    moves[rev(which(gaps > gap_closes))[1L]], rows[c(splits, NA)[1L] + 1L]
  )
  words <- sprintf("%s (%s %s)", name, c("since", "after", "at"),
    price_dates(book, replace(at, is.na(at), 1L))
  )
  replace(words, is.na(at), NA)
}

#' @param values Double vector, perhaps with `NA`: one column of `panel`.
#' @param panel List from `as_panel()`.
#' @param arg String: what a message calls the column.
#' @param level Flag: may it be negative?
#' @return `NULL`, if changes can be taken.
#' @noRd
check_levels <- function(values, panel, arg, level) {
  if (all(is.na(values))) {
    qdar_abort("{.arg {arg}} has only missing values.", "qdar_error_asset")
  }
  at <- which(is.infinite(values) | !level & values <= 0)[1L]
  if (!is.na(at)) {
    qdar_abort(c(
      "{.arg {arg}} has {signif(values[at], 4)} at {locate(panel, at)}, which is
       no price.",
      i = "If it marks a missing price, set it to NA.",
      i = if (startsWith(arg, "prices")) {
        "Hold a yield, or a future that can be negative, by its
         {.field sensitivity}. Give returns as {.arg returns}."
      }
    ))
  }
}

#' Turn returns into the prices of assets that start at 1.
#' @param panel List from `as_panel()`: simple returns as decimals.
#' @return Such a list, with one more row at the top.
#' @noRd
prices_of_returns <- function(panel) {
  check_decimals(panel)
  prices <- rbind(NA, panel$values)
  for (j in seq_len(ncol(prices))) {
    at <- which(!is.na(prices[, j]))
    if (length(at) > 0L) {
      prices[c(at[1L] - 1L, at), j] <- cumprod(c(1, 1 + prices[at, j]))
    }
  }
  time <- panel$time
  if (!is.null(time)) {
    time <- time[c(1L, seq_along(time))]
    time[1L] <- time[1L] - if (inherits(time, "POSIXct")) {
      min(diff(as.double(panel$time)), 86400)
    } else {
      1
    }
  }
  replace(panel, c("values", "time", "rows"), list(
    prices, time, c(0L, panel$rows)
  ))
}

#' @inheritParams prices_of_returns
#' @return `NULL`, if they can be simple returns as decimals.
#' @noRd
check_decimals <- function(panel) {
  sizes <- colMeans(abs(panel$values), na.rm = TRUE)
  rare <- !is.null(panel$time) && (!is_calendar(panel$time) ||
    isTRUE(stats::median(diff(calendar_days(panel$time))) > 4))
  sizes <- sizes / if (rare) 0.4 else 0.12
  sizes[colSums(panel$values <= -1, na.rm = TRUE) > 0L] <- Inf
  odd <- which.max(sizes)
  # The wildest coins come to half of the limit.
  if (isTRUE(sizes[odd] > 0.5)) {
    clear <- sizes[odd] > 1
    (if (clear) qdar_abort else qdar_warn)(c(
      "{.arg returns} look like percent or prices: those of
       {.val {panel$name[odd]}} run from
       {signif(range(panel$values[, odd], na.rm = TRUE), 3)[1L]} to
       {signif(max(panel$values[, odd], na.rm = TRUE), 3)}.",
      i = "Give simple returns as decimals above -1, with 0.01 for 1%. For log
           returns in percent, that is {.code expm1(x / 100)}.",
      i = "Or give the {.arg prices}."
    ), if (clear) "qdar_error_percent" else "qdar_warning_returns")
  }
}
