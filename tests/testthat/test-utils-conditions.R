test_that("conditions carry the package's classes and the caller's values", {
  thing <- "{braces}"
  expect_error(qdar_abort("Bad {thing}.", "narrow"), "Bad {braces}.",
    fixed = TRUE, class = "narrow"
  )
  expect_error(qdar_abort("Bad."), class = "qdar_error")
  expect_warning(qdar_warn("Odd {1 + 1}."), "Odd 2", class = "qdar_warning")
  expect_message(qdar_inform("Done."), class = "qdar_message")
})

test_that("an error shows the call that the user made", {
  call_of <- function(code) conditionCall(tryCatch(code, error = identity))
  expect_identical(call_of(log_returns("a")), quote(log_returns("a")))
  expect_identical(
    call_of(log_returns(qdar_control(0))), quote(qdar_control(0))
  )
})

test_that("rejected values are described briefly", {
  values <- list(NULL, NA, c(1, 2.5), "a", 1:9, numeric(), list(), factor(1))
  expect_identical(vapply(values, describe, ""), c(
    "NULL", "NA", "1, 2.5", "\"a\"", "a vector of 9 values", "an empty vector",
    "an object of class list", "an object of class factor"
  ))
})
