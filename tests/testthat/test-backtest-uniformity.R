weeks <- sp500_weekly[1:400, ]

test_that("the levels of a normal forecast are its probabilities", {
  run <- roll_forecast(weeks, model = "riskmetrics", start = 101)
  pit <- residuals(run, "pit")
  sigma <- c(run$quantile) / qnorm(0.05)
  expect_equal(unname(pit), pnorm(run$actual / sigma), tolerance = 1e-4)
  expect_named(pit, format(run$time))
  expect_equal(unname(residuals(run)), run$actual - c(run$quantile))
  check <- diagnose(run)
  third <- ceiling(3 * rank(sigma) / 300)
  counts <- table(third, ceiling(10 * pit))
  expect_equal(check$statistic, sum((counts - 10)^2 / 10))
  expect_equal(check$p.value, pchisq(check$statistic, 27, lower.tail = FALSE))
  expect_equal(attr(check, "bins")$count, unname(colSums(counts)))
})

whole <- list(
  sqdar = sqdar(weeks, 1), cqdar = cqdar(weeks), dar = dar(weeks, 1)
)

for_each("a level is a forecast's probability", whole, function(fit, name) {
  run <- roll_forecast(fit, tau = 0.1, start = 381, refit_every = 20, es = TRUE)
  early <- update(fit, y = weeks[1:380, ])
  chance <- sapply(381:400, function(t) {
    predict(early,
      newdata = weeks[1:(t - 1), ], type = "probability", at = weeks$ret[t]
    )$probability
  })
  expect_equal(unname(residuals(run, "pit")), chance, tolerance = 0.01)
})

test_that("a book's run has levels that agree with its breaches", {
  book <- portfolio(small_market(), c(a = 3, b = -1))
  run <- roll_forecast(book, tau = 0.2, start = 351, refit_every = 50)
  pit <- unname(residuals(run, "pit"))
  expect_identical(pit < 0.2, run$actual < c(run$quantile))
})

test_that("other runs need levels across the distribution", {
  y <- withr::with_seed(1, rnorm(900))
  normal <- function(sd, tau, ...) {
    roll_forecast(y, tau = tau, start = 2, ..., model = function(history, tau) {
      if (length(history) == 5) NA else qnorm(tau, sd = sd)
    })
  }
  quiet <- function(...) suppressWarnings(normal(...), classes = "qdar_warning")
  pit <- residuals(quiet(1, 19:1 / 20), "pit")
  expect_equal(pit, replace(pnorm(y[-1]), 5, NA), tolerance = 0.003)
  coarse <- c(0.05, 0.25, 0.5, 0.75, 0.95)
  expect_gt(diagnose(quiet(1, coarse))$p.value, 0.05)
  expect_identical(diagnose(quiet(1, coarse))$df, 15L)
  expect_match(printed(diagnose(quiet(1.5, coarse))), "It rejects")
  expect_gt(diagnose(quiet(2, coarse, n.ahead = 4))$p.value, 0.05)
  few <- diagnose(roll_forecast(y, model = "hs", start = 841))
  expect_identical(few$df, 9L)
  expect_match(printed(few), "only gross faults")
  for (run in list(quiet(1, 0.05), roll_forecast(y, 1, start = 891))) {
    expect_error(residuals(run, "pit"), class = "qdar_error_meaningless")
  }
  expect_refused(diagnose(roll_forecast(y, model = "hs", start = 891)), "few")
})

test_that("a run that can no longer be repeated gives no levels", {
  run <- roll_forecast(weeks, model = "hs", start = 391)
  run$quantile <- 1.1 * run$quantile
  expect_refused(residuals(run, "pit"), "update\\(run\\)")
})
