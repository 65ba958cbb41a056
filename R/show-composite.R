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
  raw <- next_forecast(fit, fit$tau, TRUE)
  ahead <- rearrange_and_flag(raw, fit$tau, TRUE, TRUE)
  past <- fitted_values(fit, fit$tau)
  new_table(list(
    tau = fit$tau,
    coverage = colMeans(is_hit(past$y - past$quantile, fit$tau)),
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
    c("returns below in sample", "next quantile", "mean beyond it")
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
  cat_wrapped(paste(
    "Location:", toString(paste(names(location), location)),
    "(phi1 is the effect of the last return)"
  ))
  cat("\n")
  cat_wrapped("Share of each measure of past volatility in the scale:")
  print_table(round(x$coefficients[parts == "scale"], max(digits - 1L, 1L)))
  cat("\n")
  print_known_days(x[["factors"]]$known)
  print_composite_levels(composite_levels(x), digits)
  invisible(x)
}

#' @param known Data frame from `kind_table()`, or `NULL`.
#' @return `NULL`.
#' @noRd
print_known_days <- function(known) {
  if (!is.null(known)) {
    cat_wrapped("Known days, and the factor that each puts on the scale:")
    known$factor <- formatC(known$factor, 2L, format = "f")
    print_table(stats::setNames(known, c("kind", "observations", "factor")))
    cat("\n")
  }
}

#' Summarise the composite model
#'
#' Shows the coefficients of a fit from [cqdar()] with their standard errors,
#' how often the returns fell below each fitted quantile, and the forecast for
#' the next period. The coefficients are `phi1`, the effect of the last return;
#' the share of each measure of past volatility in the scale; and the quantile
#' \eqn{c(\tau)} of the standardised returns at each level of the fit, with
#' names such as `c0.01`. [qdar-methods] has the other accessors.
#'
#' The standard errors come from a bootstrap. The model is refitted to 200
#' series, each rebuilt from the shrunk estimate and from standardised residuals
#' that are drawn with replacement. This is done when you ask for it, with a
#' fixed seed of its own, so the result is the same each time and R's random
#' numbers are not touched.
#'
#' With `shrink = TRUE`, the standard errors show how much the estimates vary,
#' but not how far they are pulled towards typical values. So the tests and the
#' intervals are always those of the fit with `shrink = FALSE`, and an interval
#' need not contain the shrunk estimate. Those of the shares are cut off at 0
#' and 1. No theorem supports the intervals; [qdar_accuracy] has their simulated
#' coverage. The shares sum to 1, so their covariance matrix is singular.
#'
#' Only the coefficients of the location get a z test. A share cannot be
#' negative and \eqn{c(\tau)} is never near 0, so such a test would say nothing
#' about them.
#'
#' @param object,x A fit from [cqdar()], or for `print()` also its summary.
#' @param digits A whole number: the significant digits to print.
#' @param ... Must be empty.
#' @aliases cqdar-methods
#' @return
#' * `summary()` gives a list of class `summary.cqdar`, with the matrix
#'   `coefficients`, the estimates and standard errors `unshrunk`, and the data
#'   frame `levels`. If the model allows for any
#'   known days ([qdar_events]), the data frame `known_days` has each `kind`,
#'   its number of past `days`, and its `factor`.
#' * [tidy()][tidy.qdar] gives a row for each coefficient, with `term`,
#'   `estimate`, `std.error`, `statistic`, `p.value`, `conf.low` and `conf.high`
#'   if you ask for them, and `part`, the part of the model that it belongs to.
#' * `glance()` gives one row, with `nobs`, `deviance`, `shrink`, `converged`,
#'   and the shapes `lower_tail` and `upper_tail`. A shape of 0 is an
#'   exponential tail, and a larger one is heavier.
#' @examples
#' fit <- cqdar(tail(sp500_daily, 1000))
#' summary(fit)
#' glance(fit)
#' confint(fit)
#' @export
summary.cqdar <- function(object, ...) {
  check_method_dots("summary", ...)
  tabulate <- \(fit) coefficient_table(fit$coefficients, sqrt(diag(vcov(fit))))
  table <- tabulate(object)
  unshrunk <- if (object$spec$shrink) tabulate(unshrunk_fit(object)) else table
  parts <- composite_parts(object)
  table[, 3:4] <- unshrunk[, 3:4]
  table[parts != "location", 3:4] <- NA
  structure(list(
    format_version = format_version, header = composite_heading(object),
    coefficients = table, parts = parts, levels = composite_levels(object),
    tail_shape = object$innovations$tail_shape, shrink = object$spec$shrink,
    known_days = object[["factors"]]$known, unshrunk = unshrunk[, 1:2]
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
    formatC(cbind(table[, 1:2], if (x$shrink) {
      cbind(Unshrunk = x[["unshrunk"]][, 1L])
    }), digits, format = "f"),
    `Pr(>|z|)` = ifelse(tested, format_p(table[, 4L]), "")
  )
  cat("\n")
  print_table(shown)
  cat("\n")
  print_known_days(x[["known_days"]])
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
    "phi1 is the effect of the last return, and the rows that start with c are
     quantiles of the standardised returns. long_run and the moving averages
     have shares in the scale, which sum to 1.",
    sprintf(
      "The shape of the lower tail is %.2f, and of the upper %.2f; above 0 is
       heavier than exponential.",
      x$tail_shape[1L], x$tail_shape[2L]
    ),
    paste0(
      "The standard errors are from ", composite_draws, " bootstrap draws.",
      if (x$shrink) " They do not allow for the pull towards typical values."
    ),
    if (x$shrink && !is.null(x[["unshrunk"]])) {
      "The p-value, and the intervals of confint(), are those of the unshrunk
       estimates."
    } else if (x$shrink) {
      "For tests and intervals that do, run summary() on the fit again."
    }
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
