test_that("the print names the model, the sample and the weights", {
  fit <- weekly_fit()
  text <- shown_text(fit)
  expect_match(text, "autoregression of order 3 Sample: 1,040 observations")
  expect_match(text, "1997-01-31 to 2016-12-30; mean 0.105 subtracted")
  expect_match(text, "Weights: cubic phi1.*tau = 0.05 0.1062 0.3723")
  expect_match(shown_text(fit, digits = 2), "0.11 0.37")
  expect_match(shown_text(list(fit)), "0.1062")
  expect_output(expect_invisible(print(fit)))
})

test_that("the print tells what is not the default", {
  fit <- weekly_fit(0.05, c(1, 0),
    weight_scale = "auto", windows = c(5, 9), leverage = 4, xreg = sin(1:1043)
  )
  text <- shown_text(fit)
  expect_match(text, "orders 1 (location) and 0 (scale)", fixed = TRUE)
  expect_match(text, "with windows 5, 9 and leverage 4 and 1 regressor")
  expect_match(text, "cubic, scale auto")
  expect_match(shown_text(qdar(plain_dar(100, 1))), "chosen by BIC")
})

test_that("each term gets the decimals of its largest estimate", {
  values <- rbind(c(12.3456, 1e-9), c(1.5e-8, 0), 0)
  expect_equal(format_terms(values, 3), rbind(
    c("12.3", "0.0"), c("1.50e-08", "0.00e+00"), "0.00"
  ))
})
