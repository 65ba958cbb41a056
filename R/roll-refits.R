# Any fitted model as one that rolls: it is fitted to each window.

#' The `prepare` of `roll_models()`.
#' @param model List from `model_named()`.
#' @param series A `qdar_series`.
#' @param plan List from `plan_run()`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @return As `roll_models()` describes.
#' @noRd
prepare_refits <- function(model, series, plan, args) {
  settings <- c(
    check_settings(plan$centring, "none", bandwidth_rules[1L], plan$control),
    args[c("delay", "innovations")]
  )
  spec <- model$specify(series, args, settings, window_rows(plan))
  spec <- with_horizon(spec, args[["horizon"]], length(series$rows))
  check_first_window(plan, model$needed(spec) + overlap_needed(spec))
  suspect <- check_returns(series, allows_mean(model, spec))
  if (plan$simulated && has_outside(spec)) {
    qdar_abort(c(
      "With regressors, {.arg n.ahead} must be 1: later steps would need their
       future values.",
      i = "Drop {.arg xreg} and {.arg scale_xreg}, or forecast one step."
    ))
  }
  window <- function(rows, values = plan$values) {
    series$values <- values
    part <- subset_series(series, rows)
    new_model(NULL, part, spec_rows(spec, rows), settings)
  }
  model$warn_window(window(window_rows(plan)), plan$tau, suspect)
  held <- c(spec_arguments(spec, series), args)
  list(
    p = if ("p" %in% names(model$options)) spec$p,
    terms = c(rownames(spec$terms), model[["level_term"]]),
    smooth_tails = model$smooth, run = function(plan) {
      model$roll(plan, spec_rows(spec, seq_along(plan$values)))
    },
    settings = c(
      held[setdiff(names(model$options), c("p", "center"))],
      list(regressors = colnames(spec$regressors), chosen = is.null(args$p))
    ),
    block = function(known, times, plan) {
      refit_block(model, plan, \(rows) window(rows, plan$values), known, times)
    }
  )
}

#' Fit one window, and forecast from it.
#' @inheritParams prepare_refits
#' @param window Function of positions, which gives their `new_model()`.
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
  outlook <- if (!plan$simulated) {
    first <- length(known) + 1L
    track <- model$track(fit, before(max(times)), plan$tau, plan$es, first)
    # The last sums of the series have no outcome, and are passed over.
    lapply(Filter(is.matrix, track), function(x) {
      x[times - max(known), , drop = FALSE]
    })
  } else {
    distribution <- predictive(fit)
    roll_sums(plan, times, function(time) distribution(before(time)))
  }
  theta <- fit$coefficients
  if (!is.null(model[["level_term"]])) {
    shared <- seq_len(nrow(fit$spec$terms))
    theta <- rbind(theta[shared] %o% plan$tau^0, theta[-shared])
  }
  c(outlook, fit[c("loss", "converged")], list(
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

#' Roll a system. The runs of its series share one fit to each window.
#' @inheritParams prepare_refits
#' @return A `qdar_map` of runs.
#' @noRd
roll_system <- function(series, args) {
  args <- model_arguments("mqdar", args)
  if (!identical(as.double(args$n.ahead), 1)) refuse_system_steps()
  start <- start_position(args$start, series)
  options <- args[names(roll_models()$mqdar$options)]
  options$p <- options$p %||% 1L
  fit_to <- function(rows, plan) {
    if (is.numeric(options$weights)) {
      weights <- align_to_series(options$weights, series, "weights")
      options$weights <- weights[rows]
    }
    window <- series$values[rows, , drop = FALSE]
    fit <- function(...) mqdar(window, tau = plan$tau, se = "none", ...)
    do.call(fit, c(options, list(control = plan$control, progress = FALSE)))
  }
  blocks <- list()
  first <- NULL
  runs <- lapply(seq_along(series$name), function(l) {
    run_model(column_series(series, l), start, args, function(one, plan, args) {
      first <<- first %||% fit_to(window_rows(plan), plan)
      list(
        p = first$p, terms = rownames(first$equations[[l]]$coefficients),
        block = function(known, times, plan) {
          key <- as.character(max(known))
          if (l == 1L) {
            fit <- try_window(fit_to(known, plan))
            history <- subset_series(series, known[1L]:(max(times) - 1L))
            blocks[[key]] <<- system_blocks(fit, history, plan)
          }
          blocks[[key]][[l]]
        }
      )
    })
  })
  lapply(runs, warn_run_trouble)
  new_map(stats::setNames(runs, series$name))
}

#' @param fit An `mqdar`, or `NULL` if its window could not be fitted.
#' @param series A `qdar_series`: that window, and what follows it.
#' @inheritParams prepare_refits
#' @return List: for each equation, a block for `roll_blocks()`; or `NULL`.
#' @noRd
system_blocks <- function(fit, series, plan) {
  blocks <- lapply(seq_along(fit$equations), function(l) {
    equation <- fit$equations[[l]]
    outlook <- qdar_outlook(
      equation, equation_history(fit, l, series), plan$tau, plan$es,
      length(equation$series$values) + 1L
    )
    c(outlook, equation[c("coefficients", "loss", "converged", "center")])
  })
  if (length(blocks) > 0L) blocks
}
