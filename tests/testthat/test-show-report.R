report <- function(y, ...) {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  path <- withr::local_tempfile(fileext = ".html")
  expect_identical(suppressMessages(risk_report(y, path, ...)), path)
  paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = " ")
}

test_that("a file of prices gives a page with the figures of the functions", {
  path <- system.file("extdata", "sp500.csv", package = "qdar")
  withr::local_seed(2)
  state <- .Random.seed
  page <- report(path)
  expect_identical(.Random.seed, state)
  y <- suppressMessages(log_returns(read_series(path)))
  expect_match(page, sprintf("<strong>%.2f<", risk_forecast(y, 0.01)$VaR))
  run <- roll_forecast(y, tau = 0.01, model = "cqdar", start = nrow(y) - 999)
  expect_match(page, sprintf("VaR %d times", sum(run$actual < run$quantile)))
  expect_match(page, "<span class=\"(green|yellow|red)\"")
  expect_match(page, "Historical simulation.*Read 2,.* rows")
  expect_no_match(page, "(src|href)=\"(?!data:|#)", perl = TRUE)
})

test_that("names stay text, and what is noticed is on the page", {
  y <- sp500_daily[1:300, ]
  y$ret[100] <- -99.99
  names(y)[2] <- "<script>alert(1)</script> `r stop()` *x*"
  page <- report(y)
  expect_no_match(page, "<script>alert|<em>x")
  expect_match(page, "&lt;script&gt;alert(1)", fixed = TRUE)
  expect_true(grepl("code for a missing value.*2000-05-24", page))
  expect_match(page, "too short for a backtest")
})

test_that("a refusal names its cause, and leaves an old page as it was", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  path <- withr::local_tempfile(fileext = ".html", lines = "old")
  expect_refused(risk_report(sp500_daily[1:20, ], path), "too few")
  expect_refused(risk_report(tempfile(), path), "does not exist")
  expect_identical(readLines(path), "old")
  expect_refused(risk_report(sp500_daily, "prices.csv"), "html")
  expect_refused(risk_report(sp500_daily), "`file`")
  expect_refused(risk_report(sp500_daily, file.path(path, "a.html")), "folder")
})
