# Score tests of added terms, and of a break: both start from a plain fit.

#' Fit a model with some of its terms, on the same rows, as the null of a test.
#' @param problem List from `model_problem()`.
#' @param tau Double vector of levels.
#' @param terms Data frame from `new_terms()`: those that stay.
#' @param control A `qdar_control` whose threads are settled.
#' @return List of results of `null_level()`.
#' @noRd
reduced_levels <- function(problem, tau, terms, control) {
  weights <- problem$w
  problem[c("x", "z")] <- term_design(problem, terms)
  problem[c("level_z", "decays")] <- NULL
  problem$w <- null_weights(weights)
  solution <- solve_problem(problem, tau, terms, control)
  problem <- linearise(problem, terms, solution$coefficients)
  theta <- linear_coefficients(problem, solution$coefficients)
  density <- 1 / floor_sizes(central_spread(one_level(problem, 1L), control))
  lapply(seq_along(tau), function(k) {
    own <- one_level(problem, k)
    h <- scale_part(own, theta[, k, drop = FALSE])
    level <- null_level(own, tau[k], solution$residuals[, k], h, density)
    replace(level, "w", list(level_weights(weights, k)))
  })
}

#' Test whether terms would add to a fit.
#'
#' A decay that is to be estimated has no meaning under the null, so its term is
#' tried at the pilot value.
#' @inheritParams reduced_levels
#' @param levels List from `reduced_levels()`.
#' @param terms Data frame from `new_terms()`: those to be added.
#' @return As `score_tests()`, with one row.
#' @noRd
added_terms_test <- function(problem, levels, terms) {
  added <- term_design(problem, terms)
  # Uncentred, a regressor far from 0 would stand in for a missing intercept.
  centred <- terms$kind[terms$part == "location"] != "constant"
  directions <- lapply(levels, function(level) {
    mass <- level$w * level$density
    means <- centred * drop(mass %*% added$x) / sum(mass)
    columns <- cbind(
      added$x - rep(means, each = length(mass)), added$z * level$slope
    )
    taken <- qr.coef(qr(level$gradient * sqrt(mass)), columns * sqrt(mass))
    taken[is.na(taken)] <- 0
    left <- qr(level$w * (columns - level$gradient %*% taken))
    qr.Q(left)[, seq_len(left$rank), drop = FALSE] /
      sqrt(level$tau * (1 - level$tau))
  })
  score_tests(
    levels, directions, problem$overlap, list(matrix(0, 0L, 0L)),
    sum(vapply(directions, ncol, 0L))
  )
}

#' Test for a change of all coefficients at an unknown time.
#' @inheritParams added_terms_test
#' @param trim Double: the share of the rows at each end that has no break.
#' @return List of the `statistic`, `df`, `p.value` and 5% `critical` value; the
#'   `cuts`, which count the rows before each break tried, with the statistic's
#'   `path` along them; and the `likeliest` cut.
#' @noRd
break_test <- function(problem, levels, trim) {
  n <- length(problem$y)
  directions <- lapply(levels, level_influence)
  along <- function(from, to, draws) {
    cuts <- unique(round(seq(from, to, length.out = 101L)))
    c(list(cuts = cuts), cpp_break_test(
      directions, vapply(levels, `[[`, 0, "tau"),
      vapply(levels, `[[`, problem$y, "psi"), problem$overlap,
      lapply(levels, function(level) level$density * level$gradient), cuts,
      draws
    ))
  }
  found <- along(ceiling(trim * n), floor((1 - trim) * n), null_draws(n))
  best <- which.max(found$observed)
  ends <- found$cuts[pmin(pmax(best + c(-1L, 1L), 1L), length(found$cuts))]
  near <- along(ends[1L], ends[2L], 0L)
  list(
    statistic = found$observed[best], df = sum(vapply(directions, ncol, 0L)),
    p.value = simulated_p(found$observed[best], found$null),
    critical = stats::quantile(found$null, 0.95, names = FALSE),
    cuts = found$cuts, path = found$observed,
    likeliest = near$cuts[which.max(near$observed)]
  )
}
