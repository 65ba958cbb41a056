#' Paths, spillovers over time and CoVaR of a system
#'
#' A fit from [mqdar()] gives the next quantiles of its series, each by itself.
#' To look further ahead, or to ask what happens to one series when another is
#' in distress, the package turns it into a *joint process*. That process serves
#' [simulate()][simulate.qdar], [impulse_response()], [risk_forecast()] and the
#' later steps of [predict()][mqdar-methods], with or without a penalty.
#' `vignette("systems")` has a worked case, and measures the forecasts.
#'
#' @section The equations:
#' The equations are refitted at the levels 0.05, 0.1, 0.25, 0.75, 0.9 and 0.95.
#' A fitted quantile can be absurd after a move far larger than usual, so these
#' fits differ from yours in two ways.
#'
#' * Every coefficient of a square keeps the sign of its tail, or is 0. So no
#'   large move can narrow a tail through the scale part. The location part can
#'   still shift it, as it should, and a forecast that it flips gets a warning.
#' * The weights are averaged over the series, as [mqdar()] describes for many
#'   series. Days after large moves then keep more of their say.
#'
#' The VaR of [risk_forecast()] is therefore not minus the quantile of
#' `predict()`, whose first step is by your own coefficients. For a forecast,
#' prefer the former. Penalties and estimated decays are held at their values
#' for the fit's first level. The process of the last system is kept in memory,
#' so further questions about it are quick.
#'
#' @section How the series move together:
#' On each day of the sample, each series fell at some level of its fitted
#' distribution. A step of a path draws one of those days at random, and gives
#' every series the quantile at its level of that day. So series that crash
#' together in the data do so in the paths. This dependence is taken to be the
#' same at all times. If it has grown, as it can in a crisis, the MES is too
#' low.
#'
#' The six quantiles are sorted, and joined by straight lines against
#' \eqn{\log(\tau / (1 - \tau))}{log(tau / (1 - tau))}. Beyond the ends, the
#' line has the slope between the first and the last. The shape of a tail thus
#' comes from the data, and no step is more extreme, for its scale, than the
#' most extreme day of the sample. The figures of the next period are computed
#' from all the days, and need no simulation.
#'
#' @section CoVaR and marginal expected shortfall:
#' A series is *in distress* when its loss is at or beyond its VaR, which has
#' the probability `alpha`. With `given`, [risk_forecast()] adds two figures for
#' each series, both as losses:
#'
#' * `CoVaR` is its VaR at the same `alpha`, given that distress. A 5% CoVaR
#'   should be exceeded on 5% of the days of distress. Another usual definition
#'   puts the given series exactly *at* its VaR, and mostly gives a smaller
#'   figure.
#' * `MES`, the marginal expected shortfall, is its mean loss given that
#'   distress. For the given series itself, that is the ES. For a bank's
#'   exposure to a crash of the market, make an index one of the series, and
#'   give that.
#'
#' With `side = "short"` every position is short, so distress is a rise. Beyond
#' one period, both the distress and the losses are of the sums up to that
#' horizon, and come from `nsim` paths. Only `alpha^2 * nsim` of these lie
#' beyond a CoVaR, so it varies far more between runs than the VaR does.
#'
#' A CoVaR is a far tail, and rests on few days: about 5 of 2000 lie beyond it
#' at an `alpha` of 0.05. If fewer than one is expected, there is a warning. A
#' fit also lies closer to the far tail of its own sample than to that of new
#' days. So for the next period's CoVaR, the sample is cut into quarters, and
#' the levels of each come from a fit to the other three.
#'
#' @section Bands:
#' The bands of [impulse_response()] come from refits of the process to samples
#' that are drawn from it. They take seconds for a few series, and a minute or
#' more for 20. For a fit with `penalty` or `rank`, the refits have no penalty,
#' and the band lies around the response without one, but always holds your
#' fit's. It is therefore wide.
#'
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets))
#' system <- mqdar(returns, terms = ~ ewma(0.9))
#' risk_forecast(system, 0.05, given = "DAX")
#'
#' set.seed(1)
#' plot(impulse_response(system, c(DAX = -5), n.ahead = 5, draws = 0))
#' cor(simulate(system)$sim_1, method = "spearman")
#' @name mqdar_forecasting
NULL
