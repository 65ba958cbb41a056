# The profile intervals of a double autoregression; ?dar states the method.

#' @param fit A `qdar_dar`.
#' @param critical,... As for `level_intervals()`.
#' @return List of the vectors `lower` and `upper`.
#' @noRd
dar_profile <- function(fit, critical, ...) {
  problem <- model_problem(fit)
  z <- problem$z
  covariance <- fit[["covariance"]] %||%
    dar_covariance(fit$coefficients, problem$y, problem$x, z, "sandwich")
  ends <- wald_ends(fit$coefficients, sqrt(diag(covariance)), critical)
  scale <- in_scale(fit_terms(fit))
  u <- c(fit$residuals)
  gamma <- unname(fit$coefficients[scale])
  # The location is orthogonal to the scale, and so stays at its estimate.
  none <- z[, 0L]
  errors <- sqrt(diag(definite_inverse(dar_information(gamma, none, z))))
  surprises <- ((u / fit$sigma)^2 - 1)^2
  df <- 2 * length(u) * mean(surprises)^2 / stats::var(surprises)
  root <- stats::qt(stats::pnorm(critical), df) * sqrt(mean(surprises) / 2)
  least <- c(1e-6 * gamma[1L], 0 * gamma[-1L])
  Map(function(end, direction) {
    replace(end, scale, vapply(seq_along(gamma), function(j) {
      side <- list(
        estimate = gamma[j], loss = dar_objective(gamma, u, none, z),
        rise = root^2 / 2, step = direction * root * errors[j],
        reach = if (direction < 0) gamma[j] - least[j] else Inf
      )
      if (anyNA(side)) {
        return(NA_real_)
      }
      max(0, cpp_profile_end(side, function(value) {
        held <- function(bounds) replace(bounds, j, max(value, least[j]))
        dar_search(held(gamma), u, none, z,
          scale = 1 / errors, lower = held(least), upper = held(gamma + Inf)
        )$objective
      })[1L])
    }, 0))
  }, ends, c(-1, 1))
}
