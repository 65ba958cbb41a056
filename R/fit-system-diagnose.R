# The portmanteau tests of a system.

#' @export
diagnose.mqdar <- function(fit, lags = 10, nsim = 10000, ...) {
  check_dots(...)
  each <- lapply(fit$equations, diagnose_equation, lags, nsim)
  diagnosis <- join_diagnoses(each, stack_tables)
  diagnosis$title <- describe_system(fit)[1L]
  warn_untested(diagnosis)
}

#' @param each List of `qdar_diagnosis`.
#' @param join Function that makes one data frame of a list of them.
#' @return A `qdar_diagnosis`.
#' @noRd
join_diagnoses <- function(each, join) {
  diagnosis <- each[[1L]]
  for (table in c("tests", "qacf", "levels")) {
    diagnosis[[table]] <- join(lapply(each, `[[`, table))
  }
  diagnosis
}

#' Diagnose an equation of a sparse or low-rank system. The null distribution
#' allows for estimating the own lags, and the size of each part's spillovers.
#' @param fit A `qdar` for which `is_shrunk()`.
#' @inheritParams diagnose
#' @return As `diagnose_equation()`.
#' @noRd
diagnose_shrunk <- function(fit, lags, nsim) {
  whole <- model_problem(fit)
  control <- fit_control(fit)
  reason <- level_doubts(fit)
  each <- lapply(seq_along(fit$tau), function(k) {
    problem <- condense_spillovers(
      problem_levels(whole, k), fit_terms(fit), fit$coefficients[, k]
    )
    neighbours <- neighbour_fits(
      problem, fit$tau[k], problem$theta, fit$settings$bandwidth, control
    )
    diagnose_problem(
      problem, fit$tau[k], problem$theta, fit$residuals[, k, drop = FALSE],
      neighbours, lags, nsim, control, describe_model(fit),
      n = length(fit$series$values), reason = reason[k]
    )
  })
  join_diagnoses(each, function(tables) do.call(rbind, tables))
}

#' Put one column in the place of each part's spillovers: their fitted sum.
#' @param problem List from `model_problem()`, at one level.
#' @param terms Data frame from `new_terms()`.
#' @param theta Double vector: the coefficients.
#' @return `problem` with those designs, and the matrix `theta` that fits them.
#' @noRd
condense_spillovers <- function(problem, terms, theta) {
  designs <- c(location = "x", scale = "z")
  for (part in names(designs)) {
    design <- problem[[designs[[part]]]]
    values <- unname(theta[terms$part == part])
    own <- terms$column[terms$part == part] == 1L
    spills <- any(values[!own] != 0)
    problem[[designs[[part]]]] <- cbind(
      design[, own, drop = FALSE], if (spills) design %*% (values * !own)
    )
    problem$theta <- c(problem$theta, values[own], if (spills) 1)
  }
  problem$theta <- as.matrix(problem$theta)
  problem
}
