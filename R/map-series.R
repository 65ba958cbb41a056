#' Fit, forecast or backtest many series
#'
#' Calls `fun` on each of many series separately, and collects the results. It
#' needs the package future, and runs wherever [future::plan()] says: in this R
#' process if you have set no plan, or on several *workers*, which are other R
#' processes on this machine or on a cluster. For the risk of the series held
#' together, see [portfolio()].
#'
#' @section Failures and warnings:
#' A series for which `fun` fails is left out of the result, and one warning, of
#' class `qdar_warning_failed`, names all such series. If every series fails,
#' that is an error. Each kind of warning or message from `fun` is raised once,
#' with the names of its series. `attr(x, "problems")` holds every error and
#' warning in full.
#'
#' @section An interrupted job:
#' If you press Ctrl-C or Esc, or a worker dies, you get the results that had
#' arrived, with a warning that names the other series. To run only those,
#' repeat the call with `resume =` that result. After a worker has died, call
#' [future::plan()] again first. Workers report about once a second, or after
#' each series if one takes longer.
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
#' @param series The series, as a list, or as a matrix, data frame, `ts`,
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
#' @param progress `TRUE` shows a progress bar, if progressr is installed.
#'   [progressr::handlers()] sets its style.
#' @param resume The result of the same call, made earlier. Its results are
#'   kept, and only the series that it lacks are run. It is an error if `fun`
#'   has other code, or if a series that is kept has other data. Other arguments
#'   in `...` give a warning. A change in a variable that `fun` reads from your
#'   workspace is not noticed.
#' @return A list of class `qdar_map`: the results of `fun`, named by series.
#'   Its attribute `problems` is a data frame with a row for each error and
#'   warning, and the columns `series`, `type` (`"error"`, `"warning"` or
#'   `"unfinished"`), `class` and `message`.
#'
#'   `as.data.frame()` stacks the results under a first column `series`. A
#'   fitted model gives its [tidy()][tidy.qdar] table, and a named vector one
#'   row.
#' @seealso [mqdar()] for series that depend on one another.
#' @examplesIf rlang::is_installed("future")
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
qdar_map <- function(series, fun, ..., se, progress = interactive(),
                     resume = NULL) {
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
  job <- list(
    fun = fingerprint(fun), arguments = lapply(arguments, fingerprint),
    series = lapply(portfolio, fingerprint)
  )
  if (!is.null(resume)) check_resume(resume, job)
  outcomes <- earlier_outcomes(resume)
  wanted <- which(!names(portfolio) %in% names(outcomes))
  # One of those that failed may be what killed a worker, so they go last.
  past <- attr(resume, "problems")
  failed <- past$series[past$type == "error"]
  wanted <- wanted[order(names(portfolio)[wanted] %in% failed)]
  run <- function(shown) map_on_plan(portfolio, wanted, fun, arguments, shown)
  outcomes <- c(outcomes, if (progress && rlang::is_installed("progressr")) {
    progressr::with_progress(run(TRUE), enable = TRUE)
  } else {
    run(FALSE)
  })
  outcomes[setdiff(names(portfolio), names(outcomes))] <- list(list(
    noted = list(c("unfinished", "interrupt", "The job stopped before it."))
  ))
  outcomes <- outcomes[names(portfolio)]

  noted <- noted_conditions(outcomes)
  report_conditions(noted, length(outcomes))
  left_out <- noted$series[noted$type %in% c("error", "unfinished")]
  structure(job = job, new_map(
    lapply(outcomes[!names(outcomes) %in% left_out], `[[`, "value"),
    lapply(noted, `[`, noted$type != "message")
  ))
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
