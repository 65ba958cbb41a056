# The benchmarks that roll: historical simulation and RiskMetrics.

# RiskMetrics' decay for daily returns.
riskmetrics_decay <- 0.94

# Those that can give risk_forecast() a second opinion.
opinions <- c("hs", "riskmetrics")

#' @inherit define_model params return
#' @param block Function like `hs_block()`.
#' @param ... Passed to `define_model()`.
#' @noRd
benchmark_model <- function(label, block, needed, ...) {
  c(block = block, define_model(
    label = label, needed = needed, ...,
    specify = function(series, arguments, settings, rows) {
      new_spec(NULL, NULL, !isFALSE(settings$center))
    },
    roll = function(plan, spec) {
      roll_blocks(plan, function(known, times) block(plan, spec, known, times))
    }
  ))
}

#' Today's VaR and ES by a benchmark, as a run would forecast them.
#' @param series A `qdar_series`.
#' @param request List of `alpha`, `steps`, `side`, `model` and `window`.
#' @return A `qdar_risk`.
#' @noRd
unfitted_risk <- function(series, request) {
  model <- model_named(request$model)
  n <- length(series$values)
  window <- request[["window"]] %||% n
  needed <- model$needed(NULL, request$steps)
  if (window > n || window < needed) {
    qdar_abort("{.arg window} is {window}, but {model$label} needs at least
                {needed} observations here, and there are {n}.")
  }
  if (!model$parametric) {
    warn_extreme_levels(request$alpha, window, series$time, "alpha")
  }
  tau <- loss_levels(request$alpha, request$side)
  raw <- join_fields(join = rbind, lapply(seq_len(request$steps), function(k) {
    plan <- list(values = series$values, steps = k, tau = tau)
    model$block(plan, list(center = FALSE), n - window + 1:window, n + 1L)
  }))
  if (anyNA(raw$quantile)) {
    qdar_abort("The last {window} observations are all 0.", "qdar_error_flat")
  }
  new_risk(
    rearrange_and_flag(raw, tau, TRUE, TRUE), request$alpha, request$side,
    series, sprintf("%s on the last %d observations", model$label, window)
  )
}

#' @return List from `define_model()`.
#' @noRd
hs_model <- function() {
  needed <- function(spec, steps) steps + 1L
  benchmark_model("historical simulation", hs_block, needed, any_mean = TRUE)
}

riskmetrics_model <- function() {
  benchmark_model(
    "RiskMetrics", riskmetrics_block, function(...) ewma_warm_up + 1L,
    parametric = TRUE, options = list(center = FALSE)
  )
}

#' @param plan List from `plan_run()`.
#' @param spec List from `new_spec()`.
#' @param known,times Integer vectors: the window, and the positions to
#'   forecast.
#' @return A block for `roll_blocks()`.
#' @noRd
hs_block <- function(plan, spec, known, times) {
  raw <- sample_forecast(period_sums(plan$values[known], plan$steps), plan$tau)
  join_fields(rep(list(raw), length(times)), rbind)
}

#' @inherit hs_block
#' @noRd
riskmetrics_block <- function(plan, spec, known, times) {
  center <- if (spec$center) mean(plan$values[known]) else 0
  history <- plan$values[known[1L]:(max(times) - 1L)] - center
  at <- times - known[1L] + 1L
  terms <- ewma_terms("variance", riskmetrics_decay)
  variance <- cpp_design(history, terms, at[1L], max(at))$z[at - at[1L] + 1L]
  # A series that has stood still gives no forecast.
  sigma <- sqrt(plan$steps * replace(variance, variance == 0, NA))
  raw <- raw_forecasts(
    plan$steps * center + outer(sigma, stats::qnorm(plan$tau)),
    outer(sigma, normal_excess(plan$tau))
  )
  c(raw, list(center = center))
}
