#' Backtest quantile forecasts
#'
#' Judges one-step forecasts of a quantile (a Value-at-Risk) by how often and
#' how predictably they were breached, and by their check loss. It takes one
#' run of [roll_forecast()], several side by side, or forecasts from anywhere.
#'
#' @section Hits:
#' A *hit* is an observation strictly below its forecast, at every level, so
#' good forecasts have a coverage near `tau`. In the upper tail the breaches
#' are the `n - hits` others. The tests give the same result whichever of the
#' two is counted.
#'
#' @section Tests:
#' A small p-value speaks against the forecasts. The p-values are asymptotic,
#' and rough when fewer than about five breaches are expected.
#'
#' * `uc_p`, unconditional coverage (Kupiec, 1995): is the share of hits `tau`?
#'   A likelihood ratio with 1 degree of freedom.
#' * `cc_p`, conditional coverage (Christoffersen, 1998): is it `tau` both after
#'   a hit and after a miss? Kupiec's statistic plus the likelihood ratio for
#'   independence, with 2 degrees of freedom.
#' * `dq_p`, dynamic quantile (Engle and Manganelli, 2004): can hits be
#'   predicted from a constant, the last `lags` hits and the forecast? It has
#'   `lags + 2` degrees of freedom, less one for each regressor that adds
#'   nothing to the others, as a constant forecast does.
#'
#' Missing or infinite forecasts are left out, with a note, and so are the pairs
#' and lags that would reach across them.
#'
#' @section Expected Shortfall:
#' Forecasts that carry an Expected Shortfall (ES) get two more columns.
#'
#' * `fz_loss`: the mean Fissler-Ziegel loss of the quantile and the ES
#'   together, in the form FZ0 of Patton, Ziegel and Chen (2019). Lower is
#'   better, and differences between models do not depend on the units. It needs
#'   an ES that is negative in the lower tail and positive in the upper.
#' * `es_p`: McNeil and Frey's (2000) test of the returns beyond the quantile.
#'   Their excess over the ES, as a share of the ES, should have mean 0; a small
#'   p-value says that the ES is too mild. The one-sided t statistic has Hall's
#'   (1992) correction for skewness in place of a bootstrap, so it needs no
#'   random numbers. It needs three breaches.
#'
#' @param ... One or more results of [roll_forecast()], or a list of them. Their
#'   names, if any, label the rows. To test part of a run, give those rows of
#'   its `as.data.frame()`. With `actual` and `quantile`, must be empty.
#' @param actual The returns that were observed: a series of any kind that
#'   [qdar()] takes.
#' @param quantile The forecasts, on the scale of the returns (so a 5% quantile
#'   is the *negative* of the Value-at-Risk), with one column for each level.
#'   They are matched to `actual` by date if both have dates, else by row, and
#'   may be `NA`. One number for each level stands for a constant forecast.
#' @param tau Numeric vector: the levels of the forecasts, between 0 and 1.
#' @param es `NULL`, or forecasts of the mean return beyond `quantile` (below it
#'   for `tau <= 0.5`, else above it), laid out and signed like `quantile`.
#' @param lags Whole number: the lagged hits in the dynamic quantile test.
#' @param na.rm Logical: drop missing values inside `actual`?
#' @return A data frame of class `qdar_backtest`, with a row for each level:
#'   \describe{
#'     \item{`model`}{The run's label, if there are several.}
#'     \item{`tau`, `n`, `hits`}{The level, and the numbers of forecasts and
#'       hits.}
#'     \item{`ecr`}{The empirical coverage rate, `hits / n`.}
#'     \item{`uc_p`, `cc_p`, `dq_p`}{The p-values.}
#'     \item{`loss`}{The mean check loss. Lower is better.}
#'     \item{`fz_loss`, `es_p`}{If there are ES forecasts.}
#'     \item{`note`}{Why a value is `NA` or needs care; else `""`.}
#'   }
#' @references
#' Christoffersen, P. F. (1998). Evaluating interval forecasts. *International
#' Economic Review*, 39, 841-862.
#'
#' Engle, R. F. and Manganelli, S. (2004). CAViaR: conditional autoregressive
#' value at risk by regression quantiles. *Journal of Business & Economic
#' Statistics*, 22, 367-381.
#'
#' Hall, P. (1992). On the removal of skewness by transformation. *Journal of
#' the Royal Statistical Society B*, 54, 221-228.
#'
#' Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk
#' measurement models. *Journal of Derivatives*, 3, 73-84.
#'
#' McNeil, A. J. and Frey, R. (2000). Estimation of tail-related risk measures
#' for heteroscedastic financial time series. *Journal of Empirical Finance*, 7,
#' 271-300.
#'
#' Patton, A. J., Ziegel, J. F. and Chen, R. (2019). Dynamic semiparametric
#' models for expected shortfall (and value-at-risk). *Journal of Econometrics*,
#' 211, 388-413.
#' @examples
#' # Anyone's forecasts: the 5% quantile of the first 500 weeks, held fixed.
#' returns <- sp500_weekly$ret
#' backtest(returns[-(1:500)], quantile(returns[1:500], 0.05), tau = 0.05)
#'
#' # Two models side by side.
#' tau <- c(0.05, 0.95)
#' run <- roll_forecast(sp500_weekly, 3, tau, start = 501)
#' backtest(run, roll_forecast(sp500_weekly, 3, tau, 501, model = "qar"))
#'
#' # Part of a run.
#' backtest(subset(as.data.frame(run), time < "2010-01-01"))
#' @export
backtest <- function(...) {
  if (...length() == 0) {
    qdar_abort(c("There is nothing to backtest.", i = backtest_advice))
  }
  # Dispatch on a run even if `lags` is written before it.
  UseMethod("backtest", Find(function(x) inherits(x, "qdar_roll"), list(...)))
}

