# Paths of the fitted quantile process, for simulate(), predict() and
# risk_forecast().

# The most simulated values that a forecast holds at once: 400 MB.
max_path_values <- 5e7

#' Fit the whole grid of levels, and draw paths from it.
#' @param fit A `qdar` fit.
#' @param start Double matrix: the lags that the paths continue, centred, in its
#'   first column, and beside them any regressors, which go on into the future.
#' @param steps,nsim,burn_in Integers.
#' @param known Integer: the rows of `start` that are the past.
#' @return A double matrix of centred values, steps by paths.
#' @noRd
draw_paths <- function(fit, start, steps, nsim, burn_in = 0L,
                       known = fit$first - 1L) {
  # Cubic weights all but ignore the large values that paths go on to visit,
  # and the noise in the slopes then feeds on itself.
  spec <- fit_spec(with_held_decays(fit))
  if (spec$weighting$kind == "cubic") {
    spec$weighting$kind <- "efficient"
  }
  fit <- with_spec(fit, spec)
  lower <- lower_levels(stats::nobs(fit))
  levels <- c(lower, 1 - rev(lower)[-1L])
  paths <- cpp_paths(
    start, spec$terms, fit_grid(fit, levels)$coefficients,
    level_grid(levels), known, burn_in, steps, nsim, draw_seed(),
    check_control(fit$settings$control)$threads
  )
  # Even a stationary model without a mean stays far below this bound.
  bound <- 1e12 * max(abs(fit$series$values), abs(start[, 1L]))
  if (!isTRUE(max(-min(paths), max(paths)) <= bound)) {
    qdar_abort(c(
      "The fitted model is explosive: a simulated path grew without bound.",
      i = "Check that the series holds returns and not prices, and try a lower
           order or a longer series."
    ), "qdar_error_explosive")
  }
  paths
}

#' Check the size of a simulated forecast.
#' @param nsim Any object.
#' @param steps Integer: the horizon.
#' @return An integer.
#' @noRd
check_paths <- function(nsim, steps) {
  nsim <- check_count(nsim, "nsim", min = 100, max = limits$draws)
  if (as.double(nsim) * steps > max_path_values) {
    qdar_abort(c(
      "{.arg nsim} times {.arg n.ahead} must be at most
       {format_count(max_path_values)}.",
      i = "For {steps} steps, take at most
           {format_count(max_path_values %/% steps)} paths."
    ))
  }
  nsim
}

#' Draw the continuations of a history.
#' @param fit A `qdar` fit.
#' @param data Double vector or matrix from `model_data()`.
#' @param steps,nsim Integers.
#' @param future_xreg Any object.
#' @return A double matrix of centred values, steps by paths.
#' @noRd
forecast_paths <- function(fit, data, steps, nsim, future_xreg) {
  start <- as.matrix(data)
  future <- future_regressors(future_xreg, colnames(fit$regressors), steps)
  if (!is.null(future)) {
    start <- rbind(start, cbind(0, future))
  }
  draw_paths(fit, start, steps, nsim, known = NROW(data))
}

#' Check the future values of the outside regressors.
#' @param x Any object.
#' @param labels Character or `NULL`: the names of the regressors' terms.
#' @param steps Integer: the horizon, 2 or more.
#' @return A double matrix with `steps - 1` rows, or `NULL` without regressors.
#' @noRd
future_regressors <- function(x, labels, steps) {
  if (is.null(labels)) {
    if (!is.null(x)) {
      qdar_abort("{.arg future_xreg} was given, but the fit has no regressors.")
    }
    return(NULL)
  }
  wanted <- c(i = "Give {.arg future_xreg} {steps - 1} row{?s} of finite
    numbers, for the periods after the last observation, with a column for
    {.field {labels}}.")
  if (is.null(x)) {
    qdar_abort(c(
      "Beyond one step, a forecast needs future values of the regressors.",
      wanted
    ))
  }
  values <- if (is.data.frame(x) || is.numeric(x)) as.matrix(x)
  shaped <- is.numeric(values) && ncol(values) == length(labels) &&
    nrow(values) %in% (steps - 0:1)
  if (!shaped || !all(is.finite(values[seq_len(steps - 1L), ]))) {
    qdar_abort(c("{.arg future_xreg} does not suit this forecast.", wanted))
  }
  values[seq_len(steps - 1L), match_regressors(values, labels), drop = FALSE]
}

#' Match columns to terms: by name where both have names, else by position.
#' @param values Matrix with as many columns as there are labels.
#' @param labels Character: the names of the regressors' terms.
#' @return Integer vector: the column of each term.
#' @noRd
match_regressors <- function(values, labels) {
  given <- colnames(values)
  own_names <- sub("^(scale_)?xreg_", "", labels)
  at <- match(labels, given)
  at[is.na(at)] <- match(own_names, given)[is.na(at)]
  if (!anyNA(at)) {
    return(at)
  }
  if (length(given) > 1L && all(own_names != labels)) {
    qdar_abort(c(
      "{.arg future_xreg} has no column for {.field {own_names[is.na(at)]}}.",
      i = "Its columns are {.field {given}}."
    ))
  }
  seq_along(labels)
}
