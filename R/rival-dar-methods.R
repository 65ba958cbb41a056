#' @rdname rival-methods
#' @export
print.qdar_dar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(c(describe_rival(x), ""), exdent = 2L)
  shown <- format_terms(cbind(x$coefficients), digits)[, 1L]
  print_table(stats::setNames(shown, names(x$coefficients)))
  cat_wrapped(sprintf("! %s", dar_trouble(x)), exdent = 2L)
  invisible(x)
}

#' @rdname rival-methods
#' @export
summary.qdar_dar <- function(object, ...) {
  check_method_dots("summary", ...)
  estimate <- object$coefficients
  at_zero <- names(which(in_scale(fit_terms(object)) & estimate == 0))
  method <- c(
    sandwich = "sandwich", opg = "outer product of gradients", none = "none"
  )
  structure(list(
    format_version = format_version,
    heading = c(
      describe_rival(object),
      paste("Standard errors:", method[[object$settings$se]])
    ),
    coefficients = coefficient_table(estimate, dar_errors(object)),
    fit = glance.qdar_dar(object),
    notes = c(dar_trouble(object), if (length(at_zero) > 0L) {
      paste0(
        "At the bound of 0, where the normal limit fails: ", toString(at_zero),
        "."
      )
    })
  ), class = "summary.qdar_dar")
}

#' @export
print.summary.qdar_dar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(c(x$heading, ""), exdent = 2L)
  known <- colSums(!is.na(x$coefficients)) > 0L
  if (all(known)) {
    print_coefficients(x$coefficients, check_digits(digits))
  } else {
    print_table(x$coefficients[, known, drop = FALSE], check_digits(digits))
  }
  cat_wrapped(exdent = 2L, c(
    sprintf("Log-likelihood %.2f, BIC %.2f", x$fit$logLik, x$fit$BIC),
    sprintf("! %s", x$notes)
  ))
  invisible(x)
}

#' @param fit A `qdar_dar`.
#' @return Double vector of standard errors; `NA` after `se = "none"`.
#' @noRd
dar_errors <- function(fit) {
  if (is.null(fit$covariance)) {
    return(NA * fit$coefficients)
  }
  sqrt(pmax(diag(fit$covariance), 0))
}

#' @rdname rival-methods
#' @export
coef.qdar_dar <- function(object, ...) {
  check_method_dots("coef", ...)
  object$coefficients
}

#' @rdname rival-methods
#' @export
vcov.qdar_dar <- function(object, ...) {
  check_method_dots("vcov", ...)
  require_covariance(object)
  object$covariance
}

#' @rdname rival-methods
#' @export
confint.qdar_dar <- function(object, parm = NULL, level = 0.95, ...) {
  check_method_dots("confint", ...)
  require_covariance(object)
  normal_intervals(object$coefficients, dar_errors(object), parm, level)
}

#' @rdname rival-methods
#' @importFrom stats logLik
#' @export
logLik.qdar_dar <- function(object, ...) {
  check_method_dots("logLik", ...)
  structure(object$loglik,
    df = length(object$coefficients), nobs = nobs(object), class = "logLik"
  )
}

#' @rdname rival-methods
#' @export
deviance.qdar_dar <- function(object, ...) {
  check_dots(...)
  -2 * object$loglik
}

#' @rdname rival-methods
#' @export
tidy.qdar_dar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_method_dots("tidy", ...)
  table <- coefficient_table(x$coefficients, dar_errors(x))
  new_table(coefficient_columns(table, conf.int, conf.level))
}

#' @rdname rival-methods
#' @export
glance.qdar_dar <- function(x, ...) {
  check_method_dots("glance", ...)
  new_table(list(
    nobs = nobs(x), df.residual = nobs(x) - length(x$coefficients),
    logLik = x$loglik, AIC = stats::AIC(x), BIC = stats::BIC(x),
    converged = x$converged
  ))
}

#' @rdname rival-methods
#' @export
augment.qdar_dar <- function(x, ..., newdata = NULL, na.rm = FALSE) {
  check_method_dots("augment", ...)
  x <- replace_history(x, newdata, NULL, NULL, na.rm)
  times <- new_times(x)
  design <- cpp_design(model_data(x), fit_terms(x), times[1L], max(times))
  moments <- dar_moments(x$coefficients, design$x, design$z)
  actual <- x$series$values[times]
  fitted <- x$center + moments$mean
  sigma <- sqrt(moments$variance)
  new_table(list(
    time = series_time(x$series, times), actual = actual, .fitted = fitted,
    .resid = actual - fitted, .sigma = sigma,
    .std.resid = (actual - fitted) / sigma
  ))
}
