indices <- 100 * diff(log(EuStockMarkets))
system <- mqdar(indices)
slopes <- rbind(c(0.5, 0), c(0.4, -0.3))
gaussian <- plain_var(20000, slopes, 0.6)

test_that("paths keep the rank correlations and the spread of the data", {
  fits <- list(
    system, mqdar(indices, penalty = "lasso", lambda = 2),
    mqdar(indices, rank = 1, lambda = 2, center = TRUE, terms = ~ ewma(0.9))
  )
  spearman <- function(x) cor(x, method = "spearman")
  for (fit in fits) {
    drawn <- simulate(fit, 2, seed = 1, n = 10000)
    expect_named(drawn, c("sim_1", "sim_2"))
    expect_identical(dimnames(drawn$sim_2), list(NULL, colnames(indices)))
    expect_lt(max(abs(spearman(drawn$sim_2) - spearman(indices))), 0.05)
    expect_equal(apply(drawn$sim_1, 2, IQR), apply(indices, 2, IQR),
      tolerance = 0.05
    )
    expect_lt(abs(cor(drawn$sim_1[, 1], drawn$sim_2[, 1])), 0.05)
  }
})

test_that("a path is the recursion at the levels of one day", {
  fit <- mqdar(indices[1:400, 1:2] + 3, p = c(1, 2), center = TRUE)
  process <- system_process(fit)
  days <- cpp_path_levels(new_sampling(5), 4, 1) * ncol(process$grid$pit)
  y <- sweep(fit$series$values, 2, process$center)
  logits <- qlogis(c(0.05, 0.1, 0.25, 0.75, 0.9, 0.95))
  for (day in ceiling(days)) {
    last <- tail(y, 2)
    terms <- c(1, last[2, ]^2, last[1, ]^2)
    h <- terms %*% process$coefficients[-(1:2), ]
    q <- last[2, ] %*% process$coefficients[1:2, ] + sign(h) * sqrt(abs(h))
    y <- rbind(y, sapply(1:2, function(l) {
      own <- sort(q[6 * l - 5:0])
      at <- qlogis(process$grid$pit[l, day])
      inside <- min(max(at, logits[1]), logits[6])
      approx(logits, own, inside)$y +
        (at - inside) * diff(range(own)) / diff(range(logits))
    }))
  }
  history <- lead_history(fit, NULL, FALSE)
  expect_equal(
    draw_paths(process, history, 4L, 1L, new_sampling(5)),
    sweep(tail(y, 4), 2, process$center, "+"),
    ignore_attr = TRUE
  )
})

test_that("a Gaussian VAR has its quantiles and responses in closed form", {
  fit <- mqdar(gaussian, tau = c(0.05, 0.5, 0.99), se = "none")
  powers <- Reduce(`%*%`, rep(list(slopes), 3), accumulate = TRUE)
  by_row <- function(values) rep(c(t(values)), each = 3)
  set.seed(1)
  found <- impulse_response(fit, c(a = -2), 3, draws = 0)
  expect_named(found, c(
    "series", "horizon", "tau", "response", "std.error", "lower", "upper"
  ))
  expected <- by_row(sapply(powers, function(power) -2 * power[, 1]))
  expect_lt(max(abs(found$response - expected)), 0.1)

  noise <- matrix(c(1, 0.6, 0.6, 1), 2)
  spread <- sapply(c(list(diag(2)), powers[1:2]), function(power) {
    diag(power %*% noise %*% t(power))
  })
  ahead <- predict(fit, 3, newdata = cbind(b = 1, a = -1))
  expected <- by_row(sapply(powers, function(power) power %*% c(-1, 1))) +
    qnorm(ahead$tau) * by_row(sqrt(t(apply(spread, 1, cumsum))))
  expect_lt(max(abs(ahead$quantile - expected)), 0.12)
})

test_that("the first step of predict() does not depend on the last", {
  set.seed(1)
  ahead <- predict(system, 3, nsim = 500)
  expect_equal(ahead[ahead$horizon == 1, ], predict(system), ignore_attr = TRUE)
  expect_identical(ahead$horizon, rep(1:3, 4))
  expect_output(print(ahead), "Later steps are by the joint")
})

test_that("a large move of one series turns no tail of another round", {
  fit <- mqdar(indices, tau = c(0.05, 0.95), se = "none")
  flipped <- 0
  for (name in colnames(indices)) {
    crash <- t(-10 * (colnames(indices) == name))
    own <- quietly(predict(fit, newdata = crash))
    flipped <- flipped + sum(own$quantile * (own$tau - 0.5) < 0)
    for (side in c("long", "short")) {
      risk <- risk_forecast(fit, 0.05, 2, crash, nsim = 2000, side = side)
      expect_true(all(risk$VaR > 0))
    }
  }
  expect_gt(flipped, 0)
  squares <- startsWith(rownames(fit_terms(system_process(fit))), "beta")
  signs <- sign(t(system_process(fit)$coefficients[squares, ]))
  expect_true(all(signs * c(-1, -1, -1, 1, 1, 1) >= 0))
})

test_that("the process of one system is never taken for another's", {
  first <- risk_forecast(system, given = "DAX")
  decimal <- mqdar(indices / 100, weight_scale = 0.01)
  expect_equal(
    risk_forecast(decimal, given = "DAX")[4:7], first[4:7] / 100,
    ignore_attr = TRUE, tolerance = 1e-4
  )
  expect_identical(risk_forecast(system, given = "DAX"), first)
})

test_that("the number of threads changes nothing", {
  results <- lapply(1:2, function(threads) {
    fit <- mqdar(indices[1:500, 1:3], control = qdar_control(threads = threads))
    set.seed(1)
    list(
      simulate(fit, 3, n = 600), predict(fit, 3, nsim = 2000),
      risk_forecast(fit, 0.1, 2, nsim = 2000, given = "SMI"),
      impulse_response(fit, c(SMI = 3), 2, draws = 3, nsim = 2000)
    )
  })
  expect_identical(results[[1]], results[[2]])
})

test_that("the bands of a sparse fit are wide where it has no spillover", {
  fit <- mqdar(indices[1:600, 1:2], penalty = "lasso", lambda = Inf)
  set.seed(1)
  found <- impulse_response(fit, c(DAX = -3), 1, draws = 10)
  expect_identical(found$response[2], 0)
  expect_gt(found$upper[2] - found$lower[2], 0.2)
})

test_that("a system's shock and size are checked", {
  expect_error(impulse_response(system, -3), "c\\(DAX = -5\\)")
  expect_error(impulse_response(system, c(JPM = -3)), "FTSE")
  expect_error(predict(system, 300), "at most 12,500,000")
  expect_error(simulate(system, 1e4, n = 5e3), "times `nsim` must be at most")
  expect_error(risk_forecast(system, xreg = 1), "does not apply")
})
