inspect <- function(y, center = FALSE) {
  check_returns(as_series(y, several = is.matrix(y)), center)
}

test_that("real returns raise no warning, in any unit or length", {
  withr::local_seed(1)
  real <- c(
    list(sp500_weekly$ret, sp500_daily$ret),
    asplit(100 * diff(log(EuStockMarkets)), 2)
  )
  for (y in real) {
    for (n in c(10, 30, 250)) {
      starts <- sample(length(y) - n, 50)
      expect_false(any(vapply(starts, function(s) inspect(y[s + 1:n]), NA)))
    }
    expect_false(inspect(y / 100))
  }
})

test_that("prices get one warning, centred or not", {
  for (center in c(FALSE, TRUE)) {
    expect_length(capture_warnings(inspect(EuStockMarkets, center)), 1)
    expect_warning(inspect(EuStockMarkets[1:30, "DAX"], center), "log_returns",
      class = "qdar_warning_prices"
    )
  }
})

test_that("a mean far from 0 is warned of unless it is removed", {
  for (y in list(sp500_weekly$ret - 3, 1 + sp500_weekly$ret / 100)) {
    expect_warning(inspect(y), "center = TRUE", class = "qdar_warning_mean")
    expect_false(inspect(y, center = TRUE))
  }
})

test_that("a series with nothing to model is refused", {
  for (y in list(rep(0, 50), rep(-2, 50), log_returns(1.01^(1:50)))) {
    expect_refused(inspect(y), "`y` is constant")
  }
  expect_refused(inspect(cbind(a = 1:20, b = 0)), "\"b\"]` is constant")
  expect_refused(inspect(1), "only one observation")
  expect_refused(inspect(c(1, -1e200)), "too large")
  expect_refused(inspect(c(0, 1e-200)), "too small")
})
