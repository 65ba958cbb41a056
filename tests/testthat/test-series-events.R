news <- with_news(629)
dates <- format(news$events)
wanted <- var_at(news$y, events = news$events)

test_that("dates may come in any form", {
  german <- format(news$events, "%d.%m.%Y")
  forms <- list(
    dates, factor(dates), rev(c(dates, dates[1:3])), german,
    as.POSIXct(paste(dates, "23:30"), "America/New_York"),
    as.POSIXlt(paste(dates, "00:30"), "Asia/Tokyo"),
    as.integer(format(news$events, "%Y%m%d")),
    data.frame(when = dates, eps = 1),
    data.frame(kind = "results", date = dates),
    data.frame(Date = dates, `Quarter end` = news$events - 30, Ticker = "X"),
    file_of(c("Date", news$events - as.Date("1899-12-30"))),
    file_of(dates), file_of(c("date", dates)),
    file_of(
      c("Kalender vom 01.02.2018", "", "Datum;Ticker", paste0(german, ";X"))
    ),
    file_of(c("event\tdate", paste0("Fed, US\t", dates)), "UTF-16", "\r\n"),
    file_of(c("Earnings Date", format(news$events, "\"%b %d, %Y\"")))
  )
  for (form in forms) expect_identical(var_at(news$y, events = form), wanted)
  expect_gt(wanted, 3 * var_at(news$y))
})

test_that("a workbook holds dates too", {
  skip_if_not_installed("readxl")
  serial <- as.double(news$events[1:4] - as.Date("1899-12-30"))
  path <- workbook_of(sheet_of(list(date = serial), 1))
  expect_identical(
    as_events(path, news$y$date), as_events(dates[1:4], news$y$date)
  )
})

test_that("a closed day belongs to the next open one", {
  mondays <- news$days[seq(6, 690, 25)]
  y <- with_pattern(news$days[1:630], c(1, 1, 1, 1, 1, 4, rep(1, 19)))
  forecast <- function(x) var_at(cqdar(y, events = x, calendar = FALSE))
  expect_identical(forecast(mondays - 2), forecast(mondays))
  expect_identical(forecast(c(mondays, mondays[1] - 400)), forecast(mondays))
  expect_gt(forecast(mondays), 3 * forecast(NULL))
})

test_that("the name of a series picks its rows", {
  table <- data.frame(
    date = c(news$events, news$events - 7), asset = rep(c("A", "B"), each = 32)
  )
  named <- function(name) stats::setNames(news$y, c("date", name))
  expect_identical(var_at(named("A"), events = table), wanted)
  expect_lt(var_at(named("B"), events = table), wanted / 2)
  expect_refused(cqdar(news$y, events = table), "for A and B|for B, A.*\"ret\"")
})

test_that("later dates replace the old ones from their first on", {
  fit <- cqdar(news$y, events = head(news$events, 29))
  expect_identical(var_at(fit, events = news$events[30]), wanted)
  full <- cqdar(news$y, events = news$events)
  expect_identical(
    var_at(full, events = news$events[29] + c(0, 90)), var_at(fit)
  )
  expect_identical(predict(fit, events = dates[30])$quantile[1], -wanted)
  expect_refused(risk_forecast(cqdar(news$y), events = dates), "fit has none")
  expect_refused(risk_forecast(qdar(news$y, 1), events = dates), "not apply")
})

test_that("a fit keeps its events, and not the path of their file", {
  path <- file_of(dates)
  fit <- cqdar(news$y, events = path)
  run <- roll_forecast(news$y, model = "cqdar", start = 620, events = path)
  unlink(path)
  expect_identical(var_at(update(fit, tau = 0.1)), wanted)
  expect_equal(c(update(run, tau = 0.01)$ahead$quantile), -wanted)
  expect_identical(var_at(update(fit, events = NULL)), var_at(news$y))
})

test_that("too few past events are warned of", {
  table <- data.frame(date = dates, kind = rep(c("old", "new"), c(26, 6)))
  expect_warning(cqdar(news$y, events = table), "few past.*: 3 \\(new\\)\\.",
    class = "qdar_warning_events"
  )
  expect_warning(risk <- var_at(news$y, events = dates[30]), "from: 0")
  expect_identical(risk, var_at(news$y))
  expect_warning(
    roll_forecast(news$y, model = "cqdar", events = dates[25:32], start = 600),
    "from: 4"
  )
})

test_that("doubtful events name their cause", {
  refused <- function(events, text) {
    expect_refused(cqdar(news$y, events = events), text)
  }
  refused(c(dates, NA), "no date in row 33")
  refused(c(dates, "TBD"), "\"TBD\" in row 33")
  refused(file_of(c("date", dates[1:2], "2018-02-30")), "in line 4")
  refused(file_of(c("asset,date", "A,", paste0("A,", dates))), "in line 2")
  refused(c("01/02/2016", "03/04/2016"), "ambiguous")
  refused(news$y$ret > 0, "must be dates")
  refused(character(), "must be dates")
  refused("absent.csv", "no file")
  refused(file_of("date"), "no dates")
  refused(
    data.frame(from = dates, to = dates), "one column of dates, but has 2"
  )
  refused(data.frame(date = news$days[1:51], kind = 1:51), "limit is 50")
  expect_refused(cqdar(news$y$ret, events = dates), "have no dates")
  expect_refused(cqdar(news$y, calendar = NA), "calendar")
  expect_warning(
    cqdar(news$y, events = data.frame(date = dates, Firma = c("A", "B"))),
    "Firma.*one kind", class = "qdar_warning_events"
  )
  flags <- data.frame(date = news$days, flag = 1 * news$days %in% news$events)
  expect_warning(risk <- var_at(news$y, events = flags), "too few ordinary")
  expect_identical(risk, var_at(news$y))
  weekly <- with_pattern(news$days[1] + 7 * 0:299, 1)
  expect_warning(cqdar(weekly, events = dates), "start of each week")
})
