# The VaR and ES of a book: the composite model of the profit that its positions
# would have made.

# A history that is wholly filled is fitted only to make up this many days.
least_history <- 500L

#' @param book A `qdar_book`.
#' @param exposure Double vector: a row of `book_exposures()`.
#' @param close Integer: the close at which it is held.
#' @return Integer: the changes that are fitted.
#' @noRd
fitted_days <- function(book, exposure, close = length(book$rows)) {
  listed <- min(book$assets$first[exposure != 0], close)
  max(min(listed, close - least_history), 1L):(close - 1L)
}

#' @inheritParams fitted_days
#' @param whole Flag: keep the days on which none of the assets was listed?
#' @return A `qdar_series`: what the exposure would have earned on each day.
#' @noRd
book_profit <- function(book, exposure = c(book_exposures(book)),
                        whole = FALSE) {
  series <- profit_series(book, c(book$changes %*% exposure))
  if (whole) series else subset_series(series, fitted_days(book, exposure))
}

#' @param profit A `qdar_series` from `book_profit()`.
#' @return A `cqdar`.
#' @noRd
fit_profit <- function(profit) {
  if (all(profit$values == 0)) {
    qdar_abort(c(
      "The book has no risk to forecast: its profit is 0 on every day.",
      i = "Its positions cancel or are closed, or their prices never move."
    ), "qdar_error_flat")
  }
  about_profit(cqdar(profit, asymmetry = "either"))
}

#' Say what `y` is, in what a model says of a book.
#' @param code An expression that fits its profit.
#' @return The value of `code`.
#' @noRd
about_profit <- function(code) {
  reword <- function(condition) {
    condition$body <- c(condition$body, i = "`y` is the book's daily profit.")
    condition
  }
  withCallingHandlers(code,
    qdar_error = function(error) {
      if (grepl("`y`", error$message[1L], fixed = TRUE)) stop(reword(error))
    },
    qdar_warning = function(warning) {
      if (grepl("`y`", conditionMessage(warning), fixed = TRUE)) {
        warning(reword(warning))
        tryInvokeRestart("muffleWarning")
      }
    }
  )
}

#' How the size of a book follows its profit, and what it can lose.
#' @inheritParams fitted_days
#' @return List of `growth`, the part by which a profit of 1 enlarges the book;
#'   and `worth`, which is infinite unless the book is long only.
#' @noRd
book_limits <- function(book, exposure) {
  priced <- any(exposure != 0) && all(exposure[book$assets$level] == 0)
  list(
    growth = if (priced) sum(exposure) / sum(abs(exposure))^2 else 0,
    worth = if (priced && all(exposure >= 0)) sum(exposure) else Inf
  )
}

#' @param x A `qdar_book`.
#' @param request List from [risk_forecast()].
#' @param ... The inputs of fits, which a book does not take.
#' @return A `qdar_risk`, in money.
#' @rawNamespace S3method(risk_of, qdar_book, book_risk)
#' @noRd
book_risk <- function(x, request, ...) {
  refuse_for_book(Filter(length, list(...)))
  sign <- if (request$side == "long") 1 else -1
  risk <- exposure_risk(x, sign * c(book_exposures(x)), request)
  attr(risk, "side") <- if (sign < 0) request$side
  of_book(risk, x)
}

#' @inheritParams fitted_days
#' @param request List with `alpha`, and perhaps the rest of that of
#'   [risk_forecast()].
#' @return A `qdar_risk`, in money.
#' @noRd
exposure_risk <- function(book, exposure, request) {
  limits <- book_limits(book, exposure)
  request$steps <- request$steps %||% 1L
  request[c("side", "growth")] <- list("long", limits$growth)
  if (isTRUE(request$stressed)) {
    risk <- stressed_risk(book_profit(book, exposure, whole = TRUE), request)
    attr(risk, "note") <- stress_note(book, exposure, min(risk$from))
  } else {
    fit <- fit_profit(book_profit(book, exposure))
    risk <- fit_risk(fit, fit, request)
  }
  losses <- grep("^(VaR|ES)", names(risk))
  risk[losses] <- lapply(risk[losses], pmin, limits$worth)
  risk
}

#' @inheritParams fitted_days
#' @param from The time of the first day of a stress.
#' @return A sentence if that day's profit is partly filled, else `NULL`.
#' @noRd
stress_note <- function(book, exposure, from) {
  day <- match(from, series_time(profit_series(book, book$changes[, 1L])))
  young <- book$assets$asset[exposure != 0 & book$assets$first > day]
  if (length(young) > 0L) {
    paste0("! The stress rests on filled history for ", list_series(young), ".")
  }
}

#' @inheritParams fitted_days
#' @return String: the unit of its amounts, to follow "in".
#' @noRd
book_unit <- function(book) {
  if (is_weighted(book)) {
    return("percent of the book")
  }
  book$base %||% "the money of the positions"
}

#' @inheritParams fitted_days
#' @return Character: the remarks that qualify every figure of the book.
#' @noRd
book_notes <- function(book) {
  kinds <- names(book$noticed)
  grave <- grepl("^qdar_warning", kinds)
  texts <- paste0(ifelse(grave, "! ", ""), book$noticed)
  texts[grave | kinds %in% "qdar_message_filled"]
}

#' @param table A table of results.
#' @inheritParams fitted_days
#' @return `table`, with the `unit` and the `note` that its print shows.
#' @noRd
of_book <- function(table, book) {
  attr(table, "unit") <- book_unit(book)
  attr(table, "note") <- c(attr(table, "note"), book_notes(book))
  table
}

#' @param x Any object.
#' @return `NULL`, if it is a book.
#' @noRd
check_book <- function(x) {
  if (!inherits(x, "qdar_book")) {
    qdar_abort("{.arg book} must come from {.fn portfolio}, not {describe(x)}.")
  }
}

#' @param given Named list or vector: arguments for series that the user gave.
#' @return `NULL`, if there are none.
#' @noRd
refuse_for_book <- function(given) {
  given <- setdiff(names(given), "na.rm")
  if (length(given) > 0L) {
    qdar_abort(
      "{.arg {given}} do{?es/} not apply to a book.", "qdar_error_argument"
    )
  }
}
