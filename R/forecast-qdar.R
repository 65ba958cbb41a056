# The predictive distribution of a qdar() fit.

#' @param fit A `qdar`.
#' @inheritParams predict.qdar
#' @return List from `new_predictive()`.
#' @noRd
#' @export
predictive.qdar <- function(fit, newdata = NULL, na.rm = FALSE, xreg = NULL,
                            scale_xreg = NULL, future_xreg = NULL, ...) {
  check_dots(...)
  history <- replace_history(fit, newdata, xreg, scale_xreg, na.rm)
  qdar_distribution(fit)(model_data(history), history$series, future_xreg)
}

#' The distributions that one fit gives to any number of histories.
#' @param fit A `qdar`.
#' @return Function of `data` (from `model_data()`), its `series` and
#'   `future_xreg`, which gives a list from `new_predictive()` with that `data`.
#'   Its results share the fits at further levels, made when first needed.
#' @noRd
qdar_distribution <- function(fit) {
  known <- fit
  process <- NULL
  function(data, series, future_xreg = NULL) {
    distribution <- new_predictive(
      series, model_label("qdar", fit$p), stats::nobs(fit),
      step = function(tau, es) {
        stalled <- fit$tau[!fit$converged]
        stalled <- stalled[!is.na(find_levels(stalled, tau))]
        if (es && length(stalled) > 0L) warn_not_converged(stalled)
        known <<- add_levels(known, tau)
        qdar_outlook(keep_levels(known, tau), data, es)
      },
      paths = function(first, steps, seed) {
        start <- with_future(data, future_xreg, fit, steps)
        if (is.null(process)) process <<- fit_process(fit)
        draw_paths(process, start, NROW(data), steps, length(first), seed,
          first = first
        )
      },
      note = describe_process(fit),
      extremes = function() terms_outside(fit, data)
    )
    c(distribution, list(data = data))
  }
}

#' @param fit A `qdar`.
#' @param tau Double vector of levels.
#' @return `fit`, with coefficients at these levels beside its own. It is good
#'   for forecasting only.
#' @noRd
add_levels <- function(fit, tau) {
  lacking <- tau[is.na(find_levels(tau, fit$tau))]
  if (length(lacking) > 0L) {
    more <- fit_grid(fit, lacking)
    fit$coefficients <- cbind(fit$coefficients, more$coefficients)
    fit$tau <- c(fit$tau, lacking)
  }
  fit
}

#' @inheritParams add_levels
#' @return `fit` at these of its levels, good for forecasting only.
#' @noRd
keep_levels <- function(fit, tau) {
  fit$coefficients <- fit$coefficients[, find_levels(tau, fit$tau),
    drop = FALSE
  ]
  fit$tau <- tau
  fit
}

#' What a fit says at its own levels.
#' @param fit A `qdar`.
#' @param data The history, from `model_data()`.
#' @param es Flag: is the excess wanted?
#' @param first Integer: the first time to forecast. The last follows `data`.
#' @return An outlook.
#' @noRd
qdar_outlook <- function(fit, data, es, first = NROW(data) + 1L) {
  spec <- fit_spec(fit)
  evaluate <- function(...) {
    list(
      quantile = model_quantiles(fit, ...) + fit$center,
      h = over_levels(fit, ..., evaluate = scale_part),
      x = cpp_design(terms = spec$terms, ...)$x
    )
  }
  n <- length(fit$series$values)
  rows <- spec$first:n
  y <- fit$series$values[rows]
  weights <- spec$weighting$given[rows]
  if (is.null(weights)) weights <- rep(1, length(y))
  fitted <- evaluate(model_data(fit), spec$first, n)
  ahead <- evaluate(data, first, NROW(data) + 1L)
  h <- cpp_scale_parts(
    spec$terms, spec$modelled, rbind(fitted$x, ahead$x), y, fit$center, weights,
    fit$coefficients[spec$terms$part == "location", , drop = FALSE],
    rbind(fitted$h, ahead$h)
  )
  fitted$h <- h[seq_along(y), , drop = FALSE]
  ahead$h <- h[-seq_along(y), , drop = FALSE]
  fitted_outlook(fit$tau, es, y, fitted, ahead, weights)
}

#' @inheritParams qdar_outlook
#' @return Character: the terms whose next value lies outside the fitted range.
#' @noRd
terms_outside <- function(fit, data) {
  spec <- fit_spec(with_held_decays(fit))
  columns <- function(...) do.call(cbind, cpp_design(terms = spec$terms, ...))
  fitted <- columns(model_data(fit), spec$first, length(fit$series$values))
  ahead <- columns(data, NROW(data) + 1L, NROW(data) + 1L)
  ranges <- apply(fitted, 2L, range)
  # The slack keeps a return of 0, whose square is a new minimum, inside.
  reach <- 0.501 * (ranges[2L, ] - ranges[1L, ])
  rownames(spec$terms)[abs(c(ahead) - colMeans(ranges)) > reach]
}
