days <- sp500_daily$date[1:150]
wide <- data.frame(
  date = days, B = sp500_daily$ret[1:150], A = sp500_daily$ret[501:650]
)
long <- data.frame(
  symbol = rep(c("B", "A"), each = 150), date = days, ret = c(wide$B, wide$A)
)

test_that("a long table is the wide one, in any order of its rows", {
  withr::local_seed(1)
  expected <- as_series(wide, several = TRUE)
  for (rows in list(1:300, order(long$date), c(1, sample(2:300)))) {
    series <- as_series(long[rows, ], several = TRUE)
    expect_identical(series, expected)
  }
  expect_identical(coef(mqdar(long, 1, 0.25)), coef(mqdar(wide, 1, 0.25)))
  later <- as_series(long[-(151:160), ], several = TRUE)
  expect_identical(later$time, days[-(1:10)])
})

test_that("symbols are found by name or by content, and stay as written", {
  keys <- list(
    what = c("F", "T"), code = c("000001", "600519"), PERMNO = c(1e5, 14593)
  )
  for (name in names(keys)) {
    table <- cbind(long, sector = "Banks")
    table$symbol <- rep(keys[[name]], each = 150)
    names(table)[1] <- name
    pieces <- split_long(table, "series")
    expect_named(pieces, format(keys[[name]], scientific = FALSE, trim = TRUE,
      justify = "none"
    ))
    expect_identical(pieces[[2]], data.frame(date = days, ret = wide$A))
  }
  three <- transform(long, symbol = rep(c("B", "NA", "A"), each = 100))
  expect_named(split_long(three, "series"), c("B", "NA", "A"))
  expect_null(split_long(wide, "series"))
  expect_null(split_long(long[1:150, ], "series"))
})

test_that("no return spans two symbols", {
  prices <- data.frame(long[1:2], open = 1, close = exp(cumsum(long$ret) / 100))
  expected <- long[-c(1, 151), c(2, 1, 3)]
  expect_equal(suppressMessages(log_returns(prices)), expected,
    ignore_attr = "row.names"
  )
  apart <- suppressMessages(log_returns(prices[c(1:75, 226:300), ]))
  expect_equal(apart$ret, long$ret[c(2:75, 227:300)])
})

test_that("a fault in a long table names its symbol and rows", {
  several <- function(y) as_series(y, several = TRUE)
  expect_refused(as_series(long), "several series.*\"B\" and \"A\"")
  expect_refused(several(long[c(1:300, 160), ]), "[(]A[)].*rows 160 and 301")
  expect_refused(several(cbind(long, x = 1)), "\"date\", \"symbol\", \"ret\"")
  long$symbol[7] <- NA
  expect_refused(several(long), "no symbol in row 7")
})

test_that("numbers that come again with every date are symbols", {
  coded <- data.frame(n = rep(c(600519, 1), each = 150), long[-1], size = 1:300)
  expect_named(split_long(coded, "series"), c("600519", "1"))
  expect_null(split_long(coded[-1], "series"))
})

test_that("no hint proposes a constant column or a volume", {
  table <- data.frame(date = days, n = 7, Volume = 1:150, x = wide$A)
  expect_refused(as_series(table), "c[(]\"date\", \"x\"[)]")
})
