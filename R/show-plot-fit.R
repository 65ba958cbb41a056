#' Plot a quantile double autoregression
#'
#' Draws the series with its fitted quantiles, or the coefficients against the
#' level.
#'
#' * `"series"` marks the *breaches*: the observations below the lowest quantile
#'   or above the highest.
#' * `"coefficients"` has a panel for each term, with a confidence band that
#'   holds at each level separately. A hollow point is a level at which the band
#'   cannot be trusted, for a reason that [summary.qdar()] gives. Profile bands
#'   hold at more levels, and so have fewer such points.
#' * `"ratio"` shows each scale coefficient divided by `b`, with bands by the
#'   delta method. Near the median `b` is about 0, so the plot leaves out the
#'   levels within 0.15 of 0.5, and any other whose scale part is near 0.
#'
#' In a plain [double autoregression][dar], each `phi` and each ratio is the
#' same at all levels. Give such a fit as `dar` to see its values as horizontal
#' lines, and use [anova.qdar()] to test for that case.
#'
#' @param x A fit from [qdar()], [qar()] or [tqar()].
#' @param which `"series"`, `"coefficients"` or `"ratio"`. `NULL` draws the
#'   series if there are up to four levels, and otherwise the coefficients.
#' @param tau Some of the fit's levels, or `NULL` for all.
#' @param parm Names or positions of the terms to draw, or `NULL` for all.
#' @param level A number between 0 and 1: the confidence level of the bands.
#' @param dar A fit from [dar()], or `NULL`. Its `phi` and `beta / omega` are
#'   drawn as horizontal lines, with dashed confidence limits.
#' @param ... Titles and axis settings, such as `main`, `ylab` and `ylim`.
#' @param method `NULL`, `"wald"` or `"profile"`: the bands of the coefficients,
#'   as in [confint.qdar()]. Profile bands hold near the median too.
#' @return `x`, invisibly.
#' @examples
#' plot(qdar(sp500_weekly, p = 3, tau = 0.05, center = TRUE))
#'
#' fit <- qdar(sp500_weekly, p = 3, tau = 1:19 / 20, center = TRUE)
#' plot(fit)
#' plot(fit, parm = "beta1", method = "profile")
#' plot(fit, "ratio", dar = dar(sp500_weekly, p = 3, center = TRUE))
#' @rawNamespace S3method(plot, qdar_linear, plot.qdar)
#' @export
plot.qdar <- function(x, which = NULL, tau = NULL, parm = NULL, level = 0.95,
                      dar = NULL, ..., method = NULL) {
  dots <- plot_dots(...)
  at <- match_levels(tau, x$tau)
  critical_value(level)
  profile <- is_profile(x, method)
  wald <- !identical(method, "profile")
  if (is.null(which)) {
    few <- length(at) <= 4L && is.null(parm) && is.null(dar) && wald
    which <- if (few) "series" else "coefficients"
  }
  ratio <- if (any(in_scale(fit_terms(x)))) "ratio"
  check_choice(which, "which", c("series", "coefficients", ratio))
  check_overlays(which, dar, wald)
  panels <- if (which == "series") {
    one <- if (length(at) == 1L) paste(percent_labels(x$tau[at]), "quantile")
    main <- paste("Fitted", one %||% "quantiles")
    list(fitted_panel(x, x$tau[at], main, x, x$residuals[, at]))
  } else {
    curves <- if (which == "ratio") ratio_curves else coefficient_curves
    if (!is.null(dar)) dar <- cbind(coef(dar), confint(dar, level = level))
    profile <- profile && which != "ratio"
    curve_panels(curves(x, at, dar), x, at, parm, level, profile)
  }
  show_picture(new_picture(panels), dots, x)
}

#' @param which,dar As the user gave them to [plot.qdar()].
#' @param wald Flag: are the bands the default ones?
#' @return `NULL`, if they go together.
#' @noRd
check_overlays <- function(which, dar, wald) {
  if (!is.null(dar) && !inherits(dar, "qdar_dar")) {
    qdar_abort("{.arg dar} must be a fit from {.fn dar}, not {describe(dar)}.")
  }
  if (!wald && which != "coefficients") {
    qdar_abort(c(
      "Only the coefficients themselves have profile bands.",
      i = "Use {.code which = \"coefficients\"}, or leave {.arg method} out."
    ))
  }
}

