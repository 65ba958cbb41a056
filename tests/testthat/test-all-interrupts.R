afterwards <- function() coef(qdar(sp500_weekly, 2, c(0.05, 0.95)))

test_that("Ctrl-C stops each long call, and R goes on to the same results", {
  session <- local_long_session()
  for (name in names(long_calls)) {
    ended <- interrupt_call(session, long_calls[[name]])
    expect_identical(ended, "interrupted", label = name)
    expect_identical(session$run(afterwards), afterwards())
  }
})

test_that("a time limit in a long call is an error that try() catches", {
  session <- local_long_session()
  for (name in names(long_calls)) {
    ended <- limit_call(session, long_calls[[name]])
    expect_match(ended, "elapsed time limit", label = name)
    expect_identical(session$run(afterwards), afterwards())
  }
})

test_that("either leaves no progress bar behind", {
  session <- local_long_session()
  # The bar appears after a second.
  call <- quote(withCallingHandlers(
    roll_forecast(y, 10, 1:9 / 10, start = 1000, progress = TRUE),
    condition = function(ending) bars <<- cli::cli_progress_num()
  ))
  bars <- function() c(then = bars, now = cli::cli_progress_num())
  expect_match(limit_call(session, call, 3), "elapsed time limit")
  expect_equal(session$run(bars), c(then = 1, now = 0))
  expect_identical(interrupt_call(session, call, 3), "interrupted")
  expect_equal(session$run(bars), c(then = 1, now = 0))
})
