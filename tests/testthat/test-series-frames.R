weeks <- sp500_weekly[1:30, ]
weeks$ret <- round(weeks$ret, 4)
rows <- paste(weeks$date, weeks$ret, sep = ",")

expect_weeks <- function(y) {
  series <- as_series(y)
  testthat::expect_equal(series$values, weeks$ret)
  testthat::expect_identical(time_labels(series$time), format(weeks$date))
}

test_that("what write.csv() wrote is read back, row numbers or not", {
  path <- withr::local_tempfile()
  for (row_names in list(TRUE, FALSE, as.character(31:60 * 2))) {
    write.csv(weeks, path, row.names = row_names)
    expect_weeks(read.csv(path))
    expect_weeks(read.csv(path, stringsAsFactors = TRUE))
    expect_weeks(read.csv(path, colClasses = "character"))
    write.csv2(weeks, path, row.names = row_names)
    expect_weeks(read.csv2(path))
  }
  write.csv(weeks["ret"], path, row.names = format(weeks$date))
  expect_weeks(read.csv(path))
  expect_weeks(read.csv(path, row.names = 1))
  write.csv(weeks$ret, path)
  expect_identical(as_series(read.csv(path))$values, weeks$ret)
})

test_that("marks, blanks, empty rows and labels are passed over", {
  expect_weeks(read_lines_with(c("\xef\xbb\xbfdate,ret", rows)))
  expect_weeks(read_lines_with(c("date,ret", append(rows, ",", 9), ",", " , ")))
  expect_weeks(read_lines_with(c("date,ret,,", paste0(rows, ",,"))))
  expect_weeks(
    read_lines_with(c("date,ret", paste0(" ", sub(",", " , ", rows))))
  )
  expect_weeks(read_lines_with(c("symbol,when,ret", paste0("^GSPC,", rows))))
  expect_weeks(read_lines_with(rows, header = FALSE))
  expect_weeks(transform(weeks, ret = scale(ret, FALSE, FALSE)))
})

test_that("readr, data.table and readxl frames are read", {
  for (package in c("readr", "data.table", "readxl")) {
    skip_if_not_installed(package)
  }
  lines <- c(",date,ret", paste(1:30, rows, sep = ","))
  expect_weeks(suppressMessages(read_lines_with(lines, readr::read_csv,
    lazy = FALSE, progress = FALSE
  )))
  expect_weeks(read_lines_with(lines, data.table::fread))
  sheet <- test_path("fixtures", "weeks.xlsx")
  expect_weeks(readxl::read_excel(sheet))
  expect_weeks(readxl::read_excel(sheet, col_types = "text"))
})

test_that("a column with the time of day joins the dates", {
  y <- data.frame(Date = "12/30/2016", Time = c("9:30", "16:00"), ret = 1:2)
  expect_identical(
    as_series(y)$time, as.POSIXct("2016-12-30", "UTC") + c(9.5, 16) * 3600
  )
})

test_that("a numeric column is the index only if it says so", {
  expect_message(series <- as_series(data.frame(year = 2003:2001, r = 1:3)))
  expect_identical(series$time, c(2001, 2002, 2003))
  expect_null(as_series(data.frame(index = 3:1))$time)
  expect_identical(as_series(data.frame(X = 3:1))$values, c(3, 2, 1))
  levels <- data.frame(date = weeks$date, index = 30:1)
  expect_identical(as_series(levels)$values, as.double(30:1))
  expect_refused(as_series(data.frame(a = 1:3, b = 1:3)), "one value column")
})

test_that("several columns are listed, with a call that picks one", {
  y <- data.frame(Date = weeks$date, Open = 1, Close = 2, Adj.Close = 3)
  expect_refused(as_series(y), "\"Open\", \"Close\", and \"Adj.Close\"")
  expect_refused(as_series(y), "y\\[, c\\(\"Date\", \"Adj.Close\"\\)\\]")
  expect_refused(as_series(weeks["date"]), "no column of numbers")
  expect_refused(as_series(data.frame()), "no column of numbers")
  expect_refused(as_series(cbind(weeks, end = weeks$date)), "several time")
})

test_that("a file that was read the wrong way is refused, not misread", {
  european <- c("date;ret", chartr(",.", ";,", rows))
  expect_refused(as_series(read_lines_with(european)), "read.csv2")
  tabbed <- c("date\tret", chartr(",", "\t", rows))
  expect_refused(as_series(read_lines_with(tabbed)), "read.delim")
  expect_refused(
    as_series(read_lines_with(c("date,ret", rows), read.csv2)), "one cell"
  )
  expect_refused(as_series(read_lines_with(rows)), "header = FALSE")
})

test_that("a file with titles, or with no rows, says so", {
  titled <- read_lines_with(c("Weekly returns,", ",", "date,ret", rows))
  expect_refused(as_series(titled), "`skip` those lines")
  expect_refused(as_series(read_lines_with("date,ret")), "no rows")
})

test_that("the layouts of data vendors give the same returns", {
  expected <- log_returns(data.frame(
    date = as.Date(c("2016-12-23", "2016-12-27", "2016-12-28")),
    close = c(63.79, 68.88, 49.92)
  ))
  files <- list(
    Adj.Close = c(
      "Date,Open,Close,Adj Close,Volume", "2016-12-23,1,2,63.79,20",
      "2016-12-26,null,null,null,null", "2016-12-27,3,4,68.88,19",
      "2016-12-28,5,6,49.92,23"
    ),
    SP500 = c(
      "DATE,SP500", "2016-12-23,63.79", "2016-12-26,.", "2016-12-27,68.88",
      "2016-12-28,49.92"
    ),
    Price = c(
      '"Date","Price","Open","Change %"', '"12/28/2016","49.92","1","-27.5%"',
      '"12/27/2016","68.88","2","8.0%"', '"12/23/2016","63.79","3","0.1%"'
    ),
    X.CLOSE. = c(
      "<TICKER>,<PER>,<DATE>,<OPEN>,<CLOSE>", "^SPX,D,20161223,1,63.79",
      "^SPX,D,20161227,2,68.88", "^SPX,D,20161228,3,49.92"
    ),
    PRC = c(
      "PERMNO,date,PRC", "14593,20161223,63.79", "14593,20161227,68.88",
      "14593,20161228,49.92"
    )
  )
  for (column in names(files)) {
    prices <- read_lines_with(files[[column]], na.strings = c("null", "."))
    said <- capture_messages(returns <- log_returns(prices, na.rm = TRUE))
    expect_identical(returns, expected)
    if (ncol(prices) > 2) expect_match(said[1], column, fixed = TRUE)
  }
})

test_that("the names of columns stay text in messages", {
  for (name in c("{", "}", "{stop('run')}", "{?s}")) {
    y <- stats::setNames(data.frame(1:30 / 7, 0), c(name, "b"))
    expect_refused(as_series(y), paste0("y\\[, \"\\Q", name, "\\E\"\\]"))
    y[[1]] <- 0
    expect_refused(
      check_returns(as_series(y, several = TRUE), FALSE),
      paste0("\\Q", name, "\\E\"\\]` is constant")
    )
  }
})
