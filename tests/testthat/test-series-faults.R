w <- sp500_weekly
with_returns <- function(at, values) {
  w$ret[at] <- values
  w
}
as_prices <- function(y) {
  data.frame(date = y$date, close = 100 * exp(cumsum(y$ret) / 100))
}
readers <- list(
  function(y) qdar(y, 1), cqdar, function(y) qar(y, 1),
  function(y) roll_forecast(y, model = "hs"),
  function(y) risk_forecast(cqdar(w), newdata = y)
)

test_that("codes for missing values are warned of, with their date", {
  for (code in c(-99.99, -999, 9999)) {
    y <- with_returns(seq(40, 1000, 40), code)
    for (read in readers) {
      expect_warning(read(y), "1997-10-10", class = "qdar_warning_codes")
    }
  }
})

test_that("a split is warned of in any form of returns", {
  for (shares in list(c(4, 1), c(2, 1), c(1, 10))) {
    y <- with_returns(1030, w$ret[1030] - 100 * log(shares[1] / shares[2]))
    said <- paste0("2016-09-30.*split\\s+of\\s+", shares[1], "\\s+for")
    for (read in readers) {
      expect_warning(read(y), said, class = "qdar_warning_split")
    }
    expect_warning(log_returns(as_prices(y)), said)
    expect_warning(log_returns(as_prices(y), "month"), said)
    expect_warning(cqdar(transform(y, ret = ret / 100)), said)
    expect_warning(cqdar(transform(y, ret = 100 * expm1(ret / 100))), said)
  }
})

test_that("a crash is no split", {
  # The S&P 500 from 14 to 26 October 1987.
  october <- c(-3, -2.37, -5.3, -22.9, 5.2, 8.71, -4, -0.01, -8.64)
  y <- replace(sp500_daily$ret[1000:2000], 701:709, october)
  expect_no_warning(cqdar(y))
  expect_no_warning(cqdar(y / 100))
  expect_no_warning(withr::with_seed(1, qar(rcauchy(300), 1)))
  # A pegged currency in percent, revalued by 2%.
  pegged <- c(y[1:300] / 1000, 1.95, y[301:600] / 30)
  expect_null(find_splits(pegged, max(pegged), NULL, FALSE))
  # A price that halves, and then does not settle.
  expect_identical(
    warning_classes(cqdar(replace(y, 900:903, c(-69, 12, -9, 7)))),
    "qdar_warning_jump"
  )
})

test_that("padding is warned of, and stale prices are not", {
  for (read in readers) {
    expect_warning(
      read(with_returns(1:200, 0)), "2000-11-10",
      class = "qdar_warning_padding"
    )
  }
  withr::local_seed(1)
  expect_no_warning(cqdar(with_returns(c(1:3, sample(1043, 400)), 0)))
})

test_that("one faulty column of a system is named", {
  y <- cbind(A = w$ret, B = replace(rev(w$ret), 40, -999))
  expect_warning(mqdar(y, 1), "y\\[, \"B\"\\]", class = "qdar_warning_codes")
})

test_that("decimal returns get a message, and the released result", {
  expect_message(
    fit <- qdar(w$ret / 100, 3), "weight_scale = \"auto\"",
    class = "qdar_message_decimal"
  )
  expect_equal(predict(fit)$quantile, -0.0335, tolerance = 1e-3)
  expect_silent(qdar(w$ret / 100, 3, weight_scale = "auto"))
})

test_that("a series starts where its regressor does", {
  x <- c(NA, diff(abs(w$ret)))
  same <- function(model, field) {
    expect_equal(model(w, x)[[field]], model(w[-1, ], x[-1])[[field]])
  }
  same(function(y, x) qdar(y, 1, xreg = x), "coefficients")
  same(function(y, x) qdar(y, 1, scale_xreg = x^2), "coefficients")
  same(function(y, x) qdar_order(y, 1, 0.1, xreg = x), "bic")
  same(function(y, x) cqdar(y, market = x), "coefficients")
  same(function(y, x) {
    roll_forecast(y, 1, xreg = x, start = "2016-01-01")
  }, "quantile")
  # Among the lags it is never read, and nothing is dropped.
  expect_identical(nobs(qdar(w, 3, xreg = x)), nrow(w) - 3L)
  expect_error(qdar(w, 1, xreg = replace(x, 9, NA)), "position 9")
})

test_that("each halt is found with its start and its length", {
  x <- replace(w$ret, c(1:9, 101:120, 1031:1043), 0)
  expect_identical(cpp_find_halts(x), cbind(c(101L, 1031L), c(20L, 13L)))
  expect_identical(nrow(cpp_find_halts(w$ret)), 0L)
})