backtest_advice <- "Give a result of {.fn roll_forecast}, or {.arg actual},
                    {.arg quantile} and {.arg tau}."

#' @rdname backtest
#' @export
backtest.qdar_roll <- function(..., lags = 4) {
  backtest_runs(list(...), lags)
}

#' @rdname backtest
#' @export
backtest.default <- function(actual, quantile, tau, es = NULL, lags = 4,
                             na.rm = FALSE, ...) {
  check_dots(...)
  absent <- c(
    actual = missing(actual), quantile = missing(quantile), tau = missing(tau)
  )
  lags <- check_count(lags, "lags", min = 0, max = limits$hit_lags)
  alone <- identical(unname(absent), c(FALSE, TRUE, TRUE)) && is.null(es)
  result <- if (alone) backtest_whole(actual, lags, na.rm)
  if (!is.null(result)) {
    return(result)
  }
  if (any(absent)) {
    qdar_abort(c(
      "{.arg {names(which(absent))}} {?is/are} missing.",
      i = backtest_advice
    ))
  }
  tau <- check_tau(tau)
  series <- as_series(actual, "actual", na.rm = na.rm)
  quantile <- as_forecasts(quantile, "quantile", series, tau)
  if (!is.null(es)) {
    es <- as_forecasts(es, "es", series, tau)
    check_es_side(es, quantile, tau)
  }
  new_backtest(backtest_table(series$values, quantile, tau, es, lags))
}

#' Backtest an object that holds both the returns and their forecasts
#' @param x Any object.
#' @inheritParams backtest
#' @return A `qdar_backtest`, or `NULL` if `x` is no such object.
#' @noRd
backtest_whole <- function(x, lags, na.rm) {
  if (inherits(x, c("qdar", "qdar_rival", "mqdar"))) {
    qdar_abort(c(
      "A fit cannot be backtested: it has seen the data that would judge it.",
      i = "Give the same series and model to {.fn roll_forecast}, and backtest
           the result."
    ))
  }
  if (is.data.frame(x) && all(c("tau", "actual", "quantile") %in% names(x))) {
    backtest_rows(x, lags, na.rm)
  } else if (is.list(x) && any(vapply(x, inherits, NA, "qdar_roll"))) {
    backtest_runs(x, lags)
  }
}

#' Backtest a table laid out as by `as.data.frame.qdar_roll()`
#' @param rows Data frame with the columns `tau`, `actual` and `quantile`, and
#'   perhaps `time` and `es`.
#' @inheritParams backtest
#' @return A `qdar_backtest`.
#' @noRd
backtest_rows <- function(rows, lags, na.rm) {
  tables <- lapply(check_tau(unique(rows$tau)), function(tau) {
    own <- rows[rows$tau == tau, , drop = FALSE]
    if (anyDuplicated(own[["time"]])) {
      qdar_abort(c(
        "The table has the same {.field time} twice at {.field tau} = {tau}.",
        i = "Backtest the rows of one run at a time."
      ))
    }
    if (is.object(own[["time"]]) || is.numeric(own[["time"]])) {
      own <- own[order(own[["time"]]), , drop = FALSE]
    }
    backtest.default(own$actual, own$quantile, tau, own[["es"]], lags, na.rm)
  })
  new_backtest(do.call(rbind, tables))
}

