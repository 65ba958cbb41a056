test_that("the path is the standardised partial sum of the signs", {
  y <- withr::with_seed(1, rnorm(401))
  path <- attr(qdar_stability(qar(y, 0, 0.5)), "path")
  before <- path$time - 1
  sums <- cumsum(sign(y - median(y)) / 2)[before]
  variance <- before * (1 - before / 401) * (1 / 4 - 1 / 401 / 6)
  expect_equal(path$statistic, sums^2 / variance, tolerance = 1e-6)
  # The 5% point of the supremum in the limit, from Andrews (1993, Table I).
  expect_equal(path$critical[1], 8.85, tolerance = 0.15)
})

test_that("a break is found, dated and drawn", {
  calm <- plain_dar(600, 1)
  dates <- as.Date("2020-01-01") + 0:599
  test <- function(y) qdar_stability(qdar(data.frame(dates, y), 1, c(0.1, 0.9)))
  expect_match(shown_text(test(calm)), "does not reject")
  found <- test(calm * rep(c(1, 2.5), c(400, 200)))
  expect_lt(found$p.value, 0.001)
  expect_lt(abs(as.numeric(found$time - dates[401])), 20)
  line <- drawn_xy(drawn_calls(plot(found)), "l")[[1]]
  expect_equal(max(line$y), found$statistic)
  expect_refused(qdar_stability(qar(calm, 1), trim = 0.5), "trim")
})
