roll <- function(model, y = sp500_weekly, tau = c(0.01, 0.05)) {
  roll_forecast(y, tau = tau, start = 844, model = model, es = TRUE)
}
ours <- roll("hs")
theirs <- roll("riskmetrics")
rows <- as.data.frame(theirs)
expected <- tidy(backtest(a = ours, b = theirs))
as_losses <- with(rows, data.frame(
  date = time, alpha = tau, VaR = -quantile, ES = -es
))
wide <- data.frame(rows$time[1:200], theirs$quantile, theirs$es)
names(wide) <- c("date", "q0.01", "q0.05", "ES 1%", "ES 5%")

layouts <- list(
  own = rows, shuffled = rows[order(rows$tau, rows$actual), ],
  bare = rows[c("time", "tau", "quantile", "es")], losses = as_losses,
  text = transform(rows, time = format(time), source = "vendor", model = "m"),
  wide = wide, level = stats::setNames(rows, sub("tau", "level", names(rows))),
  matrix = `rownames<-`(
    cbind(as.matrix(wide[-1]), actual = theirs$actual), format(wide$date)
  ),
  wide_losses = stats::setNames(
    cbind(wide[1], -wide[-1]),
    c("date", "VaR 99%", "VaR 95%", "ES 99%", "ES 95%")
  ),
  row_names = `rownames<-`(cbind(wide[-1], realized = theirs$actual), wide$date)
)

for_each("a table is tested as its run is", layouts, function(table, name) {
  expect_equal(tidy(backtest(a = ours, b = table)), expected)
  expect_equal(tidy(backtest(a = as.data.frame(ours), b = table)), expected)
  expect_equal(
    backtest(table, actual = sp500_weekly)$loss, backtest(theirs)$loss
  )
})

test_that("models may share a table, a list or a file", {
  both <- rbind(
    cbind(model = "a", as.data.frame(ours)), cbind(model = "b", rows)
  )
  expect_equal(tidy(backtest(both)), expected)
  expect_equal(tidy(backtest(split(both[-1], both$model))), expected)
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(both, file)
  expect_equal(tidy(suppressMessages(backtest(file))), expected)
  expect_refused(backtest(both[-1]), "twice.*model")
})

test_that("a row that one level lacks shifts no other", {
  expect_message(found <- backtest(a = ours, b = rows[-250, ]), "common dates")
  expect_equal(
    found$loss[found$model == "b"], backtest(rows[-c(50, 250), ])$loss
  )
})

test_that("the times of a run without dates are its positions", {
  plain <- lapply(c(a = "hs", b = "riskmetrics"), roll, sp500_weekly$ret)
  late <- subset(as.data.frame(plain$b), time > 900, c(time, tau, quantile))
  expect_equal(
    suppressMessages(backtest(a = plain$a, b = late))$loss[c(2, 4)],
    backtest(rows[rows$time > sp500_weekly$date[900], ])$loss
  )
})

test_that("a table's own returns and horizon are respected", {
  other <- transform(rows, actual = actual / 100, quantile = quantile / 100)
  other$es <- NULL
  expect_match(backtest(ours, other)$note, "different returns")
  sums <- roll_forecast(sp500_weekly, start = 844, model = "hs", n.ahead = 4)
  expect_identical(backtest(sums, as.data.frame(sums))$n.ahead, c(4L, 4L))
  expect_identical(backtest(rows, n.ahead = 2)$n.ahead, c(2L, 2L))
})

test_that("a table that is ambiguous or incomplete is refused", {
  expect_refused(backtest(as_losses), "no column actual")
  expect_refused(backtest(ours, rows[c("time", "quantile")]), "with tau")
  expect_refused(backtest(ours, transform(as_losses, alpha = 1 - alpha)), "0.5")
  expect_refused(backtest(ours, transform(as_losses, VaR = -VaR)), "positive")
  expect_refused(backtest(ours, rows, side = "short"), "cannot be given")
  expect_refused(backtest(ours, n.ahead = 2), "only runs")
  expect_refused(backtest(roll("hs", tau = 0.99), as_losses), "short")
})
