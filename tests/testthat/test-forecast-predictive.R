first_step <- function(fit, tau, es) {
  distribution <- predictive(fit)()
  settled <- next_figures(distribution, tau, TRUE, es)
  paths <- draw_ahead(distribution, tau, settled, 2L, 20000L, new_sampling(1))
  settled$draws <- paths[1, ]
  settled
}

test_that("the first step of paths has the reported VaR and ES", {
  fit <- weekly_fit(se = "none")
  for (tau in list(0.01, c(0.1, 0.025, 0.95))) {
    first <- first_step(fit, tau, TRUE)
    raw <- sample_forecast(first$draws, tau)
    drawn <- rearrange_and_flag(raw, tau, TRUE, TRUE)
    expect_equal(drawn$quantile, first$quantile, tolerance = 3e-3)
    expect_equal(drawn$es, first$es, tolerance = 3e-3)
  }
})

test_that("elsewhere it follows the fit's own weights", {
  first <- first_step(weekly_fit(se = "none"), 0.05, FALSE)
  tau <- c(0.05, 0.25, 0.9)
  expect_equal(
    quantile(first$draws, tau, names = FALSE),
    predict(weekly_fit(tau, se = "none"))$quantile,
    tolerance = 3e-3
  )
})

test_that("shortfalls that fit no distribution keep the quantiles", {
  u <- (1:1e5 - 0.5) / 1e5
  for (es in list(c(-4, -2.1), c(-3.1, -3.09))) {
    values <- with_tail_means(qnorm(u), u, c(0.01, 0.02), c(-3, -2.06), es)
    expect_false(is.unsorted(values))
    expect_equal(mean(values[u < 0.01]), es[1], tolerance = 1e-3)
    expect_equal(range(values[u > 0.01 & u < 0.02]) >= -3, c(TRUE, TRUE))
  }
})

test_that("VaR is the fit's own quantile, and the ES its window's alone", {
  y <- sp500_daily[1:2211, ]
  fit <- qdar(y[-2211, ], 3, 0.025)
  risk <- risk_forecast(fit)
  expect_equal(risk$VaR, 15.47, tolerance = 1e-3)
  expect_equal(risk$VaR, -predict(fit)$quantile)
  for (start in c(2150, 2211)) {
    run <- roll_forecast(y, 3, 0.025, start, es = TRUE)
    last <- length(run$actual)
    expect_equal(-c(run$quantile[last], run$es[last]), c(risk$VaR, risk$ES))
  }
})

test_that("VaR and ES are ordered in alpha, and agree with a run", {
  alpha <- c(0.01, 0.025, 0.05)
  set.seed(1)
  for (first in c(1646, sample(3000, 11))) {
    y <- sp500_daily$ret[first + 0:1000]
    suppressWarnings(classes = "qdar_warning_sign", {
      fit <- qdar(y[-1001], 3, alpha, se = "none")
      risk <- risk_forecast(fit, alpha)
      run <- roll_forecast(fit, start = 1000, es = TRUE)
      expect_equal(risk$VaR, -predict(fit)$quantile)
      expect_equal(risk$ES, -predict(run)$es, tolerance = 0.02)
    })
    expect_true(all(diff(risk$VaR) <= 0, diff(risk$ES) <= 0))
    expect_true(all(risk$ES > risk$VaR))
  }
})

test_that("the tails of weighted sums are those of a full sort", {
  sampling <- new_sampling(7, c(0, -1, 1), c(1, 1.2, 1.3))
  tau <- c(0.0003, 0.01, 0.31, 0.5, 0.6, 0.99)
  for (digits in c(0, 8)) {
    z <- qnorm(cpp_path_levels(sampling, 2, 3001))
    density <- Map(function(mean, sd) {
      apply(dnorm(z, mean, sd), 2, prod)
    }, sampling$shifts, sampling$spreads)
    weight <- 3 * density[[1]] / Reduce(`+`, density) / 3001
    paths <- round(z, digits)
    found <- cpp_path_tails(paths, sampling, tau, 2)
    for (k in seq_along(tau)) {
      sums <- tail_sign(tau[k]) * colSums(paths)
      alpha <- tail_probability(tau[k])
      edge <- sort(sums)[match(TRUE, cumsum(weight[order(sums)]) >= alpha)]
      expect_equal(found$quantile[2, k], tail_sign(tau[k]) * edge)
      expect_equal(
        found$excess[2, k], sum(weight * pmax(edge - sums, 0)) / alpha
      )
    }
  }
})
