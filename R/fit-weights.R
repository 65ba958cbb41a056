# Whether the self-weights have done a fit harm.

# The cubic weights suit a series up to this many times `weight_scale` in size.
# The paper's weekly returns have a robust scale of 2.
largest_suited_scale <- 2.25

# The ratio of two check losses that is worth a warning. Any weights cost
# something in a short sample, which is allowed 20 / n more.
costly_loss_ratio <- 1.1

#' Raise at most one warning about the weights of some models.
#' @param setups List of `qdar`, or of lists from `new_setup()`, which are then
#'   estimated only if their weights are in doubt.
#' @param tau Double vector of levels.
#' @param weights Double vector: the weights of the first.
#' @return `NULL`.
#' @noRd
warn_about_weights <- function(setups, tau, weights) {
  if (warn_few_effective(weights, setups[[1L]]$spec$weighting$kind)) {
    return(NULL)
  }
  for (setup in setups) {
    if (!exceeds_weight_scale(setup)) next
    # Rolling goes on past a window that cannot be fitted.
    cost <- tryCatch(weights_cost(setup, tau), qdar_error_rank = function(e) 1)
    costly <- which(cost > costly_loss_ratio + 20 / length(weights))
    if (length(costly) > 0L) {
      return(warn_costly_weights(setup$series$name, tau[costly], cost[costly]))
    }
  }
}

#' The screen that spares most fits a second one.
#' @param setup A `qdar`, or a list from `new_setup()`.
#' @return A flag: is the series large for the scale of its weights?
#' @noRd
exceeds_weight_scale <- function(setup) {
  weighting <- setup$spec$weighting
  # An equation with shrinkage cannot be fitted again by itself.
  if (!weighting$kind %in% c("cubic", "efficient") || is.na(weighting$scale) ||
    setup$spec$penalised) {
    return(FALSE)
  }
  cpp_robust_scale(setup$series$values - setup$center) >
    largest_suited_scale * weighting$scale
}

#' @inheritParams exceeds_weight_scale
#' @param tau Double vector of levels; of a `qdar`, its own.
#' @return Double vector: the unweighted check loss at each level, over that of
#'   a quick fit with `weight_scale = "auto"`.
#' @noRd
weights_cost <- function(setup, tau) {
  loss <- function(fit) colSums(check_loss(fit$residuals, tau))
  fit <- if (!is.null(setup[["residuals"]])) setup else refit_levels(setup, tau)
  setup$spec$weighting$scale <- NA_real_
  setup$settings$control$effort <- 0
  loss(fit) / loss(refit_levels(setup, tau))
}

#' @param name String: the name of the series.
#' @param tau,cost Double vectors: levels, and their `weights_cost()`.
#' @return `NULL`.
#' @noRd
warn_costly_weights <- function(name, tau, cost) {
  qdar_warn(c(
    "The weights all but ignore the volatile periods of {.field {name}}, and
     the fit is poor at {.arg tau} = {format_levels(tau)}.",
    x = "Its mean check loss is {if (length(tau) > 1L) 'up to ' else ''}{round(
         100 * (max(cost) - 1))}% higher than with weights that suit the size
         of the series.",
    i = "Use {.code weight_scale = \"auto\"}."
  ), c("qdar_warning_weight_scale", "qdar_warning_weights"))
}

#' Step two of the efficient weights.
#' @inheritParams linearise
#' @param coefficients Double matrix: the estimates of step one, by level.
#' @return Double matrix: observations by levels.
#' @noRd
efficient_weights <- function(problem, terms, coefficients, tau) {
  problem <- linearise(problem, terms, coefficients, tau)
  gamma <- linear_coefficients(problem, coefficients)
  gamma <- gamma[terms$part != "location", , drop = FALSE]
  vapply(seq_len(ncol(gamma)), function(k) {
    cpp_efficient_weights(problem_levels(problem, k)$z, gamma[, k])
  }, problem$y)
}

#' Warn of the regressors and the weights, as a fit to a run's first window
#' would.
#' @param setup List from `new_setup()`.
#' @param tau Double vector of levels.
#' @param warned Flag: has `check_returns()` warned? Poor weights then follow.
#' @return `NULL`.
#' @noRd
warn_first_window <- function(setup, tau, warned) {
  warn_far_regressors(setup)
  weights <- self_weights(setup$spec, model_data(setup))
  # A window that cannot be fitted at all gets its own warning.
  if (!warned && all(is.finite(weights))) {
    warn_about_weights(list(setup), tau, weights)
  }
}
