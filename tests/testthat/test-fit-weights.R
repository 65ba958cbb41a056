test_that("weights are warned of where they cost a tenth of the check loss", {
  loss <- function(fit) {
    errors <- residuals(fit)
    mean(errors * (0.05 - (errors < 0)), na.rm = TRUE)
  }
  y <- 3 * sp500_weekly$ret
  expect_warning(fit <- qdar(y, 3), class = "qdar_warning_weight_scale")
  scaled <- expect_silent(qdar(y, 3, weight_scale = "auto"))
  expect_gt(loss(fit) / loss(scaled), 1.1)
  expect_silent(qdar(sp500_weekly, 3, c(0.05, 0.95), center = TRUE))
})
