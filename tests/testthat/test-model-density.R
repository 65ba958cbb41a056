y <- withr::with_seed(1, qdar_sim(1500, 0.2, normal_b, times_normal_b(0.3)))
fits <- list(
  sqdar = sqdar(y, 1), cqdar = cqdar(y), dar = dar(y, 1), qdar = qdar(y, 1)
)

test_that("a normal forecast has the normal density and probabilities", {
  theta <- coef(fits$dar)
  at <- c(-6, -2, 0.5, 3)
  normal <- function(type) {
    predict(
      fits$dar, newdata = -3, innovations = "normal", type = type, at = at
    )
  }
  moments <- list(at, -3 * theta[[1]], sqrt(theta[[2]] + 9 * theta[[3]]))
  expect_named(normal("density"), c("at", "density"))
  expect_equal(normal("density")$density, do.call(dnorm, moments),
    tolerance = 0.015
  )
  expect_equal(normal("probability")$probability, do.call(pnorm, moments),
    tolerance = 1e-5
  )
})

for_each("the density is near the true one", fits, function(fit, name) {
  curve <- predict(fit, type = "density")
  expect_equal(sum(curve$density) * diff(curve$at[1:2]), 1, tolerance = 0.01)
  truth <- dnorm(curve$at, 0.2 * y[1500], sqrt(1 + 0.3 * y[1500]^2))
  expect_equal(curve$density, truth, tolerance = 0.25)
  withr::local_pdf(NULL)
  lines <- drawn_xy(drawn_calls(plot(curve)), "l")
  expect_true(all(curve$at %in% unlist(lines)))
  if (name != "qdar") {
    drawn <- drawn_xy(drawn_calls(plot(fit, which = "density")), "l")
    expect_identical(drawn, lines)
  }
})

for_each("a probability undoes a quantile", fits, function(fit, name) {
  history <- y[1:700]
  quantile <- predict(fit, newdata = history, tau = 0.05)$quantile
  found <- predict(fit,
    newdata = history, tau = 0.05, type = "probability",
    at = c(Inf, quantile, -Inf)
  )
  expect_equal(found$probability, c(1, 0.05, 0))
})

test_that("later steps and sums have their own distributions", {
  withr::local_seed(1)
  later <- predict(fits$sqdar, 3, newdata = -6, tau = 0.1)$quantile[3]
  found <- predict(
    fits$sqdar, 3, newdata = -6, type = "probability", at = later
  )
  expect_equal(found$probability, 0.1, tolerance = 0.08)
  expect_match(printed(found), "3 steps ahead")
  sums <- qar(y, 1, 0.1, horizon = 4)
  found <- predict(sums, type = "probability", at = predict(sums)$quantile)
  expect_equal(found$probability, 0.1)
  expect_match(printed(found), "sum of the next 4")
})

test_that("values without a type, and a type without values, are refused", {
  expect_identical(predict(fits$dar, type = "response"), predict(fits$dar))
  expect_refused(predict(fits$dar, at = 0), "`at`")
  expect_refused(predict(fits$dar, type = "density", at = "low"), "`at`")
  expect_refused(predict(fits$dar, type = "cdf"), '"probability"')
})
