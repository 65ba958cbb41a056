#' Check a sufficient condition for stationarity
#'
#' Checks whether a model is stationary, by the condition in Theorem 1 or
#' Corollary 1 of Zhu and Li (2022). You can give a fit, or coefficients. If the
#' condition holds, the model has a unique strictly stationary solution. That
#' solution forgets its starting values at a geometric rate (it is geometrically
#' ergodic), and has a finite moment \eqn{E|y_t|^\kappa}{E|y|^kappa}. **The
#' condition is sufficient but not necessary**: many stationary models fail it,
#' most of all those with many lags.
#'
#' Theorem 1 is for the quantile double autoregression, whose coefficients are
#' functions of the level \eqn{u}. It requires that, for some \eqn{0 < \kappa
#' \le 1}{0 < kappa <= 1},
#' \deqn{\sum_i \max\{E|\phi_i(u) - s_i|^\kappa, E|\phi_i(u) + s_i|^\kappa\} <
#'   1,}{sum_i max(E|phi_i(u) - s_i|^kappa, E|phi_i(u) + s_i|^kappa) < 1,}
#' where \eqn{u} is uniform and \eqn{s_i = \sqrt{|\beta_i(u)|}}{s_i =
#' sqrt(|beta_i(u)|)}. The theorem also assumes that \eqn{b(u)} has a continuous
#' positive density and a finite moment of order \eqn{\kappa / 2}, which is not
#' checked. Corollary 1 is the same condition for a [double autoregression][dar]
#' with errors \eqn{\varepsilon}{e}, and has \eqn{s_i = \varepsilon
#' \sqrt{\beta_i}}{s_i = e sqrt(beta_i)}.
#'
#' For a model of order one, the result also has the *log moment*. This is the
#' mean rate at which the logarithm of a large value grows from one step to the
#' next, so large values die away if it is negative. With symmetric errors it is
#' \eqn{E \log|\phi + \varepsilon \sqrt\beta|}{E log|phi + e sqrt(beta)|}, and
#' with normal errors a negative value is both necessary and sufficient for
#' strict stationarity. Without symmetry, positive and negative values grow at
#' different rates, which are weighted by the time that a large path spends at
#' each sign.
#'
#' @section Checking a fit:
#' The expectations need coefficients at many levels. A [qdar()] fit's own
#' levels are used if there are nine or more and they reach 0.1 and 0.9.
#' Otherwise the model is refitted at `1:19 / 20`. Each level stands for all the
#' levels nearest to it, which understates the far tails.
#'
#' A moving mean over a window counts as equal coefficients on its lags. A mean
#' of falls alone counts as present or absent, whichever is worse. The condition
#' does not cover outside regressors. A [dar()] fit is checked by Corollary 1,
#' with normal errors unless you give `errors`.
#'
#' @inheritParams qdar_sim
#' @param phi The location coefficients, as for [qdar_sim()], or a fit from
#'   [qdar()] or [dar()].
#' @param beta The scale coefficients, as for [qdar_sim()]. Omit it for a fit.
#' @param kappa The order of the moment: a number above 0 and at most 1. `NULL`
#'   searches from 0.001 to 1 for the value that makes the sum smallest.
#' @param errors `NULL` for Theorem 1. For Corollary 1, the quantile function of
#'   the errors, such as [qnorm]; `phi` and `beta` are then numbers.
#' @return A list of class `qdar_stationarity`, with these elements:
#' * `value` is the sum in the condition, and `holds` says whether it is
#'   below 1.
#' * `kappa` is the order that was used, and `best` says whether it was found by
#'   the search.
#' * `by_lag` has the term of the sum for each lag.
#' * `log_moment` is `NA` if the order is above one.
#' * `condition` is `"Theorem 1"` or `"Corollary 1"`.
#' * `tau` has the levels that were used for a [qdar()] fit, and is otherwise
#'   `NULL`.
#' * `dar` is a matrix of `phi` and `beta` by lag for Corollary 1, and is
#'   otherwise `NULL`.
#' @references Zhu, Q. and Li, G. (2022). Quantile double autoregression.
#'   *Econometric Theory*.
#' @seealso [plot.qdar_stationarity()] draws the regions.
#' @examples
#' # Theorem 1, for coefficients that vary with the level
#' qdar_stationarity(
#'   phi = function(u) 0.5 * u, beta = function(u) 0.8 * (u - 0.5)
#' )
#'
#' # Corollary 1: stationary, although the variance is infinite
#' qdar_stationarity(phi = 0.5, beta = 1.5, errors = qnorm)
#' qdar_stationarity(phi = 0.5, beta = 1.5, kappa = 1, errors = qnorm)
#' @export
qdar_stationarity <- function(phi, beta, kappa = NULL, errors = NULL, ...) {
  check_dots(...)
  is_fit <- !missing(phi) && inherits(phi, c("qdar", "qdar_dar"))
  if (missing(phi) || is_fit != missing(beta)) {
    qdar_abort(c(
      "Give either a fit from {.fn qdar} or {.fn dar}, or both {.arg phi} and
       {.arg beta}.",
      i = if (is_fit) "After a fit, name the rest: {.code kappa = 0.5}."
    ))
  }
  if (!is.null(kappa)) {
    kappa <- check_number(kappa, "kappa", upper = 1)
    check_number(kappa, "kappa", lower = 0, open = TRUE)
  }
  design <- if (is_fit) {
    fitted_effects(phi, errors)
  } else {
    given_effects(phi, beta, errors)
  }
  best <- is.null(kappa)
  if (best) {
    kappa <- best_kappa(design)
  }
  by_lag <- moments_by_lag(design, kappa)
  order_one <- length(by_lag) == 1L && length(design$scales) == 1L
  structure(list(
    format_version = format_version, value = sum(by_lag),
    holds = sum(by_lag) < 1, kappa = kappa, best = best, by_lag = by_lag,
    log_moment = if (order_one) {
      log_moment(design$phi, design$scales[[1L]], design$nodes)
    } else {
      NA_real_
    },
    condition = if (is.null(design$dar)) "Theorem 1" else "Corollary 1",
    tau = design$tau, dar = design$dar
  ), class = "qdar_stationarity")
}

