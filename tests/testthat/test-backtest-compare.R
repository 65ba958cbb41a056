smoothed_losses <- vapply(c(0.8, 0.94, 0.98, 0.995), function(decay) {
  error <- with(smoothed_forecasts(1000, 0.05, decay), actual - quantile)
  error * (0.05 - (error < 0))
}, numeric(1000))

test_that("Diebold-Mariano statistics agree with sandwich", {
  # mean(d) / sqrt(NeweyWest(lm(d ~ 1), lag, prewhite = FALSE)) by sandwich
  # 3.0-2, with 6 lags and with 24.
  stored <- list(
    `1` = c(-0.33062070, 1.1939808, 2.3831818),
    `10` = c(-0.33507015, 1.2029179, 2.3623510)
  )
  differences <- smoothed_losses[, -1] - smoothed_losses[, 1]
  for (steps in c(1, 10)) {
    tests <- apply(differences, 2, diebold_mariano, steps)
    expect_equal(tests[1, ], stored[[format(steps)]], tolerance = 1e-7)
  }
})

test_that("the confidence set agrees with the package MCS", {
  # MCSprocedure(B = 5000, statistic = "Tmax", k = 7, seed = 1) of MCS 0.2.1.
  stored <- c(0.7380, 1, 0.0956, 0.0050)
  expect_lt(max(abs(model_confidence_set(smoothed_losses, 1) - stored)), 0.015)
})

test_that("each run is tested against the first, on both losses", {
  a <- run_of(-2.8, -4.8)
  b <- run_of(-1, -2)
  result <- backtest(a, b, c = run_of(-2.6, -4.6))
  y <- a$actual
  check <- function(q) (y - q) * (0.1 - (y < q))
  fz <- function(q, e) (q - pmax(q - y, 0) / 0.1) / e + log(-e)
  expect_equal(
    c(result$dm_stat[2], result$dm_df[2], result$dm_p[2]),
    diebold_mariano(check(-1) - check(-2.8), 1)
  )
  expect_equal(
    result$dm_fz_p[2], diebold_mariano(fz(-1, -2) - fz(-2.8, -4.8), 1)[3]
  )
  expect_identical(is.na(result$dm_p), c(TRUE, FALSE, FALSE))
  expect_identical(result$mcs_p < 0.05, c(FALSE, TRUE, FALSE))
  expect_identical(result$mcs_fz_p < 0.05, c(FALSE, TRUE, FALSE))
  expect_equal(result$mcs_p[which.min(result$loss)], 1)
  expect_equal(backtest(b, a)$dm_stat[2], -result$dm_stat[2])
  expect_false("mcs_p" %in% names(backtest(a, b)))
})

test_that("comparisons mirror between the tails, in any units", {
  compare <- function(units, tau) {
    backtest(lapply(c(-2.8, -2, -3.5), function(q) {
      run_of(units * q, units * (q - 2), tau, y = units * sp500_weekly$ret)
    }))
  }
  lower <- compare(1, 0.1)
  same <- grep("_(p|stat)$", names(lower))
  expect_equal(compare(-0.01, 0.9)[same], lower[same])
})

test_that("runs that are alike do not differ", {
  result <- backtest(run_of(-3), run_of(-3), run_of(-3 - 1e-14))
  expect_equal(result$dm_p, c(NA, 1, 1))
  expect_equal(result$mcs_p, c(1, 1, 1))
})

test_that("runs over different periods are cut to their common dates", {
  early <- run_of(-3, y = sp500_weekly[1:900, ])
  late <- run_of(-2, start = 701, y = sp500_weekly)
  expect_message(result <- backtest(early, late), "common\\s+dates")
  expect_match(result$note, format(sp500_weekly$date[701]))
  cut <- lapply(c(-3, -2), run_of, start = 701, y = sp500_weekly[1:900, ])
  expect_silent(expected <- backtest(cut))
  same <- setdiff(names(result), "note")
  expect_identical(result[same], expected[same])
  expect_equal(result$n, c(200, 200))
})

test_that("runs that cannot be compared keep their own days, and say why", {
  run <- run_of(-3)
  others <- list(
    "different returns" = run_of(-3, y = transform(sp500_weekly, ret = -ret)),
    "no dates in common" = run_of(-3, start = 401, y = sp500_weekly[1:500, ]),
    "differ in n.ahead" = utils::modifyList(run, list(n.ahead = 2L))
  )
  for (cause in names(others)) {
    result <- backtest(run, others[[cause]])
    expect_match(result$note, cause)
    expect_identical(result$dm_p, c(NA_real_, NA_real_))
    expect_identical(result$n, c(500L, length(others[[cause]]$actual)))
  }
})

test_that("levels are compared with their like, on days that all runs have", {
  result <- backtest(
    a = run_of(-3, tau = 0.05),
    b = run_of(-2.5, tau = c(0.1, 1 - 0.95)),
    c = run_of(rep(c(NA, -2), c(100, 400)))
  )
  expect_identical(result$model, c("a", "b", "b", "c"))
  expect_equal(result$dm_df, c(NA, 499, NA, 399))
  short <- backtest(run_of(-3, start = 1040), run_of(-2, start = 1040))
  expect_match(short$note, "Comparisons need 10")
})
