# Many series on one calendar: a wide or long table, a table in which each
# series stands beside its own dates, or a list of series and files.

#' The closing prices of many assets, joined by date.
#' @param x Any object that [log_returns()] takes, the paths of files, or a list
#'   of either. A table of returns serves too.
#' @param arg String: the argument's name.
#' @return As `as_raw_series()`. `values` has a column for each asset, which is
#'   `NA` where its market was closed or it was not listed.
#' @noRd
as_panel <- function(x, arg) {
  several <- is.character(x) || is.list(x) && !is.data.frame(x)
  parts <- if (several) join_assets(x, arg) else unpack(x, arg, "prices")
  panel <- ordered_columns(if (several) parts else closing_parts(parts), TRUE)
  warn_negative_codes(panel, arg)
  panel
}

#' @param x Paths of files, or a list of paths and series.
#' @inheritParams as_panel
#' @return As `unpack()`, with a column of closing prices for each asset.
#' @noRd
join_assets <- function(x, arg) {
  if (length(x) == 0L) qdar_abort("{.arg {arg}} holds no series.")
  given <- rlang::names2(x)
  args <- sprintf("%s (%s)", arg, column_names(given, length(x), "number "))
  pieces <- Map(function(one, name, arg) {
    file <- if (rlang::is_string(one)) sub("([.]\\w+)+$", "", basename(one))
    if (!is.null(file)) one <- read_prices(one)
    piece <- closing_parts(unpack(one, arg, "prices"))
    if (!is.null(piece$symbols)) piece <- widen(piece, TRUE)
    if (length(piece$columns) == 0L) refuse_columns(piece)
    if (length(piece$columns) == 1L) {
      own <- setdiff(asset_names(names(piece$columns)), "")
      names(piece$columns) <- c(name[name != ""], own, file, "")[1L]
    }
    piece
  }, x, given, args)
  c(join_by_date(pieces, args), list(input = list(arg = arg, holds = "prices")))
}

#' @param file String: a path.
#' @return As [read_series()], whose arguments an error sends the user to.
#' @noRd
read_prices <- function(file) {
  check_file(file)
  tryCatch(read_series(file), qdar_error = function(error) {
    qdar_abort(c(
      "{.fn read_series} could not read {.val {file}}. {condition_text(error)}",
      i = "To give it any of its arguments, call it yourself, and pass on the
           table."
    ), class(error)[1L])
  })
}

#' Lay series side by side, over the times of all of them.
#' @param pieces List of what `unpack()` returns: `columns` and their `time`.
#' @param args Character: what a message calls each.
#' @return As `unpack()`.
#' @noRd
join_by_date <- function(pieces, args) {
  args <- rep_len(args, length(pieces))
  times <- lapply(unname(pieces), `[[`, "time")
  dated <- vapply(times, is_calendar, NA)
  odd <- which(lengths(times) == 0L | dated < any(dated))
  if (length(odd) > 0L) {
    qdar_abort(c(
      "{.arg {args[odd[1L]]}} has no dates to be joined by.",
      i = "Give each series its dates, or give them all as one table."
    ))
  }
  times <- comparable_times(times)
  time <- sort(unique(do.call(c, times)))
  columns <- Map(function(piece, own, arg) {
    filled <- Reduce(`|`, lapply(piece$columns, Negate(is.na)))
    own <- suppressMessages(in_time_order(
      list(values = ifelse(filled, 1, NA), time = own, rows = seq_along(own)),
      arg
    ))
    rows <- own$rows[match(unclass(time), unclass(own$time))]
    lapply(piece$columns, `[`, rows)
  }, unname(pieces), times, args)
  list(
    columns = unlist(columns, recursive = FALSE), time = time,
    container = list(kind = "data.frame")
  )
}

#' @param times List of indexes: all of the calendar, or none.
#' @return The list, in one class, with equal values for equal times.
#' @noRd
comparable_times <- function(times) {
  if (!is_calendar(times[[1L]])) {
    return(lapply(times, function(time) round(unclass(time), 8L)))
  }
  # Daily data are the same day's, whatever hour and zone they are stamped in.
  days <- lapply(times, calendar_days)
  within_days <- Map(function(time, day) {
    inherits(time, "POSIXct") && anyDuplicated(day, incomparables = NA) > 0L
  }, times, days)
  if (any(unlist(within_days))) {
    return(lapply(times, as.POSIXct))
  }
  lapply(days, .Date)
}

