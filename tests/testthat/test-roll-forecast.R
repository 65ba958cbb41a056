models <- c("qdar", "dar", "qar", "tqar")

# Short windows give a few flipped forecasts, and costly weights.
roll_short <- function(...) {
  expected <- c("qdar_warning_sign", "qdar_warning_weight_scale")
  suppressWarnings(roll_forecast(...), classes = expected)
}

test_that("the paper's rolling comparison comes out", {
  tau <- c(0.05, 0.1, 0.9, 0.95)
  roll <- function(model) {
    backtest(roll_short(paper_returns(), 3, tau, 501, model))
  }
  linear <- roll("qar")
  expect_equal(round(100 * linear$ecr, 2), c(5.16, 9.58, 92.45, 95.95))
  expect_equal(round(linear$cc_p, 2), c(0.17, 0.03, 0.08, 0.33))
  ours <- roll("qdar")
  expect_lt(max(abs(100 * ours$ecr - c(5.34, 9.02, 91.53, 95.95))), 0.6)
  expect_gt(min(ours$cc_p, ours$dq_p), 0.05)
  expect_lt(max(abs(100 * roll("tqar")$ecr - c(6.45, 10.13, 91.34, 95.03))), 1)
})

test_that("each forecast is that of a fresh fit to its window", {
  y <- sp500_weekly$ret[1:312]
  tau <- c(0.1, 0.95)
  cases <- expand.grid(model = models, window = c(NA, 200), every = c(1, 5))
  elsewhere <- 0
  for (case in split(cases, seq_len(nrow(cases)))) {
    model <- as.character(case$model)
    window <- if (!is.na(case$window)) case$window
    run <- roll_short(y, 2, tau, 301, model, window, case$every, TRUE)
    for (i in c(1, 8, 12)) {
      origin <- 301 + (i - 1) %/% case$every * case$every
      known <- tail(y[seq_len(origin - 1)], min(window, origin))
      past <- y[seq_len(299 + i)]
      if (model == "dar") {
        fit <- dar(known, 2, center = TRUE)
        fresh <- predict(fit, newdata = past, tau = tau)
      } else {
        fit <- suppressWarnings(
          match.fun(model)(known, 2, tau, center = TRUE, se = "none"),
          classes = "qdar_warning_weight_scale"
        )
        fresh <- predict(fit, newdata = past, rearrange = FALSE)
      }
      gap <- abs(run$loss[i, ] / deviance(fit) - 1)
      expect_lt(max(gap), 2e-4)
      same <- gap < 1e-6
      elsewhere <- elsewhere + sum(!same)
      expect_equal(
        unname(run$quantile[i, same]), fresh$quantile[same], tolerance = 1e-3
      )
      expect_equal(run$center[i], mean(known))
    }
  }
  # The two searches can end in different minima: see inst/bench/follow.R.
  expect_lte(elsewhere, 1)
})

test_that("richer models and other weights roll as they are fitted", {
  y <- sp500_weekly$ret[1:404]
  set.seed(1)
  extras <- list(
    list(weights = "efficient"), list(weights = "ling"),
    list(weights = runif(404)), list(weight_scale = "auto"),
    list(windows = 10, leverage = 4, weights = "volatility"),
    list(xreg = rnorm(404), scale_xreg = abs(y)),
    list(terms = ~ ewma(0.9) + sma(5, "falls", 1) + intercept()),
    list(terms = ~ ewma(), xreg = rnorm(404))
  )
  for (extra in extras) {
    run <- do.call(roll_forecast, c(list(y, 1, 0.1, 401, window = 300), extra,
      es = TRUE
    ))
    cut <- lapply(extra, function(x) if (length(x) > 9) x[104:403] else x)
    fit <- do.call(qdar, c(list(y[104:403], 1, 0.1), cut))
    expect_equal(run$loss[4], deviance(fit), tolerance = 1e-6)
    expect_equal(run$coefficients[, 4, 1], coef(fit), tolerance = 1e-3)
    expect_equal(run$quantile[4], predict(fit)$quantile, tolerance = 1e-3)
    expect_equal(run$es[4], -risk_forecast(fit, 0.1)$ES, tolerance = 1e-3)
  }
})

