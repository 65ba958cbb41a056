test_that("levels are found despite rounding, and listed briefly", {
  expect_equal(match_levels(c(0.3, 0.1), seq(0.1, 0.5, 0.1)), c(3, 1))
  expect_equal(match_levels(NULL, c(0.1, 0.2)), 1:2)
  expect_equal(format_levels(1:19 / 20), "0.05, 0.1, 0.15, ..., 0.95")
})

test_that("terms are found by name or position", {
  expect_equal(match_terms(c("b", "a"), c("a", "b")), 2:1)
  expect_refused(match_terms("c", c("a", "b")), "names are")
  expect_refused(match_terms(3, c("a", "b")), "not 3")
})

test_that("numbers are shown without false precision", {
  expect_equal(format_p(c(0.0004, 0.25, NA)), c("<0.001", "0.250", "NA"))
  expect_equal(coefficient_table(c(a = 1), 0)[, 3:4], c(NA_real_, NA),
    ignore_attr = TRUE
  )
  expect_refused(critical_value(95), "level")
})
