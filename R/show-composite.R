# The print, summary and tidiers of the composite model.

#' @param fit A `cqdar`.
#' @return A string that names the model.
#' @noRd
composite_title <- function(fit) {
  spec <- fit$spec
  extras <- c(
    if (!is.null(spec$formula)) deparse1(spec$formula[[2L]]),
    colnames(spec$regressors), if (!spec$shrink) "no shrinkage",
    switch(composite_asymmetry(spec),
      rises = "more risk after rises", either = "no assumed asymmetry"
    )
  )
  paste0(
    "Composite quantile double autoregression",
    if (length(extras) > 0L) ", with ", paste(extras, collapse = " and ")
  )
}

#' @param fit A `cqdar`.
#' @return Character vector: the lines that head its print and its summary.
#' @noRd
composite_header <- function(fit) {
  c(
    composite_title(fit),
    paste("Sample:", format_sample(fit$series, fit$first)),
    if (!fit$converged) "! The search did not converge."
  )
}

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
  track <- composite_track(fit)
  fitted <- composite_outlook(fit, track, fit$tau)$quantile
  ahead <- composite_outlook(fit, track$ahead, fit$tau)
  ahead <- settle_outlook(ahead, fit$tau, TRUE, TRUE)
  new_table(list(
    tau = fit$tau, coverage = colMeans(is_hit(track$y - fitted, fit$tau)),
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
  cat_wrapped(composite_header(x), exdent = 2L)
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
#' its quantiles fare in the sample; printed, or as data frames. See
#' [cqdar-methods] for how the standard errors are made.
#'
#' Only the location has tests. A share cannot be negative and \eqn{c(\tau)} is
#' not near 0, so a z test says nothing of them.
#'
#' @param object,x A fit from [cqdar()], or for `print()` and `tidy()` also its
#'   summary.
#' @param digits A whole number: the significant digits to print.
#' @inheritParams tidy.qdar
#' @inheritParams predict.cqdar
#' @param newdata A series on which to evaluate the fit, in place of its own.
#' @return
#' * `summary()`: a list of class `summary.cqdar`, with the matrix
#'   `coefficients` and the data frame `levels`.
#' * `tidy()`: a row for each coefficient, with `term`, `estimate`, `std.error`,
#'   `statistic`, `p.value`, on request `conf.low` and `conf.high`, and `part`.
#' * `glance()`: one row, with `nobs`, `deviance`, `shrink`, `converged` and the
#'   shapes `lower_tail` and `upper_tail` (0 is exponential; more is heavier).
#' * `augment()`: a row for each day and level, with `time`, `tau`, `actual`,
#'   the quantile `.fitted`, the mean beyond it `.es`, `.scale`, `.resid`, and
#'   `.hit`, which is `TRUE` below the quantile.
#' @examples
#' fit <- cqdar(tail(sp500_daily, 1000))
#' summary(fit)
#' glance(fit)
#' tail(augment(fit))
#' @export
summary.cqdar <- function(object, ...) {
  check_method_dots("summary", ...)
  table <- coefficient_table(object$coefficients, sqrt(diag(vcov(object))))
  parts <- composite_parts(object)
  table[parts != "location", 3:4] <- NA
  structure(list(
    format_version = format_version, header = composite_header(object),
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
tidy.cqdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_method_dots("tidy", ...)
  tidy(summary(x), conf.int = conf.int, conf.level = conf.level)
}

#' @rdname summary.cqdar
#' @export
tidy.summary.cqdar <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_method_dots("tidy", ...)
  critical_value(conf.level, "conf.level")
  table <- unname(x$coefficients)
  bounds <- if (check_flag(conf.int, "conf.int")) {
    unname(composite_intervals(x, conf.level))
  }
  new_table(list(
    term = rownames(x$coefficients), estimate = table[, 1L],
    std.error = table[, 2L], statistic = table[, 3L], p.value = table[, 4L],
    conf.low = bounds[, 1L], conf.high = bounds[, 2L], part = x$parts
  ))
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

#' @rdname summary.cqdar
#' @export
augment.cqdar <- function(x, newdata = NULL, range = NULL, market = NULL,
                          na.rm = FALSE, ...) {
  check_method_dots("augment", ...)
  history <- composite_history(x, newdata, range, market, na.rm)
  track <- composite_track(x, history)
  fitted <- composite_outlook(x, track, x$tau)
  fitted <- settle_outlook(fitted, x$tau, TRUE, TRUE)
  residuals <- track$y - fitted$quantile
  rows <- c(row(residuals))
  new_table(list(
    time = series_time(history$series, track$times[rows]),
    tau = x$tau[col(residuals)], actual = track$y[rows],
    .fitted = c(fitted$quantile), .es = c(fitted$es),
    .scale = track$scale[rows], .resid = c(residuals),
    .hit = c(is_hit(residuals, x$tau))
  ))
}
