# The print of tests across levels.

#' @rdname anova.qdar
#' @export
print.qdar_anova <- function(x, ...) {
  check_print_dots(...)
  shown <- as.data.frame(x)
  # Taking columns keeps the class, but not the attributes.
  if (is.null(attr(x, "tau") %||% attr(x, "title"))) {
    print_table(shown)
    return(invisible(x))
  }
  cat_wrapped(attr(x, "title") %||% paste(
    "Wald tests that coefficients are constant over tau =",
    format_levels(attr(x, "tau"))
  ))
  shown$statistic <- sprintf("%.2f", x$statistic)
  shown$p.value <- format_p(x$p.value)
  cat("\n")
  print_table(shown)
  cat("\n")
  cat_wrapped(constancy_verdict(x))
  cat_wrapped(attr(x, "notes"), exdent = 2L)
  invisible(x)
}

#' @param tests A `qdar_anova`.
#' @return Character vector: what the tests say, and why any is missing.
#' @noRd
constancy_verdict <- function(tests) {
  overall <- tests[tests$term == "all" & !is.na(tests$p.value), ]
  rejected <- overall$p.value < 0.05
  c(
    if (any(rejected)) {
      paste0(
        "The joint test rejects at the 5% level",
        if (!is.null(overall[["series"]])) {
          paste(" for", toString(overall$series[rejected]))
        },
        ": the coefficients change with tau, so a plain double autoregression",
        " is not enough."
      )
    } else if (length(rejected) > 0L) {
      paste(
        "The joint test does not reject at the 5% level: it finds no evidence",
        "against a plain double autoregression."
      )
    },
    if (any(tests$df == 0L)) {
      paste(
        "The ratios are not tested: that needs two levels, at least 0.15 from",
        "the median, whose scale part is clear of 0."
      )
    },
    if (any(tests$df > 0L & is.na(tests$p.value))) {
      "A test is NA because its covariance is singular: use fewer levels."
    }
  )
}
