y <- paper_returns()

test_that("the means of a formula are those of stats::filter()", {
  fit <- qdar(y, c(1, 0), 0.1,
    terms = ~ ewma(0.94) + intercept() + ewma(0.8, "falls", 1) +
      sma(13, of = "rises") + sma(4, power = 1)
  )
  model <- list(
    x = cbind(phi1 = y, intercept = 1),
    z = cbind(
      b = 1, ewma0.94 = filtered_ewma(y, 0.94),
      ewma0.8_falls_abs = filtered_ewma(y, 0.8, "falls", 1),
      sma13_rises = filtered_sma(y, 13, "rises"),
      sma4_abs = filtered_sma(y, 4, power = 1)
    )
  )
  expect_named(coef(fit), c(colnames(model$x), colnames(model$z)))
  known <- lapply(model, function(x) x[-(1:12), ])
  quantiles <- plain_quantile(known, coef(fit))
  expect_equal(c(fitted(fit), predict(fit)$quantile), quantiles)
})

test_that("an exponential mean does not look ahead", {
  terms <- formula_terms(quote(~ ewma(0.99) + ewma(0.5, power = 1)))
  expect_identical(
    cpp_design(y[1:30], terms, 11, 31)$z, cpp_design(y, terms, 11, 31)$z
  )
})

test_that("windows and leverage are shorthand for sma()", {
  short <- qdar(y, 1, 0.1, windows = 13, leverage = c(1, 4))
  long <- qdar(y, 1, 0.1, terms = ~ sma(13) + sma(1, "falls") + sma(4, "falls"))
  expect_identical(unname(coef(long)), unname(coef(short)))
  expect_identical(unname(vcov(long)), unname(vcov(short)))
  expect_identical(
    qdar_order(y, 2, 0.1, terms = ~ sma(13))$bic,
    qdar_order(y, 2, 0.1, windows = 13)$bic
  )
  expect_identical(qdar(y, terms = ~ sma(3))$order, qdar(y, windows = 3)$order)
})

test_that("a fit keeps the values of its formula, and not its environment", {
  fit <- local({
    decay <- 0.9
    qdar(y, 1, 0.1, terms = ~ 1 + (ewma(decay)))
  })
  expect_identical(fit$spec$formula, quote(~ ewma(0.9)))
  expect_identical(
    coef(update(fit, tau = 0.2)), coef(qdar(y, 1, 0.2, terms = ~ ewma(0.9)))
  )
  expect_identical(coef(update(fit, terms = NULL)), coef(qdar(y, 1, 0.1)))
  expect_identical(coef(update(fit, terms = ~1)), coef(qdar(y, 1, 0.1)))
})

test_that("a bad formula is refused with the cause", {
  refused <- function(terms, cause, ...) {
    expect_refused(qdar(y, 1, terms = terms, ...), cause)
  }
  refused("ewma(0.9)", "must be a formula")
  refused(y ~ ewma(), "no left side")
  refused(~ emwa(0.9), "Did you mean `ewma`")
  refused(~ewma, "not a term")
  refused(~ ewma(0.9) * sma(5), "not a term")
  refused(~ ewma(94), "`decay` must be")
  refused(~ ewma(dcay = 0.9), "Did you mean `decay`")
  refused(~ ewma(no_such_value), "cannot be evaluated")
  refused(~ sma(), "`k` must be")
  refused(~ sma(5, of = "fall"), "Did you mean `falls`")
  refused(~ sma(5, power = 3), "1 or 2")
  refused(~ sma(5) + sma(5), "more than once")
  refused(~ ewma() + ewma(), "more than once")
  refused(~ sma(5), "more than once", windows = 5)
  refused(~ sma(1), "longer than the order")
  expect_refused(
    qdar_stationarity(qdar(y, 1, terms = ~ ewma(0.9))), "ewma0.9"
  )
})

test_that("an intercept counts as part of the scale in flags and shortfalls", {
  terms <- ~ intercept() + ewma(0.9)
  x <- sp500_daily$ret[1:1040]
  run <- expect_no_warning(
    roll_forecast(x, 1, 0.025, 1001, refit_every = 40, es = TRUE, terms = terms)
  )
  fit <- qdar(x[1:1000], 1, 0.025, se = "none", terms = terms)
  theta <- coef(fit)
  h <- theta[["b"]] + theta[["beta1"]] * x[10:1000]^2 +
    theta[["ewma0.9"]] * filtered_ewma(x[1:1000], 0.9)[10:1000]
  expect_gt(min(mean(h > 0), mean(h < 0)), 0.02)
  scale <- abs(theta[["intercept"]] + plain_root(h))
  scale <- pmax(scale, 0.5 * mean(abs(residuals(fit))))
  depth <- -residuals(fit) / scale[-991]
  risk <- risk_forecast(fit, 0.025)
  expect_equal(risk$ES - risk$VaR, mean(depth[depth > 0]) * scale[991])
  expect_equal(run$es[1], -risk$ES)
})
