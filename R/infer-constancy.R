# Wald tests that coefficients are the same at several levels.

#' @param terms Data frame from `new_terms()`.
#' @return Named list: for each test, the names of the terms that it covers.
#' @noRd
constancy_hypotheses <- function(terms) {
  location <- setdiff(rownames(terms)[terms$part == "location"], "phi0")
  decays <- rownames(terms)[is_decay(terms)]
  scale <- setdiff(rownames(terms)[in_scale(terms)], "b")
  hypotheses <- c(
    stats::setNames(as.list(location), location), list(`all phi` = location),
    stats::setNames(as.list(scale), sprintf("%s/b", scale)),
    list(`all beta/b` = scale), stats::setNames(as.list(decays), decays),
    list(all = c(location, scale, decays))
  )
  hypotheses[lengths(hypotheses) > 0L]
}

#' The differences between neighbouring levels that are 0 under the null.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @return List of their `value`, `term` and `gradient` (a row for each, by the
#'   stacked coefficients), and the number of `ratio_levels`.
#' @noRd
level_differences <- function(fit, at) {
  value <- fit$coefficients[, at, drop = FALSE]
  scale <- in_scale(fit_terms(fit))
  usable <- if (any(scale)) ratio_levels(fit)[at] else logical(length(at))
  z <- model_problem(fit)$z
  typical <- drop(rowMeans(as.matrix(fit$weights)) %*% z)
  typical <- typical / typical[1L]
  index <- array(seq_along(value), dim(value))
  gradient <- diag(length(value))
  for (k in which(usable)) {
    divisor <- sum(typical * value[scale, k])
    value[scale, k] <- value[scale, k] / divisor
    gradient[index[scale, k], index[scale, k]] <-
      (diag(sum(scale)) - outer(value[scale, k], typical)) / divisor
  }
  compared <- lapply(which(rownames(value) != "b"), function(i) {
    index[i, usable | !scale[i]]
  })
  later <- unlist(lapply(compared, function(run) run[-1L]))
  earlier <- unlist(lapply(compared, function(run) run[-length(run)]))
  list(
    value = value[later] - value[earlier],
    term = rownames(value)[row(value)[later]],
    gradient = gradient[later, , drop = FALSE] -
      gradient[earlier, , drop = FALSE],
    ratio_levels = sum(usable)
  )
}

#' @param value Double vector: functions of the estimates, 0 under the null.
#' @param gradient Double matrix: a row for each of them.
#' @param covariance Double matrix: that of the estimates.
#' @param draws Integer: the bootstrap draws behind it; `NULL` for the sandwich.
#' @return Double: the statistic, its degrees of freedom and the p-value.
#' @noRd
wald_test <- function(value, gradient, covariance, draws = NULL) {
  df <- length(value)
  if (!is.null(draws) && draws <= df) {
    qdar_abort(c(
      "A test of {df} differences needs more than {draws} bootstrap draws.",
      i = "Choose fewer levels with {.arg tau}, or raise {.arg draws} in
           {.fn qdar_control}."
    ))
  }
  variance <- gradient %*% tcrossprod(covariance, gradient)
  if (df == 0L || !all(diag(variance) > 0)) {
    return(c(NA, df, NA))
  }
  # As correlations, so that the units cannot make the matrix look singular.
  z <- value / sqrt(diag(variance))
  statistic <- sum(z * qr.coef(qr(stats::cov2cor(variance), tol = 1e-11), z))
  c(statistic, df, if (is.null(draws)) {
    stats::pchisq(statistic, df, lower.tail = FALSE)
  } else {
    stats::pf(statistic * (draws - df) / (df * (draws - 1)), df, draws - df,
      lower.tail = FALSE
    )
  })
}
