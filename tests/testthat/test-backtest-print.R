test_that("the print marks rejections and gives the notes", {
  result <- backtest(sin(1:250), c(-5, 0), c(0.05, 0.5))
  expect_output(print(result), "0.05 +250 +0 +12.5 +green")
  expect_output(print(result), "0.05 +<0.001\\*")
  expect_output(print(result), "tau = 0.05: No breaches")
  expect_output(print(result[c("tau", "ecr")]), "ecr")
  expect_no_match(capture.output(result), "\\bhits?\\b")
})

test_that("the headings are the names of the columns that are shown", {
  result <- backtest(run_of(-3, -5), run_of(-2, -4), run_of(-4, -6))
  tables <- backtest_tables(result)
  expect_length(tables, 3)
  expect_identical(
    setdiff(unlist(lapply(tables, names)), names(result)), character()
  )
  expect_match(tables[[2]]$cc_exact_p[1], format_p(result$cc_exact_p[1]))
  expect_lte(max(nchar(capture.output(result))), 80)
})

test_that("columns that the user adds are shown", {
  result <- backtest(sp500_weekly, VaR = 6.5)
  result$desk <- "rates"
  result$ratio <- result$breaches / result$expected
  expect_output(print(result), "desk.*ratio\n *rates.*1.438")
})

test_that("a backtest from 0.1.0 prints its breaches and its own p-values", {
  old <- readRDS(test_path("fixtures", "results-0.1.0.rds"))$results$backtest
  expect_output(print(old), paste("0.2 +30", old$hits, sep = " +"))
  expect_output(print(old), paste0("uc_p.*", format_p(old$uc_p), ".*limits"))
  old$tau <- 0.8
  expect_output(print(old), paste("0.8 +30", 30 - old$hits, sep = " +"))
})