#' What the panels of coefficients show.
#' @param fit A `qdar`.
#' @param at Integer: the positions of the levels.
#' @param dar `NULL`, or a double matrix: a DAR's estimates and their limits.
#' @return List of `estimate` and `error` (terms by levels), the `titles`, and
#'   `reference`: `NULL`, or the rows of `dar` that compare with them.
#' @noRd
coefficient_curves <- function(fit, at, dar) {
  reference <- dar[grep("^phi", rownames(dar)), , drop = FALSE]
  list(
    estimate = fit$coefficients[, at, drop = FALSE],
    error = standard_errors(fit)[, at, drop = FALSE],
    titles = term_symbols(rownames(fit$coefficients)), reference = reference
  )
}

#' @inherit coefficient_curves
#' @noRd
ratio_curves <- function(fit, at, dar) {
  terms <- fit_terms(fit)
  labels <- setdiff(rownames(terms)[in_scale(terms)], "b")
  usable <- ratio_levels(fit)[at]
  if (length(labels) == 0L || !any(usable)) {
    qdar_abort(c(
      "There are no ratios to {.field b} to draw.",
      i = "They need a scale term besides {.field b}, and a level at least 0.15
           from the median at which the scale part is clear of 0."
    ))
  }
  estimate <- error <- fit$coefficients[labels, at, drop = FALSE] * NA
  for (j in which(usable)) {
    b <- fit$coefficients["b", at[j]]
    covariance <- level_covariance(fit, at[j])
    estimate[, j] <- ratio <- fit$coefficients[labels, at[j]] / b
    # The delta method.
    variance <- diag(covariance)[labels] - 2 * ratio * covariance[labels, "b"] +
      ratio^2 * covariance["b", "b"]
    error[, j] <- sqrt(pmax(variance, 0)) / abs(b)
  }
  list(
    estimate = estimate, error = error,
    titles = lapply(term_symbols(labels), function(x) call("/", x, quote(b))),
    reference = if (!is.null(dar)) {
      # The estimates of beta and omega err in opposite directions.
      betas <- dar[grep("^beta", rownames(dar)), , drop = FALSE]
      sweep(betas, 2L, dar["omega", c(1L, 3L, 2L)], "/")
    }
  )
}

#' @param curves List from `coefficient_curves()` or `ratio_curves()`.
#' @inheritParams coefficient_curves
#' @param parm As the user gave it to [plot.qdar()].
#' @param profile Flag from `is_profile()`.
#' @param confidence Double: the confidence level.
#' @return List of panels.
#' @noRd
curve_panels <- function(curves, fit, at, parm, confidence, profile) {
  labels <- rownames(curves$estimate)
  shown <- drawn_terms(parm, labels)
  critical <- critical_value(confidence)
  reliable <- is.na(interval_reasons(fit, profile)[at])
  ends <- if (profile) {
    found <- level_intervals(fit, critical, profile, shown, at)
    lapply(found, function(end) end[, at, drop = FALSE])
  } else {
    wald_ends(curves$estimate, curves$error, critical)
  }
  lapply(shown, function(i) {
    reference <- if (labels[i] %in% rownames(curves$reference)) {
      unname(curves$reference[labels[i], ])
    }
    coefficient_panel(
      fit$tau[at], curves$estimate[i, ], ends$lower[i, ], ends$upper[i, ],
      curves$titles[[i]], interval_label(confidence, if (profile) "profile"),
      reliable, reference
    )
  })
}

#' @param parm As the user gave it to [plot.qdar()].
#' @param labels Character: the names of the terms.
#' @return Integer: the positions of those to draw. With b last, each beta falls
#'   in the column of its phi.
#' @noRd
drawn_terms <- function(parm, labels) {
  if (is.null(parm)) order(labels == "b") else match_terms(parm, labels)
}
