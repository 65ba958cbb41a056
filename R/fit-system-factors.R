# The factors through which the spillovers of a low-rank system pass.
#
# `factors` has an element for each part with lags. Its matrix of weights,
# series by factors, is `prior` with each column times its `share`, plus the
# sparse matrix `shift`.

#' @param factor An element of `factors`, as above.
#' @return Double matrix of weights: series by factors.
#' @noRd
factor_weights <- function(factor) {
  factor$prior * rep(factor$share, each = nrow(factor$prior)) + factor$shift
}

#' The lags of all series, as one part of a system sees them.
#' @inheritParams system_rows
#' @param part String: `"location"` or `"scale"`.
#' @return List with a matrix of times by series for each lag. Squares are
#'   centred, so that a change of their weights leaves the level of h alone.
#' @noRd
lagged_series <- function(system, part) {
  design <- if (part == "scale") system$z else system$x
  design <- design[, system$lagged[system$part == part], drop = FALSE]
  if (part == "scale") {
    w <- rowSums(system$w)
    design <- sweep(design, 2L, crossprod(design, w) / sum(w))
  }
  columns <- seq_len(ncol(design))
  lapply(split(columns, (columns - 1L) %/% ncol(system$y)), function(lag) {
    design[, lag, drop = FALSE]
  })
}

#' How the loss falls as each linear part of each equation rises.
#' @inheritParams new_regression
#' @return List of the matrices `location` and `scale`, times by series, and of
#'   `w`, weights that give all equations the same say whatever their units.
#' @noRd
part_scores <- function(state) {
  system <- state$system
  scales <- apply(system$y, 2L, cpp_robust_scale)
  w <- sweep(system$w, 2L, scales * colMeans(system$w), "/")
  below <- system$y < cpp_quantiles(system$x, system$z, state$coefficients)
  score <- w * (system$tau - below)
  slopes <- bounded_slopes(scale_part(system, state$coefficients))
  list(location = score, scale = score * slopes, w = w)
}

#' Give a system the factors that its own are shrunk towards. The first weighs
#' all series alike, in the units of the self-weights. The others follow the
#' strongest pulls that this leaves.
#' @param state List from `fit_own_lags()`.
#' @param rank Integer.
#' @return As `with_regressions()`.
#' @noRd
with_prior_factors <- function(state, rank) {
  system <- state$system
  count <- ncol(system$y)
  scores <- part_scores(state)
  parts <- unique(system$part[system$lagged])
  state$factors <- lapply(stats::setNames(nm = parts), function(part) {
    lags <- lagged_series(system, part)
    power <- if (part == "scale") 2 else 1
    pulls <- do.call(rbind, lapply(lags, function(lag) {
      pull <- crossprod(scores[[part]], lag) /
        sqrt(crossprod(scores[[part]]^2, lag^2))
      replace(pull, !is.finite(pull) | diag(count) == 1, 0)
    }))
    others <- svd(pulls - rowMeans(pulls), 0L)$v[, seq_len(rank - 1L)]
    others <- apply(as.matrix(others), 2L, function(v) {
      v <- v * sign(v[which.max(abs(v))])
      if (part == "scale") pmax(v, 0) else v
    })
    prior <- matrix(c(rep(1, count), others), count) / system$sizes^power
    list(prior = prior, share = rep(1, rank), shift = 0 * prior)
  })
  with_regressions(state)
}

#' The design of one series on its own lags and on the factors of the others.
#' @inheritParams own_terms
#' @param factors List, as above.
#' @return List of `x`, `z`, `part`, `free` and `basis`: see `new_regression()`.
#' @noRd
factor_design <- function(system, factors, l) {
  own <- which(own_terms(system, l))
  basis <- outer(seq_along(system$source), own, "==") + 0
  part <- system$part[own]
  for (name in names(factors)) {
    weights <- factor_weights(factors[[name]])
    weights[l, ] <- 0
    terms <- system$part == name & system$lagged
    by_lag <- diag(sum(terms) / nrow(weights)) %x% weights
    block <- matrix(0, length(terms), ncol(by_lag))
    block[terms, ] <- by_lag
    basis <- cbind(basis, block)
    part <- c(part, rep(name, ncol(block)))
  }
  sorted <- order(part)
  basis <- basis[, sorted, drop = FALSE]
  part <- part[sorted]
  of <- function(name) basis[system$part == name, part == name, drop = FALSE]
  list(
    x = system$x %*% of("location"), z = system$z %*% of("scale"),
    part = part, free = sorted <= length(own), basis = basis
  )
}

#' @param state List from `with_prior_factors()`.
#' @param part String: a name of its `factors`.
#' @return Double array of loadings: factors by lags by series.
#' @noRd
factor_loadings <- function(state, part) {
  count <- length(state$regressions)
  rank <- length(state$factors[[part]]$share)
  loadings <- unlist(lapply(state$regressions, function(regression) {
    regression$theta[regression$part == part & !regression$free]
  }))
  array(loadings, c(rank, length(loadings) / (rank * count), count))
}

#' The factors as users see them, each with absolute weights that sum to 1.
#' @inheritParams factor_loadings
#' @param labels Character: the names of the series.
#' @return List of the data frames `factors` and `loadings`: see [mqdar()].
#' @noRd
factor_tables <- function(state, labels) {
  tables <- lapply(stats::setNames(nm = names(state$factors)), function(part) {
    weights <- factor_weights(state$factors[[part]])
    total <- colSums(abs(weights))
    loadings <- factor_loadings(state, part) * total
    at <- arrayInd(seq_along(loadings), dim(loadings))
    list(
      factors = new_table(list(
        factor = c(col(weights)), source = labels[row(weights)],
        weight = c(weights) / total[col(weights)]
      )),
      loadings = new_table(list(
        series = labels[at[, 3L]], lag = at[, 2L], factor = at[, 1L],
        loading = c(loadings)
      ))
    )
  })
  lapply(c(factors = "factors", loadings = "loadings"), function(name) {
    stack_tables(lapply(tables, `[[`, name), by = "part")
  })
}
