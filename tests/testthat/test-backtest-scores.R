normal_table <- function(y, tau, sd = 1, model = "right") {
  rows <- expand.grid(time = seq_along(y), tau = tau)
  data.frame(model, rows, actual = y, quantile = qnorm(rows$tau, sd = sd))
}

test_that("the CRPS agrees with the closed forms for a normal distribution", {
  y <- qnorm(ppoints(2000))
  lower <- integrate(function(u) 2 * (1 - u)^2 * dnorm(qnorm(u)), 0, 1)$value
  for (tau in list(1:19 / 20, c(0.95, 0.01, 0.25, 0.5, 0.75))) {
    scores <- tidy(backtest(normal_table(y, tau), lags = 0), "crps")
    expect_equal(scores$loss, c(1 / sqrt(pi), lower), tolerance = 1e-3)
  }
  y <- withr::with_seed(1, rt(50, 5)) + 0.5
  exact <- y * (2 * pnorm(y) - 1) + 2 * dnorm(y) - 1 / sqrt(pi)
  scores <- tidy(backtest(normal_table(y, 1:99 / 100)), "crps")
  expect_equal(scores$loss[1], mean(exact), tolerance = 2e-3)
})

y <- withr::with_seed(1, rnorm(400))
tau <- 1:9 / 10
tests <- backtest(rbind(
  normal_table(y, tau), normal_table(y, 1:19 / 20, 2, "wide"),
  normal_table(y, tau, 1.05, "near"), normal_table(y, 0.1, 1, "tail")
))

test_that("models are compared on the levels that they share", {
  scores <- tidy(tests, "crps")
  expect_identical(scores$model, rep(c("right", "wide", "near"), 2))
  expect_identical(unique(scores$levels), 9L)
  expect_identical(scores$mcs_p < 0.05, scores$model == "wide")
  alone <- tidy(backtest(normal_table(y, tau, 2)), "crps")
  expect_equal(scores$loss[c(2, 5)], alone$loss)
  expect_gt(scores$dm_stat[2], 3)
  expect_match(printed(tests), "whole distribution, from 9 levels.*crps_lower")
  few <- tests[tests$tau < 0.5, ]
  expect_refused(tidy(few, "crps"), "1:19 / 20")
  expect_no_match(printed(few), "crps")
})

test_that("a missing forecast takes its day from every model's score", {
  gappy <- normal_table(y, tau, 1, "gappy")
  gappy$quantile[which.min(y)] <- NA
  scores <- tidy(backtest(normal_table(y, tau), gappy), "crps")
  expect_identical(unique(scores$n), 399L)
  expect_equal(scores$loss[1], scores$loss[2])
})

test_that("the losses by date are those behind the means", {
  losses <- tidy(tests, "losses")
  expect_named(losses, c("model", "time", "tau", "loss"))
  wide <- unstack(losses[losses$tau == 0.1, ], loss ~ model)
  error <- y - qnorm(0.1, sd = 2)
  expect_equal(wide$wide, pmax(0.1 * error, -0.9 * error))
  own <- tests[tests$tau == 0.1, ]
  expect_equal(unname(colMeans(wide)[own$model]), own$loss)
})
