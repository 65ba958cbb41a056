days <- sp500_daily$date[1:120]
price <- function(from) {
  round(100 * exp(cumsum(sp500_daily$ret[from + 1:120]) / 100), 2)
}
a <- data.frame(date = days, A = price(0))[-c(7, 30:31, 111:120), ]
b <- data.frame(date = days, B = price(500))[-c(1:4, 50), ]
wide <- merge(a, b, all = TRUE)
own_returns <- function(x) {
  x[-1, 2] <- 100 * diff(log(x[[2]]))
  x[-1, ]
}

# Each series beside its own dates, padded below.
side_by_side <- function(header, write = format, gap = ",", pad = ",") {
  cells <- function(x) {
    c(paste0(write(x$date), ",", x[[2]]), rep(pad, nrow(b) - nrow(x)))
  }
  c(header, paste0(cells(a), gap, cells(b)))
}

test_that("many prices give many returns, each on its own calendar", {
  expected <- merge(own_returns(a), own_returns(b), all = TRUE)
  expect_equal(expect_silent(log_returns(wide)), expected)
  expect_equal(log_returns(EuStockMarkets), 100 * diff(log(EuStockMarkets)))
  monthly <- log_returns(wide, "month")
  expect_equal(monthly$A, log_returns(a, "month")$ret)
  expect_equal(monthly[c("date", "B")], setNames(
    log_returns(b, "month"), c("date", "B")
  ))
  expect_refused(log_returns(transform(wide, B = -B)), "[(]B[)].*positive")
  skip_if_not_installed("xts")
  expect_equal(
    log_returns(xts::xts(wide[-1], wide$date)),
    xts::xts(expected[-1], expected$date)
  )
})

test_that("tickers that are also words stay assets", {
  many <- cbind(wide, NAV = 5, C = 6, D = 7, E = NA, VOL = 8, Volume = 9)
  expect_named(suppressMessages(log_returns(many)), head(names(many), -1))
})

test_that("every way to hold many prices gives one panel", {
  long <- rbind(
    data.frame(date = a$date, ticker = "A", close = a$A, volume = 1),
    data.frame(date = b$date, ticker = "B", close = b$B, volume = 2)
  )
  folder <- withr::local_tempdir()
  files <- file.path(folder, c("A.csv", "B.csv"))
  for (j in 1:2) {
    write.csv(long[long$volume == j, -2], files[j], row.names = FALSE)
  }
  tokyo <- data.frame(t = as.POSIXct(format(b$date), "Asia/Tokyo"), x = b$B)
  for (held in list(wide, long, list(a, B = tokyo), files)) {
    panel <- suppressMessages(as_panel(held, "prices"))
    expect_identical(panel$time, days)
    expect_identical(panel$values, cbind(A = wide$A, B = wide$B))
  }
  expect_refused(as_panel(list(a, B = b$B), "prices"), "[(]B[)].*no dates")
  expect_refused(as_panel(list(a, b[c(1, 1:9), ]), "prices"), "repeated date")
})

test_that("series beside their own dates are joined by date", {
  serial <- function(date) as.integer(date) + 25569
  layouts <- list(
    side_by_side("Date,A,Date,B"), side_by_side("A date,A,B date,B"),
    side_by_side("Date,A,,Date,B", gap = ",,", pad = "#N/A,#N/A"),
    side_by_side("Date,A,Date,B", serial),
    side_by_side(c("A,,B,", "Date,PX_LAST,Date,PX_LAST"))
  )
  for (lines in layouts) {
    expect_equal(unname(read_lines(lines)), unname(wide), info = lines[1])
  }
  expect_equal(log_returns(read_lines(layouts[[5]])), log_returns(wide))
  for (lines in layouts[1:4]) {
    expect_equal(log_returns(read.csv(text = lines)), log_returns(wide))
  }
  counted <- read.csv(text = side_by_side("t,A,t,B", as.integer))
  expect_equal(log_returns(counted)[-1], log_returns(wide)[-1])
  lines <- replace(layouts[[1]], 9, "2000-01-13,1,,2")
  expect_refused(read_lines(lines), "no date in line 9")
})

test_that("such series may differ in width, start and form of date", {
  cells <- function(x, top = 0) c(rep("", top), x, rep("", 150))[1:150]
  read <- function(header, ...) {
    lines <- c(header, paste(cells(format(a$date)), cells(a$A), ..., sep = ","))
    expect_equal(read_lines(lines)[names(wide)], wide)
  }
  read("Date,A,Date,B", cells(format(b$date), 30), cells(b$B, 30))
  read("Date,A,Date,B", cells(as.integer(b$date) + 25569), cells(b$B))
  b <- b[b$date <= max(a$date), ]
  wide <- merge(a, b, all = TRUE)
  read("A date,A,x,B date,B", cells(a$A), cells(format(b$date)), cells(b$B))
})

test_that("other dates in a row do not date its prices", {
  bars <- paste0(days, ",1,", days, " 23:59:59,2")
  expect_identical(read_lines(c("open_time,a,close_time,b", bars))$date, days)
  settled <- paste0(days[-120], ",1,2,", days[-1], ",3")
  expect_identical(read_lines(c("date,a,b,due,c", settled))$date, days[-120])
  futures <- paste0(days, ",1,2001-03-16,2")
  expect_identical(read_lines(c("date,a,date,b", futures))$date, days)
})

test_that("a week that begins on Sunday is named when series are joined", {
  early <- transform(b, date = date - 1)
  expect_silent(log_returns(early))
  expect_silent(log_returns(cbind(early, C = c(NA, early$B[-1]))))
  joined <- merge(a, early, all = TRUE)
  said <- "\"B\" may be a day early"
  expect_warning(log_returns(joined), said, class = "qdar_warning_zone")
  expect_warning(as_series(joined, "y", TRUE, TRUE), said)
  expect_warning(as_panel(list(a, transform(b, date = date + 1)), "x"), "late")
  y <- sp500_daily[1:120, 1:2]
  expect_refused(
    qdar(y, 1, xreg = transform(y, date = date - 1)), "`xreg` may be a day"
  )
})
