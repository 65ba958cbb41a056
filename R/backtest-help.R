#' Backtest forecasts of risk
#'
#' Judges forecasts of a quantile (a Value-at-Risk) and of the Expected
#' Shortfall (ES) by how often, how predictably and how far they were breached.
#' It takes one run of [roll_forecast()], several to compare, or forecasts from
#' anywhere. `vignette("backtests")` has the size and the power of the tests.
#'
#' @section Breaches:
#' A *breach* is a return strictly beyond its forecast: below it for
#' `tau <= 0.5`, and above it otherwise. Correct forecasts are breached with the
#' probability of that tail, `alpha`, and independently.
#'
#' `zone` is the Basel Committee's (1996) traffic light, for any `n` and level.
#' It is `"yellow"` once correct forecasts would have no more breaches than
#' these in 95% of samples, and `"red"` from 99.99%. For 250 forecasts at 1%, up
#' to 4 breaches are green, 5 to 9 yellow, and 10 or more red. No breach is
#' always green. That goes beyond the rules, which have zones at 1% only, and
#' count a missing forecast as a breach; the `note` says so where it matters.
#' `by = "quarter"` follows the rules: see [backtest-light].
#'
#' Missing or infinite forecasts are left out, with a note, and so are the pairs
#' and lags that would reach across them.
#'
#' @section Tests of the quantile:
#' A small p-value speaks against the forecasts.
#'
#' * `uc_exact_p`, unconditional coverage (Kupiec, 1995): is the share of
#'   breaches `alpha`? The p-value of this likelihood ratio is exact.
#' * `cc_exact_p`, conditional coverage (Christoffersen, 1998): is it `alpha`
#'   both after a breach and after a quiet day? Kupiec's statistic plus the
#'   likelihood ratio for independence. The p-value is exact, or by Monte Carlo
#'   if forecasts are missing between others.
#' * `dq_exact_p`, dynamic quantile (Engle and Manganelli, 2004): can breaches
#'   be predicted from a constant, the last `lags` days' breaches and the
#'   forecast? By Monte Carlo, with the forecasts held fixed. It has `lags + 2`
#'   degrees of freedom, less one for each regressor that adds nothing to the
#'   others, as a constant forecast does.
#' * `duration_p` (Christoffersen and Pelletier, 2004): are the waits between
#'   breaches without memory? The likelihood ratio of Weibull against
#'   exponential waits, with a shape of at most 10. By Monte Carlo, with the
#'   number of breaches held fixed; it needs two. Waits count the days that have
#'   a forecast. The test is meant for tails, where they are long.
#'
#' `uc_p`, `cc_p` and `dq_p` are the chi-square limits that most papers report.
#' They reject too often when few breaches are expected.
#'
#' A Monte Carlo p-value takes up to 4,999 draws (999 in the longest samples),
#' and stops early once it is sure to exceed 0.1 (Besag and Clifford, 1991). Its
#' standard error is about 0.003 near 0.05. The draws are the same at every
#' call, and leave R's random numbers alone. A tie counts for the forecasts, so
#' with few breaches a test rejects less often than its level.
#'
#' @section Tests of the Expected Shortfall:
#' These need an ES that is negative in the lower tail and positive in the
#' upper.
#'
#' * `es_p`: McNeil and Frey's (2000) test of the breaches. Their excess over
#'   the ES, as a share of the ES, should have mean 0; a small p-value says that
#'   the ES is too mild. The one-sided t statistic has Hall's (1992) correction
#'   for skewness in place of a bootstrap. It needs three breaches.
#' * `es_bias_p`: a two-sided test, after Acerbi and Szekely (2017). Each day's
#'   realised ES is the quantile, moved outward by any excess over it divided by
#'   `alpha`; as a share of the forecast ES it should have mean 1.
#'   `es_bias_stat` is positive if the ES is too mild, and negative if it is too
#'   severe. The p-value is by Monte Carlo, from excesses with a Pareto tail of
#'   index 4. The statistic is studentised, so other tails change it little.
#' * `fz_loss`: the mean Fissler-Ziegel loss of the quantile and the ES
#'   together, in the form FZ0 of Patton, Ziegel and Chen (2019). Lower is
#'   better, and differences between models do not depend on the units.
#'
#' An ES can lie on the wrong side of 0, as a lower one of a growth rate does.
#' `fz_loss` is then not defined, and the note says so. The two tests then take
#' their shares of the distance from the quantile to the ES.
#'
#' @section Comparing runs:
#' Beside a run, you can give a table or the path of a file that holds your own
#' forecasts: dates, a column `VaR` and perhaps a column `ES`, both as positive
#' losses at the level `alpha`. Each is dated by the return that it forecasts,
#' and is tested on the returns of the first run.
#'
#' Runs on the same returns are cut to their common dates, with a message.
#' Runs on different returns stand side by side, and are not compared.
#'
#' * `dm_p`, `dm_fz_p`: Diebold and Mariano's (1995) two-sided test that a run
#'   has the same check loss, or Fissler-Ziegel loss, as the *first* run at its
#'   level. A negative `dm_stat` or `dm_fz_stat` favours the later run. The
#'   standard error is Newey and West's, with
#'   `floor(4 * (n / 100)^(2 / 9)) + 2 * (n.ahead - 1)` lags.
#' * `mcs_p`, `mcs_fz_p`: with three runs or more, the p-values of the model
#'   confidence set (Hansen, Lunde and Nason, 2011). The runs with 0.1 or more
#'   form a set that holds the best with 90% confidence. It uses their statistic
#'   Tmax, and 4,999 circular resamples of blocks one day longer than those
#'   lags.
#'
#' Both are asymptotic, and use the days on which no run lacks a forecast.
#'
#' @section Overlapping forecasts:
#' Daily forecasts of ten-day sums overlap, so even correct ones are breached in
#' clusters. Every tenth forecast does not overlap. Each test is therefore run
#' on the `n.ahead` such subsamples, and its p-value is the smallest of theirs
#' times `n.ahead`, as Diebold, Gunther and Tay (1998) propose. That bound holds
#' for any returns, and errs on the side of the forecasts. The statistic is that
#' subsample's, and the zone is that of `breaches / n.ahead` in `n / n.ahead`.
#'
#' @param ... One or more results of [roll_forecast()], and any tables
#'   of other forecasts; or a list of these. Their
#'   names, if any, label the rows. To test part of a run, give those rows of
#'   its `as.data.frame()`. With `actual`, must be empty.
#' @param actual The returns that were observed: a series of any kind that
#'   [qdar()] takes.
#' @param quantile The forecasts, on the scale of the returns (so a 5% quantile
#'   is the *negative* of the Value-at-Risk), with one column for each level.
#'   They are matched to `actual` by date if both have dates, else by row, and
#'   may be `NA`. One number for each level stands for a constant forecast.
#'   Columns named for their levels, as `"tau=0.05"` or `"5%"`, are matched to
#'   `tau` by name.
#' @param tau Numeric vector: the levels of the forecasts, between 0 and 1.
#' @param es `NULL`, or forecasts of the mean return beyond `quantile` (below it
#'   for `tau <= 0.5`, else above it), laid out and signed like `quantile`.
#' @param lags Whole number: the lagged breaches in the dynamic quantile test.
#' @param na.rm Logical: drop missing values inside `actual`?
#' @param VaR,ES In place of `quantile` and `es`: forecasts of losses, as
#'   positive numbers. `actual` still holds returns, or profits.
#' @param alpha Numeric vector: the tail probabilities of `VaR`, such as 0.01
#'   for the 99% VaR. That is the default for a table beside a run, too.
#' @param by `NULL`; or `"quarter"`, `"month"` or `"year"` for the traffic light
#'   at the end of each, in place of the tests. See [backtest-light].
#' @param side With `VaR`: `"long"`, or `"short"` for a position that loses when
#'   `actual` rises. A breach is then `actual > VaR`, and the result has
#'   `tau = 1 - alpha`. If `actual` holds the position's own profits, keep
#'   `"long"`.
#' @param n.ahead Whole number: the periods that each forecast covers, if one is
#'   made in every period. `actual` then holds the overlapping sums.
#' @return A data frame of class `qdar_backtest`, with a row for each level and
#'   run. [print()] shows the main columns, and any that you add.
#'   \describe{
#'     \item{`model`}{The run's label, if there are several.}
#'     \item{`tau`, `n.ahead`, `n`}{The level, the horizon and the number of
#'       forecasts.}
#'     \item{`breaches`, `expected`, `zone`}{The number of breaches,
#'       `n * alpha`, and the traffic light.}
#'     \item{`hits`, `ecr`}{The number and the share of returns strictly *below*
#'       their forecast, in either tail. The share should be near `tau`.}
#'     \item{`loss`, `fz_loss`}{The mean check loss, and with an ES the mean
#'       Fissler-Ziegel loss. Lower is better.}
#'     \item{`*_p`}{The p-values above.}
#'     \item{`*_stat`, `*_df`}{The statistics and degrees of freedom of `uc`,
#'       `cc`, `dq`, `duration`, `es`, `dm` and `dm_fz`, and the statistic of
#'       `es_bias`.}
#'     \item{`note`}{Why a value is `NA` or needs care; else `""`.}
#'   }
#' @references
#' Acerbi, C. and Szekely, B. (2017). General properties of backtestable
#' statistics. Working paper, MSCI.
#'
#' Basel Committee on Banking Supervision (1996). *Supervisory framework for the
#' use of "backtesting" in conjunction with the internal models approach to
#' market risk capital requirements*.
#'
#' Besag, J. and Clifford, P. (1991). Sequential Monte Carlo p-values.
#' *Biometrika*, 78, 301-304.
#'
#' Christoffersen, P. F. (1998). Evaluating interval forecasts. *International
#' Economic Review*, 39, 841-862.
#'
#' Christoffersen, P. F. and Pelletier, D. (2004). Backtesting value-at-risk: a
#' duration-based approach. *Journal of Financial Econometrics*, 2, 84-108.
#'
#' Diebold, F. X., Gunther, T. A. and Tay, A. S. (1998). Evaluating density
#' forecasts with applications to financial risk management. *International
#' Economic Review*, 39, 863-883.
#'
#' Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy.
#' *Journal of Business & Economic Statistics*, 13, 253-263.
#'
#' Engle, R. F. and Manganelli, S. (2004). CAViaR: conditional autoregressive
#' value at risk by regression quantiles. *Journal of Business & Economic
#' Statistics*, 22, 367-381.
#'
#' Hall, P. (1992). On the removal of skewness by transformation. *Journal of
#' the Royal Statistical Society B*, 54, 221-228.
#'
#' Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model confidence set.
#' *Econometrica*, 79, 453-497.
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
#' # Anyone's forecasts: a fixed 99% VaR of 6.5, with an ES of 9.
#' backtest(sp500_weekly, VaR = 6.5, ES = 9, alpha = 0.01)
#'
#' # The same for a short position, which loses in the upper tail.
#' backtest(sp500_weekly, VaR = 6.5, ES = 9, alpha = 0.01, side = "short")
#'
#' # Two models compared.
#' tau <- c(0.05, 0.95)
#' run <- roll_forecast(sp500_weekly, 3, tau, start = 501)
#' tests <- backtest(run, roll_forecast(sp500_weekly, 3, tau, 501, "qar"))
#' tests
#' tests[c("model", "tau", "dq_stat", "dq_df", "dq_p")]
#'
#' # Part of a run.
#' backtest(subset(as.data.frame(run), time < "2010-01-01"))
#' @name backtest
NULL
