#' Rolling forecasts
#'
#' Forecasts each of `y[start:n]` from the observations before it, refitting the
#' model as it goes. Pass the result to [backtest()];
#' [predict()][predict.qdar_roll] gives the forecast that follows the last
#' observation.
#'
#' Nothing looks ahead. The mean for `center`, the scale for
#' `weight_scale = "auto"`, the weights, the decays and the thresholds come from
#' each estimation window alone, and an order left to BIC from the first window.
#' A fit given as `y` keeps its order, which BIC may have picked on all its
#' data.
#'
#' Each fit of `"qdar"` starts from the last, and searches around it. In the
#' tails it nearly always ends as low as a fresh fit. Near the median, where
#' minima are many, it ends a little higher in a few fits of a hundred, and
#' lower in more. `vignette("solver")` has the rates; a higher `effort` in
#' [qdar_control()] improves them.
#'
#' A window that cannot be fitted, because the series stood still in it, say,
#' gives `NA` forecasts and a warning, and the rest are kept. If none can be
#' fitted, that is an error. An argument that the model would ignore is refused.
#'
#' @section Benchmarks:
#' * `"hs"`, historical simulation: the window's sample quantile, and the mean
#'   beyond it. A `window` of 250 is usual. Sums come from the window's
#'   overlapping sums.
#' * `"riskmetrics"`: a normal distribution whose variance is the exponentially
#'   weighted mean of the squared returns, with decay 0.94. The variance of a
#'   sum is `n.ahead` times that.
#' * A `function(history, tau)` of your own is called for each forecast, and
#'   once more for the one after the last observation. `history` is the window,
#'   a numeric vector. It returns a quantile for each level or, for `es = TRUE`,
#'   a list of `quantile` and `es`, all as returns. With `n.ahead` above 1 these
#'   must be those of the sum; if it has an argument `n.ahead`, it is told. An
#'   error in it makes that forecast `NA`. The result does not keep the
#'   function.
#'
#' @section Sums:
#' With `n.ahead = 10`, each forecast is for the sum of the ten observations
#' that begin at its `time`. There is one for every time that has ten left, so
#' they overlap, which [backtest()] allows for. Fitted models simulate them
#' as [risk_forecast()] does, and obey [set.seed()]; all times share their
#' random numbers. Systems, and models with `xreg` or `scale_xreg`, forecast one
#' step only.
#'
#' @section A book:
#' Each forecast is for the positions held at the close before it, from the
#' profit that they would have made on the earlier days. Prices, exchange rates
#' and the filled past of young assets are those known at that close. `actual`
#' is what the positions then earned, kept unchanged for all `n.ahead` days.
#' The default model is `"cqdar"` with `asymmetry = "either"`, which gives the
#' figures of [risk_forecast()]. A function of your own gets that profit as its
#' `history`. If the positions change, every forecast has its own fit. A day
#' on which nothing is held has the `status` `"no position"`, and is not tested.
#'
#' @inheritSection predict.qdar Flipped forecasts
#' @inheritParams qdar
#' @param y A series of returns; see [qdar_input]. Or any fit: its data, model
#'   and levels are rolled, and any argument that you give replaces the fit's.
#'   Or a book from [portfolio()].
#' @param p The order. For `model = "qdar"` it may be `c(location, scale)`. For
#'   `"qdar"` and `"dar"`, `NULL` picks it by BIC on the first window.
#' @param start The first observation to forecast: its position in `y`, or a
#'   date. `NULL` forecasts the second half. If the rows of `y` had to be
#'   sorted, positions count from the oldest.
#' @param model `"qdar"`, `"sqdar"` or `"cqdar"`; a rival, `"dar"`, `"qar"` or
#'   `"tqar"`; `"mqdar"` for several series; or a benchmark: `"hs"`,
#'   `"riskmetrics"` or a function.
#' @param window `NULL` fits to all earlier observations. A whole number fits to
#'   that many of the latest, those that serve as lags included. It is not
#'   `windows`, which adds terms to the model.
#' @param refit_every Whole number: the forecasts made from each fit.
#' @param center `TRUE` subtracts each window's own mean, and the forecasts get
#'   it back. `"all"` also subtracts the window's means of `xreg`.
#' @param es Logical: forecast the Expected Shortfall as well? It is the mean
#'   return below the quantile for `tau <= 0.5`, and above it otherwise, by the
#'   rule of [risk_forecast()]. A DAR takes it from its `innovations`.
#' @param innovations For `model = "dar"`: see [predict.qdar_dar()].
#' @param delay For `model = "tqar"`: see [tqar()].
#' @param progress Logical: show a progress bar once a run has taken a second?
#' @param ... Further arguments of the model: `horizon` for direct forecasts of
#'   sums by `"qdar"`, `"sqdar"` or `"qar"`, in place of `n.ahead`; `degree` for
#'   `"sqdar"`; `shrink` and `asymmetry` for `"cqdar"`; `penalty`, `rank` and
#'   `lambda` for `"mqdar"`.
#' @param n.ahead Whole number: how many observations each forecast sums.
#' @param nsim Whole number: the paths behind each simulated sum.
#' @param rearrange Logical: sort each time's quantiles, which may cross where
#'   levels are fitted apart? With `es` they always are.
#' @param range,market For `model = "cqdar"`: see [cqdar()].
#' @return A list of class `qdar_roll`. Its matrices have a row for each
#'   forecast and a column for each level.
#'   \describe{
#'     \item{`time`, `actual`}{The dates (or positions), and the observations
#'       or their sums.}
#'     \item{`quantile`, `es`}{Matrices of forecasts, on the scale of the
#'       returns: negate the lower tail for losses. `es` may be `NULL`.}
#'     \item{`status`}{Matrix of `"ok"`, `"not converged"` or `"failed"`.}
#'     \item{`flipped`}{Logical matrix: did the forecast flip?}
#'     \item{`loss`}{Matrix: the in-sample loss of the fit behind each forecast,
#'       as `deviance()` gives it; `NA` for a benchmark.}
#'     \item{`coefficients`, `center`}{That fit's coefficients, as an array of
#'       terms by forecasts by levels, and the mean that it subtracted.}
#'     \item{`ahead`}{The forecast after the last observation, for `predict()`.}
#'     \item{`error`}{The first error of your own function, or `NULL`.}
#'     \item{`model`, `p`, `tau`, `start`, `n.ahead`, `series`, `settings`,
#'       `call`}{What was run. `start` counts the observations that were kept.}
#'   }
#'   [as.data.frame()][as.data.frame.qdar_roll] gives one row a forecast.
#'   A system gives such a run for each series, in a list as from [qdar_map()].
#' @seealso [backtest()], [plot.qdar_roll()], [update()][update.qdar],
#'   and [qdar_map()] for many series.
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
                          market = NULL) {
  named <- setdiff(names(formals()), "...")
  known <- union(named, names(all_model_arguments()))
  if (...length() > sum(...names() %in% known)) {
    refuse_arguments(setdiff(...names(), known), known)
  }
  call <- match.call()
  call[[1L]] <- quote(roll_forecast)
  # Under do.call() this is the function itself, environment and all.
  if (is.function(call[["model"]])) call[["model"]] <- quote(model)
  force(y)
  args <- c(mget(named, environment()), list(...))
  args <- with_fit_arguments(args, names(call))
  if (inherits(y, "qdar_book")) {
    run <- roll_book(y, args, names(call))
  } else {
    system <- identical(args$model, "mqdar")
    series <- as_series(args$y, na.rm = na.rm, several = system)
    if (system) {
      return(roll_system(series, args))
    }
    run <- over_regressors(series, args, function(series) {
      run_model(series, start_position(start, series), args)
    })
  }
  run$call <- call
  warn_run_trouble(run)
  run
}
