# Score tests that tie the levels together: constancy, and symmetry.

#' A problem whose constant is in the scale, where each level has its own.
#' @param problem List from `model_problem()`.
#' @param terms Data frame from `new_terms()`.
#' @param keep Flag: may an intercept stay beside a scale part?
#' @return `problem`, with one design and weighting: those of its first level.
#'   It gains `labels`, the names of the columns of `x` and `z`.
#' @noRd
tied_problem <- function(problem, terms, keep) {
  problem <- one_level(problem, 1L)
  linear <- ncol(problem$z) == 0L
  moved <- terms$part == "location" & terms$kind == "constant" &
    (linear || !keep)
  problem$x <- problem$x[, !moved[terms$part == "location"], drop = FALSE]
  problem$labels <- c(rownames(terms)[!moved], if (linear) "b")
  if (linear) problem$z <- matrix(1, length(problem$y))
  problem
}

#' @inheritParams central_spread
#' @param tau Double vector of levels.
#' @return The list of `cpp_solve()`, for a fit that a test needs.
#' @noRd
solve_null <- function(problem, tau, control) {
  found <- cpp_solve(problem$y, problem$x, problem$z, problem$w, tau, control)
  if (!found$full_rank) {
    qdar_abort(c(
      "There is no test: the terms are collinear under the null.",
      i = "Fit fewer terms."
    ), "qdar_error_rank")
  }
  found
}

#' The levels of a fit with one location and one scale: a double autoregression.
#'
#' The tests need only consistent estimates. The location is that of the median,
#' and the scale a quantile of the distance from it.
#' @inheritParams solve_null
#' @return List of results of `null_level()`, with the scale's coefficients as
#'   the attribute `gamma`.
#' @noRd
constant_levels <- function(problem, tau, control) {
  none <- problem$x[, 0L]
  scale <- floor_sizes(central_spread(problem, control))
  middle <- list(
    y = problem$y, x = problem$x, z = matrix(scale^2), w = problem$w
  )
  phi <- rowMeans(solve_null(middle, 1:4 / 5, control)$coefficients)
  u <- problem$y - drop(problem$x %*% phi[seq_len(ncol(problem$x))])
  sizes <- list(y = abs(u), x = none, z = problem$z, w = problem$w)
  gamma <- solve_null(sizes, 0.7, control)$coefficients
  h <- drop(problem$z %*% gamma)
  scale <- sqrt(floor_sizes(h))
  e <- u / scale
  sorted <- order(e)
  mass <- cumsum(problem$w[sorted])
  at <- e[sorted][findInterval(tau * sum(problem$w), mass) + 1L]
  density <- standard_density(e, tau)
  structure(lapply(seq_along(tau), function(k) {
    psi <- rank_scores(e - at[k], tau[k], matrix(problem$w))
    level <- null_level(problem, tau[k], NULL, h, density[k] / scale, psi)
    c(level, list(quantile = at[k]))
  }), gamma = drop(gamma))
}

#' Test whether coefficients are the same at all levels.
#' @inheritParams solve_null
#' @param problem List from `tied_problem()`.
#' @param hypotheses List: for each test, the `labels` that it covers. A scale
#'   term stands for its ratio to the scale part.
#' @param outer Logical vector: the levels at which ratios are compared.
#' @return As `score_tests()`.
#' @noRd
constancy_tests <- function(problem, tau, hypotheses, outer, control) {
  levels <- constant_levels(problem, tau, control)
  directions <- lapply(levels, level_influence)
  size <- length(problem$labels)
  scale <- seq_len(size) > ncol(problem$x)
  # From a step in the coefficients to one in the shape of the scale part.
  typical <- drop(problem$w %*% problem$z)
  gamma <- attr(levels, "gamma")
  shape <- diag(size)
  shape[scale, scale] <- shape[scale, scale] -
    tcrossprod(typical, gamma) / sum(typical * gamma)
  directions <- lapply(directions, `%*%`, shape)
  covariance <- score_covariance(directions, tau)
  quantiles <- vapply(levels, `[[`, 0, "quantile")
  deviations <- matrix(0, nrow(covariance), ncol(covariance))
  for (j in seq_len(size)) {
    # A change of shape moves each level in proportion to its quantile.
    moves <- if (scale[j]) quantiles * outer else rep.int(1, length(tau))
    at <- j + size * (seq_along(tau) - 1L)
    pooled <- moves / diag(covariance)[at]
    deviations[at, at] <- diag(length(tau)) -
      tcrossprod(pooled, moves) / sum(pooled * moves)
  }
  used <- lapply(hypotheses, function(labels) {
    (problem$labels %in% labels) & (!scale | rep(outer & sum(outer) > 1L, each = size))
  })
  level <- rep(seq_along(tau), each = size)
  contrasts <- lapply(used, function(used) {
    do.call(cbind, lapply(split(which(used), level[used]), function(at) {
      standardise(deviations[, at, drop = FALSE], covariance)
    }))
  })
  df <- vapply(used, function(used) {
    as.integer(sum(pmax(rowSums(matrix(used, size)) - 1, 0)))
  }, 0L)
  score_tests(levels, directions, problem$overlap, contrasts, df)
}

