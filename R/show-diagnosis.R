# The print and the plot of a diagnosis.

#' @rdname diagnose
#' @export
print.qdar_diagnosis <- function(x, ...) {
  check_print_dots(...)
  cat_wrapped(c(
    x$title,
    "P-values of portmanteau tests that past residuals do not predict a breach"
  ))
  p <- matrix(x$tests$p.value, ncol = 3L, byrow = TRUE)
  rows <- x$tests[x$tests$test == "Q", ]
  shown <- new_table(list(
    series = rows[["series"]], tau = format(rows$tau), lags = rows$lags,
    `location (Q1)` = format_p(p[, 1L]), `scale (Q2)` = format_p(p[, 2L]),
    `both (Q)` = format_p(p[, 3L]), verdict = format(verdicts(p))
  ))
  cat("\n")
  print_table(shown)
  cat("\n")
  levels <- unique(x$levels[c("tau", "reason")])
  # Format 2 did not store it.
  has_order <- x[["has_order"]] %||% !startsWith(x$title, "Composite")
  cat_wrapped(overall_verdict(p, has_order))
  cat_wrapped(explain_caveats(levels$tau, levels$reason, "tests"), exdent = 2L)
  if (!is.null(x[["distribution"]])) print_distribution_tests(x$distribution)
  if (!is.null(x[["note"]])) cat_wrapped(c("", x$note))
  invisible(x)
}

#' @param tests Data frame: the `distribution` of a diagnosis.
#' @return `NULL`.
#' @noRd
print_distribution_tests <- function(tests) {
  claims <- c(
    uniformity = "the distribution is right, in calm and volatile times",
    form = "the coefficients have the smooth form"
  )
  advice <- c(
    uniformity = "The spread or the shape of the forecasts is wrong at times:
                  try more scale terms.",
    form = "The smooth form is too rigid: raise the degree, or use qdar()."
  )
  rejected <- tests$test[which(tests$p.value < 0.05)]
  cat_wrapped(c("", "Tests of the whole distribution", ""))
  print_table(new_table(list(
    hypothesis = format(unname(claims[tests$test])),
    p.value = format_p(tests$p.value)
  )))
  if (length(rejected) > 0L) {
    ties <- "Many tied values, such as zeros, or a very skewed distribution also
             make these tests reject. Then rely on the portmanteau tests."
    cat_wrapped(c("", advice[rejected], ties))
  }
}

#' @param p Double matrix: the p-values of Q1, Q2 and Q in its columns.
#' @return Character vector: what each row says at the 5% level.
#' @noRd
verdicts <- function(p) {
  words <- c(
    "adequate", "check location", "check scale", "check both", "check both"
  )
  case <- 1L + (p[, 1L] < 0.05) + 2L * (p[, 2L] < 0.05)
  case[case == 1L & p[, 3L] < 0.05] <- 5L
  ifelse(is.na(case), "no test", words[case])
}

#' @inheritParams verdicts
#' @param has_order Flag: has the model an order to raise?
#' @return Character vector: the conclusion in sentences, and what to try.
#' @noRd
overall_verdict <- function(p, has_order = TRUE) {
  p <- p[!is.na(p[, 1L]), , drop = FALSE]
  if (nrow(p) == 0L) {
    return(character())
  }
  rejected <- colSums(p < 0.05)
  if (all(rejected == 0L)) {
    return(paste(
      "No test rejects at the 5% level: there is no sign that the location or",
      "the scale is misspecified."
    ))
  }
  c(
    paste(
      sum(rejected), "of", length(p), "tests",
      if (sum(rejected) == 1L) "rejects" else "reject",
      "at the 5% level: past residuals help to foresee when the series falls",
      "below its quantile.",
      if (nrow(p) > 1L) "About one test in 20 rejects by chance."
    ),
    if (has_order && rejected[1L] > 0L) {
      "Location: try a higher order, and check that the series is centred."
    },
    if (has_order && rejected[2L] > 0L) {
      "Scale: try a higher order or, in qdar(), more terms, such as ewma()."
    }
  )
}

#' @rdname diagnose
#' @export
plot.qdar_diagnosis <- function(x, tau = NULL, level = 0.95, ...) {
  dots <- plot_dots(...)
  critical <- critical_value(level)
  levels <- unique(x$levels$tau)
  qacf <- x$qacf[x$qacf$tau %in% levels[match_levels(tau, levels)], ]
  panels <- split(qacf, cumsum(qacf$lag == 1L))
  panels <- lapply(panels, qacf_panel, critical, percent_labels(level))
  show_picture(new_picture(panels, columns = 2L), dots, x)
}

#' One QACF as spikes, over the band in which each should lie.
#' @param rows Data frame: the rows of `qacf` for one level and type.
#' @param critical Double: the band's half width in standard errors.
#' @param percent String: the band's level.
#' @return A panel.
#' @noRd
qacf_panel <- function(rows, critical, percent) {
  margin <- critical * rows$std.error
  part <- if (rows$type[1L] == "rho") "location" else "scale"
  title <- if (is.null(rows[["series"]])) {
    paste("QACF of the", part)
  } else {
    paste0(rows$series[1L], ": ", part)
  }
  outside <- !is.na(margin) & abs(rows$estimate) > margin
  spikes <- function(at, ...) {
    new_layer("segments",
      x = rows$lag[at], xend = rows$lag[at], y = 0, yend = rows$estimate[at],
      size = 2, ...
    )
  }
  new_panel(list(
    new_layer("band",
      x = c(rbind(rows$lag - 0.5, rows$lag + 0.5)), y = rep(-margin, each = 2L),
      yend = rep(margin, each = 2L), colour = band_colour,
      label = paste(percent, "band of a right model")
    ),
    new_layer("rules", y = 0, colour = "grey60"), spikes(!outside),
    spikes(outside, colour = plot_colours[["alert"]], label = "outside it")
  ), level_title(title, rows$tau[1L]), "Lag", xticks = whole_ticks(rows$lag))
}
