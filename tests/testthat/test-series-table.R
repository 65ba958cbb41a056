# A file, and the data frame that read.csv() makes of it, must be read alike.
both_ways <- function(lines, read = identity) {
  lapply(
    list(file = read_lines(lines), frame = read_lines_with(lines)),
    function(table) suppressMessages(read(table))
  )
}
checked <- function(table) as_series(table)[c("values", "time")]
days <- sp500_daily$date[1:600]
ret <- round(sp500_daily$ret[1:600], 2)

test_that("a file and its data frame give one series, in any form", {
  withr::local_seed(31)
  serial <- function(date) as.integer(date) + 25569L
  # The close in New York, which moves in UTC with summer time.
  closing <- function(date) {
    sprintf("%.0f", as.POSIXct(paste(date, "16:00"), "America/New_York"))
  }
  headers <- c(
    "date", "tradedate", "trade_date", "Datum", "open_time", "Trading Day",
    "timestamp", "when"
  )
  for (write in c(date_writers, serial, closing)) {
    for (header in headers) {
      prices <- random_prices(sample(25:60, 1))
      rows <- seq_len(nrow(prices))
      if (runif(1) < 0.5) rows <- rev(rows)
      form <- sample(c("%s", "\"$%s\"", "\"%s USD\""), 1)
      cells <- list(
        sprintf("\"%s\"", write(prices$date)), sprintf(form, prices$close)
      )
      lines <- c(
        paste0(header, ",close"), do.call(paste, c(cells, sep = ","))[rows]
      )
      expected <- list(values = prices$close, time = prices$date)
      expect_identical(
        both_ways(lines, checked), list(file = expected, frame = expected),
        info = toString(lines[1:2])
      )
    }
  }
})

test_that("a numeric tradedate dates the returns of prices", {
  close <- 100 + 1:30
  lines <- c("tradedate,close", rev(paste0(42700 + 1:30, ",", close)))
  for (returns in both_ways(lines, log_returns)) {
    expect_identical(returns$date, as.Date("2016-11-26") + 2:30)
    expect_equal(returns$ret, 100 * diff(log(close)))
  }
})

test_that("times in several columns, or with offsets, are read alike", {
  expect_times <- function(header, cells, time) {
    lines <- c(paste0(header, ",x"), paste0(cells, ",", seq_along(cells) / 2))
    for (series in both_ways(lines, checked)) {
      expect_identical(series$time, time)
    }
  }
  day <- days[1:40]
  expect_times("year,month,day", format(day, "%Y,%m,%d"), day)
  time <- as.POSIXct(paste(rep(day, each = 2), c("09:30", "16:00")), "UTC")
  for (form in c("%F,%H:%M", "%Y%m%d,%H%M%S", "%F,%H%M")) {
    expect_times("date,time", format(time, form), time)
  }
  time <- as.POSIXct(format(time), "America/New_York")
  expect_times("date", format(time, "%FT%T%z"), time)
})

test_that("a header that says date outranks a guess", {
  table <- data.frame(id = 1e4 + 1:30, date = 42700 + 1:30, close = 1:30)
  returns <- suppressMessages(log_returns(table))
  expect_identical(returns$date, as.Date("2016-11-26") + 2:30)
})

test_that("prices that only rise are no dates", {
  table <- data.frame(close = 40000 + 1:30, volume = 30:1)
  returns <- suppressMessages(log_returns(table))
  expect_equal(returns, data.frame(ret = 100 * diff(log(table$close))))
})

test_that("a trend or a part of the calendar stays a regressor", {
  regressors <- list(
    data.frame(level = 40000 + 1:30, x = 0.5),
    data.frame(time_trend = 1:30, x = 0.5),
    data.frame(year = rep(2001:2003, each = 10), month = 1:10),
    data.frame(date = days[1:30], time = 1:30, x = 0.5)
  )
  for (x in regressors) {
    aligned <- align_to_series(x, as_series(ret[1:30]), "xreg")
    expect_identical(colnames(aligned), setdiff(names(x), "date"))
  }
})

test_that("a value that looks like a code is kept, and is warned of", {
  for (code in c(-9.99, -44, -99, -99.99, -999)) {
    y <- data.frame(date = days, ret = replace(ret / 2, 600, code))
    lines <- c("date,ret", paste0(days, ",", y$ret))
    expect_warning(read <- read_lines(lines), class = "qdar_warning_codes")
    expect_equal(read, y)
    expect_identical(read_lines(lines, na = code)$ret[600], NA_real_)
  }
  lines <- c("date,ret", paste0(days, ",", replace(ret / 2, 600, -9.99)))
  var <- suppressWarnings(both_ways(lines, function(y) risk_forecast(y)$VaR))
  expect_identical(var$file, var$frame)
  expect_gt(var$file, 2 * risk_forecast(ret[-600] / 2)$VaR)
})

test_that("a true code gives no number in silence", {
  # A true loss lies beyond the code.
  coded <- replace(ret, c(1:50, 300), c(rep(-99.99, 50), -100))
  lines <- c("date,ret", paste0(days, ",", coded))
  uses <- list(
    function(x) qar(x, 1), function(x) qar(ret, 1, xreg = x$ret),
    function(x) as_panel(x, "prices"), function(x) read_as(x, "levels", FALSE)
  )
  for (table in suppressWarnings(both_ways(lines))) {
    for (use in uses) {
      expect_true("qdar_warning_codes" %in% warning_classes(use(table)))
    }
  }
  declared <- c("Missing data are indicated by -99.99 or -999.", "", lines)
  expect_identical(
    expect_no_warning(read_lines(declared))$ret, replace(coded, 1:50, NA)
  )
})
