# Score tests that coefficients are the same at several levels.

#' @param terms Data frame from `new_terms()`.
#' @return Named list: for each test, the names of the terms that it covers.
#' @noRd
constancy_hypotheses <- function(terms) {
  location <- rownames(terms)[!follows_scale(terms)]
  decays <- rownames(terms)[is_decay(terms)]
  base <- base_constant(terms)
  scale <- setdiff(rownames(terms), c(location, decays, base))
  hypotheses <- c(
    stats::setNames(as.list(location), location), list(`all phi` = location),
    stats::setNames(as.list(scale), sprintf("%s/%s", scale, base)),
    stats::setNames(list(scale), paste0("all beta/", base)),
    stats::setNames(as.list(decays), decays),
    list(all = c(location, scale, decays))
  )
  hypotheses[lengths(hypotheses) > 0L]
}

#' Test whether coefficients are the same at all levels.
#'
#' From the tied fit, each level takes one step towards its own estimate. The
#' tests compare those steps with their mean. A scale term stands for its ratio
#' to the scale part, which means little near the median.
#' @param fit A `qdar`.
#' @param at Integer: the positions of two levels or more.
#' @return As `score_tests()`, with a row for each of `constancy_hypotheses()`.
#' @noRd
constancy_tests <- function(fit, at) {
  tau <- fit$tau[at]
  problem <- tied_problem(fit, at[1L])
  null <- constant_fit(problem, tau, null_control(fit))
  size <- length(problem$labels)
  scale <- seq_len(size) > ncol(problem$x)
  # From a step in the coefficients to one in the shape of the scale part.
  typical <- drop(problem$w %*% problem$z)
  shape <- diag(size)
  shape[scale, scale] <- shape[scale, scale] -
    tcrossprod(typical, null$gamma) / sum(typical * null$gamma)
  directions <- lapply(null$levels, \(level) level_influence(level) %*% shape)
  covariance <- score_covariance(directions, tau)
  outer <- abs(tau - 0.5) > 0.15 - 1e-9
  # A change of shape moves each level in proportion to its quantile.
  moves <- scale %o% (null$quantiles * outer * (sum(outer) > 1L)) + !scale
  deviations <- matrix(0, length(moves), length(moves))
  for (j in which(rowSums(moves != 0) > 1L)) {
    cells <- which(row(moves) == j)
    pooled <- moves[j, ] / diag(covariance)[cells]
    deviations[cells, cells] <- diag(length(tau)) -
      tcrossprod(pooled, moves[j, ]) / sum(pooled * moves[j, ])
  }
  used <- lapply(constancy_hypotheses(fit_terms(fit)), function(labels) {
    problem$labels %in% labels & moves != 0 & rowSums(moves != 0) > 1L
  })
  contrasts <- lapply(used, function(used) {
    do.call(cbind, lapply(split(which(used), col(used)[used]), function(cells) {
      standardise(deviations[, cells, drop = FALSE], covariance)
    }))
  })
  df <- vapply(used, function(used) sum(used) - sum(rowSums(used) > 0), 0L)
  tests <- score_tests(null$levels, directions, problem, contrasts, df)
  tests$levels <- vapply(unname(used), \(used) sum(colSums(used) > 0), 0L)
  tests
}

#' A fit with one location and one scale: a double autoregression.
#'
#' The tests need only consistent estimates. The location is the mean of those
#' at four levels, and the scale a quantile of the distance from it.
#' @param problem List from `tied_problem()`.
#' @param tau Double vector of levels.
#' @param control List from `null_control()`.
#' @return List of the `levels` from `null_level()`, the coefficients `gamma` of
#'   the scale, and the `quantiles` of the standardised residuals.
#' @noRd
constant_fit <- function(problem, tau, control) {
  spread <- floor_sizes(central_spread(problem, control))
  shifts <- replace(problem, "z", list(matrix(spread^2)))
  phi <- rowMeans(solve_null(shifts, 1:4 / 5, control)$coefficients)
  u <- problem$y - drop(problem$x %*% phi[seq_len(ncol(problem$x))])
  sizes <- replace(problem, c("y", "x"), list(abs(u), problem$x[, 0L]))
  gamma <- drop(solve_null(sizes, 0.7, control)$coefficients)
  h <- floor_sizes(drop(problem$z %*% gamma))
  e <- u / sqrt(h)
  sorted <- order(e)
  mass <- cumsum(problem$w[sorted])
  quantiles <- e[sorted][findInterval(tau * sum(problem$w), mass) + 1L]
  levels <- Map(function(tau, quantile, density) {
    psi <- rank_scores(e - quantile, tau, matrix(problem$w))
    null_level(problem, tau, h, density / sqrt(h), psi = psi)
  }, tau, quantiles, standard_density(e, tau))
  list(levels = levels, gamma = gamma, quantiles = quantiles)
}
