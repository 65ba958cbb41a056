market <- small_market()
positions <- data.frame(
  asset = c("a", "b", "c", "a"), value = c(2e6, 1e6, -4e5, 1e5),
  group = c("long", "long", "hedge", "hedge")
)
book <- portfolio(market, positions)

test_that("the parts are those of plain R, and sum to the risk", {
  parts <- contributions(book, 0.01)
  risk <- risk_forecast(book, 0.01)
  each <- sweep(sapply(market[2:4], simple), 2, c(2.1e6, 1e6, -4e5), "*")
  weights <- 0.99^(399:0)
  profit <- rowSums(each)
  share <- colSums(weights * sign(profit) * each) / sum(weights * abs(profit))
  expect_equal(parts$share, unname(share))
  expect_equal(c(sum(parts$VaR), sum(parts$ES)), figures_of(risk))
  expect_lt(parts$ES[3], 0)
  expect_equal(parts$marginal * parts$exposure, parts$ES)
  expect_equal(parts$alone[2], risk_by_hand(each[, 2], 0.01)[2])
})

test_that("the risk alone of many parts is the book's, scaled", {
  many <- data.frame(asset = "a", value = c(-50, 1:100), group = 0:100)
  many <- portfolio(market, many)
  expect_equal(
    contributions(many, by = "group")$alone,
    risk_forecast(many)$ES * c(50, 1:100) / 5000
  )
})

test_that("an asset may be held by two groups", {
  groups <- contributions(book, by = "group")
  marginal <- contributions(book)$marginal
  expect_equal(groups$ES, c(
    sum(marginal * c(2e6, 1e6, 0)), sum(marginal * c(1e5, 0, -4e5))
  ))
  expect_refused(
    contributions(portfolio(market, c(a = 1)), by = "group"), "no groups"
  )
})

test_that("the stress of a book is that of a plain search", {
  profit <- c(sapply(market[2:4], simple) %*% c(2.1e6, 1e6, -4e5))
  stress <- risk_forecast(book, 0.01, 10, stressed = TRUE)
  growth <- 2.7e6 / 3.5e6^2
  for (days in c(1, 10)) {
    years <- sapply(1:151, function(first) {
      factors <- embed(1 + growth * profit[first + 0:249], days)
      sums <- (apply(factors, 1, prod) - 1) / growth
      -lower_tail(sums, 0.01)
    })
    worst <- which.max(round(years[2, ], 4))
    expect_equal(figures_of(stress[days, ]), years[, worst])
    expect_equal(stress$to[days], market$date[worst + 250])
  }
})

test_that("a short position's stress is what holding it would have cost", {
  short <- portfolio(market[1:251, ], c(a = -1e6))
  losses <- 1e6 * (market$a[11:251] / market$a[1:241] - 1)
  expect_equal(
    risk_forecast(short, 0.01, 10, stressed = TRUE)$VaR[10],
    quantile(losses, 0.99, names = FALSE, type = 6)
  )
})

test_that("slips of units in a shock or a trade are named", {
  expect_warning(scenarios(book, list(up = c(a = 20))), "2,000%")
  units <- data.frame(asset = "a", quantity = 100)
  expect_message(update(portfolio(market, units), c(a = -10)), "as money")
})

test_that("the interval of a book is that of its profit", {
  profit <- c(sapply(market[2:4], simple) %*% c(2.1e6, 1e6, -4e5))
  expect_equal(
    tidy(risk_forecast(book, level = 0.9)),
    tidy(risk_forecast(cqdar(profit, asymmetry = "either"), level = 0.9))
  )
})

test_that("dates are replayed on positions that are bought and held", {
  replay <- list(past = format(market$date[c(20, 60)]))
  moves <- unlist(market[60, 2:4] / market[20, 2:4] - 1, use.names = FALSE)
  profit <- c(2.1e6, 1e6, -4e5) * moves
  expect_equal(scenarios(book, replay, by = "asset")$profit, profit)
  expect_equal(scenarios(book, replay)$profit, sum(profit))
  market$c[1:300] <- NA
  young <- scenarios(
    quietly(portfolio(market, positions)), replay, by = "asset"
  )
  expect_identical(young$filled, c(FALSE, FALSE, TRUE))
  # It is made to move twice as far as `a`, and its residuals are unknown.
  profit[3] <- -4e5 * (prod(1 + 2 * simple(market$a)[20:59]) - 1)
  expect_equal(young$profit, profit, tolerance = 0.05)
})

test_that("the others follow a shock by their regression, or stay still", {
  sums <- sapply(market[2:4], function(x) rowSums(embed(simple(x), 5)))
  slopes <- unname(coef(lm(sums ~ sums[, "a"]))[2, ])
  crash <- list(crash = c(a = -0.2))
  expect_equal(
    scenarios(book, crash, by = "asset")$profit,
    -0.2 * slopes * c(2.1e6, 1e6, -4e5)
  )
  expect_equal(scenarios(book, crash, others = "still")$profit, -0.2 * 2.1e6)
  expect_equal(
    scenarios(portfolio(market, c(b = 1)), crash)$profit, -0.2 * slopes[2]
  )
})

test_that("a foreign price and its currency are shocked apart", {
  euro <- data.frame(date = market$date, EUR = market$b / 20)
  held <- data.frame(
    asset = c("a", "EUR"), value = c(100, -40), currency = "EUR"
  )
  foreign <- quietly(portfolio(market, held, euro, "USD"))
  both <- list(both = c(a = -0.2, EUR = -0.1))
  expect_equal(scenarios(foreign, both, by = "asset")$profit, c(-28, 4))
})

test_that("a scenario that cannot be meant is refused", {
  expect_refused(scenarios(book, list(c(a = -0.2))), "name of its own")
  expect_refused(scenarios(book, list(x = c(a = -20))), "decimals")
  expect_refused(scenarios(book, list(x = c(z = -0.2))), "no prices")
  expect_refused(
    scenarios(book, list(x = c("2008-09-12", "2020-06-01"))), "run from"
  )
})
