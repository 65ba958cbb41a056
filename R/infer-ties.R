# What the score tests between levels share, and the test of symmetry.

#' The problem of a fit whose levels are to be tied together.
#' @param fit A `qdar`.
#' @param k Integer: the level whose design and weights serve all.
#' @param constants Character: the constants to take out of the location. A
#'   linear model gets its own back as a scale part, free at each level.
#' @return As `model_problem()`, with `labels` for the columns of `x` and `z`.
#' @noRd
tied_problem <- function(fit, k, constants = NULL) {
  problem <- one_level(model_problem(fit), k)
  terms <- fit_terms(fit)
  labels <- rownames(terms)
  inside <- follows_scale(terms)
  if (ncol(problem$z) == 0L) {
    # To first order, a size outside the root is the size times the scale in it.
    scale <- if (any(is_size(terms))) {
      floor_sizes(central_spread(problem, null_control(fit)))
    }
    problem$z <- problem$x[, inside, drop = FALSE] * (scale %||% 1)
  }
  kept <- !inside & !labels %in% constants
  problem$x <- problem$x[, kept[seq_len(ncol(problem$x))], drop = FALSE]
  problem$labels <- c(labels[kept], labels[inside])
  problem
}

#' @inheritParams constant_fit
#' @return The list of `cpp_solve()`, for a fit that a test needs.
#' @noRd
solve_null <- function(problem, tau, control) {
  found <- cpp_solve(problem$y, problem$x, problem$z, problem$w, tau, control)
  if (!found$full_rank) refuse_collinear_null()
  found
}

#' The density of standardised residuals at their quantiles.
#' @param e Double vector.
#' @param tau Double vector of levels.
#' @return Double vector: a difference quotient for each level.
#' @noRd
standard_density <- function(e, tau) {
  width <- cpp_bandwidth(tau, length(e), "hall-sheather")
  ends <- stats::quantile(e, c(tau - width, tau + width), names = FALSE)
  2 * width / floor_sizes(drop(matrix(ends, ncol = 2L) %*% c(-1, 1)))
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
  root <- tryCatch(chol(variance), error = \(error) refuse_collinear_null())
  contrast %*% backsolve(root, diag(ncol(contrast)))
}

#' Test whether the levels tau and 1 - tau mirror each other about one centre.
#' @inheritParams constancy_tests
#' @param at Integer: the positions of levels, not all at the median.
#' @return As `score_tests()`, with one row.
#' @noRd
symmetry_test <- function(fit, at) {
  tau <- unique(signif(tail_probability(fit$tau[at]), 12L))
  tau <- tau[tau < 0.5]
  problem <- tied_problem(fit, at[1L], "intercept")
  levels <- mirrored_levels(problem, tau, null_control(fit))
  directions <- lapply(levels, level_influence)
  directions[[1L]] <- directions[[1L]][, 1L, drop = FALSE]
  covariance <- score_covariance(directions, vapply(levels, `[[`, 0, "tau"))
  size <- length(problem$labels)
  mirror <- ifelse(seq_len(size) > ncol(problem$x), 1, -1)
  contrast <- do.call(cbind, lapply(seq_along(tau), function(k) {
    # What an error in the centre does to the estimates of either level.
    carried <- drop(levels[[2L * k]]$density %*% directions[[2L * k]])
    pair <- diag(length(tau))[, k] %x% rbind(diag(size), diag(mirror, size))
    standardise(rbind(-carried * (1 + mirror), pair), covariance)
  }))
  tests <- score_tests(
    levels, directions, problem, list(all = contrast), ncol(contrast)
  )
  replace(tests, "levels", 2L * length(tau))
}

#' A fit whose tails mirror each other about the intercept of the median.
#' @inheritParams constant_fit
#' @param tau Double vector of levels below 0.5.
#' @return List of results of `null_level()`: the median, then each level and
#'   its mirror image.
#' @noRd
mirrored_levels <- function(problem, tau, control) {
  middle <- replace(problem, c("x", "z"), list(
    cbind(1, problem$x), problem$z[, 0L]
  ))
  median <- solve_null(middle, 0.5, control)
  problem$y <- problem$y - median$coefficients[1L]
  # The check loss of u at 1 - tau is that of -u at tau.
  stacked <- list(
    y = c(problem$y, -problem$y), x = rbind(problem$x, -problem$x),
    z = rbind(problem$z, problem$z), w = rep.int(null_weights(problem$w), 2L)
  )
  both <- solve_null(stacked, tau, control)
  spread <- floor_sizes(central_spread(problem, control))
  e <- drop(median$residuals) / spread
  density <- (1 / spread) %o% standard_density(c(e, -e), c(0.5, tau))
  h <- scale_part(stacked, both$coefficients)
  own <- seq_along(e)
  pairs <- lapply(seq_along(tau), function(k) {
    psi <- null_level(stacked, tau[k], h[, k], 1, both$residuals[, k])$psi
    Map(function(tau, psi) {
      null_level(problem, tau, h[own, k], density[, k + 1L], psi = psi)
    }, c(tau[k], 1 - tau[k]), list(psi[own], -psi[-own]))
  })
  c(list(null_level(middle, 0.5, 1, density[, 1L], e)), do.call(c, pairs))
}
