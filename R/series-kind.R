# Whether a user's data hold returns, prices or levels, and the series that is
# then modelled.

#' @param y Any object; see `?qdar_input`.
#' @param values "returns", "prices" or "levels"; `NULL` to guess.
#' @param na.rm Flag.
#' @return List of the `values` that `y` was read as, the `name` of its column,
#'   and `series`: a `qdar_series` of returns or changes.
#' @noRd
read_as <- function(y, values, na.rm) {
  force(y)
  # Its messages and warnings come when it is read again below.
  column <- quietly(closing_series(y))
  if (is.null(values)) values <- guess_values(column$values, column$name)
  series <- switch(values,
    returns = as_series(without_holidays(y), na.rm = na.rm),
    prices = as_series(log_returns(y, na.rm = na.rm)),
    levels = complete_series(closing_series(y), "y", na.rm)
  )
  if (values == "levels") {
    warn_negative_codes(series, "y")
    changes <- diff(series$values)
    if (length(changes) == 0L) qdar_abort("A change needs two levels, not one.")
    series <- subset_series(series, -1L)
    series$values <- changes
  }
  series$rows <- seq_along(series$rows)
  list(values = values, name = column$name, series = series)
}

#' The only column of some data, or else their close, in time order.
#' @inheritParams read_as
#' @return As `as_raw_series()`.
#' @noRd
closing_series <- function(y) {
  parts <- unpack(y, "y", "prices")
  parts$columns <- parts$columns[closing_columns(parts$columns)]
  ordered_columns(parts, FALSE)
}

#' The rules are those that `?risk_report` lists.
#' @param x Double vector in time order, perhaps with `NA`.
#' @param name String: the name of its column.
#' @return A string: "returns", "prices" or "levels".
#' @noRd
guess_values <- function(x, name) {
  x <- x[is.finite(x)]
  said <- values_by_name(name)
  lag_one <- persistence(x)
  # A few closes that are not positive may be faults. CRSP also negates a close
  # that is the middle of the bid and the ask.
  holds <- c(
    returns = said == "returns",
    levels = said == "levels" & lag_one > 0.5,
    prices = said == "prices" & max(mean(x > 0), persistence(abs(x))) > 0.9,
    prices = all(x > 0) & lag_one > 0.5,
    returns = lag_one <= 0.9
  )
  # Even the returns of appraised assets are less autocorrelated than this.
  if (!any(holds, na.rm = TRUE)) {
    qdar_abort(c(
      "{.arg y} could hold returns, prices or levels: each value is close to the
       last, but not all are positive.",
      i = "Say which with {.arg values}. For yields or spreads, whose changes
           count, use {.code values = \"levels\"}."
    ))
  }
  names(which(holds))[1L]
}

#' @inheritParams guess_values
#' @return A string: what the name suggests, or `""`.
#' @noRd
values_by_name <- function(name) {
  if (has_word(name, "return")) {
    # A total return index is a price.
    if (has_word(name, "index")) "" else "returns"
  } else if (price_fields(name) %in% closing_fields) {
    "prices"
  } else if (has_word(name, "rate")) {
    "levels"
  } else {
    ""
  }
}

#' The autocorrelation of the ranks, which one faulty value hardly moves.
#' @param x Finite double vector.
#' @return A number; 0 if `x` does not vary.
#' @noRd
persistence <- function(x) {
  ranks <- rank(x)
  spread <- stats::var(ranks)
  if (isTRUE(spread > 0)) 1 - mean(diff(ranks)^2) / (2 * spread) else 0
}
