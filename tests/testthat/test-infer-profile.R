y <- paper_returns()

# The profile's statistic in plain R, with Nelder-Mead from several starts.
plain_statistic <- function(model, fit, j, value) {
  theta <- coef(fit)
  size <- abs(plain_scale(model, theta))
  gradient <- cbind(model$x, model$z * 0.5 / sqrt(pmax(size, median(size) / 4)))
  central <- abs(drop(residuals(update(fit, tau = c(0.2, 0.8))) %*% c(1, -1)))
  central <- tail(central, length(size))
  central <- pmax(central, median(central) / 4)
  gap <- 1 / plain_expansion(model, fit)$density
  between <- 2 * fit$neighbours$bandwidth * length(gap)
  own <- between / (between + 20 * length(theta))
  density <- 1 /
    (own * gap + (1 - own) * central * weighted.mean(gap / central, model$w))
  bread <- solve(crossprod(density * model$w * gradient, gradient))
  sandwich <- fit$tau * (1 - fit$tau) *
    bread %*% crossprod(model$w * gradient) %*% bread
  loss <- function(free) plain_loss(model, append(free, value, j - 1), fit$tau)
  spread <- sqrt(diag(sandwich))[-j]
  lowest <- min(vapply(c(0, -1, 1), function(shift) {
    found <- list(par = theta[-j] + shift * spread)
    for (restart in 1:2) {
      found <- optim(found$par, loss,
        control = list(parscale = spread, reltol = 1e-10)
      )
    }
    found$value
  }, 0))
  variance <- rowSums(model$z %*% sandwich[-1, -1] * model$z)
  doubt <- weighted.mean(variance / (variance + size^2), model$w)
  allowance <- 1 + (j > 1) * 0.11 * min(doubt / 0.35, 1)
  2 * (lowest - deviance(fit)) * bread[j, j] / sandwich[j, j] / allowance
}

test_that("the ends are where a plain-R search meets the cut-off", {
  model <- plain_model(y, 1)
  for (tau in c(0.05, 0.4, 0.5)) {
    fit <- qdar(y, 1, tau)
    ends <- confint(fit, level = 0.9, method = "profile")
    statistics <- mapply(plain_statistic, row(ends), ends,
      MoreArgs = list(model = model, fit = fit)
    )
    expect_lt(max(abs(statistics / qchisq(0.9, 1) - 1)), 0.03)
  }
})

test_that("a linear fit's ends are where quantreg meets the cut-off", {
  skip_if_not_installed("quantreg")
  fit <- qar(y, 1, 0.3)
  ends <- confint(fit, "phi1", method = "profile")
  rises <- vapply(ends, function(phi) {
    quantreg::rq(I(y[-1] - phi * y[-length(y)]) ~ 1, tau = 0.3)$rho
  }, 0) - deviance(fit)
  expect_equal(rises[1], rises[2], tolerance = 0.01)
  expect_equal(ends, confint(fit, "phi1"), tolerance = 0.3)
})

test_that("intervals nest, mirror, scale, and ignore threads and se", {
  fit <- qdar(y, 1, c(0.1, 0.25), weight_scale = "auto")
  profile <- function(fit, ...) confint(fit, ..., method = "profile")
  ends <- profile(fit)
  expect_identical(lapply(ends, dimnames), lapply(confint(fit), dimnames))
  expect_identical(profile(fit, "b", tau = 0.25)["b", ], ends[[2]]["b", ])
  inner <- profile(fit, level = 0.5, tau = 0.1)
  nested <- cbind(
    ends[[1]][, 1], inner[, 1], coef(fit)[, 1], inner[, 2], ends[[1]][, 2]
  )
  expect_true(all(diff(t(nested)) > 0))
  alone <- update(fit, se = "none", control = qdar_control(threads = 1))
  expect_identical(profile(alone), ends)
  expect_equal(
    profile(update(fit, y = 10 * y))[[1]], ends[[1]] * c(1, 100, 1),
    tolerance = 1e-3
  )
  mirrored <- profile(update(fit, y = -y, tau = 0.9))
  mirrored[2:3, ] <- -mirrored[2:3, 2:1]
  expect_equal(mirrored, ends[[1]], tolerance = 1e-3)
})

test_that("the ends of a decay have the same loss", {
  fit <- qdar(sp500_daily[1:1500, ], 0, 0.1,
    weights = "volatility", terms = ~ ewma()
  )
  ends <- confint(fit, method = "profile")
  rises <- vapply(ends["ewma_decay", ], function(decay) {
    deviance(update(fit, terms = ~ ewma(decay))) - deviance(fit)
  }, 0)
  expect_gt(rises[[1]], 0)
  expect_equal(rises[[1]], rises[[2]], tolerance = 0.02)
  decay <- coef(fit)[["ewma_decay"]]
  held <- confint(update(fit, terms = ~ ewma(decay)), "b", method = "profile")
  expect_gt(diff(ends["b", ]), diff(held["b", ]))
})

test_that("an end that is not found is infinite, with its reason", {
  arch <- withr::with_seed(3, garch_series(1000, 0, 0.6))
  fit <- qdar(arch, 0, 0.1, terms = ~ ewma())
  expect_identical(confint(fit, "ewma_decay", method = "profile")[[1]], 0)
  side <- list(term = 1L, level = 1L, rise = 1, loss = 1)
  expect_warning(
    warn_about_profile(fit, side, -Inf, 1), "of b has an infinite",
    class = "qdar_warning_profile"
  )
  tied <- qdar(y * (abs(y) > 2), 1, 0.5, se = "none")
  expect_warning(
    ends <- confint(tied, method = "profile"),
    class = "qdar_warning_density"
  )
  expect_identical(c(ends), rep(c(-Inf, Inf), each = 3))
})

test_that("a fit that is not the lowest is reported", {
  fit <- qdar(y, 1, 0.1)
  fit$coefficients <- 1.05 * fit$coefficients
  fit$loss <- plain_loss(plain_model(y, 1), coef(fit), 0.1) * 1.001
  expect_warning(
    confint(fit, method = "profile"),
    class = "qdar_warning_lower_loss"
  )
})

test_that("what has no profile is refused", {
  expect_refused(confint(tqar(y, 1), method = "profile"), "threshold")
  expect_refused(confint(qdar(y, 1), method = "profil"), "`profile`")
})
