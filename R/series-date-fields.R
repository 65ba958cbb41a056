# The year, month, day and time of a date that is written as text. They are read
# without strptime(), whose month names follow the locale and which ignores
# whatever trails a match.

# Hours, minutes, seconds, half of the day, and offset from UTC.
clock_pattern <- paste0(
  "(?i)(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.]\\d+)?))? ?([ap]m)? ?",
  "(?:Z|[A-Z]{2,4})? ?([-+]\\d\\d(?::?\\d\\d)?)?$"
)

# 20161230.0, from a program that took the date for a number.
whole_date <- "^(\\d{8})[.,]0+$"

#' Is text a date in some order of its fields, and not a plain number?
#' @param text Character vector.
#' @return Logical vector.
#' @noRd
looks_like_date <- function(text) {
  text <- sub(whole_date, "\\1", text, perl = TRUE)
  number <- grepl("^[-+]|^[0-9]*[.,]?[0-9]*$|,[0-9]{3}|[%$]", text) &
    !grepl("^(1[6-9]|2[01])[0-9]{6}([0-9]{6})?$|[[:alpha:]]{3}", text)
  candidate <- !is.na(text) & !number
  if (any(candidate)) {
    readings <- days_by_order(split_clock(text[candidate])$date)
    candidate[candidate] <- rowSums(!is.na(readings)) > 0L
  }
  candidate
}

#' The groups of a regular expression.
#' @param pattern String.
#' @param text Character vector.
#' @return Character matrix, texts by groups; "" where nothing matched.
#' @noRd
capture <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  end <- start + attr(found, "capture.length") - 1L
  matrix(substring(text, start, end), length(text), ncol(start))
}

#' Separate the time of day from the date.
#' @param text Character, without `NA`.
#' @return A list: `date` (character), and what `read_clock()` returns.
#' @noRd
split_clock <- function(text) {
  # 20161230T160000 and 20161230160000 have a clock too.
  compact <- "^((?:19|20)\\d{6})[T ]?(\\d\\d)(\\d\\d)(\\d\\d)(Z?)$"
  at <- grep("^\\d{8}.", text, perl = TRUE)
  text[at] <- sub(compact, "\\1 \\2:\\3:\\4\\5", text[at], perl = TRUE)
  text[at] <- sub(whole_date, "\\1", text[at], perl = TRUE)
  if (!any(grepl(":", text, fixed = TRUE))) {
    return(list(date = text, seconds = 0, offset = 0, zoned = FALSE))
  }
  # Groups that capture would cost much memory here.
  clock <- gsub("[(](?![?])", "(?:", clock_pattern, perl = TRUE)
  at <- as.vector(regexpr(paste0("[T ,_]+", clock), text, perl = TRUE))
  at[at < 0L] <- nchar(text[at < 0L]) + 1L
  c(list(date = substr(text, 1L, at - 1L)), read_clock(substring(text, at)))
}

#' @param text Character: times of day, or "" for midnight.
#' @return A list: `seconds` since midnight (`NA` if impossible), `offset` from
#'   UTC in seconds, and `zoned` (was one given?).
#' @noRd
read_clock <- function(text) {
  kinds <- unique(text)
  clock <- capture(clock_pattern, kinds)
  number <- function(x) replace(as.double(x), x == "", 0)
  hour <- number(clock[, 1L])
  half <- match(tolower(clock[, 4L]), c("am", "pm"))
  hour <- ifelse(is.na(half), hour, hour %% 12 + 12 * (half - 1))
  minute <- number(clock[, 2L])
  second <- number(clock[, 3L])
  unread <- clock[, 1L] == "" & kinds != ""
  hour[hour > 24 | minute > 59 | second >= 61 | unread] <- NA
  zone <- capture("([-+])(\\d\\d):?(\\d*)", clock[, 5L])
  lapply(list(
    seconds = 3600 * hour + 60 * minute + second,
    offset = ifelse(zone[, 1L] == "-", -60, 60) *
      (60 * number(zone[, 2L]) + number(zone[, 3L])),
    zoned = clock[, 5L] != "" | grepl("\\d ?(Z|UTC|GMT)$", kinds, TRUE)
  ), `[`, match(text, kinds))
}

