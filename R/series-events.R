# From a user's dates of events to a checked table of them.

# The kind of an event that is given none.
any_event <- "event"

#' @param x Any object: see [qdar_events].
#' @param time The index of the series or of the prices.
#' @return `NULL`, or a list of class `qdar_events`. Its `dates` are a table of
#'   `clock` (as from `series_clock()`), `kind` and `asset`, in time order. That
#'   of a book's profit also has the table `given` of `book_events()`.
#' @noRd
as_events <- function(x, time) {
  if (is.null(x)) {
    return(NULL)
  }
  if (!is_calendar(time)) {
    qdar_abort(c(
      "{.arg events} are matched by date, but the data have no dates.",
      i = "Give the data as a table with a column of dates, or as an xts."
    ), "qdar_error_dates")
  }
  if (inherits(x, "qdar_events")) {
    return(x)
  }
  warn_opening_dates(time)
  zone <- if (calendar_unit(time) == "hours") attr(time, "tzone") %||% ""
  table <- event_table(x, list(
    arg = "events", options = character(), needs_dates = TRUE, tz = zone,
    keeps_clock = TRUE
  ))
  at <- event_columns(table$columns)
  date <- column_dates(table$columns[[at[1L]]], table$input)
  labels <- lapply(table$columns[at[2:3]], function(x) {
    if (is.null(x)) rep(NA_character_, length(date)) else as_labels(x)
  })
  if (length(date) == 0L || anyNA(date)) {
    qdar_abort(c(
      "{.arg events} has no date in
       {row_name(c(which(is.na(date)), 1L)[1L], table$input)}.",
      i = "Give the date, or remove the row."
    ), "qdar_error_dates")
  }
  new_events(list(
    clock = event_clock(date, zone),
    kind = replace(labels[[1L]], is.na(labels[[1L]]), any_event),
    asset = labels[[2L]]
  ))
}

#' Vendors date a week by its Monday, and a month by its first day.
#' @inheritParams as_events
#' @return `NULL`.
#' @noRd
warn_opening_dates <- function(time) {
  local <- if (calendar_unit(time) == "") as.POSIXlt(time)
  if (isTRUE(mean(local$mday == 1L | local$wday == 1L) > 0.8)) {
    qdar_warn(c(
      "The data seem to be dated by the start of each week or month, so each of
       the {.arg events} would be put in the period after its own.",
      i = "Date each observation by the end of its period."
    ), "qdar_warning_events")
  }
}

#' @param dates List or data frame of `clock`, `kind` and `asset`.
#' @return A `qdar_events`.
#' @noRd
new_events <- function(dates) {
  check_limit(length(unique(dates$kind)), limits$kinds, "events", "kinds")
  rows <- order(dates$clock)
  rows <- rows[!duplicated(do.call(paste, c(dates, sep = "\n"))[rows])]
  dates <- new_table(lapply(dates, `[`, rows))
  structure(list(dates = dates), class = "qdar_events")
}

#' @param date A Date or a POSIXct.
#' @param zone String: the time zone of a series within the day, else `NULL`.
#' @return Double: seconds on that series' clock. Midnight stands for a day.
#' @noRd
event_clock <- function(date, zone) {
  days <- calendar_days(date) * day_seconds
  if (is.null(zone) || all(wall_clock(date) == days)) {
    return(days)
  }
  wall_clock(.POSIXct(as.double(date), zone))
}

#' @inheritParams as_events
#' @param input List: see R/series-table.R.
#' @return List of the named `columns`, and of `input` with what was learnt.
#' @noRd
event_table <- function(x, input) {
  if (rlang::is_string(x) && !looks_like_date(x)) {
    return(read_events(check_file(x), input))
  }
  is_vector <- is.atomic(x) && is.null(dim(x)) || inherits(x, "POSIXlt")
  columns <- if (is.data.frame(x)) as.list(x) else if (is_vector) list(date = x)
  if (NROW(columns[1L][[1L]]) == 0L || is_vector && !holds_dates(x)) {
    qdar_abort(c(
      "{.arg events} must be dates, a table of them or the path of a file, not
       {describe(x)}.",
      i = "For example, {.code c(\"2024-01-25\", \"2024-04-25\")}. Use
           {.code NULL} if there are none."
    ))
  }
  list(columns = columns, input = input)
}

#' @param path String: a file that can be read.
#' @inherit event_table
#' @noRd
read_events <- function(path, input) {
  is_date <- function(cells) {
    array(by_distinct(cells, looks_like_date), dim(cells))
  }
  grid <- best_grid(path, input, function(cells) sum(is_date(cells)))
  cells <- grid$cells
  filled <- rowSums(!is.na(cells))
  dated <- rowSums(is_date(cells)) > 0L
  # A title may hold a date too, so a header that names the dates comes first.
  names_dates <- rowSums(array(time_header(cells) == "date", dim(cells))) > 0L
  named <- which(names_dates & !dated & cumsum(dated) <= sum(dated) / 2)
  above <- which(filled > 0L & cumsum(dated) == 0L)
  top <- max(0L, if (length(named) > 0L) named else above)
  lines <- which(filled > 0L & seq_along(dated) > top)
  if (length(lines) == 0L) {
    qdar_abort(c(
      "The file of {.arg events} holds no dates.",
      i = "Give it a column {.field date}, with cells such as 2024-01-25."
    ), "qdar_error_file")
  }
  header <- if (top > 0L) cells[top, ] else paste0("V", seq_len(ncol(cells)))
  columns <- split_columns(cells[lines, , drop = FALSE])
  input[c("lines", "serial_offset")] <- list(lines, grid$serial_offset)
  list(columns = stats::setNames(columns, header), input = input)
}

