# From the user's exchange rates to the price of each currency in the book's.

# A rate may be carried over this many days.
rate_days <- 10

# Roughly what a currency is worth in US dollars: enough to tell a rate from its
# inverse, or from that of 100 units.
usual_dollars <- c(
  USD = 1, EUR = 1.15, GBP = 1.45, CHF = 1.05, CAD = 0.78, AUD = 0.74,
  NZD = 0.66, SGD = 0.72, JPY = 0.009, CNY = 0.14, CNH = 0.14, HKD = 0.128,
  SEK = 0.11, NOK = 0.12, DKK = 0.155, PLN = 0.27, CZK = 0.044, HUF = 0.0035,
  ILS = 0.27, INR = 0.015, KRW = 0.00085, TWD = 0.032, THB = 0.029, MYR = 0.25,
  IDR = 0.00008, PHP = 0.02, MXN = 0.06, BRL = 0.28, CLP = 0.0014, ZAR = 0.08,
  SAR = 0.267, AED = 0.272
)

# Some exchanges quote prices in hundredths of their currency.
hundredths <- c(
  GBp = "GBP", GBX = "GBP", GBx = "GBP", ZAc = "ZAR", ZAC = "ZAR", ILA = "ILS"
)

#' @param currency Character vector, perhaps with `NA`.
#' @param own Character: names that have a rate of their own.
#' @return `currency`, with pounds for pence, and so on.
#' @noRd
whole_currency <- function(currency, own = NULL) {
  small <- currency %in% setdiff(names(hundredths), own)
  replace(currency, small, hundredths[currency[small]])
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

#' Read names such as EURUSD, EUR/USD and EURUSD=X. JPY=X is short for USDJPY.
#' @param names Character vector.
#' @param base String: the book's currency.
#' @return List of the `unit` whose price each name gives, and of the currency
#'   that it is priced `within`. Both are `NA` where the name is no pair.
#' @noRd
currency_pairs <- function(names, base) {
  text <- sub("^([A-Z]{3})[=.]X$", "USD\\1", toupper(names))
  pattern <- "^([A-Z]{3})[-/._ ]?([A-Z]{3})([=.]X|[ .]CURNCY)?$"
  pair <- list(
    unit = sub(pattern, "\\1", text), within = sub(pattern, "\\2", text)
  )
  known <- c(names(usual_dollars), base)
  is_pair <- grepl(pattern, text) &
    (pair$unit %in% known | pair$within %in% known)
  lapply(pair, replace, !is_pair, NA)
}

#' What each column of `fx` is the price of. One that is named after a single
#' currency is its price in the base currency. But if the base currency has such
#' a column too, they must all be prices in a third: the dollar, unless that has
#' a column as well.
#' @inheritParams new_market
#' @return Data frame of `name`, `unit` and `within`, without the columns that
#'   are prices of assets, as when one table is given as both.
#' @noRd
rate_quotes <- function(book) {
  name <- book$fx$name
  base <- book$base
  named <- unique(c(book$holdings$currency, book$benchmark$currency))
  quotes <- data.frame(name, currency_pairs(name, base))
  single <- is.na(quotes$unit) | name %in% named
  quotes$unit[single] <- name[single]
  # A column of ones is the base currency's price in itself.
  crossed <- base %in% name && any(book$fx$values[, base] != 1, na.rm = TRUE)
  third <- if ("USD" %in% name) "" else "USD"
  quotes$within[single] <- if (crossed) third else base
  currencies <- c(names(usual_dollars), base, named, whole_currency(named))
  quotes <- quotes[!single | !name %in% setdiff(book$prices$name, currencies), ]
  quotes[order(quotes$unit != base & quotes$within != base), ]
}

#' @inheritParams new_market
#' @return A flag: has it exchange rates that can be matched with its prices?
#' @noRd
has_dated_rates <- function(book) {
  is_calendar(book$fx$time) && is_calendar(book$prices$time)
}

#' The price of each currency in the book's, on the rows of the prices.
#' @inheritParams new_market
#' @return List of `values` and `sources`, which are lists by currency: the
#'   rates, and the columns of `fx` that made them. `copies` has the currency of
#'   each column of the prices that is one of those columns again.
#' @noRd
exchange_rates <- function(book) {
  base <- book$base
  if (!has_dated_rates(book)) {
    return(list(copies = character()))
  }
  quotes <- rate_quotes(book)
  aligned <- lapply(stats::setNames(nm = quotes$name), function(name) {
    at <- latest_rates(book, name)
    book$fx$values[replace(at, duplicated(at), NA), name]
  })
  currencies <- base
  values <- list(1)
  sources <- list(NULL)
  # Each step takes a column that leads from a known currency to a new one.
  repeat {
    unit <- match(quotes$unit, currencies)
    within <- match(quotes$within, currencies)
    k <- which(is.na(unit) != is.na(within))[1L]
    if (is.na(k)) break
    direct <- is.na(unit[k])
    from <- if (direct) within[k] else unit[k]
    currencies <- c(currencies, quotes[[if (direct) "unit" else "within"]][k])
    values <- c(values, list(values[[from]] * aligned[[k]]^(2 * direct - 1)))
    sources <- c(sources, list(c(sources[[from]], quotes$name[k])))
  }
  foreign <- !currencies %in% c(base, "")
  is_copy <- vapply(quotes$name, function(name) {
    column <- match(name, book$prices$name)
    ratios <- if (!is.na(column)) aligned[[name]] / book$prices$values[, column]
    isTRUE(abs(stats::median(ratios, na.rm = TRUE) - 1) < 0.02)
  }, NA)
  is_copy <- is_copy & quotes$unit %in% currencies &
    (quotes$name == quotes$unit | quotes$within == base)
  list(
    values = stats::setNames(values, currencies)[foreign],
    sources = stats::setNames(sources, currencies)[foreign],
    copies = stats::setNames(quotes$unit, quotes$name)[is_copy]
  )
}

#' @inheritParams new_market
#' @param name String: a column of `book$fx`.
#' @return Integer: for each time of the prices, the row of the last rate that
#'   was known by then, or `NA`.
#' @noRd
latest_rates <- function(book, name) {
  rows <- which(!is.na(book$fx$values[, name]))
  time <- book$fx$time[rows]
  # A rate that has only a day is known at that day's close, and not before.
  times <- comparable_times(list(time, book$prices$time))
  if (inherits(times[[2L]], "POSIXct") && !anyDuplicated(calendar_days(time))) {
    times[[1L]] <- times[[1L]] + if (inherits(time, "Date")) 86399 else 0
  }
  c(NA, rows)[findInterval(as.double(times[[2L]]), as.double(times[[1L]])) + 1L]
}

#' @param book A `qdar_book` with its `market`.
#' @param currencies Character: foreign ones that the market has no rate for.
#' @return `NULL`, if there are none.
#' @noRd
refuse_absent_rates <- function(book, currencies) {
  if (length(currencies) == 0L) {
    return(NULL)
  }
  fx <- book$fx
  if (!is.null(fx) && !has_dated_rates(book)) {
    qdar_abort(
      "With exchange rates, both {.arg fx} and the prices need their dates.",
      "qdar_error_fx"
    )
  }
  qdar_abort(c(
    "There is no exchange rate for {.val {currencies}}.",
    x = if (!is.null(fx)) "{.arg fx} has {.val {fx$name}}.",
    i = "Give {.arg fx} a column {.val {currencies[1L]}} with the price of one
         unit in the book's currency, {.arg base}. Or name it as a pair, either
         way round, such as {.val {paste0(currencies[1L], book$base)}}."
  ), "qdar_error_fx")
}

#' @inheritParams refuse_absent_rates
#' @param name String: a column of `book$fx`.
#' @return `NULL`, if it holds rates, and none of them is carried for long.
#' @noRd
check_rate_source <- function(book, name) {
  check_quotes(book$fx$values[, name], book$fx, sprintf("fx (%s)", name))
  time <- book$prices$time
  known <- book$fx$time[latest_rates(book, name)]
  late <- which(calendar_days(time) - calendar_days(known) > rate_days)
  if (length(late) > 0L || all(is.na(known))) {
    qdar_abort(c(
      paste(
        "{.arg fx} has no exchange rate for {.val {name}}",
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

#' Compare a rate with its usual value, or else say it in words.
#' @inheritParams refuse_absent_rates
#' @param column Integer: a rate of its market.
#' @return `NULL`, unless it is clearly not what is meant.
#' @noRd
check_rate_size <- function(book, column) {
  market <- book$market
  currency <- market$name[column]
  base <- book$base
  usual <- unname(log(usual_dollars[currency] / usual_dollars[base]))
  rows <- utils::tail(market$first[column]:nrow(market$values), 2500L)
  rate <- stats::median(market$values[rows, column], na.rm = TRUE)
  distance <- abs(log(rate) - usual)
  reading <- "it says that 1 {currency} typically costs {signif(rate, 4)}
              {base}."
  is_crossed <- base %in% market$rate_sources[[currency]]
  if (isTRUE(abs(usual) > 0.1 && sign(usual) * log(rate) < -0.05)) {
    (if (distance > 0.4) qdar_abort else qdar_warn)(c(
      paste("The exchange rate of {currency} seems upside down:", reading),
      i = "If it is the price of 1 {base} in {currency}, name its column of
           {.arg fx} {.val {paste0(base, currency)}}."
    ), if (distance > 0.4) "qdar_error_fx" else "qdar_warning_fx")
  } else if (isTRUE(distance > log(20))) {
    qdar_abort(c(
      paste("The exchange rate of {currency} is far from its usual value of
             about {signif(exp(usual), 1)}:", reading),
      i = "If a rate is quoted for 100 units, divide it by 100."
    ), "qdar_error_fx")
  } else if (!isTRUE(abs(usual) > 0.1) || is_crossed) {
    qdar_inform(c(
      i = "{.arg fx} is read as {rates_in_words(book, column)}. Check that this
           is the right way round."
    ), "qdar_message_rate")
  }
}

#' @inheritParams refuse_absent_rates
#' @param columns Integer: rates of its market.
#' @return Character: the last of each, such as "1 EUR = 1.091 USD".
#' @noRd
rates_in_words <- function(book, columns) {
  market <- book$market
  last <- market$values[cbind(last_quoted(market, columns), columns)]
  sprintf("1 %s = %s %s", market$name[columns], format_quote(last), book$base)
}

#' Say how an amount is read that stands beside a foreign currency.
#' @param book A `qdar_book` with its `assets`.
#' @return `NULL`.
#' @noRd
note_base_amounts <- function(book) {
  holdings <- book$holdings
  at <- which(!whole_currency(holdings$currency) %in% c(NA, book$base) &
    holdings$kind %in% c("value", "sensitivity"))[1L]
  if (!is.null(book$base) && !is.na(at)) {
    qdar_inform(c(
      i = "All money is in {book$base}: the {holdings$kind[at]} of
           {.val {holdings$asset[at]}} is {format_money(holdings$amount[at])}
           {book$base}, though its prices are in {holdings$currency[at]}."
    ), "qdar_message_base")
  }
}