#' Cut dates into three fields. A month or a quarter gets its first day.
#' @param text Character: dates without a time of day.
#' @return Character matrix with three columns; "" where there are no three.
#' @noRd
date_fields <- function(text) {
  rewrite <- c(
    "^(\\d{4})(\\d\\d)(\\d\\d)$" = "\\1-\\2-\\3",
    "^(\\d{4})(?:[-/ ]|\\W?m|(?=\\d\\d$))(\\d\\d?)$" = "\\1-\\2-1",
    "^([a-z]{3,}|\\d\\d?)[-/ ](\\d{4})$" = "\\2-\\1-1",
    "^q([1-4])\\W?(\\d{4})$" = "\\2q\\1",
    "^(\\d{4})\\W?q1$" = "\\1-1-1", "^(\\d{4})\\W?q2$" = "\\1-4-1",
    "^(\\d{4})\\W?q3$" = "\\1-7-1", "^(\\d{4})\\W?q4$" = "\\1-10-1"
  )
  text <- tolower(english_dates(text))
  for (pattern in names(rewrite)) {
    text <- sub(pattern, rewrite[[pattern]], text, perl = TRUE)
  }
  field <- "(\\d++|[a-z]++)[^a-z0-9:]*"
  capture(paste0("^'?", strrep(field, 3L), "$"), text)
}

#' Read dates as year-month-day, day-month-year and month-day-year.
#' @inheritParams date_fields
#' @return Double matrix of days since 1970, `NA` where impossible. A date that
#'   shows its own order has the same day in every column.
#' @noRd
days_by_order <- function(text) {
  if (all(grepl("^\\d{4}-\\d\\d-\\d\\d$", text, perl = TRUE))) {
    field <- function(first, last) as.integer(substr(text, first, last))
    days <- ymd_days(field(1L, 4L), field(6L, 7L), field(9L, 10L))
    return(cbind(ymd = days, dmy = days, mdy = days))
  }
  fields <- date_fields(text)
  width <- nchar(fields)
  number <- array(suppressWarnings(as.double(fields)), dim(fields))
  words <- tolower(c(month.name, month.abb, "sept"))
  named <- array(c(1:12, 1:12, 9L)[match(fields, words)], dim(fields))
  month <- ifelse(is.na(named), number, named)
  year <- ifelse(width == 4L, number, NA)
  # A short year is the latest one that is not beyond next year.
  latest <- as.POSIXlt(Sys.time())$year + 1901
  year[width == 2L] <- latest - (latest - number[width == 2L]) %% 100
  # Taiwan counts its years from 1912.
  minguo <- grepl("^1\\d\\d$", fields[, 1L]) & width[, 2L] == 2L
  year[minguo, 1L] <- number[minguo, 1L] + 1911
  readings <- cbind(
    ymd = ymd_days(year[, 1L], month[, 2L], number[, 3L]),
    dmy = ymd_days(year[, 3L], month[, 2L], number[, 1L]),
    mdy = ymd_days(year[, 3L], month[, 1L], number[, 2L])
  )
  evident <- list(
    ymd = width[, 1L] == 4L & is.na(named[, 1L]),
    dmy = width[, 3L] == 4L & !is.na(named[, 2L]),
    mdy = !is.na(named[, 1L])
  )
  for (order in names(evident)) {
    readings[evident[[order]], ] <- readings[evident[[order]], order]
  }
  readings
}

#' @param year,month,day Numeric vectors.
#' @return Double: days since 1970-01-01, `NA` where there is no such date.
#' @noRd
ymd_days <- function(year, month, day) {
  month <- match(month, 1:12)
  days <- month_start(year, month) + day - 1
  replace(days, day < 1 | days >= month_start(year, month + 1L), NA)
}

#' By arithmetic, since `ISOdate()` goes through text and is slow.
#' @param year,month Numeric vectors. The month 13 is January of the next year.
#' @return Double: the first day of each month, in days since 1970-01-01.
#' @noRd
month_start <- function(year, month) {
  # In a year that begins in March, the leap day comes last.
  year <- year - (month < 3L)
  365 * year + floor(year / 4) - floor(year / 100) + floor(year / 400) +
    (153L * ((month + 9L) %% 12L) + 2L) %/% 5L - 719468
}
