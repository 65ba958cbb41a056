source(system.file("paper", "reproduce.R", package = "qdar"), local = TRUE)
paper <- load_paper()
rerun <- "The code has drifted from inst/paper/results: rerun inst/paper/run.R."

test_that("the stored draws of every experiment come from this code", {
  for (name in names(paper$experiments)) {
    experiment <- paper$experiments[[name]]
    stored <- paper$read_stored(paste0(name, "-sample"))
    fresh <- do.call(rbind, lapply(c(1, nrow(experiment$cells)), function(i) {
      paper$run_cell(experiment, i, seq_len(paper$sample_size))$draws
    }))
    expect_identical(dim(fresh), dim(stored))
    numbers <- vapply(fresh, is.numeric, NA)
    expect_identical(fresh[!numbers], stored[!numbers])
    gap <- abs(fresh[numbers] - stored[numbers]) / (1 + abs(stored[numbers]))
    # Another platform's rounding can send a search to a neighbouring minimum,
    # so one replication of the ten may differ.
    changed <- fresh[rowSums(gap > 5e-4) > 0, ]
    series <- changed[c(names(experiment$cells), "replication")]
    expect_true(nrow(unique(series)) <= 1, info = paste(name, rerun))
  }
})

test_that("a whole stored cell comes from this code", {
  skip_on_cran()
  draws <- paper$run_cell(paper$experiments$estimator, 1, 1:1000)$draws
  fresh <- paper$summarise_draws(paper$experiments$estimator, draws)
  stored <- paper$read_stored("estimator")[seq_len(nrow(fresh)), ]
  expect_identical(fresh$statistic, stored$statistic)
  expect_identical(fresh$paper, stored$paper)
  close <- abs(fresh$value - stored$value) <= 0.3 * stored$std_error + 1e-4
  expect_true(all(close), info = rerun)
})

test_that("the stored results are complete, and agree with the paper", {
  for (name in names(paper$studies)) {
    record <- paper$read_stored(paste0(name, "-run"))
    expect_identical(record$failed, 0L)
    expect_equal(record$replications, paper$count_for(paper$studies[[name]]))
  }
  compared <- c("estimator", "qacf", "tests")
  results <- lapply(setNames(nm = compared), paper$read_stored)
  counts <- paper$agreement(results)
  expect_identical(sum(counts$cells), 372L)
  expect_true(all(counts$agree >= 0.9 * counts$cells))
  # The vignette explains these, and would have to explain any other.
  apart <- paper$disagreements(results$estimator)
  expect_identical(sum(counts$cells - counts$agree), nrow(apart))
  expect_true(all(paste(apart$set, apart$errors, apart$n) == "1 normal 500"))
})

test_that("the paper's methods in plain R come close to the package's", {
  set.seed(1)
  cell <- list(set = 1, errors = "normal", n = 2000)
  y <- paper$draw_series(cell)
  fit <- paper$fit_order_one(y, bandwidth = "bofinger")
  search <- paper$quasi_newton(paper$plain_problem(y, 1), cell, 0.25)
  expect_gte(search$value, deviance(fit)[[2]] * (1 - 1e-9))
  expect_equal(search$value, deviance(fit)[[2]], tolerance = 1e-4)
  expect_equal(
    unname(paper$plain_std_errors(y, 0.25)), unname(paper$std_errors(fit)[, 2]),
    tolerance = 0.01
  )
})

test_that("the designs have the true values that the paper prints", {
  true <- paper$read_stored("estimator")
  true <- true[true$statistic == "true" & !is.na(true$paper), ]
  expect_identical(nrow(true), 48L)
  expect_equal(round(true$value, 3), true$paper)
})

test_that("differences are measured in their standard errors", {
  ours <- data.frame(
    n = 500, replications = c(1000, 250, 1000, 1000, 1000),
    statistic = c("bias", "Q", "under", "asd1", "coverage1"),
    value = c(0.05, 10, 0, 1, 95), std_error = c(0.01, 1.9, 0, 0.1, 0.7)
  )
  printed <- data.frame(n = 500, bias = 0.02, Q = 5, under = 0, asd1 = 2)
  rate <- prop.test(c(25, 50), c(250, 1000), correct = FALSE)$statistic
  expect_equal(
    paper$add_paper(ours, printed)$z,
    round(c(3 / sqrt(2), sqrt(rate[[1]]), 0, NA, NA), 2)
  )
})

test_that("a cell leaves the user's random numbers as they were", {
  set.seed(1)
  expected <- runif(2)
  set.seed(1)
  paper$run_cell(paper$experiments$estimator, 1, 1)
  expect_identical(runif(1), expected[1])
  set.seed(1)
  expect_identical(runif(2), expected)
})

test_that("a run resumes, and counts its failures", {
  skip_if_not_installed("future")
  calls <- 0
  experiment <- list(
    number = 9L, cells = data.frame(n = 1:2), rows = data.frame(row = "only"),
    replicate = function(cell) {
      calls <<- calls + 1
      u <- runif(1)
      if (u < 0.1) stop("too small")
      if (u > 0.8) warning("large")
      cbind(u = u)
    }
  )
  cache <- withr::local_tempdir()
  whole <- paper$run_experiment(experiment, 120L, cache, progress = FALSE)
  record <- paper$run_record(experiment, whole, 120)
  expect_gt(record$failed, 0)
  expect_identical(record$failed + nrow(whole$draws), 240L)
  expect_identical(record$warned, sum(whole$draws$u > 0.8))
  expect_match(paper$describe_run(record, whole$events), "failure: too small")

  unlink(file.path(cache, "9-2-101-120.rds"))
  resumed <- paper$run_experiment(experiment, 120L, cache, progress = FALSE)
  expect_identical(calls, 260)
  expect_identical(resumed[c("draws", "events")], whole[c("draws", "events")])
})

test_that("workers do not change the results", {
  skip_on_cran()
  skip_if_not_installed("future")
  run <- function() {
    output <- withr::local_tempdir()
    reproduce_paper(1, replications = 3, output = output, progress = FALSE)
    readLines(file.path(output, "estimator.csv"))
  }
  sequential <- run()
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), sequential)
  expect_error(reproduce_paper("size"), "from 1 to 8")
  expect_error(reproduce_paper(1, replications = 1), "whole number")
})
