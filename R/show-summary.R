#' Summarise a quantile double autoregression
#'
#' Shows the estimates with their standard errors, how often the series fell
#' below each fitted quantile, and how many observations the weights leave.
#'
#' *Coverage* is the share of the observations below the fitted quantile, and
#' should be close to `tau`. An observation on the quantile is a breach in
#' neither tail: it counts as below only at levels above 0.5. The *effective
#' sample size* is \eqn{(\sum w)^2 / \sum w^2}.
#'
#' A level is marked with `!` if its standard errors cannot be trusted:
#'
#' * `"scale near 0"`: the location part alone is a quantile whose level lies
#'   within 5 standard errors of `tau`, as is the rule near the median. Or the
#'   argument of \eqn{S_Q} has the unusual sign, or less than a fiftieth of its
#'   median size, for over 5% of the observations or 1% of the weight. The
#'   profile intervals of [confint.qdar()] are the remedy.
#' * `"few beyond"`: fewer than 10 observations are expected beyond the
#'   quantile, or fewer than two for each coefficient, or fewer than 5 of the
#'   effective sample.
#' * `"no density"`: the fits just above and below the level coincide.
#' * `"not converged"`: the search ran out of iterations.
#'
#' Notes below the tables point out weights that are nearly constant, and scale
#' coefficients whose sign is opposite to that of `b`. Such an estimate brings
#' the scale part towards 0, and its sandwich standard error is often too small.
#'
#' @inheritParams qdar-methods
#' @param object A fit from [qdar()].
#' @param x A summary.
#' @return A list of class `summary.qdar` with
#' * `coefficients`: the table of estimates, standard errors and z tests; for
#'   several levels, a list of them.
#' * `levels`: a data frame of `tau`, `coverage`, `effective_n`, `loss`,
#'   `converged`, `reliable` and `reason`, one of the marks above or `NA`.
#' * `nobs`, `se`, and the `heading` and `notes` that are printed.
#' @examples
#' summary(qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE))
#' summary(qdar(sp500_weekly, p = 1, tau = 1:9 / 10, center = TRUE))
#' @export
summary.qdar <- function(object, ...) {
  check_method_dots("summary", ...)
  errors <- standard_errors(object)
  levels <- level_table(object)
  n <- nobs(object)
  structure(list(
    format_version = format_version,
    heading = c(describe_fit(object), describe_errors(object$settings)),
    coefficients = by_level(object, seq_along(object$tau), function(k) {
      coefficient_table(level_coefficients(object, k), errors[, k])
    }),
    levels = levels, nobs = n, se = object$settings$se,
    notes = c(
      explain_doubts(
        levels$tau, levels$reason,
        if (is.null(object$covariance)) "estimates" else "standard errors"
      ),
      note_profile(object, levels$reason),
      note_opposite_signs(object, levels$reliable),
      note_constant_weights(fit_spec(object)$weighting, levels$effective_n / n)
    )
  ), class = "summary.qdar")
}

#' @param fit A `qdar`.
#' @return The data frame `levels` of [summary.qdar()].
#' @noRd
level_table <- function(fit) {
  reason <- level_doubts(fit)
  new_table(list(
    tau = fit$tau, coverage = colMeans(is_hit(fit$residuals, fit$tau)),
    effective_n = rep_len(effective_size(fit$weights), length(reason)),
    loss = fit$loss, converged = fit$converged, reliable = is.na(reason),
    reason = reason
  ))
}

#' Which observations count as below their quantile? One that lies on it is a
#' breach in neither tail, so it counts as below an upper quantile.
#' @param residuals Double matrix: times by levels.
#' @param tau Double vector of levels.
#' @return Logical matrix.
#' @noRd
is_hit <- function(residuals, tau) {
  residuals < 0 | residuals == 0 & rep(tau > 0.5, each = nrow(residuals))
}

#' @param settings List: the settings of a fit.
#' @return A string: how its standard errors were made.
#' @noRd
describe_errors <- function(settings) {
  rule <- c("hall-sheather" = "Hall-Sheather", bofinger = "Bofinger")
  paste("Standard errors:", switch(settings$se,
    sandwich = paste0("sandwich, ", rule[[settings$bandwidth]], " bandwidth"),
    bootstrap = paste("bootstrap,", settings$control$draws, "draws"),
    none = "none"
  ))
}

#' @param fit A `qdar`.
#' @param reason Character vector from `level_doubts()`.
#' @return A string if profile intervals mend one of the doubts, else `NULL`.
#' @noRd
note_profile <- function(fit, reason) {
  # A shrunk fit has no intervals of either kind.
  if ("scale near 0" %in% reason && is.null(fit[["df"]])) {
    paste(
      "Where the scale part is close to 0, take intervals from",
      "confint(fit, method = \"profile\")."
    )
  }
}

