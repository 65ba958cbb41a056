#' Fit, forecast or backtest many series
#'
#' Calls `fun` on each series of a portfolio, on the workers of your
#' [future::plan()]: this R process if you have set none, the cores of this
#' machine, or a cluster. It needs the packages future and future.apply.
#'
#' @section Failures and warnings:
#' A series for which `fun` fails is left out of the result, and one warning, of
#' class `qdar_warning_failed`, names all such series. If every series fails,
#' that is an error. Each kind of warning or message from `fun` is raised once,
#' with the names of its series. `attr(x, "problems")` holds every error and
#' warning in full.
#'
#' @section Random numbers and threads:
#' Each series has its own stream of random numbers. After [set.seed()] the
#' results are the same on any plan and for any number of workers.
#'
#' With several workers, each fit uses one thread, so that the workers do not
#' compete for the cores. To give them more, pass
#' `control = qdar_control(threads = )`.
#'
#' @section On several cores, or a cluster:
#' Only the plan changes. `future::plan("multisession", workers = 4)` uses four
#' cores of this machine. With qdar installed on two others, and a login by SSH
#' that asks for no password, this starts eight workers on each:
#'
#' ```r
#' future::plan("cluster", workers = rep(c("node1", "node2"), each = 8))
#' tests <- qdar_map(returns, function(y) backtest(roll_forecast(y, p = 3)))
#' future::plan("sequential")
#' ```
#'
#' Each worker is sent only its own series, with `fun` and the objects that it
#' uses. Let `fun` return just what you need, as here: a fit carries its data.
#' Schedulers such as Slurm have plans in the package future.batchtools.
#'
#' @param series The portfolio: a list of series, or a matrix, data frame, `ts`,
#'   `zoo`, `xts` or `timeSeries` with a column for each. A data frame may have
#'   a time column. Series may start and end at different times, with `NA` in
#'   the other rows. A long table, with a row for each date and symbol, is cut
#'   into its symbols.
#' @param fun A function whose first argument is one series, such as [qdar()] or
#'   [roll_forecast()], or its name. It gets an element of the list, or a column
#'   with its times, in the same kind of container and with all its rows. From a
#'   long table it gets one symbol's rows, oldest first: `date` and the columns
#'   of numbers.
#' @param ... More arguments for `fun`, evaluated once, before the first series.
#'   The methods take none.
#' @param se Passed to `fun`, if given. It is listed here only so that R does
#'   not read it as short for `series`.
#' @param progress A flag: show a progress bar, if progressr is installed?
#'   [progressr::handlers()] sets its style.
#' @return A list of class `qdar_map`: the results of `fun`, named by series.
#'   Its attribute `problems` is a data frame with a row for each error and
#'   warning, and the columns `series`, `type` (`"error"` or `"warning"`),
#'   `class` and `message`.
#'
#'   `as.data.frame()` stacks the results under a first column `series`. A
#'   fitted model gives its [tidy()][tidy.qdar] table, and a named vector one
#'   row.
#' @seealso [mqdar()] for series that depend on one another.
#' @examplesIf rlang::is_installed(c("future", "future.apply"))
#' returns <- 100 * diff(log(EuStockMarkets))
#' fits <- qdar_map(returns, qdar, p = 2, tau = 0.05)
#' fits
#' sapply(fits, coef)
#'
#' tests <- qdar_map(returns, function(y) {
#'   backtest(roll_forecast(y, p = 2, refit_every = 20))
#' })
#' as.data.frame(tests)
#' @export
qdar_map <- function(series, fun, ..., se, progress = interactive()) {
  if (!missing(fun) && rlang::is_string(fun) && nzchar(fun)) {
    fun <- get0(fun, parent.frame(), mode = "function")
  }
  if (missing(fun) || !is.function(fun)) {
    qdar_abort(c(
      "{.arg fun} must be a function of one series, or the name of one.",
      i = "For example, {.code qdar_map(returns, qdar, p = 3)}."
    ))
  }
  check_flag(progress, "progress")
  portfolio <- split_portfolio(series)
  arguments <- c(list(...), if (!missing(se)) list(se = se))
  need_package("future")
  need_package("future.apply")
  outcomes <- if (progress && requireNamespace("progressr", quietly = TRUE)) {
    progressr::with_progress(
      map_on_plan(portfolio, fun, arguments, TRUE),
      enable = TRUE
    )
  } else {
    map_on_plan(portfolio, fun, arguments, FALSE)
  }

  noted <- noted_conditions(outcomes)
  report_conditions(noted, length(outcomes))
  failed <- names(outcomes) %in% noted$series[noted$type == "error"]
  new_map(
    lapply(outcomes[!failed], `[[`, "value"),
    lapply(noted, `[`, noted$type != "message")
  )
}

