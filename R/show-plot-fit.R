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
#' * `"ratio"` shows each scale coefficient divided by `b`, with bands by
#'   Fieller's method, which are infinite where `b` may be 0. `method = "wald"`
#'   gives the shorter bands of the delta method, as in Zhu and Li (2022). Near
#'   the median `b` is about 0, so the plot leaves out the levels within 0.15 of
#'   0.5, and any other whose scale part is near 0.
#'
#' In a plain [double autoregression][dar], each `phi` and each ratio is the
#' same at all levels. Give such a fit as `dar` to see its values as horizontal
#' lines, and use [anova.qdar()] to test for that case.
#'
#' @param x A fit from [qdar()], [qar()], [tqar()] or [caviar()].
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
  ratio <- if ("b" %in% rownames(x$coefficients)) "ratio"
  check_choice(which, "which", c("series", "coefficients", ratio))
  check_overlays(which, dar, wald)
  panels <- if (which == "series") {
    one <- if (length(at) == 1L) paste(percent_labels(x$tau[at]), "quantile")
    main <- paste("Fitted", one %||% "quantiles")
    list(fitted_panel(x, x$tau[at], main, x, x$residuals[, at]))
  } else {
    curves <- if (which == "ratio") ratio_curves else coefficient_curves
    curves <- curves(x, at, dar, parm, level, method)
    curve_panels(curves, x, at, level, profile && which != "ratio")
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
#' @inheritParams level_intervals
#' @param dar,parm,method As the user gave them to [plot.qdar()].
#' @param confidence Double: the confidence level.
#' @return List of `estimate`, `lower` and `upper` (terms by levels), the rows
#'   that are `shown`, the `titles`, and the `reference`: `NULL`, or a matrix of
#'   the DAR's estimates and limits.
#' @noRd
coefficient_curves <- function(fit, at, dar, parm, confidence, method) {
  labels <- rownames(fit$coefficients)
  shown <- drawn_terms(parm, labels)
  curves <- c(
    list(estimate = fit$coefficients),
    level_intervals(
      fit, critical_value(confidence), is_profile(fit, method), shown, at
    )
  )
  c(lapply(curves, function(curve) curve[, at, drop = FALSE]), list(
    shown = shown, titles = term_symbols(labels),
    reference = if (!is.null(dar)) {
      ends <- confint(dar, level = confidence, method = "wald")
      cbind(coef(dar), ends)[seq_len(dar$p), , drop = FALSE]
    }
  ))
}

#' @inherit coefficient_curves
#' @noRd
ratio_curves <- function(fit, at, dar, parm, confidence, method) {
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
  estimate <- lower <- upper <- fit$coefficients[labels, at, drop = FALSE] * NA
  for (j in which(usable)) {
    found <- scale_ratios(
      level_coefficients(fit, at[j]), level_covariance(fit, at[j]), labels, "b",
      confidence, method
    )
    estimate[, j] <- found[, 1L]
    lower[, j] <- found[, 2L]
    upper[, j] <- found[, 3L]
  }
  list(
    estimate = estimate, lower = lower, upper = upper,
    shown = drawn_terms(parm, labels),
    # Towards the median the bands grow without bound.
    reach = if (is.null(method)) {
      apply(upper - lower, 1L, stats::median, na.rm = TRUE)
    },
    titles = lapply(term_symbols(labels), function(x) call("/", x, quote(b))),
    reference = if (!is.null(dar)) dar_ratios(dar, confidence, method)
  )
}

#' Ratios of coefficients. By default a ratio r is in its interval if the
#' numerator less r times the denominator passes the z test, which is Fieller's
#' method.
#' @param estimate Named double vector.
#' @param covariance Double matrix with the same names.
#' @param top Character: the numerators.
#' @param bottom String: the denominator.
#' @inheritParams coefficient_curves
#' @return Double matrix: a named row of the ratio and its limits for each.
#' @noRd
scale_ratios <- function(estimate, covariance, top, bottom, confidence,
                         method) {
  ratio <- estimate[top] / estimate[[bottom]]
  spread <- critical_value(confidence)^2 * covariance / estimate[[bottom]]^2
  shift <- ratio * spread[bottom, bottom] - spread[top, bottom]
  # The square of the delta method's margin.
  margin <- diag(spread)[top] + ratio * (shift - spread[top, bottom])
  room <- 1 - spread[bottom, bottom]
  if (identical(method, "wald")) {
    shift <- 0
    room <- 1
  }
  half <- sqrt(pmax(shift^2 + room * margin, 0)) / room
  if (isTRUE(room < 0)) half <- rep(Inf, length(top))
  cbind(ratio, ratio + shift / room - half, ratio + shift / room + half)
}

#' @inheritParams coefficient_curves
#' @return As `scale_ratios()`, for each beta over omega.
#' @noRd
dar_ratios <- function(dar, confidence, method) {
  betas <- grep("^beta", names(coef(dar)), value = TRUE)
  if (identical(method, "wald")) {
    return(
      scale_ratios(coef(dar), vcov(dar), betas, "omega", confidence, method)
    )
  }
  # The estimates of beta and omega err in opposite directions.
  ends <- cbind(coef(dar), confint(dar, level = confidence))
  sweep(ends[betas, , drop = FALSE], 2L, ends["omega", c(1L, 3L, 2L)], "/")
}

#' @param curves List from `coefficient_curves()` or `ratio_curves()`.
#' @inheritParams coefficient_curves
#' @param profile Flag: are the bands the profile's?
#' @return List of panels.
#' @noRd
curve_panels <- function(curves, fit, at, confidence, profile) {
  labels <- rownames(curves$estimate)
  reliable <- is.na(interval_reasons(fit, profile)[at])
  lapply(curves$shown, function(i) {
    reference <- if (labels[i] %in% rownames(curves$reference)) {
      unname(curves$reference[labels[i], ])
    }
    coefficient_panel(
      fit$tau[at], curves$estimate[i, ], curves$lower[i, ], curves$upper[i, ],
      curves$titles[[i]], interval_label(confidence, if (profile) "profile"),
      reliable, reference, curves[["reach"]][i] %||% Inf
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
