# One job for each kind of task that threads share.
threaded_results <- function(threads) {
  control <- qdar::qdar_control(threads = threads, draws = 20)
  y <- qdar::sp500_weekly$ret
  fit <- function(y, ...) qdar::qdar(y, ..., control = control)
  set.seed(1)
  long <- stats::rt(140000, 5)
  list(
    levels = fit(y, 2, 1:4 / 5)[c("coefficients", "covariance")],
    starts = fit(long[1:8000], 2, 0.45, se = "none")$coefficients,
    slices = fit(long, 1, 0.1, se = "none")[c("coefficients", "loss")],
    draws = fit(y, 1, 0.1, se = "bootstrap")$covariance,
    orders = qdar::qdar_order(y, 3, 1:3 / 4, control = control)$loss,
    origins = qdar::roll_forecast(y, 1, 0.1, 900, control = control)$quantile
  )
}

test_that("the number of threads changes no bit of any result", {
  withr::local_preserve_seed()
  one <- threaded_results(1)
  expect_true(all(lengths(one) > 0))
  expect_identical(threaded_results(2), one)
  skip_on_cran()
  expect_identical(threaded_results(5), one)
})

test_that("threads work in a forked child after a threaded call", {
  skip_on_os("windows")
  skip_on_cran()
  withr::local_preserve_seed()
  parent <- threaded_results(2)
  children <- parallel::mclapply(c(2, 2), threaded_results, mc.cores = 2)
  expect_identical(children, list(parent, parent))
})

test_that("the portable kernels agree in every bit with those for AVX2", {
  skip_if_not_installed("callr")
  skip_on_cran()
  withr::local_preserve_seed()
  portable <- callr::r(threaded_results, list(1),
    env = c(callr::rcmd_safe_env(), QDAR_PORTABLE = "1")
  )
  expect_identical(portable, threaded_results(1))
})
