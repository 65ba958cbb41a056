# The loop behind roll_forecast(). It gives an outlook with a row for each of
# `plan$times`, and with it `loss` and `status` (0 fine, 1 not converged, 2
# failed) in the same shape, `coefficients` as terms by forecasts by levels, and
# `center`.

#' Roll a model through the values of a plan, in C++ where it can be
#' @inheritParams roll_compiled
#' @param model List from the `prepare` of `roll_models()`.
#' @return List, as above.
#' @noRd
roll_plan <- function(plan, model) {
  run <- if (plan$steps == 1L && !is.null(model[["run"]])) model$run(plan)
  run %||% roll_blocks(plan, model$block, model$terms)
}

#' @inheritParams roll_blocks
#' @return List, as above, in which every forecast has failed.
#' @noRd
blank_run <- function(plan, terms) {
  shape <- c(length(plan$times), length(plan$tau))
  blank <- array(NA_real_, shape)
  c(new_outlook(blank, if (plan$es) blank, 0), list(
    loss = blank, status = array(2L, shape), center = numeric(shape[1L]),
    coefficients = array(NA_real_, c(length(terms), shape))
  ))
}

#' Roll a model whose fits are driven from R
#' @inheritParams roll_compiled
#' @param block Function of `known`, the positions to fit; of `times`, those to
#'   forecast, each from the values before it; and of the `plan` that holds the
#'   values. It returns `NULL` if it fails, else an outlook. That may also hold
#'   `coefficients` (terms by levels), `loss` and `converged` (by level), and
#'   `center`.
#' @param terms Character: the names of the coefficients.
#' @return List, as above, with the `error` of the first block that has one.
#' @noRd
roll_blocks <- function(plan, block, terms) {
  run <- blank_run(plan, terms)
  shape <- dim(run$quantile)
  fields <- c("quantile", if (plan$es) "excess", "side", "turned")
  origins <- fit_origins(plan$times, plan$start, plan$refit_every)
  for (rows in split(seq_along(origins), origins)) {
    known <- window_rows(plan, origins[rows[1L]])
    fit <- complete_block(block(known, plan$times[rows], plan), shape[2L])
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

#' Forecast the sums of `plan$steps` observations, as [risk_forecast()] does
#' @inheritParams roll_compiled
#' @param times Integer vector: the first position of each sum.
#' @param distribution_at Function of one of `times`, which gives a list from
#'   `new_predictive()`.
#' @return An outlook. A sum is flipped if its first step is, and `NA` if its
#'   paths explode.
#' @noRd
roll_sums <- function(plan, times, distribution_at) {
  tau <- plan$tau
  stack_outlooks(lapply(times, function(time) {
    distribution <- c(distribution_at(time), growth = plan[["growth"]])
    first <- settle_outlook(distribution$step(tau, TRUE), tau, TRUE, TRUE)
    # One seed for all times keeps a forecast apart from where the run began.
    sums <- tryCatch(qdar_error_explosive = function(error) NULL, simulate_sums(
      distribution, tau, first, plan$steps, plan$nsim, plan$seed, plan$steps
    ))
    if (!is.null(plan$progress)) plan$progress(match(time, plan$times))
    if (is.null(sums)) {
      return(new_outlook(NA * tau, NA_real_))
    }
    new_outlook(
      sums$quantile[plan$steps, ], sums$excess[plan$steps, ], 0, first$flipped
    )
  }))
}
