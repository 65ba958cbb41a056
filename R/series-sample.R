# A stretch of a series, in words.

#' Describe the stretch of a series that was fitted.
#' @param series A `qdar_series`.
#' @param first Integer: the first time that was fitted.
#' @return A string, such as "1,040 observations, 1997-01-31 to 2016-12-30".
#' @noRd
format_sample <- function(series, first) {
  n <- NROW(series$values)
  span <- if (!is.null(series$time)) {
    ends <- series_time(series, c(first, n))
    ends <- period_label(ends, series)
    paste0(", ", ends[1L], " to ", ends[2L])
  }
  paste0(format_count(n - first + 1L), " observations", span)
}

#' @param series The `qdar_series` of the history.
#' @return List of the series' `name`; the `time` (or `NULL`) and the position
#'   `n` of its last observation; and a `label` for that observation.
#' @noRd
forecast_origin <- function(series) {
  last <- length(series$rows)
  time <- if (!is.null(series$time)) series_time(series, last)
  label <- if (is.null(time)) {
    paste("number", format_count(series$rows[last]))
  } else {
    period_label(time, series)
  }
  list(name = series$name, time = time, n = series$rows[last], label = label)
}

#' @param time Some times of a series.
#' @param series A series.
#' @return Character, such as "2016-12-30", "Dec 2016" or "2016 Q4".
#' @noRd
period_label <- function(time, series) {
  if (is.object(time)) {
    return(time_labels(time))
  }
  per_year <- periods_per_year(series$time)
  if (!isTRUE(per_year %in% c(4L, 12L))) {
    return(time_labels(round(time, 3L)))
  }
  count <- round(time * per_year)
  year <- count %/% per_year
  at <- count %% per_year + 1L
  if (per_year == 4L) paste0(year, " Q", at) else paste(month.abb[at], year)
}
