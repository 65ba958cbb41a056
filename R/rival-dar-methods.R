#' @rdname rival-methods
#' @export
print.qdar_dar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(c(describe_rival(x), ""), exdent = 2L)
  shown <- format_terms(cbind(x$coefficients), digits)[, 1L]
  print(stats::setNames(shown, names(x$coefficients)), quote = FALSE)
  cat_wrapped(sprintf("! %s", dar_trouble(x)), exdent = 2L)
  invisible(x)
}

#' @rdname rival-methods
#' @export
summary.qdar_dar <- function(object, ...) {
  check_dots(...)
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
    stats::printCoefmat(x$coefficients,
      digits = check_digits(digits), signif.stars = FALSE
    )
  } else {
    print(x$coefficients[, known, drop = FALSE], digits = check_digits(digits))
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
  check_dots(...)
  object$coefficients
}

#' @rdname rival-methods
#' @export
vcov.qdar_dar <- function(object, ...) {
  check_dots(...)
  require_covariance(object)
  object$covariance
}

#' @rdname rival-methods
#' @export
confint.qdar_dar <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots(...)
  require_covariance(object)
  normal_intervals(object$coefficients, dar_errors(object), parm, level)
}

#' @rdname rival-methods
#' @importFrom stats logLik
#' @export
logLik.qdar_dar <- function(object, ...) {
  check_dots(...)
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
  check_dots(...)
  errors <- dar_errors(x)
  table <- coefficient_table(x$coefficients, errors)
  colnames(table) <- c("estimate", "std.error", "statistic", "p.value")
  margin <- critical_value(conf.level, "conf.level") * errors
  if (check_flag(conf.int, "conf.int")) {
    table <- cbind(table,
      conf.low = x$coefficients - margin, conf.high = x$coefficients + margin
    )
  }
  new_table(c(list(term = names(x$coefficients)), as.data.frame(table)))
}

#' @rdname rival-methods
#' @export
glance.qdar_dar <- function(x, ...) {
  check_dots(...)
  new_table(list(
    nobs = nobs(x), df.residual = nobs(x) - length(x$coefficients),
    logLik = x$loglik, AIC = stats::AIC(x), BIC = stats::BIC(x),
    converged = x$converged
  ))
}

#' @rdname rival-methods
#' @export
augment.qdar_dar <- function(x, ...) {
  check_dots(...)
  times <- fitted_times(x)
  residuals <- c(x$residuals)
  new_table(list(
    time = series_time(x$series, times), actual = x$series$values[times],
    .fitted = c(fitted_quantiles(x)), .resid = residuals, .sigma = x$sigma,
    .std.resid = residuals / x$sigma
  ))
}
