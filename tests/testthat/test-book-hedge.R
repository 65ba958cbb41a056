test_that("the hedge is the weighted median regression of quantreg", {
  skip_if_not_installed("quantreg")
  market <- small_market()
  book <- portfolio(market, c(a = 1e6), levels = "yield")
  trades <- hedge(book, c("b", "yield", "c"))
  moves <- cbind(simple(market$b), diff(market$yield), simple(market$c))
  exact <- quantreg::rq.wfit(moves, -1e6 * simple(market$a),
    weights = 0.99^(399:0)
  )$coefficients
  expect_equal(c(trades$value[-2], trades$sensitivity[2]), exact[c(1, 3, 2)])
  after <- update(book, trade = trades)
  expect_equal(
    figures_of(attr(trades, "risk")),
    c(rbind(figures_of(risk_forecast(book)), figures_of(risk_forecast(after))))
  )
})

test_that("on normal returns it is near the closed form, and has no share", {
  withr::local_seed(1)
  covariance <- 1e-4 * matrix(c(4, 1.5, 1.2, 1.5, 1, 0.3, 1.2, 0.3, 1), 3)
  found <- replicate(30, {
    returns <- matrix(rnorm(1800), 600) %*% chol(covariance)
    colnames(returns) <- c("own", "a", "b")
    book <- portfolio(returns = returns, positions = c(own = 1))
    trades <- hedge(book, c("a", "b"))
    c(trades$value, contributions(update(book, trades))$share[-1])
  })
  exact <- -solve(covariance[-1, -1], covariance[-1, 1])
  expect_equal(rowMeans(found[1:2, ]), exact, tolerance = 0.03)
  expect_lt(max(abs(found[3:4, ])), 0.06)
})

test_that("any book can make its hedge", {
  market <- sample_market("2009-12-22")
  dated <- data.frame(
    asset = "FTSE", quantity = 100, currency = "GBP", date = market$date[9]
  )
  abroad <- data.frame(asset = c("DAX", "GBP"), currency = c("EUR", NA))
  for (case in list(
    list(book_of(market, dated, market, "USD"), abroad),
    list(book_of(market, c(SP500 = 1), kind = "weight"), "NASDAQ"),
    list(book_of(market, c(SP500 = 1), kind = "weight", nav = 7), "NASDAQ")
  )) {
    trades <- quietly(hedge(case[[1]], case[[2]], alpha = 0.01))
    risk <- attr(trades, "risk")$VaR
    after <- quietly(risk_forecast(update(case[[1]], trades), 0.01))$VaR
    expect_equal(risk[2], after)
    expect_lt(risk[2], 0.7 * risk[1])
  }
  whole <- hedge(portfolio(small_market(), c(a = 5)), "a")
  expect_equal(c(whole$value, attr(whole, "risk")$ES[2]), c(-5, 0))
})

test_that("instruments that cannot serve are named", {
  market <- transform(small_market(), twin = 2 * b, late = replace(c, 401, NA))
  book <- portfolio(market, c(a = 1))
  expect_refused(hedge(book), "must name")
  expect_refused(hedge(book, "z"), "no prices")
  expect_refused(hedge(book, c("b", "twin")), "cannot tell apart")
  expect_warning(hedge(book, "late"), "no new price.*late")
})

test_that("the print leaves empty cells blank, but not the ticker NA", {
  market <- small_market()
  names(market)[3] <- "NA"
  book <- portfolio(market, c(a = 1e6), levels = "yield")
  expect_match(
    printed(hedge(book, c("NA", "yield"))),
    "sensitivity NA [-0-9,]+ yield [-0-9,]+ The"
  )
})
