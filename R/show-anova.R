# The prints and plots of score tests.

# For each kind of test: its null, the question of its plot, and what a
# rejection means and its absence does.
test_words <- list(
  constancy = c(
    "coefficients are constant over",
    "Are the coefficients constant over the levels?",
    "the coefficients change with tau, so a plain %s is not enough",
    "a plain %s"
  ),
  symmetry = c(
    "the two tails mirror each other at", "Do the tails mirror each other?",
    "the tails differ", "symmetry"
  ),
  added = c(
    "the added terms do not matter at", "Do the added terms matter?"
  ),
  drop1 = c(
    "a term does not matter, given the others, at", "Which terms matter?"
  ),
  `break` = c(
    "the coefficients do not change over time, at", "Is there a break?",
    "the coefficients changed, most likely just before the time shown",
    "constant coefficients"
  )
)

#' @rdname anova.qdar
#' @rawNamespace S3method(print, qdar_stability, print.qdar_anova)
#' @export
print.qdar_anova <- function(x, ...) {
  check_print_dots(...)
  shown <- as.data.frame(x)
  # Taking columns keeps the class, but not the attributes.
  if (is.null(attr(x, "tau") %||% attr(x, "title"))) {
    print_table(shown)
    return(invisible(x))
  }
  # Earlier releases saved Wald tests, and no `test`.
  test <- attr(x, "test")
  words <- test_words[[test %||% "constancy"]]
  cat_wrapped(attr(x, "title") %||% paste(
    if (is.null(test)) "Wald" else "Score",
    if (nrow(x) == 1L) "test that" else "tests that", words[1L], "tau =",
    format_levels(attr(x, "tau"))
  ))
  shown$term <- if ("term" %in% names(x)) {
    vapply(x$term, toString, "", width = 36L, USE.NAMES = FALSE)
  }
  shown$statistic <- sprintf("%.2f", x$statistic)
  shown$p.value <- format_p(x$p.value)
  cat("\n")
  print_table(shown)
  cat("\n")
  cat_wrapped(if (is.null(test)) {
    "These tests reject too often. Run anova() on the fit again."
  } else if (length(words) > 2L) {
    test_verdict(x, words)
  } else {
    "A small p-value is evidence that the terms in its row affect at least one
     of the quantiles tested."
  })
  cat_wrapped(attr(x, "notes"), exdent = 2L)
  invisible(x)
}

#' @param tests A `qdar_anova` or a `qdar_stability`.
#' @param words An element of `test_words`.
#' @return Character vector: what the tests say, and why any is missing.
#' @noRd
test_verdict <- function(tests, words) {
  overall <- tests[(tests[["term"]] %||% "all") == "all" & tests$df > 0L, ]
  rejected <- overall$p.value <= 0.05
  linear <- isTRUE(attr(tests, "linear"))
  model <- paste0(if (!linear) "double ", "autoregression")
  words <- sub("%s", model, words, fixed = TRUE)
  subject <- if (nrow(tests) > nrow(overall)) "The joint test" else "The test"
  c(
    if (any(rejected)) {
      paste0(
        subject, " rejects at the 5% level",
        if (!is.null(overall[["series"]])) {
          paste(" for", toString(overall$series[rejected]))
        }, ": ", words[3L], "."
      )
    } else if (length(rejected) > 0L) {
      paste0(
        subject, " does not reject at the 5% level: it finds no evidence ",
        "against ", words[4L], "."
      )
    },
    if (any(tests$df == 0L)) {
      "The ratios are not tested: that needs two levels at least 0.15 from the
       median."
    }
  )
}

#' @rdname qdar_stability
#' @export
plot.qdar_stability <- function(x, ...) {
  dots <- plot_dots(...)
  path <- attr(x, "path") %||% qdar_abort("{.arg x} must keep all its columns.")
  alert <- plot_colours[["alert"]]
  panels <- by_series(path, function(path, main) {
    best <- path[which.max(path$statistic), ]
    list(new_panel(list(
      new_layer("line", x = path$time, y = path$statistic, size = 1.5),
      new_layer("rules",
        y = best$critical, colour = alert, style = "dashed",
        label = "5% critical value"
      ),
      new_layer("points",
        x = best$time, y = best$statistic, colour = alert,
        label = "likeliest break"
      )
    ), main, "Time of the break", "Statistic",
    y = c(0, best$statistic, best$critical)
    ))
  }, title = test_words$`break`[2L])
  show_picture(new_picture(panels, 1L), dots, x)
}
