# Estimates the weights of the factors from all equations at once, in turn with
# their loadings.

# Loadings are all but free while the weights move: a factor that is still
# poor would otherwise lose them, and could not be improved.
light_penalty <- c(location = 0.1, scale = 0.1)

# The series that may join a factor in one turn. It bounds the pooled design.
most_joining <- 15L

#' What a factor adds to one linear part of every equation.
#' @param weights Double vector: its weights.
#' @param lags List from `lagged_series()`.
#' @param loadings Double matrix: lags by series.
#' @return Double vector: the times of one equation after another.
#' @noRd
pooled_column <- function(weights, lags, loadings) {
  column <- 0
  used <- which(weights != 0)
  for (i in seq_along(lags)) {
    sources <- lags[[i]][, used, drop = FALSE]
    effect <- tcrossprod(sources %*% weights[used], loadings[i, ])
    effect[, used] <- effect[, used] -
      sweep(sources, 2L, (weights * loadings[i, ])[used], "*")
    column <- column + effect
  }
  c(column)
}

#' The regressors that move one factor: its prior, and the series that have
#' left it or pull hard enough to.
#' @inheritParams factor_loadings
#' @param k Integer: the factor.
#' @param scores Double matrix: that part's, from `part_scores()`.
#' @param lambda Double: the penalty on the shifts.
#' @return List of `part`, `k`, the `series` that may shift, the `columns`, and
#'   for each of those the `start` and the penalty `lasso`.
#' @noRd
factor_moves <- function(state, part, k, scores, lambda) {
  factor <- state$factors[[part]]
  lags <- lagged_series(state$system, part)
  loadings <- matrix(factor_loadings(state, part)[k, , ], length(lags))
  # Summed over the equations first, as their breaches come together.
  by_time <- Reduce(`+`, lapply(seq_along(lags), function(i) {
    loaded <- sweep(scores, 2L, loadings[i, ], "*")
    lags[[i]] * (rowSums(loaded) - loaded)
  }))
  along_prior <- by_time %*% factor$prior[, k]
  unit <- score_deviations(by_time, along_prior)
  pull <- colSums(by_time) / unit
  pull <- replace(if (part == "scale") pull else abs(pull), unit == 0, 0)
  joining <- pull > lambda & rank(-pull, ties.method = "first") <= most_joining
  series <- which(unit > 0 & (joining | factor$shift[, k] != 0))
  directions <- cbind(factor$prior[, k], outer(seq_along(unit), series, "=="))
  list(
    part = part, k = k, series = series,
    columns = if (any(loadings != 0)) {
      apply(directions, 2L, pooled_column, lags, loadings)
    },
    start = c(factor$share[k], factor$shift[series, k]),
    lasso = c(
      light_penalty[[part]] * sqrt(sum(along_prior^2)), lambda * unit[series]
    )
  )
}

#' Minimise the loss of the whole system in the weights of its factors.
#' @inheritParams factor_loadings
#' @param moves List of results of `factor_moves()`, the location's first.
#' @param w Double matrix of weights: times by series.
#' @return List: the new values of the `start` of each move.
#' @noRd
solve_pooled <- function(state, moves, w) {
  system <- state$system
  field <- function(name, of = moves) unlist(lapply(of, `[[`, name))
  # Its first column is held at 1, and carries what the factors leave.
  design <- function(part, fitted) {
    of <- moves[field("part") == part]
    columns <- matrix(as.double(field("columns", of)), length(w))
    cbind(c(fitted) - columns %*% as.double(field("start", of)), columns)
  }
  phi <- state$coefficients[system$part == "location", , drop = FALSE]
  x <- design("location", system$x %*% phi)
  z <- cbind(1, design("scale", scale_part(system, state$coefficients)))
  held <- c(1, rep(NA, ncol(x) - 1L), 0, 1, rep(NA, ncol(z) - 2L))
  moving <- is.na(held)
  theta <- cpp_solve(
    c(system$y), x, z, c(w), system$tau, system$control,
    as.matrix(replace(held, moving, field("start"))),
    list(
      fixed = held, lasso = replace(0 * moving, moving, field("lasso")),
      sign = 1 * (moving & seq_along(held) > ncol(x))
    ), "local"
  )$coefficients
  sizes <- lengths(lapply(moves, `[[`, "start"))
  split(theta[moving], rep(seq_along(moves), sizes))
}

#' One turn: new weights for the factors, and then new loadings.
#' @param state List from `with_prior_factors()`, with loadings.
#' @inheritParams factor_moves
#' @return As `shrink_spillovers()`.
#' @noRd
move_factors <- function(state, lambda) {
  scores <- part_scores(state)
  moves <- list()
  for (part in names(state$factors)) {
    for (k in seq_along(state$factors[[part]]$share)) {
      move <- factor_moves(state, part, k, scores[[part]], lambda)
      if (length(move$series) > 0L) {
        moves <- c(moves, list(move))
      }
    }
  }
  if (length(moves) == 0L) {
    return(state)
  }
  estimates <- solve_pooled(state, moves, scores$w)
  for (i in seq_along(moves)) {
    move <- moves[[i]]
    if (any(estimates[[i]] != 0)) {
      state$factors[[move$part]]$share[move$k] <- estimates[[i]][1L]
      state$factors[[move$part]]$shift[move$series, move$k] <-
        estimates[[i]][-1L]
    }
  }
  shrink_spillovers(with_regressions(state), light_penalty)
}
