#' Add moving averages and an intercept to a model
#'
#' Volatility in daily returns lasts for months, which a few lags cannot follow.
#' The argument `terms` of [qdar()], [sqdar()], [cqdar()], [qdar_order()] and
#' [roll_forecast()] adds moving averages of past returns to the scale part of a
#' model, as in `terms = ~ ewma(0.94) + ewma(0.85, of = "falls", power = 1)`.
#' The functions below exist only inside that formula. Their arguments may be
#' variables.
#'
#' | term | adds | name of its coefficient |
#' |---|---|---|
#' | `sma(k, of, power)` | the mean of the last `k` values | `sma22` |
#' | `ewma(decay, of, power)` | an exponentially weighted mean | `ewma0.94` |
#' | `ewma()` | the same, with its decay estimated | `ewma`, `ewma_decay` |
#' | `intercept()` | a constant, to the location part | `intercept` |
#'
#' Both kinds of average are taken of \eqn{x_t = |y_t|^{power}}{x[t] =
#' |y[t]|^power}, where `power` is 2 (the default) or 1. With `power = 1` the
#' mean is squared afterwards, so that the term still has the units of
#' \eqn{y^2}, but one large jump inflates it less. With `of = "falls"` the rises
#' count as 0, and with `of = "rises"` the falls do; the default is `"all"`.
#' These choices show in the name of the coefficient, as in
#' `ewma0.85_falls_abs`.
#'
#' [qar()] has no root, and takes the same averages as sizes: with `power = 1`
#' the mean itself, and with `power = 2` its square root.
#'
#' `of` may also name a column of `xreg` or `scale_xreg`, or the argument itself
#' if it is one unnamed series. The term is then the plain mean of that
#' regressor, with no `power`, and stands in the same part of the model. So
#' `sma(5, of = "rv") + sma(22, of = "rv")` adds the weekly and the monthly mean
#' of a realised variance, as `sma5_rv` and `sma22_rv`. An `ewma()` of a
#' regressor needs its decay.
#'
#' The argument `windows = k` is shorthand for `sma(k)`, and `leverage = k` for
#' `sma(k, of = "falls")`. Their coefficients have names such as `window22` and
#' `leverage5`.
#'
#' Use `intercept()` with care. It and `b`, the constant of the scale part, can
#' each shift the quantile, so the data can hardly tell them apart. The loss
#' then has many minima, and the search is far slower. In short samples both
#' estimates can be huge and cancel each other. To allow for a mean,
#' `center = TRUE` is more stable.
#'
#' @section The exponentially weighted mean:
#' The *decay* \eqn{d}, between 0 and 1, is the weight of each observation
#' relative to the one after it. The term for time \eqn{t} is
#' \deqn{\sum_{j=1}^{t-1} d^{j-1} x_{t-j} \Big/ \sum_{j=1}^{t-1} d^{j-1}.}{sum_j
#'   d^(j-1) x[t-j] / sum_j d^(j-1), for j = 1, ..., t - 1.}
#' This needs no starting value, so it uses nothing from the future, and it soon
#' equals the usual recursion \eqn{E_t = d E_{t-1} + (1 - d) x_{t-1}}{E[t] = d
#' E[t-1] + (1 - d) x[t-1]}. The first `r ewma_warm_up` observations serve only
#' to start it. With `p = 0, terms = ~ ewma()`, the model is the quantile of a
#' GARCH(1,1), and the decay is GARCH's coefficient on the last variance.
#'
#' If you leave the decay out, it is estimated like any other coefficient. Each
#' level gets the decay between `r min(decay_grid)` and `r max(decay_grid)` that
#' minimises its loss, which takes some thirty fits, and all standard errors and
#' tests allow for the estimation. The weights are computed with a fixed decay
#' of `r pilot_decay`, so that the losses at different decays can be compared.
#' The bootstrap refits a linear approximation in the decay around its estimate.
#' Near the median the scale part vanishes, and the decay has no meaning. See
#' [qdar_accuracy] for the coverage of its confidence interval.
#'
#' @examples
#' # Long memory, and more weight on falls
#' qdar(sp500_daily,
#'   p = c(1, 0), weights = "volatility",
#'   terms = ~ ewma(0.94) + ewma(0.85, of = "falls", power = 1)
#' )
#'
#' # An estimated decay
#' fit <- qdar(sp500_daily, p = 0, weights = "volatility", terms = ~ ewma())
#' confint(fit, "ewma_decay")
#' @name qdar_terms
NULL
