# Chooses the penalties of a system by validation in time order, and fits it.

# The penalties that are tried, in standard deviations of a score: from one that
# noise hardly ever passes to one that hardly shrinks.
penalty_grid <- c(5, 4, 3.2, 2.6, 2.1, 1.7, 1.3, 1, 0.7, 0.4, 0.1)

# Each fifth of the sample after the second is forecast from all before it.
fold_ends <- c(0.4, 0.6, 0.8, 1)

# A path ends once this many penalties in a row exceed the least loss by more
# than that share. Lighter ones are the slowest to fit, and would lose too.
path_patience <- 2L
path_slack <- 1e-3

#' @inheritParams system_rows
#' @return List of results of `fit_own_lags()`, each with the `test` system that
#'   it is to forecast and the `sizes` of its series' losses. A fold in which
#'   some series cannot be fitted is left out.
#' @noRd
time_folds <- function(system) {
  used <- which(rowSums(system$w) > 0)
  ends <- round(fold_ends * length(used))
  sizes <- apply(system$y, 2L, cpp_robust_scale)
  folds <- lapply(seq_along(ends)[-1L], function(k) {
    fold <- fit_own_lags(system_rows(system, used[seq_len(ends[k - 1L])]))
    if (!is.null(fold)) {
      fold$test <- system_rows(system, used[(ends[k - 1L] + 1L):ends[k]])
      fold$sizes <- sizes
    }
    fold
  })
  folds <- Filter(length, folds)
  if (length(folds) == 0L) {
    qdar_abort(c(
      "The penalty cannot be chosen: some series of {.arg y} hardly varies in
       the first four fifths of the sample.",
      i = "Leave that series out, start later, or give {.arg lambda}."
    ))
  }
  folds
}

#' @param folds List from `time_folds()`.
#' @return Double: the check loss of their forecasts, with each series in units
#'   of its own size.
#' @noRd
held_out_loss <- function(folds) {
  sum(vapply(folds, function(fold) {
    test <- fold$test
    miss <- test$y - cpp_quantiles(test$x, test$z, fold$coefficients)
    sum(colSums(check_loss(miss, test$tau)) / fold$sizes)
  }, 0))
}

#' Lower one penalty from `Inf` while the forecasts gain by it.
#' @inheritParams held_out_loss
#' @param advance Function of a fold and a penalty, which gives the new fold.
#' @param tick Function of no arguments, called before each of those steps.
#' @return List of the `lambda` chosen, the `folds` there, and the `path`: a
#'   data frame of each `lambda` tried, its `loss` as a share of the first's,
#'   and whether it was `chosen`.
#' @noRd
validate_penalty <- function(folds, advance, tick) {
  loss <- held_out_loss(folds)
  best <- list(lambda = Inf, folds = folds)
  for (lambda in penalty_grid) {
    folds <- lapply(folds, function(fold) {
      tick()
      advance(fold, lambda)
    })
    latest <- held_out_loss(folds)
    # Rounding alone must not lighten the penalty.
    if (latest < min(loss) * (1 - 1e-8)) {
      best <- list(lambda = lambda, folds = folds)
    }
    loss <- c(loss, latest)
    recent <- utils::tail(loss, path_patience)
    if (all(recent > min(loss) * (1 + path_slack))) break
  }
  tried <- c(Inf, penalty_grid)[seq_along(loss)]
  c(best, list(path = new_table(list(
    lambda = tried, loss = loss / loss[1L], chosen = tried == best$lambda
  ))))
}

#' Bring a system's factors to a penalty, by the turns that validation takes.
#' @inheritParams with_prior_factors
#' @param lambda Double: the penalty on the factors' weights.
#' @return As `shrink_spillovers()`.
#' @noRd
fit_factors <- function(state, rank, lambda) {
  state <- shrink_spillovers(with_prior_factors(state, rank), light_penalty)
  turns <- c(penalty_grid[penalty_grid > lambda], lambda[is.finite(lambda)])
  Reduce(move_factors, turns, state)
}

#' Fit a system at one level. Each penalty that is not given is chosen in turn,
#' with those after it at `Inf`.
#' @param state List from `fit_own_lags()`.
#' @param shrinkage List from `check_shrinkage()`.
#' @inheritParams validate_penalty
#' @return As `shrink_spillovers()`, with the penalties `lambda`, and the
#'   `paths` of those that were chosen.
#' @noRd
fit_shrunk_level <- function(state, shrinkage, tick) {
  open <- names(which(is.na(shrinkage$lambda)))
  lambda <- replace(shrinkage$lambda, open, Inf)
  folds <- if (length(open) > 0L) time_folds(state$system)
  paths <- list()
  choose <- function(name, advance) {
    found <- validate_penalty(folds, advance, tick)
    lambda[[name]] <<- found$lambda
    folds <<- found$folds
    paths[[name]] <<- found$path
  }
  if (!is.null(shrinkage$rank)) {
    folds <- lapply(folds, fit_factors, shrinkage$rank, lambda[["factors"]])
    if ("factors" %in% open) choose("factors", move_factors)
    state <- fit_factors(state, shrinkage$rank, lambda[["factors"]])
  }
  settle <- function(state) shrink_spillovers(with_regressions(state), lambda)
  folds <- lapply(folds, settle)
  for (part in setdiff(open, "factors")) {
    choose(part, function(fold, size) {
      shrink_spillovers(fold, replace(lambda, part, size))
    })
  }
  c(settle(state), list(lambda = lambda, paths = paths))
}
