# The loops behind roll_forecast(). Each returns `quantile`, `loss`, `flipped`
# and `status` (0 fine, 1 not converged, 2 failed) as forecasts by levels,
# `coefficients` as terms by forecasts by levels, and `center`.

#' Roll a QDAR or a QAR, in C++
#' @param plan List from `plan_run()`.
#' @param spec List from `specify()` or `specify_rival()`.
#' @param tau Double vector of levels.
#' @return List, as above.
#' @noRd
roll_compiled <- function(plan, spec, tau) {
  weighting <- spec$weighting
  data <- cbind(plan$values, spec$regressors)
  run <- cpp_roll(
    data, spec$terms, 1L, tau, plan$start, plan$window, plan$refit_every,
    plan$center, weighting$kind, weighting$scale, as.double(weighting$given),
    plan$control, plan$progress
  )
  flipped <- any(in_scale(spec$terms))
  if (flipped) {
    levels <- rep(tau, each = length(plan$times))
    flipped <- scale_flipped(levels, run$scale_part, run$typical_scale)
    wrong_side <- abs(levels - 0.5) > 0.25 & run$quantile * (levels - 0.5) < 0
    suspects <- which(rowSums(wrong_side & !flipped, na.rm = TRUE) > 0)
    for (rows in split(suspects, (suspects - 1L) %/% plan$refit_every)) {
      flipped[rows, ] <- flipped[rows, ] |
        wrong_side[rows, ] & extrapolated_signs(plan, spec, data, run, rows)
    }
  }
  run$flipped <- run$status < 2L & flipped
  run
}

#' Which forecasts have an unusual sign, and a term outside the fitted range?
#' @inheritParams roll_compiled
#' @param data Double matrix: the series and its regressors.
#' @param run List from `cpp_roll()`.
#' @param rows Increasing integers: forecasts that were made from one fit.
#' @return Logical matrix: `rows` by levels.
#' @noRd
extrapolated_signs <- function(plan, spec, data, run, rows) {
  row <- rows[1L]
  known <- window_rows(plan, plan$times[row] - (row - 1L) %% plan$refit_every)
  times <- plan$times[rows] - known[1L] + 1L
  data <- data[known[1L]:plan$times[max(rows)], , drop = FALSE]
  data[, 1L] <- data[, 1L] - run$center[row]
  design <- cpp_design(data, spec$terms, spec$first, nrow(data))
  fitted <- seq_len(length(known) - spec$first + 1L)
  terms <- cbind(design$x, design$z)
  ahead <- t(terms[times - spec$first + 1L, , drop = FALSE])
  outside <- colSums(beyond_range(ahead, terms[fitted, , drop = FALSE])) > 0
  columns <- seq.int(row, ncol(run$coefficients), by = length(plan$times))
  quantiles <- run$center[row] + cpp_quantiles(
    design$x, design$z, run$coefficients[, columns, drop = FALSE]
  )
  usual <- colMeans(sign(quantiles[fitted, , drop = FALSE]))
  outside & sweep(run$quantile[rows, , drop = FALSE], 2L, usual, "*") < 0
}

#' Warn if the weights of the first window leave a tiny effective sample
#' @inheritParams roll_compiled
#' @return `NULL`.
#' @noRd
warn_first_weights <- function(plan, spec) {
  rows <- window_rows(plan)
  data <- cbind(plan$values, spec$regressors)[rows, , drop = FALSE]
  if (plan$center) {
    data[, 1L] <- data[, 1L] - mean(data[, 1L])
  }
  weights <- self_weights(spec_rows(spec, rows), data)
  # A window that cannot be fitted at all gets its own warning.
  if (all(is.finite(weights))) {
    warn_few_effective(weights, spec$weighting$kind)
  }
}

#' Roll a model whose fits are driven from R
#' @inheritParams roll_compiled
#' @param block Function of `known` (the centred window), `later` (the centred
#'   observations after it that its forecasts may use as lags), `p`, `tau` and
#'   `...`. It returns `NULL` if it fails, else a list of `quantile` (forecasts
#'   by levels), `coefficients` (terms by levels), `loss` and `converged`.
#' @param ... Passed to `block`.
#' @return List, as above.
#' @noRd
roll_blocks <- function(plan, spec, tau, block, ...) {
  count <- length(plan$times)
  quantile <- loss <- matrix(NA_real_, count, length(tau))
  status <- matrix(2L, count, length(tau))
  coefficients <- array(NA_real_, c(nrow(spec$terms), count, length(tau)))
  center <- numeric(count)
  for (first in seq.int(1L, count, by = plan$refit_every)) {
    rows <- first:min(count, first - 1 + plan$refit_every)
    known <- plan$values[window_rows(plan, plan$times[first])]
    later <- plan$values[plan$times[rows[-1L]] - 1L]
    shift <- center[rows] <- if (plan$center) mean(known) else 0
    fit <- block(known - shift, later - shift, spec$p, tau, ...)
    if (!is.null(fit)) {
      level <- rep(seq_along(tau), each = length(rows))
      quantile[rows, ] <- fit$quantile + shift
      loss[rows, ] <- fit$loss[level]
      status[rows, ] <- 1L - fit$converged[level]
      coefficients[, rows, ] <- fit$coefficients[, level]
    }
    if (!is.null(plan$progress)) {
      plan$progress(max(rows))
    }
  }
  list(
    quantile = quantile, loss = loss, flipped = array(FALSE, dim(status)),
    status = status, coefficients = coefficients, center = center
  )
}

#' Fit a DAR to a window and forecast from it, for `roll_blocks()`
#' @param known,later,tau Double vectors.
#' @param p Integer.
#' @param innovations String.
#' @return List or `NULL`.
#' @noRd
dar_block <- function(known, later, p, tau, innovations) {
  fit <- dar_fit(known, p)
  if (is.null(fit)) {
    return(NULL)
  }
  list(
    quantile = dar_quantiles(
      fit, c(known, later), p, length(known) + 1L, tau, innovations
    ),
    coefficients = matrix(fit$coefficients, 2L * p + 1L, length(tau)),
    loss = rep(-2 * fit$loglik, length(tau)),
    converged = rep(fit$converged, length(tau))
  )
}

#' Fit a TQAR to a window and forecast from it, for `roll_blocks()`
#' @inheritParams dar_block
#' @inheritParams tqar_fit
#' @return List or `NULL`.
#' @noRd
tqar_block <- function(known, later, p, tau, delays, control) {
  fit <- tqar_fit(known, p, tau, delays, control)
  if (is.null(fit)) {
    return(NULL)
  }
  lags <- lag_design(c(known, later), p, length(known) + 1L)
  fit$quantile <- linear_quantiles(fit, lags)
  fit
}
