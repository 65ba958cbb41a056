#' Read a fitted quantile double autoregression
#'
#' The usual accessors, for a fit from [qdar()].
#'
#' @param object,x A fit from [qdar()].
#' @param tau Some of the fit's levels, or `NULL` for all.
#' @param joint A flag: return one matrix for all those levels together, with
#'   the covariances between levels?
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty, but for the customary arguments of
#'   [qdar-interfaces].
#' @return
#' * `coef()`: a named vector for one level, else a matrix of terms by levels.
#' * `vcov()`: a matrix for one level, else a list of matrices. It cannot be
#'   trusted at the levels that [summary.qdar()] marks.
#' * `fitted()`, `residuals()` and `weights()`: a value for each observation
#'   after the lags, with the time index of the series, and a column for each
#'   level if there are several. Weights differ by level only if they are
#'   `"efficient"`. The residuals of the observations through which the fit
#'   passes are exactly 0.
#' * `nobs()`: the number of observations after the lags.
#' * `deviance()`: the summed weighted check loss of each level.
#' * `print()`: `x`, invisibly.
#' @seealso [confint.qdar()], [update.qdar()], [tidy.qdar()]
#' @examples
#' fit <- qdar(sp500_weekly, p = 1, tau = c(0.05, 0.95), center = TRUE)
#' coef(fit)
#' vcov(fit, tau = 0.05)
#' tail(fitted(fit))
#' deviance(fit)
#' @name qdar-methods
NULL

#' @rdname qdar-methods
#' @importFrom stats coef
#' @export
coef.qdar <- function(object, tau = NULL, ...) {
  check_method_dots("coef", ...)
  at <- match_levels(tau, object$tau)
  if (length(at) == 1L) {
    return(level_coefficients(object, at))
  }
  object$coefficients[, at, drop = FALSE]
}

#' @rdname qdar-methods
#' @importFrom stats vcov
#' @export
vcov.qdar <- function(object, tau = NULL, joint = FALSE, ...) {
  check_method_dots("vcov", ...)
  require_covariance(object)
  at <- match_levels(tau, object$tau)
  if (check_flag(joint, "joint")) {
    return(joint_covariance(object, at))
  }
  by_level(object, at, function(k) level_covariance(object, k))
}

#' @rdname qdar-methods
#' @importFrom stats fitted
#' @export
fitted.qdar <- function(object, ...) {
  check_method_dots("fitted", ...)
  along_sample(object, fitted_quantiles(object))
}

#' @rdname qdar-methods
#' @importFrom stats residuals
#' @export
residuals.qdar <- function(object, ...) {
  check_method_dots("residuals", ...)
  along_sample(object, object$residuals)
}

#' @rdname qdar-methods
#' @importFrom stats weights
#' @export
weights.qdar <- function(object, ...) {
  check_method_dots("weights", ...)
  along_sample(object, object$weights)
}

#' @rdname qdar-methods
#' @importFrom stats nobs
#' @export
nobs.qdar <- function(object, ...) {
  check_method_dots("nobs", ...)
  nrow(object$residuals)
}

#' @rdname qdar-methods
#' @importFrom stats deviance
#' @export
deviance.qdar <- function(object, ...) {
  check_dots(...)
  loss <- object$loss
  if (length(loss) > 1L) {
    names(loss) <- level_labels(object$tau)
  }
  loss
}

#' @param fit A `qdar`.
#' @param k Integer: the position of a level.
#' @return Named double vector, even for a single term.
#' @noRd
level_coefficients <- function(fit, k) {
  stats::setNames(fit$coefficients[, k], rownames(fit$coefficients))
}

#' Apply a function to levels.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @param fun Function of one position.
#' @return Its value for one level, else a named list of its values.
#' @noRd
by_level <- function(fit, at, fun) {
  if (length(at) == 1L) {
    return(fun(at))
  }
  stats::setNames(lapply(at, fun), level_labels(fit$tau[at]))
}

#' @param fit A `qdar`.
#' @return Integer: the times that were fitted.
#' @noRd
fitted_times <- function(fit) {
  fit$first:length(fit$series$values)
}

#' @param fit A `qdar`.
#' @return Double matrix, times by levels, on the scale of the user's series.
#' @noRd
fitted_quantiles <- function(fit) {
  fit$series$values[fitted_times(fit)] - fit$residuals
}

#' Give values for the fitted times the user's time index.
#' @param fit A `qdar`.
#' @param values Double vector, or matrix of times by levels.
#' @return As `restore_index()`.
#' @noRd
along_sample <- function(fit, values) {
  if (NCOL(values) == 1L) {
    values <- as.double(values)
  } else {
    colnames(values) <- level_labels(fit$tau)
  }
  restore_index(values, fit$series, fitted_times(fit))
}

#' @param fit A `qdar`.
#' @return `NULL`, if the fit has standard errors.
#' @noRd
require_covariance <- function(fit) {
  refuse_shrunk(fit)
  if (is.null(fit$covariance)) {
    qdar_abort(c(
      "This fit has no standard errors: it was made with
       {.code se = \"none\"}.",
      i = "Add them with {.code update(fit, se = \"sandwich\")}."
    ))
  }
}
