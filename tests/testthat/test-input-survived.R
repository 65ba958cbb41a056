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

for_each("hard series give finite estimates", fitters, function(entry, name) {
  for (y in hard) {
    if (name == "sqdar" && identical(y, hard$short)) {
      expect_refused(entry(y), "51 are needed")
      next
    }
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
  tables <- suppressWarnings(classes = "qdar_warning", list(
    tidy(fit), glance(fit), augment(fit), predict(fit),
    predict(fit, 3, nsim = 500),
    risk_forecast(fit, 0.05, 2, nsim = 500), diagnose(fit, 3, 200)$tests,
    backtest(entries$roll_qdar(y, es = TRUE)),
    tidy(update(fit, se = "bootstrap", control = few))
  ))
  if (name == "short") {
    expect_match(shown_text(anova(fit)), "cannot be trusted: too few")
    expect_refused(simulate(fit), "explosive")
  } else {
    tables <- c(tables, list(anova(fit), simulate(fit)))
  }
  for (table in tables) {
    numbers <- unlist(Filter(is.numeric, table))
    expect_true(any(is.finite(numbers)))
    expect_false(any(is.nan(numbers) | is.infinite(numbers)))
  }
  expect_no_match(capture.output(summary(fit)), "NaN")
  expect_silent(plot(fit))
})
