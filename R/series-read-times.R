# Reading a file, step 5: the time of each row.

#' @param found What `find_table()` returned.
#' @param header What `read_header()` returned.
#' @inheritParams read_series
#' @return A list: `time` (a Date or a POSIXct), the `columns` that it was made
#'   from, and `notes`.
#' @noRd
read_times <- function(found, header, date_order, tz) {
  stamps <- date_stamps(found, header, date_order)
  clock <- if (all(utils::head(stamps$seconds, 50L) == 0)) {
    clock_text(found, header)
  }
  if (!is.null(clock)) {
    stamps[c("seconds", "offset", "zoned")] <- read_clock(clock$text)
    stamps$instants <- 86400 * stamps$days + stamps$seconds - stamps$offset
    bad <- which(is.na(stamps$instants))[1L]
    if (!is.na(bad)) refuse_date(clock$text[bad], found$lines[bad])
  }
  time <- file_time(stamps, tz)
  check_swapped(time, "file")
  # The latest day of a month shows the order of the fields best.
  shown <- which.max(as.POSIXlt(utils::head(time, probe_rows))$mday)
  written <- found$cells[shown, found$column]
  written <- if (is.object(written)) "" else format(written, scientific = FALSE)
  read <- time_labels(time[shown])
  list(
    time = time, columns = c(found$column, stamps$columns, clock$column),
    notes = c(
      if (!startsWith(read, written)) paste(quote_cell(written), "is", read),
      if (inherits(time, "POSIXct")) paste("times in", attr(time, "tzone"))
    )
  )
}

#' @inheritParams read_times
#' @return As `read_stamps()`, and any further `columns` that were used.
#' @noRd
date_stamps <- function(found, header, date_order) {
  cells <- found$cells[, found$column]
  spelt <- function(text) sure_stamps(text, found$lines, "file", date_order)
  if (is.object(cells)) {
    seconds <- ifelse(inherits(cells, "Date"), 86400, 1)
    return(instant_stamps(seconds * as.double(cells), FALSE))
  }
  if (found$kind == "text") {
    return(spelt(cells))
  }
  x <- as.double(cells)
  if (are_short_dates(x)) {
    return(spelt(short_dates(x)))
  }
  unit <- time_unit(x)
  # Exchanges have moved from milliseconds to microseconds within a file.
  ticks <- unname(epoch_ticks)[match(unit, names(epoch_ticks))]
  if (!anyNA(ticks)) {
    return(instant_stamps(x / ticks, TRUE))
  }
  usual <- unit[ceiling(length(x) / 2)]
  odd <- which(is.na(unit) | unit != usual)[1L]
  if (!is.na(odd)) refuse_date(as.character(cells[odd]), found$lines[odd])
  if (usual == "serial") {
    return(instant_stamps(serial_seconds(x + sum(found$late)), FALSE))
  }
  if (usual == "month") {
    return(spelt(sprintf("%.0f01", x)))
  }
  at <- vapply(c("month", "day"), function(part) {
    which(has_word(header, part, alone = TRUE))[1L]
  }, 0L)
  rest <- lapply(at, function(j) if (is.na(j)) "1" else found$cells[, j])
  c(spelt(paste(x, rest$month, rest$day, sep = "-")), list(columns = at))
}

#' @param instants Double: seconds since 1970.
#' @param zoned Flag: are they in UTC, and not on the market's clock?
#' @return As `read_stamps()`.
#' @noRd
instant_stamps <- function(instants, zoned) {
  days <- floor(instants / 86400)
  list(
    days = days, seconds = instants - 86400 * days, instants = instants,
    offset = 0, zoned = zoned
  )
}

#' Find a time of day that has a column of its own.
#' @inheritParams read_times
#' @return `NULL`, or a list of its `column` and its `text`.
#' @noRd
clock_text <- function(found, header) {
  named <- has_word(header, "clock", alone = TRUE)
  beside <- seq_along(header) == found$column + 1L
  for (j in setdiff(which(named | beside), found$column)) {
    if (!is.character(found$cells[, j])) next
    text <- unique(found$cells[, j])
    at <- match(found$cells[, j], text)
    if (named[j] && all(grepl("^\\d{1,6}$", text))) {
      width <- if (max(nchar(text)) > 4L) "%06d" else "%04d"
      text <- sprintf(width, as.integer(text))
      text <- gsub("(\\d\\d)(?=\\d)", "\\1:", text, perl = TRUE)
    }
    if (all(grepl(paste0("^", clock_pattern), text, perl = TRUE))) {
      return(list(column = j, text = text[at]))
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
  if (all(instants == instants[match(days, days)])) {
    if (!moved && all(stamps$zoned & stamps$offset == 0)) {
      warn_shifted_days(.POSIXct(instants, "UTC"), "file")
    }
    .Date(days)
  } else if (moved || is.null(tz)) {
    .POSIXct(instants, if (moved) tz else zone_of(stamps))
  } else {
    # Clocks change on a quarter of an hour.
    rest <- instants %% 900
    .POSIXct(tz = tz, rest + by_kind(instants - rest, function(x) {
      form <- "%Y-%m-%d %H:%M"
      as.double(as.POSIXct(format(.POSIXct(x, "UTC"), form), tz, format = form))
    }))
  }
}
