# The print of a backtest: a few tables, headed by the names of their columns,
# and what these mean.

#' @rdname backtest
#' @param x A result of `backtest()`.
#' @param digits A whole number: the significant digits of the losses.
#' @export
print.qdar_backtest <- function(x, digits = 4, ...) {
  check_print_dots(...)
  tables <- backtest_tables(x, digits)
  if (is.null(tables)) {
    print_table(x, digits)
    return(invisible(x))
  }
  cat_wrapped(backtest_title(x))
  for (caption in names(tables)) {
    cat_wrapped(c("", caption))
    print_table(tables[[caption]])
  }
  cat("\n")
  cat_wrapped(backtest_legend(x), exdent = 2L)
  # A table that was bound to another has lost its days.
  scores <- tryCatch(crps_table(x), qdar_error = function(error) NULL)
  if (!is.null(scores)) print_crps(scores, digits)
  invisible(x)
}

#' @param scores Data frame from `crps_table()`.
#' @inheritParams backtest_tables
#' @return `NULL`.
#' @noRd
print_crps <- function(scores, digits) {
  cat_wrapped(c("", sprintf(
    "Errors of the whole distribution, from %d levels (lower is better):",
    scores$levels[1L]
  )))
  tests <- intersect(c("dm_p", "mcs_p"), names(scores))
  print_table(new_table(c(
    format(scores[names(scores) %in% c("score", "model", "n", "loss")],
      digits = digits
    ),
    lapply(scores[tests], star_p, absent = "")
  )))
  cat_wrapped(exdent = 2L, c(
    "", "crps: continuous ranked probability score, from the check losses.",
    "crps_lower: the same with the weight (1 - tau)^2, for the lower tail."
  ))
}

#' @param x A `qdar_backtest`.
#' @return A string.
#' @noRd
backtest_title <- function(x) {
  steps <- unique(x[["n.ahead"]])
  kind <- if (all(steps == 1)) {
    "one-step "
  } else if (length(steps) == 1) {
    paste0("overlapping ", steps, "-step ")
  }
  paste0("Backtest of ", kind, "quantile forecasts")
}

#' The columns of p-values to show
#' @param x A `qdar_backtest`. One from 0.1.0 has the chi-square limits only.
#' @return List of two character vectors, `tests` and `comparisons`.
#' @noRd
shown_p_values <- function(x) {
  kind <- if ("uc_exact_p" %in% names(x)) "_exact_p" else "_p"
  tests <- c(
    paste0(c("uc", "cc", "dq"), kind), "duration_p", "es_p", "es_bias_p"
  )
  comparisons <- intersect(c("dm_p", "mcs_p", "dm_fz_p", "mcs_fz_p"), names(x))
  list(
    tests = intersect(tests, names(x)),
    comparisons = Filter(function(name) !all(is.na(x[[name]])), comparisons)
  )
}

#' The tables of the print
#' @param x A `qdar_backtest`.
#' @param digits Whole number.
#' @return List of data frames of text, named by their captions. `NULL` if the
#'   user has picked columns, which keeps the class but leaves a plain table.
#' @noRd
backtest_tables <- function(x, digits = 4) {
  needed <- c("tau", "n", "hits", "ecr", "uc_p", "cc_p", "dq_p", "loss", "note")
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    return(NULL)
  }
  x <- as.data.frame(x)
  added <- setdiff(names(x), backtest_columns)
  # Text that the user adds, such as a ticker, tells the rows apart.
  naming <- Filter(function(name) {
    is.character(x[[name]]) || is.factor(x[[name]])
  }, added)
  horizon <- if (length(unique(x[["n.ahead"]])) > 1) "n.ahead"
  keys <- format(x[c(naming, intersect("model", names(x)), "tau", horizon)])
  numbers <- intersect(c("loss", "fz_loss", setdiff(added, naming)), names(x))
  p_values <- shown_p_values(x)
  tables <- list(
    `Breaches, and errors of the forecasts:` = cbind(
      keys, breach_counts(x), format(x[numbers], digits = digits)
    ),
    `P-values of the tests (* rejects the forecasts at the 5% level):` = cbind(
      keys, lapply(x[p_values$tests], star_p)
    )
  )
  if (length(p_values$comparisons) > 0) {
    tables[["P-values of the comparisons (* is below 5%):"]] <- cbind(
      keys, lapply(x[p_values$comparisons], star_p, absent = "")
    )
  }
  tables
}

