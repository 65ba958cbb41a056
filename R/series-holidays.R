# Rows that a vendor keeps for days on which the market was shut. read_series()
# marks them, and returns pass over them.

#' @param table Data frame: `date` and the values, oldest first.
#' @return The dates of the short runs of rows without a number that lie inside
#'   the table, or `NULL`.
#' @noRd
find_holidays <- function(table) {
  numbers <- Filter(is.double, table[-1L])
  if (!all(vapply(numbers, anyNA, NA))) {
    return(NULL)
  }
  runs <- rle(rowSums(!is.na(numbers)) == 0L)
  # The longest regular closures, at the lunar new year, last a week or so.
  runs$values <- runs$values & runs$lengths <= 10L
  runs$values[c(1L, length(runs$values))] <- FALSE
  shut <- inverse.rle(runs)
  dates <- table$date[shut & !table$date %in% table$date[!shut]]
  if (length(dates) > 0L) unique(dates)
}

# Taking columns of a plain data frame would drop the attribute.
#' @export
`[.qdar_holidays` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "holidays") <- attr(x, "holidays")
  part
}

#' @param prices Any object.
#' @return `prices`, less the rows that [read_series()] took for holidays and
#'   that are still empty.
#' @noRd
without_holidays <- function(prices) {
  holidays <- attr(prices, "holidays")
  if (is.null(holidays) || !is.data.frame(prices)) {
    return(prices)
  }
  shut <- Find(is_calendar, prices, nomatch = NA) %in% holidays
  empty <- shut & rowSums(!is.na(Filter(is.numeric, prices))) == 0L
  prices[!empty, , drop = FALSE]
}
