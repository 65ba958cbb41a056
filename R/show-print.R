# The print of a fit.

#' @rdname qdar-methods
#' @export
print.qdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(model_of(x)$heading(x), exdent = 2L)
  cat("\n")
  print_estimates(x, digits)
  invisible(x)
}

#' Print coefficients, with a row for each level that has its own.
#' @param fit Any fit of one series.
#' @param digits Any object: the significant digits.
#' @return `NULL`.
#' @noRd
print_estimates <- function(fit, digits) {
  shown <- t(format_terms(as.matrix(fit$coefficients), digits))
  if (!model_of(fit)$one_scale) {
    rownames(shown) <- paste("tau =", format(fit$tau))
    print_table(shown)
  } else {
    print_table(shown[1L, ])
  }
  cat_wrapped(sprintf("! %s", model_of(fit)$trouble(fit)), exdent = 2L)
}