#' @param x Data frame: a backtest, perhaps from 0.1.0, which counted hits only.
#' @return Data frame.
#' @noRd
breach_counts <- function(x) {
  breaches <- x[["breaches"]]
  if (is.null(breaches)) breaches <- ifelse(x$tau > 0.5, x$n - x$hits, x$hits)
  new_table(list(
    n = x$n, breaches = breaches,
    expected = sprintf("%.1f", x$n * tail_probability(x$tau)),
    zone = x[["zone"]]
  ))
}

#' @param p Numeric vector of p-values.
#' @param absent String: stands for `NA`.
#' @return Character vector, with a star on those below 0.05.
#' @noRd
star_p <- function(p, absent = "NA ") {
  ifelse(is.na(p), absent, paste0(format_p(p), ifelse(p < 0.05, "*", " ")))
}

# What each column of the print means; for a test, what its p-value tests.
column_meanings <- c(
  zone = "Basel's traffic light for that number of breaches.",
  loss = "mean check loss, the error of the quantiles. Lower is better.",
  fz_loss = "Fissler-Ziegel loss, the error of quantiles and ES together.",
  uc_exact_p = "Kupiec test that the number of breaches is right.",
  cc_exact_p = "Christoffersen test of that number, and of no clustering.",
  dq_exact_p = "dynamic quantile test that breaches cannot be predicted.",
  duration_p = "test that the time since a breach says nothing of the next.",
  es_p = "test that the Expected Shortfall (ES) does not understate losses.",
  es_bias_p = "test that the ES neither understates nor overstates them.",
  dm_p = "Diebold-Mariano test that loss is the same as for the first run.",
  mcs_p = "model confidence set. A run with a * is worse than the best.",
  dm_fz_p = "Diebold-Mariano test for fz_loss.",
  mcs_fz_p = "model confidence set for fz_loss."
)

#' What the columns mean, and the notes
#' @param x A `qdar_backtest`.
#' @return Character vector of paragraphs.
#' @noRd
backtest_legend <- function(x) {
  shown <- c(
    intersect(c("zone", "loss", "fz_loss"), names(x)), unlist(shown_p_values(x))
  )
  tests <- sub("^(uc|cc|dq)_p$", "\\1_exact_p", shown)
  uneven <- any(tapply(x$n, x$tau, function(n) any(n != n[1])))
  c(
    paste("A breach is a return", breach_side(x$tau)),
    paste0(shown, ": ", column_meanings[tests]),
    if ("uc_p" %in% shown) "These p-values are from chi-square limits.",
    if (any(x[["n.ahead"]] > 1)) "Zones and tests allow for the overlap.",
    if (uneven) "The rows differ in n, so their losses are not comparable.",
    if ("uc_stat" %in% names(x)) {
      "tidy() adds the statistics, and chi-square p-values such as uc_p, which
       reject too often: rely on the exact ones."
    },
    backtest_notes(x)
  )
}

#' @param tau Double vector of levels.
#' @return A string: where a breach lies.
#' @noRd
breach_side <- function(tau) {
  both <- any(tau > 0.5) && any(tau <= 0.5)
  side <- if (all(tau > 0.5)) "above" else "below"
  paste0(side, " its forecast", if (both) ", or above it for tau > 0.5", ".")
}

#' Each sentence of the notes once, with the rows that it applies to
#' @param x A `qdar_backtest`.
#' @return Character vector of paragraphs.
#' @noRd
backtest_notes <- function(x) {
  notes <- strsplit(as.character(x$note), "(?<=[.]) ", perl = TRUE)
  sentences <- unique(unlist(notes))
  where <- vapply(sentences, function(sentence) {
    has <- vapply(notes, function(note) sentence %in% note, NA)
    if (all(has)) "Note" else paste(row_labels(x)[has], collapse = "; ")
  }, "")
  vapply(unique(where), function(rows) {
    paste0(rows, ": ", paste(sentences[where == rows], collapse = " "))
  }, "", USE.NAMES = FALSE)
}
