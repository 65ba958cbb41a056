test_that("the summary has z tests, coverage and the effective sample", {
  fit <- weekly_fit()
  found <- summary(fit)
  z <- coef(fit) / sqrt(diag(vcov(fit)))
  expect_equal(found$coefficients[, "Pr(>|z|)"], 2 * pnorm(-abs(z)))
  w <- plain_model(paper_returns(), 3)$w
  expect_equal(found$levels$effective_n, sum(w)^2 / sum(w^2))
  below <- sp500_weekly$ret[-1:-3] < fitted(fit)
  expect_equal(found$levels$coverage, mean(below))
  expect_length(found$notes, 0)
  text <- shown_text(found)
  expect_match(text, "Hall-Sheather")
  expect_match(text, "b -6.8504 1.7900")
  expect_match(text, "coverage 4.8%, effective sample size 321 of 1,040")
})

test_that("doubtful levels are marked in both layouts", {
  for (tau in list(c(0.05, 0.5), c(0.05, 0.25, 0.5, 0.95))) {
    text <- shown_text(summary(weekly_fit(tau)))
    expect_match(text, "tau = 0.50? !")
    expect_no_match(text, "tau = 0.05 !")
    expect_match(text, "standard errors at tau = 0.5 cannot be trusted")
  }
  expect_match(text, "(1.790)", fixed = TRUE)
})

test_that("a fit without standard errors shows none", {
  for (tau in list(0.05, 1:4 / 20)) {
    text <- shown_text(summary(weekly_fit(tau, se = "none")))
    expect_match(text, "Standard errors: none.*0.1062")
    expect_no_match(text, "NA|Std. Error")
  }
})

test_that("weights that are nearly constant by accident get a note", {
  y <- paper_returns() / 100
  expect_match(summary(qdar(y, 1))$notes, "nearly constant")
  expect_length(summary(qdar(y, 1, weight_scale = "auto"))$notes, 0)
  expect_length(summary(qdar(y, 1, weights = "none"))$notes, 0)
})

test_that("a scale coefficient that pulls against b gets a note", {
  fit <- weekly_fit(c(0.05, 0.2))
  expect_equal(coef(fit)["beta1", ] > 0, c(FALSE, TRUE), ignore_attr = TRUE)
  expect_match(summary(fit)$notes, "^At tau = 0.2 a scale coefficient")
  expect_length(summary(update(fit, se = "none"))$notes, 0)
})
