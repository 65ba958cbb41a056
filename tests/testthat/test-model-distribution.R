y <- withr::with_seed(1, qdar_sim(1500, 0.2, normal_b, times_normal_b(0.3)))
whole <- list(sqdar = sqdar(y, 1), cqdar = cqdar(y), dar = dar(y, 1))

for_each("a level is that of the observation", whole, function(fit, name) {
  pit <- residuals(fit, type = "pit")
  expect_length(pit, nobs(fit))
  at <- seq(1, length(pit), by = 97)
  expect_equal(
    diag(fitted(fit, tau = pit[at])[at, ]), tail(y, length(pit))[at],
    tolerance = 1e-3
  )
})

test_that("the test of uniformity passes the truth, and fails a wrong scale", {
  withr::local_seed(1)
  p_value <- function(fit) diagnose(fit, 2, 10)$distribution$p.value[1]
  expect_gt(p_value(whole$dar), 0.01)
  expect_gt(p_value(whole$sqdar), 0.01)
  # The spread falls with the last value here, which a DAR cannot follow.
  shrinking <- Reduce(
    \(last, e) e * if (abs(last) < 1) 2 else if (abs(last) < 3) 0.5 else 3,
    rnorm(1500),
    accumulate = TRUE
  )
  wrong <- dar(shrinking, 1)
  expect_lt(p_value(wrong), 0.001)
  expect_output(print(diagnose(wrong, 2, 10)), "shape of the forecasts")
})

test_that("the noise of cubic weights is not taken for a fault of the model", {
  withr::local_seed(1)
  rejected <- replicate(30, {
    y <- qdar_sim(400, -0.2, normal_b, times_normal_b(0.4))
    fit <- sqdar(3 * y, 1, 0.5, se = "none") |>
      suppressWarnings(classes = "qdar_warning")
    diagnose(fit, 1, 1)$distribution$p.value[1] < 0.05
  })
  expect_lte(sum(rejected), 4)
})

test_that("observations without a weight are not tested", {
  part <- sqdar(c(y, rep(9:10, 50)), 1, 0.5, weights = rep(1:0, c(1500, 100)))
  expect_equal(
    diagnose(part, 2, 10)$distribution,
    diagnose(sqdar(y, 1, 0.5, weights = "none"), 2, 10)$distribution,
    tolerance = 1e-4
  )
})

test_that("levels that are fitted apart have no distribution", {
  expect_error(residuals(qar(y, 1), "pit"), class = "qdar_error_meaningless")
})

test_that("the tests of a level with few breaches are marked", {
  found <- diagnose(whole$dar, 2, 10, tau = c(0.001, 0.1))
  expect_identical(found$levels$reason, c("few beyond", NA))
})