#' Cut a portfolio into its series. Their values are left for `fun` to check, so
#' that a fault in one stops no other.
#' @param series Any object.
#' @return A list with distinct names.
#' @noRd
split_portfolio <- function(series) {
  pieces <- if (inherits(series, "list") && !is.data.frame(series)) {
    as.list(series)
  } else {
    split_table(series)
  }
  if (length(pieces) == 0L) {
    qdar_abort(c(
      "{.arg series} holds no series.",
      i = "Give a list of series, or a table with a column of numbers for each."
    ))
  }
  attributes(pieces) <- list(
    names = column_names(names(pieces), length(pieces), "series")
  )
  pieces
}

#' @param table Any object but a list.
#' @return A list with a series for each symbol, or else for each column.
#' @noRd
split_table <- function(table) {
  by_symbol <- split_long(table, "series")
  if (!is.null(by_symbol)) {
    return(lapply(by_symbol, function(rows) frame_like(c(rows), table)))
  }
  parts <- unpack(table, "series")
  index <- if (!is.null(parts$time)) list(time = parts$time)
  pieces <- lapply(seq_along(parts$columns), function(j) {
    if (is.data.frame(table)) {
      frame_like(c(index, parts$columns[j]), table)
    } else if (is.matrix(table)) {
      table[, j, drop = FALSE]
    } else {
      table
    }
  })
  stats::setNames(pieces, names(parts$columns))
}

#' @param columns Named list.
#' @param table A data frame.
#' @return A data.table or a tibble if `table` is one, or else a data frame.
#' @noRd
frame_like <- function(columns, table) {
  if (inherits(table, "data.table")) {
    return(data.table::as.data.table(columns))
  }
  frame <- list2DF(columns)
  if (inherits(table, "tbl_df")) {
    class(frame) <- c("tbl_df", "tbl", class(frame))
  }
  frame
}

#' @param portfolio List from `split_portfolio()`.
#' @param fun Function.
#' @param arguments List: its other arguments.
#' @param progress Flag: signal each finished series to progressr?
#' @return A named list of what `map_one()` returns.
#' @noRd
map_on_plan <- function(portfolio, fun, arguments, progress) {
  needs <- if (!inherits(future::plan(), "sequential")) {
    worker_needs(list(portfolio, fun, arguments))
  }
  # In a list, the user's functions are safe from future, which would give them
  # other environments.
  job <- list(
    fun = fun, arguments = lapply(arguments, as_argument), load = needs$load,
    tick = if (progress) progressr::progressor(length(portfolio)),
    threads = if (future::nbrOfWorkers() > 1) 1L else default_threads()
  )
  # future switches the generator, and undoes that by putting .Random.seed back.
  # So there must be a seed before, and R must read it after.
  if (!exists(".Random.seed", globalenv())) stats::runif(1L)
  on.exit(RNGkind())
  future.apply::future_lapply(portfolio, map_one,
    job = job, future.seed = TRUE, future.globals = as.list(needs$globals),
    future.packages = needs$attach
  )
}

#' @param value Any object.
#' @return What gives `value` when it is evaluated as an argument.
#' @noRd
as_argument <- function(value) {
  is_code <- is.language(value) && !inherits(value, "formula")
  if (is_code) call("quote", value) else value
}

#' What a worker does with one series.
#' @param y One series, as the user holds it.
#' @param job List from `map_on_plan()`: `fun`, its `arguments`, the packages to
#'   `load`, `tick` (a progressor or `NULL`) and `threads` (for a fit whose
#'   `control` names none).
#' @return A list: `value`, and `noted`, a list from `note_condition()`.
#' @noRd
map_one <- function(y, job) {
  old <- options(qdar.threads = job$threads)
  on.exit(options(old))
  noted <- list()
  note <- function(condition, type) {
    noted[[length(noted) + 1L]] <<- note_condition(condition, type)
    if (type == "warning") tryInvokeRestart("muffleWarning")
    if (type == "message") tryInvokeRestart("muffleMessage")
  }
  # Called as if from the workspace: data.table's `[` looks at who calls it, and
  # a generic finds the user's methods there.
  fun <- job$fun
  run <- function(...) fun(y, ...)
  environment(run) <- list2env(list(fun = fun, y = y), parent = globalenv())
  value <- tryCatch(
    withCallingHandlers(
      {
        lapply(job$load, need_package)
        do.call(run, job$arguments)
      },
      warning = function(condition) note(condition, "warning"),
      message = function(condition) note(condition, "message")
    ),
    error = function(condition) note(pass_time_limit(condition), "error")
  )
  if (!is.null(job$tick)) job$tick()
  list(value = value, noted = unique(noted))
}
