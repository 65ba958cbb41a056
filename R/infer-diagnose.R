# The portmanteau tests of the residuals; ?diagnose states them.

#' Diagnose a fit by check loss. For an equation of a sparse or low-rank system,
#' the null distribution allows for estimating the own lags, and the size of
#' each part's spillovers.
#' @inheritParams diagnose
#' @param ... Unused: it is tested at its own levels.
#' @return A `qdar_diagnosis`. No warning is raised here.
#' @noRd
diagnose_equation <- function(fit, lags, nsim, ...) {
  whole <- model_problem(fit)
  control <- fit_control(fit)
  reason <- unreliable_reasons(fit)
  test <- function(problem, at, theta, neighbours) {
    diagnose_problem(
      problem, fit$tau[at], theta, fit$residuals[, at, drop = FALSE],
      neighbours, lags, nsim, control, length(fit$series$values), reason[at]
    )
  }
  at <- seq_along(fit$tau)
  if (!fit_spec(fit)$penalised && !fit_spec(fit)$regimes) {
    return(test(whole, at, fit$coefficients, fit_neighbours(fit, whole)))
  }
  join_diagnoses(lapply(at, function(k) {
    problem <- level_problem(fit, k, whole)
    test(problem, k, problem$theta, neighbour_fits(
      problem, fit$tau[k], problem$theta, fit$settings$bandwidth, control
    ))
  }), function(tables) do.call(rbind, tables))
}

#' Diagnose innovations, which have a constant quantile and nothing else.
#' @param errors Double vector: standardised residuals.
#' @param quantiles Function of levels: the quantiles fitted to them.
#' @param tau Double vector of levels.
#' @inherit diagnose_equation
#' @noRd
diagnose_innovations <- function(errors, quantiles, tau, lags, nsim) {
  n <- length(errors)
  problem <- list(
    y = errors, x = matrix(1, n), z = matrix(0, n, 0L), w = rep(1, n)
  )
  width <- cpp_bandwidth(tau, n, "hall-sheather")
  neighbours <- list(
    bandwidth = width, lower = t(quantiles(tau - width)),
    upper = t(quantiles(tau + width))
  )
  diagnose_problem(
    problem, tau, t(quantiles(tau)), outer(errors, quantiles(tau), "-"),
    neighbours, lags, nsim, check_control(qdar_control()),
    reason = ifelse(n * tail_probability(tau) < 10, "few beyond", NA_character_)
  )
}

#' Diagnose any model that is fitted by check loss.
#' @inheritParams sandwich_covariance
#' @param residuals Double matrix: times by levels.
#' @param lags,nsim As the user gave them to [diagnose()].
#' @param n Integer: the length of the series, the factor of the statistics.
#' @param reason Character vector from `unreliable_reasons()`.
#' @return A `qdar_diagnosis`. Pass it through `warn_untested()`.
#' @noRd
diagnose_problem <- function(problem, tau, coefficients, residuals, neighbours,
                             lags, nsim, control, n = nrow(residuals),
                             reason = rep(NA_character_, length(tau))) {
  lags <- check_lags(lags, nrow(residuals))
  nsim <- check_count(nsim, "nsim", max = limits$draws)
  found <- cpp_diagnose(
    problem, tau, linear_coefficients(problem, coefficients), residuals,
    neighbours, cpp_robust_scale(problem$y), lags, n, nsim, draw_seed(),
    control$threads
  )
  reason[is.na(found$p_value[1L, ])] <- "no density"
  longest <- max(lags)
  structure(list(
    format_version = format_version, title = "", nsim = nsim,
    tests = new_table(list(
      tau = rep(tau, each = 3L * length(lags)),
      lags = rep.int(rep(lags, each = 3L), length(tau)),
      test = rep_len(c("Q1", "Q2", "Q"), length(found$statistic)),
      statistic = c(found$statistic), p.value = c(found$p_value)
    )),
    qacf = new_table(list(
      tau = rep(tau, each = 2L * longest),
      lag = rep_len(seq_len(longest), length(found$qacf)),
      type = rep.int(rep(c("rho", "r"), each = longest), length(tau)),
      estimate = c(found$qacf), std.error = sqrt(c(found$variance) / n)
    )),
    levels = new_table(list(tau = tau, reason = reason))
  ), class = "qdar_diagnosis")
}

#' @param lags Any object.
#' @param rows Integer: the number of residuals.
#' @return Integer vector without repeats.
#' @noRd
check_lags <- function(lags, rows) {
  lags <- unique(check_count(lags, "lags", max = limits$lags, several = TRUE))
  if (max(lags) > rows %/% 2L) {
    qdar_abort(c(
      "{.arg lags} = {max(lags)} is too many lags for {rows} residuals.",
      i = "Use at most {rows %/% 2L}, half their number."
    ))
  }
  lags
}

#' Warn of levels that have no p-values.
#' @param diagnosis A `qdar_diagnosis`.
#' @return `diagnosis`.
#' @noRd
warn_untested <- function(diagnosis) {
  untested <- is.na(diagnosis$tests$p.value)
  if (any(untested)) {
    warn_no_density(unique(diagnosis$tests$tau[untested]), "tests")
  }
  diagnosis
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
