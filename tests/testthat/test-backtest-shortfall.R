test_that("the Fissler-Ziegel loss is FZ0, and lowest at the truth", {
  case <- normal_forecasts(8000, 0.025)
  loss <- function(a, b) {
    backtest(case$actual, a * case$quantile, 0.025, es = b * case$es)$fz_loss
  }
  fz0 <- with(case, {
    -(actual <= quantile) * (quantile - actual) / (0.025 * es) +
      quantile / es + log(-es) - 1
  })
  expect_equal(loss(1, 1), mean(fz0))
  expect_lt(loss(1, 1), min(loss(0.9, 1), loss(1.1, 1), loss(1, 1.2)))
})

test_that("both ES tests hold their size and find what they look for", {
  rejects <- vapply(1:200, function(seed) {
    case <- c(normal_forecasts(1000, 0.05, seed), tau = 0.05, steps = 1)
    vapply(c(1, 0.88, 1.2), function(factor) {
      case$es <- factor * case$es
      unlist(shortfall_tests(case)[c("es_p", "es_bias_p")]) < 0.05
    }, logical(2))
  }, matrix(NA, 2, 3))
  rates <- rowMeans(rejects, dims = 2)
  expect_true(all(rates[, 1] > 0.01 & rates[, 1] < 0.09))
  expect_true(all(rates[, 2] > 0.85))
  expect_equal(rates[[1, 3]], 0)
  expect_gt(rates[[2, 3]], 0.85)
})

test_that("the two-sided statistic is the studentised bias of the ES", {
  case <- normal_forecasts(600, 0.05)
  test <- function(factor) {
    with(case, backtest(actual, factor * quantile, 0.05, factor * es))
  }
  beyond <- with(case, pmax(quantile - actual, 0) / 0.05 / -es)
  realised <- case$quantile / case$es + beyond
  expect_equal(test(1)$es_bias_stat, sum(realised - 1) / sqrt(sum(beyond^2)))
  expect_gt(test(0.7)$es_bias_stat, 2)
  expect_lt(test(1.3)$es_bias_stat, -2)
  # It needs no breach to see that an ES is far too severe.
  expect_lt(test(3)$es_bias_p, 0.001)
})

test_that("an ES on the wrong side of 0 costs only the loss, and says so", {
  result <- backtest(sin(1:50), rep(0.5, 50), 0.4, es = c(0.1, rep(-1, 49)))
  expect_identical(result$fz_loss, NA_real_)
  expect_match(result$note, "fz_loss is NA.*wrong side of 0: 1")
  y <- sin(1:50)
  es <- c(0.1, rep(-1, 49))
  beyond <- ((es - y) / (0.5 - es))[y < 0.5]
  expect_equal(result$es_stat, positive_mean_test(beyond)[1])
  shifted <- backtest(y + 9, rep(9.5, 50), 0.4, es = es + 9)
  tests <- c("es_p", "es_bias_p")
  expect_equal(unlist(shifted[tests]), unlist(result[tests]))
  expect_false(anyNA(result[tests]))
})
