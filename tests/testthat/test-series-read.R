days <- as.Date(c("2023-01-30", "2023-01-31", "2023-02-01"))

test_that("a series written in a random layout is read back", {
  withr::local_seed(15)
  for (case in 1:80) {
    prices <- random_prices(sample(25:60, 1))
    lines <- random_layout(prices)
    path <- file_of(lines,
      encoding = sample(c("UTF-8", "UTF-16LE", "UTF-16"), 1),
      eol = sample(c("\n", "\r\n", "\r"), 1)
    )
    read <- suppressMessages(read_series(path))
    expect_equal(unname(read), unname(prices), info = toString(lines[1:5]))
  }
})

test_that("one line says what was assumed", {
  path <- file_of(c(
    "Datum;Er\u00f6ffnung;Schluss", "01.02.2023;1.003,5;-",
    "31.01.2023;2;1.002", "30.01.2023;3;999,25"
  ), "CP1252")
  said <- expect_message(read <- read_series(path), class = "qdar_message_read")
  expect_identical(conditionMessage(said), paste(
    "Read 3 rows: encoding CP1252; semicolons; \"31.01.2023\" is 2023-01-31;",
    "decimal comma; \"-\" for missing; sorted oldest first."
  ))
  expect_identical(names(read), c("date", "Er\u00f6ffnung", "Schluss"))
  expect_identical(read$Schluss, c(999.25, 1002, NA))
})

test_that("code pages are told by their words", {
  headers <- c(
    CP1251 = "\u0414\u0430\u0442\u0430;\u0426\u0435\u043d\u0430",
    CP932 = "\u65e5\u4ed8;\u7d42\u5024",
    GB18030 = "\u65e5\u671f;\u6536\u76d8\u4ef7"
  )
  for (page in names(headers)) {
    path <- file_of(c(headers[[page]], paste0(days, ";", 1:3)), page)
    read <- suppressMessages(read_series(path))
    expect_identical(names(read)[2], sub(".*;", "", headers[[page]]))
  }
})

test_that("what is ambiguous is refused, and an argument settles it", {
  lines <- c("Date\tClose", paste0(days, "\t1,", 234:236))
  expect_error(read_lines(lines), "1,234.*line 2.*dec", class = "qdar_error")
  expect_identical(read_lines(lines, dec = ".")$Close, c(1234, 1235, 1236))
  expect_identical(read_lines(lines, dec = ",")$Close, c(1.234, 1.235, 1.236))

  lines <- c("Date,Close", paste0("0", 1:3, "/02/2023,", 7:9))
  expect_error(read_lines(lines), "date_order", class = "qdar_error_dates")
  expect_identical(
    read_lines(lines, date_order = "dmy")$date, as.Date("2023-02-01") + 0:2
  )
  expect_identical(
    read_lines(lines, date_order = "mdy")$date,
    as.Date(c("2023-01-02", "2023-02-02", "2023-03-02"))
  )
})

test_that("of several header rows the one with the names is taken", {
  read <- read_lines(c(
    "Price,Close,Close,High", "Ticker,A,B,A", "Date,,,", paste0(days, ",1,2,3")
  ))
  expect_named(read, c("date", "Close A", "Close B", "High"))
})

test_that("prices without a header are named by their bounds", {
  read <- read_lines(paste0(days, ",10.5,12.5,9.5,", c(11, 10, 12)))
  expect_named(read, c("date", "open", "high", "low", "close"))
})

test_that("the first of several tables is read, and that is said", {
  path <- file_of(c(
    "Missing data are -99.99 or -999.", "",
    "Daily", ",Mkt", paste0(format(days, "%Y%m%d"), ", ", c(0.5, -99.99, 1)),
    "", "Equal weights", ",Mkt", paste0(format(days, "%Y%m%d"), ", ", 7:9)
  ))
  expect_message(first <- read_series(path), "the first of 2 tables")
  expect_identical(first$Mkt, c(0.5, NA, 1))
  expect_equal(suppressMessages(read_series(path, table = 2))$Mkt, 7:9)
  expect_error(read_series(path, table = 3), "only 2", class = "qdar_error")
})

test_that("numbers are read with their signs, sizes and marks", {
  cells <- c("(1.5)", "0.5%", "8.2M", "\u22122", "1e3", "#N/A", "null", "3")
  read <- read_lines(c("Date,x", paste0(days[1] + 0:7, ",", cells)))
  expect_equal(read$x, c(-1.5, 0.5, 8.2e6, -2, 1000, NA, NA, 3))
})

test_that("a holiday is passed over, and a long gap is not", {
  close <- 100 + 1:30
  write <- function(gap) {
    c("DATE,SP500", paste0(days[1] + 1:30, ",", replace(close, gap, ".")))
  }
  read <- read_lines(write(5))
  expect_identical(read$SP500, replace(close, 5, NA))
  expect_equal(log_returns(read)$ret, 100 * diff(log(close[-5])))
  expect_equal(log_returns(read[-1, 2:1]), log_returns(read[-1, ]))
  expect_error(log_returns(read_lines(write(5:16))), "12 missing values")
  expect_message(log_returns(read_lines(write(30))), "no price for 2023-03-01")
})