test_that("changing the future changes no earlier forecast", {
  y <- sp500_weekly$ret[1:230]
  future <- 216:230
  changed <- replace(y, future, 3 - 4 * y[future])
  expect_blind <- function(roll) {
    before <- roll(y)
    after <- roll(changed)
    for (field in c("quantile", "es", "loss")) {
      expect_identical(after[[field]][1:16, ], before[[field]][1:16, ])
    }
    expect_false(after$quantile[17, 1] == before$quantile[17, 1])
  }
  for (model in models) {
    expect_blind(function(y) {
      roll_short(y, 1, c(0.1, 0.9), 201, model, NULL, 2, TRUE, es = TRUE)
    })
  }
  for (weights in c("cubic", "ling", "efficient", "volatility")) {
    expect_blind(function(y) {
      roll_short(y,
        tau = 0.1, start = 201, center = "all", weights = weights,
        weight_scale = "auto", windows = 8, xreg = abs(y),
        control = qdar_control(effort = 0.2)
      )
    })
  }
})

test_that("an order left open is picked on the first window", {
  y <- paper_returns()
  expect_identical(roll_forecast(y, start = 1040)$p, qdar(y[1:1039])$p)
  expect_identical(
    roll_forecast(y, start = 1040, model = "dar", window = 300)$p,
    dar(y[740:1039])$p
  )
})

test_that("the threads change nothing", {
  roll <- function(threads) {
    roll_forecast(sp500_weekly, 2, c(0.1, 0.6), 901,
      control = qdar_control(threads)
    )$quantile
  }
  expect_identical(roll(1), roll(2))
})

test_that("a window that fails is flagged, and the rest are kept", {
  y <- replace(paper_returns()[1:260], 101:180, 0)
  for (model in models) {
    warned <- character()
    run <- withCallingHandlers(
      roll_forecast(y, 1, 0.25, 91, model, window = 60, refit_every = 10),
      qdar_warning = function(w) {
        warned <<- c(warned, class(w)[1])
        invokeRestart("muffleWarning")
      }
    )
    expect_identical(sum(warned == "qdar_warning_failed"), 1L)
    expect_identical(is.na(run$quantile), run$status == "failed")
    expect_identical(run$status[c(1, 85, 170)], c("ok", "failed", "ok"))
    expect_identical(backtest(run)$n, sum(run$status != "failed"))
    expect_output(print(run), "could not be fitted")
    zigzag <- rep(c(-1, 1), 150)
    expect_refused(roll_forecast(zigzag, 2, 0.25, 296, model), "rank")
  }
})

test_that("a forecast whose scale part flips is marked and warned of", {
  set.seed(1)
  calm <- runif(400)
  y <- rnorm(400) * sqrt(2 - 1.8 * c(0, calm[-400]))
  calm[394] <- 50
  expect_warning(
    run <- roll_forecast(y, 0, c(0.1, 0.9), 391, "qdar", NULL, 10,
      scale_xreg = calm
    ),
    "first at\\s+395",
    class = "qdar_warning_sign"
  )
  expect_identical(which(run$flipped), c(5L, 15L))
  expect_gt(run$quantile[5, 1], 0)
})

test_that("a regressor that throws a forecast across 0 is marked too", {
  set.seed(1)
  x <- rnorm(400)
  y <- rnorm(400) + 0.2 * c(0, x[-400])
  x[c(393, 397)] <- c(60, -60)
  for (window in list(NULL, 200)) {
    expect_warning(
      run <- roll_forecast(y, 0, c(0.1, 0.5, 0.9), 381, "qdar", window, 10,
        center = TRUE, xreg = x
      ),
      "At 2 of 20 times",
      class = "qdar_warning_sign"
    )
    # The 18th stays below 0, but has crossed the conditional mean.
    expect_identical(which(run$flipped), c(14L, 18L, 58L))
  }
})

test_that("a side that the window often has is not marked", {
  set.seed(1)
  y <- as.double(arima.sim(list(ar = 0.9), 600))
  run <- roll_forecast(y, c(1, 0), c(0.1, 0.9), 551, refit_every = 7)
  expect_gt(sum(run$quantile[, 1] > 0, run$quantile[, 2] < 0), 5)
  expect_false(any(run$flipped))
})

test_that("a TQAR rolls with the delays that it is given", {
  y <- paper_returns()[1:301]
  run <- roll_forecast(y, 3, 0.1, 301, "tqar", delay = 2)
  expect_equal(run$coefficients[, 1, 1], coef(tqar(y[-301], 3, 0.1, delay = 2)))
  expect_refused(roll_forecast(y, 3, model = "tqar", delay = 4), "`delay`")
  expect_refused(roll_forecast(y, 3, delay = 1), "does not apply")
})

