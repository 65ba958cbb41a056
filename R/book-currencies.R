# The currencies of a book's assets, and their rates in its own.

# A rate may be carried over this many days.
rate_days <- 10

# Roughly what a currency is worth in US dollars: enough to tell on which side
# of 1 most rates lie.
usual_dollars <- c(
  USD = 1, EUR = 1.15, GBP = 1.45, CHF = 1.05, CAD = 0.78, AUD = 0.74,
  NZD = 0.66, SGD = 0.72, JPY = 0.009, CNY = 0.14, CNH = 0.14, HKD = 0.128,
  SEK = 0.11, NOK = 0.12, DKK = 0.155, PLN = 0.27, CZK = 0.044, HUF = 0.0035,
  ILS = 0.27, INR = 0.015, KRW = 0.00085, TWD = 0.032, THB = 0.029, MYR = 0.25,
  IDR = 0.00008, PHP = 0.02, MXN = 0.06, BRL = 0.28, CLP = 0.0014, ZAR = 0.08,
  SAR = 0.267, AED = 0.272
)

# Some exchanges quote prices in hundredths of their currency.
hundredths <- c(GBp = "GBP", GBX = "GBP", ZAc = "ZAR", ZAC = "ZAR", ILA = "ILS")

#' @param book A `qdar_book` with its `holdings`.
#' @param assets Character: those that are ever held.
#' @return Character: the currency of each, or `NA` where none was given. An
#'   asset that only `fx` knows is cash in that currency.
#' @noRd
asset_currencies <- function(book, assets) {
  given <- book$holdings[!is.na(book$holdings$currency), c("asset", "currency")]
  currency <- given$currency[match(assets, given$asset)]
  clash <- given$asset[given$currency != currency[match(given$asset, assets)]]
  if (length(clash) > 0L) {
    qdar_abort(c(
      "{.val {clash[1L]}} has more than one {.field currency}.",
      i = "Give the one in which its prices are quoted."
    ))
  }
  cash <- assets %in% setdiff(book$fx$name, book$prices$name)
  replace(currency, cash, assets[cash])
}

#' @param base Any object: the user's argument.
#' @param currency Character: that of each position, perhaps `NA`.
#' @param fx The exchange rates, or `NULL`.
#' @return A string, or `NULL` if no currency is named.
#' @noRd
check_base <- function(base, currency, fx) {
  named <- unique(currency[!is.na(currency)])
  if (is.null(base) && is.null(fx) && length(named) < 2L) {
    return(if (length(named) == 1L && !anyNA(currency)) named)
  }
  if (!rlang::is_string(base)) {
    qdar_abort(c(
      "{.arg base} must name the currency in which the book is counted, not
       {describe(base)}.",
      i = "Assets in any other currency need its exchange rate, in {.arg fx}."
    ))
  }
  base
}

#' The price of each foreign currency at each time of the prices: the last one
#' known by then.
#' @inheritParams asset_currencies
#' @param currencies Character: those of its assets, perhaps `NA`.
#' @return Named list of double vectors, which are `NA` before the first rate.
#' @noRd
book_rates <- function(book, currencies) {
  foreign <- setdiff(currencies, c(NA, book$base))
  absent <- setdiff(foreign, book$fx$name)
  small <- intersect(absent, names(hundredths))[1L]
  if (!is.na(small)) {
    qdar_abort(c(
      "Prices in {.val {small}} are in hundredths of {hundredths[[small]]}.",
      i = "Divide those prices by 100, and only then give their currency as
           {.val {hundredths[[small]]}}."
    ), "qdar_error_fx")
  }
  if (length(absent) > 0L) {
    qdar_abort(c(
      "There is no exchange rate for {.val {absent}}.",
      x = if (!is.null(book$fx)) "{.arg fx} has {.val {book$fx$name}}.",
      i = "Name a column of {.arg fx} just {.val {absent[1L]}}. It holds the
           price of one unit of that currency in the book's own, {.arg base}."
    ), "qdar_error_fx")
  }
  if (length(foreign) == 0L && !is.null(book$fx)) {
    qdar_warn(c(
      "{.arg fx} is not used, as no position has a foreign {.field currency}.",
      i = "Name the currency of each asset's prices in that column of
           {.arg positions}."
    ), "qdar_warning_fx")
  }
  lapply(stats::setNames(nm = foreign), currency_rates, book)
}

