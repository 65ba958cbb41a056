# The loop behind roll_forecast(). It gives raw forecasts with a row for each of
# `plan$times`, and with it `loss` and `status` (0 fine, 1 not converged, 2
# failed) in the same shape, `coefficients` as terms by forecasts by levels, and
# `center`.

#' @inheritParams roll_blocks
#' @return List, as above, in which every forecast has failed.
#' @noRd
blank_run <- function(plan, terms) {
  shape <- c(length(plan$times), length(plan$tau))
  blank <- array(NA_real_, shape)
  c(raw_forecasts(blank, if (plan$es) blank, 0), list(
    loss = blank, status = array(2L, shape), center = numeric(shape[1L]),
    coefficients = array(NA_real_, c(length(terms), shape))
  ))
}

#' Roll a model whose fits are driven from R
#' @inheritParams roll_compiled
#' @param block Function of `known`, the positions to fit; and of `times`, those
#'   to forecast, each from the values before it. It returns `NULL` if it fails,
#'   else raw forecasts. That may also hold `coefficients` (terms by levels),
#'   `loss` and `converged` (by level), and `center`.
#' @param terms Character: the names of the coefficients.
#' @return List, as above, with the `error` of the first block that has one.
#' @noRd
roll_blocks <- function(plan, block, terms = NULL) {
  run <- blank_run(plan, terms)
  shape <- dim(run$quantile)
  fields <- c("quantile", if (plan$es) "excess", "usual_sign", "scale_flipped")
  origins <- fit_origins(plan$times, plan$start, plan$refit_every)
  for (rows in split(seq_along(origins), origins)) {
    known <- window_rows(plan, origins[rows[1L]])
    if (length(known) < plan$needed) next
    fit <- complete_block(block(known, plan$times[rows]), shape[2L])
    if (!is.null(fit$quantile)) {
      for (field in fields) run[[field]][rows, ] <- fit[[field]]
      level <- rep(seq_len(shape[2L]), each = length(rows))
      run$loss[rows, ] <- fit$loss[level]
      run$status[rows, ] <- 1L - fit$converged[level]
      run$coefficients[, rows, ] <- fit$coefficients[, level]
      run$center[rows] <- fit$center
    }
    if (is.null(run$error)) run$error <- fit$error
    if (!is.null(plan$progress)) plan$progress(max(rows))
  }
  run
}

#' Evaluate a block, and fill in what it leaves out
#' @param block The unevaluated result of a block function.
#' @param count Integer: the number of levels.
#' @return A list with every field.
#' @noRd
complete_block <- function(block, count) {
  stalled <- FALSE
  given <- withCallingHandlers(block, qdar_warning_convergence = function(w) {
    stalled <<- TRUE
    invokeRestart("muffleWarning")
  })
  fit <- list(
    coefficients = numeric(), loss = NA_real_, converged = TRUE, center = 0
  )
  fit[names(given)] <- given
  fit$coefficients <- matrix(fit$coefficients, NROW(fit$coefficients), count)
  fit$loss <- rep_len(fit$loss, count)
  fit$converged <- rep_len(fit$converged & !stalled, count)
  fit
}

#' @param times Integer vector: positions that are forecast.
#' @param start,refit_every Integers: the schedule.
#' @return Integer vector: the first position that each one's fit forecasts.
#' @noRd
fit_origins <- function(times, start, refit_every) {
  times - (times - start) %% refit_every
}

#' The observations that a fit may see
#' @param plan List from `plan_run()`.
#' @param origin Integer: the first time that the fit forecasts.
#' @return Integer vector: positions in `plan$values`.
#' @noRd
window_rows <- function(plan, origin = plan$start) {
  (if (plan$window > 0L) origin - plan$window else 1L):(origin - 1L)
}
