# The prints of summaries.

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
  notes <- c(x[["tests"]], x$notes)
  if (length(notes) > 0L) {
    cat("\n")
    cat_wrapped(notes, exdent = 2L)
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

#' @export
print.summary.qdar_dar <- function(x, digits = 4, ...) {
  check_print_dots(...)
  cat_wrapped(c(x$heading, ""), exdent = 2L)
  known <- colSums(!is.na(x$coefficients)) > 0L
  if (all(known)) {
    print_coefficients(x$coefficients, check_digits(digits))
  } else {
    print_table(x$coefficients[, known, drop = FALSE], check_digits(digits))
  }
  cat_wrapped(exdent = 2L, c(
    sprintf("Log-likelihood %.2f, BIC %.2f", x$fit$logLik, x$fit$BIC),
    sprintf("! %s", x$notes), x[["tests"]]
  ))
  invisible(x)
}
