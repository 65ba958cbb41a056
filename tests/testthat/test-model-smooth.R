weeks <- sp500_weekly$ret - mean(sp500_weekly$ret)
knots <- 1:19 / 20
fit <- sqdar(weeks, 2)

# The paper's second design.
second <- list(phi = \(u) u / 2, b = normal_b, beta = \(u) u / 2 * normal_b(u))
sloped <- function(n) do.call(qdar_sim, c(n = n, second))
sloped_truth <- function(tau) t(vapply(unname(second), \(f) f(tau), tau))

# The paper's quantiles of order 2, up to that of the next observation.
paper_quantiles <- function(y, theta) {
  x <- embed(y, 2)
  h <- cbind(1, x^2) %*% theta[3:5, , drop = FALSE]
  unname(x %*% theta[1:2, , drop = FALSE] + sign(h) * sqrt(abs(h)))
}

test_that("it reaches the loss that a plain search of the same form does", {
  y <- weeks[1:400]
  w <- 1 / (1 + rowSums(abs(embed(y, 3)[, -1])^3))
  loss <- function(theta) {
    r <- y[-(1:2)] - head(paper_quantiles(y, theta), -1)
    sum(w * r * (rep(knots, each = 398) - (r < 0)))
  }
  basis <- rbind(1 - knots, knots)
  curves <- function(par) {
    b <- par[9:27] * abs(par[9:27])
    ratios <- matrix(par[5:8]^2, 2) %*% basis
    rbind(matrix(par[1:4], 2) %*% basis, b, ratios * rep(b, each = 2))
  }
  start <- c(numeric(4), rep(0.2, 4), 2 * qnorm(knots))
  plain <- optim(start, \(par) loss(curves(par)), method = "BFGS")
  own <- sqdar(y, 2, degree = 1)
  expect_equal(loss(coef(own)), plain$value, tolerance = 3e-4)
  expect_lt(max(abs(coef(own) - curves(plain$par))[1:2, ]), 0.04)
  expect_equal(sum(deviance(own)), plain$value, tolerance = 3e-4)
})

test_that("phi and beta / b are polynomials of the degree", {
  for (degree in 0:2) {
    theta <- coef(sqdar(weeks, 1, degree = degree, se = "none"))
    curves <- cbind(theta["phi1", ], theta["beta1", ] / theta["b", ])
    expect_lt(max(abs(diff(curves, differences = degree + 1))), 1e-10)
    expect_gt(min(curves[, 2]), 0)
  }
})

test_that("it depends on neither the levels reported, the units nor the sign", {
  tau <- c(0.003, 0.33, 0.9)
  expect_identical(coef(fit, tau = tau), coef(sqdar(weeks, 2, tau)))
  expect_identical(confint(fit, tau = 0.33), confint(update(fit, tau = 0.33)))
  expect_equal(
    coef(sqdar(weeks / 100, 2, tau, weight_scale = 0.01)),
    coef(fit, tau = tau) * c(1, 1, 1e-4, 1, 1),
    tolerance = 1e-6
  )
  expect_equal(
    unname(coef(sqdar(-weeks, 2, 1 - tau))),
    unname(coef(fit, tau = tau)) * c(1, 1, -1, -1, -1),
    tolerance = 1e-3
  )
})

test_that("rounding does not decide the fit, though an error is exactly 0", {
  # With an odd number of rows, the search starts with one on the median.
  y <- sp500_daily$ret[1:201]
  fitted_in <- function(unit) {
    fitted(quietly(sqdar(unit * y, 2, 0.05, weight_scale = unit))) / unit
  }
  for (unit in c(0.01, 3, 7, 100)) {
    expect_equal(fitted_in(unit), fitted_in(1), tolerance = 1e-9)
  }
})

test_that("a long series gives the true curves, the tails included", {
  withr::local_seed(1)
  tau <- c(0.01, 0.07, 0.5, 0.75, 0.99)
  long <- sqdar(sloped(2e4), 1, tau)
  errors <- abs(coef(long) - sloped_truth(tau))
  expect_true(all(errors < 3 * tidy(long)$std.error))
  expect_lt(max(errors[, 2:4]), 0.1)
})

