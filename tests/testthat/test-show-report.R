skip_without_pandoc <- function() {
  testthat::skip_if_not_installed("rmarkdown")
  testthat::skip_if_not(rmarkdown::pandoc_available())
}

report <- function(y, ...) {
  skip_without_pandoc()
  path <- withr::local_tempfile(fileext = ".html")
  expect_identical(suppressMessages(risk_report(y, path, ...)), path)
  paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = " ") |>
    gsub(pattern = "\\s+", replacement = " ")
}

# The cells of the table of risk, less its labels, as numbers.
risk_cells <- function(page, columns = -c(1, 3, 5), rows = 4) {
  table <- sub("</table>.*", "", sub(".*<h1>Appendix", "", page))
  cells <- regmatches(table, gregexpr("[0-9.,-]+(?=%?\\s*</td>)", table,
    perl = TRUE
  ))[[1]]
  matrix(as.double(gsub(",", "", cells)), rows, byrow = TRUE)[, columns]
}

test_that("a file of prices gives a page with the figures of the functions", {
  path <- system.file("extdata", "sp500.csv", package = "qdar")
  page <- report(path)
  y <- suppressMessages(log_returns(read_series(path)))
  risk <- withr::with_seed(1, risk_forecast(y, c(0.01, 0.025), 10))
  risk <- risk[risk$horizon %in% c(1, 10), ]
  expect_equal(risk_cells(page)[, 3:4], signif(cbind(risk$VaR, risk$ES), 3))
  percent <- 100 * (1 - exp(-risk$VaR[1] / 100))
  expect_match(page, sprintf("The 99%% VaR is <strong>%.2f%%<", percent))
  expect_match(page, "read as <strong>prices</strong>.*a guess")
  expect_no_match(page, "Too few observations")
  stress <- risk_forecast(y, 0.01, stressed = TRUE)$VaR
  stress <- 100 * (1 - exp(-stress / 100))
  expect_match(page, sprintf("Stress.*>\\s*%.2f%%\\s*<.*in full", stress))
  run <- roll_forecast(y, tau = 0.01, model = "cqdar", start = nrow(y) - 999)
  breaches <- sum(run$actual < run$quantile)
  expect_match(page, sprintf("breached %d times", breaches))
  expect_match(page, "<span class=\"(green|yellow|red)\"")
  expect_match(page, "Historical simulation.*Read 2,.* rows")
  expect_no_match(page, "(src|href)=\"(?!data:|#)", perl = TRUE)
})

test_that("a short in levels is tested in the upper tail of their changes", {
  changes <- sp500_daily$ret[1001:1360] / 20
  page <- report(cumsum(c(5, changes)), values = "levels", side = "short")
  risk <- risk_forecast(changes, c(0.01, 0.025), side = "short")
  expect_equal(risk_cells(page)[1:2, ], signif(cbind(risk$VaR, risk$ES), 3))
  expect_match(page, "read as <strong>levels</strong>.*the level rises")
  run <- roll_forecast(changes, tau = 0.99, model = "cqdar", start = 251)
  breaches <- sum(run$actual > run$quantile)
  expect_match(page, sprintf("whole run</td> <td[^>]*>%d<", breaches))
  expect_match(page, "too few breaches")
  expect_no_match(page, "a guess|Too few observations|[ >]NA[ <]")
})

