# Rolls a system of series.

#' Roll a system. The runs of its series share one fit to each window.
#' @inheritParams prepare_run
#' @return A `qdar_map` of runs.
#' @noRd
roll_system <- function(series, args) {
  args <- model_arguments("mqdar", args)
  if (!identical(as.double(args$n.ahead), 1)) {
    qdar_abort(c(
      "{.arg n.ahead} must be 1 for a run of {.fn mqdar}.",
      i = "For longer horizons, give a fit and its {.arg newdata} to
           {.fn risk_forecast}."
    ), "qdar_error_meaningless")
  }
  start <- start_position(args$start, series)
  options <- args[names(model_options("mqdar"))]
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
    prepare <- function(model, one, plan, args) {
      first <<- first %||% fit_to(window_rows(plan), plan)
      terms <- rownames(first$equations[[l]]$coefficients)
      block <- function(known, times) {
        key <- as.character(max(known))
        if (l == 1L) {
          fit <- try_window(fit_to(known, plan))
          history <- subset_series(series, known[1L]:(max(times) - 1L))
          blocks[[key]] <<- system_blocks(fit, history, plan)
        }
        blocks[[key]][[l]]
      }
      run <- function(plan) roll_blocks(plan, block, terms)
      list(p = first$p, terms = terms, needed = 0L, run = run)
    }
    run_model(column_series(series, l), start, args, prepare)
  })
  lapply(runs, warn_about_run)
  new_map(stats::setNames(runs, series$name))
}

#' @param fit An `mqdar`, or `NULL` if its window could not be fitted.
#' @param series A `qdar_series`: that window, and what follows it.
#' @inheritParams prepare_run
#' @return List: for each equation, a block for `roll_blocks()`; or `NULL`.
#' @noRd
system_blocks <- function(fit, series, plan) {
  blocks <- lapply(seq_along(fit$equations), function(l) {
    equation <- fit$equations[[l]]
    raw <- qdar_one_step(
      equation, equation_history(fit, l, series), plan$tau, plan$es,
      length(equation$series$values) + 1L
    )
    c(raw, equation[c("coefficients", "loss", "converged", "center")])
  })
  if (length(blocks) > 0L) blocks
}
