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
#' @return A factor: the weekday or the half hour of each time. `NULL` for
#'   weekly and rarer data.
#' @noRd
calendar_slots <- function(time) {
  n <- length(time)
  if (n < 100L || !is_calendar(time)) {
    return(NULL)
  }
  spacing <- time_steps(time, c(1L, n)) / n
  # factor() would take longer than the whole test.
  slots <- function(at, labels) structure(at, levels = labels, class = "factor")
  if (spacing < 0.9 && inherits(time, "POSIXct")) {
    local <- as.POSIXlt(time)
    labels <- sprintf("from %02d:%02d", 0:47 %/% 2L, 0:47 %% 2L * 30L)
    slots(2L * local$hour + local$min %/% 30L + 1L, labels)
  } else if (spacing < 3) {
    slots(as.integer(calendar_days(time)) %% 7L + 1L, weekday_labels)
  }
}

#' Warn if the size of the returns follows the calendar or the clock.
#' @param x Finite double vector: returns.
#' @param time Their index, or `NULL`.
#' @param arg String: their name.
#' @return `NULL`.
#' @noRd
warn_calendar <- function(x, time, arg) {
  slot <- calendar_slots(time)
  if (is.null(slot)) {
    return(NULL)
  }
  # Square roots keep a few jumps from passing for a pattern.
  size <- sqrt(abs(x))
  groups <- split.default(size, slot)
  count <- lengths(groups)
  usual <- sum(size) / length(x)
  ratio <- (vapply(groups, sum, 0) / count / usual)[count >= 10L]
  marked <- 2 * abs(log(ratio)) > log(calendar_ratio)
  excess <- (abs(ratio - 1) * sqrt(count[count >= 10L]) * usual)[marked]
  if (!any(marked) || max(excess) <= calendar_errors * stats::sd(size)) {
    return(NULL)
  }
  ends <- groups[names(ratio)[c(which.max(ratio), which.min(ratio))]]
  means <- vapply(ends, function(size) mean(size^2), 0)
  qdar_warn(c(
    sprintf(
      "The risk of {.arg {arg}} follows the calendar: its mean size is %s.",
      paste(signif(means, 2L), names(means), collapse = " and ")
    ),
    x = "The models do not know the calendar, so their VaR is too low at the
         busy times and too high at the quiet ones.",
    i = if (nlevels(slot) == 7L) {
      "Drop the prices of days without real trading before you take returns, or
       use weekly returns."
    } else {
      "Divide each return by the mean absolute return at its time of day, and
       multiply the forecast by that of its own time. Or use daily returns."
    }
  ), "qdar_warning_calendar")
}