#' Anyone's forecasts, lined up with the series
#' @param x The user's forecasts.
#' @param arg String: the argument's name.
#' @param series A `qdar_series`.
#' @param tau Numeric vector of levels.
#' @return Numeric matrix, values by levels; it may hold `NA`.
#' @noRd
as_forecasts <- function(x, arg, series, tau) {
  n <- length(series$values)
  constant <- is.vector(x, "numeric") && length(x) == length(tau)
  if (constant && all(is.finite(x))) {
    return(matrix(as.double(x), n, length(tau), byrow = TRUE))
  }
  x <- align_to_series(x, series, arg, from = n + 1)
  if (ncol(x) != length(tau)) {
    qdar_abort(c(
      "{.arg {arg}} must have one column for each level in {.arg tau}.",
      x = "It has {ncol(x)} column{?s} for {length(tau)} level{?s}."
    ))
  }
  x
}

#' Refuse an ES that is given as a positive loss
#' @param es,quantile Numeric matrices, times by levels.
#' @param tau Numeric vector of levels.
#' @return `NULL`, or an error.
#' @noRd
check_es_side <- function(es, quantile, tau) {
  inside <- sweep(es - quantile, 2, tail_sign(tau), "*") > 0
  wrong <- which(colMeans(inside, na.rm = TRUE) > 0.5)
  if (length(wrong) > 0) {
    qdar_abort(c(
      "{.arg es} must lie further out in the tail than {.arg quantile}.",
      x = "At level {tau[wrong[1]]} most of its values do not.",
      i = "Both are on the scale of the returns: negate a positive loss."
    ))
  }
}

#' Backtest rolling runs, side by side
#' @param runs List that should hold only `qdar_roll` objects.
#' @param lags The user's `lags`.
#' @return A `qdar_backtest`.
#' @noRd
backtest_runs <- function(runs, lags) {
  lags <- check_count(lags, "lags", min = 0, max = limits$hit_lags)
  labels <- rlang::names2(runs)
  stray <- which(!vapply(runs, inherits, NA, "qdar_roll"))[1]
  if (!is.na(stray)) {
    qdar_abort(c(
      "Beside a rolling run, only more runs and {.arg lags} can be given.",
      x = if (nzchar(labels[stray])) {
        "{.arg {labels[stray]}} is not a result of {.fn roll_forecast}."
      } else {
        "Number {stray} is not a result of {.fn roll_forecast}."
      }
    ))
  }
  tables <- lapply(unname(runs), function(run) {
    backtest_table(run$actual, run$quantile, run$tau, run$es, lags)
  })
  if (length(runs) == 1) {
    return(new_backtest(tables[[1]]))
  }
  unnamed <- !nzchar(labels)
  labels[unnamed] <- toupper(vapply(runs[unnamed], `[[`, "", "model"))
  new_backtest(stack_backtests(tables, make.unique(labels, sep = "_")))
}

#' Stack the tables of several runs, with like levels next to each other
#' @param tables List of data frames from `backtest_table()`.
#' @param labels Character vector, one for each table.
#' @return Data frame.
#' @noRd
stack_backtests <- function(tables, labels) {
  columns <- names(tables[[which.max(lengths(tables))]])
  stacked <- do.call(rbind, Map(function(table, label) {
    if (length(table) < length(columns)) {
      table[setdiff(columns, names(table))] <- NA_real_
      table$note <- trimws(paste(table$note, "The run carries no ES."))
    }
    cbind(model = label, table[columns])
  }, tables, labels))
  stacked[order(match(stacked$tau, unique(stacked$tau))), ]
}

#' @param table Data frame.
#' @return A `qdar_backtest`.
#' @noRd
new_backtest <- function(table) {
  rownames(table) <- NULL
  structure(table,
    class = c("qdar_backtest", "data.frame"), format_version = format_version
  )
}
