test_that("symmetric refits give Student's interval", {
  draws <- t(3 + 2 * qnorm(ppoints(50)))
  margin <- qt(0.975, 49) * sd(draws)
  expect_equal(
    refit_ends(1, draws, 0.95),
    list(std.error = sd(draws), lower = 1 - margin, upper = 1 + margin)
  )
})

test_that("the refits of a variance give nearly its exact upper end", {
  draws <- t(qchisq(ppoints(2000), 60) / 60)
  exact <- 60 / qchisq(c(0.975, 0.025), 60)
  ends <- refit_ends(1, draws, 0.95)
  expect_equal(ends$upper, exact[2], tolerance = 0.02)
  expect_lt(ends$lower, exact[1])
  expect_equal(refit_ends(-1, -draws, 0.95)$lower, -ends$upper)
})

test_that("refits that agree give no width, and too few give no interval", {
  expect_equal(unname(unlist(refit_ends(2, t(c(2, 2, 2)), 0.9))), c(0, 2, 2))
  expect_true(all(is.na(unlist(refit_ends(1:2, NULL, 0.9)))))
})

test_that("the tests and intervals of cqdar() are those without shrinkage", {
  y <- withr::with_seed(1, c(arima.sim(list(ar = 0.1), 500)))
  fit <- cqdar(y)
  plain <- cqdar(y, shrink = FALSE)
  expect_equal(confint(fit), confint(plain))
  table <- tidy(fit)
  expect_equal(table$p.value, tidy(plain)$p.value)
  expect_equal(table$estimate, unname(coef(fit)))
  expect_equal(table$std.error, unname(sqrt(diag(vcov(fit)))))
  tests <- \(fit) withr::with_seed(1, diagnose(fit, 5, 99))
  parts <- c("tests", "qacf", "distribution")
  expect_equal(tests(fit)[parts], tests(plain)[parts])
  expect_match(printed(tests(fit)), "refitted with shrink = FALSE")
})

test_that("cqdar() passes independent returns, and finds no response in them", {
  withr::local_seed(1)
  rejected <- replicate(100, {
    diagnose(cqdar(rnorm(1000)), 1, 1)$distribution$p.value < 0.05
  })
  expect_lt(mean(rejected), 0.11)
  covered <- replicate(10, {
    band <- impulse_response(cqdar(rnorm(500), 0.05), -3, 1, draws = 30)
    band$lower < 0 && band$upper > 0
  })
  expect_gte(sum(covered), 8)
})

test_that("the default is the profile where Wald's intervals are short", {
  y <- paper_returns()[1:400]
  x <- withr::with_seed(1, rnorm(400))
  kind <- function(fit) {
    same <- \(method) identical(confint(fit), confint(fit, method = method))
    expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
    Filter(same, c("wald", "profile"))
  }
  expect_identical(kind(qdar(y, 1, 0.1)), "wald")
  expect_identical(kind(qar(y, 1, 0.1, xreg = x)), "wald")
  expect_identical(kind(qar(y, 1, 0.1, horizon = 4)), "profile")
  expect_identical(kind(qdar(y, 1, 0.1, scale_xreg = x^2)), "profile")
  garch <- withr::with_seed(1, garch_series(2000))
  expect_identical(kind(qdar(garch, 0, 0.1, terms = ~ ewma())), "profile")
})

test_that("confint() names the levels that it cannot serve, and what can", {
  fit <- weekly_fit(c(0.05, 0.5), p = 1)
  expect_silent(confint(fit, tau = 0.05))
  expect_message(confint(fit), "at tau = 0.5 cannot be trusted.*profile")
  expect_message(confint(tqar(sp500_weekly, 1)), "take the threshold as known")
})
