# A risk that depends on the weekday or the time of day, which no model here
# follows.

# A weekday or a time of day stands out if its mean size is this many times the
# usual one, or as many times less; and this many standard errors from it.
calendar_ratio <- 1.4
calendar_errors <- 5

#' @param time An index or `NULL`.
#' @return `NULL` for weekly and rarer data. Else a list of `slot`, the integer
#'   weekday or half hour of each time, and the `labels` of slots 1, 2, ...
#' @noRd
calendar_slots <- function(time) {
  n <- length(time)
  if (!is_calendar(time) || n < 100L) {
    return(NULL)
  }
  spacing <- diff(calendar_days(time[c(1L, n)])) / n
  if (spacing < 0.9 && inherits(time, "POSIXct")) {
    local <- as.POSIXlt(time)
    list(
      slot = 2L * local$hour + local$min %/% 30L + 1L,
      labels = sprintf("from %02d:%02d", 0:47 %/% 2L, 0:47 %% 2L * 30L)
    )
  } else if (spacing < 3) {
    days <- c("Thurs", "Fri", "Satur", "Sun", "Mon", "Tues", "Wednes")
    list(
      slot = as.integer(calendar_days(time) %% 7) + 1L,
      labels = paste0("on ", days, "days")
    )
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
  size <- sqrt(abs(x))
  sums <- rowsum(cbind(1, size), calendar$slot)
  ratio <- sums[, 2L] / sums[, 1L] / mean(size)
  errors <- abs(ratio - 1) * sqrt(sums[, 1L]) * mean(size) / stats::sd(size)
  marked <- errors > calendar_errors & sums[, 1L] >= 10 &
    2 * abs(log(ratio)) > log(calendar_ratio)
  if (!any(marked)) {
    return(NULL)
  }
  ends <- c(which.max(ratio * (sums[, 1L] >= 10)), which.min(ratio / marked))
  if (ends[1L] == ends[2L]) ends[2L] <- which.min(ratio / (sums[, 1L] >= 10))
  slots <- as.integer(rownames(sums))[ends]
  means <- vapply(slots, function(k) mean(abs(x[calendar$slot == k])), 0)
  sizes <- paste(signif(means, 2L), calendar$labels[slots])
  qdar_warn(c(
    paste0(
      "The risk of {.arg {arg}} follows the calendar: its mean size is ",
      sizes[1L], " and ", sizes[2L], "."
    ),
    x = "The models do not know the calendar, so their VaR is too low at the
         busy times and too high at the quiet ones.",
    i = if (length(calendar$labels) == 7L) {
      "Drop the prices of days without real trading before you take returns, or
       use weekly returns."
    } else {
      "Divide each return by the mean absolute return at its time of day, and
       multiply the forecast by that of its own time. Or use daily returns."
    }
  ), "qdar_warning_calendar")
}
