# A warning of risk that depends on the weekday or the time of day, for which no
# model here allows.

# A weekday or a time of day stands out if its mean size is this many times the
# usual one, or as many times less; and this many standard errors from it.
calendar_ratio <- 1.4
calendar_errors <- 5

weekday_labels <- paste0(
  "on ", c("Thurs", "Fri", "Satur", "Sun", "Mon", "Tues", "Wednes"), "days"
)

#' @param time An index or `NULL`.
#' @return `NULL` for weekly and rarer data. Else a list of the `labels` of the
#'   weekdays or half hours, and of numbers that, modulo their count, give the
#'   `slot` of each time.
#' @noRd
calendar_slots <- function(time) {
  n <- length(time)
  long <- n >= 100L && is_calendar(time)
  spacing <- if (long) time_steps(time, c(1L, n)) / n else Inf
  if (spacing < 0.9 && inherits(time, "POSIXct")) {
    labels <- sprintf("from %02d:%02d", 0:47 %/% 2L, 0:47 %% 2L * 30L)
    list(slot = wall_clock(time) / 1800, labels = labels)
  } else if (spacing < 3) {
    list(slot = calendar_days(time), labels = weekday_labels)
  }
}

#' Warn if the size of the returns follows the calendar or the clock.
#' @param x Finite double vector: returns.
#' @param time Their index, or `NULL`.
#' @param arg String: their name.
#' @return `NULL`.
#' @noRd
warn_calendar <- function(x, time, arg) {
  calendar <- calendar_slots(time)
  if (is.null(calendar)) {
    return(NULL)
  }
  # Square roots keep a few jumps from passing for a pattern.
  sums <- cpp_slot_sizes(x, calendar$slot, length(calendar$labels))
  count <- replace(sums[, 1L], sums[, 1L] < 10, NA)
  usual <- sum(sums[, 2L]) / length(x)
  ratio <- sums[, 2L] / count / usual
  marked <- which(2 * abs(log(ratio)) > log(calendar_ratio))
  excess <- max((abs(ratio - 1) * sqrt(count) * usual)[marked], 0)
  if (excess == 0 || excess <= calendar_errors * stats::sd(sqrt(abs(x)))) {
    return(NULL)
  }
  ends <- c(which.max(ratio), which.min(ratio))
  means <- signif(sums[ends, 3L] / count[ends], 2L)
  qdar_warn(c(
    sprintf(
      "The risk of {.arg {arg}} follows the calendar: its mean size is %s.",
      paste(means, calendar$labels[ends], collapse = " and ")
    ),
    x = "The models do not know the calendar, so their VaR is too low at the
         busy times and too high at the quiet ones.",
    i = if (nrow(sums) == 7L) {
      "Drop the prices of days without real trading before you take returns, or
       use weekly returns."
    } else {
      "Divide each return by the mean absolute return at its time of day, and
       multiply the forecast by that of its own time. Or use daily returns."
    }
  ), "qdar_warning_calendar")
}
