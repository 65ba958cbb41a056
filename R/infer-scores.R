# What all score tests share: a fit under the null, level by level, and the
# p-values of its scores. The null draws are in src/core/inference/scores.h.

#' @param x Double vector of sizes.
#' @return `x`, but at least a quarter of its median; all 1 if that is 0.
#' @noRd
floor_sizes <- function(x) {
  least <- stats::median(x) / 4
  if (least > 0) pmax.int(x, least) else rep.int(1, length(x))
}

#' The weights of a fit under the null; the scores keep the user's.
#'
#' Any consistent fit serves. The paper's weights leave so few observations in a
#' tail that such a fit is poor after large values, where the scores then stray.
#' Their cube root is near the efficient weights.
#' @param weights Double vector or matrix.
#' @return The same shape.
#' @noRd
null_weights <- function(weights) {
  weights^(1 / 3)
}

#' @param fit A `qdar`.
#' @return Its settings for a fit under the null, which needs only one start.
#' @noRd
null_control <- function(fit) {
  replace(fit_control(fit), "effort", 0)
}

#' @param problem List from `model_problem()`.
#' @param k Integer: the position of a level.
#' @return The problem of that level, with its weights as a vector.
#' @noRd
one_level <- function(problem, k) {
  replace(problem_levels(problem, k), "w", list(level_weights(problem$w, k)))
}

#' The distance between the fits at the levels 0.2 and 0.8.
#' @param problem List from `model_problem()`, with one design and weighting.
#' @param control A `qdar_control` whose threads are settled.
#' @return Double vector: a rough scale of each observation, or all 0.
#' @noRd
central_spread <- function(problem, control) {
  found <- cpp_solve(
    problem$y, problem$x, problem$z, problem$w, c(0.2, 0.8), control
  )
  if (!found$full_rank) {
    return(0 * problem$y)
  }
  abs(drop(found$residuals %*% c(1, -1)))
}

#' One level of a fit under the null.
#' @inheritParams central_spread
#' @param tau Double: the level.
#' @param h Double vector: the argument of S_Q.
#' @param density Double vector: that of `y` at the quantile, up to a factor.
#' @param residuals Double vector, if this level was fitted by itself.
#' @param psi Double vector, if it was not.
#' @return List of `tau`, `w`, `density`, the `slope` of S_Q, the `gradient` of
#'   the quantile, and `psi`.
#' @noRd
null_level <- function(problem, tau, h, density, residuals = NULL, psi = NULL) {
  slope <- 0.5 / sqrt(floor_sizes(abs(drop(h))))
  gradient <- cbind(problem$x, problem$z * slope)
  list(
    tau = tau, w = problem$w, density = density, slope = slope,
    gradient = gradient,
    psi = psi %||% rank_scores(residuals, tau, problem$w * gradient)
  )
}

#' psi_t, as regression rank scores.
#'
#' An observation on the quantile gets the value between tau - 1 and tau that
#' best balances the fit's scores. In a tail they are a good part of all hits.
#' @inheritParams null_level
#' @param scores Double matrix: the weights times the gradient.
#' @return Double vector.
#' @noRd
rank_scores <- function(residuals, tau, scores) {
  on <- which(residuals == 0)
  psi <- replace(tau - (residuals < 0), on, tau - 0.5)
  if (length(on) > 0L) {
    sizes <- pmax.int(sqrt(colSums(scores^2)), .Machine$double.xmin)
    scores <- scores / rep(sizes, each = nrow(scores))
    shift <- qr.coef(qr(t(scores[on, , drop = FALSE])), crossprod(scores, psi))
    shift[is.na(shift)] <- 0
    psi[on] <- psi[on] - pmin.int(pmax.int(shift, -0.5), 0.5)
  }
  psi
}

#' What psi_t adds to the error of the estimate at one level.
#' @param level List from `null_level()`.
#' @return Double matrix: times by the columns of the gradient.
#' @noRd
level_influence <- function(level) {
  root <- qr(level$gradient * sqrt(level$w * level$density))
  if (root$rank < ncol(level$gradient)) refuse_collinear_null()
  (level$w * level$gradient) %*% chol2inv(qr.R(root))
}

#' @return Does not return.
#' @noRd
refuse_collinear_null <- function() {
  qdar_abort(c(
    "There is no test: under the null, the terms cannot be told apart.",
    i = "This happens when many values are tied, or a regressor is constant
         or far from 0. Fit fewer terms or levels, or centre the regressor."
  ), "qdar_error_rank")
}

#' How many null draws a p-value rests on: fewer for a very long series.
#' @param n Integer: the observations.
#' @return An integer.
#' @noRd
null_draws <- function(n) {
  as.integer(max(199, min(4999, 2.5e7 %/% n)))
}

#' Test hypotheses about the scores of a fit under the null.
#' @param levels List of results of `null_level()`.
#' @param directions List: for each level a matrix, times by scores.
#' @param problem List from `model_problem()`.
#' @param contrasts Named list: for each hypothesis a matrix whose columns
#'   combine the scores of all levels. An empty one takes them as they are.
#' @param df Integer vector: the degrees of freedom of each hypothesis.
#' @return A data frame with a row for each hypothesis: `term`, `levels`,
#'   `statistic`, `df` and `p.value`.
#' @noRd
score_tests <- function(levels, directions, problem, contrasts, df) {
  overlap <- lasting_overlap(problem)
  psi <- vapply(levels, `[[`, levels[[1L]]$psi, "psi")
  statistic <- p <- rep.int(NA_real_, length(df))
  tested <- df > 0L
  if (any(tested)) {
    found <- cpp_score_test(
      directions, vapply(levels, `[[`, 0, "tau"), psi, overlap,
      contrasts[tested], null_draws(nrow(psi))
    )
    # Overlap inflates a statistic, and its draws alike.
    inflation <- if (is.null(overlap)) 1 else rowMeans(found$null) / df[tested]
    statistic[tested] <- found$observed / inflation
    p[tested] <- simulated_p(found$observed, found$null)
  }
  new_table(list(
    term = names(contrasts), levels = rep.int(length(levels), length(df)),
    statistic = statistic, df = unname(df), p.value = p
  ))
}

#' @param observed Double vector of statistics.
#' @param null Double matrix: a row of draws for each.
#' @return Double vector of p-values.
#' @noRd
simulated_p <- function(observed, null) {
  (1 + rowSums(null >= observed)) / (1 + ncol(null))
}
