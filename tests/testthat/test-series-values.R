test_that("the first text among numbers is quoted, with its remedy", {
  remedies <- c(
    "null" = "na.strings", "." = "na.strings", "#N/A" = "na.strings",
    "1,234.5" = "thousands", "-0,25" = "read.csv2", "1.5%" = "parse_number",
    "{x}" = "na.strings", "#DIV/0!" = "na.strings", "(0.73)" = "minus sign",
    "0.73-" = "minus sign", "11.481,06" = "decimal comma into a point"
  )
  for (cell in names(remedies)) {
    y <- data.frame(date = Sys.Date() + 1:4, ret = c("1.5", "", cell, "other"))
    error <- expect_refused(as_series(y), remedies[[cell]])
    quoted <- paste0(cell, "\" at position 3")
    expect_match(conditionMessage(error), quoted, fixed = TRUE)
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
  y <- data.frame(ret = c("1", "f\xe9ri\xe9"))
  expect_refused(as_series(y), "text among its numbers")
})
