skip_if_not_installed("readxl")
days <- as.Date("2023-01-30") + 0:3
serials <- as.double(days - as.Date("1899-12-30"))

read_book <- function(xml, state = "visible", date1904 = "0", ...) {
  suppressMessages(read_series(workbook_of(xml, state, date1904), ...))
}

test_that("both date systems give the same days and times", {
  late <- c("0" = 0, "false" = 0, "1" = 1462, "true" = 1462)
  for (flag in names(late)) {
    for (style in 0:1) {
      sheet <- sheet_of(list(
        Date = serials[c(1, 1, 2, 2)] - late[[flag]], Time = c(0.375, 0.5),
        Close = 1:4 + 0.5
      ), c(style, 2, 0))
      expect_identical(
        format(read_book(sheet, date1904 = flag)$date, "%F %R"),
        paste(days[c(1, 1, 2, 2)], c("09:00", "12:00"))
      )
    }
  }
})

test_that("a percentage is read as it is shown", {
  x <- c(0.005, -0.0125, 0.07, 1)
  columns <- list(Date = serials, a = x, b = x, c = x, d = x)
  read <- read_book(sheet_of(columns, c(1, 3, 4, 5, 0)))
  shown <- c(0.5, -1.25, 7, 100)
  expect_equal(unname(as.list(read)), list(days, shown, shown, x, x))
})

test_that("charts and hidden sheets are passed over, unless asked for", {
  sheets <- c(
    "<chartsheet/>", sheet_of(list(Date = serials, old = 1.5), 1:0),
    sheet_of(list(Date = serials, new = 2.5), 1:0)
  )
  state <- c("visible", "hidden", "visible")
  expect_named(read_book(sheets, state), c("date", "new"))
  expect_named(read_book(sheets, state, sheet = "S2"), c("date", "old"))
  expect_refused(read_book(sheets, state, sheet = 1), "S1.* chart")
})

test_that("an old workbook states its date system and its sheets", {
  facts <- xls_facts(readxl::readxl_example("datasets.xls"), 3)
  expect_equal(facts, list(hidden = logical(3), chart = logical(3), offset = 0))
})