#' The effect of each lag at the nodes of a quadrature rule.
#' @param phi,beta,errors The arguments of `qdar_stationarity()`.
#' @return A list: `nodes`; `phi`, nodes by lags; `scales`, a list of such
#'   matrices of S_Q(beta), of which the worst counts; and `dar` or `tau`.
#' @noRd
given_effects <- function(phi, beta, errors) {
  phi <- as_coefficient_list(phi, "phi")
  beta <- as_coefficient_list(beta, "beta")
  nodes <- level_nodes()
  order <- max(length(phi), length(beta), 1L)
  at_nodes <- function(part) {
    evaluate_coefficients(c(part, numeric(order - length(part))), nodes$u)
  }
  design <- list(nodes = nodes, phi = at_nodes(phi))
  squares <- at_nodes(beta)
  if (is.null(errors)) {
    return(c(design, list(scales = list(signed_sqrt(squares)))))
  }
  if (!is.function(errors)) {
    qdar_abort("{.arg errors} must be a quantile function such as {.code qnorm},
                not {describe(errors)}.")
  }
  if (any(vapply(c(phi, beta), is.function, NA), squares < 0)) {
    qdar_abort(c(
      "With {.arg errors}, {.arg phi} must be numbers and {.arg beta} numbers
       that are not negative.",
      i = "Leave {.arg errors} out for coefficient functions."
    ))
  }
  innovations <- call_coefficient(errors, nodes$u, "errors")
  if (any(diff(innovations) < -1e-6 * (1 + abs(innovations[-1L])))) {
    qdar_abort("{.arg errors} must be a quantile function such as {.code qnorm},
                but it decreases in places.")
  }
  c(design, list(
    scales = list(innovations * sqrt(squares)),
    dar = cbind(phi = design$phi[1L, ], beta = squares[1L, ])
  ))
}

#' @param fit A `qdar` or `qdar_dar` fit.
#' @param errors Function or `NULL`.
#' @return A list as from `given_effects()`.
#' @noRd
fitted_effects <- function(fit, errors) {
  if (inherits(fit, "qdar_dar")) {
    estimates <- stats::coef(fit)
    part <- function(name) unname(estimates[startsWith(names(estimates), name)])
    return(given_effects(
      part("phi"), part("beta"), if (is.null(errors)) stats::qnorm else errors
    ))
  }
  if (!is.null(errors)) {
    qdar_abort("{.arg errors} does not apply to a fit from {.fn qdar}.")
  }
  refuse_horizon(fit_spec(fit), "{.fn qdar_stationarity}", "paths")
  terms <- fit_terms(fit)
  if (any(terms$column > 1L)) {
    qdar_abort(c(
      "The condition does not cover models with outside regressors.",
      i = "Refit without {.arg xreg} and {.arg scale_xreg}."
    ))
  }
  squares <- terms$kind %in% c("square", "sma") & terms$power == 2L
  others <- rownames(terms)[in_scale(terms) & terms$memory > 0L & !squares]
  if (length(others) > 0L) {
    qdar_abort(c(
      "The condition covers a finite number of squared lags, and so not the
       term{?s} {.field {others}}.",
      i = "Refit with {.fn sma} of power 2, or with single lags."
    ))
  }
  uncovered <- max(min(fit$tau), 1 - max(fit$tau))
  if (length(fit$tau) < 9L || uncovered > 0.1 + 1e-8) {
    fit <- refit_levels(fit, 1:19 / 20)
  }
  theta <- t(fit$coefficients[, order(fit$tau)])
  lags <- seq_len(max(terms$memory, 1L))
  covers <- outer(ifelse(terms$kind == "sma", 1L, terms$memory), lags, "<=") &
    outer(terms$memory, lags, ">=")
  spread <- covers / pmax(rowSums(covers), 1)
  by_lag <- function(counted) theta %*% (spread * counted)
  sides <- lapply(c("falls", "rises"), function(other) {
    signed_sqrt(by_lag(squares & terms$of != other))
  })
  list(
    nodes = nearest_level_nodes(sort(fit$tau)),
    phi = by_lag(terms$kind == "lag"), scales = unique(sides),
    tau = sort(fit$tau)
  )
}

#' The terms of the left side.
#' @param design A list from `given_effects()`.
#' @param kappa Number.
#' @return A double vector, one value a lag.
#' @noRd
moments_by_lag <- function(design, kappa) {
  vapply(seq_len(ncol(design$phi)), function(lag) {
    max(vapply(design$scales, function(scales) {
      scale <- if (is.null(design$dar)) abs(scales[, lag]) else scales[, lag]
      max(
        absolute_moment(design$phi[, lag] - scale, kappa, design$nodes),
        absolute_moment(design$phi[, lag] + scale, kappa, design$nodes)
      )
    }, 0))
  }, 0)
}

#' The left side is convex in kappa, so one search and the two ends suffice.
#' @param design A list from `given_effects()`.
#' @return A number.
#' @noRd
best_kappa <- function(design) {
  left_side <- function(kappa) sum(moments_by_lag(design, kappa))
  # An infinite moment must still slope towards the finite ones.
  bounded <- function(kappa) min(left_side(kappa), 1e100 * (1 + kappa))
  ends <- c(1, 0.001)
  candidates <- c(ends, stats::optimize(bounded, ends)$minimum)
  candidates[which.min(vapply(candidates, left_side, 0))]
}
