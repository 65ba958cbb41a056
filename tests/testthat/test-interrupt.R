test_that("Ctrl-C stops each long call, and R goes on to the same results", {
  skip_on_cran()
  skip_if_not_installed("callr")
  session <- callr::r_session$new(wait_timeout = 60000)
  withr::defer(session$kill())
  session$run(function(code) is.null(eval(code, globalenv())), list(long_setup))
  afterwards <- function() coef(qdar(sp500_weekly, 2, c(0.05, 0.95)))
  for (name in names(long_calls)) {
    ended <- interrupt_call(session, long_calls[[name]])
    expect_identical(ended, "interrupted", label = name)
    expect_identical(session$run(afterwards), afterwards())
  }
})
