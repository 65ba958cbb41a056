indices <- 100 * diff(log(EuStockMarkets))
system <- mqdar(indices, se = "none")

# The VaR, CoVaR and MES of a standard normal, given one with that correlation.
normal_distress <- function(rho, alpha) {
  edge <- qnorm(alpha)
  both <- function(value) {
    integrate(function(x) {
      dnorm(x) * pnorm((value - rho * x) / sqrt(1 - rho^2))
    }, -Inf, edge)$value
  }
  covar <- uniroot(function(x) both(x) - alpha^2, c(-6, 6))$root
  c(-edge, -covar, rho * dnorm(edge) / alpha)
}

test_that("a Gaussian VAR has its CoVaR and MES in closed form", {
  slopes <- rbind(c(0.5, 0), c(0.4, -0.3))
  for (rho in c(-0.5, 0.6)) {
    fit <- mqdar(plain_var(20000, slopes, rho), se = "none")
    noise <- matrix(c(1, rho, rho, 1), 2)
    carried <- diag(2) + slopes
    covariances <- list(noise, noise + carried %*% noise %*% t(carried))
    means <- cbind(slopes %*% c(1, -1), carried %*% slopes %*% c(1, -1))
    for (side in c("long", "short")) {
      set.seed(1)
      found <- risk_forecast(fit, c(0.05, 0.1), 2, cbind(a = 1, b = -1),
        given = "a", side = side
      )
      expect_named(
        found, c("series", "horizon", "alpha", "VaR", "ES", "CoVaR", "MES")
      )
      for (row in which(found$series == "b")) {
        step <- found$horizon[row]
        covariance <- covariances[[step]]
        expected <- sqrt(covariance[2, 2]) *
          normal_distress(cov2cor(covariance)[1, 2], found$alpha[row]) -
          means[2, step] * (if (side == "long") 1 else -1)
        gap <- unlist(found[row, c("VaR", "CoVaR", "MES")]) - expected
        expect_lt(max(abs(gap)), 0.15)
      }
    }
  }
})

test_that("the MES of the given series is its ES, and the rest stays", {
  found <- risk_forecast(system, c(0.025, 0.05), given = "CAC")
  own <- found$series == "CAC"
  expect_equal(found$MES[own], found$ES[own])
  expect_true(all(found$MES[!own] < found$ES[!own]))
  expect_true(all(found$CoVaR > found$ES))
  alone <- risk_forecast(system, c(0.025, 0.05))
  expect_identical(tidy(found)[1:5], tidy(alone)[1:5])
  expect_output(print(found), "on CAC\\s+exceeds its own VaR")
})

test_that("the next period draws no random numbers", {
  state <- generator_state()
  risk_forecast(system, given = "DAX")
  expect_identical(generator_state(), state)
})

test_that("a CoVaR beyond the sample or the paths gets one warning", {
  expect_warning(
    risk_forecast(system, 0.01, given = "DAX"), "`alpha` of at\\s+least 0.024"
  )
  expect_warning(
    risk_forecast(system, 0.05, 2, nsim = 500, given = "DAX"), "least 4,000"
  )
  expect_length(record_conditions(risk_forecast(system, 0.001))$noted, 1)
})

test_that("what does not apply to a system, or needs one, is refused", {
  expect_error(risk_forecast(system, given = "JPM"), "FTSE")
  expect_error(risk_forecast(system, given = c("DAX", "SMI")), "given")
  expect_error(risk_forecast(system, stressed = TRUE), "`stressed` does not")
  expect_error(risk_forecast(system, model = "hs"), "`model` does not")
  expect_error(risk_forecast(system, level = 0.9), "`level` does not")
  expect_error(risk_forecast(indices, given = "DAX"), "mqdar")
})
