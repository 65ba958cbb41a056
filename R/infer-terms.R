# Score tests of terms, and of a break: both start from a fit at single levels.

#' Test whether some terms of a fit matter.
#' @param fit A `qdar`.
#' @param groups Named list: for each test, the names of its terms.
#' @param at Integer: the positions of levels.
#' @param joint Flag: one test over all the levels, and not one for each?
#' @return As `score_tests()`, with a row for each group, and within it level.
#' @noRd
term_tests <- function(fit, groups, at = seq_along(fit$tau), joint = TRUE) {
  problem <- problem_levels(model_problem(fit), at)
  terms <- fit_terms(fit)
  control <- null_control(fit)
  tests <- lapply(groups, function(labels) {
    out <- rownames(terms) %in% labels
    out[is_decay(terms)] <- tapply(out, decay_of(terms), all)
    levels <- reduced_levels(problem, fit$tau[at], terms[!out, ], control)
    lapply(if (joint) list(levels) else lapply(levels, list), function(levels) {
      added_terms_test(problem, levels, terms[out, ])
    })
  })
  table <- do.call(rbind, unname(do.call(c, tests)))
  replace(table, "term", list(rep(names(groups), lengths(tests))))
}

#' Fit a model with some of its terms, on the same rows, as the null of a test.
#' @param problem List from `model_problem()`.
#' @param tau Double vector of levels.
#' @param terms Data frame from `new_terms()`: those that stay.
#' @param control List from `null_control()`.
#' @param restore Flag: give psi back the variance that the fit took?
#' @return List of results of `null_level()`.
#' @noRd
reduced_levels <- function(problem, tau, terms, control, restore = TRUE) {
  weights <- problem$w
  problem[c("x", "z")] <- term_design(problem, terms)
  problem[c("designs", "decays")] <- NULL
  problem$w <- null_weights(weights)
  solution <- solve_problem(problem, tau, terms, control)
  problem <- linearise(problem, terms, solution$coefficients, tau)
  theta <- linear_coefficients(problem, solution$coefficients)
  density <- 1 / floor_sizes(central_spread(one_level(problem, 1L), control))
  lapply(seq_along(tau), function(k) {
    own <- one_level(problem, k)
    h <- scale_part(own, theta[, k, drop = FALSE])
    level <- null_level(own, tau[k], h, density, solution$residuals[, k])
    if (restore) {
      level$psi <- level$psi / sqrt(variance_left(level, problem$overlap))
    }
    replace(level, "w", list(level_weights(weights, k)))
  })
}

#' The share of the variance of each psi_t that a fit leaves.
#'
#' The fit passes through an observation about as often as its hat value, and
#' that turns the step of psi into a ramp, which loses a sixth of its width in
#' variance. With few hits, a test that ignored this would reject too seldom.
#' @param level List from `null_level()`, with the weights of its fit.
#' @param overlap That element of a `model_problem()`. Sums that overlap act as
#'   one observation, with the hat values of all.
#' @return Double vector; at least a half, where that approximation fails.
#' @noRd
variance_left <- function(level, overlap) {
  hat <- spec_horizon(overlap) *
    stats::hat(level$gradient * sqrt(level$w * level$density), FALSE)
  pmax.int(1 - hat / (6 * level$tau * (1 - level$tau)), 0.5)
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
  centred <- apply(added$x, 2L, function(x) any(x != x[1L]))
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
    levels, directions, problem, list(all = matrix(0, 0L, 0L)),
    sum(vapply(directions, ncol, 0L))
  )
}

#' Test for a change of all coefficients at an unknown time.
#' @inheritParams term_tests
#' @param trim Double: the share of the rows at each end that has no break.
#' @return List of the `test`, a table with one row, and its `path`: the
#'   statistic at each time tried, beside the 5% critical value.
#' @noRd
break_test <- function(fit, at, trim) {
  problem <- problem_levels(model_problem(fit), at)
  tau <- fit$tau[at]
  # Restoring psi slightly overshoots, and over several levels that adds up to
  # too many rejections. Overlapping sums lose too much variance to go without.
  levels <- reduced_levels(problem, tau, fit_terms(fit), null_control(fit),
    restore = length(tau) == 1L || !is.null(problem$overlap)
  )
  n <- length(problem$y)
  directions <- lapply(levels, level_influence)
  along <- function(ends, draws) {
    cuts <- unique(round(seq(ends[1L], ends[2L], length.out = 101L)))
    c(list(cuts = cuts), cpp_break_test(
      directions, tau, vapply(levels, `[[`, problem$y, "psi"),
      problem$overlap, lapply(levels, \(level) level$density * level$gradient),
      cuts, draws
    ))
  }
  found <- along(c(ceiling(trim * n), floor((1 - trim) * n)), null_draws(n))
  best <- which.max(found$observed)
  around <- pmin(pmax(best + c(-1L, 1L), 1L), length(found$cuts))
  near <- along(found$cuts[around], 0L)
  time <- function(cuts) series_time(fit$series, fit$first + cuts)
  list(
    test = new_table(list(
      levels = length(at), statistic = found$observed[best],
      df = sum(vapply(directions, ncol, 0L)),
      p.value = simulated_p(found$observed[best], found$null),
      time = time(near$cuts[which.max(near$observed)])
    )),
    path = new_table(list(
      time = time(found$cuts), statistic = found$observed, critical = rep(
        stats::quantile(found$null, 0.95, names = FALSE), length(found$cuts)
      )
    ))
  )
}
