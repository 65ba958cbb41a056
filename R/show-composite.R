# The print, summary and tidiers of the composite model.

#' @param fit A `cqdar`.
#' @return Character vector: the part of the model that each coefficient is in.
#' @noRd
composite_parts <- function(fit) {
  c(fit$spec$terms$part, rep("quantile", length(fit$tau)))
}

#' How each level fares in the sample, and what it says of the next observation.
#' @param fit A `cqdar`.
#' @return A data frame with a row for each level.
#' @noRd
composite_levels <- function(fit) {
  ahead <- settle_outlook(next_outlook(fit, fit$tau, TRUE), fit$tau, TRUE, TRUE)
  track <- fitted_track(fit, fit$tau)
  new_table(list(
    tau = fit$tau,
    coverage = colMeans(is_hit(track$y - track$quantile, fit$tau)),
    next_quantile = c(ahead$quantile), next_es = c(ahead$es)
  ))
}

#' @param levels Data frame from `composite_levels()`.
#' @param digits Any object: the user's `digits`.
#' @return `NULL`.
#' @noRd
print_composite_levels <- function(levels, digits) {
  figures <- format(as.matrix(levels[3:4]), digits = check_digits(digits))
  shown <- cbind(format_percent(levels$coverage), figures)
  dimnames(shown) <- list(
    paste("tau =", format(levels$tau)),
    c("sample below", "next quantile", "mean beyond it")
  )
  print_table(shown)
}

#' @rdname summary.cqdar
#' @export
print.cqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  digits <- check_digits(digits)
  cat_wrapped(composite_heading(x), exdent = 2L)
  parts <- composite_parts(x)
  location <- signif(x$coefficients[parts == "location"], digits)
  cat_wrapped(paste("Location:", toString(paste(names(location), location))))
  cat("\n")
  cat_wrapped("Shares of the scale:")
  print_table(round(x$coefficients[parts == "scale"], max(digits - 1L, 1L)))
  cat("\n")
  print_composite_levels(composite_levels(x), digits)
  invisible(x)
}

#' Summarise the composite model
#'
#' The coefficients of a fit from [cqdar()] with their standard errors, and how
#' its quantiles fare in the sample; printed, or as data frames. The
#' coefficients are `phi1`, the share of each term, and \eqn{c(\tau)} at each
#' level of the fit, named like `c0.01`. [qdar-methods] has the other accessors.
#'
#' **Standard errors** come from 200 refits, to returns that are rebuilt from
#' the shrunk estimate and standardised residuals drawn with replacement. They
#' are computed when asked for, from a fixed seed of their own, so they are the
#' same each time and leave R's random numbers alone. With `shrink = TRUE` they
#' show how much the estimate varies, but not its pull towards the typical
#' values: use `shrink = FALSE` for intervals and tests. The shares sum to 1, so
#' their covariance is singular. No theorem supports the intervals;
#' `vignette("daily")` has their simulated coverage.
#'
#' Only the location has tests. A share cannot be negative and \eqn{c(\tau)} is
#' not near 0, so a z test says nothing of them.
#'
#' @param object,x A fit from [cqdar()], or for `print()` also its summary.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty.
#' @aliases cqdar-methods
#' @return
#' * `summary()`: a list of class `summary.cqdar`, with the matrix
#'   `coefficients` and the data frame `levels`.
#' * [tidy()][tidy.qdar]: a row for each coefficient, with `term`, `estimate`,
#'   `std.error`, `statistic`, `p.value`, on request `conf.low` and `conf.high`,
#'   and `part`.
#' * `glance()`: one row, with `nobs`, `deviance`, `shrink`, `converged` and the
#'   shapes `lower_tail` and `upper_tail` (0 is exponential; more is heavier).
#' @examples
#' fit <- cqdar(tail(sp500_daily, 1000))
#' summary(fit)
#' glance(fit)
#' confint(fit)
#' @export
summary.cqdar <- function(object, ...) {
  check_method_dots("summary", ...)
  table <- coefficient_table(object$coefficients, sqrt(diag(vcov(object))))
  parts <- composite_parts(object)
  table[parts != "location", 3:4] <- NA
  structure(list(
    format_version = format_version, header = composite_heading(object),
    coefficients = table, parts = parts, levels = composite_levels(object),
    tail_shape = object$innovations$tail_shape, shrink = object$spec$shrink
  ), class = "summary.cqdar")
}

#' @rdname summary.cqdar
#' @export
print.summary.cqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  digits <- check_digits(digits)
  cat_wrapped(x$header, exdent = 2L)
  table <- x$coefficients
  tested <- !is.na(table[, 4L])
  shown <- cbind(
    formatC(table[, 1:2], digits, format = "f"),
    `Pr(>|z|)` = ifelse(tested, format_p(table[, 4L]), "")
  )
  cat("\n")
  print_table(shown)
  cat("\n")
  print_composite_levels(x$levels, digits)
  cat("\n")
  cat_wrapped(composite_notes(x))
  invisible(x)
}

#' @param x A `summary.cqdar`.
#' @return Character vector: the sentences under its tables.
#' @noRd
composite_notes <- function(x) {
  c(
    "The shares of the scale sum to 1; c is the quantile of the innovations.",
    sprintf(
      "Tail shapes: lower %.2f, upper %.2f (above 0 is a heavy tail).",
      x$tail_shape[1L], x$tail_shape[2L]
    ),
    paste0(
      "Standard errors: bootstrap, ", composite_draws, " draws.",
      if (x$shrink) {
        " They leave out the pull towards typical values; for tests and
          intervals use shrink = FALSE."
      }
    )
  )
}

#' @rdname summary.cqdar
#' @export
glance.cqdar <- function(x, ...) {
  check_method_dots("glance", ...)
  shape <- x$innovations$tail_shape
  new_table(list(
    nobs = nobs(x), deviance = x$loss, shrink = x$spec$shrink,
    converged = x$converged, lower_tail = shape[1L], upper_tail = shape[2L]
  ))
}