#' @param fit A `qdar`.
#' @param reliable Logical vector: the levels that bear no mark.
#' @return A string if a scale coefficient pulls against `b`, else `NULL`.
#' @noRd
note_opposite_signs <- function(fit, reliable) {
  spec <- fit_spec(fit)
  if (fit$settings$se != "sandwich" || spec$modelled > 1L) {
    return(NULL)
  }
  # The sign of an outside regressor is not known.
  squares <- in_scale(spec$terms) & spec$terms$column == 1L
  signs <- sign(fit$coefficients[squares, , drop = FALSE])
  mixed <- reliable & colSums(signs > 0) > 0 & colSums(signs < 0) > 0
  if (any(mixed)) {
    paste0(
      "At tau = ", format_levels(fit$tau[mixed]), " a scale coefficient has ",
      "the opposite sign to b. Its standard error then tends to be too ",
      "small: compare se = \"bootstrap\"."
    )
  }
}

#' @param weighting List from `check_weights()`.
#' @param share Double vector: effective sample sizes, as shares of the sample.
#' @return A string if the weights fail to do their job, else `NULL`.
#' @noRd
note_constant_weights <- function(weighting, share) {
  if (weighting$kind == "cubic" && all(share > 0.99)) {
    paste(
      "The weights are nearly constant, so this is in effect the unweighted",
      "estimator. They assume returns in percent; for other units, use",
      "weight_scale = \"auto\"."
    )
  }
}

#' @rdname summary.qdar
#' @export
print.summary.qdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(x$heading, exdent = 2L)
  print_summary_body(x, check_digits(digits))
  invisible(x)
}

#' Print all of a summary but its heading.
#' @param x A `summary.qdar`.
#' @param digits Integer.
#' @return `NULL`.
#' @noRd
print_summary_body <- function(x, digits) {
  tables <- x$coefficients
  if (!is.list(tables)) {
    tables <- list(tables)
  }
  if (length(tables) <= 3L) {
    print_full_tables(x, tables, digits)
  } else {
    print_compact_tables(x, tables, digits)
  }
  if (length(x$notes) > 0L) {
    cat("\n")
    cat_wrapped(x$notes, exdent = 2L)
  }
}

#' @inheritParams print_summary_body
#' @param tables List of matrices from `coefficient_table()`.
#' @return `NULL`.
#' @noRd
print_full_tables <- function(x, tables, digits) {
  for (k in seq_along(tables)) {
    level <- x$levels[k, ]
    cat_wrapped(c("", paste0("tau = ", level$tau, if (!level$reliable) " !")))
    if (x$se == "none") {
      print_table(tables[[k]][, 1L, drop = FALSE], digits)
    } else {
      print_coefficients(tables[[k]], digits)
    }
    cat_wrapped(sprintf(
      "In-sample coverage %s, effective sample size %s of %s, loss %s",
      format_percent(level$coverage), format_count(round(level$effective_n)),
      format_count(x$nobs), format(level$loss, digits = digits + 1L)
    ))
  }
}

#' @inheritParams print_full_tables
#' @return `NULL`.
#' @noRd
print_compact_tables <- function(x, tables, digits) {
  column <- function(j) {
    do.call(cbind, lapply(tables, function(table) table[, j, drop = FALSE]))
  }
  levels <- x$levels
  labels <- paste(
    "tau =", format(levels$tau), ifelse(levels$reliable, " ", "!")
  )
  estimates <- column(1L)
  shown <- t(format_terms(estimates, digits))
  rownames(shown) <- labels
  if (x$se == "none") {
    cat_wrapped(c("", "Estimates"))
  } else {
    cat_wrapped(c("", "Estimates, with standard errors below them"))
    errors <- t(format_terms(column(2L), digits, like = estimates))
    shown[] <- paste0(shown, " ")
    errors[] <- paste0("(", errors, ")")
    rownames(errors) <- rep("", nrow(errors))
    shown <- rbind(shown, errors)[order(rep(seq_along(labels), 2L)), ,
      drop = FALSE
    ]
  }
  print_table(shown)
  fit <- cbind(
    `in-sample coverage` = format_percent(levels$coverage),
    `effective sample size` = format_count(round(levels$effective_n)),
    loss = format(levels$loss, digits = digits + 1L)
  )
  rownames(fit) <- labels
  cat("\n")
  print_table(fit)
}