test_that("the rolling ES is that of risk_forecast(), in either tail", {
  y <- sp500_daily$ret[1:2001]
  model <- list(p = c(1, 0), windows = 44, leverage = 10, center = TRUE)
  schedule <- list(y, tau = 0.025, start = 2001, es = TRUE)
  run <- do.call(roll_forecast, c(schedule, model))
  risk <- risk_forecast(do.call(qdar, c(list(y[-2001]), model)))
  expect_equal(-c(run$quantile[1], run$es[1]), c(risk$VaR, risk$ES),
    tolerance = 1e-4
  )
  for (model in models) {
    long <- roll_forecast(-y[1:501], 1, c(0.025, 0.2), 501, model, es = TRUE)
    short <- roll_forecast(y[1:501], 1, c(0.975, 0.8), 501, model, es = TRUE)
    expect_equal(c(short$es), -c(long$es), tolerance = 1e-4)
    expect_true(all(long$es < long$quantile))
  }
})

test_that("the ES is near the truth in both tails, and moves no quantile", {
  set.seed(1)
  y <- qdar_sim(5020, phi = 0, b = normal_b, beta = times_normal_b(0.3))
  y <- as.double(y)
  tau <- c(0.025, 0.95)
  sigma <- sqrt(1 + 0.3 * y[5000:5019]^2)
  truth <- outer(sigma, c(-1, 1) * dnorm(qnorm(tau)) / c(0.025, 0.05))
  for (model in c("qdar", "dar")) {
    run <- roll_forecast(y, 1, tau, 5001, model, refit_every = 20, es = TRUE)
    expect_lt(max(abs(colMeans(run$es / truth) - 1)), 0.08)
    plain <- roll_forecast(y, 1, tau, 5001, model, refit_every = 20)
    expect_identical(run$quantile, plain$quantile)
    expect_identical(run$coefficients, plain$coefficients)
  }
})

test_that("the daily recipe beats the paper's model, in any units", {
  tau <- c(0.01, 0.05, 0.95)
  loss <- function(y, ...) {
    backtest(roll_forecast(y, tau = tau, refit_every = 500, ...))$loss
  }
  recipe <- function(y) {
    loss(y, p = c(1, 0), windows = 44, leverage = 10, weights = "volatility")
  }
  y <- sp500_daily$ret
  expect_lt(mean(recipe(y) / loss(y, p = 3)), 0.95)
  expect_equal(100 * recipe(y / 100), recipe(y), tolerance = 1e-5)
})

test_that("crossing quantiles are sorted on request, and always with an ES", {
  tau <- c(0.12, 0.1, 0.11)
  roll <- function(...) roll_short(sp500_weekly[1:330, ], 3, tau, 301, ...)
  raw <- roll()$quantile
  sorted <- t(apply(raw, 1, sort))[, rank(tau)]
  expect_true(any(raw != sorted))
  expect_equal(roll(rearrange = TRUE)$quantile, sorted, ignore_attr = TRUE)
  expect_equal(roll(es = TRUE)$quantile, sorted, ignore_attr = TRUE)
})

test_that("rolling sums are those of risk_forecast(), wherever a run began", {
  y <- sp500_weekly$ret[1:306]
  roll <- function(start) {
    set.seed(1)
    roll_forecast(y, 1, c(0.05, 0.95), start,
      window = 250, es = TRUE, n.ahead = 4, nsim = 2000, terms = ~ ewma(0.9)
    )
  }
  run <- roll(302)
  expect_identical(run$time, 302:303)
  expect_equal(run$actual, c(sum(y[302:305]), sum(y[303:306])))
  expect_identical(run$es[2, ], roll(303)$es[1, ])
  expect_identical(as.data.frame(run)$n.ahead, rep(4L, 4))
  expect_output(print(run), "2 overlapping sums")
  set.seed(1)
  run <- roll_forecast(y, 1, 0.05, 303, es = TRUE, n.ahead = 4, nsim = 2000)
  risk <- function(n) {
    set.seed(1)
    table <- risk_forecast(qdar(y[1:n], 1), 0.05, 4, nsim = 2000)
    -c(table$VaR[4], table$ES[4])
  }
  expect_equal(c(run$quantile, run$es), risk(302))
  expect_equal(c(predict(run)$quantile, predict(run)$es), risk(306))
  expect_refused(roll_forecast(y, 1, start = 304, n.ahead = 4), "only 3")
  expect_refused(roll_forecast(y, 1, xreg = -y, n.ahead = 4), "future values")
})
