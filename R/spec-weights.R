# The self-weights of a specification, and the warnings about their worth.

weight_kinds <- c("cubic", "ling", "efficient", "volatility", "none")

unweighted <- list(kind = "none", scale = 1)

#' Check the arguments that choose the self-weights.
#' @param weights,weight_scale As the user gave them to [qdar()].
#' @param series A `qdar_series`.
#' @param first Integer: the first time that is fitted.
#' @return List of `kind` (one of `weight_kinds`, or `"given"`), `scale` (a
#'   number, `NA` for `"auto"`) and `given` (`NULL`, or a weight for each
#'   observation, which may be `NA` before `first`).
#' @noRd
check_weights <- function(weights, weight_scale, series, first) {
  if (is.character(weight_scale)) {
    check_choice(weight_scale, "weight_scale", "auto")
    scale <- NA_real_
  } else {
    scale <- check_number(weight_scale, "weight_scale", 0, open = TRUE)
  }
  if (is.numeric(weights) || is.data.frame(weights)) {
    given <- check_given_weights(weights, series, first)
    return(list(kind = "given", scale = scale, given = given))
  }
  kind <- check_choice(weights, "weights", weight_kinds)
  list(kind = kind, scale = scale, given = NULL)
}

#' @inheritParams check_weights
#' @return Double vector with a weight for each observation.
#' @noRd
check_given_weights <- function(weights, series, first) {
  weights <- align_to_series(weights, series, "weights", from = first)
  if (ncol(weights) != 1L) {
    qdar_abort("{.arg weights} must have one column, not {ncol(weights)}.")
  }
  weights <- as.double(weights)
  used <- weights[first:length(weights)]
  if (any(used < 0)) {
    qdar_abort(c(
      "{.arg weights} must not be negative, but there is {used[used < 0][1L]}
       at {locate(series, first - 1L + which.max(used < 0))}.",
      i = "To leave an observation out, give it the weight 0."
    ))
  }
  if (!any(used > 0)) {
    qdar_abort("{.arg weights} are all 0; some must be positive.")
  }
  weights
}

#' Settle `weight_scale = "auto"`.
#' @param weighting List from `check_weights()`.
#' @param data Double vector or matrix, the modelled series first.
#' @param count Integer: how many series are modelled.
#' @return Double vector: a scale for each modelled series.
#' @noRd
resolve_weight_scale <- function(weighting, data, count = 1L) {
  if (!is.na(weighting$scale)) {
    return(rep.int(weighting$scale, count))
  }
  unname(vapply(split_columns(data)[seq_len(count)], cpp_robust_scale, 0))
}

#' The weights of the times that are fitted; for `"efficient"`, of step one.
#' @param spec List from `new_spec()`.
#' @inheritParams resolve_weight_scale
#' @return Double vector.
#' @noRd
self_weights <- function(spec, data) {
  weighting <- spec$weighting
  kind <- weighting$kind
  if (kind == "given") {
    return(weighting$given[spec$first:length(weighting$given)])
  }
  cpp_weights(
    data, spec$terms, spec$first, if (kind == "efficient") "cubic" else kind,
    resolve_weight_scale(weighting, data, spec$modelled)
  )
}

#' @param weights Double vector, or matrix with a column for each level.
#' @param k Integer: the position of a level.
#' @return Double vector: the weights at that level.
#' @noRd
level_weights <- function(weights, k) {
  if (is.matrix(weights)) weights[, k] else weights
}

#' The number of equally weighted observations that would be worth as much.
#' @inheritParams level_weights
#' @return A double for each column of `weights`.
#' @noRd
effective_size <- function(weights) {
  if (is.matrix(weights)) {
    return(apply(weights, 2L, effective_size))
  }
  size <- sum(weights)^2 / crossprod(weights)[1L]
  if (is.finite(size)) {
    return(size)
  }
  # The squares left the range of a double.
  largest <- max(weights)
  if (largest > 0) effective_size(weights / largest) else 0
}

#' Warn of weights that leave a tiny effective sample, and note idle ones.
#' @param weights Double vector.
#' @param kind String: the kind of weights.
#' @return A flag: was there a warning?
#' @noRd
warn_few_effective <- function(weights, kind) {
  size <- effective_size(weights)
  n <- length(weights)
  # Returns in percent keep a tenth or more; in basis points about a fiftieth,
  # and by chance more in a short series.
  if (size >= max(0.035 * n, min(25, 0.08 * n))) {
    note_small_values(weights, kind, size)
    return(FALSE)
  }
  qdar_warn(c(
    "The weights leave an effective sample size of only {round(size)} of {n}
     observations, so the estimates will be poor.",
    i = if (kind %in% c("cubic", "efficient")) {
      "They assume values of about the size of returns in percent. For other
       units, use {.code weight_scale = \"auto\"}."
    } else {
      "A few observations carry nearly all the weight. Check {.arg weights}."
    }
  ), "qdar_warning_weights")
  TRUE
}

#' Warn of levels with hardly any observations beyond them.
#' @param tau Double vector of levels.
#' @param n Integer: the length of the series.
#' @param time Its index, or `NULL`.
#' @param arg String: the user's name for the levels.
#' @return `NULL`.
#' @noRd
warn_extreme_levels <- function(tau, n, time, arg = "tau") {
  sparse <- n * (0.5 - abs(tau - 0.5)) < 5 - 1e-8
  if (any(sparse)) {
    qdar_warn(c(
      "Too few observations lie beyond {.arg {arg}} =
       {format_levels(tau[sparse])} for a sound estimate: fewer than 5 of {n}
       are expected there.",
      i = "Use a longer series, or a level nearer the middle.",
      i = if (n < composite_rows + ewma_warm_up) {
        NULL
      } else if (year_length(time) > 50L) {
        "For returns, {.fn cqdar} borrows from nearer levels."
      } else {
        "{.fn sqdar} borrows from nearer levels."
      }
    ), "qdar_warning_extreme")
  }
}

#' Say that the default self-weights have no effect, as on returns in decimals.
#' @param weights Double vector.
#' @param kind String: the kind of weights.
#' @param size Number: their effective sample size.
#' @return `NULL`.
#' @noRd
note_small_values <- function(weights, kind, size) {
  # A model without lags has weights of exactly 1, in any unit.
  if (kind == "cubic" && size > 0.99 * length(weights) && min(weights) < 1) {
    qdar_inform(c(
      i = "The values are small, like returns in decimals, so the weights are
           nearly constant and the fit is in effect unweighted. Use returns in
           percent, or {.code weight_scale = \"auto\"}."
    ), "qdar_message_decimal")
  }
}
