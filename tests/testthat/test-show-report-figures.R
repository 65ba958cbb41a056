report_of <- function(y, ..., n.ahead = 1) {
  suppressMessages(risk_report(y, NULL, ..., n.ahead = n.ahead))
}
prices_of <- function(returns) exp(cumsum(c(0, returns)) / 100)

test_that("a loss on prices is a percent of the position, long or short", {
  y <- 25 * sp500_daily$ret[2000:2220]
  prices <- prices_of(y)
  fit <- suppressWarnings(cqdar(y), classes = "qdar_warning")
  for (side in c("long", "short")) {
    risk <- report_of(prices, values = "prices", side = side, n.ahead = 10)$risk
    sign <- c(long = -1, short = 1)[[side]]
    # The mean over the tail, from the quantiles at the middles of 500 slices.
    levels <- c(0.01, 0.01 * (1:500 - 0.5) / 500)
    moves <- sign * risk_forecast(fit, levels, side = side)$VaR
    losses <- sign * 100 * (exp(moves / 100) - 1)
    expect_equal(risk$VaR[1], losses[1], tolerance = 1e-6)
    if (side == "long") {
      expect_equal(risk$ES[1], mean(losses[-1]), tolerance = 0.005)
    }
    expect_gt(risk$log_VaR[1], 100)
    expect_identical(all(figures_of(risk) <= 100), side == "long")
  }
})

test_that("the ES in percent is that of a lognormal price", {
  sigma <- 0.2
  normal <- function(alpha) {
    z <- qnorm(alpha)
    data.frame(
      horizon = 1, alpha, VaR = -100 * sigma * z,
      ES = 100 * sigma * dnorm(z) / alpha
    )
  }
  alpha <- c(0.01, 0.05)
  for (side in c("long", "short")) {
    sign <- c(long = -1, short = 1)[[side]]
    price <- exp(sigma^2 / 2) * pnorm(qnorm(alpha) + sign * sigma) / alpha
    risk <- in_percent(normal(alpha), normal, side)
    expect_equal(risk$ES, sign * 100 * (price - 1), tolerance = 5e-4)
    expect_identical(risk$log_ES, normal(alpha)$ES)
  }
})

test_that("the figures and their changes are those after set.seed(1)", {
  y <- sp500_daily[1:300, ]
  seeded <- function(y) {
    risk <- withr::with_seed(1, risk_forecast(y, c(0.01, 0.025), 5))
    figures_of(risk[risk$horizon %in% c(1, 5), ])
  }
  report <- report_of(y, n.ahead = 5)
  expect_equal(figures_of(report$risk), seeded(y))
  expect_equal(figures_of(report$change), seeded(y) - seeded(y[-300, ]))
  expect_identical(report$span, y$date[c(1, 300)])
  expect_identical(report$backtest, list(window = 250L, needs = 350L))

  withr::local_seed(2, .rng_kind = "Wichmann-Hill")
  state <- .Random.seed
  again <- report_of(y, n.ahead = 5)
  expect_identical(.Random.seed, state)
  drawn <- c("risk", "change", "diagnostics")
  expect_identical(again[drawn], report[drawn])
})

test_that("the backtest counts what plain R counts, in a year of weeks", {
  y <- sp500_weekly[1:420, ]
  report <- report_of(y, alpha = 0.05, side = "short")
  expect_identical(list(report$period, report$year), list("week", 52L))
  past <- report$backtest
  actual <- y$ret[251:420]
  roll <- function(...) roll_forecast(y, tau = 0.95, start = 251, ...)$quantile
  var <- cbind(roll(model = "cqdar"), roll(model = "hs", window = 250))
  breach <- unname(actual > var)
  expect_equal(past$tests$breaches, colSums(breach))
  expect_equal(past$recent$breaches, colSums(tail(breach, 52)))
  loss <- unname(colMeans((actual - var) * (breach - 0.05)))
  expect_equal(past$gain, 1 - loss[1] / loss[2])
  expect_equal(past$breaches$loss, actual[breach[, 1]])
  expect_equal(past$breaches$VaR, unname(var[breach[, 1], 1]))
})

test_that("a short position is breached by rises, even at the median", {
  past <- report_of(sp500_daily[1:350, ], alpha = 0.5, side = "short")$backtest
  expect_identical(past$tests$n, c(100L, 100L))
  expect_true(all(past$breaches$actual > past$breaches$quantile))
})