#' The covariance of the scores of several levels, without overlap.
#' @inheritParams score_tests
#' @param tau Double vector of levels.
#' @return Double matrix.
#' @noRd
score_covariance <- function(directions, tau) {
  tau <- rep.int(tau, vapply(directions, ncol, 0L))
  crossprod(do.call(cbind, directions)) *
    (outer(tau, tau, pmin) - outer(tau, tau))
}

#' @param contrast Double matrix: each column combines the scores.
#' @param covariance Double matrix: that of the scores.
#' @return Combinations of the columns that are uncorrelated, with variance 1.
#' @noRd
standardise <- function(contrast, covariance) {
  used <- rowSums(contrast != 0) > 0
  part <- contrast[used, , drop = FALSE]
  variance <- crossprod(part, covariance[used, used] %*% part)
  contrast %*% backsolve(chol(variance), diag(ncol(contrast)))
}

#' Test whether the levels tau and 1 - tau mirror each other about one centre.
#' @inheritParams constancy_tests
#' @param tau Double vector of levels below 0.5.
#' @return As `score_tests()`, with one row.
#' @noRd
symmetry_test <- function(problem, tau, control) {
  n <- length(problem$y)
  middle <- replace(problem, c("x", "z"), list(
    cbind(problem$x, 1), problem$z[, 0L]
  ))
  fit <- solve_null(middle, 0.5, control)
  y <- problem$y - fit$coefficients[ncol(middle$x)]
  # The check loss of u at 1 - tau is that of -u at tau.
  stacked <- list(
    y = c(y, -y), x = rbind(problem$x, -problem$x),
    z = rbind(problem$z, problem$z), w = rep.int(null_weights(problem$w), 2L)
  )
  both <- solve_null(stacked, tau, control)
  scale <- floor_sizes(central_spread(replace(problem, "y", list(y)), control))
  e <- drop(fit$residuals) / scale
  density <- standard_density(c(e, -e), c(0.5, tau))
  centre <- null_level(middle, 0.5, drop(fit$residuals), 1, density[1L] / scale)
  h <- scale_part(problem, both$coefficients)
  pairs <- lapply(seq_along(tau), function(k) {
    own <- density[k + 1L] / scale
    psi <- null_level(stacked, tau[k], both$residuals[, k], rep(h[, k], 2L), 1)$psi
    list(
      null_level(problem, tau[k], NULL, h[, k], own, psi[seq_len(n)]),
      null_level(problem, 1 - tau[k], NULL, h[, k], own, -psi[-seq_len(n)])
    )
  })
  levels <- c(list(centre), unlist(pairs, recursive = FALSE))
  directions <- lapply(levels, level_influence)
  directions[[1L]] <- directions[[1L]][, ncol(middle$x), drop = FALSE]
  covariance <- score_covariance(directions, vapply(levels, `[[`, 0, "tau"))
  size <- length(problem$labels)
  mirror <- ifelse(seq_len(size) > ncol(problem$x), 1, -1)
  contrast <- do.call(cbind, lapply(seq_along(tau), function(k) {
    # What an error in the centre does to the estimates of either level.
    carried <- drop(levels[[2L * k]]$density %*% directions[[2L * k]])
    pair <- diag(length(tau))[, k] %x% rbind(diag(size), diag(mirror, size))
    standardise(rbind(-carried * (1 + mirror), pair), covariance)
  }))
  score_tests(
    levels, directions, problem$overlap, list(contrast), ncol(contrast)
  )
}
