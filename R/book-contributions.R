#' Where a book's risk comes from
#'
#' Splits the next day's Value-at-Risk (VaR) and Expected Shortfall (ES) of a
#' book among its assets or its groups. The parts sum exactly to the figures of
#' [risk_forecast()]. A position that hedges the others has a negative part.
#'
#' A position's share of the risk is usually defined as its covariance with the
#' book, divided by the book's variance. The estimate here has the same target
#' for normal and other elliptical returns, but a single extreme day moves it
#' far less. Each day's profit on the position is multiplied by the sign of the
#' book's profit. The mean of these products is then divided by the book's mean
#' absolute profit. Both means favour recent days, with weights that decay by a
#' factor of 0.99 a day. The VaR and the ES are split in the same shares.
#'
#' If an asset has an event on the next day ([qdar_events]), the variance that
#' this adds goes to the positions in that asset, and the rest is split as
#' above. The days of past events count for less.
#'
#' @param book A book from [portfolio()].
#' @param alpha One tail probability, above 0 and at most 0.5.
#' @param by `"asset"`, `"group"`, or the name of a label of the positions.
#' @param ... Must be empty. For `plot()`, titles and axes.
#' @return A data frame of class `qdar_contributions`, in the order of the
#'   positions. The print and the plot show the largest parts first.
#'   \describe{
#'     \item{`asset`, `group` or the label}{The name.}
#'     \item{`exposure`}{The net money held, or the sensitivity to a level such
#'       as a yield. The two cannot be added, so it is `NA` for a group that has
#'       both.}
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
#'       slightly above it. With more than 100 rows it is approximated, by
#'       scaling the book's ES by the recent size of the row's profits relative
#'       to the book's.}
#'   }
#' @examples
#' book <- portfolio(EuStockMarkets, c(DAX = 1e6, SMI = 5e5, CAC = -4e5))
#' contributions(book)
#' plot(contributions(book))
#' @export
contributions <- function(book, alpha = 0.025, by = "asset", ...) {
  check_dots(...)
  book <- open_book(book)
  alpha <- check_alpha(check_number(alpha, "alpha"))
  column <- split_column(book, by)
  today <- current_positions(book, column)
  part <- position_labels(today, column)
  total <- function(x) c(rowsum(x, part))
  exposure <- c(book_exposures(book))
  risk <- exposure_risk(book, exposure, list(alpha = alpha))
  history <- book_history(book, exposure)
  profit <- history$profit
  events <- event_shares(book, exposure, history)
  weights <- share_decay^(rev(seq_along(profit)) - 1L) / events$factors^2
  slopes <- c(crossprod(weights * sign(profit), book$changes)) /
    sum(weights * abs(profit))
  slopes <- (slopes + events$slopes)[today$column] / events$variance
  share <- total(today$exposure * slopes)
  net <- total(today$exposure)
  is_level <- book$assets$level[today$column]
  net[total(1 * is_level) > 0 & total(1 * !is_level) > 0] <- NA
  marginal <- share / net
  if (by == "asset") marginal[net == 0] <- slopes[!duplicated(part)][net == 0]
  table <- new_table(c(stats::setNames(list(levels(part)), by), list(
    exposure = net, VaR = share * risk$VaR, ES = share * risk$ES, share = share,
    marginal = replace(marginal, !is.finite(marginal), NA) * risk$ES,
    alone = standalone_es(book, today, part, profit, risk, events)
  )), "qdar_contributions")
  levels <- unique(today$asset[is_level])
  note <- if (length(levels) > 0L) {
    sprintf("Exposure to %s is the profit on a rise of 1.", list_series(levels))
  }
  table <- structure(table,
    alpha = alpha, origin = attr(risk, "origin"),
    note = c(attr(risk, "note"), note)
  )
  with_book_notes(table, book)
}

# The daily decay of the weights by which the shares favour recent days, and the
# days over which the recent size of a part's profits is measured.
share_decay <- 0.99
share_days <- 300L

# With more parts than this, the stand-alone ES of each is scaled, not fitted.
most_standalone <- 100L

# The label of the positions that are in no group.
no_group <- "(no group)"

#' @param book A `qdar_book`.
#' @param by Any object: the user's argument.
#' @param others Character: what else it may be.
#' @return String: the column of the holdings that it names, or `NULL`.
#' @noRd
split_column <- function(book, by, others = NULL) {
  columns <- c(asset = "asset", group = "group", label_columns(book$holdings))
  if (!rlang::is_string(by, tolower(names(columns)))) {
    check_choice(by, "by", c(others, names(columns)))
  }
  columns <- c(columns, stats::setNames(columns, tolower(names(columns))))
  if (!by %in% others) columns[[by]]
}

#' @param today Data frame from `current_positions()`.
#' @param by String: one of its columns.
#' @return A factor: the asset or group to which each position belongs.
#' @noRd
position_labels <- function(today, by) {
  labels <- today[[by]]
  if (by == "group" && all(is.na(labels))) {
    qdar_abort(c(
      "The positions have no groups.",
      i = "Give {.arg positions} as a table with the column {.field group}."
    ))
  }
  labels[is.na(labels)] <- no_group
  factor(labels, unique(labels))
}

#' @param book A `qdar_book`.
#' @inheritParams position_labels
#' @param part Factor from `position_labels()`.
#' @param profit Double vector: the book's on each day.
#' @param risk A `qdar_risk` of one row: the book's.
#' @param events List from `event_shares()`.
#' @return Double vector: the ES of each part as a book of its own.
#' @noRd
standalone_es <- function(book, today, part, profit, risk, events) {
  days <- utils::tail(seq_along(profit), share_days)
  weights <- share_decay^(max(days) - days)
  fitted <- nlevels(part) <= most_standalone
  usual <- sum(weights * abs(profit[days]))
  vapply(split(seq_along(part), part), function(own) {
    column <- today$column[own]
    held <- today$exposure[own]
    recent <- book$changes[days, column, drop = FALSE] %*% held
    news <- sum(rowsum(held * sqrt(events$squares[column]), column)^2)
    variance <- (sum(weights * abs(recent)) / usual)^2 + news
    scaled <- risk$ES * sqrt(variance / events$variance)
    if (!fitted) {
      return(scaled)
    }
    exposure <- numeric(ncol(book$changes))
    exposure[unique(column)] <- rowsum(held, column, reorder = FALSE)
    # A part that hardly ever moves cannot be fitted.
    tryCatch(
      quietly(exposure_risk(book, exposure, list(alpha = risk$alpha))$ES),
      qdar_error = function(error) scaled
    )
  }, 0, USE.NAMES = FALSE)
}