test_that("a book's page has its figures, their change and its breaches", {
  market <- small_market()
  names(market)[2] <- "<b>\u00c5|*x*"
  positions <- data.frame(
    asset = names(market)[c(2, 3, 2)], value = c(4e7, -1e7, 6e7),
    date = market$date[c(1, 1, 401)]
  )
  held_until <- function(last, sign) {
    positions$value <- sign * positions$value
    quietly(portfolio(market[1:last, ], positions))
  }
  page <- report(held_until(401, -1), alpha = 0.05, n.ahead = 1, side = "short")
  book <- held_until(401, 1)
  now <- figures_of(risk_forecast(book, 0.05))
  change <- now - figures_of(risk_forecast(held_until(400, 1), 0.05))
  expect_equal(risk_cells(page, -1, 1), round(c(rbind(now, change))))
  run <- roll_forecast(book, tau = 0.05, start = 251)
  expected <- c(
    "&lt;b&gt;\u00c5|*x*", "positions then held",
    format_count(round(contributions(book, 0.05)$ES)),
    format_count(round(risk_forecast(book, 0.05, stressed = TRUE)$ES)),
    format(run$time[run$actual < run$quantile])
  )
  for (text in expected) expect_true(grepl(text, page, fixed = TRUE), text)
  expect_refused(report(book, values = "prices"), "not apply to a book")
  expect_refused(report(book, scenarios = list(x = c(z = 1))), "no prices")
})

test_that("a book's page begins with a late feed, and says each shock", {
  market <- small_market(200)
  market$a[199:200] <- NA
  page <- report(book_of(market, c(a = 1e6, b = 1e4)),
    n.ahead = 1, scenarios = list(crash = c(b = -0.2))
  )
  expect_match(page, "99.0% of the book\\S+ risk has no.*So the fig.*The risk")
  expect_match(page, "crash.*b from [0-9.]+ to [0-9.]+ \\(-20%")
  expect_no_match(page, "nothing to report")
})

test_that("a fund's first page has round figures, in every format", {
  skip_without_pandoc()
  market <- small_market(300)
  odd <- "R&D_1 *x* 5% \\end"
  fund <- book_of(market, nav = 1e7, benchmark = "c", trades = data.frame(
    asset = c("a", "b", "a"), quantity = c(1e5, 1e5, 2e5),
    group = c(odd, "y", odd),
    date = market$date[c(1, 1, 300)]
  ))
  limits <- data.frame(measure = "VaR", limit = 1:8 * 1e5, group = odd)
  made <- function(ending) {
    path <- file.path(folder, paste0("risk.", ending))
    risk_report(fund, path, n.ahead = 1, limits = limits)
  }
  folder <- withr::local_tempdir()
  text_of <- function(path) {
    text <- file.path(folder, "text")
    rmarkdown::pandoc_convert(
      path, "plain", output = text, options = "--wrap=none"
    )
    gsub(
      "\\s+", " ", paste(readLines(text, encoding = "UTF-8"), collapse = " ")
    )
  }
  var <- risk_forecast(fund, 0.01)$VaR
  breached <- sum(risk_limits(fund, limits)$breached)
  trades <- sum(risk_change(fund, alpha = 0.01)$trades)
  for (ending in c("html", "DOCX")) {
    first <- sub("Appendix.*", "", text_of(made(ending)))
    for (text in c(
      paste0("The 99% VaR is ", format_count(signif(var, 3)), ":"),
      sprintf("%.2f%%", var / 1e5), paste(breached, "of 8 limits are breached"),
      paste0("Trades made +", format_count(signif(trades, 3))), "R&D_1 *x* 5%",
      "historical simulation", "the most used", "found nothing wrong"
    )) {
      expect_match(first, text, fixed = TRUE)
    }
  }
  if (nzchar(Sys.which("pdflatex"))) {
    expect_identical(readChar(made("pdf"), 4, useBytes = TRUE), "%PDF")
  } else {
    expect_refused(made("pdf"), "needs the program pdflatex")
  }
})

