# Five series, of which the second passes its scale to the first, and the fourth
# its location to the third.
sparse_system <- function(n) {
  y <- matrix(rnorm(5 * n), n, dimnames = list(NULL, letters[1:5]))
  for (t in 2:n) {
    last <- y[t - 1, ]
    h <- 1 + 0.1 * last^2 + c(0.5 * last[2]^2, 0, 0, 0, 0)
    y[t, ] <- y[t, ] * sqrt(h) + c(0, 0, 0.4 * last[4], 0, 0)
  }
  y
}
y <- withr::with_seed(14, sparse_system(1500))
own <- rbind(diag(5), 1, diag(5)) == 1

test_that("the lasso finds the true links and no others", {
  theta <- coef(mqdar(y, tau = 0.1, penalty = "lasso", lambda = 3.5))
  found <- which(theta != 0 & !own, arr.ind = TRUE)
  expect_identical(
    paste(rownames(found), colnames(theta)[found[, 2]]),
    c("beta1_b a", "phi1_d c")
  )
  expect_true(all(theta[own] != 0))
})

test_that("without spillovers each equation is a fit to its own lags", {
  fit <- mqdar(y, tau = 0.1, penalty = "lasso", lambda = Inf)
  w <- (1 + rowMeans(abs(y[-nrow(y), ])^3))^(-1 / 3)
  expect_equal(fit$equations$a$weights, w)
  alone <- qdar(y[, "c"], 1, 0.1, weights = c(NA, w))
  expect_equal(unname(coef(fit)[own[, 3], "c"]), unname(coef(alone)))
})

test_that("a fit of rank one is a diagonal plus one factor", {
  fit <- mqdar(y, tau = 0.1, rank = 1, lambda = 0.1)
  for (part in c("location", "scale")) {
    of_part <- function(table) table[table$part == part, ]
    product <- outer(
      of_part(fit$shrinkage$factors)$weight,
      of_part(fit$shrinkage$loadings)$loading
    )
    block <- coef(fit)[if (part == "location") 1:5 else 7:11, ]
    expect_equal(block[diag(5) == 0], product[diag(5) == 0])
    expect_gt(max(abs(product)), 0)
  }
})

for (option in list(list(penalty = "lasso"), list(rank = 1))) {
  fit <- do.call(mqdar, c(list(y, tau = 0.1, weight_scale = "auto"), option))

  test_that(paste(names(option), "forecasts by the formula, without errors"), {
    theta <- coef(fit)
    last <- y[nrow(y), ]
    h <- c(c(1, last^2) %*% theta[6:11, ])
    forecast <- predict(fit)
    expect_equal(
      forecast$quantile, c(last %*% theta[1:5, ]) + sign(h) * sqrt(abs(h))
    )
    expect_true(all(is.na(c(tidy(fit)$std.error, forecast$std.error))))
    expect_refused(vcov(fit), "selected")
    expect_refused(confint(fit, method = "profile"), "selected")
    expect_true(all(is.finite(diagnose(fit, nsim = 200)$tests$p.value)))
    expect_equal(mean(augment(fit)$.hit), 0.1, tolerance = 0.1)
  })

  test_that(paste(names(option), "takes the least loss, in any unit"), {
    tried <- fit$shrinkage$validation
    for (path in split(tried, tried$target)) {
      expect_identical(which(path$chosen), which.min(path$loss))
    }
    scaled <- update(fit, y = 128 * y)
    expect_equal(scaled$shrinkage$penalties, fit$shrinkage$penalties)
    expect_equal(
      predict(scaled)$quantile, 128 * predict(fit)$quantile,
      tolerance = 1e-4
    )
  })
}

test_that("the weights keep their sample as the series grow in number", {
  many <- withr::with_seed(1, matrix(rt(60 * 300, 4), 300))
  w <- mqdar(many, tau = 0.1, penalty = "lasso", lambda = Inf)$equations[[1]]
  expect_gt(sum(w$weights)^2 / sum(w$weights^2), 250)
})

test_that("a dense fit that is too large for its tail names the remedies", {
  expect_warning(mqdar(y[1:200, ], se = "none"), "lasso.*rank")
})

test_that("bad options are refused by name", {
  expect_refused(mqdar(y, penalty = "ridge"), "`penalty`")
  expect_refused(mqdar(y, rank = 5), "`rank`")
  expect_refused(mqdar(y, rank = 1, lambda = -1), "`lambda`")
  expect_refused(mqdar(y, lambda = 1), "`lambda`")
  expect_warning(mqdar(y, rank = 1, lambda = 3, se = "bootstrap"), "ignored")
})
