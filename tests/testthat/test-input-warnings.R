ret <- sp500_weekly$ret[1:400]
prices <- 100 * exp(cumsum(ret) / 100)

# The classes of the warnings that some code raises, less their prefix.
warned_of <- function(code) {
  classes <- character()
  withCallingHandlers(suppressMessages(code), qdar_warning = function(w) {
    classes <<- c(classes, sub("qdar_warning_", "", class(w)[1]))
    invokeRestart("muffleWarning")
  })
  classes
}

for_each("ordinary returns raise no warning", fitters, function(entry, name) {
  for (y in list(ret, ret / 100, sp500_daily$ret[1:500])) {
    expect_identical(warned_of(entry(y)), character())
  }
})

test_that("the package's own data raise no warning with the defaults", {
  for (y in list(sp500_weekly, sp500_daily)) {
    expect_silent(predict(qdar(y, 3)))
    expect_silent(roll_forecast(y, 3, refit_every = 50, progress = FALSE))
  }
})

for_each("prices are warned of once", fitters, function(entry, name) {
  warned <- warned_of(entry(prices))
  expect_identical(intersect(warned, c("prices", "mean", "weights")), "prices")
  expect_identical(anyDuplicated(warned), 0L)
})

for_each("a far mean is warned of once", fitters, function(entry, name) {
  # The linear models have an intercept.
  expected <- if (grepl("qar", name)) 0L else 1L
  expect_identical(sum(warned_of(entry(ret - 4)) == "mean"), expected)
  expect_identical(warned_of(entry(ret - 4, center = TRUE)), character())
})

for_each("basis points are warned of once", weighted, function(entry, name) {
  # BIC picks four lags here, over which the weights even out.
  expected <- if (name == "qdar_bic") 0L else 1L
  expect_identical(sum(warned_of(entry(100 * ret)) == "weights"), expected)
  expect_identical(
    warned_of(entry(100 * ret, weight_scale = "auto")), character()
  )
})

for_each("extreme levels are warned of once", by_level, function(entry, name) {
  warned <- warned_of(entry(ret, tau = c(0.002, 0.998)))
  expect_identical(sum(warned == "extreme"), 1L)
})

searched <- weighted[names(weighted) %in% names(by_level)]

for_each("a cut search is warned of once", searched, function(entry, name) {
  control <- qdar_control(max_iterations = 1, effort = 0)
  warned <- warned_of(entry(ret, tau = c(0.1, 0.9), control = control))
  expect_identical(sum(warned == "convergence"), 1L)
})

test_that("prices given as a new history are warned of", {
  for (entry in entries[grep("^predict|^risk", names(entries))]) {
    expect_identical(sum(warned_of(entry(prices)) == "prices"), 1L)
  }
})

test_that("the summary says when the weights are nearly constant", {
  said <- function(y) {
    paste(capture.output(summary(suppressMessages(qdar(y, 1)))), collapse = " ")
  }
  expect_match(said(ret / 100), "nearly\\s+constant")
  expect_no_match(said(ret), "nearly\\s+constant")
})

for (units in c(1e-6, 1e6)) {
  for_each(paste(units, "only scales"), fitters, function(entry, name) {
    run <- function(y) {
      unweighted <- !name %in% names(weighted)
      if (unweighted) entry(y) else entry(y, weight_scale = "auto")
    }
    base <- run(ret)
    scaled <- expect_silent(run(units * ret))
    if (name == "qdar_order") {
      expect_equal(diff(scaled$bic), diff(base$bic), tolerance = 1e-6)
    } else if (inherits(base, "qdar_roll")) {
      expect_equal(figures(scaled) / units, figures(base), tolerance = 1e-6)
    } else {
      terms <- tidy(base)$term
      power <- 2 * (terms %in% c("b", "omega")) + startsWith(terms, "phi0")
      expect_equal(
        figures(scaled) / units^power, figures(base), tolerance = 1e-6
      )
      expect_equal(
        predict(scaled)$quantile / units, predict(base)$quantile,
        tolerance = 1e-6
      )
    }
  })

  test_that(paste(units, "changes no test and only scales the risk"), {
    inference <- function(units) {
      withr::local_seed(1)
      fit <- qdar(units * ret, 2, c(0.1, 0.2, 0.9), weight_scale = "auto")
      risk <- risk_forecast(fit, 0.05, 3, nsim = 2000)
      run <- entries$roll_qdar(units * ret, weight_scale = "auto", es = TRUE)
      list(
        diagnose(fit, nsim = 500)$tests$statistic, anova(fit)$p.value,
        risk$VaR / units, risk$ES / units, c(weights(fit)),
        backtest(run)[c("uc_p", "cc_p", "dq_p", "es_p")]
      )
    }
    expect_equal(inference(units), inference(1), tolerance = 1e-6)
  })
}
