# The VaR and ES of a book: the composite model of the profit that its positions
# would have made.

#' @param profit A `qdar_series` from `book_profit()`.
#' @param ... Passed to [cqdar()].
#' @return A `cqdar`.
#' @noRd
fit_profit <- function(profit, ...) {
  if (all(profit$values == 0)) {
    qdar_abort(c(
      "The book has no risk to forecast: its profit is 0 on every day.",
      i = "Its positions cancel or are closed, or their prices never move."
    ), "qdar_error_flat")
  }
  cqdar(profit, ..., asymmetry = "either")
}

#' How a book's profits compound over several days, and the most it can lose.
#' @inheritParams book_history
#' @return List of `growth`, the fraction by which a profit of 1 enlarges the
#'   positions; and `worth`, which is infinite unless the book is long only.
#' @noRd
growth_and_worth <- function(book, exposure) {
  exposure <- exposure * has_risk(book$assets)
  priced <- any(exposure != 0) && all(exposure[book$assets$level] == 0)
  list(
    growth = if (priced) sum(exposure) / sum(abs(exposure))^2 else 0,
    worth = if (priced && all(exposure >= 0)) sum(exposure) else Inf
  )
}

#' @param x A `qdar_book`.
#' @param request List from [risk_forecast()].
#' @param ... The inputs of fits, which a book does not take.
#' @inheritParams risk_forecast
#' @return A `qdar_risk`, in money.
#' @rawNamespace S3method(risk_of, qdar_book, book_risk)
#' @noRd
book_risk <- function(x, request, ..., events = NULL) {
  refuse_for_book(Filter(length, list(...)))
  x <- with_events(open_book(x), events)
  sign <- if (request$side == "long") 1 else -1
  exposure <- sign * c(book_exposures(x))
  request <- with_shared_seed(request)
  risk <- with_fund_figures(
    exposure_risk(x, exposure, request), x, exposure, request,
    if (!is.null(x$benchmark)) c(book_exposures(benchmark_of(x)))
  )
  attr(risk, "side") <- if (sign < 0) request$side
  with_book_notes(risk, x)
}

#' Figures that are compared are simulated from the same random numbers.
#' @param request List with `steps`, and perhaps the rest of that of
#'   [risk_forecast()].
#' @return `request`, with a `seed` if it needs paths.
#' @noRd
with_shared_seed <- function(request) {
  is_drawn <- request$steps > 1L && !isTRUE(request$stressed) &&
    is.null(request[["model"]])
  c(request, seed = if (is_drawn) draw_seed())
}

#' @inheritParams risk_forecast
#' @return The `request` of `exposure_risk()` for one figure.
#' @noRd
book_request <- function(alpha, n.ahead = 1L) {
  with_shared_seed(list(
    alpha = check_alpha(check_number(alpha, "alpha")),
    steps = check_steps(n.ahead),
    nsim = formals(risk_forecast)$nsim
  ))
}

#' @inheritParams book_history
#' @param request List with `alpha` and `steps`, and perhaps the rest of that of
#'   [risk_forecast()].
#' @return A `qdar_risk`, in money.
#' @noRd
exposure_risk <- function(book, exposure, request) {
  limits <- growth_and_worth(book, exposure)
  request[c("side", "growth")] <- list("long", limits$growth)
  if (isTRUE(request$stressed)) {
    history <- book_history(book, exposure)
    profit <- profit_series(book, history$profit, history$rows)
    risk <- stressed_risk(profit, request)
    from <- history$rows[match(min(risk$from), series_time(profit))]
    attr(risk, "note") <- c(
      attr(risk, "note"), stress_note(book, exposure, from)
    )
  } else if (!is.null(request[["model"]])) {
    risk <- unfitted_risk(book_profit(book, exposure), request)
  } else {
    events <- book_events(book, exposure, steps = request$steps)
    fit <- fit_profit(book_profit(book, exposure), events = events)
    risk <- fit_risk(fit, fit, request)
  }
  losses <- grep("^(VaR|ES)", names(risk))
  risk[losses] <- lapply(risk[losses], pmin, limits$worth)
  risk
}

#' @inheritParams exposure_risk
#' @return A table of `VaR` and `ES`, which are 0 if the profit always is.
#' @noRd
risk_or_none <- function(book, exposure, request) {
  none <- numeric(length(request$alpha) * request$steps)
  tryCatch(
    exposure_risk(book, exposure, request),
    qdar_error_flat = function(error) new_table(list(VaR = none, ES = none))
  )
}

#' The risk of exposures beside the book's own, without warnings about its fit.
#' @inherit risk_or_none params return
#' @noRd
part_risk <- function(book, exposure, request) {
  quietly(risk_or_none(book, exposure, request))
}

#' @inheritParams book_history
#' @param from Integer: the row of the market at which a stress begins.
#' @return A sentence if that day's profit is partly filled, else `NULL`.
#' @noRd
stress_note <- function(book, exposure, from) {
  young <- book$assets$asset[exposure != 0 & book$assets$listed > from]
  if (length(young) > 0L) {
    paste0("! The stress rests on filled history for ", list_series(young), ".")
  }
}

#' @inheritParams book_history
#' @return String: the unit of its amounts, to follow "in".
#' @noRd
book_unit <- function(book) {
  if (is_weighted(book) && is.null(book$nav)) {
    return("percent of the book")
  }
  book$base %||% "the money of the positions"
}

#' @inheritParams book_history
#' @return Character: the warnings and messages to print with its figures.
#' @noRd
book_notes <- function(book) {
  kinds <- names(book$noticed)
  grave <- grepl("^qdar_warning", kinds)
  texts <- paste0(ifelse(grave, "! ", ""), book$noticed)
  texts[grave | kinds %in% paste0("qdar_message_", c("filled", "unpriced"))]
}

#' @param table A table of results.
#' @inheritParams book_history
#' @return `table`, with the `unit` and the `note` that its print shows.
#' @noRd
with_book_notes <- function(table, book) {
  attr(table, "unit") <- book_unit(book)
  attr(table, "note") <- c(attr(table, "note"), book_notes(book))
  table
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
