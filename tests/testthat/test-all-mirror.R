# Whatever holds for y at tau holds, turned over, for -y at 1 - tau.

# The sign that each coefficient takes in the mirror.
mirror_signs <- function(fit) ifelse(in_scale(fit_terms(fit)), -1, 1)

cases <- withr::with_seed(10, lapply(1:4, function(i) {
  first <- sample(3000, 1)
  list(
    y = round(sp500_daily$ret[first + 1:600], 2), p = sample(3, 1),
    tau = sort(sample(c(0.025, 0.05, 0.1, 0.2), 2)),
    weights = c("cubic", "ling", "efficient", "volatility")[i]
  )
}))
names(cases) <- paste("case", seq_along(cases))

for_each("fits and their tests mirror", cases, function(case, name) {
  fit <- function(y, tau, side) {
    qdar(y, case$p, tau, weights = case$weights, terms = ~ sma(5, side))
  }
  one <- fit(case$y, case$tau, "falls")
  other <- fit(-case$y, 1 - case$tau, "rises")
  same <- function(read, sign = 1) {
    figures <- function(fit) {
      withr::local_seed(1)
      unname(unlist(suppressWarnings(read(fit), classes = "qdar_warning")))
    }
    expect_equal(sign * figures(other), figures(one), tolerance = 1e-5)
  }
  same(function(fit) c(coef(fit)), mirror_signs(one))
  same(deviance)
  same(residuals, -1)
  same(standard_errors)
  expect_identical(unreliable_reasons(other), unreliable_reasons(one))
  same(function(fit) predict(fit)$quantile, -1)
  same(function(fit) diagnose(fit, nsim = 500)$tests$p.value)
  same(function(fit) anova(fit)$p.value)
  same(function(fit) abs(glance(fit)$coverage - fit$tau))
  same(function(fit) {
    qdar_order(fit$series$values, 3, fit$tau, weights = case$weights)$bic
  })
})

for_each("rolling runs and backtests mirror", cases, function(case, name) {
  for (model in c("qdar", "dar", "qar")) {
    run <- function(y, tau) {
      suppressWarnings(classes = "qdar_warning", roll_forecast(
        y, case$p, tau, 401, model,
        refit_every = 100, es = TRUE
      ))
    }
    one <- run(case$y, case$tau)
    other <- run(-case$y, 1 - case$tau)
    expect_equal(c(-other$quantile), c(one$quantile), tolerance = 1e-5)
    expect_equal(c(-other$es), c(one$es), tolerance = 1e-5)
    expect_identical(c(other$flipped), c(one$flipped))
    p_values <- function(run) {
      tests <- backtest(run)
      unlist(tests[order(abs(tests$tau - 0.5)), endsWith(names(tests), "_p")])
    }
    expect_equal(p_values(other), p_values(one), tolerance = 1e-4)
  }
})
