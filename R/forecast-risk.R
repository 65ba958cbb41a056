#' Value-at-Risk and Expected Shortfall
#'
#' Forecasts the risk of the return cumulated over the next 1 to `n.ahead`
#' periods. Losses are positive: `VaR` is minus the `alpha` quantile of that
#' return, and `ES` is minus its mean below the quantile. The model is refitted
#' at the levels that this needs, so the levels of `fit` do not matter.
#'
#' The first step needs no simulation. The model is fitted at `alpha` and at the
#' levels of the grid that its tail needs, and the rule below is integrated
#' exactly. Unless those quantiles cross, `VaR` is minus the forecast of
#' [predict.qdar()] at `tau = alpha`. Later steps are sample quantiles and tail
#' means over `nsim` paths, so use [set.seed()] to repeat them. Returns are
#' added up, which is right for log returns. The figures leave out the
#' uncertainty of the estimates.
#'
#' For the risk of a short position, fit the model to minus the returns.
#'
#' @section The fitted quantile process:
#' One rule turns fits at a few levels into a whole conditional distribution.
#' It is an extension of the paper, checked by simulation.
#'
#' 1. **Grid.** The model is fitted at 0.05, 0.10, ..., 0.95. Each tail also has
#'    those of the probabilities 0.025, 0.01, 0.005, 0.0025 and 0.001 beyond
#'    which at least 10 observations are expected.
#' 2. **Rearrangement.** At each step, the quantiles that these fits give are
#'    sorted, which removes any crossing.
#' 3. **Interpolation.** Between levels, the quantile is linear in
#'    \eqn{\log(\tau / (1 - \tau))}{log(tau / (1 - tau))}.
#' 4. **Far tails.** Beyond the outermost level the line goes on, with the slope
#'    between that level and the one whose tail probability is nearest to five
#'    times as large. The far tail is thus exponential. It is a little heavier
#'    than a normal tail and lighter than Student's t, so it understates the
#'    shortfall of very heavy tails, most of all in short series.
#'
#' A path takes one uniform draw a step, reads the quantile at that level, and
#' feeds it back as the next observation. The number of threads changes nothing.
#'
#' **Weights.** For paths, the grid of a fit with `"cubic"` weights is fitted
#' with their second step, `"efficient"`; other weights are kept. Cubic weights
#' learn almost only from calm periods, and paths that feed their errors back
#' are far more volatile than the data. A one-step forecast keeps the weights of
#' the fit; its far tail, too, is steadier with `weights = "efficient"`.
#'
#' @inheritParams predict.qdar
#' @param fit A fit from [qdar()].
#' @param alpha Tail probabilities, above 0 and at most 0.5. The 97.5% level of
#'   the Basel rules is `alpha = 0.025`.
#' @param n.ahead A whole number: the longest horizon.
#' @param nsim A whole number of at least 100: the paths that are simulated when
#'   `n.ahead` is above 1. `nsim` times `n.ahead` may not exceed 50 million.
#' @param future_xreg For a fit with outside regressors and `n.ahead` above 1,
#'   their values in the next `n.ahead - 1` periods: a vector, matrix or data
#'   frame with a row a period. Columns are matched by name, or else are those
#'   of `xreg` and then those of `scale_xreg`. The forecast takes them as known.
#' @param ... Must be empty.
#' @return A data frame with the columns `horizon`, `alpha`, `VaR` and `ES`, in
#'   the units of the data, and a row for each horizon and `alpha`.
#' @seealso [predict.qdar()] for quantiles of single periods; [roll_forecast()]
#'   and [backtest()] to test such forecasts.
#' @examples
#' fit <- qdar(sp500_weekly, p = 3, center = TRUE)
#' risk_forecast(fit, alpha = c(0.01, 0.025))
#'
#' # Up to four weeks
#' set.seed(1)
#' risk_forecast(fit, n.ahead = 4)
#' @export
risk_forecast <- function(fit, alpha = 0.025, n.ahead = 1, newdata = NULL,
                          xreg = NULL, scale_xreg = NULL, future_xreg = NULL,
                          nsim = 50000, na.rm = FALSE, ...) {
  check_dots(...)
  if (!inherits(fit, "qdar")) {
    qdar_abort(
      "{.arg fit} must be a fit from {.fn qdar}, not {describe(fit)}."
    )
  }
  alpha <- check_tau(alpha, "alpha")
  if (any(alpha > 0.5)) {
    qdar_abort(c(
      "{.arg alpha} is the probability of the tail, and must be at most 0.5.",
      i = "For the {100 * max(alpha)}% level, write {signif(1 - max(alpha))}."
    ))
  }
  steps <- check_count(n.ahead, "n.ahead", max = limits$horizon)
  nsim <- check_paths(nsim, steps)
  data <- model_data(fit, newdata, xreg, scale_xreg, na.rm)
  first <- next_tails(fit, data, alpha)
  later <- if (steps > 1L) {
    cumulated_tails(forecast_paths(fit, data, steps, nsim, future_xreg), alpha)
  }
  tails <- rbind(first, later)
  horizon <- rep(seq_len(steps), each = length(alpha))
  losses <- -(tails + horizon * fit$center)
  new_table(list(
    horizon = horizon, alpha = rep(alpha, steps), VaR = losses[, 1L],
    ES = losses[, 2L]
  ))
}

#' The lower tail of the next observation.
#' @param fit A `qdar` fit.
#' @param data Double vector or matrix from `model_data()`.
#' @param alpha Double vector of tail probabilities.
#' @return A matrix with a row for each `alpha`: the centred quantile and the
#'   mean below it.
#' @noRd
next_tails <- function(fit, data, alpha) {
  n <- stats::nobs(fit)
  warn_extreme_levels(alpha, n, "alpha")
  wanted <- lapply(alpha, shortfall_levels, n)
  tails <- fit_grid(fit, unique(signif(unlist(wanted), 12L)))
  quantiles <- model_quantiles(tails, data)
  if (!all(is.finite(quantiles))) {
    qdar_abort(c(
      "The last values of {.arg newdata} are too large to compute with.",
      i = "Give them in the units of the series that was fitted."
    ))
  }
  warn_flipped_forecast(tails, data)
  t(mapply(function(levels, level) {
    own <- quantiles[, match_levels(levels, tails$tau), drop = FALSE]
    c(
      cpp_grid_quantiles(own, level_grid(levels), level),
      expected_shortfall(own, levels, level)
    )
  }, wanted, alpha))
}

#' The lower tails of the running sums of paths, from the second step on.
#' @param paths Double matrix, steps by paths.
#' @param alpha Double vector of tail probabilities.
#' @return A matrix as from `next_tails()`, with those rows for each step.
#' @noRd
cumulated_tails <- function(paths, alpha) {
  total <- paths[1L, ]
  tails <- vector("list", nrow(paths))
  for (step in seq_len(nrow(paths))[-1L]) {
    total <- total + paths[step, ]
    quantiles <- stats::quantile(total, alpha, names = FALSE)
    means <- vapply(quantiles, function(bound) mean(total[total <= bound]), 0)
    tails[[step]] <- matrix(c(quantiles, means), ncol = 2L)
  }
  do.call(rbind, tails)
}
