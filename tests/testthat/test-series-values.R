test_that("text is read as the numbers that it spells", {
  spelt <- list(
    "1.5" = c(
      "1,234.5" = 1234.5, "1.5%" = 1.5, "(0.73)" = -0.73, "0.73-" = -0.73
    ),
    "1,5" = c("-0,25" = -0.25, "11.481,06" = 11481.06)
  )
  for (first in names(spelt)) {
    y <- data.frame(ret = c(first, names(spelt[[first]])))
    expect_identical(as_series(y)$values, c(1.5, unname(spelt[[first]])))
  }
  thousands <- read.csv2(text = c("close", "987", "995", "1.003"))
  expect_identical(as_series(thousands)$values, c(987, 995, 1003))
})

test_that("a mark for a missing value is no number", {
  for (cell in c("null", ".", "#N/A", "#DIV/0!")) {
    y <- data.frame(ret = c("1.5", cell, "2", "3"))
    expect_identical(as_series(y, na.rm = TRUE)$values, c(1.5, 2, 3))
    expect_refused(as_series(y), "missing value.*position 2")
  }
})

test_that("text that is no number, or two, is quoted with its row", {
  read <- function(...) as_series(data.frame(ret = c(...)))
  expect_refused(read("1.5", "", "12x3"), "row 3 has \"12x3\"")
  expect_refused(read("1.5", "2.5", "0,25"), "row 3 has \"0,25\"")
  expect_refused(read("1,234", "1,235"), "ambiguous.*\"1,234\" .row 1")
  expect_refused(read("up", "down", "1"), "holds text: \"up\" at position 1")
  expect_refused(read("1", "{x}", "2"), "\"[{]x[}]\" at position 2")
})

test_that("categories are refused as regressors, under any name", {
  series <- as_series(1:4 / 2)
  for (labels in list(c("a", "b"), c("R1", "R2"), c("3M", "6M"))) {
    for (x in list(factor(rep(labels, 2)), data.frame(f = rep(labels, 2)))) {
      expect_error(align_to_series(x, series, "z"), "z = model.matrix",
        class = "qdar_error_factor"
      )
    }
  }
})

test_that("a factor column gives its numbers and never its codes", {
  y <- data.frame(ret = factor(c("10", " 2.5\u00a0", "\u22123", "")))
  expect_identical(as_series(y)$values, c(10, 2.5, -3))
})

test_that("vectors that are not numeric are refused", {
  expect_refused(as_series(c("1", "2")), "numbers as text")
  expect_refused(as_series(factor(1:2)), "numbers as text")
  for (y in list(c(TRUE, FALSE), 1i, Sys.Date(), data.frame(a = I(list(1))))) {
    expect_refused(as_series(y), "must hold numbers")
  }
})

test_that("64-bit integers are read by value", {
  skip_if_not_installed("bit64")
  y <- data.frame(
    date = bit64::as.integer64(20161228:20161230),
    ret = bit64::as.integer64(c(NA, -3, 5))
  )
  expect_identical(as_series(y)$values, c(-3, 5))
  expect_identical(as_series(y)$time, as.Date("2016-12-29") + 0:1)
  expect_identical(as_series(y$ret)$values, c(-3, 5))
})

test_that("text in a legacy encoding gets an ordinary error", {
  y <- data.frame(ret = c("1", "2 f\xe9ri\xe9s", "3"))
  expect_refused(as_series(y), "text among its numbers")
})
