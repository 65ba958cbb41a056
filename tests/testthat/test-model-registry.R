# Every model of the registry, through every verb.
weeks <- sp500_weekly[701:1000, ]
fit_of <- function(name, y = weeks) {
  if (name == "mqdar") y <- cbind(y, other = sp500_weekly$ret[1:300])
  given <- list(p = 1, tau = c(0.1, 0.25), weight_scale = "auto")
  do.call(name, c(list(y), given[names(given) %in% names(formals(name))]))
}
fits <- lapply(stats::setNames(nm = fitted_models()), fit_of)

uses <- alist(
  coef(fit), vcov(fit), confint(fit), fitted(fit), residuals(fit), nobs(fit),
  deviance(fit), sigma(fit), logLik(fit), AIC(fit), BIC(fit), tidy(fit),
  glance(fit), augment(fit), tidy(summary(fit)), anova(fit)["df"],
  coef(update(fit)), diagnose(fit, 3, 50)$tests, predict(fit)["quantile"],
  predict(fit, 3, nsim = 200)["quantile"],
  risk_forecast(fit, 0.1, 2, nsim = 200), simulate(fit, n = 20, burn_in = 5),
  length(formula(fit)),
  tidy(roll_forecast(fit, start = 291, refit_every = 5, es = TRUE)),
  tidy(roll_forecast(fit, start = 299, n.ahead = 2, nsim = 200)),
  drop1(fit)["p.value"], anova(fit, test = "symmetry")["p.value"],
  qdar_stability(fit)["p.value"],
  impulse_response(fit, c(ret = 1), 2, draws = 3, nsim = 200)["std.error"]
)

# The positions in `uses` that have no meaning, stated apart from the registry.
meaningless <- list(
  qdar = 8:9, qar = 8:9, tqar = c(8:9, 16, 26:28), dar = c(16, 26:28),
  cqdar = c(9:11, 16, 26:28), sqdar = c(8:11, 27:28),
  caviar = 8:9, mqdar = c(8:9, 25)
)

has_figures <- function(value) {
  if (is.list(value)) {
    return(any(vapply(value, has_figures, NA)))
  }
  is.numeric(value) && length(value) > 0 && all(is.finite(value))
}

for_each("each verb answers or says why not", fits, function(fit, name) {
  withr::local_seed(1)
  for (i in seq_along(uses)) {
    use <- uses[[i]]
    if (i %in% meaningless[[name]]) {
      error <- expect_error(eval(use), class = "qdar_error_meaningless")
      expect_gt(nchar(error$body), 20)
    } else {
      value <- suppressWarnings(eval(use), classes = "qdar_warning")
      expect_true(has_figures(value), label = deparse1(use))
    }
  }
})

single <- fits[names(fits) != "mqdar"]

for_each("its verbs agree with one another", single, function(fit, name) {
  ahead <- predict(fit, tau = 0.1)$quantile
  expect_equal(risk_forecast(fit, 0.1)$VaR, -ahead)
  expect_equal(
    risk_forecast(fit, 0.1, side = "short")$VaR,
    predict(fit, tau = 0.9)$quantile
  )
  # The last window of a run is the whole series.
  run <- roll_forecast(fit, tau = 0.1, start = 300, es = TRUE)
  expect_equal(predict(run)$quantile, ahead, tolerance = 1e-4)
  expect_equal(predict(run)$es, -risk_forecast(fit, 0.1)$ES, tolerance = 1e-4)
  expect_equal(
    unname(tail(fitted(fit, tau = 0.1), 1)),
    predict(fit, newdata = weeks[-300, ], tau = 0.1)$quantile
  )
})

test_that("another package's class is not taken for a model", {
  for (class in c("dar", "hs", "qdar_roll")) {
    expect_null(model_of(structure(list(), class = class)))
  }
  expect_error(qdar(), '"y" is missing')
})

test_that("qdar_map() stacks the fits of every model", {
  skip_if_not_installed("future")
  for (name in names(single)) {
    both <- qdar_map(list(a = weeks, b = weeks), fit_of, name = name)
    expect_identical(tidy(both)$estimate, rep(tidy(single[[name]])$estimate, 2))
  }
})

test_that("a new model needs one definition and one line of the registry", {
  walk <- new.env(parent = asNamespace("qdar"))
  sys.source(test_path("fixtures", "model-normal.R"), walk)
  namespace <- asNamespace("qdar")
  released <- models
  registry <- function() c(released(), normal = walk$normal_model)
  unlockBinding("models", namespace)
  assign("models", registry, namespace)
  withr::defer(assign("models", released, namespace))
  withr::local_environment(list(normal = walk$normal))
  withr::local_pdf(NULL)
  withr::local_seed(1)

  y <- weeks$ret
  fit <- normal(weeks)
  expect_output(print(fit), "Normal distribution.*300 observations")
  expect_equal(tidy(fit)$estimate, c(mean(y), sd(y)))
  expect_equal(predict(fit)$quantile, qnorm(0.05, mean(y), sd(y)))
  expect_equal(
    risk_forecast(fit, 0.05, 4)$VaR[4], -qnorm(0.05, 4 * mean(y), 2 * sd(y)),
    tolerance = 0.03
  )
  expect_equal(sd(simulate(fit, n = 1e4)$sim_1), sd(y), tolerance = 0.03)
  expect_gt(length(drawn_xy(drawn_calls(plot(fit)), "l")), 2)
  expect_equal(
    roll_forecast(fit, start = 300)$quantile[[1]],
    qnorm(0.05, mean(y[-300]), sd(y[-300]))
  )
  skip_if_not_installed("future")
  expect_identical(nrow(tidy(qdar_map(list(a = y, b = -y), normal))), 4L)
})
