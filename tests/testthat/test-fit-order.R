test_that("the BIC of the S&P 500 has a near tie of orders 3 and 4", {
  choice <- expect_silent(qdar_order(sp500_weekly, center = TRUE))
  measured <- c(-9924.9, -9929.7, -9938.7, -9939.0, -9929.8)
  expect_lt(max(abs(choice$bic[1:5] - measured)), 0.3)
  expect_setequal(c(choice$p, choice$near_ties), 3:4)
  expect_true(all(diff(choice$loss) <= 1e-9))
  text <- shown_text(choice)
  expect_match(text, "1,033 observations, 19 levels")
  expect_match(text, sprintf("%.2f 14\\.[0-9]{2}", choice$bic[1]))
  expect_match(text, "picks order [34] \\(near tie with [34]\\)")
  lines <- drawn_xy(drawn_calls(plot(choice)), "p")
  expect_equal(lines[[1]]$y, unname(choice$bic - min(choice$bic)))
})

test_that("all orders share the sample and the weights of the largest", {
  y <- paper_returns()
  tau <- c(0.05, 0.9)
  choice <- qdar_order(y, 4, tau)
  w <- plain_model(y, 4)$w
  plain <- t(sapply(1:4, function(p) {
    fit <- qdar(tail(y, 1039 + p), p, tau, weights = w, se = "none")
    loss <- sapply(1:2, function(k) {
      plain_loss(plain_model(y, p, 4), coef(fit)[, k], tau[k])
    })
    2 * 1039 * log(loss / 1039) + (2 * p + 1) * log(1039)
  }))
  expect_equal(unname(choice$bic_by_level), plain, tolerance = 1e-6)
  expect_equal(unname(choice$bic), rowMeans(plain), tolerance = 1e-6)
  expect_equal(choice$p, which.min(rowMeans(plain)))
})

test_that("every order keeps the further terms, and pays for them", {
  y <- paper_returns()
  x <- sin(seq_along(y))
  choice <- qdar_order(y, 2, 0.1, weights = "none", windows = 8, xreg = x)
  each <- sapply(1:2, function(p) {
    glance(qdar(y, p, 0.1, weights = "none", windows = 8, xreg = x))$BIC
  })
  expect_equal(unname(choice$bic), each)
})

test_that("the true order is found, and a choice at the edge is pointed out", {
  y <- plain_dar(600, 1)
  expect_equal(qdar_order(y, 4)$p, 1)
  expect_match(shown_text(qdar_order(y, 1, 0.1)), "raise max_p")
})

test_that("qdar_order() refuses and warns as qdar() does", {
  y <- paper_returns()
  expect_refused(qdar_order(y[1:40]), "smaller `max_p`")
  expect_refused(qdar_order(y, 0), "max_p")
  expect_refused(qdar_order(sign(y), 2), "full rank")
  expect_warning(qdar_order(y * 100, 3, 0.1), class = "qdar_warning_weights")
  control <- qdar_control(max_iterations = 1, effort = 0)
  expect_warning(qdar_order(y, 3, 0.25, control = control), "not converge")
})
