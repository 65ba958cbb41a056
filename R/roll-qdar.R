# The quantile double autoregression as a model that rolls.

qdar_model <- list(
  label = function(p) model_label("qdar", p),
  arguments = list(
    p = NULL, center = FALSE, weights = "cubic", weight_scale = 1,
    windows = NULL, leverage = NULL, xreg = NULL, scale_xreg = NULL,
    terms = NULL
  ),
  sums = TRUE,
  from_fit = function(fit) {
    refuse_equation(fit, "be rolled alone")
    replace(qdar_arguments(fit), "p", list(fit_spec(fit)$p))
  },
  prepare = function(series, plan, args) {
    spec <- first_window_spec(series, plan, args)
    doubted <- check_returns(series, plan$center)
    if (plan$steps > 1L && !is.null(spec$regressors)) {
      qdar_abort(c(
        "With regressors, {.arg n.ahead} must be 1: later steps would need
         their future values.",
        i = "Drop {.arg xreg} and {.arg scale_xreg}, or forecast one step."
      ))
    }
    warn_first_window(plan, spec, series$name, doubted)
    list(
      p = spec$p, needed = observations_needed(spec$terms),
      terms = rownames(spec$terms),
      settings = c(
        spec$shorthand, args[c("weights", "weight_scale")],
        list(terms = spec$formula)
      ),
      block = function(known, times) qdar_block(plan, spec, known, times),
      run = if (!any(is_decay(spec$terms))) function() roll_compiled(plan, spec)
    )
  }
)

#' Specify the model, with any order picked on the first window alone
#' @param series A `qdar_series`.
#' @param plan List from `plan_run()`.
#' @param args Named list: the arguments of [roll_forecast()].
#' @return As `new_spec()`, which the first window is long enough for.
#' @noRd
first_window_spec <- function(series, plan, args) {
  spec <- specify(series, args, args[["p"]], size = plan$size)
  check_first_window(plan, observations_needed(spec$terms))
  if (!is.null(args[["p"]])) {
    return(spec)
  }
  rows <- window_rows(plan)
  order <- choose_order(
    as_series(plan$values[rows]), spec_rows(spec, rows), window_settings(plan)
  )
  with_order(spec, order$p, series)
}

#' @param plan List from `plan_run()`.
#' @return List from `check_settings()`, for the fit to a window.
#' @noRd
window_settings <- function(plan) {
  check_settings(plan$centring, "none", "hall-sheather", plan$control)
}

#' @inheritParams roll_compiled
#' @param rows Integer vector: the positions of a window.
#' @return List from `new_model()`.
#' @noRd
window_model <- function(plan, spec, rows) {
  new_model(
    NULL, as_series(plan$values[rows]), spec_rows(spec, rows),
    window_settings(plan)
  )
}

#' Warn of the regressors and the weights, as a fit to the first window would
#' @inheritParams roll_compiled
#' @param name String: the name of the series.
#' @param doubted Flag: has `check_returns()` warned? Poor weights then follow.
#' @return `NULL`.
#' @noRd
warn_first_window <- function(plan, spec, name, doubted) {
  model <- window_model(plan, spec, window_rows(plan))
  model$series$name <- name
  warn_far_regressors(model)
  weights <- self_weights(model$spec, model_data(model))
  # A window that cannot be fitted at all gets its own warning.
  if (!doubted && all(is.finite(weights))) {
    warn_about_weights(list(model), plan$tau, weights)
  }
}

#' Fit a window as [qdar()] does, and forecast from it
#' @inheritParams roll_compiled
#' @param known,times Integer vectors: the positions to fit and to forecast.
#' @return A block for `roll_blocks()`.
#' @noRd
qdar_block <- function(plan, spec, known, times) {
  model <- window_model(plan, spec, known)
  fit <- tryCatch(estimate(model, plan$tau), qdar_error_rank = function(e) NULL)
  if (is.null(fit)) {
    return(NULL)
  }
  before <- function(time) {
    rows <- known[1L]:(time - 1L)
    cbind(plan$values[rows] - fit$center, centre_regressors(
      spec$regressors[rows, , drop = FALSE], fit[["xreg_center"]]
    ))
  }
  outlook <- if (plan$steps == 1L) {
    qdar_outlook(fit, before(max(times)), plan$es, length(known) + 1L)
  } else {
    distribution <- qdar_distribution(fit)
    roll_sums(plan, times, function(time) distribution(before(time), NULL))
  }
  c(outlook, fit[c("coefficients", "loss", "converged", "center")])
}
