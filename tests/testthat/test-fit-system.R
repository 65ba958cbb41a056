test_that("each equation is the model of Section 7, weighted by all series", {
  y <- index_returns(c("DAX", "SMI", "FTSE"))
  fit <- mqdar(y, 2, 0.1, center = TRUE)
  rows <- embed(scale(y, scale = FALSE), 3)
  lags <- rows[, -1:-3]
  for (l in 1:3) {
    model <- list(
      y = rows[, l], x = lags, z = cbind(1, lags^2),
      w = 1 / (1 + rowSums(abs(lags)^3))
    )
    equation <- fit$equations[[l]]
    expect_equal(unname(weights(equation)), model$w)
    expect_equal(deviance(equation), plain_loss(model, coef(equation), 0.1))
    plain <- plain_covariance(model, equation)[7:13, 7:13]
    model$variance <- rowSums(model$z %*% plain * model$z)
    expect_equal(unname(vcov(equation)), plain_covariance(model, equation),
      tolerance = 1e-4
    )
    expect_equal(unname(vcov(equation, joint = TRUE)), unname(vcov(equation)))
  }
  expect_equal(
    rownames(coef(fit))[3:8],
    c("phi1_FTSE", "phi2_DAX", "phi2_SMI", "phi2_FTSE", "b", "beta1_DAX")
  )
})

test_that("an equation is qdar() with the other series as regressors", {
  y <- index_returns()
  equation <- mqdar(y)$equations$DAX
  single <- qdar(y[, 1], 1,
    weights = weights(equation), xreg = y[, 2], scale_xreg = y[, 2]^2
  )
  expect_equal(unname(coef(equation)), unname(coef(single)))
  expect_equal(predict(equation)$quantile, predict(single)$quantile)
  expect_equal(diagnose(equation, 3, 1)$qacf, diagnose(single, 3, 1)$qacf)
})

test_that("a spillover that is absent is seldom found", {
  found <- sapply(1:150, function(seed) {
    y <- cbind(a = plain_dar(600, seed), b = plain_dar(600, -seed))
    fit <- mqdar(y, 1, 0.25)
    z <- coef(fit) / sqrt(sapply(vcov(fit), diag))
    abs(c(z["beta1_b", "a"], z["beta1_a", "b"])) > qnorm(0.975)
  })
  expect_lt(mean(found), 0.08)
})

test_that("neither the order nor the units of the columns matter", {
  y <- index_returns()
  base <- mqdar(y, weight_scale = "auto")
  other <- mqdar(cbind(FTSE = y[, 2] * 1000, DAX = y[, 1]),
    weight_scale = "auto"
  )
  expect_equal(fitted(other)$DAX, fitted(base)$DAX, tolerance = 1e-6)
  expect_equal(fitted(other)$FTSE / 1000, fitted(base)$FTSE, tolerance = 1e-6)
})

test_that("a spillover sums the lags of its source", {
  fit <- mqdar(index_returns(), 2)
  table <- summary(fit)$spillovers
  row <- table[
    table$series == "FTSE" & table$source == "DAX" & table$part == "scale",
  ]
  terms <- c("beta1_DAX", "beta2_DAX")
  expect_equal(nrow(table), 8)
  expect_equal(row$estimate, sum(coef(fit)[terms, "FTSE"]))
  expect_equal(row$std.error^2, sum(vcov(fit)$FTSE[terms, terms]))
})

test_that("a system warns once, and refuses what is none", {
  y <- index_returns()
  expect_length(capture_warnings(mqdar(y, tau = 0.002, se = "none")), 1)
  expect_refused(mqdar(y[, 1]), "use `qdar\\(\\)`")
  expect_refused(mqdar(cbind(a = y[, 1], b = y[, 1])), "full rank")
  expect_refused(mqdar(cbind(y, flat = 1)), "flat.*constant")
  expect_refused(mqdar(y[1:8, ]), "too few")
})

test_that("terms are made from each equation's own series", {
  y <- index_returns()[1:799, ]
  own <- ~ intercept() + ewma(0.9)
  fit <- mqdar(y, 1, 0.1, weights = "none", terms = own)
  for (l in 1:2) {
    alone <- qdar(y[, l], 1, 0.1,
      weights = "none", terms = own, xreg = y[, -l], scale_xreg = y[, -l]^2
    )
    expect_equal(deviance(fit)[[l]], deviance(alone), tolerance = 1e-4)
  }
  table <- summary(fit)$spillovers
  expect_equal(
    table$estimate[table$series == "DAX" & table$part == "scale"],
    unname(coef(fit)[c("beta1_DAX", "beta1_FTSE"), "DAX"])
  )
  expect_equal(predict(fit, newdata = y)$quantile, predict(fit)$quantile)
  expect_refused(predict(fit, newdata = y[1:3, ]), "looks back 10")
  expect_equal(coef(update(fit, tau = 0.1)), coef(fit))
  run <- roll_forecast(index_returns(), 1, 0.1,
    start = 800, model = "mqdar", weights = "none", terms = own
  )
  expect_equal(c(run$FTSE$quantile), predict(fit)$quantile[2])
})

test_that("tests of spillovers say when a series' own memory is missing", {
  fit <- mqdar(index_returns(), 1, 0.1)
  expect_match(printed(drop1(fit)), "check it with terms = ~ ewma")
  expect_match(printed(summary(fit)), "check it with terms = ~ ewma")
  fit <- update(fit, terms = ~ ewma(0.9))
  expect_no_match(printed(drop1(fit)), "standing in")
})

test_that("a sparse or low-rank system leaves its own terms free", {
  y <- index_returns(c("DAX", "SMI", "FTSE"))
  own <- ~ intercept() + ewma(0.9)
  system <- \(...) mqdar(y, 1, 0.1, weights = "none", terms = own, ...)
  alone <- qdar(y[, "SMI"], 1, 0.1, weights = "none", terms = own)
  none <- system(penalty = "lasso", lambda = Inf)
  expect_equal(deviance(none)$SMI, deviance(alone), tolerance = 1e-4)
  for (fit in list(system(penalty = "lasso", lambda = 0.2), system(rank = 1))) {
    equation <- fit$equations$SMI
    expect_equal(c(fitted(equation)), c(fitted(equation, tau = 0.1)))
    expect_lte(deviance(equation), deviance(alone) * (1 + 1e-4))
    expect_equal(
      summary(fit)$own_lags$ewma0.9, unname(coef(fit)["ewma0.9", ])
    )
  }
  expect_refused(mqdar(y, rank = 1, terms = ~ ewma()), "not estimate the decay")
})

test_that("a system without lags has a summary, and no spillovers", {
  fit <- mqdar(index_returns(), 0, 0.1, terms = ~ ewma(0.9))
  expect_identical(nrow(summary(fit)$spillovers), 0L)
})
