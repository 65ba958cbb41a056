# Tables of forecasts in a backtest: a run's own, a desk's, or another
# package's. A long table has a row for each time and level, and a wide one a
# column for each level.

#' What the columns of a table of forecasts hold.
#' @param table Data frame or matrix.
#' @return List of the names of the columns: `actual`, `level`, `model`,
#'   `forecast` and `es`; and the flag `losses`: are those a VaR?
#' @noRd
forecast_columns <- function(table) {
  labels <- as.character(colnames(table))
  called <- function(...) {
    labels[utils::head(stats::na.omit(match(c(...), tolower(labels))), 1L)]
  }
  having <- function(words) {
    labels[grep(paste0("(^|[^a-z])(", words, ")([^a-z]|$)"), tolower(labels))]
  }
  level <- if (is.data.frame(table)) {
    is_level <- is.numeric(table[["level"]]) && isTRUE(max(table$level) < 1)
    called("tau", "alpha", if (is_level) "level")
  }
  es <- having("es|cvar|shortfall")
  var <- having("var|value.at.risk")
  quantile <- if (length(level) > 0L) {
    called("quantile")
  } else if (length(var) == 0L) {
    Filter(function(label) !is.null(named_levels(label)), setdiff(labels, es))
  }
  list(
    actual = called("actual", "realised", "realized"), level = level,
    model = if (is.data.frame(table)) called("model"), es = es,
    forecast = if (length(quantile) > 0L) quantile else var,
    losses = length(quantile) == 0L
  )
}

#' @param x Any object.
#' @return A flag: is it a table with forecasts, or the path of one?
#' @noRd
is_forecast_table <- function(x) {
  rlang::is_string(x) ||
    length(dim(x)) == 2L && length(forecast_columns(x)$forecast) > 0L
}

#' @param x A run, a table, or the path of a file.
#' @param label String: its name.
#' @return The same, but a file or a matrix with returns becomes a data frame.
#' @noRd
open_forecasts <- function(x, label) {
  if (rlang::is_string(x)) {
    return(read_series(x))
  }
  if (is.data.frame(x) || length(forecast_columns(x)$actual) == 0L) {
    return(x)
  }
  parts <- unpack(x, label, "regressors")
  new_table(c(list(time = parts$time), parts$columns))
}

#' The forecasts of each model in a table.
#' @param table A table.
#' @param label String: its name in the result, unless it names its models.
#' @param lead List from `lead_returns()`, or `NULL`.
#' @inheritParams backtest_runs
#' @return Named list, for each model, of its cases.
#' @noRd
table_runs <- function(table, label, lead, desk) {
  columns <- forecast_columns(table)
  if (length(columns$forecast) == 0L) {
    qdar_abort(c(
      "{.field {label}} has no column named {.field VaR}, and no quantiles.",
      x = "It has {.field {colnames(table)}}.",
      i = "It needs dates, and either {.field VaR} as positive losses, or
           {.field quantile} with {.field tau}."
    ))
  }
  is_long <- length(columns$level) > 0L
  # Beside a run, a desk's VaR is for the run's returns.
  if (isTRUE(lead$given) || !is.null(lead$tau) && columns$losses && !is_long) {
    columns$actual <- NULL
  }
  lapply(split_by_column(table, columns$model, label), function(rows) {
    if (is_long) check_tau(unique(rows[[columns$level]]), columns$level)
    levels <- unname(split_by_column(rows, columns$level, label))
    do.call(c, lapply(levels, table_cases, columns, label, lead, desk))
  })
}

#' @inheritParams table_runs
#' @param column Character: the name of a column, or none.
#' @return Named list of tables: one for each value of it, in their own order.
#' @noRd
split_by_column <- function(table, column, label) {
  if (length(column) == 0L) {
    return(stats::setNames(list(table), label))
  }
  key <- table[[column]]
  key <- paste(if (is.numeric(key)) level_key(key) else key)
  split(table, factor(key, unique(key)))
}

#' @param rows A table of one model, and if it is long, of one level.
#' @param columns List from `forecast_columns()`.
#' @inheritParams table_runs
#' @return List from `new_cases()`.
#' @noRd
table_cases <- function(rows, columns, label, lead, desk) {
  losses <- columns$losses
  tau <- named_levels(columns$forecast)
  if (losses) tau <- desk[["alpha"]] %||% tail_probability(tau %||% 0.01)
  if (length(columns$level) > 0L) tau <- rows[[columns$level]][1L]
  side <- if (losses) {
    desk_side(desk[["side"]], check_alpha(tau), label, lead$tau, columns)
  } else {
    "long"
  }
  steps <- desk[["n.ahead"]] %||%
    (if (is.data.frame(rows)) unique(rows[["n.ahead"]])) %||% lead$steps
  rows <- needed_columns(rows, columns)
  forecasts <- function(table) {
    lapply(columns[c("forecast", "es")], function(at) {
      if (length(at) > 0L) table[, at, drop = FALSE]
    })
  }
  if (length(columns$actual) > 0L) {
    return(own_cases(rows, label, function(rows) {
      read_cases(
        rows[[columns$actual]], forecasts(rows), tau, steps,
        desk[["na.rm"]] %||% FALSE, losses, side
      )
    }))
  }
  series <- borrowed_returns(lead, rows, label)
  given <- forecasts(align_forecasts(rows, label, series)$values)
  read <- read_forecasts(given$forecast, given$es, series, tau, losses, side)
  known <- rowSums(!is.na(read$quantile)) > 0L
  lapply(
    position_cases(series, read, tau, side, steps), subset_case,
    cumsum(known) > 0L & rev(cumsum(rev(known))) > 0L
  )
}

