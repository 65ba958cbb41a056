weeks <- sp500_weekly[1:120, ]
weeks$ret <- round(weeks$ret, 3)
held <- all_containers(weeks$ret, weeks$date)
dated <- held[!names(held) %in% c("vector", "array", "matrix", "ts", "undated")]

values_for <- function(name) weeks$ret + if (name == "log_returns") 100 else 0

for_each("containers give the same figures", readers, function(entry, name) {
  values <- values_for(name)
  expected <- figures(entry(values))
  expect_true(any(is.finite(expected)))
  for (y in all_containers(values, weeks$date)) {
    expect_identical(figures(entry(y)), expected)
  }
  whole <- round(values)
  expect_identical(figures(entry(as.integer(whole))), figures(entry(whole)))
})

for_each("rows are sorted and gaps handled", readers, function(entry, name) {
  y <- data.frame(date = weeks$date, ret = values_for(name))
  expected <- figures(entry(y))
  said <- capture_messages(result <- entry(y[120:1, ]))
  expect_length(said, 1)
  expect_match(said, "newest first")
  expect_identical(figures(result), expected)

  expect_identical(figures(entry(c(NA, y$ret, NA, NA))), expected)
  holiday <- append(y$ret, NA, 30)
  expect_refused(entry(holiday), "position 31.*na.rm = TRUE")
  expect_identical(figures(entry(holiday, na.rm = TRUE)), expected)
})

for_each(
  "fitted values keep the index", entries[c("qdar", "dar", "qar", "tqar")],
  function(entry, name) {
    for (y in c(dated, held["ts"])) {
      fit <- entry(y)
      time <- as_series(y)$time[-1]
      for (values in list(fitted(fit), residuals(fit))) {
        expect_equal(as_series(values)$time, time)
        if (is.object(y) && !is.data.frame(y)) {
          expect_true(inherits(values, class(y)[1]))
        }
      }
      expect_equal(augment(fit)$time, time)
    }
  }
)

test_that("rolling forecasts keep the dates", {
  for (y in dated) {
    expect_identical(
      as.data.frame(entries$roll_qdar(y))$time, weeks$date[61:120]
    )
  }
})

test_that("mqdar() takes several columns in any container", {
  skip_if_not_installed("xts")
  skip_if_not_installed("timeSeries")
  both <- cbind(a = weeks$ret, b = sp500_weekly$ret[501:620])
  frame <- data.frame(Date = format(weeks$date, "%d.%m.%Y"), both)
  expected <- mqdar(both, 1, 0.25)
  for (y in list(
    frame, frame[120:1, ], rbind(frame, NA), zoo::zoo(both, weeks$date),
    xts::xts(both, weeks$date), timeSeries::timeSeries(both, weeks$date)
  )) {
    fit <- suppressMessages(mqdar(y, 1, 0.25))
    expect_identical(figures(fit), figures(expected))
    expect_identical(unique(augment(fit)$time), weeks$date[-1])
    expect_identical(
      figures(suppressMessages(predict(expected, newdata = y))),
      figures(predict(expected))
    )
  }
})

test_that("regressors, weights and forecasts come in any container", {
  x <- abs(sp500_weekly$ret[501:620])^1.5 + 0.1
  fit <- entries$qdar(weeks, xreg = x)
  uses <- list(
    function(x) entries$qdar(weeks, xreg = x),
    function(x) entries$qdar(weeks, scale_xreg = x),
    function(x) entries$qdar(weeks, weights = x),
    function(x) entries$qdar_order(weeks, xreg = x),
    function(x) entries$roll_qdar(weeks, xreg = x),
    function(x) predict(fit, newdata = weeks, xreg = x),
    function(x) backtest(weeks, x, 0.75)
  )
  newest_first <- data.frame(date = weeks$date, x)[120:1, ]
  for (use in uses) {
    expected <- figures(use(x))
    for (given in c(all_containers(x, weeks$date), list(newest_first))) {
      expect_identical(figures(suppressMessages(use(given))), expected)
    }
    expect_refused(use(x[1:50]), "length 50")
    expect_refused(use(data.frame(x = replace(x, 60, "1x2"))), "\"1x2\"")
  }
})