#' @param columns Named list.
#' @return Three integers: the column of the dates, and those of the kinds and
#'   of the assets, or `NA`.
#' @noRd
event_columns <- function(columns) {
  header <- names(columns)
  if (length(columns) == 1L) {
    return(c(1L, NA, NA))
  }
  is_dates <- vapply(columns, holds_dates, NA)
  date <- Find(length, list(
    which(has_word(header, "date", alone = TRUE)), which(is_dates),
    which(time_header(header) == "date")
  ))
  if (length(date) != 1L) {
    qdar_abort(c(
      "{.arg events} needs one column of dates, but has {length(date)} among
       {.val {header}}.",
      i = "Name the one that dates the events {.field date}."
    ), "qdar_error_columns")
  }
  is_dates[date] <- TRUE
  others <- replace(header, is_dates, "")
  kind <- match(TRUE, says_only(others, "event"))
  asset <- which(says_only(others, "symbol"))
  asset <- asset[order(!grepl("(?i)asset|tic|symbol", header[asset]))][1L]
  unused <- header[!is_dates & vapply(columns, function(x) {
    !is.numeric(x) && !all(is.na(x))
  }, NA)]
  if (is.na(kind) && is.na(asset) && length(unused) > 0L) {
    qdar_warn(c(
      "{.arg events} has the column{?s} {.val {unused}}, but all its rows are
       taken as one kind of event, for all of the data.",
      i = "To tell them apart, name a column {.field kind} or {.field asset}."
    ), "qdar_warning_events")
  }
  c(date, kind, asset)
}

#' The events of one series, from a table that may hold those of several.
#' @inheritParams as_events
#' @param series A `qdar_series`.
#' @return As `as_events()`, without assets.
#' @noRd
series_events <- function(x, series) {
  events <- as_events(x, series$time)
  dates <- events$dates
  assets <- setdiff(dates$asset, NA)
  if (inherits(x, "qdar_events") || length(assets) == 0L) {
    return(events)
  }
  own <- if (length(assets) == 1L) assets else series$name
  if (!own %in% assets) {
    qdar_abort(c(
      "{.arg events} has dates for {list_series(assets)}, but the series is
       called {.val {own}}.",
      i = "Keep only its own rows, or name its column after its asset."
    ), "qdar_error_columns")
  }
  dates <- dates[dates$asset %in% c(own, NA), ]
  new_events(replace(dates, "asset", NA_character_))
}

#' @param old,new Each a `qdar_events` or `NULL`.
#' @return The same. For each kind and asset, the new dates replace the old from
#'   the first new one on.
#' @noRd
with_later_events <- function(old, new) {
  if (is.null(old) || is.null(new)) {
    return(new %||% old)
  }
  from <- new$dates$clock[match(event_names(old$dates), event_names(new$dates))]
  kept <- old$dates[is.na(from) | old$dates$clock < from, ]
  replace(old, "dates", new_events(rbind(kept, new$dates)))
}

# With fewer past events than this, a factor is off by a third or more.
advised_events <- 8L

#' @param events A `qdar_events` or `NULL`.
#' @inheritParams as_events
#' @param of_assets Flag: look at the events of a book's assets, and not at
#'   those that are learnt from the series itself?
#' @return `NULL`, after a warning if a kind has few events within `time`, or
#'   little else.
#' @noRd
warn_few_events <- function(events, time, of_assets = FALSE) {
  dates <- events$dates
  own <- is.na(dates$asset) != of_assets
  if (!any(own)) {
    return(NULL)
  }
  span <- range(series_clock(time))
  is_past <- dates$clock >= span[1L] & dates$clock <= span[2L]
  counts <- rowsum(1L * is_past[own], event_names(dates)[own])
  if (any(counts > length(time) / 2)) {
    qdar_warn(c(
      "{.arg events} leaves too few ordinary days to compare with.",
      i = "List only the days that have an event."
    ), "qdar_warning_events")
  }
  few <- paste0(counts, rownames(counts))[counts < advised_events]
  if (length(few) > 0L) {
    qdar_warn(c(
      "There are too few past events to learn from: {list_series(few)}.",
      x = "The forecast for such a day is rough, and without any past event it
           is that of an ordinary day.",
      i = "Give the dates of {advised_events} or more within the data."
    ), "qdar_warning_events")
  }
}

#' @inheritParams new_events
#' @return Character: the asset and the kind of each row, in brackets that can
#'   follow a date or a count; or "" if it has neither.
#' @noRd
event_names <- function(dates) {
  kind <- replace(dates$kind, dates$kind == any_event, NA)
  name <- data.table::fcoalesce(dates$asset, kind)
  both <- !is.na(dates$asset) & !is.na(kind)
  name[both] <- paste(name[both], kind[both], sep = ", ")
  ifelse(is.na(name), "", paste0(" (", name, ")"))
}
