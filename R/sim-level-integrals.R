# Expectations over a uniform level u, for the stationarity conditions.

#' A quadrature rule on (0, 1) whose nodes crowd into both tails.
#'
#' It is the midpoint rule in t, where logit(u) = sinh(t). Unlike an adaptive
#' rule it cannot fail at the cusp of |x|^kappa or the pole of log |x|.
#' @param size Integer: the number of nodes.
#' @return A list: `u`, `weight`, and `tails`, the positions of the outermost
#'   node and of a less extreme one, a row for each tail.
#' @noRd
level_nodes <- function(size = 2^15) {
  t <- 8 * (seq_len(size) - 0.5) / size - 4
  weight <- stats::dlogis(sinh(t)) * cosh(t)
  inner <- size / 16
  list(
    u = stats::plogis(sinh(t)), weight = weight / sum(weight),
    tails = rbind(c(1, inner), c(size, size + 1 - inner))
  )
}

#' Nodes for coefficients that are known at a few levels only: each stands for
#' the levels that are nearest to it.
#' @param levels Increasing double vector.
#' @return A list as from `level_nodes()`, without `tails`.
#' @noRd
nearest_level_nodes <- function(levels) {
  middles <- (levels[-1L] + levels[-length(levels)]) / 2
  list(u = levels, weight = diff(c(0, middles, 1)))
}

#' E |x(u)|^kappa. Past the outermost nodes the integrand is taken to go on as
#' a power of the tail probability, which shows when the moment is infinite.
#' @param x Double vector: the values at the nodes.
#' @param kappa Positive number.
#' @param nodes A list from `level_nodes()` or `nearest_level_nodes()`.
#' @return A number, perhaps `Inf`.
#' @noRd
absolute_moment <- function(x, kappa, nodes) {
  values <- abs(x)^kappa
  total <- sum(nodes$weight * values)
  if (is.null(nodes$tails)) {
    return(total)
  }
  mass <- nodes$u[nodes$tails[1L, ]]
  outermost <- values[nodes$tails[, 1L]]
  power <- log(outermost / values[nodes$tails[, 2L]]) / log(mass[2L] / mass[1L])
  power[!is.finite(power)] <- 0
  if (any(power > 0.999)) {
    return(Inf)
  }
  total + sum(outermost * mass[1L] / (1 - power))
}

#' The mean log growth of a large value under a model of order one.
#'
#' A positive value is multiplied by phi + s and a negative one by phi - s, so
#' the sign is a Markov chain, whose stationary law weighs the two cases.
#' @param phi,scale Double vectors at the nodes: phi(u) and s = S_Q(beta(u)).
#' @param nodes As for `absolute_moment()`.
#' @return A number, perhaps `-Inf`.
#' @noRd
log_moment <- function(phi, scale, nodes) {
  factors <- cbind(phi + scale, phi - scale)
  growth <- colSums(nodes$weight * log(abs(factors)))
  flips <- colSums(nodes$weight * (factors < 0))
  if (all(flips == 0)) {
    return(max(growth))
  }
  share <- rev(flips) / sum(flips)
  sum((share * growth)[share > 0])
}
