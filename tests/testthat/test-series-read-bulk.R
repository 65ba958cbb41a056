# The table as the reader of large files gives it, or NULL if it declines.
read_large <- function(path) {
  suppressMessages(read_bulk(path, file_input(NULL, NULL, NULL, NULL, NULL)))
}
days <- as.Date("2020-01-01") + 1:400
lines <- c(
  "date,ticker,close", paste0(days, ",", c("A", "B"), ",", 100.25 + 1:400)
)

test_that("a file in a random layout is read back, or left to the grid", {
  withr::local_seed(26)
  taken <- 0
  for (case in 1:10) {
    prices <- random_prices(400)
    read <- read_large(file_of(random_layout(prices)))
    if (!is.null(read)) expect_equal(unname(read), unname(prices))
    taken <- taken + !is.null(read)
  }
  expect_gt(taken, 2)
})

test_that("rows beyond the sample are checked like the others", {
  with_row <- function(row) replace(lines, 391, paste0(days[390], ",", row))
  for (row in c("A,null", "NA,-99.99", "\"a \"\"b\"\"\",$5", " A ,#N/A", "A")) {
    expect_equal(read_large(file_of(with_row(row))), read_lines(with_row(row)))
  }
  expect_refused(read_large(file_of(with_row("A,12x3"))), "line 391.*12x3")
  expect_refused(read_large(file_of(with_row("A,\"1,5\""))), "line 391")
  expect_null(read_large(file_of(with_row("A,1,234.5"))))
  expect_null(read_large(file_of(replace(lines, 391, ",A,1.5"))))
  expect_null(read_large(file_of(with_row("\u00e9,1"), "latin1")))
})

test_that("a large file is read whole, whatever stands among its rows", {
  time <- .POSIXct(1.6e9 + 60 * 1:3000, "UTC")
  table <- data.frame(date = time, note = strrep("x", 350), close = 1:3000 / 8)
  lines <- c("time,note,close", do.call(paste, c(table, sep = ",")))
  expect_identical(read_lines(lines), table)
  for (below in list(c("", ""), c("", "Source: the exchange"))) {
    expect_identical(read_large(file_of(c(lines, below))), table)
  }
  expect_identical(read_lines(append(lines, lines[1], 2000)), table)
})
