# Reading a file, step 5: the time of each row.

#' @param found What `find_table()` returned.
#' @param header What `read_header()` returned.
#' @inheritParams read_series
#' @return A list: `time` (a Date or a POSIXct), the `columns` that it was made
#'   from, and `notes`.
#' @noRd
read_times <- function(found, header, date_order, tz) {
  dates <- date_text(found, header)
  clock <- clock_text(found, header, dates$text)
  text <- dates$text
  if (!is.null(clock)) {
    text <- paste(sub(" 00:00:00$", "", text), clock$text)
  }
  time <- file_time(sure_stamps(text, found$lines, "file", date_order), tz)
  # The latest day of a month shows the order of the fields best.
  shown <- which.max(as.POSIXlt(time)$mday)
  written <- found$cells[shown, found$column]
  read <- time_labels(time[shown])
  list(
    time = time, columns = c(dates$columns, clock$column),
    notes = c(
      if (!startsWith(read, written)) paste(quote_cell(written), "is", read),
      if (inherits(time, "POSIXct")) paste("times in", attr(time, "tzone"))
    )
  )
}

#' @inheritParams read_times
#' @return A list: the dates as `text`, and the `columns` that gave them.
#' @noRd
date_text <- function(found, header) {
  column <- found$column
  text <- found$cells[, column]
  if (found$kind == "text") {
    return(list(text = text, columns = column))
  }
  x <- as.double(text)
  unit <- time_unit(x)
  odd <- which(unit != unit[ceiling(length(x) / 2)])
  # Exchanges have moved from milliseconds to microseconds within a file.
  if (length(odd) > 0L && !all(unit %in% names(epoch_ticks))) {
    refuse_date(text[odd[1L]], found$lines[odd[1L]])
  }
  if (unit[1L] == "year") {
    at <- vapply(c("month", "day"), function(part) {
      which(has_word(header, part, alone = TRUE))[1L]
    }, 0L)
    rest <- lapply(at, function(j) if (is.na(j)) "1" else found$cells[, j])
    return(list(
      text = paste(x, rest$month, rest$day, sep = "-"),
      columns = c(column, at[!is.na(at)])
    ))
  }
  list(columns = column, text = switch(unit[1L],
    month = sprintf("%.0f01", x),
    serial = stamp_text(serial_seconds(x)),
    paste0(stamp_text(x / epoch_ticks[unit]), "Z")
  ))
}

#' @param seconds Double: instants, since 1970.
#' @return Character: each in UTC, to the microsecond.
#' @noRd
stamp_text <- function(seconds) {
  minutes <- format(.POSIXct(60 * (seconds %/% 60), "UTC"), "%Y-%m-%d %H:%M")
  sprintf("%s:%09.6f", minutes, seconds %% 60)
}

#' Find a time of day that has a column of its own.
#' @inheritParams read_times
#' @param dates Character: the dates.
#' @return `NULL`, or a list of its `column` and its `text`.
#' @noRd
clock_text <- function(found, header, dates) {
  named <- has_word(header, "clock", alone = TRUE)
  beside <- seq_along(header) == found$column + 1L
  if (any(split_clock(utils::head(dates, 50L))$seconds > 0, na.rm = TRUE)) {
    return(NULL)
  }
  for (j in setdiff(which(named | beside), found$column)) {
    text <- found$cells[, j]
    if (named[j] && all(grepl("^\\d{1,6}$", text))) {
      width <- if (max(nchar(text)) > 4L) "%06d" else "%04d"
      text <- sprintf(width, as.integer(text))
      text <- gsub("(\\d\\d)(?=\\d)", "\\1:", text, perl = TRUE)
    }
    if (all(grepl(paste0("^", clock_pattern), text, perl = TRUE))) {
      return(list(column = j, text = text))
    }
  }
  NULL
}

#' @param stamps What `read_stamps()` returned.
#' @inheritParams read_series
#' @return A Date if no day has two times, else a POSIXct.
#' @noRd
file_time <- function(stamps, tz) {
  instants <- stamps$instants
  moved <- !is.null(tz) && any(stamps$zoned)
  days <- if (moved) calendar_days(.POSIXct(instants, tz)) else stamps$days
  if (!anyDuplicated(days[!duplicated(instants)])) {
    if (!moved && all(stamps$zoned & stamps$offset == 0)) {
      warn_shifted_days(.POSIXct(instants, "UTC"), "file")
    }
    .Date(days)
  } else if (moved || is.null(tz)) {
    .POSIXct(instants, if (moved) tz else zone_of(stamps))
  } else {
    as.POSIXct(stamp_text(instants), tz, format = "%Y-%m-%d %H:%M:%OS")
  }
}