test_that("errors and intervals match the spread of the estimates", {
  withr::local_seed(1)
  tau <- c(0.05, 0.5, 0.8)
  truth <- c(sloped_truth(tau))
  tables <- replicate(100, simplify = FALSE, {
    tidy(sqdar(sloped(500), 1, tau), conf.int = TRUE)
  })
  column <- function(name) vapply(tables, `[[`, truth, name)
  covered <- column("conf.low") <= truth & truth <= column("conf.high")
  expect_gte(min(rowMeans(covered)), 0.88)
  expect_lt(mean(covered), 0.98)
  ratio <- rowMeans(column("std.error")) / apply(column("estimate"), 1, sd)
  expect_lt(max(abs(ratio[c(1, 2, 4, 7:9)] - 1)), 0.25)
})

test_that("every way to the errors and intervals agrees", {
  few <- update(fit, tau = c(0.1, 0.5))
  table <- tidy(summary(few), conf.int = TRUE)
  ends <- unname(do.call(rbind, confint(few)))
  expect_equal(cbind(table$conf.low, table$conf.high), ends)
  expect_equal(unname(diag(vcov(few, joint = TRUE))), table$std.error^2)
  expect_true(all(table$reliable))
  expect_false(glance(update(fit, tau = 1e-4))$reliable)
  expect_refused(confint(update(few, se = "none")), "no standard errors")
  expect_refused(confint(few, method = "profile"), "leave out")
})

test_that("its quantiles are the paper's formula, and never cross", {
  tau <- c(0.001, 0.01, knots, 0.99)
  raw <- paper_quantiles(weeks, coef(fit, tau = tau))
  ordered <- which(!apply(head(raw, -1), 1, is.unsorted))
  expect_gt(length(ordered), 1000)
  expect_equal(
    unname(fitted(fit, tau = tau))[ordered, ], raw[ordered, ],
    tolerance = 1e-4
  )
  crash <- predict(fit, newdata = c(weeks, 60), tau = 1:999 / 1000,
    rearrange = FALSE
  ) |> suppressWarnings(classes = "qdar_warning_sign")
  expect_false(is.unsorted(crash$quantile))
  expect_true(is.unsorted(tail(paper_quantiles(c(weeks, 60), coef(fit)), 1)))
})

test_that("its shortfall is the mean of its quantiles beyond the level", {
  beyond <- 0.1 * ppoints(2e4)
  mean_at <- function(tau) mean(next_forecast(fit, tau)$quantile)
  expect_equal(risk_forecast(fit, 0.1)$ES, -mean_at(beyond), tolerance = 1e-3)
  expect_equal(
    risk_forecast(fit, 0.1, side = "short")$ES, mean_at(1 - beyond),
    tolerance = 1e-3
  )
})

test_that("its paths have the spread of the series", {
  paths <- simulate(fit, 20, seed = 1)
  expect_equal(median(vapply(paths, IQR, 0)), IQR(weeks), tolerance = 0.1)
  expect_equal(median(vapply(paths, sd, 0)), sd(weeks), tolerance = 0.15)
})

test_that("steered paths give the risk of plain ones", {
  withr::local_seed(1)
  paths <- draw_paths(smooth_process(fit), fit, 3L, 2e5, new_sampling())
  expect_equal(
    risk_forecast(fit, 0.05, n.ahead = 3)$VaR[3],
    -quantile(colSums(paths), 0.05, names = FALSE),
    tolerance = 0.04
  )
})

test_that("efficient weights do not warn of the units", {
  expect_no_warning(sqdar(weeks * 100, 1, weights = "efficient"))
})

test_that("anova() keeps its size, and finds a slope", {
  withr::local_seed(1)
  joint <- function(y) tail(anova(sqdar(y, 1, 0.5, se = "none")), 1)
  null <- replicate(80, {
    joint(qdar_sim(300, -0.2, normal_b, times_normal_b(0.4)))$statistic
  })
  expect_gt(ks.test(null, "pchisq", 4)$p.value, 0.01)
  y <- sloped(2000)
  expect_lt(joint(y)$p.value, 0.001)
  expect_output(print(joint(y)), "polynomials of degree 2")
  chosen <- sqdar(y, 1, degree = NULL)
  expect_identical(chosen$degree, 1L)
  expect_identical(update(chosen, y = rnorm(500))$degree, 0L)
  expect_refused(anova(update(chosen, degree = 0)), "nothing")
})