#' @param currency String: a column of `book$fx`.
#' @inheritParams asset_currencies
#' @return An element of `book_rates()`.
#' @noRd
currency_rates <- function(currency, book) {
  fx <- book$fx
  if (!is_calendar(fx$time) || !is_calendar(book$prices$time)) {
    qdar_abort(
      "With exchange rates, both {.arg fx} and the prices need their dates.",
      "qdar_error_fx"
    )
  }
  rates <- fx$values[, currency]
  check_levels(rates, fx, sprintf("fx (%s)", currency), FALSE)
  time <- fx$time[!is.na(rates)]
  rates <- rates[!is.na(rates)]
  # A rate that has only a day is known at that day's close, and not before.
  times <- comparable_times(list(time, book$prices$time))
  if (inherits(times[[2L]], "POSIXct") && !anyDuplicated(calendar_days(time))) {
    times[[1L]] <- times[[1L]] + if (inherits(time, "Date")) 86399 else 0
  }
  at <- findInterval(as.double(times[[2L]]), as.double(times[[1L]]))
  at[at == 0L] <- NA
  check_rate_dates(currency, book$prices$time, time[at])
  check_rate_side(currency, book$base, utils::tail(rates[at], 2500L))
  rates[at]
}

#' @inheritParams currency_rates
#' @param time,known Vectors: the times of the prices, and of the last rate by
#'   each of them.
#' @return `NULL`, if no rate is carried for long.
#' @noRd
check_rate_dates <- function(currency, time, known) {
  late <- which(calendar_days(time) - calendar_days(known) > rate_days)
  if (length(late) > 0L || all(is.na(known))) {
    qdar_abort(c(
      paste(
        "{.arg fx} has no exchange rate for {.val {currency}}",
        if (length(late) == 0L) {
          "on any date of the prices."
        } else {
          "from {time_labels(known[late[1L]])} to
           {time_labels(time[late[1L]])}."
        }
      ),
      i = "A rate is carried for {rate_days} days at most. Add the rest."
    ), "qdar_error_fx")
  }
}

#' @inheritParams currency_rates
#' @param base String: the book's currency.
#' @param rates Double vector: recent rates.
#' @return `NULL`, unless they are clearly the inverse of what is meant.
#' @noRd
check_rate_side <- function(currency, base, rates) {
  usual <- unname(log(usual_dollars[currency] / usual_dollars[base]))
  rate <- stats::median(rates, na.rm = TRUE)
  if (isTRUE(abs(usual) > 0.1 && sign(usual) * log(rate) < -0.05)) {
    clear <- abs(log(rate) - usual) > 0.4
    (if (clear) qdar_abort else qdar_warn)(c(
      "The exchange rate of {currency} seems upside down: it says that 1
       {currency} typically costs {signif(rate, 4)} {base}.",
      i = "{.arg fx} holds the price of each currency in {base}. If these rates
           are the price of 1 {base}, give 1 divided by them."
    ), if (clear) "qdar_error_fx" else "qdar_warning_fx")
  }
}

#' @inheritParams asset_currencies
#' @param j Integer: a row of `book$assets`.
#' @param prices Double vector: its quoted prices at the book's closes.
#' @return Those prices in the book's currency. A level has no currency.
#' @noRd
in_base <- function(book, j, prices) {
  rates <- book$rates[[book$assets$currency[j]]]
  foreign <- !is.null(rates) && !book$assets$level[j]
  if (foreign) prices * rates[book$rows] else prices
}

#' Say how an amount is read that stands beside a foreign currency.
#' @inheritParams asset_currencies
#' @return `NULL`.
#' @noRd
note_base_amounts <- function(book) {
  holdings <- book$holdings
  at <- which(holdings$currency %in% names(book$rates) &
    holdings$kind %in% c("value", "sensitivity"))[1L]
  if (!is.na(at)) {
    qdar_inform(c(
      i = "All money is in {book$base}: the {holdings$kind[at]} of
           {.val {holdings$asset[at]}} is {format_money(holdings$amount[at])}
           {book$base}, though its prices are in {holdings$currency[at]}."
    ), "qdar_message_base")
  }
}
