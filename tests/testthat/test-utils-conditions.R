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

test_that("conditions are recorded in order, and muffled as asked", {
  speak <- function() {
    qdar_inform(c(i = "One."))
    qdar_warn(c("Two.", x = "Three."), "narrow")
    list(a = 1)
  }
  expect_identical(expect_silent(record_conditions(speak())), list(
    value = list(a = 1), noted = list(
      c(type = "message", class = "qdar_message", message = "One."),
      c(type = "warning", class = "narrow", message = "Two. Three.")
    )
  ))
  expect_warning(other <- record_conditions(warning("Not ours.")), "Not ours")
  expect_length(other$noted, 0)
  is_old <- function(text) text == "Two. Three."
  expect_message(expect_no_warning(made <- with_noticed(speak(), is_old)))
  noticed <- c(qdar_message = "One.", narrow = "Two. Three.")
  expect_identical(made, list(a = 1, noticed = noticed))
})

test_that("rejected values are described briefly", {
  values <- list(NULL, NA, c(1, 2.5), "a", 1:9, numeric(), list(), factor(1))
  expect_identical(vapply(values, describe, ""), c(
    "NULL", "NA", "1, 2.5", "\"a\"", "a vector of 9 values", "an empty vector",
    "an object of class list", "an object of class factor"
  ))
})
