#' Confidence intervals for the coefficients
#'
#' Gives a confidence interval for each coefficient of a fit, by one of two
#' methods.
#'
#' * `method = "wald"` is the usual interval: the estimate plus and minus a
#'   multiple of its standard error. It is quick, and good in the tails. For
#'   [qdar()] it is too short at levels between about 0.25 and 0.75, and
#'   meaningless at the median, because the estimates of `b` and `beta` are far
#'   from normal there.
#' * `method = "profile"` holds a coefficient at one value after another, refits
#'   the others, and keeps the values at which the model fits nearly as well as
#'   at the estimate. It is the counterpart of a profile likelihood interval,
#'   and need not be symmetric. In simulations it holds at every level. Each end
#'   of each interval takes some tens of fits.
#'
#' Use the profile wherever [summary.qdar()] says that the scale part is close
#' to 0. No theorem covers the median, so the evidence there is the simulated
#' coverage in `vignette("inference")`.
#'
#' The default is the profile for [dar()] and for any fit with a `horizon`, a
#' `scale_xreg`, an estimated decay or a moving average outside the root, whose
#' Wald intervals are too short, and otherwise Wald's. A message names the
#' levels at which the intervals cannot be trusted. [sqdar()] and [cqdar()] have
#' one kind of interval each: see [sqdar()] and [summary.cqdar()].
#' [qdar_accuracy] has the measured coverage of all.
#'
#' @section How a profile interval is computed:
#' Let \eqn{L} be the loss that the fit minimised, and \eqn{L_j(v)}{L[j](v)} the
#' lowest loss when coefficient \eqn{j} is held at the value \eqn{v}. The value
#' is kept if \eqn{2 (L_j(v) - L) / c_j}{2 (L[j](v) - L) / c[j]} is below the
#' `level` quantile of the chi-squared distribution with one degree of freedom.
#' The factor \eqn{c_j}{c[j]} puts the rise in the loss on the scale of a
#' likelihood ratio. It is the sandwich variance of the coefficient, divided by
#' its diagonal element of the inverse Hessian of the loss. Both grow with the
#' slope of the model's square root, so their ratio is stable near the median,
#' where the standard error is not. The method works whatever `se` the fit was
#' made with, and keeps the fit's weights.
#'
#' Three corrections help in short samples. Write \eqn{h_t}{h[t]} for the sum
#' under the square root.
#'
#' 1. When the slope of the root is computed, \eqn{|h_t|}{|h[t]|} counts as at
#'    least a quarter of its median.
#' 2. The density at the quantile is estimated from two fits at neighbouring
#'    levels, and is noisy if few observations lie between them. The fewer there
#'    are, the more it is pulled towards a density that follows the distance
#'    between the fits at the levels 0.2 and 0.8.
#' 3. Where \eqn{h_t}{h[t]} cannot be told from 0, as near the median, the
#'    critical value for a scale coefficient is raised by up to 11% for each
#'    other scale coefficient, and by at most 33% in all.
#'
#' With a `horizon`, \eqn{c_j}{c[j]} is multiplied by the factor by which the
#' overlap of the sums raises the variance. If the residuals stay correlated for
#' longer than the horizon explains, as they do when the model misses a slow
#' trend, the overlap counts as that much longer. The score tests do the same.
#'
#' The values that are kept need not form one interval. So on finding an end,
#' the search looks again at 1.2 and 1.6 times its distance from the estimate,
#' and the reported interval spans any gaps. If no end is found, the interval is
#' infinite on that side, and a warning says why. That of a decay ends at 0 or
#' 1. You are also warned if the search finds a lower loss than the fit's. The
#' intervals are then still measured from the fit's loss, which makes them
#' longer.
#'
#' @param object A fit.
#' @param parm The names or positions of the coefficients, or `NULL` for all.
#' @param level The confidence level, between 0 and 1.
#' @param tau Some of the fit's quantile levels, or `NULL` for all.
#' @param ... Must be empty.
#' @param method `"wald"`, `"profile"`, or `NULL` for the model's default.
#' @param progress `TRUE` shows a progress bar once a profile has run for a
#'   second.
#' @return For one quantile level, a matrix with a row for each coefficient and
#'   columns for the lower and the upper end. For several levels, a list of such
#'   matrices.
#' @seealso [tidy.qdar()] and [plot.qdar()], which can show either kind.
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = 0.4, center = TRUE)
#' confint(fit)
#' confint(fit, method = "profile")
#' @export
confint.qdar <- function(object, parm = NULL, level = 0.95, tau = NULL, ...,
                         method = NULL, progress = interactive()) {
  check_method_dots("confint", ...)
  object <- at_levels(object, tau)
  at <- coefficient_levels(object, tau)
  profile <- is_profile(object, method)
  if (is.null(at)) {
    critical_value(level)
    table <- tidy(object, conf.int = TRUE, conf.level = level, method = method)
    # It says so if the fit was made without standard errors.
    if (!profile && all(is.na(table$std.error))) vcov(object)
    ends <- cbind(table$conf.low, table$conf.high)
    dimnames(ends) <- list(table$term, interval_labels(level))
    return(ends[match_terms(parm, table$term), , drop = FALSE])
  }
  if (!profile && is.null(object[["covariance"]])) refuse_no_errors(object)
  rows <- match_terms(parm, rownames(object$coefficients))
  ends <- model_of(object)$intervals(
    object, critical_value(level), profile, rows, at, progress
  )
  inform_intervals(object, at, profile)
  by_level(object, at, function(k) {
    matrix(c(ends$lower[rows, k], ends$upper[rows, k]),
      ncol = 2L,
      dimnames = list(rownames(ends$lower)[rows], interval_labels(level))
    )
  })
}

#' @param fit Any fit of one series.
#' @param method Any object: the user's.
#' @return A flag: are its intervals to be the profile's?
#' @noRd
is_profile <- function(fit, method = NULL) {
  model <- model_of(fit)
  if (is.null(method)) {
    return(!is.null(model$profile) && model$profile(fit) &&
      !is.null(fit[["covariance"]]))
  }
  profile <- check_choice(method, "method", c("wald", "profile")) == "profile"
  if (profile && is.null(model$profile)) {
    qdar_abort("A fit from {.fn {model$name}} has one kind of interval, so leave
                out {.arg method}.")
  }
  profile
}

#' A matrix of intervals has no print of its own, so its caveats are a message.
#' @inheritParams level_intervals
#' @return `NULL`.
#' @noRd
inform_intervals <- function(fit, at, profile) {
  reason <- interval_reasons(fit, profile)[at]
  notes <- c(
    explain_caveats(fit$tau[at], reason, "intervals"), note_profile(fit, reason)
  )
  if (length(notes) > 0L) qdar_inform(notes, "qdar_message_intervals")
}

#' @inheritParams level_intervals
#' @return As `unreliable_reasons()`, but for what a profile mends.
#' @noRd
interval_reasons <- function(fit, profile) {
  reason <- unreliable_reasons(fit, model_of(fit)$by_level)
  replace(reason, profile & reason %in% "scale near 0", NA)
}
