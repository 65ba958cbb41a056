# The prints of a system.

#' @rdname mqdar-methods
#' @export
print.mqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(describe_system(x), exdent = 2L)
  if (!is.null(x$shrinkage)) {
    print_shrinkage(x$shrinkage, spillovers(x), check_digits(digits), 6L)
    cat_wrapped(c("", "summary() shows the own lags, and coef() all terms."))
    return(invisible(x))
  }
  for (label in names(x$equations)) {
    cat_wrapped(c("", paste("Equation of", label)))
    print_estimates(x$equations[[label]], digits)
  }
  invisible(x)
}

#' @rdname mqdar-methods
#' @export
print.summary.mqdar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(x$heading, exdent = 2L)
  if (!is.null(x$shrinkage)) {
    print_shrinkage(x$shrinkage, x$spillovers, check_digits(digits), 20L)
    print_own_lags(x$own_lags, digits)
    return(invisible(x))
  }
  for (label in names(x$equations)) {
    cat_wrapped(c("", paste("--- Equation of", label, "---")))
    print_summary_body(x$equations[[label]], check_digits(digits))
  }
  invisible(x)
}

#' Print what the penalties of a system were, and what they left.
#' @param shrinkage List: that element of an `mqdar`.
#' @param table Data frame from `spillovers()`.
#' @param digits Integer.
#' @param most Integer: the spillovers to list.
#' @return `NULL`.
#' @noRd
print_shrinkage <- function(shrinkage, table, digits, most) {
  table <- table[table$series != table$source, ]
  penalties <- shrinkage$penalties
  links <- Map(function(tau, part) {
    kept <- table$estimate[table$tau == tau & table$part == part] != 0
    if (length(kept) == 0L) "" else paste(sum(kept), "of", length(kept))
  }, penalties$tau, penalties$target)
  cat("\n")
  print(data.frame(
    tau = penalties$tau, `penalty on` = penalties$target,
    lambda = penalties$lambda,
    from = ifelse(penalties$validated, "validation", "the call"),
    `spillovers kept` = unlist(links), check.names = FALSE
  ), row.names = FALSE)
  table <- table[table$estimate != 0, ]
  if (nrow(table) == 0L) {
    cat("\nNo spillover is kept: each series follows its own lags alone.\n")
    return(invisible())
  }
  title <- if (nrow(table) > most) "The largest spillovers" else "Spillovers"
  cat("\n", title, "\n", sep = "")
  table <- utils::head(table[order(-abs(table$estimate)), ], most)
  print(data.frame(
    tau = table$tau, part = table$part, of = table$source, on = table$series,
    estimate = table$estimate
  ), digits = digits, row.names = FALSE)
}

#' @param table Data frame from `own_lag_table()`.
#' @param digits Integer.
#' @return `NULL`.
#' @noRd
print_own_lags <- function(table, digits) {
  cat("\nOwn lags, other series that spill over, and in-sample coverage\n")
  reason <- table$reason
  terms <- setdiff(
    names(table), c("series", "tau", "sources", "coverage", "reason")
  )
  table[terms] <- t(format_terms(t(table[terms]), digits))
  table$coverage <- format_percent(table$coverage)
  table$reason <- ifelse(is.na(reason), "", "!")
  print(`names<-`(table, sub("^reason$", "", names(table))), row.names = FALSE)
  doubted <- !is.na(reason) & !duplicated(data.frame(table$tau, reason))
  if (any(doubted)) {
    cat("\n")
    cat_wrapped(
      explain_caveats(table$tau[doubted], reason[doubted], "marked estimates"),
      exdent = 2L
    )
  }
}