test_that("the daily script fails on stale prices and on a breach", {
  skip_without_pandoc()
  skip_if_not_installed("callr")
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  own <- function(name) system.file("extdata", name, package = "qdar")
  run <- function(day, last = day, nav = 1e7) {
    utils::write.csv(
      tail(sample_market(last), 300), "market.csv", row.names = FALSE
    )
    file.copy(own("export.csv"), paste0(day, ".csv"))
    writeLines(c("measure,limit", "VaR_nav,3"), "limits.csv")
    writeLines(format(nav), "nav.txt")
    callr::rscript(own("daily.R"), day, show = FALSE, fail_on_status = FALSE)
  }
  expect_length(readLines(own("daily.R")), 10)
  expect_match(run("2015-12-29", "2015-12-28")$stderr, "no close")
  expect_match(run("2015-12-31")$stderr, "share < 0.2")
  expect_false(file.exists("risk.html"))
  expect_identical(run("2015-12-22")$status, 0L)
  expect_match(run("2015-12-29", nav = 1e6)$stderr, "breached")
  expect_match(readLines("risk.html"), "since 2015-12-22", all = FALSE)
})

test_that("the page neither sees nor changes its caller", {
  y <- sp500_daily[1:100, ]
  plain <- report(y)
  rlang::local_bindings(t = function(x, df) 1, cat = stop, .env = globalenv())
  withr::local_options(OutDec = ",", digits = 2, knitr.table.format = "latex")
  withr::local_seed(2)
  withr::local_dir(withr::local_tempdir())
  made <- new.env()
  made$state <- function() {
    list(search(), knitr::opts_chunk$get(), .Random.seed, dir())
  }
  knitr::knit(quiet = TRUE, envir = made, text = c(
    "```{r setup, include = FALSE}",
    "knitr::opts_chunk$set(include = FALSE, fig.path = 'own/', dev = 'pdf')",
    "before <- state()", "page <- report(y)", "after <- state()", "```"
  ))
  expect_identical(made$page, plain)
  expect_identical(made$after, made$before)
  expect_match(plain, "<table.*<img")
})

#' @param draft Function that writes risk.Rmd in the working directory.
#' @param params Named list: parameters besides a file of 400 prices as `y`.
#' @return A string: the page.
knitted <- function(draft, params = list()) {
  skip_without_pandoc()
  withr::local_dir(withr::local_tempdir())
  withr::local_preserve_seed()
  path <- system.file("extdata", "sp500.csv", package = "qdar")
  writeLines(readLines(path, 401), "prices.csv")
  draft()
  page <- suppressMessages(rmarkdown::render("risk.Rmd",
    params = utils::modifyList(list(y = "prices.csv"), params),
    envir = new.env(parent = globalenv()), quiet = TRUE
  ))
  paste(readLines(page, warn = FALSE), collapse = " ")
}

test_that("a draft of the template knits alone, as does one from 0.3.0", {
  draft <- function() {
    rmarkdown::draft("risk.Rmd", "risk-report", "qdar", edit = FALSE)
  }
  page <- knitted(draft)
  expect_match(page, "<strong>prices</strong>.*<table.*Kupiec")
  released <- readLines(test_path("fixtures", "draft-0.3.0.Rmd.gz"))
  old <- knitted(function() writeLines(released, "risk.Rmd"))
  expect_match(old, "Stress.*<table.*Kupiec")
  expect_identical(risk_cells(old, -1), risk_cells(page, -1))
  book <- portfolio(small_market(100), c(a = 1, b = -2))
  expect_match(knitted(draft, list(y = book)), "2\\s+positions.*Contributions")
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
  page <- report(y[1:80, ], name = "x ray")
  expect_match(page, "<strong>x ray<.*no stressed figures.*80 observations")
})

test_that("a refusal names its cause, and leaves an old page as it was", {
  skip_without_pandoc()
  path <- withr::local_tempfile(fileext = ".html", lines = "old")
  expect_refused(risk_report(sp500_daily[1:20, ], path), "too few")
  expect_refused(risk_report(tempfile(), path), "does not exist")
  expect_identical(readLines(path), "old")
  expect_refused(risk_report(sp500_daily, "prices.csv"), "html")
  expect_refused(risk_report(sp500_daily), "`file`")
  expect_refused(risk_report(sp500_daily, path, values = "yields"), "levels")
  expect_refused(risk_report(sp500_daily, path, side = "sell"), "short")
  expect_refused(risk_report(sp500_daily, file.path(path, "a.html")), "folder")
})
