test_that("stray arguments are named, not evaluated, and get a suggestion", {
  f <- function(x, center = FALSE, ...) check_dots(...)
  expect_null(f(1, center = TRUE))
  expect_refused(f(1, centre = stop("evaluated")), "Did you mean `center`")
  expect_refused(f(1, zzz = 1, yyy = 2), "arguments `zzz` and `yyy`")
  expect_refused(f(1, TRUE, 3), "more unnamed arguments")
})

test_that("print methods take what R passes to the elements of a list", {
  expect_output(print(list(qdar_control()), digits = 3, quote = FALSE), "draws")
  expect_refused(print(qdar_control(), digts = 3), "digts")
})

test_that("levels keep their order and lose their attributes", {
  expect_identical(check_tau(c(a = 0.9, b = 0.1)), c(0.9, 0.1))
})

test_that("anything but distinct levels inside (0, 1) is refused", {
  for (tau in list(0, 1, 5, -1, NA, NaN, c(0.1, NA), "0.05", NULL, numeric())) {
    expect_refused(check_tau(tau), "`tau` must lie strictly between 0 and 1")
  }
  expect_refused(check_tau(5), "for 5%, write 0.05")
  expect_refused(check_alpha(99), "99% level, write 0.01")
  expect_refused(check_tau(c(0.3, 0.1 + 0.2)), "0.3 more than once")
  expect_refused(check_tau(1:1001 / 1002), "the limit is 1000")
})

test_that("counts are whole, in range and returned as integers", {
  expect_identical(check_count(3, "p"), 3L)
  expect_identical(
    check_count(c(0, 2), "p", min = 0, several = TRUE), c(0L, 2L)
  )
  for (p in list(1.5, -1, 0, NA, NA_real_, "3", TRUE, 1:2, NULL)) {
    expect_refused(check_count(p, "p"), "`p` must be a whole number")
  }
  expect_refused(check_count(Inf, "p"), "at most")
  expect_refused(check_count(1e7, "n", max = limits$draws), "at most 1,000,000")
})

test_that("numbers respect closed and open bounds", {
  expect_identical(check_number(1L, "x", 0, 1), 1)
  expect_refused(check_number(1, "x", 0, 1, open = TRUE), "above 0 and below 1")
  for (x in list(NA_real_, Inf, "1", 1:2)) {
    expect_refused(check_number(x, "x"), "one finite number, not")
  }
})

test_that("flags and choices are exact", {
  expect_true(check_flag(TRUE, "x"))
  for (x in list(NA, 1, "TRUE", c(TRUE, TRUE))) {
    expect_refused(check_flag(x, "x"), "must be TRUE or FALSE")
  }
  choices <- c("cubic", "none")
  expect_identical(check_choice("none", "x", choices), "none")
  expect_refused(check_choice("cub", "x", choices), "\"cubic\" or \"none\"")
  expect_refused(check_choice("Cubic", "x", choices), "Did you mean `cubic`")
  expect_refused(check_choice(NA_character_, "x", choices), "not NA")
})

test_that("seeds are whole and follow set.seed()", {
  seeds <- withr::with_seed(1, replicate(100, draw_seed()))
  expect_identical(withr::with_seed(1, draw_seed()), seeds[1])
  expect_identical(unique(floor(seeds)), seeds)
})