test_that("times within a day keep their instants", {
  stamps <- paste0("2023-01-30T", 10:12, ":30+01:00")
  read <- read_lines(c("Time,Last", paste0(stamps, ",5")))
  expect_identical(
    as.double(read$date),
    as.double(as.POSIXct("2023-01-30 09:30", "UTC")) + 3600 * 0:2
  )
  midnights <- sprintf("%.0f,1", 86400 * unclass(days) - 9 * 3600)
  read <- read_lines(c("time,close", midnights), tz = "Asia/Tokyo")
  expect_identical(read$date, days)
})

test_that("a packed file reads as a plain one", {
  lines <- c("Date,Close", paste0(days, ",", 1:3))
  for (pack in c(gzfile, bzfile, xzfile)) {
    path <- withr::local_tempfile()
    withr::with_connection(list(to = pack(path, "w")), writeLines(lines, to))
    expect_identical(suppressMessages(read_series(path)), read_lines(lines))
  }
})

test_that("a workbook's table is found on its sheet", {
  skip_if_not_installed("readxl")
  path <- test_path("fixtures", "prices.xlsx")
  expect_message(read <- read_series(path), "sheet \"Prices\" of 2")
  expect_identical(read, data.frame(date = days, Close = c(1.234, 1.235, 1e3)))
  expect_error(read_series(path, sheet = "Notes"), class = "qdar_error")
})

test_that("a bad file gets an error that names the cause", {
  good <- paste0(days[1] + 1:9, ",", 1:9)
  causes <- list(
    "is empty" = "", "only line" = "Date,Close", "web page" = "<!DOCTYPE html>",
    "2023-02-30.*line 4" = c("Date,Close", replace(good, 3, "2023-02-30,1")),
    "line 4.*12x3" = c("Date,Close", replace(good, 3, "2023-02-02,12x3")),
    "no date in line 4" = c("Date,Close", replace(good, 3, ",1")),
    "header" = c("Date,Close", paste0(good, ",234.5"))
  )
  for (cause in names(causes)) {
    expect_error(read_lines(causes[[cause]]), cause, class = "qdar_error")
  }
  expect_error(read_series(tempdir()), "folder", class = "qdar_error_file")
  expect_error(read_series(tempfile()), "not exist", class = "qdar_error_file")
  expect_error(check_file_size(1e6 * limits$file_mb + 1), "limit")
})

test_that("the example file holds the prices of the daily returns", {
  path <- system.file("extdata", "sp500.csv", package = "qdar")
  returns <- suppressMessages(log_returns(read_series(path)))
  shared <- merge(returns, sp500_daily, by = "date")
  expect_gt(nrow(shared), 2000)
  expect_equal(shared$ret.x, shared$ret.y, tolerance = 1e-3)
})

test_that("days and months that a spreadsheet swapped are refused", {
  date <- sp500_daily$date[1:100]
  early <- as.POSIXlt(date)$mday <= 12
  for (form in c("%Y-%d-%m", "%m/%d/%Y")) {
    text <- ifelse(early, format(date, form), format(date, "%d/%m/%Y"))
    lines <- c("Date,Close", paste0(text, ",", 1:100))
    expect_refused(read_lines(lines), "swapped.*2000-03-01 would be 2000-01-03")
    expect_refused(log_returns(read.csv(text = lines)), "swapped")
  }
  shuffled <- withr::with_seed(1, sample(date))
  expect_identical(read_lines(paste0(shuffled, ",1.5"))$date, date)
})

test_that("one stray cell does not set a column's decimal mark", {
  write <- function(cells) c("Date;Close", paste0(days[1] + 1:100, ";", cells))
  for (mark in c(",", ".")) {
    cells <- replace(paste0(1, mark, 401:500), 50, paste0(1, mark, 5))
    expect_refused(read_lines(write(cells)), "1.5\" .line 51. is unlike")
  }
  trimmed <- chartr(".", ",", 1401:1500 / 1000)
  expect_equal(read_lines(write(trimmed))$Close, 1401:1500 / 1000)
})

test_that("dates of six digits, or with a decimal point, are read", {
  date <- as.Date("1999-11-20") + 0:80
  for (form in c("%y%m%d", "%d%m%y", "%Y%m%d.0")) {
    lines <- c("<DATE>,<CLOSE>", paste0(format(date, form), ",", 1:81))
    expect_identical(read_lines(lines)$date, date)
    table <- read.csv(text = lines, col.names = c("date", "close"))
    expect_identical(as_series(table)$time, date)
  }
  bars <- paste0("X;210104;", c("093000", "100000"), ";1.5")
  read <- read_lines(c("<TICKER>;<DATE>;<TIME>;<CLOSE>", bars),
    date_order = "ymd"
  )
  expect_identical(format(read$date[1]), "2021-01-04 09:30:00")
})

test_that("a doubled quote is one quote", {
  read <- read_lines(c("Date,\"5\"\" pipe\"", paste0(days, ",1")))
  expect_named(read, c("date", "5\" pipe"))
})

test_that("a limit is named", {
  late <- c(rep("a note", 1000), paste0(days, ",1"))
  expect_refused(read_lines(late), "within 1,000 lines")
  expect_refused(check_cells(21L, 1e5), "21 lines")
})
