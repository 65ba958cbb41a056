# The benchmarks that roll: historical simulation, RiskMetrics, and a function
# of the user's.

# RiskMetrics' decay for daily returns.
riskmetrics_decay <- 0.94

hs_model <- list(
  label = function(p) "historical simulation",
  options = list(), simulates = FALSE,
  prepare = function(series, plan, args) {
    check_returns(series, TRUE)
    list(needed = plan$steps + 1L, block = function(known, times, plan) {
      sample <- period_sums(plan$values[known], plan$steps)
      stack_outlooks(rep(list(sample_outlook(sample, plan$tau)), length(times)))
    })
  }
)

riskmetrics_model <- list(
  label = function(p) "RiskMetrics",
  options = list(center = FALSE), simulates = FALSE,
  prepare = function(series, plan, args) {
    check_returns(series, plan$center)
    terms <- ewma_terms("variance", riskmetrics_decay)
    list(
      needed = first_time(terms), smooth_tails = TRUE,
      block = function(known, times, plan) {
        riskmetrics_block(plan, terms, known, times)
      }
    )
  }
)

#' @param plan List from `plan_run()`.
#' @param terms Data frame from `ewma_terms()`: the variance.
#' @param known,times Integer vectors: the window, and the positions to
#'   forecast.
#' @return A block for `roll_blocks()`.
#' @noRd
riskmetrics_block <- function(plan, terms, known, times) {
  center <- if (plan$center) mean(plan$values[known]) else 0
  history <- plan$values[known[1L]:(max(times) - 1L)] - center
  at <- times - known[1L] + 1L
  variance <- cpp_design(history, terms, at[1L], max(at))$z[at - at[1L] + 1L]
  # A series that has stood still gives no forecast.
  sigma <- sqrt(plan$steps * replace(variance, variance == 0, NA))
  outlook <- new_outlook(
    plan$steps * center + outer(sigma, stats::qnorm(plan$tau)),
    outer(sigma, normal_excess(plan$tau))
  )
  c(outlook, list(center = center))
}

function_model <- list(
  label = function(p) "your own function",
  options = list(), simulates = FALSE,
  prepare = function(series, plan, args) {
    check_returns(series, TRUE)
    forecast <- own_forecaster(args$model, plan)
    block <- function(known, times, plan) {
      own_block(forecast, plan$values[known], plan)
    }
    list(needed = 1L, smooth_tails = TRUE, block = block)
  }
)

#' @param model Function.
#' @param plan List from `plan_run()`.
#' @return Function of the history.
#' @noRd
own_forecaster <- function(model, plan) {
  if ("n.ahead" %in% names(formals(model))) {
    return(function(history) model(history, plan$tau, n.ahead = plan$steps))
  }
  function(history) model(history, plan$tau)
}

#' @param forecast Function from `own_forecaster()`.
#' @param history Double vector: the window.
#' @param plan List from `plan_run()`.
#' @return A block for `roll_blocks()`: one forecast, or the `error`.
#' @noRd
own_block <- function(forecast, history, plan) {
  value <- tryCatch(forecast(history), error = pass_time_limit)
  if (inherits(value, "error")) {
    return(list(error = conditionMessage(value)))
  }
  tau <- plan$tau
  if (!is.list(value)) value <- list(quantile = value)
  quantile <- own_figures(value[["quantile"]], "quantile", tau)
  excess <- if (plan$es) {
    tail_sign(tau) * (quantile - own_figures(value[["es"]], "es", tau))
  }
  if (any(excess <= 0, na.rm = TRUE)) {
    qdar_abort(c(
      "{.arg model} returned an {.field es} that is not beyond its
       {.field quantile}.",
      i = "Give both as returns: in the lower tail, {.field es} is the more
           negative."
    ))
  }
  sample <- period_sums(history, min(plan$steps, length(history)))
  new_outlook(quantile, excess, sample_outlook(sample, tau)$side)
}

#' @param x Any object: what the user's model returned as `field`.
#' @param field String.
#' @param tau Double vector of levels.
#' @return Double vector with a value for each level.
#' @noRd
own_figures <- function(x, field, tau) {
  if (is.logical(x) && length(x) > 0L && all(is.na(x))) {
    return(NA * tau)
  }
  if (!is.numeric(x) || length(x) != length(tau)) {
    qdar_abort(c(
      "{.arg model} must return {length(tau)} number{?s} as its
       {.field {field}},
       one for each level, not {describe(x)}.",
      i = "Return the quantiles, or for {.code es = TRUE} a list of
           {.field quantile} and {.field es}."
    ))
  }
  as.double(x)
}
