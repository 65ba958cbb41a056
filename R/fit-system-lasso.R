# The equations of a system at one level, with a lasso on their spillovers.
#
# A `system` holds the responses `y` and weights `w` (times by series), the
# designs `x` and `z` that all equations share and their `terms`, the `part` and
# `source` of each (source 0 is a constant) and whether it is `lagged`, so that
# it may spill over, the `sizes` by which the weights divide the series, `tau`
# and `control`. If it is `outward`, no square may narrow a tail.

#' @param system A system, as above.
#' @param rows Integer: some of its times.
#' @return The system at those times.
#' @noRd
system_rows <- function(system, rows) {
  arrays <- c("y", "w", "x", "z")
  system[arrays] <- lapply(system[arrays], function(a) a[rows, , drop = FALSE])
  system
}

#' @inheritParams system_rows
#' @param l Integer: a series.
#' @return Logical vector: the terms of its equation that are no spillovers.
#' @noRd
own_terms <- function(system, l) {
  system$source %in% c(0L, l)
}

#' Fit each series to its own lags. Every path of penalties starts here.
#' @inheritParams system_rows
#' @param deficient Function of a series whose lags lack full rank.
#' @return A `state`: a list of the `system`, and of `own` and `coefficients`,
#'   both terms by series. Or else the value of `deficient`.
#' @noRd
fit_own_lags <- function(system, deficient = function(l) NULL) {
  own <- matrix(0, length(system$source), ncol(system$y))
  in_x <- system$part == "location"
  for (l in seq_len(ncol(own))) {
    kept <- own_terms(system, l)
    solution <- cpp_solve(
      system$y[, l], system$x[, kept[in_x], drop = FALSE],
      system$z[, kept[!in_x], drop = FALSE], system$w[, l], system$tau,
      system$control
    )
    if (!solution$full_rank) {
      return(deficient(l))
    }
    own[kept, l] <- solution$coefficients
  }
  list(system = system, own = own, coefficients = own)
}

#' The slope of S_Q, kept finite where h is near 0.
#' @param h Double matrix: the argument of S_Q, times by series.
#' @return Double matrix of that shape; 0 for a series whose h is 0 throughout.
#' @noRd
bounded_slopes <- function(h) {
  size <- pmax(abs(h), rep(apply(abs(h), 2L, mean) / 10, each = nrow(h)))
  ifelse(size > 0, 0.5 / sqrt(size), 0)
}

#' The standard deviation of each score, once the free coefficients have taken
#' their share. It is the unit of the penalty, which so has none of the data's.
#' @param scores Double matrix: times by penalised coefficients.
#' @param free Double matrix: the same for the free coefficients.
#' @return Double vector; 0 for a column that repeats the free ones.
#' @noRd
score_deviations <- function(scores, free) {
  deviation <- sqrt(colSums(qr.resid(qr(free), scores)^2))
  deviation * (deviation > 1e-7 * sqrt(colSums(scores^2)))
}

#' Set up the penalised regression of one series.
#' @param state List from `fit_own_lags()`, perhaps with `factors`.
#' @param l Integer: the series.
#' @return List of the designs `x` and `z`; for each of their columns the
#'   `part`, whether it is `free`, the penalty's `unit`, the `sign` allowed and
#'   the estimate `theta`; and the `basis` that turns `theta` into the
#'   coefficients of the terms, or `NULL` if they are the same.
#' @noRd
new_regression <- function(state, l) {
  system <- state$system
  regression <- if (is.null(state$factors)) {
    c(system[c("x", "z", "part")], list(free = own_terms(system, l)))
  } else {
    factor_design(system, state$factors, l)
  }
  free <- regression$free
  own <- state$own[, l, drop = FALSE]
  h <- scale_part(system, own)
  gradient <- system$w[, l] * sqrt(system$tau * (1 - system$tau)) *
    cbind(regression$x, regression$z * drop(bounded_slopes(h)))
  # A spillover against the sign of h would turn the quantile round as soon as
  # its source moved far enough.
  usual <- stats::median(h)
  outward <- isTRUE(system$outward)
  side <- sign(if (outward || usual == 0) system$tau - 0.5 else usual)
  bounded <- if (outward) duplicated(regression$part) else !free
  # A unit of 0 holds a coefficient at 0.
  c(regression, list(
    unit = score_deviations(gradient, gradient[, free, drop = FALSE]) *
      (if (is.null(state$factors)) system$lagged else 1),
    sign = side * (regression$part == "scale" & bounded),
    theta = replace(numeric(length(free)), free, own[own_terms(system, l)])
  ))
}

#' @inheritParams new_regression
#' @return `state` with the `regressions` of all series, at their own lags.
#' @noRd
with_regressions <- function(state) {
  series <- seq_len(ncol(state$own))
  state$regressions <- lapply(series, new_regression, state = state)
  state$coefficients <- state$own
  state
}

#' Descend from the present estimates to those of other penalties.
#' @param state List from `with_regressions()`.
#' @param lambda Named double vector: the penalties on the `location` and the
#'   `scale`. `Inf` allows no spillovers.
#' @return `state` with new `regressions`, `coefficients` and, for each series,
#'   the `solutions` of `cpp_solve()`.
#' @noRd
shrink_spillovers <- function(state, lambda) {
  system <- state$system
  state$solutions <- list()
  for (l in seq_along(state$regressions)) {
    regression <- state$regressions[[l]]
    size <- lambda[regression$part] * regression$unit
    penalised <- !regression$free & is.finite(size) & size > 0
    solution <- cpp_solve(
      system$y[, l], regression$x, regression$z, system$w[, l], system$tau,
      system$control, as.matrix(regression$theta),
      list(
        lasso = replace(size, !penalised, 0), sign = regression$sign,
        fixed = ifelse(regression$free | penalised, NA_real_, 0)
      ), "local"
    )
    theta <- drop(solution$coefficients)
    state$regressions[[l]]$theta <- theta
    state$solutions[[l]] <- solution
    state$coefficients[, l] <-
      if (is.null(regression$basis)) theta else regression$basis %*% theta
  }
  state
}