#' @inheritParams table_cases
#' @return `rows`, with only the columns that are read or may date them.
#' @noRd
needed_columns <- function(rows, columns) {
  if (!is.data.frame(rows)) {
    return(rows)
  }
  is_time <- time_header(names(rows)) != "" |
    vapply(rows, function(x) !is.numeric(x) && holds_dates(x), NA)
  read <- c(columns$actual, columns$forecast, columns$es)
  rows[is_time | names(rows) %in% read]
}

#' The cases of a table that has its own returns.
#' @inheritParams table_cases
#' @param read Function of the rows in the order of time, which gives their
#'   cases.
#' @return List from `new_cases()`.
#' @noRd
own_cases <- function(rows, label, read) {
  time <- rows[["time"]]
  if (!inherits(time, time_classes) && !is.numeric(time)) {
    time <- unpack(rows, label, "regressors")$time
  }
  actual <- rows[[forecast_columns(rows)$actual]]
  if (is_calendar(time) && anyNA(time[!is.na(actual)])) {
    qdar_abort("The table has a return but no date. Fill in its {.field time}.")
  }
  if (anyDuplicated(time)) {
    qdar_abort(c(
      "{.field {label}} has the same {.field time} twice at one level:
       {time_labels(time[anyDuplicated(time)])}.",
      i = "If it holds several models, name them in a column {.field model}."
    ))
  }
  at <- order(time %||% seq_along(actual))
  lapply(read(new_table(rows[at, ])), function(case) {
    # Until here its times are the numbers of the rows.
    times <- intersect(c("time", "unrealised"), names(case))
    if (!is.null(time)) case[times] <- lapply(case[times], \(k) time[at[k]])
    case
  })
}

#' The returns on which a table without its own is tested.
#' @inheritParams table_cases
#' @return A `qdar_series`.
#' @noRd
borrowed_returns <- function(lead, rows, label) {
  series <- lead$series %||% qdar_abort(c(
    "{.field {label}} has no column {.field actual} with the returns.",
    i = "Add it, or give the returns as {.arg actual}."
  ))
  # Without dates, the `time` of a run is its positions.
  if (is.data.frame(rows) && is.numeric(rows[["time"]]) &&
    nrow(rows) != length(series$rows)) {
    series$time <- series_time(series)
  }
  series
}

#' @param run A `qdar_roll`, or `NULL`.
#' @param actual Any object: the user's returns, if there is no run.
#' @param case An element of `new_cases()`, for want of both.
#' @return List of the `series` that is forecast, and of the `steps` of a
#'   forecast. It has the `tau` of a run, and the flag `given` for `actual`.
#' @noRd
lead_returns <- function(run, actual, case = NULL) {
  if (!is.null(run)) {
    series <- subset_series(run$series, run$start - 1L + seq_along(run$actual))
    series$values <- run$actual
    list(series = series, steps = run_steps(run), tau = run$tau)
  } else if (!is.null(actual)) {
    list(series = as_series(actual, "actual"), given = TRUE)
  } else if (!is.null(case)) {
    series <- replace(as_series(case$actual), "time", list(case$time))
    list(series = series, steps = case$steps)
  }
}

#' The side of a desk's position, if the run has the levels to match it
#' @param side The user's `side`, or `NULL`.
#' @param alpha,tau Double vectors: the levels of the table, and of any run.
#' @inheritParams table_cases
#' @return A string.
#' @noRd
desk_side <- function(side, alpha, label, tau, columns) {
  rolled <- \(side) !anyNA(find_levels(loss_levels(alpha, side), c(tau, 0)))
  if (is.null(side) && rolled("short")) {
    qdar_abort(c(
      "The run has the upper tail, so {.field {label}} may be the VaR of a
       short position.",
      i = "Give {.code side = \"short\"} if it is, and else
           {.code side = \"long\"}."
    ))
  }
  side <- check_side(side %||% "long")
  stated <- length(c(columns$level, named_levels(columns$forecast))) > 0L
  if (!is.null(tau) && !stated && !rolled(side)) {
    qdar_abort(c(
      "The forecasts of {.field {label}} are taken to be at {.arg alpha} =
       {format_levels(alpha)}, but the run has only {format_levels(tau)}.",
      i = "Give their level as {.arg alpha}, or roll the model at {.arg tau} =
           {format_levels(loss_levels(alpha, side))} for this {side} position."
    ))
  }
  side
}