test_that("diagnose() notices a step and an opposite sign", {
  withr::local_seed(1)
  form <- function(y) {
    tests <- tidy(diagnose(sqdar(y, 1, 0.5), 2, 10), "distribution")
    tests$p.value[tests$test == "form"]
  }
  step <- \(u) 0.4 * (u < 0.3)
  expect_lt(form(qdar_sim(4000, step, normal_b, times_normal_b(0.4))), 0.01)
  expect_lt(form(qdar_sim(2000, 0, normal_b, 0.2)), 0.01)
  expect_gt(form(sloped(2000)), 0.01)
})

test_that("it takes the terms, regressors and weights of qdar()", {
  withr::local_seed(1)
  x <- rnorm(3000)
  lagged <- c(0, head(x, -1))
  y <- 0.5 * lagged + rnorm(3000) * sqrt(1 + lagged^2)
  wide <- sqdar(y, 0, pnorm(1), 0,
    weights = "efficient", terms = ~ ewma(0.9), xreg = x, scale_xreg = x^2
  )
  truth <- c(b = 1, ewma0.9 = 0, xreg = 0.5, scale_xreg = 1)
  expect_lt(max(abs(coef(wide)[names(truth)] - truth)), 0.2)
  kept <- rep(1:0, c(600, 443))
  expect_equal(
    coef(sqdar(weeks, 1, weights = kept)),
    coef(sqdar(weeks[1:600], 1, weights = "none"))
  )
  expect_refused(sqdar(y, 1, scale_xreg = x), "must not be negative")
  expect_refused(sqdar(y, 1, terms = ~ ewma()), "decay")
  expect_refused(sqdar(y, 1, degree = 1.5), "`degree`")
  expect_refused(sqdar(y[1:50], 1), "51 are needed")
  expect_refused(sqdar(sign(y), 1), "full rank")
})

test_that("plot() draws the curves, and the separate estimates over them", {
  panel <- smooth_panels(fit, 0.5, "phi2", 0.9, TRUE)[[1]]
  layers <- lapply(panel$layers, `[[`, "data")
  expect_equal(layers[[3]]$y[46], coef(fit, tau = 0.5)[["phi2"]])
  expect_equal(
    c(layers[[1]]$y[46], layers[[1]]$yend[46]),
    c(confint(fit, "phi2", 0.9, tau = 0.5))
  )
  apart <- coef(qdar(weeks, 2, knots, se = "none"))
  expect_equal(layers[[4]]$y, unname(apart["phi2", ]))
})

test_that("sums have their own quantiles, and errors for their overlap", {
  withr::local_seed(1)
  sums <- sqdar(rnorm(4000, 1), 1, c(0.1, 0.5), center = TRUE, horizon = 4)
  expect_equal(predict(sums)$quantile, qnorm(sums$tau, 4, 2), tolerance = 0.1)
  expect_equal(mean(residuals(sums, "pit") < 0.3), 0.3, tolerance = 0.05)
  # Two sums that share k of 4 steps lie on one side of the median with a
  # correlation of asin(k / 4) 2 / pi.
  inflation <- 1 + 4 / pi * sum(asin(1:3 / 4))
  median <- sqdar(rnorm(4000), 0, 0.5, horizon = 4)
  expect_equal(
    unname(diff(signed_sqrt(c(confint(median))))) / 3.92,
    2 * sqrt(pi / 2 * inflation / 4000),
    tolerance = 0.12
  )
  expect_error(simulate(sums), class = "qdar_error_meaningless")
})

test_that("terms have the score tests of qdar(), and its marks in the tails", {
  y <- paper_returns()[1:200]
  x <- withr::with_seed(1, rnorm(200))
  tau <- c(0.05, 0.25)
  smooth <- sqdar(y, 1, tau, xreg = x)
  apart <- qdar(y, 1, tau, xreg = x)
  expect_equal(drop1(smooth)$p.value, drop1(apart)$p.value)
  expect_equal(
    drop1(smooth, tau = 0.1)$p.value, drop1(update(apart, tau = 0.1))$p.value
  )
  regressor <- \(fit) subset(tidy(fit), term == "xreg")
  expect_equal(regressor(smooth)$p.value, regressor(apart)$p.value)
  expect_identical(regressor(smooth)$reliable, c(FALSE, TRUE))
})
