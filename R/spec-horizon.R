# A direct forecast: the response is the sum of the next observations.

#' Give a specification the user's `horizon`.
#' @param spec List from `new_spec()`.
#' @param horizon Any object, or `NULL` for a model without that argument.
#' @param n Integer: the length of the series.
#' @return As `new_spec()`. Only a horizon above 1 is stored.
#' @noRd
with_horizon <- function(spec, horizon, n) {
  horizon <- check_count(horizon %||% 1L, "horizon", max = limits$horizon)
  if (horizon == 1L) {
    return(spec)
  }
  spec$horizon <- horizon
  needed <- observations_needed(spec$terms) + overlap_needed(spec)
  check_enough(n, needed, "for sums of {horizon}", c(
    i = "Use a longer series, a shorter {.arg horizon} or a smaller model."
  ))
  spec
}

#' @inheritParams with_horizon
#' @return Integer: how many observations each response sums.
#' @noRd
spec_horizon <- function(spec) {
  spec[["horizon"]] %||% 1L
}

#' @inheritParams with_horizon
#' @return Integer: the observations that overlap adds to those that a model
#'   needs, so that there is a sum of its own for each coefficient.
#' @noRd
overlap_needed <- function(spec) {
  (spec_horizon(spec) - 1L) * NROW(spec$terms)
}

#' The overlap that tests and intervals allow for.
#'
#' A slow trend that the model misses keeps its errors correlated beyond the
#' horizon. The autocorrelations of sums of h independent shocks add up to h, so
#' those of the residuals, as far as they stay positive, say what h they act as.
#' @param problem List from `model_problem()`.
#' @return Its `overlap`, perhaps with a longer `horizon`; or `NULL`.
#' @noRd
lasting_overlap <- function(problem) {
  overlap <- problem$overlap
  if (!is.null(overlap)) {
    errors <- qr.resid(qr(cbind(1, problem$x)), problem$y)
    lags <- min(length(errors) %/% 4L, 10L * overlap$horizon)
    rho <- stats::acf(errors, lags, plot = FALSE)$acf[-1L]
    rho <- rho[which(cumprod(rho > 0) == 1)]
    # Each is too low by about their sum over the length of the sample.
    lasting <- (1 + 2 * sum(rho)) * (1 + 2 * length(rho) / length(errors))
    overlap$horizon <- max(overlap$horizon, as.integer(round(lasting)))
  }
  overlap
}

#' How much too short an interval from the sandwich is, where sums overlap: by
#' the overlap that it leaves out, and by Student's factor for so few sums.
#' @inheritParams lasting_overlap
#' @return A number, or `NULL` without overlap.
#' @noRd
overlap_widening <- function(problem) {
  lasting <- lasting_overlap(problem)$horizon
  if (!is.null(lasting)) {
    horizon <- problem$overlap$horizon
    df <- length(problem$y) / (3 * horizon)
    sqrt(lasting / horizon) * stats::qt(0.975, df) / stats::qnorm(0.975)
  }
}

#' @param values Double vector.
#' @param steps Integer.
#' @return Double vector: the sum of `steps` values from each position on.
#' @noRd
period_sums <- function(values, steps) {
  if (steps == 1L) values else rowSums(stats::embed(values, steps))
}

#' @param fit A list with `series` and `spec`, such as a fit.
#' @return Integer: the times that were fitted. A sum has the time of its first
#'   observation.
#' @noRd
fitted_times <- function(fit) {
  fit$first:(length(fit$series$values) - spec_horizon(fit[["spec"]]) + 1L)
}

#' @inheritParams fitted_times
#' @param times Integer vector.
#' @return Double vector: what is modelled at those times, in the user's units.
#' @noRd
fit_response <- function(fit, times = fitted_times(fit)) {
  period_sums(fit$series$values, spec_horizon(fit[["spec"]]))[times]
}

# What sums that overlap rule out, by the verb or argument, and the remedy.
one_step_only <- c(
  paths = "A fit to sums has no model of the single steps. For that, fit with
           horizon = 1.",
  independent = "It takes the rows as independent, but the sums overlap. The
                 sandwich, confint(), anova() and drop1() allow for that."
)

#' @inheritParams with_horizon
#' @param what String: what the user asked for, with cli's markup.
#' @param reason String: a name of `one_step_only`.
#' @return `NULL`, if the horizon is 1.
#' @noRd
refuse_horizon <- function(spec, what, reason) {
  if (spec_horizon(spec) > 1L) {
    qdar_abort(c(
      paste(what, "cannot be used with {.code horizon = {spec$horizon}}."),
      i = one_step_only[[reason]]
    ), "qdar_error_meaningless")
  }
}
