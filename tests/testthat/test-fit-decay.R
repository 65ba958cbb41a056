y <- withr::with_seed(1, garch_series(3000))
fit <- qdar(y, 0, c(0.1, 0.9), weights = "volatility", terms = ~ ewma())

test_that("each level has the decay with the lowest loss", {
  expect_identical(rownames(coef(fit)), c("b", "ewma", "ewma_decay"))
  held <- function(decay) {
    deviance(update(fit, terms = ~ ewma(decay), se = "none"))
  }
  others <- vapply(c(0.3, 0.6, 35:49 / 50), held, numeric(2))
  expect_true(all(deviance(fit) <= apply(others, 1, min)))
  expect_equal(held(coef(fit)["ewma_decay", 2])[2], deviance(fit)[2])
  expect_equal(coef(update(fit, tau = 0.9)), coef(fit)[, 2])
})

test_that("forecasts and their errors use the level's own decay", {
  theta <- coef(fit, tau = 0.9)
  next_quantile <- function(theta) {
    sqrt(theta[[1]] + theta[[2]] * filtered_ewma(y, theta[[3]])[length(y)])
  }
  gradient <- apply(diag(1e-6, 3), 1, function(step) {
    (next_quantile(theta + step) - next_quantile(theta - step)) / 2e-6
  })
  forecast <- predict(fit)[2, ]
  expect_equal(forecast$quantile, next_quantile(theta))
  expect_equal(
    forecast$std.error^2, sum(gradient * vcov(fit, tau = 0.9) %*% gradient),
    tolerance = 1e-5
  )
})

test_that("the standard errors allow for the decay", {
  decay <- coef(fit, tau = 0.1)[["ewma_decay"]]
  held <- update(fit, tau = 0.1, terms = ~ ewma(decay))
  expect_gt(vcov(fit, tau = 0.1)["b", "b"], vcov(held)["b", "b"])
  expect_equal(
    unname(vcov(fit, joint = TRUE)[4:6, 4:6]), unname(vcov(fit, tau = 0.9))
  )
  withr::local_seed(1)
  boot <- update(fit, se = "bootstrap", control = qdar_control(draws = 100))
  expect_equal(colMeans(boot$draws)[c(3, 6)], unname(coef(fit)[3, ]),
    tolerance = 0.03
  )
  ratio <- standard_errors(boot)[3, ] / standard_errors(fit)[3, ]
  expect_true(all(ratio > 0.5 & ratio < 2))
  expect_true("ewma_decay" %in% anova(fit)$term)
  expect_gt(min(diagnose(fit, nsim = 500)$tests$p.value), 0.01)
})

test_that("on GARCH series the decay centres on the truth, and is covered", {
  withr::local_seed(2)
  found <- replicate(20, {
    one <- update(fit, y = garch_series(5000), tau = 0.1)
    c(coef(one)[["ewma_decay"]], confint(one, "ewma_decay"))
  })
  expect_lt(abs(median(found[1, ]) - 0.85), 0.025)
  expect_gte(sum(found[2, ] < 0.85 & found[3, ] > 0.85), 16)
})

test_that("two decays, efficient weights and a choice of order work together", {
  both <- qdar(sp500_daily[1:1500, ], c(1, 0), 0.1,
    weights = "efficient", terms = ~ ewma(of = "falls") + ewma(power = 1)
  )
  expect_identical(
    tail(names(coef(both)), 2), c("ewma_falls_decay", "ewma_abs_decay")
  )
  expect_true(all(is.finite(vcov(both))))
  choice <- qdar_order(y, 2, 0.1, terms = ~ ewma())
  expect_identical(choice$p, 1L)
})

test_that("a decay on a bound is doubted", {
  arch <- withr::with_seed(3, garch_series(2000, 0, 0.6))
  one <- qdar(arch, 0, 0.1, terms = ~ ewma())
  expect_equal(coef(one)[["ewma_decay"]], 0.05)
  expect_identical(unreliable_reasons(one), "decay at bound")
})
