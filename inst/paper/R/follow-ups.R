# Experiments 6 to 8 are not the paper's. They look for the cause where results
# differ from it, by redoing a cell with its methods written out in plain R.
# Each runs `share` times the replications that were asked for.

# nolint start: object_usage_linter. It cannot see into experiments.R.

more_levels <- c(list("k/5" = 4L * 1:4), bic_levels)

#' The regression of a QDAR, with the paper's weights.
#' @param y Numeric vector.
#' @param p,max_p Integers: the order, and the one that sets sample and weights.
#' @return A list of `y`, the designs `x` and `z`, and the weights `w`.
plain_problem <- function(y, p, max_p = p) {
  lagged <- stats::embed(y, max_p + 1L)
  x <- lagged[, 1L + seq_len(p), drop = FALSE]
  list(
    y = lagged[, 1L], x = x, z = cbind(1, x^2),
    w = 1 / (1 + rowSums(abs(lagged[, -1L, drop = FALSE])^3))
  )
}

#' @param problem A list from `plain_problem()`.
#' @param theta Numeric vector: phi, b, beta.
#' @return A list: the quantiles `q`, and their `slope` in the scale part.
plain_quantiles <- function(problem, theta) {
  location <- seq_len(ncol(problem$x))
  h <- drop(problem$z %*% theta[-location])
  root <- sqrt(abs(h))
  list(
    q = drop(problem$x %*% theta[location]) + sign(h) * root,
    slope = 0.5 / (root + 1e-8)
  )
}

#' The paper's quasi-Newton search, started at the true values.
#' @inheritParams plain_quantiles
#' @inheritParams design_of
#' @param tau Number.
#' @return The result of `optim()`.
quasi_newton <- function(problem, cell, tau) {
  design <- design_of(cell)
  true <- function(part) {
    values <- vapply(part, function(x) if (is.function(x)) x(tau) else x, 0)
    c(values, numeric(ncol(problem$x)))[seq_len(ncol(problem$x))]
  }
  loss <- function(theta) {
    residuals <- problem$y - plain_quantiles(problem, theta)$q
    sum(problem$w * residuals * (tau - (residuals < 0)))
  }
  gradient <- function(theta) {
    fit <- plain_quantiles(problem, theta)
    signs <- problem$w * ((problem$y < fit$q) - tau)
    c(crossprod(problem$x, signs), crossprod(problem$z, signs * fit$slope))
  }
  # At the median b is 0, where the loss has no gradient.
  start <- c(true(design$phi), design$b(tau) + 1e-3, true(design$beta))
  stats::optim(start, loss, gradient, method = "BFGS")
}

#' The paper's sandwich with Bofinger's bandwidth, and no floor under the
#' difference quotient.
#' @param y Numeric vector.
#' @param tau Number.
#' @return The standard errors of `estimator_terms`.
plain_std_errors <- function(y, tau) {
  problem <- plain_problem(y, 1L)
  x <- stats::qnorm(tau)
  h <- (4.5 * stats::dnorm(x)^4 / (2 * x^2 + 1)^2 / length(problem$y))^0.2
  fits <- lapply(tau + c(-h, 0, h), function(level) {
    # Any warning of too few observations is about the outer level.
    fit <- suppressWarnings(qdar::qdar(y, p = 1, tau = level, se = "none"))
    plain_quantiles(problem, stats::coef(fit))
  })
  gap <- fits[[3L]]$q - fits[[1L]]$q
  # Fits that pass through the same observation give no quotient there.
  density <- ifelse(abs(gap) < 1e-8, 0, 2 * h / gap)
  scores <- cbind(problem$x, fits[[2L]]$slope * problem$z)
  bread <- solve(crossprod(scores, density * problem$w * scores), tol = 0)
  sqrt(tau * (1 - tau) * colSums((problem$w * scores %*% bread)^2))[c(2, 1, 3)]
}

#' @inheritParams design_of
#' @return A matrix: the truth and the estimate, by qdar and then by BFGS.
replicate_optimiser <- function(cell) {
  y <- draw_series(cell)
  ours <- stats::coef(fit_order_one(y, se = "none"))[estimator_terms, ]
  theirs <- vapply(taus, function(tau) {
    quasi_newton(plain_problem(y, 1L), cell, tau)$par[c(2, 1, 3)]
  }, numeric(3L))
  cbind(true = rep(true_values(cell), 2L), estimate = c(ours, theirs))
}

#' @inheritParams design_of
#' @return A matrix: the standard errors, with the floor and then without.
replicate_density <- function(cell) {
  y <- draw_series(cell)
  floored <- std_errors(fit_order_one(y, bandwidth = "bofinger"))[, 1L]
  cbind(asd1 = unname(c(floored, plain_std_errors(y, taus[1L]))))
}

#' @inheritParams design_of
#' @return Matrices from `best_orders()`, stacked: by qdar, by BFGS, and by qdar
#'   with weights scaled to the data.
replicate_selection <- function(cell) {
  y <- draw_series(cell)
  m <- cell$n - 5
  by_level <- t(vapply(1:5, function(p) {
    problem <- plain_problem(y, p, 5L)
    loss <- vapply(1:19 / 20, function(tau) {
      quasi_newton(problem, cell, tau)$value
    }, 0)
    2 * m * log(loss / m) + (2 * p + 1) * log(m)
  }, numeric(19L)))
  rbind(
    select_orders(y, more_levels), best_orders(by_level, more_levels),
    select_orders(y, more_levels, weight_scale = "auto")
  )
}

# nolint end

follow_ups <- list(
  optimiser = list(
    number = 6L, title = "the estimator by the paper's search", share = 5,
    cells = data.frame(set = 1L, errors = "normal", n = 500),
    replicate = replicate_optimiser,
    rows = combinations(
      method = c("qdar", "BFGS"), tau = taus, term = estimator_terms
    ),
    summarise = "summarise_errors", printed = "estimator"
  ),
  density = list(
    number = 7L, title = "the ASD by the paper's density estimate", share = 1,
    cells = data.frame(set = 2L, errors = "t5", n = 500),
    replicate = replicate_density,
    rows = combinations(
      method = c("floor", "no floor"), tau = taus[1L], term = estimator_terms
    ),
    summarise = "summarise_std_errors", printed = "estimator"
  ),
  selection = list(
    number = 8L, title = "BIC by the paper's search", share = 0.4,
    cells = data.frame(set = "i", errors = "t3", n = 500),
    replicate = replicate_selection,
    rows = combinations(
      method = c("qdar", "BFGS", "scaled weights"), levels = names(more_levels)
    ),
    summarise = "summarise_orders", printed = "bic"
  )
)

studies <- c(experiments, follow_ups)
