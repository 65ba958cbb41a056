# Every class of result, through everything that shows it.
results <- example_results()
undrawn <- c("control", "map")

# A figure that the print and the table of each result must both hold.
headline <- function(result) {
  switch(class(result)[1],
    qdar_book = 1e6, qdar_contributions = result$ES[1],
    qdar_scenarios = result$profit[1], qdar_change = result$total[1],
    qdar_hedge = , qdar_limit_check = result$value[1],
    qdar_control = result$max_iterations,
    qdar_forecast = , mqdar_forecast = , qdar_dar_forecast = result$quantile[1],
    qdar_risk = result$VaR[1], qdar_anova = result$statistic[1],
    qdar_backtest = result$loss[1], qdar_diagnosis = result$tests$p.value[1],
    qdar_light = result$breaches[1], qdar_uniformity = result$statistic,
    qdar_density = result$density[101],
    qdar_order = result$bic[[1]], qdar_stationarity = result$value,
    qdar_roll = result$tau[1], qdar_map = NULL,
    mqdar = , summary.mqdar = result$equations[[1]]$tau[1],
    unlist(result$coefficients)[[1]]
  )
}

# Is `value` in the text, to the digits that it is shown with?
shows <- function(text, value) {
  text <- gsub("(?<=\\d),(?=\\d{3})", "", text, perl = TRUE)
  found <- unlist(regmatches(text, gregexpr("-?[0-9]+([.][0-9]+)?", text)))
  decimals <- nchar(sub("^[^.]*[.]?", "", found))
  gap <- abs(as.double(found) - value)
  any(gap <= 0.51 * 10^-decimals & gap <= 0.05 * abs(value))
}

knit_text <- function(result) {
  source <- c("```{r, echo = FALSE}", "result", "```")
  knitr::knit(text = source, quiet = TRUE, envir = environment())
}

for_each("it shows itself everywhere", results, function(result, name) {
  skip_if_not_installed("knitr")
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  printed <- capture.output(expect_invisible(print(result)))
  table <- tidy(result)
  knitted <- knit_text(result)
  expect_identical(class(table), "data.frame")
  expect_gt(nrow(table), 0)
  expect_match(paste(knitr::kable(result), collapse = "\n"), "\n[|][-:|]+\n")
  expect_match(knitted, "\n[|][-:|]+\n")
  expect_no_match(knitted, "## ", fixed = TRUE)
  for (value in headline(result)) {
    expect_true(shows(printed, value))
    expect_true(shows(knitted, value))
    expect_true(any(abs(unlist(Filter(is.numeric, table)) - value) < 1e-12))
  }

  if (name %in% undrawn) {
    expect_refused(plot(result), "no plot")
    return(expect_refused(ggplot2::autoplot(result), "no plot"))
  }
  calls <- drawn_calls(plot(result))
  built <- ggplot2::ggplot_build(ggplot2::autoplot(result))
  expect_identical(
    nrow(built$layout$layout), length(calls_to(calls, "plot_new"))
  )
  # The base plot draws data, and those of the ggplot.
  heights <- unlist(lapply(built$data, function(layer) {
    layer[names(layer) %in% c("y", "yend", "ymin", "ymax")]
  }))
  drawn <- stats::na.omit(unlist(c(
    lapply(c(drawn_xy(calls, "l"), drawn_xy(calls, "p")), `[[`, "y"),
    lapply(c(calls_to(calls, "rect"), calls_to(calls, "segments")), `[[`, 4)
  )))
  expect_gt(sum(drawn %in% heights), 0)
  lines <- unlist(lapply(drawn_xy(calls, "l"), `[[`, "y"))
  expect_true(all(stats::na.omit(lines) %in% heights))
  if (inherits(result, c("qdar_rival", "cqdar", "qdar_roll"))) {
    expect_true(all(utils::tail(result$series$values, 5) %in% lines))
  }
})

test_that("a column that the user adds to a backtest is printed", {
  table <- results$backtest
  table$desk <- "rates"
  expect_match(capture.output(table), "rates", all = FALSE)
})

test_that("names from the data stay text in a document", {
  skip_if_not_installed("knitr")
  y <- stats::setNames(sp500_weekly[1:200, ], c("date", "<b>*a*</b>"))
  expect_no_match(knit_text(predict(qdar(y, 1))), "<b>|[*]a[*]")
})

test_that("augment() evaluates a fit on new data", {
  fit <- qdar(sp500_weekly[1:500, ], 1)
  later <- sp500_weekly$ret[501:600]
  theta <- coef(fit)
  h <- theta[["b"]] + theta[["beta1"]] * later[-100]^2
  expect_equal(
    na.omit(augment(fit, newdata = later))$.fitted,
    theta[["phi1"]] * later[-100] + sign(h) * sqrt(abs(h))
  )
})

test_that("other packages' generics take their customary arguments", {
  fit <- qdar(sp500_weekly, 1)
  expect_identical(vcov(fit, complete = FALSE), vcov(fit))
  expect_identical(unname(BIC(fit)), glance(fit)$BIC)
  expect_identical(labels(terms(fit)), c("phi1", "b", "beta1"))
  expect_s3_class(formula(results$composite), "formula")
  expect_refused(tidy(fit, exponentiate = TRUE), "exponentiate")
  expect_refused(vcov(fit, compleet = FALSE), "compleet")
})
