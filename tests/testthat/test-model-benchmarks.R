y <- sp500_weekly$ret[1:320]
tau <- c(0.05, 0.9)

test_that("historical simulation reads the window's sums", {
  for (steps in c(1, 5)) {
    run <- roll_forecast(y,
      tau = tau, start = 301, model = "hs", window = 250, es = TRUE,
      n.ahead = steps
    )
    sums <- na.omit(c(stats::filter(y[60:309], rep(1, steps), sides = 1)))
    tails <- cbind(lower_tail(sums, tau[1]), -lower_tail(-sums, 1 - tau[2]))
    expect_equal(unname(rbind(run$quantile[10, ], run$es[10, ])), tails)
  }
  expect_output(print(run), "5-step sums by historical simulation")
  expect_refused(roll_forecast(y, 3, model = "hs"), "`p` does not apply")
})

test_that("RiskMetrics is a normal with an exponentially weighted variance", {
  variance <- stats::filter(0.06 * y^2, 0.94, "recursive", init = var(y))
  for (steps in c(1, 10)) {
    set.seed(1)
    state <- .Random.seed
    run <- roll_forecast(y,
      tau = tau, start = 301, model = "riskmetrics", refit_every = 7,
      es = TRUE, n.ahead = steps
    )
    expect_identical(.Random.seed, state)
    sigma <- sqrt(steps * variance[c(300:(320 - steps), 320)])
    expect_equal(
      unname(rbind(run$quantile, predict(run)$quantile)),
      outer(sigma, qnorm(tau)),
      tolerance = 1e-6
    )
    expect_equal(run$es[1, ], sigma[1] * c(-2.062713, 1.754983),
      tolerance = 1e-6, ignore_attr = TRUE
    )
  }
})

test_that("a function of the user's sees its window, and is not kept", {
  own <- function(history, tau, n.ahead) {
    edges <- n.ahead * (history[1] + qnorm(tau) * length(history))
    list(quantile = edges, es = 2 * edges)
  }
  run <- do.call(roll_forecast, list(y,
    tau = tau, start = 318, model = own, window = 100, es = TRUE, n.ahead = 2
  ))
  expect_equal(
    unname(run$quantile), 2 * outer(y[218:219], 100 * qnorm(tau), "+")
  )
  expect_equal(run$es, 2 * run$quantile)
  expect_equal(predict(run)$quantile, 2 * (y[221] + 100 * qnorm(tau)))
  expect_identical(run$model, "function")
  expect_false(any(vapply(c(run, as.list(run$call)), is.function, NA)))
})

test_that("its errors lose nothing else, and its slips are named", {
  roll <- function(model, ...) roll_forecast(y, start = 311, model = model, ...)
  fragile <- function(history, tau) {
    if (length(history) == 312) stop("no {convergence}")
    -3
  }
  expect_warning(run <- roll(fragile), "no [{]convergence[}]")
  expect_identical(c(run$quantile), replace(rep(-3, 10), 3, NA))
  expect_identical(run$status[3], "failed")
  expect_refused(roll(function() -3), "unused argument")
  expect_refused(roll(function(history, tau) 1:2), "1 number")
  expect_refused(roll(function(history, tau) -3, es = TRUE), "list of")
  losses <- function(history, tau) list(quantile = 3, es = 4)
  expect_refused(roll(losses, es = TRUE), "not beyond")
  expect_warning(roll(losses), class = "qdar_warning_sign")
  expect_message(roll(function(history, tau) -3, refit_every = 5), "every")
})

test_that("a second opinion is the forecast that its run would make", {
  y <- sp500_daily$ret[1:700]
  worst <- sort(tail(y, 499))
  risk <- risk_forecast(y, 0.02, model = "hs", window = 499)
  expect_equal(risk$VaR, -worst[10])
  expect_match(printed(risk), "historical simulation on the last 499")
  book <- portfolio(small_market(), c(a = 3, b = -1))
  for (model in c("hs", "riskmetrics")) {
    for (x in list(y, book)) {
      run <- roll_forecast(x,
        tau = 0.95, start = 390, model = model, window = 300, n.ahead = 3,
        es = TRUE
      )
      risk <- risk_forecast(x, 0.05, 3,
        side = "short", model = model, window = 300
      )
      expect_equal(figures_of(risk[3, ]), c(run$ahead$quantile, run$ahead$es))
    }
  }
  expect_equal(
    tidy(risk_forecast(cqdar(y), model = "hs")), tidy(
      risk_forecast(y, model = "hs")
    )
  )
  expect_refused(risk_forecast(y, model = "hs", window = 701), "there are 700")
  expect_refused(risk_forecast(y, window = 500), "`window` does not apply")
  expect_refused(risk_forecast(y, model = "hs", level = 0.9), "`level`")
  expect_refused(risk_forecast(y, model = "garch"), "riskmetrics")
})