test_that("the stress of monthly prices is their worst twelve months", {
  y <- sp500_weekly$ret[1:120]
  prices <- ts(prices_of(y), 1990, frequency = 12)
  stress <- report_of(prices, values = "prices", alpha = 0.025)$stress
  expect_equal(stress$VaR, -100 * expm1(min(y) / 100))
  expect_equal(stress$to - stress$from, 11 / 12)
  expect_match(attr(stress, "note"), "^A year has only 12")
  expect_match(report_of(y)$stress, "needs a year")
  wild <- prices_of(25 * sp500_daily$ret[2000:2300])
  expect_match(report_of(wild, values = "prices")$stress, "too large")
})

test_that("a book's totals leave out sensitivities, and its parts add up", {
  book <- portfolio(small_market(), data.frame(
    asset = c("a", "b", "c", "yield"), value = c(300, -100, 0, NA),
    sensitivity = c(NA, NA, NA, -40), group = c("stocks", NA, "none", "bonds")
  ))
  report <- report_of(book, side = "short")
  expect_identical(report$book$totals, c(long = 100, short = 300, net = -200))
  expect_identical(c(report$book$positions, report$book$levels), c(3L, 1L))
  groups <- report$contributions$group
  expect_identical(groups$group, c("stocks", "(no group)", "bonds"))
  expect_identical(groups$level, c(FALSE, FALSE, TRUE))
  short <- risk_forecast(book, 0.01, side = "short")
  expect_equal(c(sum(groups$VaR), sum(groups$ES)), figures_of(short))
})

test_that("positions of under 100 days are tested as if held throughout", {
  market <- small_market()
  opened <- function(row) {
    held <- data.frame(asset = "a", value = 100, date = market$date[row])
    report_of(portfolio(market, held))
  }
  tested <- function(report) with(report$backtest, list(as_held, tests$n))
  expect_identical(tested(opened(301)), list(TRUE, c(100L, 100L)))
  expect_identical(tested(opened(302)), list(FALSE, c(150L, 150L)))
  expect_match(opened(401)$change, "held nothing")
})

test_that("a fault that several steps find is noted once", {
  y <- sp500_daily[1:400, ]
  y$ret[100] <- -99.99
  noticed <- expect_silent(risk_report(y, NULL, n.ahead = 1))$noticed
  expect_length(grep("code for a missing value", noticed), 1)
})

test_that("a fund's figures are those of the functions", {
  market <- small_market(300)
  held <- data.frame(asset = c("a", "b"), quantity = 1:2, sector = c("x", "y"))
  fund <- book_of(market, held, nav = 100, benchmark = "c")
  before <- book_of(market[1:290, ], held[1, ])
  limits <- data.frame(
    measure = "VaR_nav", limit = 1, alpha = 0.01, n.ahead = 2
  )
  report <- report_of(fund,
    n.ahead = 2, limits = limits, from = before, by = "sector"
  )
  expect_equal(report$limits$value, report$risk$VaR_nav[3])
  expect_identical(report$causes, risk_change(fund, before, 0.01))
  expect_equal(sum(report$causes$total), report$change$VaR[1])
  slow <- quietly(risk_forecast(fund, c(0.01, 0.025), 2, model = "hs"))
  expect_equal(figures_of(report$slow), figures_of(slow))
  expect_named(report$contributions, c("sector", "asset"))
  expect_refused(report_of(fund, from = "2030-01-01"), "no close")
  expect_refused(report_of(market$a, limits = limits), "a book.*`limits`")
})

test_that("a large book is tested on fewer days, as a run would test them", {
  withr::local_seed(1)
  prices <- apply(1 + matrix(rnorm(701 * 400, 0, 0.01), 701), 2, cumprod)
  colnames(prices) <- paste0("x", 1:400)
  prices[1:600, 1] <- NA
  book <- book_of(prices, colMeans(prices[601:701, ]))
  tests <- report_of(book)$backtest$tests
  expect_identical(tests$n, c(312L, 312L))
  hs <- quietly(roll_forecast(book, NULL, 0.01, 389, "hs", 250))
  expect_equal(tests$loss[2], backtest(hs)$loss)
})
