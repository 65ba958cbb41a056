# Confidence intervals for the coefficients of a fit.

#' @rdname qdar-methods
#' @importFrom stats confint
#' @export
confint.qdar <- function(object, parm = NULL, level = 0.95, tau = NULL, ...) {
  check_dots(...)
  require_covariance(object)
  errors <- standard_errors(object)
  by_level(object, match_levels(tau, object$tau), function(k) {
    normal_intervals(level_coefficients(object, k), errors[, k], parm, level)
  })
}
