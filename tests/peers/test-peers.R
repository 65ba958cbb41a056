# Other packages' calls on fits. CI runs these on the newest R.
fits <- list(
  qdar = qdar(sp500_weekly, 2, 0.05), qar = qar(sp500_weekly, 2, 0.05),
  cqdar = cqdar(sp500_weekly, shrink = FALSE), dar = dar(sp500_weekly, 2)
)

for (name in names(fits)) {
  fit <- fits[[name]]
  phi <- coef(fit)[["phi1"]]
  error <- sqrt(vcov(fit)["phi1", "phi1"])

  test_that(paste(name, "works with car"), {
    wald <- car::linearHypothesis(fit, "phi1 = 0.1")
    expect_equal(wald$Chisq[2], ((phi - 0.1) / error)^2)
    delta <- car::deltaMethod(fit, "exp(phi1)")
    expect_equal(c(delta$Estimate, delta$SE), exp(phi) * c(1, error))
  })

  test_that(paste(name, "works with multcomp"), {
    test <- summary(multcomp::glht(fit, "phi1 = 0"))$test
    expect_equal(unname(test$tstat), phi / error)
  })

  test_that(paste(name, "works with broom and modelsummary"), {
    expect_identical(broom::tidy(fit), tidy(fit))
    table <- modelsummary::modelsummary(list(fit = fit), output = "data.frame")
    expect_identical(
      table$fit[table$term == "phi1"],
      c(sprintf("%.3f", phi), sprintf("(%.3f)", error))
    )
    expect_identical(table$fit[table$term == "Num.Obs."], format(nobs(fit)))
  })
}
