hard <- withr::with_seed(4, {
  ret <- sp500_weekly$ret[1:300]
  list(
    illiquid = replace(ret, sample(300, 90), 0),
    ticks = round(ret / 2) * 2,
    outlier = replace(ret, 100, 1e6 * sd(ret)),
    last_outlier = replace(ret, 300, -1e6 * sd(ret)),
    cauchy = qdar_sim(300, 0.1, function(u) qcauchy(u) * abs(qcauchy(u)), 0),
    short = ret[1:30]
  )
})

# The value of some code, or NULL after one of the package's own errors. Other
# errors and warnings reach the test.
surviving <- function(code) {
  tryCatch(suppressWarnings(code, classes = "qdar_warning"),
    qdar_error = function(error) NULL
  )
}

for_each("hard series give finite estimates", fitters, function(entry, name) {
  for (y in hard) {
    result <- suppressWarnings(entry(y), classes = "qdar_warning")
    estimates <- if (grepl("roll|order", name)) {
      figures(result)
    } else {
      tidy(result)$estimate
    }
    expect_true(all(is.finite(estimates)))
    expect_false(any(is.nan(figures(result))))
  }
})

for_each("what follows a fit has no NaN", hard, function(y, name) {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  fit <- suppressWarnings(
    qdar(y, 2, c(0.05, 0.5, 0.9)), classes = "qdar_warning"
  )
  few <- qdar_control(draws = 10)
  tables <- list(
    tidy(fit), glance(fit), augment(fit), surviving(predict(fit)),
    surviving(predict(fit, 3, nsim = 500)), surviving(anova(fit)),
    surviving(risk_forecast(fit, 0.05, 2, nsim = 500)),
    surviving(diagnose(fit, 3, 200)$tests), surviving(simulate(fit)),
    surviving(backtest(entries$roll_qdar(y, es = TRUE))),
    surviving(tidy(update(fit, se = "bootstrap", control = few)))
  )
  numbers <- unlist(lapply(tables, Filter, f = is.numeric))
  expect_false(any(is.nan(numbers) | is.infinite(numbers)))
  expect_no_match(capture.output(summary(fit)), "NaN")
  expect_silent(plot(fit))
})
