market <- small_market()
sums <- function(change) unname(colSums(change[-1]))
tripled <- data.frame(
  asset = c("a", "b", "c", "a"), quantity = c(300, 500, -50, 600),
  date = market$date[c(1, 1, 1, 401)]
)

test_that("the causes are three steps from one VaR to the other", {
  book <- portfolio(market, trades = tripled)
  for (row in c(400, 350)) {
    from <- if (row < 400) market$date[row]
    change <- risk_change(book, from, 0.01)
    at <- function(row) unlist(market[row, 2:4]) * tripled$quantity[1:3]
    var <- c(
      var_of(market[1:row, ], at(row)), var_of(market, at(row)),
      var_of(market, at(401)), var_of(market, at(401) * c(3, 1, 1))
    )
    expect_equal(sums(change), c(rev(diff(var)), var[4] - var[1]))
    expect_equal(change$total, unname(rowSums(change[2:4])))
    expect_identical(change$trades[-1], c(0, 0))
    expect_equal(unname(attr(change, "VaR")), var[c(1, 4)])
  }
})

test_that("two trades share their effect as they do for a normal VaR", {
  covariance <- matrix(c(4, 1, 1, 2), 2)
  normal <- function(exposure) {
    var <- sqrt(sum(exposure * covariance %*% exposure))
    marginal <- c(covariance %*% exposure) / var
    list(exposure = exposure, VaR = var, marginal = marginal, size = 1:2)
  }
  # The variance goes from 8 to 32: by 2 * 16 for one, and -2 * 4 for the other.
  expect_equal(
    exposure_effects(normal(c(1, 1)), normal(c(3, -1))),
    c(32, -8) / (sqrt(8) + sqrt(32))
  )
})

test_that("an earlier export may hold other assets", {
  before <- portfolio(market[1:395, ], c(a = 100, c = 50))
  book <- portfolio(market, c(b = 70, a = 100))
  change <- risk_change(book, before)
  expect_identical(change$asset, c("b", "a", "c"))
  expect_identical(sign(change$trades), c(1, 0, -1))
  expect_identical(change$prices, numeric(3))
  expect_equal(
    sum(change$total), risk_forecast(book)$VaR - risk_forecast(before)$VaR
  )
  expect_equal(sums(risk_change(book, book)), numeric(4))
  expect_match(printed(risk_change(book)), "no dates, so they show no trades")
  expect_refused(risk_change(before, book), "no later")
  weights <- portfolio(market, c(a = 1), kind = "weight")
  expect_refused(risk_change(book, weights), "same money")
})

test_that("a book that was sold, or grew with its fund, still adds up", {
  sold <- portfolio(market, data.frame(
    asset = "a", value = c(5, 0), date = market$date[c(1, 401)]
  ))
  change <- risk_change(sold)
  expect_equal(change$total, -risk_forecast(update(sold, as_of = 400))$VaR)
  fund <- function(nav) portfolio(market, c(a = 1), kind = "weight", nav = nav)
  var <- risk_forecast(fund(10))$VaR
  expect_equal(sums(risk_change(fund(20), fund(10))), c(var, 0, 0, var))
})
