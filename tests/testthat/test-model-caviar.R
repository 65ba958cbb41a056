y <- sp500_daily$ret[1:1500]

# Engle and Manganelli's recursion, as a quantile for each time and the next.
plain_caviar <- function(beta, tau, slope) {
  risk <- 1
  for (t in seq_along(y)) {
    risk[t + 1] <- switch(slope,
      symmetric = sum(beta * c(1, risk[t], abs(y[t]))),
      asymmetric = sum(beta * c(1, risk[t], max(y[t], 0), max(-y[t], 0))),
      garch = sqrt(sum(beta * c(1, risk[t]^2, y[t]^2)))
    )
  }
  if (tau > 0.5) risk else -risk
}
slopes <- as.list(stats::setNames(nm = names(caviar_forms)))

for_each("its coefficients are the recursion's", slopes, function(slope, name) {
  fit <- caviar(y, c(0.05, 0.9), slope)
  for (k in 1:2) {
    tau <- fit$tau[k]
    beta <- coef(fit)[, k]
    plain <- plain_caviar(beta, tau, slope)
    expect_equal(
      tail(fitted(fit)[, k], 500), plain[1001:1500], tolerance = 1e-6
    )
    expect_equal(predict(fit)$quantile[k], plain[1501], tolerance = 1e-6)
    gradient <- sapply(seq_along(beta), function(j) {
      moved <- replace(beta, j, beta[j] + 1e-7)
      (plain_caviar(moved, tau, slope)[1501] - plain[1501]) / 1e-7
    })
    expect_equal(
      predict(fit)$std.error[k],
      sqrt(drop(gradient %*% vcov(fit, tau = tau) %*% gradient)),
      tolerance = 1e-3
    )
  }
  expect_named(beta, paste0("beta", seq_along(beta)))
  expect_equal(coef(caviar(-y, 0.1, "symmetric")), coef(caviar(y, 0.9)))
})

test_that("no decay gives quantreg a lower loss", {
  skip_if_not_installed("quantreg")
  losses <- sapply(seq(0.7, 0.99, by = 0.01), function(decay) {
    x <- sapply(c("rises", "falls"), function(of) {
      sqrt(filtered_ewma(y, decay, of, 1))
    })
    quantreg_loss(cbind(1, x)[10:1499, ], y[11:1500], 0.05)
  })
  expect_lt(deviance(caviar(y, 0.05, "asymmetric")), min(losses) * (1 + 1e-4))
})

test_that("its forms are those of qar() and qdar()", {
  same <- function(fit, other) {
    expect_equal(fitted(fit), fitted(other))
    expect_equal(predict(fit), predict(other), tolerance = 1e-5)
    expect_equal(risk_forecast(fit)$ES, risk_forecast(other)$ES)
    decay <- coef(other)[[3]]
    expect_equal(
      unname(coef(fit)),
      c(-(1 - decay) * unname(coef(other)), decay)[c(1, 4, 2)]
    )
    expect_equal(
      c(confint(fit, "beta2")), c(confint(other, 3)), tolerance = 0.01
    )
  }
  same(caviar(y), qar(y, terms = ~ ewma(power = 1)))
  same(
    caviar(y, slope = "garch"), qdar(y, 0, weights = "none", terms = ~ ewma())
  )
})

test_that("the end of a profile interval holds that very coefficient", {
  fit <- caviar(y)
  rise <- function(row, value) {
    fixed <- replace(rep(NA, 3), row, value)
    search_decays(
      model_problem(fit), 0.05, fit$spec$terms, fit_control(fit), fixed
    )$loss - fit$loss
  }
  expect_lt(abs(rise(3, coef(fit)[[3]])), 1e-4 * fit$loss)
  ends <- confint(fit, "beta3")
  expect_equal(rise(3, ends[1]), rise(3, ends[2]), tolerance = 0.05)
})

test_that("it prints its equation, rolls, and refuses what it cannot fit", {
  expect_match(printed(caviar(y, slope = "garch")), "VaR\\^2 = beta1 \\+ beta2")
  run <- roll_forecast(y, model = "caviar", slope = "asymmetric", start = 1500)
  expect_equal(
    run$coefficients[, 1, 1], coef(caviar(y[-1500], slope = "asymmetric"))
  )
  expect_match(printed(run), "CAViaR Slope: asymmetric")
  expect_refused(caviar(y, slope = "SAV"), '"symmetric"')
  expect_refused(caviar(y[1:15]), "too few")
  expect_refused(roll_forecast(y, slope = "garch"), "caviar")
})
