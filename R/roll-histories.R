# Rolls a model when each forecast has a history of its own, as in a book whose
# positions change. Forecasts whose histories just grow are rolled together, as
# those of a series are. So only the past decides when the model is refitted.

#' @param plan List from `plan_run()`.
#' @param prepared List from `prepare_run()`.
#' @param history_at Function of one of `plan$times`. It gives a list of the
#'   `values` that are known by then, and of their `time`, `growth` and
#'   `events`.
#' @return As `roll_blocks()`.
#' @noRd
roll_histories <- function(plan, prepared, history_at) {
  run <- blank_run(plan, prepared$terms)
  fields <- c("quantile", if (plan$es) "excess", "usual_sign", "scale_flipped")
  fields <- c(fields, "loss", "status")
  times <- plan$times
  from <- 1L
  following <- history_at(times[1L])
  for (k in seq_along(times)) {
    history <- following
    following <- if (k < length(times)) history_at(times[k + 1L])
    if (extends_history(history, following, times[k + 1L] - times[k])) next
    rows <- from:k
    part <- roll_history(plan, prepared, history, rows)
    if (!is.null(part)) {
      for (field in fields) run[[field]][rows, ] <- part[[field]]
      run$coefficients[, rows, ] <- part$coefficients
      run$center[rows] <- part$center
      run$error <- run$error %||% part$error
      run$always_refitted <- part$always_refitted
    }
    if (!is.null(plan$progress)) plan$progress(k)
    from <- k + 1L
  }
  if (all(plan$refit_every > 1L, rows[1L] > 1L, !isTRUE(run$always_refitted))) {
    qdar_inform(c(
      i = "The model is also refitted whenever the book's history changes, as it
           does with its positions and with its assets' events, whatever
           {.arg refit_every} is."
    ), "qdar_message_refit")
  }
  run
}

#' @param history,following Lists from `history_at()`; the second may be `NULL`.
#' @param steps Integer: the time between them.
#' @return A flag: is the second just the first with more days?
#' @noRd
extends_history <- function(history, following, steps) {
  known <- length(history$values)
  identical(history$growth, following$growth) &&
    identical(history$events, following$events) &&
    length(following$values) == known + steps &&
    identical(following$values[seq_len(known)], history$values)
}

#' @inheritParams roll_histories
#' @param history List from `history_at()`, for the last of the forecasts.
#' @param rows Integer: their positions in `plan$times`.
#' @return As `roll_blocks()`, or `NULL` if the history cannot be fitted.
#' @noRd
roll_history <- function(plan, prepared, history, rows) {
  times <- plan$times[rows]
  plan$times <- times - max(times) + length(history$values) + 1L
  plan$start <- plan$times[1L]
  plan$window <- min(plan$window, plan$start - 1L)
  plan[names(history)] <- history
  progress <- plan$progress
  if (!is.null(progress)) {
    plan$progress <- function(done) progress(rows[1L] - 1L + done)
  }
  if (plan$start > 1L && any(history$values != 0)) prepared$run(plan)
}
