test_that("the defaults are the same when written out", {
  expect_identical(qdar_control(), qdar_control(NULL, 1L, 1e-10, 200, 500))
})

test_that("threads come from the call, else the option, else are 2", {
  withr::local_options(qdar.threads = NULL)
  expect_identical(check_control(qdar_control())$threads, 2L)
  options(qdar.threads = 5)
  expect_null(qdar_control()$threads)
  expect_identical(check_control(qdar_control())$threads, 5L)
  expect_identical(check_control(qdar_control(threads = 1))$threads, 1L)
  options(qdar.threads = "many")
  expect_refused(check_control(qdar_control()), "qdar.threads")
})

test_that("bad settings are refused by name", {
  bad <- list(
    threads = 0, threads = 1e4, effort = -1, tolerance = 0,
    max_iterations = 0.5, draws = 1, draws = 1e9, maxit = 1
  )
  for (i in seq_along(bad)) {
    expect_refused(do.call(qdar_control, bad[i]), names(bad)[i])
  }
  expect_refused(check_control(list(threads = 1)), "must come from")
})
