#' Where a book's risk comes from
#'
#' Splits the Value-at-Risk (VaR) and Expected Shortfall (ES) of a book among
#' its assets, its groups, any label, its currencies or some factors. The parts
#' sum exactly to the figures of [risk_forecast()]. A part that hedges the
#' others is negative. `augment()` gives the profits behind such a split.
#'
#' A position's share of the risk is usually defined as its covariance with the
#' book, divided by the book's variance. The estimate here has the same target
#' for normal and other elliptical returns, but a single extreme day moves it
#' far less. Each day's profit on the position is multiplied by the sign of the
#' book's profit. The mean of these products is then divided by the book's mean
#' absolute profit. Both means favour recent days, with weights that decay by a
#' factor of 0.99 a day. The VaR and the ES are split in the same shares.
#'
#' If an asset has an event within the horizon ([qdar_events]), the variance
#' that this adds goes to the positions in that asset, and the rest is split as
#' above. The days of past events count for less. Otherwise the shares are the
#' same at every horizon. They come from daily profits, so they understate how
#' markets that close at different hours move together.
#'
#' @section Currencies and factors:
#' `by = "currency"` has a row for each foreign currency, which holds the profit
#' from its exchange rate on all that is exposed to it. So a hedge of a currency
#' stands against the shares that are quoted in it. The row `"prices"` holds the
#' rest: the moves of prices and levels in their own currencies.
#'
#' With `factors`, the book's profit is regressed on the moves of those series,
#' as [hedge()] describes. A factor's `exposure` is the holding of it that the
#' book behaves like, and the row `"specific"` holds the residual. Factors that
#' move closely together can have large parts of opposite signs.
#'
#' @param book A book from [portfolio()].
#' @param x For `augment()`, such a book; else a result of `contributions()`.
#' @param alpha One tail probability, above 0 and at most 0.5.
#' @param by `"asset"`, `"group"`, `"currency"`, or the name of a label of the
#'   positions. `augment()` also takes `"book"`, for the total.
#' @param ... Must be empty. For `plot()`, titles and axes.
#' @param factors In place of `by`, the names of series of the book's market,
#'   which need not be held: prices, levels or currencies.
#' @param n.ahead A whole number: the horizon, in days. Beyond 1 the figures are
#'   simulated, as in [risk_forecast()], and obey [set.seed()].
#' @return `augment()` gives a data frame of the `date`, the part, and the
#'   `profit` that today's positions would have earned in it. Before an asset
#'   was listed, that is from its filled history (see [portfolio()]).
#'
#'   `contributions()` gives a data frame of class `qdar_contributions`, in the
#'   order of the positions. The print and the plot show the largest parts
#'   first.
#'   \describe{
#'     \item{`asset`, `group`, `currency`, `factor` or the label}{The name.}
#'     \item{`exposure`}{The net money held, or the sensitivity to a level such
#'       as a yield. The two cannot be added, so it is `NA` for a group that has
#'       both. So it is for the rest beside currencies or factors.}
#'     \item{`VaR`, `ES`, `share`}{The row's part of the book's VaR and ES, and
#'       that part as a fraction.}
#'     \item{`marginal`}{The row's `ES` for each unit of its `exposure`, which
#'       shows how it has moved with the book in recent months. It is only a
#'       rough guide to a trade, after which the model is fitted afresh and
#'       weighs the last few days more. Where it is small beside `alone` over
#'       `exposure`, even its sign may differ; `vignette("book")` measures that.
#'       For the effect of a trade, use [update()][portfolio].}
#'     \item{`alone`}{The ES of the row as a book of its own. It comes from a
#'       separate fit, so a row that moves closely with the book can have a part
#'       slightly above it. Beyond one day it is simulated from a tenth of the
#'       paths. With more than 100 rows it is approximated, by
#'       scaling the book's ES by the recent size of the row's profits relative
#'       to the book's.}
#'   }
#' @examples
#' book <- portfolio(EuStockMarkets, c(DAX = 1e6, SMI = 5e5, CAC = -4e5))
#' contributions(book)
#' plot(contributions(book))
#' contributions(book, factors = "FTSE")
#' head(augment(book))
#' @export
contributions <- function(book, alpha = 0.025, by = "asset", ...,
                          factors = NULL, n.ahead = 1) {
  check_dots(...)
  split <- split_book(open_book(book), if (!missing(by)) by, factors)
  book <- split$book
  parts <- split$parts
  request <- book_request(alpha, n.ahead)
  exposure <- c(book_exposures(book))
  risk <- exposure_risk(book, exposure, request)
  shares <- risk_shares(book, exposure, request$steps)
  slopes <- shares$slopes[parts$column]
  share <- c(rowsum(parts$exposure * slopes, parts$part))
  net <- split$net
  marginal <- share / net
  if (split$name == "asset") {
    marginal[net %in% 0] <- slopes[!duplicated(parts$part)][net %in% 0]
  }
  es <- risk$ES[request$steps]
  table <- new_table(c(part_names(split), list(
    exposure = net, VaR = share * risk$VaR[request$steps], ES = share * es,
    share = share, marginal = replace(marginal, !is.finite(marginal), NA) * es,
    alone = standalone_es(split, shares, request, es)
  )), "qdar_contributions")
  is_level <- book$assets$level[parts$column] & !is.na(net[parts$part])
  levels <- unique(book$assets$asset[parts$column[is_level]])
  note <- if (length(levels) > 0L) {
    sprintf("Exposure to %s is the profit on a rise of 1.", list_series(levels))
  }
  table <- structure(table,
    alpha = request$alpha, origin = attr(risk, "origin"),
    n.ahead = if (request$steps > 1L) request$steps,
    note = c(attr(risk, "note"), split$note, note)
  )
  with_book_notes(table, book)
}

