# Sparse and low-rank systems: from their specifications to fitted equations.

#' Self-weights that keep their effective sample however many series there are.
#' @param spec List from `new_spec()`: that of the first equation.
#' @param data Double matrix: the centred series.
#' @return Double vector; for `"efficient"`, of step one.
#' @noRd
averaged_weights <- function(spec, data) {
  if (spec$weighting$kind == "given") {
    return(self_weights(spec, data))
  }
  own <- spec$terms[spec$terms$column == 1L, ]
  alone <- new_spec(spec$p, own, weighting = spec$weighting)
  each <- apply(data, 2L, self_weights, spec = alone)
  # A cube root leaves the inverse of a scale. It bounds the scores, and does
  # not tilt the fit to calm days, which a shrunk model could not make up for.
  power <- if (spec$weighting$kind == "volatility") 1 else 1 / 3
  rowMeans(1 / each)^-power
}

#' @inheritParams estimate_dense
#' @return A system (see `system_rows()`), but for its `tau`.
#' @noRd
new_system <- function(setups) {
  # The data of the first equation are in the user's order.
  lead <- setups[[1L]]
  spec <- fit_spec(lead)
  data <- unname(model_data(lead))
  y <- data[spec$first:nrow(data), , drop = FALSE]
  terms <- spec$terms
  # The equations share one design, so it has the averages of every series.
  for (l in seq_len(ncol(data))[-1L]) {
    own <- fit_terms(setups[[l]])
    averages <- own[!is_lag(own) & own$memory > 0L, ]
    averages$column[] <- l
    terms <- bind_terms(terms, averages)
  }
  c(cpp_design(data, terms, spec$first, nrow(data)), list(
    y = y, w = array(averaged_weights(spec, data), dim(y)),
    part = terms$part, source = terms$column * (terms$memory > 0L),
    terms = terms, lagged = is_lag(terms),
    sizes = resolve_weight_scale(spec$weighting, data, ncol(data)),
    control = fit_control(lead)
  ))
}

#' Fit each series to its own lags, with the weights that the user asked for.
#' @inheritParams system_rows
#' @inheritParams estimate_dense
#' @return As `fit_own_lags()`.
#' @noRd
start_level <- function(system, setups) {
  refuse <- function(l) {
    terms <- fit_terms(setups[[l]])
    terms <- terms[terms$column == 1L, ]
    design <- cpp_design(
      model_data(setups[[l]]), terms, first_time(terms),
      length(setups[[l]]$series$values)
    )
    refuse_rank(design, terms, system$w)
  }
  state <- fit_own_lags(system, refuse)
  if (fit_spec(setups[[1L]])$weighting$kind != "efficient") {
    return(state)
  }
  gamma <- state$own[system$part == "scale", , drop = FALSE]
  system$w <- apply(gamma, 2L, function(g) cpp_efficient_weights(system$z, g))
  fit_own_lags(system, refuse)
}

#' @inheritParams estimate_dense
#' @inheritParams check_shrunk_size
#' @return List of the `equations` and of `shrinkage`, as [mqdar()] has them.
#' @noRd
estimate_shrunk <- function(setups, tau, shrinkage, progress) {
  system <- new_system(setups)
  # The most steps that a level can take. Its paths mostly end sooner.
  steps <- 1L + sum(is.na(shrinkage$lambda)) * length(penalty_grid) *
    (length(fold_ends) - 1L)
  report <- progress_reporter(progress, steps * length(tau), label = "Fitting")
  levels <- lapply(seq_along(tau), function(k) {
    done <- (k - 1L) * steps
    tick <- function() {
      if (!is.null(report)) report(done)
      done <<- done + 1L
    }
    tick()
    state <- start_level(c(system, list(tau = tau[k])), setups)
    level_results(fit_shrunk_level(state, shrinkage, tick), names(setups))
  })
  tables <- lapply(stats::setNames(nm = names(levels[[1L]]$tables)), \(name) {
    each <- lapply(levels, function(level) level$tables[[name]])
    stack_tables(each, by = "tau", labels = tau)
  })
  list(
    equations = Map(function(setup, l) {
      shrunk_equation(setup, tau, lapply(levels, \(level) level$fits[[l]]))
    }, setups, seq_along(setups)),
    shrinkage = c(shrinkage[c("penalty", "rank")], tables)
  )
}

#' Keep of a level what the result needs, and not its designs.
#' @param state List from `fit_shrunk_level()`.
#' @param labels Character: the names of the series.
#' @return List of the `fits` of the series, and of the level's `tables`.
#' @noRd
level_results <- function(state, labels) {
  fits <- Map(function(solution, regression, l) {
    kept <- state$system$lagged | own_terms(state$system, l)
    solution$coefficients <- state$coefficients[kept, l]
    solution$weights <- state$system$w[, l]
    solution$df <- sum(regression$free | regression$theta != 0)
    solution
  }, state$solutions, state$regressions, seq_along(labels))
  targets <- names(state$lambda)
  list(fits = fits, tables = c(
    list(penalties = new_table(list(
      target = targets, lambda = unname(state$lambda),
      validated = targets %in% names(state$paths)
    ))),
    if (length(state$paths) > 0L) {
      list(validation = stack_tables(state$paths, by = "target"))
    },
    if (!is.null(state$factors)) factor_tables(state, labels)
  ))
}

#' @param setup List from `new_equation()`.
#' @param tau Double vector of levels.
#' @param fits List: the fit of its series at each, from `level_results()`.
#' @return A `qdar` with one more element, `df`: the coefficients in use.
#' @noRd
shrunk_equation <- function(setup, tau, fits) {
  fit <- join_fields(fits, cbind, c("coefficients", "weights", "residuals"))
  fit$tau <- tau
  rownames(fit$coefficients) <- rownames(fit_terms(setup))
  colnames(fit$coefficients) <- level_labels(tau)
  if (setup$spec$weighting$kind != "efficient") fit$weights <- fit$weights[, 1L]
  setup$spec$penalised <- TRUE
  numbers <- c("loss", "converged", "iterations", "starts", "df")
  structure(c(fit, join_fields(fits, c, numbers), setup), class = "qdar")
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
