test_that("a tabulated series earns and moves as the plain one does", {
  withr::local_seed(1)
  values <- replicate(
    3, replace(cumprod(1 + rnorm(60) / 50), sample(60, 15), NA)
  )
  values[1:5, 1] <- NA
  plain <- list(values = values, is_level = c(FALSE, TRUE, FALSE))
  tabled <- c(plain, list(tables = lapply(1:3, function(j) {
    cpp_tabulate_quotes(values[, j], j == 2)
  })))
  assets <- list(
    series = c(1L, 2L, 1L, NA), rate = c(NA, NA, 3L, 3L), is_funded = !1:4 == 2
  )
  for (rows in list(1:60, sort(sample(60, 40)))) {
    of <- function(market) {
      list(
        unit_profits(market, assets, rows), cpp_move_sizes(market, 1:3, rows),
        unit_profits(market, assets, rows, 3L)
      )
    }
    expect_identical(of(tabled), of(plain))
  }
})

test_that("a young series' regression is least squares, shrunk to its peers", {
  withr::local_seed(2)
  peers <- matrix(rnorm(800), 40) + rnorm(40)
  x <- cbind(rowMeans(peers), peers)
  y <- 2 * peers[, 7] + rnorm(40, 0, 0.7)
  fit <- cpp_fill_regression(y, x, 3L, peers, NA)
  expect_identical(fit$singles, 7L)

  size <- function(x) sqrt(mean(x^2))
  cosine <- function(a, b) mean(a * b) / size(a) / size(b)
  own <- sweep(peers, 2, apply(peers, 2, size), "/")
  prior <- mean(apply(own, 2, function(one) cosine(one, rowSums(own) - one)))
  plain <- lm(y ~ 0 + x[, c(1, 8)])
  rest <- sum(residuals(plain)^2) / sum(y^2)
  weight <- 60 * rest / (40 + 60 * rest)
  observed <- cosine(y, x[, 1])
  shrunk <- observed + weight * (prior - observed)
  shift <- weight * mean(log(apply(peers, 2, size) / size(y)))
  shift <- sign(shift) * min(abs(shift), sqrt(rest / 40))
  added <- (shrunk * exp(shift) - observed) * size(y) / size(x[, 1])
  expect_equal(fit$slopes, unname(coef(plain)) + c(added, 0))
  kept <- 1 - max(shrunk^2 - observed^2, 0) / rest
  expect_equal(fit$residuals, sqrt(kept) * unname(residuals(plain)))
})

test_that("recycled residuals come with either sign, and swell in a crash", {
  calm <- cpp_recycled_residuals(1:5, rep(1, 5000), rep(1, 5))
  expect_equal(c(table(calm)) / 5000, tolerance = 0.1, setNames(
    rep(0.1, 10), c(-5:-1, 1:5)
  ))
  crash <- cpp_recycled_residuals(1:5, rep(3, 5000), rep(1, 5))
  expect_equal(crash / calm, sqrt((1 + (3 - 2 * 0.94^(1:5000))^2) / 2))
})
