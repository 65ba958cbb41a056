test_that("steered paths give a normal sum's risk, and know their error", {
  withr::local_seed(1)
  fit <- dar(rnorm(500), 0)
  history <- fit_history(fit, innovations = "normal")
  unit <- sqrt(coef(fit)[[1]] * 10)
  for (side in c("long", "short")) {
    runs <- replicate(20, simplify = FALSE, {
      forecast_risk(predictive(fit)(history), 0.025, 10L, 4000L, side)
    })
    figures <- vapply(runs, function(x) c(x$VaR[10], x$ES[10]), c(0, 0))
    expect_equal(rowMeans(figures), unit * c(1.96, 2.338), tolerance = 0.01)
    stated <- unlist(attr(runs[[1]], "simulation_error")[10, c("VaR", "ES")])
    expect_lt(max(abs(log(stated / apply(figures, 1, sd)))), log(2))
  }
  expect_output(print(runs[[1]]), "standard error")
})

test_that("a ten-day ES hardly moves from one call to the next", {
  withr::local_seed(2)
  fit <- cqdar(tail(sp500_daily, 500))
  es <- replicate(5, risk_forecast(fit, n.ahead = 10)$ES[10])
  expect_lt(diff(range(es)) / mean(es), 0.02)
})

test_that("the stressed figures are those of a plain search", {
  days <- sp500_daily[2000:2900, ]
  for (sign in c(1, -1)) {
    risk <- risk_forecast(days, c(0.01, 0.025), 10,
      stressed = TRUE, side = if (sign > 0) "long" else "short"
    )
    for (row in c(1, 2, 19, 20)) {
      steps <- risk$horizon[row]
      sums <- sign * rowSums(embed(days$ret, steps))
      each <- vapply(1:652, function(from) {
        own <- sums[from + 0:(250 - steps)]
        -lower_tail(own, risk$alpha[row])
      }, c(0, 0))
      worst <- which.max(round(each[2, ], 9))
      expect_equal(c(risk$VaR[row], risk$ES[row]), each[, worst])
      expect_identical(
        c(risk$from[row], risk$to[row]), days$date[worst + c(0, 249)]
      )
    }
  }
  expect_refused(risk_forecast(days[1:249, ], stressed = TRUE), "at least 250")
})

test_that("the stress of weekly or monthly returns lasts a year", {
  risk <- risk_forecast(sp500_weekly, 0.05, stressed = TRUE)
  expect_equal(as.double(risk$to - risk$from), 51 * 7, tolerance = 0.01)
  year <- with(sp500_weekly, ret[date >= risk$from & date <= risk$to])
  expect_equal(figures_of(risk), -lower_tail(year, 0.05))
  expect_warning(risk_forecast(sp500_weekly, 0.01, stressed = TRUE), "only 52")
  months <- ts(sp500_weekly$ret[1:120], 2000, frequency = 12)
  risk <- risk_forecast(months, 0.1, stressed = TRUE)
  expect_equal(risk$to - risk$from, 11 / 12)
})

test_that("the stressed VaR of the sample book is at rank 2.51", {
  market <- sample_market()
  positions <- system.file("extdata", "positions.csv", package = "qdar")
  book <- book_of(market, positions, market, "USD")
  expect_equal(
    risk_forecast(book, 0.01, stressed = TRUE)$VaR, 455949, tolerance = 1e-5
  )
})

test_that("intervals for the VaR and the ES narrow as the sample grows", {
  withr::local_seed(3)
  y <- composite_series(rnorm(4000, sd = 1.25))
  width <- function(y, ...) {
    risk <- risk_forecast(y, level = 0.9, ...)
    expect_true(all(risk$VaR_low <= risk$VaR & risk$ES <= risk$ES_high))
    (risk$ES_high - risk$ES_low) / risk$ES
  }
  expect_equal(width(tail(y, 500)) / width(y), sqrt(8), tolerance = 0.4)
  expect_length(width(tail(y, 300), n.ahead = 2, nsim = 2000), 2)
  expect_refused(risk_forecast(dar(y, 1), level = 0.9), "composite")
})

test_that("the intervals cover the risk of a GARCH, which is not the model", {
  withr::local_seed(4)
  covered <- replicate(20, {
    y <- rnorm(1000)
    scale <- 1
    for (t in seq_along(y)) {
      y[t] <- scale * y[t]
      scale <- sqrt(0.03 + 0.07 * y[t]^2 + 0.9 * scale^2)
    }
    risk <- risk_forecast(y, level = 0.9)
    findInterval(scale * qnorm(0.975), c(risk$VaR_low, risk$VaR_high)) == 1
  })
  expect_gte(sum(covered), 15)
})

test_that("a negative VaR is called a gain", {
  fit <- qar(5 + sp500_weekly$ret / 10, 1)
  expect_output(print(risk_forecast(fit)), "negative one\\s+is\\s+a\\s+gain")
})

test_that("a stressed VaR checks the inputs that it has no use for", {
  y <- sp500_daily$ret[1:400]
  stressed <- function(x, ...) risk_forecast(x, stressed = TRUE, ...)
  expect_refused(stressed(y, xreg = "junk"), "`xreg` does not apply")
  expect_refused(stressed(y, future_xreg = 1), "`future_xreg` does not apply")
  expect_refused(stressed(y, range = "junk"), "`range`")
  expect_message(risk <- stressed(y, range = abs(y)), "`range` is not used")
  expect_identical(risk, stressed(y))
  expect_message(stressed(qdar(y, 1), future_xreg = 1), "is not used")
})
