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

test_that("modelsummary puts the levels in columns, in LaTeX too", {
  fit <- qdar(sp500_weekly, 1, c(0.05, 0.5, 0.95))
  table_as <- function(output, ...) {
    modelsummary::modelsummary(fit, output,
      shape = term ~ tau, test = "score", ...
    )
  }
  table <- table_as("data.frame", statistic = "p.value")
  p <- subset(tidy(fit, test = "score"), term == "phi1")$p.value
  expect_identical(
    unname(as.matrix(table[table$term == "phi1", 4:6])),
    rbind(sprintf("%.3f", coef(fit)["phi1", ]), sprintf("(%.3f)", p))
  )
  expect_identical(table[table$term == "Num.Obs.", 4], format(nobs(fit)))
  file <- withr::local_tempfile(fileext = ".tex")
  suppressWarnings(table_as(file, stars = TRUE))
  expect_match(readLines(file), "& 0.05 & 0.5 & 0.95", all = FALSE)
})

test_that("a tsibble's weeks, months and quarters are their first days", {
  y <- sp500_weekly[[ncol(sp500_weekly)]][1:200]
  periods <- list(
    week = tsibble::yearweek, month = tsibble::yearmonth,
    quarter = tsibble::yearquarter
  )
  for (by in names(periods)) {
    date <- seq(as.Date("1973-01-01"), by = by, length.out = 200)
    table <- tsibble::tsibble(when = periods[[by]](date), y = y, index = "when")
    expect_identical(
      fitted(qdar(table, 1, 0.1)), fitted(qdar(data.frame(date, y), 1, 0.1))
    )
  }
})

test_that("a peer's GARCH joins a race, and MCS takes its losses", {
  refits <- 0
  garch <- function(history, tau) {
    refits <<- refits + 1
    fit <- fGarch::garchFit(data = history, include.mean = FALSE, trace = FALSE)
    theta <- fGarch::coef(fit)
    function(history, tau) {
      variance <- stats::filter(
        theta[["omega"]] + theta[["alpha1"]] * history^2, theta[["beta1"]],
        "recursive"
      )
      qnorm(tau) * sqrt(variance[length(history)])
    }
  }
  y <- sp500_daily[1:2000, ]
  roll <- function(model) {
    roll_forecast(y, start = 1338, model = model, refit_every = 200)
  }
  runs <- list(garch = roll(garch), caviar = roll("caviar"), hs = roll("hs"))
  expect_identical(refits, 4)
  first <- fGarch::garchFit(
    data = y$ret[1:1337], include.mean = FALSE, trace = FALSE
  )
  expect_equal(
    runs$garch$quantile[[1]],
    qnorm(0.05) * fGarch::predict(first, 1)$standardDeviation
  )
  tests <- backtest(runs)
  losses <- tidy(tests, "losses")
  set <- MCS::MCSprocedure(unstack(losses, loss ~ model), 0.05, 2000,
    verbose = FALSE, seed = 1
  )
  expect_equal(unname(set@show[tests$model, 1]), tests$loss)
  expect_setequal(set@Info$included, tests$model[tests$mcs_p >= 0.05])
})
