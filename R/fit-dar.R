# The Gaussian quasi-likelihood of the double autoregression. `x` holds the
# lags, `z` a constant and the squared lags, and theta is (phi, omega, beta).

#' The conditional mean and variance
#' @param theta Numeric vector.
#' @param x,z Numeric matrices.
#' @return List of the vectors `mean` and `variance`.
#' @noRd
dar_moments <- function(theta, x, z) {
  list(
    mean = drop(x %*% theta[seq_len(ncol(x))]),
    variance = drop(z %*% theta[ncol(x) + seq_len(ncol(z))])
  )
}

#' Minus the log-likelihood
#' @param theta,y Numeric vectors.
#' @param x,z Numeric matrices.
#' @return Number.
#' @noRd
dar_objective <- function(theta, y, x, z) {
  at <- dar_moments(theta, x, z)
  sum(log(2 * pi * at$variance) + (y - at$mean)^2 / at$variance) / 2
}

#' Each observation's part of the objective's gradient
#' @inheritParams dar_objective
#' @return Numeric matrix, observations by coefficients.
#' @noRd
dar_scores <- function(theta, y, x, z) {
  at <- dar_moments(theta, x, z)
  ratio <- (y - at$mean) / at$variance
  cbind(-ratio * x, (1 / at$variance - ratio^2) / 2 * z)
}

#' The objective's Hessian
#' @inheritParams dar_objective
#' @return Numeric matrix.
#' @noRd
dar_hessian <- function(theta, y, x, z) {
  at <- dar_moments(theta, x, z)
  error <- y - at$mean
  z <- z / at$variance
  mixed <- crossprod(x * (error / at$variance), z)
  rbind(
    cbind(crossprod(x / sqrt(at$variance)), mixed),
    cbind(t(mixed), crossprod(z * (error^2 / at$variance - 0.5), z))
  )
}

#' The objective's expected Hessian
#' @inheritParams dar_objective
#' @return Numeric matrix.
#' @noRd
dar_information <- function(theta, x, z) {
  variance <- dar_moments(theta, x, z)$variance
  none <- matrix(0, ncol(x), ncol(z))
  rbind(
    cbind(crossprod(x / sqrt(variance)), none),
    cbind(t(none), crossprod(z / variance) / 2)
  )
}

#' @inheritParams dar_objective
#' @param ... The `scale` and the bounds of [stats::nlminb()].
#' @return Its result, for a search that starts from `theta`.
#' @noRd
dar_search <- function(theta, y, x, z, ...) {
  stats::nlminb(
    theta, dar_objective, function(...) colSums(dar_scores(...)), dar_hessian,
    y = y, x = x, z = z, ..., control = list(iter.max = 500, eval.max = 1000)
  )
}

#' Maximise the quasi-likelihood
#' @param y Numeric vector.
#' @param x,z Numeric matrices.
#' @return List of `coefficients`, `loglik` and `converged`; or `NULL` if the
#'   design has no full rank.
#' @noRd
dar_estimate <- function(y, x, z) {
  # The search runs in units of a typical |y|, so that the user's do not matter.
  unit <- stats::median(abs(y[y != 0]))
  if (is.na(unit)) {
    return(NULL)
  }
  p <- ncol(x)
  y <- y / unit
  x <- x / unit
  z[, -1] <- z[, -1] / unit^2
  size <- rowSums(z)
  if (qr(x / sqrt(size))$rank < p || qr(z / size)$rank <= p) {
    return(NULL)
  }
  shape <- c(1, rep(0.3 / p, p))
  start <- c(numeric(p), shape * mean(y^2 / drop(z %*% shape)))
  search <- dar_search(start, y, x, z,
    scale = 1 / pmax(start, 1), lower = c(rep(-Inf, p), 1e-8, numeric(p))
  )
  list(
    coefficients = search$par * c(rep(1, p), unit^2, rep(1, p)),
    loglik = -search$objective - length(y) * log(unit),
    converged = search$convergence == 0
  )
}

#' The covariance of the estimate
#' @inheritParams dar_objective
#' @param se String: `"sandwich"` or `"opg"`.
#' @return Numeric matrix, all `NA` if it cannot be computed.
#' @noRd
dar_covariance <- function(theta, y, x, z, se) {
  outer_product <- crossprod(dar_scores(theta, y, x, z))
  if (se == "opg") {
    return(definite_inverse(outer_product))
  }
  bread <- definite_inverse(dar_hessian(theta, y, x, z))
  # With a beta at 0 the observed Hessian need not be positive definite.
  if (anyNA(bread)) {
    bread <- definite_inverse(dar_information(theta, x, z))
  }
  bread %*% outer_product %*% bread
}

#' @param square Symmetric numeric matrix.
#' @return Its inverse, or a matrix of `NA` if it is not positive definite.
#' @noRd
definite_inverse <- function(square) {
  tryCatch(chol2inv(chol(square)), error = function(error) square * NA)
}

#' Fit a DAR to plain values
#' @param values Double vector.
#' @param p Integer.
#' @param first Integer: the first time to fit.
#' @param se String.
#' @return `NULL` without full rank. Else a list of `coefficients`, `loglik`,
#'   `converged`, `residuals`, `sigma` (the conditional standard deviations) and
#'   perhaps `covariance`.
#' @noRd
dar_fit <- function(values, p, first = p + 1L, se = "none") {
  design <- cpp_design(values, dar_terms(p), first, length(values))
  y <- values[first:length(values)]
  fit <- dar_estimate(y, design$x, design$z)
  if (is.null(fit)) {
    return(NULL)
  }
  at <- dar_moments(fit$coefficients, design$x, design$z)
  fit$residuals <- y - at$mean
  fit$sigma <- sqrt(at$variance)
  if (se != "none") {
    fit$covariance <- dar_covariance(
      fit$coefficients, y, design$x, design$z, se
    )
  }
  fit
}

#' @param values Double vector.
#' @param max_p Integer.
#' @return Named double vector: the BIC of each order; `NA` without full rank.
#' @noRd
dar_bic <- function(values, max_p) {
  orders <- stats::setNames(nm = seq_len(max_p))
  report <- progress_reporter(interactive(), max_p, label = "Comparing orders")
  vapply(orders, function(p) {
    if (!is.null(report)) report(p - 1L)
    loglik <- c(dar_fit(values, p, max_p + 1L)$loglik, NA)[1L]
    -2 * loglik + (2 * p + 1) * log(length(values) - max_p)
  }, 0)
}
