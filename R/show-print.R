#' @rdname qdar-methods
#' @export
print.qdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(describe_fit(x), exdent = 2L)
  cat("\n")
  print_estimates(x, digits)
  invisible(x)
}

#' @param fit A `qdar`.
#' @param digits Any object: the significant digits.
#' @return `NULL`.
#' @noRd
print_estimates <- function(fit, digits) {
  print_by_level(fit$coefficients, fit$tau, digits)
  if (!all(fit$converged)) {
    cat_wrapped(paste0(
      "! The search did not converge at tau = ",
      format_levels(fit$tau[!fit$converged]), "."
    ))
  }
}

#' Print coefficients with a row for each level.
#' @param coefficients Double matrix: terms by levels.
#' @param tau Double vector of levels.
#' @param digits Any object: the significant digits.
#' @return `NULL`.
#' @noRd
print_by_level <- function(coefficients, tau, digits) {
  shown <- t(format_terms(coefficients, digits))
  rownames(shown) <- paste("tau =", format(tau))
  print_table(shown)
}

#' Format each term with the decimals that its largest estimate needs, so that
#' an estimate near 0 does not widen a column.
#' @param values Double matrix: terms by levels.
#' @param digits Any object: the significant digits.
#' @param like Double matrix: the estimates that set the decimals.
#' @return Character matrix.
#' @noRd
format_terms <- function(values, digits, like = values) {
  digits <- check_digits(digits)
  largest <- apply(abs(like), 1L, max)
  magnitude <- ifelse(largest > 0, floor(log10(largest)), 0)
  style <- ifelse(magnitude < -5 | magnitude > 7,
    sprintf("%%.%de", digits - 1L),
    sprintf("%%.%df", as.integer(pmax(digits - 1 - magnitude, 0)))
  )
  array(sprintf(style, values), dim(values), dimnames(values))
}

#' @param fit A `qdar`.
#' @param model String: the name of the model.
#' @return A string: the model with its orders.
#' @noRd
describe_model <- function(fit, model = "Quantile double autoregression") {
  p <- fit$p
  paste0(
    model,
    if (p[[1L]] == p[[2L]]) {
      paste(" of order", p[[1L]])
    } else {
      sprintf(" of orders %d (location) and %d (scale)", p[[1L]], p[[2L]])
    },
    if (!is.null(fit$order)) {
      paste0(", chosen by BIC", describe_ties(fit$order))
    },
    describe_extras(fit)
  )
}

#' @param fit A `qdar`.
#' @return A string that names the terms beyond the paper's, or `NULL`.
#' @noRd
describe_extras <- function(fit) {
  extras <- describe_terms(fit_spec(fit))
  if (length(extras) > 0L) paste0(", with ", paste(extras, collapse = " and "))
}

#' The heading of a print.
#' @param fit A `qdar`.
#' @param title String: its first line.
#' @param mean String: what `center` subtracted.
#' @return Character vector: a line for the model, the sample and the weights.
#' @noRd
describe_fit <- function(fit, title = describe_model(fit),
                         mean = sprintf("mean %.3g", fit$center)) {
  spec <- fit_spec(fit)
  weighting <- spec$weighting
  scaled <- weighting$kind %in% c("cubic", "efficient") &&
    !identical(weighting$scale, 1)
  c(
    title,
    paste0(
      "Sample: ", format_sample(fit$series, fit$first),
      if (spec$center) paste0("; ", mean, " subtracted"),
      if (!is.null(fit[["xreg_center"]])) "; xreg centred"
    ),
    paste0("Weights: ", weighting$kind, if (scaled) {
      paste(", scale", if (is.na(weighting$scale)) "auto" else weighting$scale)
    })
  )
}

#' @param digits Any object; R passes `NULL` when it prints a list.
#' @return An integer.
#' @noRd
check_digits <- function(digits) {
  if (is.null(digits)) 4L else check_count(digits, "digits", max = 22)
}
