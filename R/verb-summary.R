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
#' @param object A fit from [qdar()], [qar()], [tqar()] or [dar()].
#' @param x A summary.
#' @return A list of class `summary.qdar` with
#' * `coefficients`: the table of estimates, standard errors and z tests; for
#'   several levels, a list of them.
#' * `levels`: a data frame of `tau`, `coverage`, `effective_n`, `loss`,
#'   `converged`, `reliable` and `reason`, one of the marks above or `NA`.
#' * `nobs`, `se`, and the `heading` and `notes` that are printed.
#'
#' That of a DAR has the class `summary.qdar_dar`, and one table of estimates.
#' @examples
#' summary(qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE))
#' summary(qdar(sp500_weekly, p = 1, tau = 1:9 / 10, center = TRUE))
#' @export
summary.qdar <- function(object, ...) {
  check_method_dots("summary", ...)
  model <- model_of(object)
  heading <- c(model$heading(object), describe_errors(object$settings))
  summary <- list(format_version = format_version, heading = heading)
  if (is.matrix(object$coefficients)) {
    summary$curves <- object[["curves"]]
    return(structure(c(summary, level_summary(object)), class = "summary.qdar"))
  }
  estimate <- object$coefficients
  covariance <- model$covariance(object)
  errors <- if (is.null(covariance)) NA else sqrt(pmax(diag(covariance), 0))
  bound <- toString(names(which(in_scale(fit_terms(object)) & estimate == 0)))
  structure(c(summary, list(
    coefficients = coefficient_table(estimate, errors + 0 * estimate),
    fit = glance(object),
    notes = c(model$trouble(object), if (nzchar(bound)) {
      paste0("At the bound of 0, where the normal limit fails: ", bound, ".")
    })
  )), class = "summary.qdar_dar")
}

#' @param fit A fit whose levels were fitted apart.
#' @return List: the other elements of its summary.
#' @noRd
level_summary <- function(fit) {
  errors <- standard_errors(fit)
  levels <- level_table(fit)
  n <- nobs(fit)
  list(
    coefficients = by_level(fit, seq_along(fit$tau), function(k) {
      coefficient_table(level_coefficients(fit, k), errors[, k])
    }),
    levels = levels, nobs = n, se = fit$settings$se,
    notes = c(
      explain_doubts(
        levels$tau, levels$reason,
        if (is.null(fit$covariance)) "estimates" else "standard errors"
      ),
      note_profile(fit, levels$reason),
      note_opposite_signs(fit, levels$reliable),
      note_constant_weights(fit_spec(fit)$weighting, levels$effective_n / n)
    )
  )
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
