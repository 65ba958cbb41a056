#' Why a book's Value-at-Risk moved
#'
#' Splits the change of the next day's Value-at-Risk (VaR) since an earlier
#' close into three causes, and each of those among the positions. The parts sum
#' exactly to the change.
#'
#' The earlier book is brought up to date in three steps, and its VaR is
#' forecast after each:
#'
#' 1. `volatility`: the same money is held in each asset, but the model sees the
#'    days since. This includes changes in how the assets move together, and
#'    events that have come or gone.
#' 2. `prices`: the same units are valued at today's prices and exchange rates.
#'    A position that is given by its `value` or its `weight` keeps that as
#'    prices move, so any change in it is a trade.
#' 3. `trades`: today's positions take the place of the earlier ones.
#'
#' In the first step, an asset gets the change of its part in [contributions()].
#' The other two are shared among the assets whose exposure changed in them, so
#' one that was not traded has 0 under `trades`. Each gets its change of
#' exposure times its mean contribution for a unit, before and after. That adds
#' up for normal returns. Any remainder, which comes from fitting the model
#' afresh, is shared in proportion to the risk of each change by itself.
#'
#' Positions without dates are taken to have been held throughout, and so is a
#' `trade` that was added to them; but an asset is bought when it is listed. To
#' see the trades between two exports, keep the earlier book with [saveRDS()],
#' and give it as `from`.
#'
#' @inheritParams contributions
#' @param from The earlier close, as for `as_of` in [update()][portfolio]; or an
#'   earlier book. `NULL` is the close before the last.
#' @param x A result of `risk_change()`.
#' @param ... Must be empty.
#' @return A data frame of class `qdar_change`, with a row for each `asset` that
#'   was held at either close, and the columns `trades`, `prices`, `volatility`
#'   and their `total`. A positive number raised the VaR. The attribute `VaR`
#'   holds the VaR at both closes, named by their dates.
#' @examples
#' market <- system.file("extdata", "market.csv", package = "qdar")
#' book <- portfolio(market, trades = data.frame(
#'   asset = c("SP500", "NASDAQ", "SP500"), quantity = c(1000, 400, 2000),
#'   date = c("2015-01-02", "2015-01-02", "2015-12-31")
#' ))
#' risk_change(book, alpha = 0.01)
#' risk_change(book, from = "2015-08-31", alpha = 0.01)
#' @export
risk_change <- function(book, from = NULL, alpha = 0.025, ...) {
  check_dots(...)
  book <- open_book(book)
  request <- book_request(alpha)
  before <- earlier_book(book, from)
  then <- before$holdings[is.infinite(before$holdings$until), ]
  then <- then[then$amount != 0, ]
  now <- with_assets_of(book, then)
  kept <- replace(now, "holdings", list(then))
  kept$holdings$from <- 0
  kept$holdings$asset_row <- asset_rows(now, then)
  kept["nav"] <- list(before$nav)
  old <- quietly(unit_risks(c(book_exposures(before)), before, request))
  held <- which(old$exposure != 0)
  column <- kept$holdings$asset_row[match(held, then$asset_row)]
  steps <- quietly(lapply(
    list(by_asset(now, old$exposure[held], column), c(book_exposures(kept))),
    unit_risks, now, request
  ))
  steps[[3L]] <- unit_risks(c(book_exposures(now)), now, request)
  causes <- cbind(
    trades = exposure_effects(steps[[2L]], steps[[3L]]),
    prices = exposure_effects(steps[[1L]], steps[[2L]]),
    volatility = steps[[1L]]$exposure * steps[[1L]]$marginal -
      by_asset(now, (old$exposure * old$marginal)[held], column)
  )
  shown <- steps[[1L]]$exposure != 0 | steps[[3L]]$exposure != 0
  asset <- now$assets$asset[shown]
  causes <- rowsum(causes[shown, , drop = FALSE], asset, reorder = FALSE)
  table <- c(list(asset = unique(asset)), lapply(
    as.data.frame(cbind(causes, total = rowSums(causes))), unname
  ))
  var <- c(old$VaR, steps[[3L]]$VaR)
  with_book_notes(structure(new_table(table, "qdar_change"),
    alpha = request$alpha, note = change_note(book, from, causes),
    VaR = stats::setNames(var, c(last_close(before), last_close(book)))
  ), book)
}

#' @param book A `qdar_book`.
#' @param holdings Data frame: those of any book.
#' @return Integer: the row of each in `book$assets`, or `NA`.
#' @noRd
asset_rows <- function(book, holdings) {
  match(
    paste(holdings$asset, holdings$kind == "contracts"),
    paste(book$assets$asset, !book$assets$is_funded)
  )
}

#' @inheritParams asset_rows
#' @return `book`, with all the assets of those holdings.
#' @noRd
with_assets_of <- function(book, holdings) {
  sold <- holdings[is.na(asset_rows(book, holdings)), ]
  if (nrow(sold) == 0L) {
    return(book)
  }
  sold$amount <- 0
  with_unchecked_history(with_trade(book, sold))
}

#' @inheritParams exposure_risk
#' @return List of the `exposure`, its `VaR`, and for a unit of each asset its
#'   `marginal` part of that and the recent `size` of its moves.
#' @noRd
unit_risks <- function(exposure, book, request) {
  var <- risk_or_none(book, exposure, request)$VaR
  shares <- risk_shares(book, exposure)
  list(
    exposure = exposure, VaR = var, marginal = var * shares$slopes,
    size = c(crossprod(shares$weight, abs(shares$changes)))
  )
}

#' Share the change of the VaR among the assets whose exposure changed. If the
#' VaR is a multiple of the standard deviation, there is no remainder.
#' @param a,b Lists from `unit_risks()`, on one history: before and after.
#' @return Double vector: a part for each asset.
#' @noRd
exposure_effects <- function(a, b) {
  change <- b$exposure - a$exposure
  own <- abs(change) * b$size
  weights <- abs(c(a$VaR, b$VaR))
  if (sum(own) == 0 || sum(weights) == 0) {
    return(0 * change)
  }
  parts <- change * c(cbind(a$marginal, b$marginal) %*% weights) / sum(weights)
  parts + (b$VaR - a$VaR - sum(parts)) * own / sum(own)
}

#' @inheritParams risk_change
#' @param causes Double matrix, assets by causes.
#' @return A sentence on what the positions cannot show, or `NULL`.
#' @noRd
change_note <- function(book, from, causes) {
  is_traded <- rownames(causes)[causes[, "trades"] != 0]
  by_value <- book$holdings$asset[book$holdings$kind %in% c("value", "weight")]
  has_past <- is_dated_book(book) || inherits(from, "qdar_book")
  if (!has_past && length(is_traded) == 0L) {
    "The positions have no dates, so they show no trades."
  } else if (any(is_traded %in% by_value)) {
    "Any change in a position that is given by its value counts as a trade."
  }
}
