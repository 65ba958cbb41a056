# Rolls any model: in its own way if it has one, and else by a fit to each
# window.

#' Check a run's model against its first window.
#' @param model List from `model_named()`.
#' @param series A `qdar_series`.
#' @param plan List from `plan_run()`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @return List of the order `p`, the names of the coefficients (`terms`), the
#'   shortest window (`needed`), the `settings` to report, and `run`: a function
#'   of a plan, which gives what `roll_blocks()` does.
#' @noRd
prepare_run <- function(model, series, plan, args) {
  settings <- c(
    check_settings(plan$centring, "none", bandwidth_rules[1L], plan$control),
    args[c("delay", "innovations")]
  )
  spec <- model$specify(series, args, settings, window_rows(plan))
  spec <- with_horizon(spec, args[["horizon"]], length(series$rows))
  needed <- model$needed(spec, plan$steps) + overlap_needed(spec)
  check_first_window(plan, needed)
  warned <- check_returns(series, model$any_mean || allows_mean(spec),
    any_calendar = model$any_calendar
  )
  if (plan$simulated && has_outside(spec)) {
    qdar_abort(c(
      "With regressors, {.arg n.ahead} must be 1: later steps would need their
       future values.",
      i = "Drop {.arg xreg} and {.arg scale_xreg}, or forecast one step."
    ))
  }
  window <- function(rows, plan, spec) {
    series[c("values", "time")] <- plan[c("values", "time")]
    part <- subset_series(series, rows)
    new_setup(NULL, part, spec_rows(spec, rows), settings)
  }
  model$warn_window(window(window_rows(plan), plan, spec), plan$tau, warned)
  options <- names(model_options(model$name))
  terms <- c(rownames(spec$terms), spec[["level_term"]])
  list(
    p = if ("p" %in% options) spec$p, terms = terms, needed = needed,
    settings = c(
      storable_arguments(args[setdiff(options, c("p", "center"))], series),
      list(regressors = colnames(spec$regressors), chosen = is.null(args$p))
    ),
    run = function(plan) {
      # Each history of a book has its own.
      if (!is.null(plan[["events"]])) spec$events <- plan$events
      block <- function(known, times) {
        refit_block(model, plan, \(at) window(at, plan, spec), known, times)
      }
      model$roll(plan, spec_rows(spec, seq_along(plan$values))) %||%
        roll_blocks(plan, block, terms)
    }
  )
}

#' Fit one window, and forecast from it.
#' @inheritParams prepare_run
#' @param window Function of positions, which gives their `new_setup()`.
#' @param known,times Integer vectors: the positions to fit and to forecast.
#' @return A block for `roll_blocks()`.
#' @noRd
refit_block <- function(model, plan, window, known, times) {
  sample <- window(known)
  fit <- try_window(model$estimate(sample, plan$tau))
  if (is.null(fit)) {
    return(NULL)
  }
  class(fit) <- model$class
  before <- function(time) {
    history <- window(known[1L]:(time - 1L))
    history$center <- sample$center
    history$xreg_center <- sample[["xreg_center"]]
    history
  }
  raw <- if (!plan$simulated) {
    first <- length(known) + 1L
    past <- model$one_step(fit, before(max(times)), plan$tau, plan$es, first)
    # The last sums of the series have no outcome, and are passed over.
    lapply(Filter(is.matrix, past), function(x) {
      x[times - max(known), , drop = FALSE]
    })
  } else {
    distribution <- predictive(fit, plan[["growth"]])
    roll_sums(plan, times, function(time) distribution(before(time)))
  }
  theta <- fit$coefficients
  if (!is.null(fit$spec[["level_term"]])) {
    shared <- seq_len(nrow(fit$spec$terms))
    theta <- rbind(theta[shared] %o% plan$tau^0, theta[-shared])
  }
  c(raw, fit[c("loss", "converged")], list(
    coefficients = theta, center = sample$center
  ))
}

#' @param fit The unevaluated fit to a window. The run has its own warnings.
#' @return That fit, or `NULL` if the window cannot bear it.
#' @noRd
try_window <- function(fit) {
  tryCatch(
    quietly(fit),
    qdar_error_rank = function(error) NULL,
    qdar_error_short = function(error) NULL
  )
}

#' Forecast the sums of `plan$steps` observations, as [risk_forecast()] does
#' @inheritParams roll_compiled
#' @param times Integer vector: the first position of each sum.
#' @param distribution_at Function of one of `times`, which gives a list from
#'   `predictive()`.
#' @return Raw forecasts. A sum is flipped if its first step is, and `NA` if its
#'   paths explode.
#' @noRd
roll_sums <- function(plan, times, distribution_at) {
  tau <- plan$tau
  join_fields(join = rbind, lapply(times, function(time) {
    distribution <- distribution_at(time)
    first <- rearrange_and_flag(distribution$step(tau, TRUE), tau, TRUE, TRUE)
    # One seed for all times keeps a forecast apart from where the run began.
    sums <- tryCatch(qdar_error_explosive = function(error) NULL, simulate_sums(
      distribution, tau, first, plan$steps, plan$nsim, plan$seed, plan$steps
    ))
    if (!is.null(plan$progress)) plan$progress(match(time, plan$times))
    if (is.null(sums)) {
      return(raw_forecasts(NA * tau, NA_real_))
    }
    raw_forecasts(
      sums$quantile[plan$steps, ], sums$excess[plan$steps, ], 0, first$flipped
    )
  }))
}
