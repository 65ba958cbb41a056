#' Terms by formula
#'
#' The argument `terms` of [qdar()], [qdar_order()], [cqdar()] and
#' [roll_forecast()] adds terms to a model, as in
#' `terms = ~ ewma(0.94) + ewma(0.85, of = "falls", power = 1)`. The words have
#' their meaning only inside that formula. Their arguments may be variables.
#'
#' | word | adds | coefficient |
#' |---|---|---|
#' | `sma(k, of, power)` | to the scale, a mean of `k` past values | `sma22` |
#' | `ewma(decay, of, power)` | to the scale, a fading mean | `ewma0.94` |
#' | `ewma()` | the same, with its decay estimated | `ewma`, `ewma_decay` |
#' | `intercept()` | to the location, a constant | `intercept` |
#'
#' Both means are of \eqn{x_t = |y_t|^{power}}{x[t] = |y[t]|^power}. With
#' `of = "falls"` the rises count as 0, and with `of = "rises"` the falls do;
#' the default is `"all"`. `power` is 2, the default, or 1. With 1 the mean is
#' squared, so that the term has the units of \eqn{y^2}; one large jump then
#' inflates it less. Such terms are named like `ewma0.85_falls_abs`.
#'
#' `windows = k` is shorthand for `sma(k)`, and `leverage = k` for
#' `sma(k, of = "falls")`. They name their coefficients like `window22` and
#' `leverage5`.
#'
#' `intercept()` and `b` are hard to tell apart, as either can give the quantile
#' its level. The loss then has many minima, so the search is far slower. In
#' short samples both estimates can be huge, and cancel each other. To allow for
#' a mean, `center = TRUE` is steadier.
#'
#' @section The exponential mean:
#' With a decay \eqn{d} between 0 and 1, the term for time \eqn{t} is
#' \deqn{\sum_{j=1}^{t-1} d^{j-1} x_{t-j} \Big/ \sum_{j=1}^{t-1} d^{j-1}.}{
#'   sum_j d^(j-1) x[t-j] / sum_j d^(j-1), for j = 1, ..., t - 1.}
#' It needs no start-up value, so it cannot look ahead, and it soon equals the
#' recursion \eqn{E_t = d E_{t-1} + (1 - d) x_{t-1}}{E[t] = d E[t-1] + (1 - d)
#' x[t-1]}. The first `r ewma_warm_up` observations serve only as its past.
#' `p = 0, terms = ~ ewma()` is the quantile of a GARCH(1,1), whose coefficient
#' on the last variance is the decay.
#'
#' An estimated decay is a coefficient like the others: each level has its own,
#' which minimises that level's loss between `r min(decay_grid)` and
#' `r max(decay_grid)`, and all standard errors and tests allow for it. The
#' weights take it as `r pilot_decay`, so that losses at different decays can be
#' compared. The bootstrap refits a model that is linear in the decay around its
#' estimate. Near the median the scale part vanishes, and the decay means
#' nothing. The search costs some thirty fits a level. See [qdar_accuracy] for
#' the coverage of its interval.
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
