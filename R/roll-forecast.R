#' Rolling forecasts
#'
#' Makes the forecasts that a model would have made in the past, so that they
#' can be tested. Each observation from `start` on is forecast from the
#' observations before it, which are called its *window*, and the model is
#' refitted as the window moves. Pass the resulting *run* to [backtest()].
#' [predict()][predict.qdar_roll] gives the forecast that follows the last
#' observation. The 99% VaR of a long position is minus the quantile at
#' `tau = 0.01`, and that of a short one is the quantile at `tau = 0.99`.
#'
#' No forecast uses later data. The mean for `center`, the scale for
#' `weight_scale = "auto"`, the weights, the decays and the thresholds are all
#' estimated from each window alone. If BIC is to choose the order, it does so
#' once, on the first window. The one exception is a fit that you give as `y`:
#' it keeps its order, which BIC may have chosen on all its data. The dates of
#' any `events` are taken to have been known in advance.
#'
#' A window that cannot be fitted, for example because the series stood still in
#' it, gives `NA` forecasts and a warning, and the other forecasts are kept. It
#' is an error if no window can be fitted, or if you give an argument that the
#' model would ignore.
#'
#' To save time, each fit of `"qdar"` starts its search from the previous one.
#' In the tails it nearly always reaches as low a loss as a fresh fit would.
#' Near the median, where the loss has many local minima, it ends slightly
#' higher in a few fits out of a hundred, and lower in more than that.
#' `vignette("solver")` measures this, and a higher `effort` in [qdar_control()]
#' improves it.
#'
#' @section Benchmarks, and models of your own:
#' * `"hs"` is historical simulation. Of the `n` observations in the window,
#'   it forecasts that of rank `tau * (n + 1)`, and as the Expected Shortfall
#'   the mean of the outermost `tau * n`. A `window` of 250 is usual. Forecasts
#'   of sums use the overlapping sums in the window.
#' * `"riskmetrics"` is a normal distribution whose variance is the
#'   exponentially weighted mean of the squared returns, with a decay of 0.94.
#'   The variance of a sum is `n.ahead` times that.
#' * A `function(history, tau)` of your own is called once for each forecast,
#'   and once more for the period after the last observation. `history` is the
#'   window, as a numeric vector. If you give `xreg`, the function needs an
#'   argument of that name, and gets the window's rows as a matrix, unlagged.
#'   The function must return a quantile for each
#'   level or, with `es = TRUE`, a list of `quantile` and `es`, all with the
#'   sign of returns. If `n.ahead` is above 1, these must be for the sum, and a
#'   function that has an argument `n.ahead` is given its value. If the function
#'   fails, that forecast is `NA`. The run does not store the function.
#' * To obey `refit_every`, let your function fit its model and return another
#'   function. That one is called in the same way, with each forecast's own
#'   window, until the next refit. It may leave out `tau`. A fit that fails is
#'   tried again at the next forecast. `vignette("race")` has an example.
#'
#' @section Sums of several periods:
#' With `n.ahead = 10`, each forecast is for the sum of the ten observations
#' that begin at its `time`. One is made at every time that has ten observations
#' left, so the sums overlap, which [backtest()] allows for. Fitted models
#' simulate the sums as [risk_forecast()] does. They obey [set.seed()], and use
#' the same random numbers at every time. [mqdar()], and models with `xreg` or
#' `scale_xreg`, forecast one step only.
#'
#' @section A book:
#' Each forecast is for the positions that were held at the previous close, and
#' is made from the profit that those positions would have earned on the earlier
#' days. It uses only the prices and exchange rates that were known at that
#' close, also in filling the past of recently listed assets. `actual` is what
#' the positions then earned, if held unchanged for all `n.ahead` days. A date
#' is forecast only if it is a day of the book as it was then held: see
#' [portfolio()].
#'
#' The default model is `"cqdar"` with `asymmetry = "either"`, which gives the
#' same figures as [risk_forecast()]. A function of your own gets that history
#' of profits as its `history`. The model is refitted whenever that history
#' changes, whatever `refit_every` is. It does so with the positions, and every
#' day if assets have events. A day on
#' which nothing is held has the `status` `"no position"`, and is not tested.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @inheritParams qdar
#' @param y A series of returns (see [qdar_input]), a fit, or a book from
#'   [portfolio()]. A fit supplies its data, model and levels, and any argument
#'   that you give replaces the fit's.
#' @param p The order, which is the number of lags. For `model = "qdar"` it may
#'   be `c(location, scale)`. For `"qdar"` and `"dar"`, `NULL` chooses it by BIC
#'   on the first window.
#' @param start The first observation to forecast: its position in `y`, or a
#'   date. `NULL` forecasts the second half. If the rows of `y` had to be
#'   sorted, positions count from the oldest.
#' @param model The name of the function that fits the model: `"qdar"`,
#'   `"sqdar"`, `"cqdar"`, `"dar"`, `"qar"`, `"tqar"`, `"caviar"`, or `"mqdar"`
#'   for several series. Or a benchmark, `"hs"` or `"riskmetrics"`, or a
#'   function of your own.
#' @param window `NULL` fits to all earlier observations. A whole number fits to
#'   that many of the latest ones, including those that serve only as lags. Do
#'   not confuse it with `windows`, which adds terms to the model.
#' @param refit_every A whole number: how many forecasts are made before the
#'   model is refitted.
#' @param center `TRUE` subtracts each window's own mean, and adds it back to
#'   the forecasts. `"all"` also subtracts the window's means of `xreg`.
#' @param es `TRUE` forecasts the Expected Shortfall as well, as
#'   [risk_forecast()] does. It is stored as the mean return below the quantile
#'   if `tau` is at most 0.5, and otherwise above it. A DAR takes it from its
#'   `innovations`.
#' @param innovations For `model = "dar"`: see [predict.qdar_dar()].
#' @param delay For `model = "tqar"`: see [tqar()].
#' @param progress `TRUE` shows a progress bar once a run has taken a second.
#' @param ... Further arguments of the model: `horizon` for direct forecasts of
#'   sums by `"qdar"`, `"sqdar"` or `"qar"`, in place of `n.ahead`; `slope` for
#'   `"caviar"`; `degree` for `"sqdar"`; `shrink`, `asymmetry` and `calendar`
#'   for `"cqdar"`; `penalty`, `rank` and `lambda` for `"mqdar"`.
#' @param n.ahead A whole number: each forecast is for the sum of this many
#'   observations.
#' @param nsim A whole number: how many paths to simulate for each forecast of a
#'   sum.
#' @param rearrange `TRUE` sorts the quantiles of each time, which may cross if
#'   the levels are fitted separately. With `es` they are always sorted.
#' @param range,market,events For `model = "cqdar"`: see [cqdar()].
#' @return A list of class `qdar_roll`.
#'   [as.data.frame()][as.data.frame.qdar_roll] turns it into a table with a row
#'   for each forecast. Its matrices have a row for each time and a column for
#'   each level.
#'   \describe{
#'     \item{`time`, `actual`}{The dates (or positions), and the observations or
#'       their sums.}
#'     \item{`quantile`, `es`}{Matrices of forecasts, with the sign of returns.
#'       Negate those of the lower tail to get the VaR and the ES as losses.
#'       `es` is `NULL` unless you asked for it.}
#'     \item{`status`}{A matrix of `"ok"`, `"not converged"` or `"failed"`, or
#'       for a book also `"no position"`.}
#'     \item{`flipped`}{A logical matrix that marks the flipped forecasts.}
#'     \item{`loss`}{A matrix of the in-sample loss of the fit behind each
#'       forecast, as `deviance()` gives it. It is `NA` for a benchmark.}
#'     \item{`coefficients`, `center`}{The coefficients of that fit, as an array
#'       of terms by forecasts by levels, and the mean that it subtracted.}
#'     \item{`ahead`}{The forecast after the last observation, for `predict()`.}
#'     \item{`error`}{The first error that your own function gave, or `NULL`.}
#'     \item{`model`, `p`, `tau`, `start`, `n.ahead`, `series`, `settings`,
#'       `call`, `arguments`}{What was run. `start` is a position among the
#'       observations that were kept.}
#'   }
#'   With `model = "mqdar"` there is such a run for each series, in a list like
#'   the result of [qdar_map()].
#' @seealso [backtest()], [plot.qdar_roll()], [residuals.qdar_roll()],
#'   [update()][update.qdar], and [qdar_map()] for many series.
#' @examples
#' run <- roll_forecast(sp500_weekly,
#'   p = 3, tau = c(0.05, 0.95), start = "2006-08-11", center = TRUE
#' )
#' run
#' backtest(run)
#' plot(run)
#'
#' # A fit, a benchmark, and a model of your own
#' fit <- qdar(sp500_weekly, p = 3, tau = 0.05)
#' normal <- function(history, tau) qnorm(tau, mean(history), sd(history))
#' backtest(list(
#'   qdar = roll_forecast(fit, start = 901),
#'   hs = roll_forecast(sp500_weekly, start = 901, model = "hs", window = 250),
#'   normal = roll_forecast(sp500_weekly, start = 901, model = normal)
#' ))
#' @export
roll_forecast <- function(y, p = NULL, tau = 0.05, start = NULL,
                          model = "qdar", window = NULL, refit_every = 1,
                          center = FALSE, weights = "cubic", weight_scale = 1,
                          windows = NULL, leverage = NULL, xreg = NULL,
                          scale_xreg = NULL, es = FALSE,
                          innovations = "empirical", delay = NULL,
                          progress = interactive(), control = qdar_control(),
                          na.rm = FALSE, ..., terms = NULL, n.ahead = 1,
                          nsim = 10000, rearrange = FALSE, range = NULL,
                          market = NULL, events = NULL) {
  known <- run_argument_names()
  if ("side" %in% ...names()) {
    qdar_abort(c(
      "A rolling run forecasts quantiles, and has no {.arg side}.",
      i = "For the 99% VaR of a short position, give {.code tau = 0.99}."
    ), "qdar_error_argument")
  }
  check_names(...names(), ...length(), known, known)
  call <- match.call()
  call[[1L]] <- quote(roll_forecast)
  # Under do.call() this is the function itself, environment and all.
  if (is.function(call[["model"]])) call[["model"]] <- quote(model)
  force(y)
  roll_call(call, c(call_arguments(), list(...)))
}

#' @param call A call of [roll_forecast()], which names the arguments it gives.
#' @param args Named list: the values of all its arguments.
#' @inheritParams roll_book
#' @return What that call returns.
#' @noRd
roll_call <- function(call, args, seen = NULL) {
  y <- args$y
  given <- with_fit_arguments(args[names(args) %in% names(call)])
  if (!is.null(given[["terms"]])) given$terms <- check_formula(given$terms)
  args[names(given)] <- given
  if (inherits(y, "qdar_book")) {
    book <- with_events(open_book(y), args$events)
    run <- roll_book(book, book_arguments(book, args, names(given)), seen)
    series <- run$series
    given[c("y", "events")] <- NULL
  } else {
    system <- identical(args$model, "mqdar")
    series <- given$y <- as_series(args$y, "y", args$na.rm, system)
    if (system) {
      return(roll_system(series, args))
    }
    if (!is.null(args$events)) {
      given$events <- args$events <- series_events(args$events, series)
    }
    run <- with_covered_rows(series, args, function(series) {
      run_model(series, start_position(args$start, series), args)
    })
  }
  run$call <- call
  if (is.function(args$model)) given$model <- NULL
  run$arguments <- storable_arguments(given, series)
  warn_about_run(run)
  run
}