# The daily decay of the weights by which the shares favour recent days, and the
# days over which the recent size of a part's profits is measured.
share_decay <- 0.99
share_days <- 300L

# With more parts than this, the stand-alone ES of each is scaled, not fitted.
most_standalone <- 100L

#' What a unit of each asset contributes to the risk of a set of exposures.
#' @inheritParams book_events
#' @return List of those `slopes`, as shares of the risk; of each day's `weight`
#'   and `profit`, and the `changes` of a unit of each asset; and of the
#'   `events`, from `event_shares()`.
#' @noRd
risk_shares <- function(book, exposure, steps = 1L) {
  history <- book_history(book, exposure)
  profit <- history$profit
  changes <- book$changes
  if (!identical(history$rows, book$rows)) {
    changes <- unit_profits(book$market, book$assets, history$rows)
  }
  events <- event_shares(book, exposure, history, steps)
  weight <- share_decay^(rev(seq_along(profit)) - 1L) / events$factors^2
  slopes <- c(crossprod(weight * sign(profit), changes)) /
    max(sum(weight * abs(profit)), .Machine$double.xmin)
  list(
    slopes = (slopes + events$slopes) / events$variance, weight = weight,
    profit = profit, changes = changes, events = events
  )
}

#' @param split List from `split_book()`.
#' @param shares List from `risk_shares()`, for the whole book.
#' @param request List from `book_request()`.
#' @param es Number: the book's ES.
#' @return Double vector: the ES of each part as a book of its own.
#' @noRd
standalone_es <- function(split, shares, request, es) {
  book <- split$book
  parts <- split$parts
  events <- shares$events
  days <- utils::tail(seq_along(shares$profit), share_days)
  weights <- share_decay^(max(days) - days)
  usual <- sum(weights * abs(shares$profit[days]))
  request$nsim <- request$nsim / 10
  vapply(split(seq_along(parts$part), parts$part), function(own) {
    column <- parts$column[own]
    held <- parts$exposure[own]
    recent <- shares$changes[days, column, drop = FALSE] %*% held
    news <- sum(rowsum(held * sqrt(events$squares[column]), column)^2)
    variance <- (sum(weights * abs(recent)) / usual)^2 + news
    scaled <- es * sqrt(variance / events$variance)
    if (nlevels(parts$part) > most_standalone) {
      return(scaled)
    }
    # A part that hardly ever moves cannot be fitted.
    tryCatch(
      part_risk(book, by_asset(book, held, column), request)$ES[request$steps],
      qdar_error = function(error) scaled
    )
  }, 0, USE.NAMES = FALSE)
}
