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
