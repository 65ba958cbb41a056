# Terms outside the root, and means of regressors.
y <- sp500_daily$ret[1:800]
rv <- withr::with_seed(1, abs(y) * exp(rnorm(800, sd = 0.3)) - 0.5)
before <- function(x, k) c(NA, filter(x, rep(1 / k, k), sides = 1)[-800])

test_that("qar() takes averages as sizes", {
  skip_if_not_installed("quantreg")
  fit <- qar(y, 1, terms = ~ sma(1, power = 1) + sma(12, of = "falls"))
  x <- cbind(1, before(y, 1), before(abs(y), 1), sqrt(before(pmin(y, 0)^2, 12)))
  expect_equal(
    unname(coef(fit)),
    unname(quantreg::rq.fit(x[13:800, ], y[13:800], 0.05)$coefficients)
  )
  run <- roll_forecast(fit, start = 800, es = TRUE)
  early <- update(fit, y = y[-800])
  expect_equal(c(run$quantile), predict(early)$quantile)
  expect_equal(c(run$es), -risk_forecast(early, 0.05)$ES)
  expect_refused(qar(y, terms = ~ intercept()), "phi0")
  expect_refused(qar(y), "`p` must be given")
})

test_that("the ES of a linear scale grows with it", {
  fit <- qar(y, terms = ~ ewma(0.9, power = 1))
  ratio <- function(size) {
    with(risk_forecast(fit, 0.05, newdata = rep(c(-size, size), 20)), ES / VaR)
  }
  expect_equal(ratio(5), ratio(1))
})

test_that("the paths of a linear DAR follow its recursion", {
  withr::local_seed(1)
  drawn <- rnorm(6000)
  for (t in 2:6000) drawn[t] <- drawn[t] * (0.7 + 0.4 * abs(drawn[t - 1]))
  fit <- qar(drawn, terms = ~ sma(1, power = 1))
  truth <- rnorm(1e5) * (0.7 + 0.4 * abs(rnorm(1e5) * (0.7 + 0.4 * 3)))
  expect_equal(
    predict(fit, 2, newdata = 3)$quantile[2], unname(quantile(truth, 0.05)),
    tolerance = 0.07
  )
  tests <- anova(update(fit, tau = c(0.1, 0.3, 0.7, 0.9)))
  expect_gt(tests$p.value[tests$term == "sma1_abs/phi0"], 0.01)
  expect_gt(anova(update(fit, tau = 0.1), test = "symmetry")$p.value, 0.01)
})

test_that("a mean of a regressor is the regressor that one would make", {
  weekly <- c(stats::filter(rv, rep(0.2, 5), sides = 1))
  har <- qar(y, 0, xreg = cbind(rv), terms = ~ sma(5, of = "rv"))
  made <- qar(y[5:800], 0, xreg = cbind(rv, weekly)[5:800, ])
  expect_equal(unname(coef(har)), unname(coef(made)))
  expect_named(coef(har), c("phi0", "xreg_rv", "sma5_rv"))
  expect_equal(predict(har)$quantile, predict(made)$quantile)
  expect_equal(
    roll_forecast(har, start = 791)$quantile,
    roll_forecast(made, start = 787)$quantile
  )
  scaled <- qdar(y, 0, scale_xreg = rv, terms = ~ ewma(0.8, of = "scale_xreg"))
  mean <- weighted.mean(rv, 0.8^(799:0))
  expect_equal(
    predict(scaled)$quantile,
    plain_root(sum(coef(scaled) * c(1, rv[800], mean)))
  )
  # One that begins late shortens the sample, and none may have a gap.
  late <- update(har, xreg = cbind(rv = replace(rv, 1:3, NA)))
  expect_identical(nobs(late), 792L)
  expect_refused(
    predict(har, newdata = y, xreg = replace(rv, 798, NA)), "position 798"
  )
})

test_that("a mean of what is no regressor is refused", {
  har <- function(terms) qar(y, xreg = cbind(rv), terms = terms)
  expect_refused(har(~ sma(5, of = "vix")), '"rises", or "rv"')
  expect_refused(har(~ sma(5, of = "rv", power = 2)), "no `power`")
  expect_refused(har(~ ewma(of = "rv")), "decay")
  expect_refused(cqdar(y, terms = ~ sma(5, of = "rv")), '"rises"')
  expect_refused(
    qdar(
      y, 0, xreg = cbind(rv), scale_xreg = cbind(rv), terms = ~ sma(5, "rv")
    ),
    '"scale_xreg_rv"'
  )
})

test_that("a shock to a regressor dies out as in an autoregression", {
  withr::local_seed(1)
  x <- rnorm(3000)
  drawn <- c(
    stats::filter(c(0, 0.8 * x[-3000]) + rnorm(3000), 0.5, "recursive")
  )
  fit <- qar(drawn, 1, 0.25, xreg = cbind(x))
  respond <- function(shock) impulse_response(fit, shock, 3, draws = 0)
  found <- respond(c(x = 2))
  expect_equal(found$response[1], 2 * coef(fit)[["xreg_x"]])
  expect_equal(found$response, 1.6 * 0.5^(0:2), tolerance = 0.1)
  expect_match(printed(found), "last value of xreg_x .* moved by 2")
  expect_equal(
    respond(c(x = 2, y = -1))$response[1], sum(coef(fit)[2:3] * c(-1, 2))
  )
  expect_equal(respond(c("1%" = -1))$response[1], -coef(fit)[["phi1"]])
  expect_refused(respond(c(z = 1)), '"y" or "x"')
  expect_refused(respond(c(x = 1, xreg_x = 1)), "twice")
})
