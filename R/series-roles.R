# The role of each column of a data frame.

#' Decide what each column is.
#' @param columns Named list.
#' @return Character vector: "time", "clock" (time of day), "value" or "skip".
#' @noRd
column_roles <- function(columns) {
  role <- vapply(seq_along(columns), function(j) {
    column_role(columns[[j]], names(columns)[j], j == 1L)
  }, "")
  # A number is the last resort as an index, and never the only value column.
  index <- role == "index"
  needed <- sum(index) == 1L && !any(role == "time")
  role[index] <- if (needed) "time" else "value"
  if (!any(role == "value")) {
    role[vapply(columns, is.numeric, NA) | role == "skip"] <- "value"
  }
  if (!any(role == "time")) role[role == "clock"] <- "value"
  role
}

#' @param x A column.
#' @param header String.
#' @param first Flag: is it the first column?
#' @return A string: a role, or "index" for numbers that may be times.
#' @noRd
column_role <- function(x, header, first) {
  if (inherits(x, time_classes)) {
    return("time")
  }
  if (inherits(x, c("hms", "ITime"))) {
    return("clock")
  }
  present <- x[!is.na(x)]
  if (length(present) == 0L) {
    "value"
  } else if (is.character(x)) {
    text_role(present, is_time_header(header))
  } else if (is.numeric(x)) {
    number_role(plain_doubles(present), header, first)
  } else {
    "value"
  }
}

#' @param x Character, without `NA`.
#' @param named_time Flag: does the header speak of time?
#' @return A string: a role.
#' @noRd
text_role <- function(x, named_time) {
  probe <- x[unique(round(seq(1, length(x), length.out = 20L)))]
  if (all(grepl(paste0("^", clock_pattern), probe, perl = TRUE))) {
    "clock"
  } else if (named_time || mean(looks_like_date(probe)) >= 0.5) {
    "time"
  } else if (all(x == x[1L]) && grepl("^\\W?[[:alpha:]]", x[1L])) {
    "skip" # a ticker or a currency
  } else {
    "value"
  }
}

#' @param x Double, without `NA`.
#' @inheritParams column_role
#' @return A string: a role.
#' @noRd
number_role <- function(x, header, first) {
  unnamed <- first && is_unnamed(header)
  named_time <- is_time_header(header)
  whole <- all(x == trunc(x))
  if (is_compact_date(x, months = named_time || unnamed)) {
    "time"
  } else if (unnamed && all(whole, x >= 0, !anyDuplicated(x))) {
    "skip" # the row numbers of write.csv()
  } else if (all(x == x[1L]) && has_word(header, "symbol")) {
    "skip"
  } else if (all(named_time, x >= 0, whole | is_monotone(x))) {
    "index" # and not the prices of a share with the ticker T
  } else {
    "value"
  }
}

#' @param header String.
#' @return A flag.
#' @noRd
is_time_header <- function(header) {
  words <- "t|time|index|obs|period|day|week|month|quarter|year|datum|fecha"
  pattern <- "^(%s|datetime|timestamp|caldt)$|(^|[._ ])dates?$"
  grepl(sprintf(pattern, words), header, ignore.case = TRUE)
}
