# Three independent stocks, whose daily returns have a standard deviation of 1%.
# Every 21st day of `a` and of `b` is four times as wide. That of `a` is next.
days <- working_days(2200)
rows <- list(a = seq(21, 2200, 21), b = seq(10, 2200, 21), c = NULL)
prices <- data.frame(date = days[1:2099], Map(function(rows, seed) {
  returns <- with_pattern(days[1:2099], 1 + 3 * 1:2099 %in% rows, seed)$ret
  100 * cumprod(1 + returns / 100)
}, rows, 1:3))
events <- data.frame(
  date = days[unlist(rows)], asset = rep(names(rows), lengths(rows))
)
held <- c(a = 100, b = -100, c = 200)
book <- portfolio(prices, held, events = events)

test_that("an asset's event adds its variance to the book's", {
  ordinary <- portfolio(
    prices, held, events = events[events$date < days[2100], ]
  )
  expect_equal(var_at(book) / var_at(ordinary), sqrt(21 / 6), tolerance = 0.15)
  expect_equal(var_at(ordinary), qnorm(0.99) * sqrt(6), tolerance = 0.2)
  expect_identical(var_at(ordinary, events = events), var_at(book))
  expect_identical(
    var_at(portfolio(prices, held), events = events), var_at(book)
  )
  set.seed(1)
  sums <- var_at(book, n.ahead = 11)
  expect_equal(
    sums[c(10, 11)] / sums[1], sqrt(c(75, 96) / 21), tolerance = 0.15
  )
})

test_that("a book of one asset has the VaR of that series", {
  profit <- data.frame(date = prices$date[-1], ret = 100 * simple(prices$a))
  own <- events$date[events$asset == "a"]
  wanted <- var_at(cqdar(profit, events = own, asymmetry = "either"))
  expect_equal(
    var_of(prices, c(a = 100), events = events), wanted, tolerance = 0.02
  )
  # Without an asset, the events are the whole book's.
  expect_equal(var_of(prices, c(a = 100), events = own), wanted)
})

test_that("events of what is not held, or hardly, change nothing", {
  expect_equal(
    var_of(prices, c(c = 100), events = events), var_of(prices, c(c = 100))
  )
  expect_equal(
    var_of(prices, c(c = 1e6, a = 1), events = events), var_of(
      prices, c(c = 1e6)
    ),
    tolerance = 1e-4
  )
  traded <- update(portfolio(prices, held[-1], events = events), held[1])
  expect_equal(var_at(traded), var_at(book))
})

test_that("contributions show an event in the position that has it", {
  parts <- contributions(book, 0.01)
  expect_equal(sum(parts$VaR), var_at(book))
  expect_lt(max(abs(parts$share - c(16, 1, 4) / 21)), 0.07)
  expect_equal(parts$alone / parts$alone[3], c(2, 0.5, 1), tolerance = 0.25)
  expect_match(printed(parts), paste(days[2100], "\\(a\\)"))
  split <- data.frame(
    asset = c("a", "a", "b", "c"), value = c(150, -50, -100, 200),
    group = c("x", "y", "z", "z")
  )
  groups <- contributions(
    portfolio(prices, split, events = events), 0.01, "group"
  )
  expect_equal(groups$VaR[1:2], c(1.5, -0.5) * parts$VaR[1])
  # With over 100 parts, the figures alone are approximated.
  lots <- data.frame(asset = rep(names(held), c(1, 1, 100)), group = 1:102)
  lots$value <- c(100, -100, rep(2, 100))
  many <- contributions(portfolio(prices, lots, events = events), 0.01, "group")
  expect_equal(many$alone[1:3], parts$alone / c(1, 1, 100), tolerance = 0.25)
})

test_that("a run of a book forecasts what the book of each close did", {
  both <- rbind(events, data.frame(date = days[seq(7, 2200, 30)], asset = NA))
  run <- roll_forecast(
    portfolio(prices, held), tau = 0.01, start = 2074, events = both
  )
  then <- vapply(2074:2099, function(last) {
    var_of(prices[1:last, ], held, events = both)
  }, 0)
  expect_equal(-c(run$quantile, run$ahead$quantile), then)
  expect_identical(update(run)$quantile, run$quantile)
  expect_match(printed(predict(run)), "Events in the horizon")
  set.seed(1)
  sums <- roll_forecast(book, tau = 0.01, start = 2096, n.ahead = 2)
  expect_equal(
    -c(sums$ahead$quantile), var_at(book, n.ahead = 2)[2], tolerance = 0.05
  )
  by_hs <- function(x) roll_forecast(x, model = "hs", start = 2090)$quantile
  expect_identical(by_hs(book), by_hs(portfolio(prices, held)))
})

test_that("a book allows for its calendar, in a run too", {
  date <- as.Date("2020-01-06") + 0:698
  returns <- with_pattern(date, c(1, 1, 1, 1, 1, 0.2, 0.2) / 100)
  coin <- function(n) {
    portfolio(returns = returns[1:n, ], positions = c(ret = 100))
  }
  expect_lt(var_at(coin(699)), var_at(coin(696)) / 3)
  run <- roll_forecast(coin(699), tau = 0.01, start = 697)
  expect_equal(-c(run$quantile), vapply(696:698, \(n) var_at(coin(n)), 0))
})

test_that("events before an asset's first price do not dilute its factor", {
  young <- transform(prices, a = replace(a, 1:1800, NA))
  later <- events[events$asset == "b" | events$date > days[1801], ]
  expect_identical(
    var_of(young, held, events = events), var_of(young, held, events = later)
  )
  expect_gt(var_of(young, held, events = events), 1.4 * var_of(young, held))
})

test_that("a misspelt asset and a short history are warned of", {
  other <- transform(events, asset = sub("b", "b.N", asset))
  expect_warning(portfolio(prices, held[1:2], events = other), "for b, .*b.N",
    class = "qdar_warning_events"
  )
  expect_no_warning(portfolio(prices, held[1], events = other))
  expect_warning(
    short <- portfolio(tail(prices, 130), held[1], events = events), "6 \\(a\\)"
  )
  expect_match(printed(quietly(risk_forecast(short))), "too few past events")
  expect_refused(portfolio(prices[-1], held, events = events), "have no dates")
})

test_that("the report of a book has its events", {
  short <- portfolio(tail(prices, 360), held)
  report <- risk_report(short, NULL, n.ahead = 1, alpha = 0.01, events = events)
  expect_identical(report$risk$VaR, var_at(short, events = events))
  expect_gt(report$change$VaR, report$risk$VaR / 4)
  expect_match(report$known_days[1], "\\(a\\)")
})