#' Find the series of a table that gives each its own column of dates.
#' @param columns Named list: the table's columns.
#' @param dated Logical: which of them may hold dates?
#' @return `NULL` if one column dates the whole table. Otherwise a list with an
#'   integer vector for each series: its dates' column, then its other columns.
#' @noRd
date_blocks <- function(columns, dated) {
  if (sum(dated) < 2L) {
    return(NULL)
  }
  columns[dated] <- lapply(columns[dated], only_dates)
  present <- lapply(columns, function(x) unclass(x[!is.na(x)]))
  # The dates of expiry or of the last dividend come again and again.
  starts <- Filter(function(j) {
    isTRUE(mean(duplicated(present[[j]])) < 0.1)
  }, which(unname(dated)))
  if (length(starts) < 2L) {
    return(NULL)
  }
  used <- which(lengths(present) > 0L)
  trailing <- max(used) %in% starts && !min(used) %in% starts
  owner <- findInterval(used, starts, left.open = trailing) + trailing
  blocks <- unname(Map(union, starts, split(used, pmax(owner, 1L))))
  # "Date" and "Date.1" are one name.
  stems <- gsub("\\P{L}", "", names(columns)[starts], perl = TRUE)
  alike <- length(unique(stems)) == 1L ||
    same_calendar(present[starts], all(lengths(blocks) == lengths(blocks)[1L]))
  if (alike && all(lengths(blocks) > 1L)) blocks
}

#' A short series is padded with marks or notes, which are no dates.
#' @param x A column of dates.
#' @return As `tidy_cells()`, with `NA` for those.
#' @noRd
only_dates <- function(x) {
  if (is.character(x)) x[!is_dated(x) & !looks_like_number(x)] <- NA
  tidy_cells(x)
}

#' Do these columns date several series? A day of settlement or the closing time
#' of a bar does not: it shares too few values with the first column.
#' @param dates List: columns of dates under different names, without `NA`.
#' @param even Flag: has each as many columns beside it?
#' @return A flag.
#' @noRd
same_calendar <- function(dates, even) {
  first <- dates[[1L]]
  ends <- function(x) x[c(1L, length(x))]
  all(vapply(dates, function(x) {
    common <- sum(x %in% first) / min(length(x), length(first))
    common > 0 && even || common > 0.8 && any(ends(x) %in% ends(first))
  }, NA))
}

#' Say if some series seem dated a day apart from the others, by a time zone.
#' @param days List of double vectors: the days on which each has a value.
#' @param names Character: what a message calls each.
#' @return Character: cli bullets, or `NULL`.
#' @noRd
shifted_week <- function(days, names) {
  weeks <- vapply(days, function(day) {
    count <- tabulate((day + 4) %% 7 + 1, 7L) # day 0 was a Thursday
    paste(which(count > max(1, length(day) / 50)), collapse = "")
  }, "")
  at <- which(weeks %in% c("12345", "34567"))[1L]
  if (is.na(at) || all(weeks == weeks[at])) {
    return(NULL)
  }
  words <- if (weeks[at] == "12345") {
    c("early", "Sundays and no Fridays", "Add 1 to")
  } else {
    c("late", "Saturdays and no Mondays", "Take 1 from")
  }
  name <- gsub("([{}])", "\\1\\1", names[at])
  c(
    sprintf(
      "The dates of %s may be a day %s: it has %s, unlike the others.",
      name, words[1L], words[2L]
    ),
    i = paste(
      "A change of time zone does that.", words[3L], "its dates, unless its
       market does trade on those days, as some in the Middle East do."
    )
  )
}

#' @param series A series with a matrix of values, perhaps `NA`.
#' @return `NULL`.
#' @noRd
warn_shifted_week <- function(series) {
  if (any(weekend_rows(series)) && anyNA(series$values)) {
    days <- calendar_days(series$time)
    own <- lapply(seq_along(series$name), function(j) {
      days[!is.na(series$values[, j])]
    })
    doubt <- shifted_week(own, quote_cell(series$name))
    if (!is.null(doubt)) qdar_warn(doubt, "qdar_warning_zone")
  }
}
