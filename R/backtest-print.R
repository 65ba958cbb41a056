#' @rdname backtest
#' @param x A result of `backtest()`.
#' @param digits Whole number: the significant digits of the losses.
#' @export
print.qdar_backtest <- function(x, digits = 4, ...) {
  check_print_dots(...)
  needed <- c("tau", "n", "hits", "ecr", "uc_p", "cc_p", "dq_p", "loss", "note")
  # Picking columns keeps the class, but leaves an ordinary table.
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    print(as.data.frame(x), digits = digits)
    return(invisible(x))
  }
  has_es <- all(c("fz_loss", "es_p") %in% names(x))
  shown <- list(
    model = x[["model"]], tau = format(x$tau), n = x$n, hits = x$hits,
    coverage = ifelse(is.na(x$ecr), "NA", sprintf("%.2f%%", 100 * x$ecr)),
    UC = star_p(x$uc_p), CC = star_p(x$cc_p), DQ = star_p(x$dq_p),
    loss = format(x$loss, digits = digits),
    ES = if (has_es) star_p(x$es_p),
    FZ = if (has_es) format(x$fz_loss, digits = digits)
  )
  cat("Backtest of one-step quantile forecasts\n\n")
  print(new_table(shown), row.names = FALSE)
  cat("\n")
  cat_wrapped(backtest_legend(x, has_es), exdent = 2L)
  invisible(x)
}

#' @param p Numeric vector of p-values.
#' @return Character vector, with a star on those below 0.05.
#' @noRd
star_p <- function(p) {
  paste0(format_p(p), ifelse(p < 0.05 & !is.na(p), "*", " "))
}

#' What the columns mean, and each note with the rows that it applies to
#' @param x A `qdar_backtest`.
#' @param has_es Logical.
#' @return Character vector of paragraphs.
#' @noRd
backtest_legend <- function(x, has_es) {
  rows <- trimws(paste(x[["model"]], "tau =", x$tau))
  notes <- vapply(setdiff(x$note, ""), function(note) {
    where <- if (all(x$note == note)) "Note" else toString(rows[x$note == note])
    paste0(where, ": ", note)
  }, "")
  uneven <- any(tapply(x$n, x$tau, function(n) any(n != n[1])))
  c(
    "A hit is a return below its forecast: coverage should be near tau.",
    "UC, CC, DQ: p-values of the Kupiec, Christoffersen and dynamic quantile
     tests; * rejects the forecasts at 5%. loss: mean check loss, lower is
     better.",
    if (has_es) {
      "ES: p-value of the McNeil-Frey test against too mild an Expected
       Shortfall. FZ: mean Fissler-Ziegel loss, lower is better."
    },
    if (uneven) "The runs differ in n, so their losses are not comparable.",
    notes
  )
}
