# What the rivals and systems gained from the shared verbs, against plain R.
y <- sp500_weekly$ret

test_that("a DAR's second step is that of its own recursion", {
  withr::local_seed(1)
  fit <- dar(y, 1)
  theta <- coef(fit)
  step <- function(last) {
    theta[[1]] * last + rnorm(2e5) * sqrt(theta[[2]] + theta[[3]] * last^2)
  }
  forecast <- predict(fit, 2, newdata = -8, tau = 0.05, innovations = "normal")
  expect_equal(
    forecast$quantile[2], quantile(step(step(-8)), 0.05, names = FALSE),
    tolerance = 0.02
  )
  expect_equal(
    unname(sigma(fit)), sqrt(theta[[2]] + theta[[3]] * y[-1043]^2)
  )
})

test_that("the paths of a QAR and a TQAR follow the process behind the data", {
  withr::local_seed(2)
  step <- function(x) ifelse(x <= 0, 0.8, -0.3) * x + rnorm(length(x))
  x <- Reduce(function(last, t) step(last), 1:3000, 0, accumulate = TRUE)
  truth <- quantile(step(step(rep(-3, 1e5))), c(0.1, 0.9), names = FALSE)
  forecast <- predict(tqar(x, 1, c(0.1, 0.9)), 2, -3, nsim = 20000)
  expect_lt(max(abs(forecast$quantile[3:4] - truth)), 0.2)

  x <- c(arima.sim(list(ar = 0.5), 3000))
  risk <- risk_forecast(qar(x, 1), 0.05, 2, newdata = 2, nsim = 20000)
  expect_lt(abs(risk$VaR[2] + qnorm(0.05, 1.5, sqrt(3.25))), 0.2)
})

test_that("qar() lags its regressors once, in fits and runs", {
  skip_if_not_installed("quantreg")
  x <- 20 + abs(y)
  fit <- qar(y, 1, 0.1, xreg = x)
  peer <- coef(quantreg::rq(y[-1] ~ y[-1043] + x[-1043], 0.1))
  expect_equal(unname(coef(fit)), unname(peer))
  expect_equal(predict(fit)$quantile, sum(peer * c(1, y[1043], x[1043])))
  expect_equal(
    predict(roll_forecast(fit, start = 1043))$quantile, predict(fit)$quantile
  )
})

test_that("a system rolls as fresh fits to each window would", {
  both <- cbind(a = y[701:1000], b = y[401:700])
  for (penalty in c("none", "lasso")) {
    fit_to <- function(rows) {
      mqdar(both[rows, ], 1, 0.3, TRUE,
        penalty = penalty, lambda = if (penalty == "lasso") 1
      )
    }
    runs <- roll_forecast(fit_to(1:300), start = 281, refit_every = 10)
    expect_equal(
      vapply(runs, function(run) run$quantile[13], 0, USE.NAMES = FALSE),
      predict(fit_to(1:290), newdata = both[1:292, ])$quantile
    )
  }
  expect_identical(backtest(runs)$model, c("a", "b"))
})

test_that("sigma() is the conditional standard deviation", {
  withr::local_seed(3)
  fit <- cqdar(sp500_daily)
  draws <- unlist(simulate(fit, 1e5, n = 1, burn_in = 0))
  expect_equal(sigma(fit, ahead = TRUE), sd(draws), tolerance = 0.02)
  rows <- augment(update(fit, tau = 0.05))
  expect_equal(unname(sigma(fit)), rows$.sigma)
  expect_equal(sd(rows$actual / rows$.sigma), 1, tolerance = 0.03)
})

test_that("augment() puts the columns of `data` beside their rows", {
  table <- sp500_weekly[300:1, ]
  table$note <- format(table$date)
  fit <- suppressMessages(qdar(table[1:2], 1, c(0.1, 0.9)))
  rows <- augment(fit, table)
  expect_identical(rows$note, format(rows$time))
  expect_identical(rows[names(augment(fit))], augment(fit), ignore_attr = TRUE)
  expect_refused(augment(fit, data = table[-1, ]), "299 rows")
})
