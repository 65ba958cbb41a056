# From checked arguments to a finished run, for any model.

#' Roll a model through a series
#' @param series A `qdar_series`.
#' @param start Integer: the first position to forecast.
#' @param args Named list: the arguments of [roll_forecast()].
#' @param prepare Function like `prepare_run()`.
#' @param history_at `NULL`, or as for `roll_histories()`.
#' @return A `qdar_roll` without its call.
#' @noRd
run_model <- function(series, start, args, prepare = prepare_run,
                      history_at = NULL) {
  model <- model_named(model_name(args$model))
  args <- model_arguments(model$name, args)
  plan <- plan_run(series, start, model, args)
  plan$progress <- progress_reporter(args$progress, length(plan$times))
  prepared <- prepare(model, series, plan, args)
  plan$needed <- prepared$needed
  if (!model$parametric) warn_extreme_levels(plan$tau, plan$size, series$time)
  run <- if (is.null(history_at)) {
    prepared$run(plan)
  } else {
    roll_histories(plan, prepared, history_at)
  }
  if (plan$refit_every > 1L && isTRUE(run$always_refitted)) {
    plan$refit_every <- 1L
    qdar_inform(c(
      i = "{.arg model} was called for every forecast, whatever
           {.arg refit_every} is. To keep its fit between refits, let it return
           a function that makes the forecasts."
    ), "qdar_message_refit")
  }
  times <- plan$times[-length(plan$times)]
  settings <- list(
    window = if (plan$window > 0L) plan$window, refit_every = plan$refit_every,
    center = plan$centring, control = args$control, rearrange = plan$rearrange,
    nsim = if (!is.null(plan$seed)) plan$nsim
  )
  structure(c(
    list(
      format_version = format_version, call = NULL, model = model$name,
      p = prepared$p, tau = plan$tau, start = start, n.ahead = plan$steps,
      time = series_time(series, times),
      actual = period_sums(series$values, plan$steps)[times]
    ),
    collect_run(run, plan, prepared$terms),
    list(series = series, settings = c(settings, prepared$settings))
  ), class = "qdar_roll")
}

#' Sort, flag and label the forecasts of a run
#' @param run List from `roll_compiled()` or `roll_blocks()`.
#' @param plan List from `plan_run()`.
#' @param terms Character or `NULL`: the names of the coefficients.
#' @return List of the fields that have a value for each forecast. The forecast
#'   that follows the series is set apart, as `ahead`.
#' @noRd
collect_run <- function(run, plan, terms) {
  failed <- !is.finite(run$quantile)
  if (plan$es) failed <- failed | !is.finite(run$excess)
  run$quantile[failed] <- NA
  run$status[failed] <- 2L
  last <- nrow(failed)
  if (all(failed[-last, ])) refuse_failed_run(run[["error"]])
  reported <- rearrange_and_flag(run, plan$tau, plan$rearrange, plan$es)
  figures <- list(
    quantile = reported$quantile, es = reported$es,
    status = c("ok", "not converged", "failed")[run$status + 1L],
    flipped = reported$flipped, loss = run$loss
  )
  labels <- level_labels(plan$tau)
  take <- function(values, rows) {
    if (!is.null(values)) {
      matrix(values, last, dimnames = list(NULL, labels))[rows, , drop = FALSE]
    }
  }
  coefficients <- array(
    run$coefficients, c(length(terms), dim(failed)), list(terms, NULL, labels)
  )
  c(lapply(figures, take, -last), list(
    coefficients = coefficients[, -last, , drop = FALSE],
    center = run$center[-last], ahead = lapply(figures, take, last),
    error = run[["error"]]
  ))
}

#' @param error String or `NULL`: the first error of the user's function.
#' @return Does not return.
#' @noRd
refuse_failed_run <- function(error) {
  if (!is.null(error)) {
    qdar_abort(c(
      "{.arg model} failed on every window, so there are no forecasts.",
      x = "Its first error was: {error}",
      i = "It is called as {.code model(history, tau)}."
    ))
  }
  qdar_abort(c(
    "No window of {.arg y} gives a finite forecast from a design of full rank.",
    i = "This happens when the series takes very few values, or a regressor
         repeats another term. Check the data, or use a smaller model or a
         longer {.arg window}."
  ), "qdar_error_rank")
}

#' Count the origins with each kind of trouble
#' @param run A `qdar_roll`.
#' @return Character vector of sentences, named by kind; empty if all is well.
#' @noRd
run_trouble <- function(run) {
  flags <- list(
    failed = run$status == "failed",
    convergence = run$status == "not converged", sign = run$flipped
  )
  what <- c(
    failed = "the window could not be fitted, and the forecast is NA",
    convergence = "the search did not converge",
    sign = "a tail forecast or its scale part flipped its sign"
  )
  vapply(names(flags)[vapply(flags, any, NA)], function(kind) {
    at <- which(rowSums(flags[[kind]]) > 0)
    sprintf(
      "At %d of %d times %s (first at %s).", length(at), length(run$time),
      what[[kind]], format(run_time(run, at[1L]))
    )
  }, "")
}

#' @param run A `qdar_roll`.
#' @return `NULL`, after one warning for each kind of trouble.
#' @noRd
warn_about_run <- function(run) {
  trouble <- run_trouble(run)
  advice <- c(
    failed = "The series takes too few values there; try a longer
              {.arg window}. The column {.field status} of
              {.fn as.data.frame} marks them.",
    convergence = "The column {.field status} of {.fn as.data.frame} marks
                   them.",
    sign = "They lie on the wrong side, most often after values unlike those
            that were fitted. The column {.field flipped} of
            {.fn as.data.frame} marks them."
  )
  if (!is.null(run[["error"]])) {
    advice[["failed"]] <- "The first error of {.arg model} was: {run$error}"
  }
  for (kind in names(trouble)) {
    qdar_warn(
      c("{trouble[[kind]]}", i = advice[[kind]]), paste0("qdar_warning_", kind)
    )
  }
}
