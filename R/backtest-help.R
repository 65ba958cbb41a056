#' Backtest forecasts of risk
#'
#' Compares forecasts of Value-at-Risk (VaR) and Expected Shortfall (ES) with
#' the returns that followed. It tests whether the VaR was exceeded as often as
#' it should be, whether those days came at random, and whether the losses on
#' them were as large as the ES said. You can give one run of [roll_forecast()],
#' several runs to compare, or forecasts made anywhere else.
#' `vignette("backtests")` has examples, and measures how often each test
#' reaches the right verdict.
#'
#' @section Breaches and the traffic light:
#' A *breach*, also called an exception or a violation, is a return strictly
#' beyond its forecast quantile. That means below it if the level `tau` is at
#' most 0.5, and above it otherwise. If the forecasts are correct, each day has
#' a breach with the tail probability `alpha`, independently of the other days.
#'
#' The column `zone` is the traffic light of the Basel Committee (1996). For 250
#' forecasts at 1%, up to 4 breaches are green, 5 to 9 are yellow, and 10 or
#' more are red. For any other number of forecasts or level, the zone follows
#' from the binomial probability that correct forecasts would have at most this
#' many breaches: yellow begins at 95%, and red at 99.99%. A run without a
#' breach is always green.
#'
#' This goes beyond the Basel rules, which have zones only at 1%, and which
#' count a missing forecast as a breach. Here, missing or infinite forecasts are
#' left out, and so are the pairs of days and the lags that would reach across
#' them. The column `note` says when either difference matters. To follow the
#' rules exactly, give `by = "quarter"`; see [backtest-light].
#'
#' @section Tests of the VaR:
#' In every test, a small p-value is evidence against the forecasts.
#'
#' * `uc_exact_p` is Kupiec's (1995) test of *unconditional coverage*: that the
#'   share of breaches is `alpha`. It is a likelihood ratio test with an exact
#'   p-value.
#' * `cc_exact_p` is Christoffersen's (1998) test of *conditional coverage*:
#'   that the probability of a breach is `alpha` both after a breach and after a
#'   day without one. Its statistic is Kupiec's plus a likelihood ratio for
#'   independence. The p-value is exact, or is simulated if there are gaps in
#'   the forecasts.
#' * `dq_exact_p` is the *dynamic quantile* test of Engle and Manganelli (2004):
#'   that breaches cannot be predicted by a regression on a constant, the
#'   breaches of the last `lags` days and the forecast itself. The p-value is
#'   simulated, with the forecasts held fixed. The test has `lags + 2` degrees
#'   of freedom, less one for each redundant regressor, such as a forecast that
#'   never changes.
#' * `duration_p` is the test of Christoffersen and Pelletier (2004): that the
#'   chance of a breach does not depend on the time since the last one. It is a
#'   likelihood ratio test of exponential waiting times against Weibull ones
#'   with a shape of at most 10. Only days that have a forecast count as waiting
#'   time. The p-value is simulated, with the number of breaches held fixed. The
#'   test needs two breaches, and is meant for levels in the tails, where the
#'   waits are long.
#'
#' The result also has `uc_p`, `cc_p` and `dq_p`, the p-values from the
#' chi-squared approximation that most papers report. They reject correct
#' forecasts too often when few breaches are expected.
#'
#' A simulated p-value uses up to 4,999 draws (999 in the longest samples), and
#' stops early once it is sure to exceed 0.1 (Besag and Clifford, 1991). Near
#' 0.05, its standard error is about 0.003. The draws are the same at every
#' call, and do not touch R's random numbers. A draw that ties with the observed
#' statistic counts in favour of the forecasts, so with few breaches a test
#' rejects less often than its nominal level.
#'
#' @section Tests of the Expected Shortfall:
#' * `es_p` is McNeil and Frey's (2000) test, and a small value says that the ES
#'   understates the losses. On the days of a breach, the amount by which the
#'   loss exceeded the ES, as a share of the ES, should have a mean of 0. The
#'   test is a one-sided t test, with Hall's (1992) correction for skewness in
#'   place of their bootstrap. It needs three breaches.
#' * `es_bias_p` is a two-sided test after Acerbi and Szekely (2017), which also
#'   detects an ES that is too large. Each day's *realised* ES is the VaR, plus
#'   any loss beyond the VaR divided by `alpha`. As a share of the forecast ES,
#'   it should have a mean of 1. `es_bias_stat` is positive if the ES
#'   understates the losses, and negative if it overstates them. The p-value is
#'   simulated from losses with a Pareto tail of index 4. The statistic is
#'   divided by its standard error, so other tails change the p-value little.
#'
#' Both tests measure in shares of the ES, which is normally a loss: negative in
#' the lower tail, and positive in the upper. If an ES lies on the other side of
#' 0, as a lower one of a growth rate can, they measure in shares of the
#' distance from the quantile to the ES.
#'
#' @section Measures of accuracy:
#' Among forecasts that pass the tests, prefer those with the lowest loss.
#'
#' * `loss` is the mean *check loss*, the usual measure of error for a quantile.
#'   It counts the distance from the return to the forecast with the weight
#'   `1 - alpha` on the day of a breach, and `alpha` on other days.
#' * `fz_loss` is the mean Fissler-Ziegel loss, which scores the VaR and the ES
#'   together, in the form FZ0 of Patton, Ziegel and Chen (2019). Its
#'   differences between models do not depend on the units. It is not defined if
#'   an ES lies on the wrong side of 0, and the note then says so.
#'
#' @section Comparing runs:
#' Runs on the same returns are cut to the dates that they have in common, with
#' a message, and their losses are compared. Runs on different returns are shown
#' side by side, and are not compared.
#'
#' * `dm_p` is Diebold and Mariano's (1995) two-sided test that a run has the
#'   same check loss as the *first* run at its level, and `dm_fz_p` is the same
#'   test for the Fissler-Ziegel loss. A negative `dm_stat` or `dm_fz_stat`
#'   means that the later run is better. The standard error is Newey and West's,
#'   with `floor(4 * (n / 100)^(2 / 9)) + 2 * (n.ahead - 1)` lags.
#' * `mcs_p` and `mcs_fz_p`, for three runs or more, are the p-values of the
#'   *model confidence set* of Hansen, Lunde and Nason (2011). A small value
#'   says that a run is worse than the best. The runs with 0.05 or more, which
#'   the print leaves without a star, form a set that contains the best with 95%
#'   confidence. The set uses their statistic Tmax, and 4,999 draws of a
#'   circular block bootstrap whose blocks are one day longer than the number of
#'   lags above.
#'
#' Both comparisons rely on large samples, and use only the days on which every
#' run has a forecast. With many levels, the print also compares the whole
#' distributions: see [backtest-scores].
#'
#' @section Tables of forecasts:
#' Forecasts from elsewhere can be given as tables or as the paths of files,
#' beside runs or without one. Date each forecast by the return that it
#' forecasts. The names of the columns, in either case, say what they hold:
#'
#' * `tau`, `quantile` and perhaps `es`: a row for each time and level, as
#'   `as.data.frame()` gives for a run.
#' * `alpha`, `VaR` and perhaps `ES`: the same as positive losses. The column of
#'   levels may also be called `level`.
#' * `q0.01`, `5%` and the like: a column of quantiles for each level.
#' * `VaR`, or `VaR 99%` and `VaR 95%`, perhaps with `ES`: a column of positive
#'   losses for each level. That is the argument `alpha` if you give it or the
#'   names do not.
#' * `actual` or `realised`: the returns.
#' * `model`: the name of each row's model, if there are several.
#' * `n.ahead`: the periods that a forecast covers.
#'
#' A table without returns is tested on those of the first run, or else on
#' `actual` or on another table's. Beside a run, so is every table that has a
#' `VaR` and no column of levels.
#'
#' @section Actual profits:
#' The run of a book is tested on *hypothetical* profits: those of the positions
#' held unchanged overnight. Supervisors also ask for the *actual* profits,
#' which include the day's trading, and go by the worse of the two counts.
#' `backtest(run, actual = x)` tests the same one-day forecasts on both, in rows
#' whose `model` says which. Give gains as positive numbers, in the run's units,
#' with dates or with one for each forecast; a file will do. A profit on a date
#' that is no day of the run joins that of the next day. Once the profits have
#' begun, a day without one is left out of the tests, and is a breach in the
#' light of `by`.
#'
#' @section Overlapping forecasts:
#' Daily forecasts of ten-day returns overlap, so even correct ones are breached
#' in clusters. A subsample of every tenth forecast has no overlap, and there
#' are ten such subsamples. Each test is therefore run on all `n.ahead`
#' subsamples, and the smallest p-value is multiplied by `n.ahead`, as Diebold,
#' Gunther and Tay (1998) propose. This Bonferroni bound is valid for any
#' returns, and errs in favour of the forecasts. The statistic that is reported
#' comes from the subsample with that p-value. The zone is that of
#' `breaches / n.ahead` breaches in `n / n.ahead` forecasts.
#'
#' @param ... Results of [roll_forecast()] and tables of other
#'   forecasts; or a list of these. Their names, if any, label the rows of the
#'   result. To test part of a run, give those rows of its `as.data.frame()`.
#'   With `quantile` or `VaR`, this must be empty.
#' @param actual The returns that were observed: a series in any form that
#'   [qdar_input] lists. Beside a run, the actual profits: see below.
#' @param quantile The forecasts, with one column for each level. They have the
#'   sign of returns, so a 5% quantile is the *negative* of the VaR. They are
#'   matched to `actual` by date if both have dates, and otherwise by row, and
#'   may be `NA`. A single number for each level is taken as a constant
#'   forecast. Columns with names such as `"tau=0.05"` or `"5%"` are matched to
#'   `tau` by name.
#' @param tau The quantile levels of the forecasts, between 0 and 1.
#' @param es `NULL`, or forecasts of the mean return beyond `quantile` (below it
#'   if `tau` is at most 0.5, and otherwise above it). They have the same layout
#'   and sign as `quantile`.
#' @param lags A whole number: how many earlier days the dynamic quantile test
#'   uses.
#' @param na.rm `TRUE` drops missing values inside `actual`.
#' @param VaR,ES Forecasts of losses, as positive numbers, in place of
#'   `quantile` and `es`. `actual` still holds returns, or profits.
#' @param alpha The tail probabilities of `VaR`, such as 0.01 for the 99% VaR. A
#'   table that does not state its levels is also at 0.01 by default.
#' @param by `"quarter"`, `"month"` or `"year"` gives the traffic light at the
#'   end of each such period, in place of the tests; see [backtest-light].
#'   `NULL` gives the tests.
#' @param side For use with `VaR`, or with a table of it: `"long"`, or
#'   `"short"` for a position that loses when the returns rise. A breach is then
#'   `actual > VaR`, and the result has `tau = 1 - alpha`. If the returns are
#'   the position's own profits, as in a book, it is `"long"`. You must give it
#'   if the run has the level `1 - alpha`.
#' @param n.ahead A whole number: how many periods each forecast covers, if one
#'   is made in every period. `actual` must then hold the overlapping sums.
#'   A run knows its own.
#' @return A data frame of class `qdar_backtest`, with a row for each level and
#'   run. [print()] shows the main columns, and any that you add.
#'   \describe{
#'     \item{`model`}{The label of the run, if there are several.}
#'     \item{`tau`, `n.ahead`, `n`}{The level, the horizon and the number of
#'       forecasts.}
#'     \item{`breaches`, `expected`, `zone`}{The number of breaches, the number
#'       that correct forecasts would have on average, and the traffic light.}
#'     \item{`hits`, `ecr`}{The number and the share of returns strictly *below*
#'       their forecast, in either tail. The share, or empirical coverage rate,
#'       should be near `tau`.}
#'     \item{`loss`, `fz_loss`}{The mean check loss and, if there is an ES, the
#'       mean Fissler-Ziegel loss. Lower is better.}
#'     \item{`*_p`}{The p-values that are described below.}
#'     \item{`*_stat`, `*_df`}{The statistics and degrees of freedom of the
#'       tests `uc`, `cc`, `dq`, `duration`, `es`, `dm` and `dm_fz`, and the
#'       statistic of `es_bias`.}
#'     \item{`note`}{Why a value is `NA` or needs care; otherwise `""`.}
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
